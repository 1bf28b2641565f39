//! Judging what a format read. Nothing here knows which format that was.

mod annexes;
mod assess;
pub(crate) mod compare;
pub(crate) mod extract;
mod overlap;
pub(crate) mod position;
pub(crate) mod recompress;
mod scan;
pub(crate) mod search;
pub(crate) mod space;
mod strays;
pub(crate) mod unlisted;
pub(crate) mod verdict;
pub(crate) mod verify;
pub(crate) mod visit;

/// A callback that takes the steps done and their total.
pub(crate) type Progress<'a> = &'a mut dyn FnMut(usize, usize);
