//! Changes to files. A change is proposed first, never touches its input, and is audited once it is written.
//!
//! Nothing here is in English: steps, losses, warnings and refusals are values, which `text` puts into words.

pub(crate) mod audit;
pub(crate) mod history;
pub(crate) mod notices;
pub(crate) mod ops;
pub(crate) mod run;
pub(crate) mod summary;
pub(crate) mod workspace;
pub(crate) mod write;
