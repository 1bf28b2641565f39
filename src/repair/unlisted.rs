//! Signs that chunks are lost, in a file whose table is too destroyed to say which.

use super::copies::Copies;
use crate::bytes::Order;
use crate::formats::Format;
use crate::formats::anvil::record::looks_framed;
use crate::formats::anvil::table::{HEADER, SECTOR};
use crate::region::{Code, Region, State};
use crate::sorting::Distinct;
use crate::words::{agree, count};

/// The game alternates between two or three places when it saves a lone chunk.
const MORE_THAN_OLD_COPIES: usize = 4;

pub(super) fn losses(region: &Region, copies: &Copies) -> Vec<String> {
    let bytes = region.bytes();
    if region.layout.format != Format::Anvil || bytes.len() <= HEADER {
        return Vec::new();
    }
    if region.has_finding(Code::Zeroed) {
        return vec!["Nothing is left of the chunks in this file. Only a backup can bring them back.".into()];
    }
    let accounted = region.all_records().map(|(_, record)| record.best());
    let accounted = accounted.filter(|record| record.state.is_whole() || record.state == State::Opaque);
    let whole =
        accounted.filter_map(|record| record.inline_range()).map(|stream| stream.start / SECTOR * SECTOR).distinct();
    let starts: Vec<_> = (HEADER..bytes.len())
        .step_by(SECTOR)
        .filter(|&start| whole.contains(&start) || looks_framed(bytes, start))
        .collect();
    let mut losses = Vec::new();

    // The game's first record starts right after the header, and so does whatever replaces it.
    let first = starts.first().copied().unwrap_or(bytes.len());
    if first > HEADER {
        let sectors = count((first - HEADER).div_ceil(SECTOR), "sector");
        losses.push(format!("The damage runs on for {sectors} past the header. Any chunks that lay there are lost."));
    }

    // An old copy becomes unreadable only when a later record starts inside it.
    let is_broken = |&(position, &start): &(usize, &usize)| {
        let length = Order::Big.u32(bytes, start).unwrap_or(0) as usize;
        length > 1 && !whole.contains(&start) && starts.get(position + 1).is_none_or(|&next| next - start >= length + 4)
    };
    if let broken @ 1.. = starts.iter().enumerate().filter(is_broken).count() {
        losses.push(format!(
            "{} damaged, and no later save explains it. Unless {}, {} lost.",
            count(broken, "record") + agree(broken, " is", " are"),
            agree(broken, "it was an old copy", "they were old copies"),
            agree(broken, "its chunk is", "their chunks are"),
        ));
    }

    if let [only] = copies.slots().collect::<Vec<_>>()[..]
        && let claims @ MORE_THAN_OLD_COPIES.. = copies.of_slot(only).len()
    {
        losses.push(format!(
            "All {} say that they are {}. Without the table, only one of them can be placed.",
            count(claims, "record"),
            region.label(only)
        ));
    }
    losses
}
