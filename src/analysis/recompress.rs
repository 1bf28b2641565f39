//! The SectorFile specification's comparison, measured by really recompressing a file's records.

use super::Progress;
use super::space::sector_efficiency;
use crate::codec::{Codec, Decoder};
use crate::formats::{Region, anvil, sectorfile};
use serde::Serialize;
use std::collections::BTreeSet;

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Trial {
    pub codec: Codec,
    pub payload: u64,
    /// As Anvil, with sectors of 4,096 bytes.
    pub large: Fit,
    /// As SectorFile, with sectors of 512 bytes.
    pub small: Fit,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Fit {
    pub efficiency: f64,
    /// With headers and prefixes, every record inline and every sector whole.
    pub file_bytes: u64,
}

fn fit(streams: &[usize], sector: usize, prefix: usize, headers: usize) -> Fit {
    let body: u64 = streams.iter().map(|stream| (prefix + stream).next_multiple_of(sector) as u64).sum();
    Fit { efficiency: sector_efficiency(streams.iter().copied(), sector), file_bytes: headers as u64 + body }
}

/// One trial for each codec, over the records that can be read.
pub(crate) fn try_codecs(region: &Region, progress: Progress) -> Vec<Trial> {
    let mut decoder = Decoder::default();
    let mut sizes = Codec::ALL.map(|_| Vec::new());
    let mut layers = BTreeSet::new();
    for (done, record) in region.layout.records.iter().enumerate() {
        progress(done, region.layout.records.len());
        let Ok(plain) = region.plain(record, &mut decoder) else { continue };
        layers.insert(record.layer);
        for (codec, sizes) in Codec::ALL.into_iter().zip(&mut sizes) {
            sizes.push(codec.encode(&plain).len());
        }
    }
    let trial = |(codec, sizes): (Codec, Vec<usize>)| Trial {
        codec,
        payload: sizes.iter().map(|&size| size as u64).sum(),
        large: fit(&sizes, anvil::table::SECTOR, anvil::record::PREFIX, layers.len() * anvil::table::HEADER),
        small: fit(
            &sizes,
            sectorfile::SECTOR,
            sectorfile::record::PREFIX,
            sectorfile::SECTOR + layers.len() * sectorfile::TYPE_HEADER,
        ),
    };
    Codec::ALL.into_iter().zip(sizes).map(trial).collect()
}
