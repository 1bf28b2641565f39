//! A region's sector map and space, in characters.

use crate::Region;
use crate::analysis::space;
use crate::analysis::space::{ByteKind, Space};
use crate::words::{number, percent, size};
use console::{Style, StyledObject};

const COLUMNS: usize = 64;
const MAX_ROWS: usize = 12;

/// Each kind has its own character, so that the map reads without colour.
fn symbol(kind: ByteKind) -> (StyledObject<char>, &'static str) {
    let (character, style, name) = match kind {
        ByteKind::Header => ('H', Style::new().bold(), "header"),
        ByteKind::Payload | ByteKind::Framing => ('█', Style::new().blue(), "data"),
        ByteKind::Padding => ('▒', Style::new().blue(), "padding"),
        ByteKind::Orphan => ('o', Style::new().yellow(), "old copies"),
        ByteKind::Free => ('·', Style::new().dim(), "free"),
        ByteKind::Damaged => ('X', Style::new().red().bold(), "damaged"),
        ByteKind::Overlap => ('#', Style::new().magenta().bold(), "overlap"),
    };
    (style.apply_to(character), name)
}

pub(super) fn draw(region: &Region) -> String {
    let (extents, length, sector) = (space::extents(region), region.bytes().len(), region.layout.geometry.sector_size);
    let cell = length.div_ceil(COLUMNS * MAX_ROWS).next_multiple_of(sector).max(sector);
    let mut bytes = vec![std::collections::BTreeMap::<ByteKind, usize>::new(); length.div_ceil(cell)];
    for extent in &extents {
        for (at, kinds) in
            bytes.iter_mut().enumerate().take(extent.range.end.div_ceil(cell)).skip(extent.range.start / cell)
        {
            *kinds.entry(extent.kind).or_default() +=
                extent.range.end.min((at + 1) * cell) - extent.range.start.max(at * cell);
        }
    }
    let mut text = String::new();
    for row in bytes.chunks(COLUMNS) {
        // Damage shows however little of a cell it takes.
        let shown = row.iter().filter_map(|kinds| {
            kinds.iter().max_by_key(|&(kind, bytes)| (matches!(kind, ByteKind::Damaged | ByteKind::Overlap), bytes))
        });
        text += &format!("  {}\n", shown.map(|(&kind, _)| symbol(kind).0.to_string()).collect::<String>());
    }
    let space = Space::of(&extents);
    let parts = [
        (ByteKind::Header, space.header),
        (ByteKind::Payload, space.payload + space.framing),
        (ByteKind::Padding, space.padding),
        (ByteKind::Orphan, space.orphaned),
        (ByteKind::Free, space.free),
        (ByteKind::Damaged, space.damaged),
    ];
    let label = |kind| if kind == ByteKind::Orphan && region.has_unlisted() { "unlisted" } else { symbol(kind).1 };
    let mut legend: Vec<_> = parts
        .into_iter()
        .filter(|&(_, bytes)| bytes > 0)
        .map(|(kind, bytes)| format!("{} {} {}", symbol(kind).0, label(kind), size(bytes)))
        .collect();
    legend.extend(
        extents
            .iter()
            .any(|extent| extent.kind == ByteKind::Overlap)
            .then(|| format!("{} overlap", symbol(ByteKind::Overlap).0)),
    );
    let (data, judgement) = (percent(space.payload, length as u64), crate::text::space::judgement(region, &space));
    text + &format!(
        "  {}\n  {} bytes a character; {data} of the file is data.\n  {}\n",
        legend.join("  "),
        number(cell),
        judgement.unwrap_or_default()
    )
}
