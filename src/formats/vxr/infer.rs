//! The sizes of an old region that comes without its `meta.vxrm`.

use super::meta::Settings;
use super::{OLD_HEADER, PREFIX, block, container, entries};
use crate::bytes::{ByteOrder, is_zero};
use crate::codec::Decoder;

/// Entries and blocks that each guess is tried on.
const SAMPLE: usize = 24;
/// A block of edge 256 with one channel. Guessing never decodes more.
const LARGEST_BLOCK: usize = 17 << 20;
/// The default comes first, because several edges can fit the same bytes.
const EDGES: [usize; 8] = [16, 32, 8, 64, 4, 128, 2, 256];

fn block_at(bytes: &[u8], start: usize, sector_size: usize, version: u8, decoder: &mut Decoder) -> bool {
    container::stream_at(bytes, start, sector_size).is_some_and(|stream| {
        container::decode(&bytes[stream], version, decoder).fault.is_none()
            && decoder.output().ends_with(&block::EPILOGUE)
    })
}

/// Whether one of the first sectors holds a block, for a file whose signature is gone.
pub(super) fn has_blocks(bytes: &[u8], table_at: usize, settings: &Settings) -> bool {
    let starts = (table_at + 4 * settings.slots() as usize..bytes.len()).step_by(settings.sector_size);
    let mut decoder = Decoder::with_limit(LARGEST_BLOCK);
    starts.take(256).any(|start| block_at(bytes, start, settings.sector_size, 3, &mut decoder))
}

pub(super) fn settings(bytes: &[u8]) -> Settings {
    let mut decoder = Decoder::with_limit(LARGEST_BLOCK);
    let header = |edge: u32| OLD_HEADER + 4 * edge.pow(3) as usize;
    // Upwards, because too large a table can also end where a record starts.
    let fits = |&edge: &u32| {
        (bytes.len() == header(edge) && is_zero(&bytes[OLD_HEADER..]))
            || block_at(bytes, header(edge), 65_536, 2, &mut decoder)
    };
    let edge = (1..=8).map(|power| 1 << power).find(fits).unwrap_or(16);
    let mut listed: Vec<_> = entries(bytes, OLD_HEADER, edge.pow(3))
        .take(1 << 16)
        .map(|entry| (entry.sector as usize, entry.sectors as usize))
        .collect();
    listed.sort_unstable();
    listed.truncate(SAMPLE);
    let sector_size = sector_size(bytes, header(edge), &listed);
    let start = |sector: usize| sector.saturating_mul(sector_size).saturating_add(header(edge));
    let plain = |&(sector, _): &(usize, usize)| {
        block_at(bytes, start(sector), sector_size, 2, &mut decoder).then(|| decoder.output().to_vec())
    };
    let blocks: Vec<_> = listed.iter().filter_map(plain).collect();
    let (block_edge, depths) = block_shape(&blocks).unwrap_or((16, [0; 8]));
    Settings { block_edge, grid: [edge; 3], depths, sector_size }
}

/// The size under which most entries have the sector count that their length calls for.
fn sector_size(bytes: &[u8], header: usize, listed: &[(usize, usize)]) -> usize {
    let body = bytes.len().saturating_sub(header);
    let agrees = |size: usize, &(sector, sectors): &(usize, usize)| {
        let start = sector.saturating_mul(size).saturating_add(header);
        let stream =
            container::stream_at(bytes, start, size).filter(|stream| (stream.len() + PREFIX).div_ceil(size) == sectors);
        stream.is_some_and(|stream| {
            ByteOrder::Little
                .u32(bytes, stream.start)
                .is_some_and(|plain| plain >= 20 && plain as usize / 256 <= stream.len())
        })
    };
    let end = listed.last().map_or(0, |(sector, sectors)| sector + sectors);
    let score = |&size: &usize| {
        let agreeing = listed.iter().filter(|entry| agrees(size, entry)).count();
        (
            agreeing,
            agreeing > 0 && end.checked_mul(size) == Some(body),
            body.is_multiple_of(size),
            size == 512,
            size.is_power_of_two(),
        )
    };
    (1..=65_536).max_by_key(score).filter(|size| score(size).0 > 0).unwrap_or(512)
}

/// The edge and depths under which every block ends at its epilogue. Eight bits throughout is tried
/// first: old builds could write nothing else.
fn block_shape(blocks: &[Vec<u8>]) -> Option<(usize, [u8; 8])> {
    let fits = |&(block_edge, depths): &(usize, [u8; 8])| {
        let settings = Settings { block_edge, depths, ..Settings::default() };
        blocks.iter().all(|plain| block::has_shape(plain, &settings))
    };
    let shapes = |code: u32| EDGES.map(|edge| (edge, std::array::from_fn(|channel| (code >> (2 * channel) & 3) as u8)));
    (0..1 << 16).flat_map(shapes).find(fits)
}
