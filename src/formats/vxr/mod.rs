//! Godot Voxel regions, versions 1 to 3. Nothing in them has a checksum or a position.

mod block;
mod container;
mod infer;
pub(crate) mod meta;
pub(crate) mod variant;
mod writer;

use super::anvil::table;
use super::{Reader, Region, rows};
use crate::Error;
use crate::bytes::{ByteOrder, clip, is_zero, slice};
use crate::codec::{Decoder, Outcome};
use crate::formats::container::Container;
use crate::game::volume::{Volume, Voxels};
use crate::limits::MAX_RECORDS;
use crate::model::{
    Code, Content, Fault, Format, Geometry, HeaderRow, HeaderSection, Input, Layer, Layout, Record, Slot, Stream, name,
};
use crate::nbt::{Tree, TreeFault};
use crate::words::{count, number};
use meta::Settings;
use std::collections::HashSet;

/// The file that holds a world's settings.
pub(crate) const META: &str = "meta.vxrm";
const MAGIC: &[u8] = b"VXR_";
const PREFIX: usize = 4;
const OLD_HEADER: usize = 5;
const V3_HEADER: usize = 20;
const PALETTE: usize = 1024;
/// The header view lists unused entries only for tables up to this size.
const LISTED_SLOTS: u32 = 1 << 15;

pub(super) fn has_signature(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) && bytes.len() > MAGIC.len()
}

fn v3_settings(bytes: &[u8]) -> Option<(Settings, usize)> {
    let header = slice(bytes, 0, V3_HEADER)?;
    let settings = Settings {
        block_edge: 1 << Some(header[5]).filter(|power| (1..=8).contains(power))?,
        grid: [header[6], header[7], header[8]].map(u32::from),
        depths: header[9..17].try_into().ok()?,
        sector_size: ByteOrder::Little.u16(header, 17)?.into(),
    };
    let valid =
        !settings.grid.contains(&0) && settings.sector_size > 0 && settings.depths.iter().all(|&depth| depth < 4);
    (valid && matches!(header[19], 0 | 0xff))
        .then_some((settings, V3_HEADER + if header[19] == 0 { 0 } else { PALETTE }))
}

pub(super) fn read(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    let bytes = &input.bytes;
    let world = input.side_files.get(META).map(|meta| meta::parse(meta));
    let known = world.clone().and_then(Result::ok);
    let version = if has_signature(bytes) { bytes[4] } else { 3 };
    let mut faults = Vec::new();
    let (settings, table_at) = match (version, v3_settings(bytes).filter(|_| has_signature(bytes))) {
        (3, Some((own, table_at))) => {
            let differs = |world| {
                Code::BadHeader.at(OLD_HEADER..V3_HEADER, format!("The region has {own}, but meta.vxrm has {world}."))
            };
            faults.extend(known.filter(|&world| world != own).map(differs));
            (own, table_at)
        }
        (3, None) => {
            let settings = known.unwrap_or_default();
            if !has_signature(bytes) && !bytes.is_empty() && !infer::has_blocks(bytes, V3_HEADER, &settings) {
                return Err(Error::Unsupported("This is not a Godot Voxel region: it has neither the signature nor any block. VoxEdit uses .vxr for another format.".into()));
            }
            let message = format!("The header's fields are not valid. Assumed: {settings}.");
            faults.extend((!bytes.is_empty()).then(|| Code::BadHeader.at(0..bytes.len().min(V3_HEADER), message)));
            (settings, V3_HEADER)
        }
        (1 | 2, _) => {
            let settings = known.unwrap_or_else(|| infer::settings(bytes));
            faults.extend(
                known.is_none().then(|| Code::Inferred.at(0..0, format!("Inferred from the data: {settings}."))),
            );
            (settings, OLD_HEADER)
        }
        (other, _) => {
            return Err(Error::Unsupported(format!(
                "This is a Godot Voxel region of version {other}. Sectorscope reads versions 1 to 3."
            )));
        }
    };
    if let Some(Err(reason)) = world {
        faults.push(Code::BadMeta.at(0..0, format!("In meta.vxrm, {reason}.")));
    }
    let inferred = faults.iter().any(|fault| fault.code == Code::Inferred);
    let mut layout = lay_out(input, &settings, table_at)?;
    faults.into_iter().for_each(|fault| layout.note(fault));
    Ok((Box::new(Vxr { version, settings, table_at, inferred }), layout))
}

