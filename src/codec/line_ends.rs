//! What a transfer in text mode does to binary data: every LF becomes CR LF.

pub(crate) const CR: u8 = b'\r';
pub(crate) const LF: u8 = b'\n';
/// In binary data one LF in 256 follows a CR, so this many in a row are no accident.
pub(crate) const CONCLUSIVE: usize = 3;

/// The number of LFs if each follows a CR, and otherwise 0.
pub(crate) fn converted(bytes: &[u8]) -> usize {
    let mut feeds = (0..bytes.len()).filter(|&at| bytes[at] == LF);
    feeds.try_fold(0, |count, at| (at > 0 && bytes[at - 1] == CR).then_some(count + 1)).unwrap_or(0)
}

/// The bytes without the CR before each LF.
pub(crate) fn restored(bytes: &[u8]) -> Vec<u8> {
    (0..bytes.len()).filter(|&at| !bytes[at..].starts_with(&[CR, LF])).map(|at| bytes[at]).collect()
}
