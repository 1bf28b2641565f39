//! One file to write: what goes in each slot, either into a new file or over an old one.

use super::{Output, OutputFile};
use crate::Error;
use crate::codec::{Codec, Decoder};
use crate::formats::Format;
use crate::formats::builder::{Builder, Built, Stored};
use crate::nbt::Position;
use crate::region::{Home, Record, Region, Slot, State, name};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Treatment {
    Untouched,
    Recompress(Codec),
    Retag(Position),
}

impl Treatment {
    /// Copies the stream, unless another codec is wanted or the format's readers lack this one.
    pub(super) fn for_format(record: &Record, format: Format, wanted: Option<Codec>) -> Self {
        let own = record.codec.filter(|codec| format.accepts(*codec) && record.own_codec.is_none());
        match wanted.or(own).unwrap_or(Codec::Zlib) {
            codec if record.state.loads() && own != Some(codec) => Self::Recompress(codec),
            _ => Self::Untouched,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Copied<'a> {
    pub from: &'a Region,
    pub record: &'a Record,
    pub time: i64,
    pub treatment: Treatment,
}

impl Copied<'_> {
    /// The decompressed bytes that the slot must end up with.
    pub(super) fn plain<'d>(&self, decoder: &'d mut Decoder) -> Result<Cow<'d, [u8]>, Error> {
        let mut plain = Cow::Borrowed(self.from.plain(self.record, decoder)?);
        let tags = self.record.content.as_ref().and_then(|content| content.position_tags);
        if let (Treatment::Retag(Position { x, z }), Some(tags)) = (self.treatment, tags) {
            for (at, value) in tags.into_iter().zip([x, z]) {
                plain.to_mut()[at..at + 4].copy_from_slice(&value.to_be_bytes());
            }
        }
        Ok(plain)
    }
}

pub(super) enum Change<'a> {
    Clear { time: i64 },
    Copy(Copied<'a>),
    Write { plain: Vec<u8>, codec: Codec, time: i64 },
}

pub(super) struct Target<'a> {
    pub path: String,
    pub format: Format,
    pub region: Option<[i32; 3]>,
    /// The files whose data it takes.
    pub sources: Vec<&'a Region>,
    /// Start from the bytes of the first source, in which a slot without a change stays as it is.
    pub in_place: bool,
    /// Write the header even if no slot changes.
    pub reseal: bool,
    pub now: i64,
    pub changes: BTreeMap<Slot, Change<'a>>,
    /// Slots that the plan says will still have an error.
    pub tolerated: BTreeSet<Slot>,
}

impl<'a> Target<'a> {
    pub(super) fn over(region: &'a Region) -> Self {
        Self {
            path: region.input.path.clone(),
            format: region.layout.format,
            region: region.layout.named.or(region.home),
            sources: vec![region],
            in_place: true,
            reseal: false,
            now: 0,
            changes: BTreeMap::new(),
            tolerated: BTreeSet::new(),
        }
    }

    /// Entries of the old file that stay as they are.
    pub(super) fn kept(&self) -> impl Iterator<Item = (Slot, &'a Record)> {
        let records = self.sources.iter().filter(|_| self.in_place).flat_map(|&source| &source.layout.records);
        records.filter_map(|record| Some((record.slot()?, record))).filter(|(slot, _)| !self.changes.contains_key(slot))
    }

    pub(super) fn write(&self, tick: &mut dyn FnMut()) -> Result<Built, Error> {
        let base = self.sources[0];
        if let (Format::Nbt, Some(Change::Write { plain, codec, .. })) = (self.format, self.changes.values().next()) {
            return Ok(Built { bytes: codec.encode(plain), side_files: BTreeMap::new() });
        }
        let mut builder = match self.in_place {
            true => Builder::over(base, self.region, self.kept().map(|(_, record)| record)),
            false => Builder::new(self.format, self.region, self.changes.keys().map(|slot| slot.layer)),
        };
        for (slot, record) in self.kept() {
            carry_side_file(&mut builder, slot, base, record)?;
        }
        if self.in_place && self.changes.is_empty() && !self.reseal {
            return Ok(builder.unchanged());
        }
        // Records that can stay where they are claim their sectors before anything is appended.
        let mut moving = Vec::new();
        for (&slot, change) in &self.changes {
            match change {
                Change::Clear { time } => {
                    builder.clear(slot);
                    builder.set_time(slot, *time);
                }
                Change::Copy(copied) if self.can_stay(slot, copied) && builder.claim(slot, copied.record) => {
                    builder.set_time(slot, copied.time)
                }
                _ => moving.push((slot, change)),
            }
        }
        let mut decoder = Decoder::default();
        for (slot, change) in moving {
            match *change {
                Change::Copy(ref copied) => self.append(&mut builder, slot, copied, &mut decoder)?,
                Change::Write { ref plain, codec, time } => {
                    let stored = Stored { codec_id: builder.codec_id(codec), stream: &codec.encode(plain), time };
                    self.put(&mut builder, slot, stored, base.live(slot))?;
                }
                Change::Clear { .. } => {}
            }
            tick();
        }
        builder.avoid_blank_header(self.now);
        Ok(builder.finish())
    }