/// The file under the header that its world's `meta.vxrm` calls for, if that is there.
pub(crate) fn with_header_of_world(input: &Input) -> Option<Input> {
    let (mut header, mut input) = (meta::parse(input.side_files.get(META)?).ok()?.header(), input.clone());
    input.bytes.resize(input.bytes.len().max(V3_HEADER), 0);
    header[V3_HEADER - 1] = if input.bytes[V3_HEADER - 1] == 0xff { 0xff } else { 0 };
    input.bytes[..V3_HEADER].copy_from_slice(&header);
    Some(input)
}

/// The first sector at which the table no longer fits the data, if it is older than the data.
fn stale_from(region: &Region) -> Option<u32> {
    // The old table was sound once, so it still has no gaps and no overlaps.
    let tiled = region.holes().iter().all(|hole| hole.end == region.bytes().len())
        && region.layout.findings.iter().all(|finding| !finding.code.blames_table());
    let miscounted = region.layout.findings.iter().filter(|finding| finding.code == Code::BadLength).count();
    let is_stale = tiled && (miscounted > 1 || (miscounted == 1 && !region.orphans.is_empty()));
    region.layout.records.iter().filter(|record| record.damaged && is_stale).map(|record| record.sector).min()
}

fn entries(bytes: &[u8], table_at: usize, slots: u32) -> impl Iterator<Item = Record> {
    let words =
        (0..slots).map_while(move |index| Some((index, ByteOrder::Little.u32(bytes, table_at + 4 * index as usize)?)));
    words.filter(|&(_, word)| word != 0).map(move |(index, word)| Record {
        index: Some(index),
        entry: Some(table_at + 4 * index as usize),
        sector: word >> 8,
        sectors: word & 255,
        ..Record::default()
    })
}

fn lay_out(input: &Input, settings: &Settings, table_at: usize) -> Result<Layout, Error> {
    let bytes = &input.bytes;
    let header = table_at + 4 * settings.slots() as usize;
    let geometry =
        Geometry { sector_size: settings.sector_size, origin: header, grid: settings.grid, y_first: true, span: 1 };
    let mut layout = Layout::new(Format::Vxr, geometry, name::coordinates(&input.path).try_into().ok());
    layout.layer = Some(Layer::BLOCK);
    layout.headers.push(0..header.min(bytes.len()));
    if (1..header).contains(&bytes.len()) {
        let message =
            format!("The file ends at byte {}, inside its header of {} bytes.", number(bytes.len()), number(header));
        layout.note(Code::Truncated.at(0..bytes.len(), message));
    }
    let entries: Vec<_> = entries(bytes, table_at, settings.slots()).take(MAX_RECORDS + 1).collect();
    if entries.len() > MAX_RECORDS {
        return Err(Error::Limit(format!(
            "This region's table has more than the limit of {} entries in use.",
            number(MAX_RECORDS)
        )));
    }
    table::place(&mut layout, bytes, entries, header, |record| frame(bytes, &geometry, record));
    Ok(layout)
}

