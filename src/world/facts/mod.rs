//! What is remembered of each file once it has been read.

pub(crate) mod checkup;
pub(crate) mod chunk_findings;
pub(crate) mod culprit;
pub(crate) mod documents;
pub(crate) mod inspection;
pub(crate) mod knowledge;
pub(crate) mod land;
pub(crate) mod probe;