    fn can_stay(&self, slot: Slot, Copied { from, record, treatment, .. }: &Copied) -> bool {
        // A SectorFile record names its own slot, so it cannot serve another where it lies.
        let fits_slot = self.format != Format::SectorFile || record.slot() == Some(slot);
        self.in_place
            && std::ptr::eq(*from, self.sources[0])
            && *treatment == Treatment::Untouched
            && !record.misframed
            && !record.external
            && fits_slot
    }

    fn append(&self, builder: &mut Builder, slot: Slot, copied: &Copied, decoder: &mut Decoder) -> Result<(), Error> {
        let Copied { from, record, time, treatment } = *copied;
        let same_format = from.layout.format == self.format;
        let (codec, stream) = match treatment {
            Treatment::Untouched => (
                record.codec,
                Cow::Borrowed(record.stream.as_ref().map_or(&[][..], |stream| stream.bytes(&from.input))),
            ),
            Treatment::Recompress(codec) => (Some(codec), codec.encode(&copied.plain(decoder)?).into()),
            Treatment::Retag(_) => {
                let codec =
                    record.codec.filter(|&codec| same_format || self.format.accepts(codec)).unwrap_or(Codec::Zlib);
                (Some(codec), codec.encode(&copied.plain(decoder)?).into())
            }
        };
        let codec_id = codec.map_or(record.codec_id.unwrap_or(0), |codec| builder.codec_id(codec));
        let stored = Stored { codec_id, stream: &stream, time };
        if record.state == State::Absent || record.stream.is_none() {
            builder.put_stub(slot, codec_id, time);
        } else if same_format && record.external && treatment == Treatment::Untouched {
            builder.put_external(slot, stored)?;
        } else if same_format && builder.was_oversized_inline(record) && treatment == Treatment::Untouched {
            builder.put_inline(slot, stored);
        } else {
            self.put(builder, slot, stored, Some(record).filter(|_| same_format))?;
        }
        Ok(())
    }

    /// A server that wrote a chunk inline past 255 sectors may be too old to read a side file.
    fn put(&self, builder: &mut Builder, slot: Slot, stored: Stored, replaced: Option<&Record>) -> Result<(), Error> {
        if self.format == Format::Anvil && replaced.is_some_and(|record| builder.was_oversized_inline(record)) {
            builder.put_inline(slot, stored);
            return Ok(());
        }
        builder.put(slot, stored)
    }

    /// Moves a verified result into the output.
    pub(super) fn deliver(&self, result: Region, output: &mut Output) {
        let is_input = |path: &str, bytes: &[u8]| {
            self.sources.iter().any(|source| {
                let input = &source.input;
                let side = input
                    .side_files
                    .get(name::file_name(path))
                    .filter(|_| name::folder(&input.path) == name::folder(path));
                (input.path == path && input.bytes == bytes) || side.is_some_and(|side| side == bytes)
            })
        };
        let folder = name::folder(&self.path);
        let sides = result.input.side_files.into_iter().map(|(name, bytes)| (format!("{folder}{name}"), bytes));
        for (path, bytes) in [(self.path.clone(), result.input.bytes)].into_iter().chain(sides) {
            output.files.push(OutputFile { changed: !is_input(&path, &bytes), path, bytes });
        }
        output.remove.extend(self.side_paths().filter(|path| !output.remove.contains(path)).collect::<Vec<_>>());
    }

    /// The side files that the sources use.
    pub(super) fn side_paths(&self) -> impl Iterator<Item = String> {
        self.sources.iter().flat_map(|source| {
            source
                .layout
                .records
                .iter()
                .filter_map(side_file)
                .map(|name| format!("{}{name}", name::folder(&source.input.path)))
        })
    }
}

fn side_file(record: &Record) -> Option<&String> {
    match &record.stream.as_ref()?.home {
        Home::Side(name) => Some(name),
        _ => None,
    }
}

/// An untouched entry keeps its side file, under the name that the result's region gives it.
fn carry_side_file(builder: &mut Builder, slot: Slot, from: &Region, record: &Record) -> Result<(), Error> {
    match side_file(record).and_then(|name| Some((name, from.input.side_files.get(name)?))) {
        Some((name, bytes)) => builder.add_side_file(slot, Some(name), bytes.clone()),
        None => Ok(()),
    }
}