fn frame(bytes: &[u8], geometry: &Geometry, record: &mut Record) -> Option<Fault> {
    let start = record.claim.start;
    let Some(length) = ByteOrder::Little.u32(bytes, start) else {
        return Some(Code::Truncated.at(record.claim.clone(), "The file ends inside its length field."));
    };
    record.stored_bytes = length as usize;
    let needed = (u64::from(length) + PREFIX as u64).div_ceil(geometry.sector_size as u64);
    let stream = clip((start + PREFIX) as u64, length.into(), bytes.len());
    let whole = length > 0 && stream.len() == length as usize;
    if whole || needed == u64::from(record.sectors) {
        record.own_codec = Some(container::name(&bytes[stream.clone()]));
        record.stream = Some(Stream::inline(stream));
    }
    if needed != u64::from(record.sectors) || length == 0 {
        // The engine reads by the length alone, so the data may still come out.
        record.readable_anyway = whole && needed <= 255;
        let message = format!(
            "Its length field is {}, which does not fit its {}.",
            number(length),
            count(record.sectors as usize, "sector")
        );
        return Some(Code::BadLength.at(start..start + PREFIX, message));
    }
    (!whole).then(|| Code::Truncated.at(record.claim.clone(), "The file ends before this record does."))
}

struct Vxr {
    version: u8,
    settings: Settings,
    table_at: usize,
    inferred: bool,
}

impl Reader for Vxr {
    fn title(&self, _region: &Region) -> String {
        format!("Godot Voxel v{}{}", self.version, if self.inferred { ", sizes inferred" } else { "" })
    }

    fn probe(&self, region: &Region, sector: u32) -> Vec<Record> {
        let (bytes, geometry) = (region.bytes(), &region.layout.geometry);
        let Some(stream) = container::stream_at(bytes, geometry.offset(sector) as usize, geometry.sector_size) else {
            return Vec::new();
        };
        let own_codec = Some(container::name(&bytes[stream.clone()]));
        vec![Record {
            sector,
            own_codec,
            stored_bytes: stream.len(),
            stream: Some(Stream::inline(stream)),
            ..Record::default()
        }]
    }

    fn header(&self, region: &Region) -> Vec<HeaderSection> {
        let Settings { block_edge, grid: [x, y, z], depths, sector_size } = self.settings;
        let source = if self.inferred {
            " (inferred)"
        } else if self.version < 3 {
            " (from meta.vxrm)"
        } else {
            ""
        };
        let own = [
            (5, 1, "block size", format!("{block_edge} voxels a side")),
            (6, 3, "region size", format!("{x} × {y} × {z} blocks")),
            (9, 8, "channel depths", depths.map(|depth| (8 << depth).to_string()).join(", ") + " bits"),
            (17, 2, "sector size", count(sector_size, "byte")),
        ];
        let mut rows =
            vec![HeaderRow::new(0, 4, "magic", "VXR_"), HeaderRow::new(4, 1, "version", self.version.to_string())];
        rows.extend(own.map(|(at, length, label, meaning)| match self.version {
            3 => HeaderRow::new(at, length, label, meaning),
            _ => HeaderRow::new(OLD_HEADER, 0, label, meaning + source),
        }));
        if self.version == 3 {
            rows.push(HeaderRow::new(
                19,
                self.table_at - 19,
                "palette",
                if self.table_at > V3_HEADER { "256 colours" } else { "none" },
            ));
        }
        let location = |index: u32| {
            rows::location(region, Slot { layer: Layer::BLOCK, index }, self.table_at + 4 * index as usize)
        };
        let table = match self.settings.slots() {
            slots @ ..=LISTED_SLOTS => (0..slots).map(location).collect(),
            _ => region.layout.records.iter().filter_map(|record| record.index).map(location).collect(),
        };
        vec![HeaderSection { title: "Header".into(), rows }, HeaderSection { title: "Table".into(), rows: table }]
    }

    fn decode(&self, input: &Input, _record: &Record, stream: &Stream, decoder: &mut Decoder) -> Outcome {
        container::decode(stream.bytes(input), self.version, decoder)
    }

    fn examine(&self, _record: &Record, plain: &[u8]) -> Result<Content, TreeFault> {
        block::examine(plain, &self.settings).map(|()| Content { end: plain.len(), ..Content::default() })
    }

    fn tree(&self, plain: Vec<u8>, _most_tags: usize) -> Tree {
        block::tree(plain, &self.settings)
    }

    fn volumes(&self, tree: &Tree) -> Option<Vec<Volume>> {
        Some(block::volumes(tree.bytes(), &self.settings))
    }

