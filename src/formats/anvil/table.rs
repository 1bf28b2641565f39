//! The two tables of 1,024 locations and times, which consoles share in their own byte order.

use crate::bytes::ByteOrder;
use crate::formats::anvil::is_zero;
use crate::formats::buffer::SectorBuffer;
use crate::formats::container::unsigned_seconds;
use crate::formats::{Region, foreign, rows};
use crate::model::{Code, Fault, HeaderSection, Layout, Record, Slot, Trust};
use crate::words::{count, number};

pub(crate) const SECTOR: usize = 4096;
pub(crate) const HEADER: usize = 2 * SECTOR;
pub(crate) const SLOTS: u32 = 1024;
/// The most sectors that a table entry can give.
pub(crate) const MAX_SECTORS: u32 = 255;
/// A writer never needs more sectors than 1,024 chunks of the largest size.
pub(in crate::formats) const MAX_USED_SECTORS: u32 = 1 << 18;
/// From this many impossible entries on, the cause is one overwrite rather than single slips.
const GARBAGE_ENTRIES: usize = 32;

/// A word of the header. Bytes missing from a short file count as zero, as in the game.
fn word(bytes: &[u8], order: ByteOrder, at: usize) -> u32 {
    order.u32(&[0, 1, 2, 3].map(|byte| bytes.get(at + byte).copied().unwrap_or(0)), 0).unwrap_or(0)
}

/// A slot's time in seconds, which outlives its entry.
pub(crate) fn seconds(bytes: &[u8], order: ByteOrder, index: u32) -> u32 {
    word(bytes, order, SECTOR + 4 * index as usize)
}

pub(crate) fn entries(bytes: &[u8], order: ByteOrder) -> impl Iterator<Item = Record> {
    (0..SLOTS).filter_map(move |index| {
        let entry = 4 * index as usize;
        let (location, seconds) = (word(bytes, order, entry), seconds(bytes, order, index));
        (location != 0).then(|| Record {
            index: Some(index),
            entry: Some(entry),
            sector: location >> 8,
            sectors: location & 255,
            time: (seconds != 0).then_some(i64::from(seconds) * 1000),
            ..Record::default()
        })
    })
}

/// Of the entries that point into the file, how many satisfy `framed(start, room)`, and their total.
pub(crate) fn votes(bytes: &[u8], order: ByteOrder, framed: impl Fn(usize, usize) -> bool) -> (usize, usize) {
    let inside = |entry: &Record| {
        entry.sector >= 2 && entry.sectors > 0 && (entry.sector as usize) < bytes.len().div_ceil(SECTOR)
    };
    entries(bytes, order).filter(inside).fold((0, 0), |(yes, all), entry| {
        (yes + usize::from(framed(entry.sector as usize * SECTOR, entry.sectors as usize * SECTOR)), all + 1)
    })
}

/// Fills the layout from the tables. `frame` reads the prefix of each record whose entry is possible.
pub(crate) fn read(
    layout: &mut Layout,
    bytes: &[u8],
    order: ByteOrder,
    header: usize,
    frame: impl Fn(&mut Record) -> Option<Fault>,
) {
    layout.headers.push(0..header.min(bytes.len()));
    if (1..HEADER).contains(&bytes.len()) {
        let message = format!("The file ends at byte {}, inside its header of 8,192 bytes.", number(bytes.len()));
        layout.note(Code::Truncated.at(0..bytes.len(), message));
    }
    let entries = entries(bytes, order).collect();
    place(layout, bytes, entries, header, frame);
}

/// Checks entries in the game's order, and reads the prefix behind each possible one.
pub(crate) fn place(
    layout: &mut Layout,
    bytes: &[u8],
    entries: Vec<Record>,
    header: usize,
    frame: impl Fn(&mut Record) -> Option<Fault>,
) {
    for mut record in entries {
        record.layer = layout.layer.unwrap_or_default();
        let fault = check_entry(layout, bytes.len(), header, &mut record).or_else(|| frame(&mut record));
        layout.push(record, fault);
    }
    if !note_garbage(layout, bytes, header) {
        note_truncation(layout, bytes.len());
    }
}

/// Gives a possible entry its claim, or says why it is impossible.
pub(crate) fn check_entry(layout: &Layout, size: usize, header: usize, record: &mut Record) -> Option<Fault> {
    let (geometry, sector) = (&layout.geometry, number(record.sector));
    let entry = record.entry.map_or(0..0, |at| at.min(size)..(at + 4).min(size));
    let start = geometry.offset(record.sector);
    if start < header as u64 {
        return Some(
            Code::EntryInHeader.at(entry, format!("Its entry points to sector {sector}, which is part of the header.")),
        );
    }
    if record.sectors == 0 {
        return Some(
            Code::EntryZeroLength.at(entry, format!("Its entry points to sector {sector} but gives it no sectors.")),
        );
    }
    if start >= size as u64 {
        let length = count(geometry.sectors_in(size) as usize, "sector");
        return Some(
            Code::EntryOutOfBounds
                .at(entry, format!("Its entry points to sector {sector}, but the file has {length}.")),
        );
    }
    record.claim = geometry.bytes(record.sector, record.sectors, size);
    None
}

