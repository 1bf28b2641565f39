//! Linear: plain chunks inside one zstd stream (version 1) or a grid of them (version 2).

pub(super) mod writer;

use crate::Error;
use crate::bytes::{ByteOrder, clip, slice};
use crate::codec::{Codec, Decoder, StreamFault};
use crate::formats::container::Container;
use crate::formats::{Reader, Region};
use crate::limits::MAX_FILE_BYTES;
use crate::model::{
    Bucket, Code, Fault, Format, Geometry, HeaderRow, HeaderSection, Home, Input, Layout, Record, Stream, name,
};
use crate::words::{count, date, number};
use std::ops::Range;
use writer::Version;
use xxhash_rust::xxh64::xxh64;

const SIGNATURE: &[u8] = b"\xc3\xff\x13\x18\x3c\xca\x9d\x9a";
const V1_HEADER: usize = 32;
const PRESENCE: usize = 26;
const FEATURES: usize = 154;
const BUCKET_ENTRY: usize = 13;
const GRIDS: [u32; 6] = [1, 2, 4, 8, 16, 32];
const USUAL_GRID: u32 = 8;

pub(super) fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(SIGNATURE) && bytes.len() > SIGNATURE.len()
}

/// A chunk inside a decompressed bucket.
struct Cell {
    index: u32,
    seconds: i64,
    /// `None` when the bucket ends before it does.
    plain: Option<Range<usize>>,
}

struct Reading<'a> {
    bytes: &'a [u8],
    layout: Layout,
    rows: Vec<HeaderRow>,
    expanded: Vec<u8>,
    records: Vec<(Record, Option<Fault>)>,
    decoder: Decoder,
    version: Version,
}

pub(super) fn read(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    let bytes = &input.bytes;
    let mut layout = Layout::new(Format::Linear, Geometry::flat(4096), name::region(&input.path));
    layout.layer = Some(name::layer_of_folder(&input.path).unwrap_or_default());
    let (rows, expanded, records) = Default::default();
    let (version, decoder) = (bytes.get(8).copied().unwrap_or(1), Decoder::with_limit(MAX_FILE_BYTES / 2));
    let mut reading = Reading { bytes, layout, rows, expanded, records, decoder, version: Version::One(version) };
    let unsupported = |what: String| {
        Err(Error::Unsupported(format!(
            "This is {what}, which Sectorscope does not read. It reads Linear versions 1 and 2."
        )))
    };
    let end = match version {
        _ if bytes.is_empty() => Some(0),
        _ if !has_signature(bytes) && !bytes.ends_with(SIGNATURE) => {
            return unsupported("named .linear but has neither of its signatures: it is wiped, or of a kind".into());
        }
        2 if is_pumpkin(bytes) => return unsupported("the Pumpkin server's variant of Linear".into()),
        1 | 2 => reading.version_1()?,
        3 => reading.version_2()?,
        other => return unsupported(format!("a Linear file with version byte {other}")),
    };
    reading.close(end);
    let Reading { mut layout, rows, expanded, mut records, version, .. } = reading;
    records.sort_by_key(|(record, _)| record.index);
    records.into_iter().for_each(|(record, fault)| layout.push(record, fault));
    input.expanded = expanded;
    Ok((Box::new(Linear { version, rows }), layout))
}

/// Pumpkin writes the version 2 header under version byte 2, where version 1 has zeros and a zstd frame.
fn is_pumpkin(bytes: &[u8]) -> bool {
    let true_version_1 = ByteOrder::Big.u32(bytes, 20).map(|length| u64::from(length) + 40) == Some(bytes.len() as u64);
    !true_version_1
        && bytes.len() > FEATURES
        && bytes[17].is_power_of_two()
        && Codec::sniff(&bytes[V1_HEADER..]) != Some(Codec::Zstd)
}

