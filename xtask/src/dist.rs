//! The files of a release, with their checksums.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::write::DeflateEncoder;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchiveWriter};
use sha2::{Digest, Sha256};

use crate::options::Options;
use crate::process::{Run, cargo};
use crate::wasm::Profile;
use crate::{package, page, paths};

const LICENCES: [&str; 2] = ["LICENSE-MIT", "LICENSE-APACHE"];
const PLAIN_FILE: u32 = 0o100_644;
const PROGRAM: u32 = 0o100_755;

/// A file to put in a zip.
struct Member {
    name: String,
    source: PathBuf,
    mode: u32,
}

pub fn run(options: Options) -> Result<()> {
    let (output, version) = (paths::target().join("dist"), package::version()?);
    if output.exists() {
        fs::remove_dir_all(&output)?;
    }
    fs::create_dir_all(&output)?;

    cargo(&["build", "--release", "--locked", "--package", "sectorscope"]).run()?;
    let name = format!("sectorscope{EXE_SUFFIX}");
    let program = Member { source: paths::target().join("release").join(&name), name, mode: PROGRAM };
    write_zip(&output.join(format!("sectorscope-{version}-{OS}-{ARCH}.zip")), vec![program])?;

    if !options.is_program_only {
        page::build(Profile::Release)?;
        package::pack()?;
        let (site, tarball) = (paths::root().join("dist"), format!("sectorscope-{version}.tgz"));
        // It has no version in its name, so that a link to the latest release stays right.
        fs::copy(site.join("sectorscope.html"), output.join("sectorscope.html"))?;
        write_zip(&output.join(format!("sectorscope-{version}-site.zip")), members_of(&site, "")?)?;
        fs::copy(paths::target().join("npm").join(&tarball), output.join(&tarball))?;
    }

    let sums = checksums(&output)?;
    fs::write(output.join("SHA256SUMS"), &sums)?;
    println!("In {}:\n{sums}", output.display());
    Ok(())
}

/// Every file under `folder`, in the order of their names, each of which starts with `prefix`.
fn members_of(folder: &Path, prefix: &str) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            members.extend(members_of(&entry.path(), &format!("{name}/"))?);
        } else {
            members.push(Member { name, source: entry.path(), mode: PLAIN_FILE });
        }
    }
    members.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(members)
}

/// The licences go into every zip.
fn write_zip(path: &Path, members: Vec<Member>) -> Result<()> {
    let licences =
        LICENCES.map(|name| Member { name: name.into(), source: paths::root().join(name), mode: PLAIN_FILE });
    let now = UtcDateTime::from_unix(SystemTime::now().duration_since(UNIX_EPOCH)?.as_secs() as i64);
    let mut archive = ZipArchiveWriter::new(fs::File::create(path)?);
    for Member { name, source, mode } in members.into_iter().chain(licences) {
        let file = archive.new_file(name.as_str()).compression_method(CompressionMethod::DEFLATE);
        let (mut entry, settings) = file.last_modified(now).unix_permissions(mode).start()?;
        let mut writer = settings.wrap(DeflateEncoder::new(&mut entry, Compression::best()));
        writer.write_all(&fs::read(&source).with_context(|| format!("cannot read {}", source.display()))?)?;
        let (encoder, descriptor) = writer.finish()?;
        encoder.finish()?;
        entry.finish(descriptor)?;
    }
    archive.finish()?;
    Ok(())
}

/// In the form that `sha256sum --check` reads.
fn checksums(folder: &Path) -> Result<String> {
    let line = |Member { name, source, .. }: Member| {
        let sum: String = Sha256::digest(fs::read(source)?).iter().map(|byte| format!("{byte:02x}")).collect();
        Ok(format!("{sum}  {name}\n"))
    };
    members_of(folder, "")?.into_iter().map(line).collect()
}