fn note_garbage(layout: &mut Layout, bytes: &[u8], header: usize) -> bool {
    let reach = layout.geometry.sectors_in(bytes.len()).saturating_add(MAX_USED_SECTORS);
    let wild = |record: &&Record| {
        record.claim.is_empty()
            && (layout.geometry.offset(record.sector) < header as u64 || record.sectors == 0 || record.sector > reach)
    };
    let impossible: Vec<usize> = layout.records.iter().filter(wild).filter_map(|record| record.entry).collect();
    if impossible.len() < GARBAGE_ENTRIES {
        return false;
    }
    let range = impossible[0].min(bytes.len())..(impossible[impossible.len() - 1] + 4).min(bytes.len());
    let look = resemblance(&bytes[range.start & !511..range.end]);
    let message = format!(
        "{} of {} are impossible. The bytes look like {look}.",
        number(impossible.len()),
        count(layout.records.len(), "table entry")
    );
    layout.note(Code::GarbageHeader.at(range, message));
    let sound = layout.records.iter().filter(|record| !record.damaged).count();
    layout.trust = if impossible.len() > sound { Trust::Lost } else { Trust::Suspect };
    true
}

/// Whether an empty slot says nothing, because the tables are destroyed or cut.
pub(in crate::formats) fn is_lost(region: &Region) -> bool {
    region.layout.trust == Trust::Lost || (1..HEADER).contains(&region.bytes().len())
}

pub(crate) fn zeroed(size: usize) -> Fault {
    Code::Zeroed.at(0..size, format!("All {} bytes are zero.", number(size)))
}

/// What overwrote a header, which is a clue to the cause.
pub(crate) fn resemblance(bytes: &[u8]) -> String {
    let mut seen = [false; 256];
    bytes.iter().for_each(|&byte| seen[usize::from(byte)] = true);
    match seen.iter().filter(|&&seen| seen).count() {
        1 => format!("one value, 0x{:02X}, repeated", bytes[0]),
        _ if super::record::looks_framed(bytes, 0) => "a chunk that was written to the wrong place".into(),
        values => match foreign::identify(bytes) {
            Some(kind) => format!("part of {}", kind.name),
            None if 3 * values > bytes.len().min(720) => "random or compressed data".into(),
            None => "data of another kind".into(),
        },
    }
}

/// A cut between two records shows only as an entry that starts exactly where the file ends.
pub(crate) fn note_truncation(layout: &mut Layout, size: usize) {
    let end = layout.geometry.sectors_in(size);
    let beyond = || layout.records.iter().filter(|record| record.sector >= end && record.sectors > 0);
    let noted = layout.findings.iter().any(|finding| finding.code == Code::Truncated);
    let all_near =
        beyond().count() >= 4 && beyond().all(|record| record.sector < end.saturating_add(MAX_USED_SECTORS / 16));
    if !noted && (all_near || beyond().any(|record| record.sector == end)) {
        let message =
            format!("The file ends at byte {}, before {}.", number(size), count(beyond().count(), "listed record"));
        layout.note(Code::Truncated.at(size..size, message));
    }
    let cut = layout.findings.iter().any(|finding| finding.code == Code::Truncated);
    if !cut && layout.findings.iter().any(|finding| finding.code == Code::EntryOutOfBounds) {
        layout.trust = layout.trust.max(Trust::Suspect);
    }
}

pub(crate) fn describe(region: &Region, order: ByteOrder, time: impl Fn(u32) -> String) -> Vec<HeaderSection> {
    let layer = region.layout.layer.unwrap_or_default();
    let slots = || (0..SLOTS).map(|index| (Slot { layer, index }, 4 * index as usize));
    let locations = slots().map(|(slot, at)| rows::location(region, slot, at)).collect();
    let times = slots().map(|(slot, at)| {
        let seconds = seconds(region.bytes(), order, slot.index);
        let deleted = if region.live(slot).is_none() { ", on an empty slot" } else { "" };
        rows::of_slot(region, slot, SECTOR + at, (seconds != 0).then(|| format!("{}{deleted}", time(seconds))))
    });
    vec![
        HeaderSection { title: "Locations".into(), rows: locations },
        HeaderSection { title: "Times".into(), rows: times.collect() },
    ]
}

pub(in crate::formats) fn write_entry(
    buffer: &mut SectorBuffer,
    order: ByteOrder,
    index: u32,
    sector: u32,
    sectors: u32,
) {
    buffer.write(4 * index as usize, &order.u32_bytes(sector << 8 | sectors.min(MAX_SECTORS)));
}

/// `time` is in Unix milliseconds.
pub(in crate::formats) fn write_time(buffer: &mut SectorBuffer, order: ByteOrder, index: u32, time: i64) {
    buffer.write(SECTOR + 4 * index as usize, &order.u32_bytes(unsigned_seconds(time)));
}

/// Ends a file that starts with the two tables.
pub(in crate::formats) fn finish(mut buffer: SectorBuffer, order: ByteOrder, now: i64) -> Vec<u8> {
    buffer.grow_to(buffer.offset(buffer.end()));
    // A header of zeros over data reads as wiped. One time marks it as emptied on purpose.
    if buffer.bytes.len() > HEADER && is_zero(&buffer.bytes[..HEADER]) {
        write_time(&mut buffer, order, 0, now.max(1000));
    }
    // So does a long file of zeros, which is what erasing the last chunk leaves.
    if is_zero(&buffer.bytes[HEADER..]) && is_zero(&buffer.bytes[..SECTOR]) {
        buffer.bytes.truncate(HEADER);
    }
    buffer.bytes
}
