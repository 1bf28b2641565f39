//! Names and attributes as this system's file systems have them.

use std::ffi::OsString;
use std::fs::{File, Metadata};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::formats::archive::Attributes;
use crate::model::raw_name;

/// A path as the core wants it: with forward slashes, and every byte kept.
pub(super) fn slashed(path: &Path) -> String {
    let separator = |&byte: &u8| if char::from(byte) == std::path::MAIN_SEPARATOR { b'/' } else { byte };
    raw_name::from_bytes(&Vec::from_iter(path.as_os_str().as_encoded_bytes().iter().map(separator)))
}

/// A name that every file system takes, Windows's too. Each byte that one would refuse is spelled as `%3A`.
pub(super) fn portable_name(name: &str) -> String {
    let is_refused = |at: usize, letter: char| {
        letter.is_ascii_control() || "<>:\"|?*".contains(letter) || (at + 1 == name.len() && ". ".contains(letter))
    };
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let is_device = matches!(
        stem.as_bytes(),
        b"CON" | b"PRN" | b"AUX" | b"NUL" | [b'C', b'O', b'M', b'1'..=b'9'] | [b'L', b'P', b'T', b'1'..=b'9']
    );
    let spelled = |(at, letter): (usize, char)| match is_refused(at, letter) || (at == 0 && is_device) {
        true => format!("%{:02X}", u32::from(letter)),
        false => letter.into(),
    };
    raw_name::legible(&name.char_indices().map(spelled).collect::<String>())
}

#[cfg(unix)]
fn system_name(name: &str) -> OsString {
    std::os::unix::ffi::OsStringExt::from_vec(raw_name::to_bytes(name))
}

/// Windows would take `a:b` for a stream of the file `a`, without an error.
#[cfg(not(unix))]
fn system_name(name: &str) -> OsString {
    portable_name(name).into()
}

/// One of the core's relative paths, for this system. It cannot lead out of its folder.
pub(super) fn system_path(relative: &str) -> PathBuf {
    relative.split('/').filter(|part| !matches!(*part, "" | "." | "..")).map(system_name).collect()
}

pub(super) fn unix_milliseconds(time: SystemTime) -> i64 {
    time.duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64)
}

pub(super) fn attributes_of(metadata: &Metadata) -> Attributes {
    #[cfg(unix)]
    let mode = Some(std::os::unix::fs::MetadataExt::mode(metadata));
    #[cfg(not(unix))]
    let mode = None;
    Attributes::new(mode, metadata.modified().ok().map(|time| unix_milliseconds(time) / 1000))
}

/// Sets what the file system can hold of them. Some have no modes, which is no failure.
pub(super) fn set_attributes(file: &File, attributes: Attributes) {
    if let Some(seconds) = attributes.modified {
        let _ = file.set_modified(UNIX_EPOCH + Duration::from_secs(seconds.unsigned_abs()));
    }
    #[cfg(unix)]
    if let Some(mode) = attributes.mode {
        let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
    }
}

/// What tells one state of a file from another without reading it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct FileState {
    length: u64,
    modified: Option<SystemTime>,
}

impl FileState {
    pub(super) fn of(metadata: &Metadata) -> Self {
        Self { length: metadata.len(), modified: metadata.modified().ok() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_portable_name_differs_only_where_windows_forces_it() {
        let names =
            ["a:b.dat", "aux.dat", "auxiliary.dat", "end.", "\u{43c}\u{438}\u{440}", &raw_name::from_bytes(b"a\\\xe9")];
        let expected = ["a%3Ab.dat", "%61ux.dat", "auxiliary.dat", "end%2E", "\u{43c}\u{438}\u{440}", "a%5C%E9"];
        assert_eq!(names.map(portable_name), expected);
    }
}
