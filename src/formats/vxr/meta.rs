//! `meta.vxrm`, as the engine writes it and as editors save it again.

use serde_json::Value;
use std::fmt;

/// The sizes that a world's regions share.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Settings {
    pub block_edge: usize,
    /// Blocks along x, y and z.
    pub grid: [u32; 3],
    /// A value of channel n takes `1 << depths[n]` bytes.
    pub depths: [u8; 8],
    pub sector_size: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self { block_edge: 16, grid: [16; 3], depths: [1, 1, 0, 1, 1, 0, 0, 0], sector_size: 512 }
    }
}

impl Settings {
    pub(super) fn slots(&self) -> u32 {
        self.grid.iter().product()
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ([x, y, z], depths) = (self.grid, self.depths.map(|depth| (8 << depth).to_string()).join("/"));
        write!(
            out,
            "regions of {x}×{y}×{z} blocks, blocks of {} voxels a side, {}-byte sectors and channels of {depths} bits",
            self.block_edge, self.sector_size
        )
    }
}

fn whole(key: &str, value: &Value, low: u32, high: u32) -> Result<u32, String> {
    let number =
        value.as_f64().filter(|number| number.fract() == 0.0 && (f64::from(low)..=f64::from(high)).contains(number));
    number
        .map(|number| number as u32)
        .ok_or_else(|| format!("{key} is {value}, but must be a whole number from {low} to {high}"))
}

/// The reason for a failure reads as part of a sentence.
pub(crate) fn parse(bytes: &[u8]) -> Result<Settings, String> {
    let bytes = bytes.get(..1 << 20).unwrap_or(bytes);
    // Only keys and numbers matter, so text in another code page may be garbled.
    let text = crate::words::decoded_text(bytes).unwrap_or_else(|| String::from_utf8_lossy(bytes).into());
    let json: Value = serde_json::from_str(&text).map_err(|error| format!("the JSON is not valid ({error})"))?;
    let json = json.as_object().ok_or("the JSON is not an object")?;
    let edge = |key: &str| match (json.get(&format!("{key}_po2")), json.get(key).and_then(|axes| axes.get(0))) {
        (Some(power), _) => whole(&format!("{key}_po2"), power, 1, 8).map(|power| 1 << power),
        // The first builds gave three sizes instead of a power of two.
        (None, Some(size)) => whole(key, size, 1, 256),
        (None, None) => Err(format!("{key}_po2 is missing")),
    };
    let mut depths = [0; 8];
    if let Some(codes) = json.get("channel_depths") {
        let codes = codes.as_array().filter(|codes| codes.len() == 8).ok_or("channel_depths must list 8 numbers")?;
        for (depth, code) in depths.iter_mut().zip(codes) {
            *depth = whole("a channel depth", code, 0, 3)? as u8;
        }
    }
    let sector_size = json.get("sector_size").map_or(Ok(512), |size| whole("sector_size", size, 1, 65_536))? as usize;
    Ok(Settings { block_edge: edge("block_size")? as usize, grid: [edge("region_size")?; 3], depths, sector_size })
}

impl Settings {
    /// The header of a version 3 region without a palette.
    pub(super) fn header(&self) -> [u8; super::V3_HEADER] {
        let mut header = [0; super::V3_HEADER];
        let sizes = [3, self.block_edge.trailing_zeros() as u8].into_iter().chain(self.grid.map(|side| side as u8));
        let fields =
            super::MAGIC.iter().copied().chain(sizes).chain(self.depths).chain((self.sector_size as u16).to_le_bytes());
        header.iter_mut().zip(fields).for_each(|(byte, field)| *byte = field);
        header
    }

    /// The text of a `meta.vxrm`. `None` for sizes that it cannot state.
    pub(crate) fn meta_file(&self, version: u8, lod_count: u32) -> Option<Vec<u8>> {
        let json = serde_json::json!({
            "version": version,
            "block_size_po2": self.block_edge.trailing_zeros(),
            "region_size_po2": self.grid[0].trailing_zeros(),
            "sector_size": self.sector_size,
            "lod_count": lod_count,
            "channel_depths": self.depths,
        });
        Some(format!("{json:#}\n").into_bytes()).filter(|text| parse(text) == Ok(*self))
    }
}

/// What one region tells of its world's settings.
#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
pub(crate) struct VoxelFacts {
    pub version: u8,
    /// The settings that it was read with, if a block bears them out.
    pub own: Option<Settings>,
    /// Those of the world's `meta.vxrm`, if it is there and can be read.
    pub world: Option<Settings>,
}
