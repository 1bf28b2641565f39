/// Why a file could not be opened, or a request could not be carried out.
///
/// Damage inside a region is not an error: it is a finding in the region's report.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is of a kind that Sectorscope does not read. The text says what it seems to be.
    #[error("{0}")]
    Unsupported(String),
    /// The input is past one of the documented limits. The text names it.
    #[error("{0}")]
    Limit(String),
    /// The bytes that were asked for cannot be read.
    #[error("{0}")]
    Unreadable(String),
    /// The request does not fit the file, or carrying it out would lose data unannounced.
    #[error("{0}")]
    Refused(String),
}
