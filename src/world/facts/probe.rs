//! What can be known of a file without understanding it: whether it can be read, and holds anything.

use std::io::{ErrorKind, Read};

use serde::{Deserialize, Serialize};

use crate::bytes::is_zero;
use crate::world::layout::files::{BlobId, Store};

/// A sound file may be a few zeros, such as a counter. None among 12,899 real ones was this many.
pub(crate) const WIPED_FROM: u64 = 16;

/// A longer file is not searched for its end.
const LONGEST_JSON: usize = 4 << 20;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Probe {
    Filled,
    Empty,
    /// It has fewer than [`WIPED_FROM`] bytes, which is also the length of a UUID.
    Short,
    /// It is sound JSON as far as it goes, and ends too early.
    CutJson,
    /// It is zeros and nothing else, as a power cut leaves a file.
    Wiped,
    /// It does not match the checksum that its archive has for it.
    Corrupt,
}

/// Reads a file as far as its first byte that is not zero, or to its end if it has a checksum or may be JSON.
///
/// # Errors
///
/// With the reason why the file could not be read, which says nothing of its state.
pub(crate) fn probe(store: &dyn Store, blob: BlobId) -> Result<Probe, String> {
    let (mut stream, has_checksum) = (store.stream(blob).map_err(|error| error.to_string())?, store.has_checksum(blob));
    let (mut buffer, mut length, mut is_filled) = (vec![0; 4096], 0, false);
    let mut json = Vec::new();
    while has_checksum || !is_filled || !json.is_empty() {
        match stream.read(&mut buffer) {
            Ok(0) => break,
            Ok(read) => {
                let may_be_json =
                    if length == 0 { b"[{".contains(&buffer[0]) } else { (1..LONGEST_JSON).contains(&json.len()) };
                if may_be_json {
                    json.extend(&buffer[..read])
                } else {
                    json.clear()
                }
                (length, is_filled) = (length + read as u64, is_filled || !is_zero(&buffer[..read]));
            }
            Err(error) if has_checksum && error.kind() == ErrorKind::InvalidData => return Ok(Probe::Corrupt),
            Err(error) => return Err(error.to_string()),
        }
    }
    Ok(match length {
        0 => Probe::Empty,
        _ if !json.is_empty()
            && serde_json::from_slice::<serde::de::IgnoredAny>(&json).is_err_and(|error| error.is_eof()) =>
        {
            Probe::CutJson
        }
        1..WIPED_FROM => Probe::Short,
        _ if !is_filled => Probe::Wiped,
        _ => Probe::Filled,
    })
}
