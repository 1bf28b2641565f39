//! The file header, the tables and the record headers as labelled fields.

use super::record::{PREFIX, Prefix};
use super::{SECTOR, TYPES, hash, type_fields, type_header};
use crate::bytes::{ByteOrder, slice};
use crate::formats::anvil::table::SLOTS;
use crate::formats::{Region, rows};
use crate::model::{HeaderRow, HeaderSection, Layer, Slot};
use crate::words::{date, number};

pub(super) fn header(region: &Region) -> Vec<HeaderSection> {
    let mut sections = vec![HeaderSection { title: "File header".into(), rows: file_header(region.bytes()) }];
    for layer in (0..TYPES).map(Layer) {
        let Some(range) = type_header(region.bytes(), layer) else { continue };
        let rows =
            (0..SLOTS).zip(range.step_by(4)).map(|(index, at)| rows::location(region, Slot { layer, index }, at));
        sections.push(HeaderSection { title: format!("Table: {layer}"), rows: rows.collect() });
    }
    sections.push(HeaderSection { title: "Record headers".into(), rows: record_headers(region) });
    sections
}

fn file_header(bytes: &[u8]) -> Vec<HeaderRow> {
    let Some(covered) = bytes.get(8..SECTOR) else { return Vec::new() };
    let stored = |at| ByteOrder::Big.u64(bytes, at).unwrap_or(0);
    let mut rows = vec![HeaderRow::hash(0, 8, "file header XXH64", stored(0), hash(covered))];
    for layer in (0..TYPES).map(Layer) {
        let (hash_at, sector_at) = type_fields(layer);
        let (sector, table) = (ByteOrder::Big.i32(bytes, sector_at).unwrap_or(0), type_header(bytes, layer));
        let empty = sector == 0 && stored(hash_at) == 0;
        let label = format!("{layer} table XXH64");
        rows.push(match table.clone() {
            Some(range) => HeaderRow::hash(hash_at, 8, label, stored(hash_at), hash(&bytes[range])),
            None => HeaderRow { empty, ..HeaderRow::new(hash_at, 8, label, "no table to hash") },
        });
        let meaning = if sector == 0 { "absent".into() } else { format!("sector {}", number(sector)) };
        let fault = (sector != 0 && table.is_none()).then(|| "It is not wholly inside the file.".into());
        rows.push(HeaderRow { empty, fault, ..HeaderRow::new(sector_at, 4, format!("{layer} table"), meaning) });
    }
    rows.sort_by_key(|row| row.range.start);
    rows
}

fn record_headers(region: &Region) -> Vec<HeaderRow> {
    let bytes = region.bytes();
    let mut rows = Vec::new();
    for record in region.layout.records.iter().filter(|record| !record.claim.is_empty()) {
        let start = record.claim.start;
        let (Some(prefix), Some(slot)) = (Prefix::read(bytes, start), record.slot()) else { continue };
        let label = |field: &str| format!("{} {field}", region.label(slot));
        let stored = ByteOrder::Big.u64(bytes, start).unwrap_or(0);
        rows.push(HeaderRow::hash(start, 8, label("header XXH64"), stored, hash(&bytes[start + 8..start + PREFIX])));
        let payload = prefix
            .length
            .filter(|_| prefix.is_intact)
            .and_then(|length| slice(&bytes[record.claim.clone()], PREFIX, length));
        rows.push(match payload {
            Some(payload) => HeaderRow::hash(start + 8, 8, label("payload XXH64"), prefix.payload_hash, hash(payload)),
            None => HeaderRow::new(start + 8, 8, label("payload XXH64"), "the payload cannot be located"),
        });
        rows.push(HeaderRow::new(start + 16, 8, label("time"), date(prefix.time)));
        let length = prefix.length.map_or("a negative number of".into(), number);
        let meaning =
            format!("{length} bytes, index {}, {}, codec {}", prefix.slot.index, prefix.slot.layer, prefix.codec_id);
        rows.push(HeaderRow::new(start + 24, 8, label("length and slot"), meaning));
    }
    rows
}
