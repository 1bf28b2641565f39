//! The program as a user runs it, on files in a temporary folder.

mod reading;
#[path = "../support/mod.rs"]
mod support;
mod writing;

use serde_json::Value;
use std::process::Command;
use support::java::{Mca, entities};

struct Folder(tempfile::TempDir);

struct Run {
    code: i32,
    out: String,
    errors: String,
}

impl Run {
    fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn swapped() -> Vec<u8> {
    Mca::with_chunks(3).entry(0, 3, 1).entry(1, 2, 1).0
}

/// A healthy world whose terrain has one hole.
fn world() -> [(&'static str, Vec<u8>); 3] {
    let bloated = [Mca::with_chunks(3).0, vec![0; 4096]].concat();
    [
        ("w/region/r.0.0.mca", bloated),
        ("w/entities/r.0.0.mca", Mca::new().add(1, &entities(1, 0)).0),
        ("w/session.lock", vec![1]),
    ]
}

impl Folder {
    fn with(files: &[(&str, Vec<u8>)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (path, bytes) in files {
            let path = folder.0.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, bytes).unwrap();
        }
        folder
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sectorscope"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        Run {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            errors: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn read(&self, path: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(path)).unwrap()
    }

    /// The files under a folder, sorted.
    fn list(&self, folder: &str) -> Vec<String> {
        let root = self.0.path().join(folder);
        let files = walkdir::WalkDir::new(&root)
            .sort_by_file_name()
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file());
        files.map(|entry| entry.path().strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/")).collect()
    }
}

/// A stored zip. Names are written as they are, however unsafe.
fn zip(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    for (name, bytes) in files {
        let sizes = [crc32fast::hash(bytes), bytes.len() as u32, bytes.len() as u32, name.len() as u32]
            .map(u32::to_le_bytes)
            .concat();
        directory.extend(
            [&b"PK\x01\x02"[..], &[0; 12], &sizes, &[0; 10], &(body.len() as u32).to_le_bytes(), name.as_bytes()]
                .concat(),
        );
        body.extend([&b"PK\x03\x04"[..], &[0; 10], &sizes, name.as_bytes(), bytes].concat());
    }
    let end =
        [0, files.len() as u32 * 0x1_0001, directory.len() as u32, body.len() as u32].map(u32::to_le_bytes).concat();
    [&body[..], &directory, b"PK\x05\x06", &end, &[0; 2]].concat()
}