    fn block_edge(&self) -> Option<i32> {
        Some(self.settings.block_edge as i32)
    }

    fn voxels(&self, region: &Region, tree: &Tree) -> Option<Voxels> {
        let palette = region.bytes().get(V3_HEADER..self.table_at).unwrap_or_default();
        block::voxels(tree.bytes(), &self.settings, palette.as_chunks().0)
    }

    fn container(&self, region: &Region) -> Option<Box<dyn Container>> {
        Some(Box::new(writer::VxrContainer::of(self, region)))
    }

    fn compact_size(&self, region: &Region) -> u64 {
        let geometry = &region.layout.geometry;
        let carried = region.layout.records.iter().filter(|record| record.is_carried());
        let sectors =
            carried.map(|record| geometry.sectors_for(PREFIX + record.stored_bytes)).fold(0, u32::saturating_add);
        if region.bytes().is_empty() { 0 } else { geometry.offset(sectors) }
    }

    fn stream_kind(&self, region: &Region) -> Option<String> {
        region.sample().map(|_| format!("{} {}", self.version >= 3, self.settings))
    }

    fn voxel_facts(&self, region: &Region) -> Option<meta::VoxelFacts> {
        let fits = |block| {
            region.plain(block, &mut Decoder::default()).is_ok_and(|plain| block::has_depths(&plain, &self.settings))
        };
        let is_stated = self.version < 3 || (has_signature(region.bytes()) && v3_settings(region.bytes()).is_some());
        let own = Some(self.settings).filter(|_| is_stated && region.sample().is_some_and(fits));
        let world = region.input.side_files.get(META).and_then(|meta| meta::parse(meta).ok());
        Some(meta::VoxelFacts { version: self.version, own, world })
    }

    fn audit(&self, region: &Region, _decoder: &mut Decoder) -> Vec<(usize, Fault)> {
        let Some(first) = stale_from(region) else { return Vec::new() };
        let distrusted =
            region.layout.records.iter().enumerate().filter(|(_, record)| record.sector >= first && !record.damaged);
        let message = "It reads, but blocks have moved since the table was saved, so it may be another place's.";
        distrusted.map(|(position, record)| (position, Code::StaleTable.at(record.claim.clone(), message))).collect()
    }

    fn conclude(&self, region: &Region) -> Vec<Fault> {
        let (records, bytes) = (&region.layout.records, region.bytes());
        let table = self.table_at.min(bytes.len())..region.layout.geometry.origin.min(bytes.len());
        let unlisted = count(region.orphans.len(), "whole block");
        if records.is_empty() && !region.orphans.is_empty() && is_zero(&bytes[table.clone()]) {
            let stale =
                Code::StaleTable.at(table.clone(), format!("The table is empty, yet the file holds {unlisted}."));
            return vec![stale, Code::BlankHeader.at(table, "No entry is in use.")];
        }
        if let Some(first) = stale_from(region) {
            let message = format!(
                "Distrust every entry from sector {} on, even one that reads. No entry points to {unlisted}.",
                number(first)
            );
            return vec![Code::StaleTable.at(table, message)];
        }
        // Sliding blocks down leaves copies of listed ones behind. Many others were never listed.
        let stream = |record: &'_ Record| record.stream.as_ref().map(|stream| stream.bytes(&region.input));
        let listed: HashSet<_> = records.iter().map(stream).collect();
        let unknown = region.orphans.iter().filter(|orphan| !listed.contains(&stream(orphan))).count();
        let message = format!(
            "No entry points to {unlisted}, which is more than old copies explain. The table was probably not saved."
        );
        (unknown > 2 && 4 * unknown > records.len())
            .then(|| Code::InterruptedWrite.at(table, message))
            .into_iter()
            .collect()
    }
}

/// The sectors that a whole block takes, whatever its entry says.
pub(crate) fn sectors_of(record: &Record, geometry: Geometry) -> u32 {
    geometry.sectors_for(PREFIX + record.stored_bytes)
}