impl Reading<'_> {
    /// Reads a big-endian field, and lists it in the header view.
    fn field(
        &mut self,
        at: usize,
        length: usize,
        label: impl Into<String>,
        meaning: impl Fn(u64) -> String,
    ) -> Option<u64> {
        let value = slice(self.bytes, at, length)?.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
        self.rows.push(HeaderRow::new(at, length, label, meaning(value)));
        Some(value)
    }

    fn common_fields(&mut self) -> Option<u64> {
        self.field(0, 8, "signature", |_| "Linear".into())?;
        self.field(8, 1, "version byte", number)?;
        self.field(9, 8, "newest time", |seconds| date((seconds as i64).saturating_mul(1000)))
    }

    /// Each version returns where its data ends, or `None` if the file ends inside the header.
    fn version_1(&mut self) -> Result<Option<u64>, Error> {
        let mut header = || {
            self.common_fields()?;
            self.field(17, 1, "compression level", |level| (level as i8).to_string())?;
            let fields = (self.field(18, 2, "chunks", number)?, self.field(20, 4, "compressed length", number)?);
            self.field(24, 8, "reserved", number).map(|_| fields)
        };
        let Some((stated, mut length)) = header() else { return Ok(None) };
        let is_closed_at = |length: u64| self.bytes[clip(V1_HEADER as u64 + length, 8, self.bytes.len())] == *SIGNATURE;
        let actual = self.bytes.len().saturating_sub(V1_HEADER + SIGNATURE.len()) as u64;
        if !is_closed_at(length) && is_closed_at(actual) {
            let message =
                format!("The header gives the stream {} bytes, but it has {}.", number(length), number(actual));
            self.layout.note(Code::BadHeader.at(20..24, message));
            length = actual;
        }
        self.layout.headers.push(0..V1_HEADER);
        let range = clip(V1_HEADER as u64, length, self.bytes.len());
        let listed = self.bucket(range, None, &[], |plain| {
            let mut at = 8 * 1024_u64;
            let cell = |index: u32| {
                let (size, seconds) = (
                    ByteOrder::Big.u32(plain, 8 * index as usize)?,
                    ByteOrder::Big.u32(plain, 8 * index as usize + 4)?,
                );
                let range = clip(at, size.into(), plain.len());
                at += u64::from(size);
                (size > 0).then(|| Cell {
                    index,
                    seconds: seconds.into(),
                    plain: (range.len() == size as usize).then_some(range),
                })
            };
            ((0..1024).filter_map(cell).collect(), plain.len() >= 8 * 1024)
        })?;
        if listed as u64 != stated && self.layout.findings.is_empty() {
            self.layout.note(
                Code::BadHeader.at(18..20, format!("The header counts {stated} chunks, but the table lists {listed}.")),
            );
        }
        Ok(Some(V1_HEADER as u64 + length))
    }

    fn version_2(&mut self) -> Result<Option<u64>, Error> {
        self.version = Version::Two { grid: USUAL_GRID, region: self.layout.named, features: vec![0] };
        let Some((stated, table)) = self.version_2_header() else { return Ok(None) };
        let fits = |&grid: &u32| {
            let entries =
                (0..grid * grid).map(|bucket| ByteOrder::Big.u32(self.bytes, table + BUCKET_ENTRY * bucket as usize));
            let size = entries.map(|size| Some(u64::from(size?) + BUCKET_ENTRY as u64)).sum::<Option<u64>>();
            size.map(|size| size + (table + SIGNATURE.len()) as u64) == Some(self.bytes.len() as u64)
        };
        // Only one grid makes the sizes of its buckets add up to the file's.
        let grid = GRIDS.into_iter().find(fits).or(Some(stated).filter(|stated| GRIDS.contains(stated)));
        if grid != Some(stated) {
            let proper = grid.map_or("a power of two up to 32".into(), |grid| grid.to_string());
            self.layout.note(Code::BadHeader.at(17..18, format!("The grid size is {stated}; it must be {proper}.")));
        }
        let Some(grid) = grid else {
            self.layout.headers.push(0..table);
            return Ok(Some(self.bytes.len().saturating_sub(SIGNATURE.len()) as u64));
        };
        self.version = Version::Two { grid, region: self.layout.named, features: self.bytes[FEATURES..table].into() };
        let header = table + BUCKET_ENTRY * (grid * grid) as usize;
        if header > self.bytes.len() {
            return Ok(None);
        }
        self.layout.headers.push(0..header);
        let mut start = header as u64;
        for bucket in 0..grid * grid {
            let slots = bucket_slots(grid, bucket);
            let (at, label) =
                (table + BUCKET_ENTRY * bucket as usize, format!("bucket ({}, {})", bucket / grid, bucket % grid));
            let size = self.field(at, 4, format!("{label} size"), number).unwrap_or(0);
            let range = clip(start, size, self.bytes.len());
            start += size;
            if size == 0 {
                continue;
            }
            let (stored, computed) =
                (ByteOrder::Big.u64(self.bytes, at + 5).unwrap_or(0), xxh64(&self.bytes[range.clone()], 0));
            self.rows.push(HeaderRow::hash(at + 5, 8, format!("{label} XXH64"), stored, computed));
            let present: Vec<u32> = slots
                .iter()
                .copied()
                .filter(|&slot| self.bytes[PRESENCE + slot as usize / 8] & 0x80 >> (slot % 8) != 0)
                .collect();
            let altered = (stored != computed && range.len() as u64 == size)
                .then(|| format!("Its {label} does not match its hash."));
            self.bucket(range, altered, &present, |plain| version_2_cells(plain, &slots))?;
        }
        Ok(Some(start))
    }

    /// The grid size, and where the table of buckets starts.
    fn version_2_header(&mut self) -> Option<(u32, usize)> {
        self.common_fields()?;
        let grid = self.field(17, 1, "grid", |grid| format!("{grid} × {grid} buckets"))?;
        let x = self.field(18, 4, "region x", |x| (x as i32).to_string())? as i32;
        let z = self.field(22, 4, "region z", |z| (z as i32).to_string())? as i32;
        self.layout.named = self.layout.named.or(name::region(&format!("r.{x}.{z}")));
        let present = slice(self.bytes, PRESENCE, 128)?.iter().map(|byte| byte.count_ones() as usize).sum();
        self.field(PRESENCE, 128, "presence bits", |_| count(present, "chunk"))?;
        let mut at = FEATURES;
        while let length @ 1.. = usize::from(*self.bytes.get(at)?) {
            let label = format!("feature {}", slice(self.bytes, at + 1, length)?.escape_ascii());
            if self.rows.len() < 256 {
                self.field(at + 1 + length, 4, label, number)?;
            }
            at += length + 5;
        }
        Some((grid as u32, at + 1))
    }

    /// Decompresses a bucket and adds its chunks. `cells` also says whether it got to the end;
    /// if not, `present` names the chunks that are then missing. Returns the chunks listed.
    fn bucket(
        &mut self,
        range: Range<usize>,
        altered: Option<String>,
        present: &[u32],
        cells: impl FnOnce(&[u8]) -> (Vec<Cell>, bool),
    ) -> Result<usize, Error> {
        let outcome = self.decoder.decode(Codec::Zstd, &self.bytes[range.clone()]);
        let (plain, base) = (self.decoder.output(), self.expanded.len());
        if outcome.fault == Some(StreamFault::TooLarge) || base + plain.len() > MAX_FILE_BYTES / 2 {
            return Err(Error::Limit(format!(
                "This Linear file decompresses past the limit of {} MiB.",
                MAX_FILE_BYTES >> 21
            )));
        }
        let (mut cells, complete) = cells(plain);
        let unread = present.iter().filter(|&&slot| !complete && cells.iter().all(|cell| cell.index != slot));
        cells.extend(unread.map(|&index| Cell { index, seconds: 0, plain: None }).collect::<Vec<_>>());
        let altered = altered
            .or((outcome.fault == Some(StreamFault::Checksum)).then(|| "Its zstd stream fails its checksum.".into()));
        let broken = !complete
            || cells.iter().any(|cell| cell.plain.is_none())
            || (outcome.fault.is_some() && altered.is_none());
        if (broken || altered.is_some()) && cells.iter().all(|cell| cell.plain.is_some() && altered.is_none()) {
            self.layout.note(
                Code::Undecodable.at(range.clone(), "A compressed bucket is damaged, or ends before its chunks do."),
            );
        }
        let (listed, total) = (cells.len(), plain.len().max(1) as u64);
        for Cell { index, seconds, plain } in cells {
            let fault = match (&plain, &altered) {
                (None, _) => {
                    Some(Code::Undecodable.at(range.clone(), "Its bucket is damaged or cut before the chunk ends."))
                }
                (_, altered) => altered.as_ref().map(|message| Code::Checksum.at(range.clone(), message)),
            };
            let record = Record {
                layer: self.layout.layer.unwrap_or_default(),
                index: Some(index),
                bucket: Some(range.clone()),
                codec: Some(Codec::None),
                own_codec: Some("zstd"),
                stored_bytes: plain
                    .as_ref()
                    .map_or(0, |plain| (plain.len() as u64 * range.len() as u64 / total) as usize),
                time: (seconds > 0).then(|| seconds.saturating_mul(1000)),
                readable_anyway: plain.is_some(),
                stream: plain.map(|plain| Stream { home: Home::Expanded, range: base + plain.start..base + plain.end }),
                ..Record::default()
            };
            self.records.push((record, fault));
        }
        self.expanded.extend_from_slice(self.decoder.output());
        self.layout.buckets.push(Bucket { range, damaged: broken || altered.is_some() });
        Ok(listed)
    }

    fn close(&mut self, end: Option<u64>) {
        let size = self.bytes.len();
        let footer = end.map(|end| clip(end, SIGNATURE.len() as u64, size));
        match footer {
            _ if size == 0 => {}
            Some(footer) if footer.len() == SIGNATURE.len() => {
                self.field(footer.start, footer.len(), "closing signature", |_| "Linear".into());
                for range in [0..SIGNATURE.len(), footer.clone()]
                    .into_iter()
                    .filter(|range| self.bytes[range.clone()] != *SIGNATURE)
                {
                    self.layout.note(Code::BadHeader.at(range, "A signature is wrong."));
                }
                if footer.end < size {
                    self.layout
                        .note(Code::BadHeader.at(footer.end..size, "The file goes on after its closing signature."));
                }
                self.layout.headers.push(footer);
            }
            _ => {
                self.layout.headers.push(footer.unwrap_or(0..size));
                self.layout.note(
                    Code::Truncated.at(
                        size..size,
                        format!("The file ends at byte {}, before its closing signature.", number(size)),
                    ),
                );
            }
        }
    }
}

