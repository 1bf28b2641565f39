//! What the page shows, computed here so that the page parses nothing.

pub(crate) mod census;
pub(crate) mod check_up;
pub(crate) mod detail;
pub(crate) mod explore;
pub(crate) mod header;
pub(crate) mod hex;
pub(crate) mod leads;
pub(crate) mod map;
pub(crate) mod numbering;
pub(crate) mod outline;
pub(crate) mod overview;
pub(crate) mod picture;
pub(crate) mod plan;
pub(crate) mod sectors;
pub(crate) mod stage;
pub(crate) mod summary;
pub(crate) mod workspace;

/// Bulk data, which crosses to JavaScript as one typed array. The aliases name its TypeScript type.
#[derive(Debug, Default, Clone, PartialEq)]
pub(crate) struct Typed<T>(pub Vec<T>);

pub(crate) type Uint8Array = Typed<u8>;
pub(crate) type Int32Array = Typed<i32>;
pub(crate) type Uint32Array = Typed<u32>;
pub(crate) type Float64Array = Typed<f64>;

impl<T> FromIterator<T> for Typed<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

#[derive(serde::Serialize, tsify::Tsify)]
pub(crate) struct NamedBytes {
    pub path: String,
    pub bytes: Uint8Array,
}
