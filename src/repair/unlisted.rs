//! Signs that chunks are lost, in a file whose table is too destroyed to say which.

use super::copies::Copies;
use crate::bytes::{Order, is_zero};
use crate::formats::{Format, anvil, sectorfile};
use crate::region::{Code, Home, Layer, Region, State, name};
use crate::sorting::Distinct;
use crate::words::{agree, count, size};
use std::collections::BTreeMap;

/// The game alternates between two or three places when it saves a lone chunk.
const MORE_THAN_OLD_COPIES: usize = 4;

/// The length, prefix included, that the record starting here gives itself.
fn framed_length(region: &Region, start: usize) -> Option<usize> {
    let bytes = region.bytes();
    if region.layout.format == Format::SectorFile {
        let prefix = sectorfile::record::Prefix::read(bytes, start).filter(|prefix| prefix.is_intact)?;
        return Some(sectorfile::record::PREFIX + prefix.length?);
    }
    Order::Big.u32(bytes, start).filter(|_| anvil::record::looks_framed(bytes, start)).map(|length| 4 + length as usize)
}

pub(super) fn losses(region: &Region, copies: &Copies) -> Vec<String> {
    if region.has_finding(Code::Zeroed) {
        return vec!["Nothing is left of the chunks in this file. Only a backup can bring them back.".into()];
    }
    let (bytes, sector) = (region.bytes(), region.layout.geometry.sector_size);
    // A SectorFile's tables may lie anywhere, and be all zero.
    let (header, tables) = match region.layout.format {
        Format::SectorFile => (sectorfile::SECTOR, Layer::KNOWN.len() * sectorfile::TYPE_HEADER),
        _ => (anvil::table::HEADER, 0),
    };
    let accounted = region.all_records().map(|(_, record)| record.best());
    let accounted = accounted.filter(|record| record.state.is_whole() || record.state == State::Opaque);
    let whole: BTreeMap<_, _> = accounted
        .filter_map(|record| Some((record.claim.start, record.inline_range()?.end.max(record.claim.end))))
        .collect();
    let sectors = || (header..bytes.len()).step_by(sector);
    let framed = sectors().filter(|&start| framed_length(region, start).is_some());
    let starts: Vec<_> = framed.chain(whole.keys().copied()).distinct().into_iter().collect();
    let mut losses = Vec::new();

    // The game's first record starts right after the header, and so does whatever replaces it.
    let first = starts.first().copied().unwrap_or(bytes.len());
    if first >= header + tables + sector {
        let sectors = count((first - header - tables) / sector, "sector");
        losses.push(format!("The damage runs on for {sectors} past the header. Any chunks that lay there are lost."));
    }

    // Freed sectors keep their old bytes.
    let is_used = |start: usize| whole.range(..=start).next_back().is_some_and(|(_, &end)| start < end);
    let is_wiped = |start| start > first && !is_used(start) && bytes.get(start..start + sector).is_some_and(is_zero);
    let wiped: Vec<_> = sectors().map(is_wiped).collect();
    let runs = wiped.split(|&wiped| !wiped).map(|run| run.len() * sector);
    if let zeros @ 1.. = runs.filter(|&run| run > tables).sum::<usize>() {
        losses.push(format!("{} further on are zeros. Any chunks that lay there are lost.", size(zeros as u64)));
    }

    let stubs = starts.iter().filter(|&&start| framed_length(region, start) == Some(anvil::record::PREFIX));
    losses.extend(side_file_losses(region, stubs.count()));

    // An old copy becomes unreadable only when a later save takes one of its sectors. A listed one is announced by name.
    let listed = region
        .layout
        .records
        .iter()
        .filter(|record| record.stream.is_some())
        .map(|record| record.claim.start)
        .distinct();
    let is_broken = |&(position, &start): &(usize, &usize)| {
        let length = framed_length(region, start).unwrap_or(0);
        length > anvil::record::PREFIX
            && !whole.contains_key(&start)
            && !listed.contains(&start)
            && starts.get(position + 1).is_none_or(|&next| next - start >= length || !next.is_multiple_of(sector))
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

/// Side files that hold no readable record, or else stubs that have no side file.
fn side_file_losses(region: &Region, stubs: usize) -> Vec<String> {
    let homes = region.all_records().filter_map(|(_, record)| match &record.stream.as_ref()?.home {
        Home::Side(name) => Some(name),
        _ => None,
    });
    let used = homes.distinct();
    let is_ours = |name: &&String| {
        name::side_file(name).is_some_and(|(chunk, layer)| {
            layer.is_some() == (region.layout.format == Format::SectorFile)
                && region.home.is_none_or(|home| home == region.layout.geometry.place(chunk).0)
        })
    };
    let supplied: Vec<_> = region.input.side_files.keys().filter(is_ours).collect();
    if supplied.is_empty() && stubs > 0 && region.input.whole_folder {
        return vec![
            "A record points to a side file, and none is in the folder. Unless it was an old copy, its chunk is lost."
                .into(),
        ];
    }
    let unreadable = supplied.into_iter().filter(|name| !used.contains(name));
    unreadable.map(|name| format!("{name} cannot be read, so the save that it held is lost.")).collect()
}