/// Buckets, and the cells in each, run with x as the outer loop.
fn bucket_slots(grid: u32, bucket: u32) -> Vec<u32> {
    let side = 32 / grid;
    (0..side * side)
        .map(|cell| bucket / grid * side + cell / side + 32 * (bucket % grid * side + cell % side))
        .collect()
}

fn version_2_cells(plain: &[u8], slots: &[u32]) -> (Vec<Cell>, bool) {
    let (mut cells, mut at) = (Vec::new(), 0);
    for &index in slots {
        let (Some(size), Some(seconds)) = (ByteOrder::Big.u32(plain, at), ByteOrder::Big.i64(plain, at + 4)) else {
            return (cells, false);
        };
        at += 12;
        if size > 0 {
            // The size counts the time.
            let Some(chunk) = (size as usize).checked_sub(8).and_then(|length| slice(plain, at, length)) else {
                cells.push(Cell { index, seconds, plain: None });
                return (cells, false);
            };
            cells.push(Cell { index, seconds, plain: Some(at..at + chunk.len()) });
            at += chunk.len();
        }
    }
    (cells, true)
}

struct Linear {
    version: Version,
    rows: Vec<HeaderRow>,
}

impl Reader for Linear {
    fn title(&self, _region: &Region) -> String {
        if matches!(self.version, Version::One(_)) { "Linear v1" } else { "Linear v2" }.into()
    }

    fn container(&self, _region: &Region) -> Option<Box<dyn Container>> {
        Some(Box::new(self.version.clone()))
    }

    fn header(&self, _region: &Region) -> Vec<HeaderSection> {
        vec![HeaderSection { title: "Header".into(), rows: self.rows.clone() }]
    }
}
