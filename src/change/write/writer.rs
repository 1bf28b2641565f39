//! Turns a draft into bytes, through its format's writer.

use super::draft::{Carry, Draft, Fill};
use super::erase;
use crate::codec::Decoder;
use crate::formats::container::{Container, Encoded, RegionWriter, Stored};
use crate::formats::{Region, anvil};
use crate::game::version;
use crate::model::{Content, Format, Record, Refusal, Slot, State};
use std::collections::{BTreeMap, BTreeSet};

/// A file that is not checked yet, with its side files by name.
#[derive(Clone)]
pub(crate) struct Unchecked {
    pub bytes: Vec<u8>,
    pub side_files: BTreeMap<String, Vec<u8>>,
}

struct DraftWriter<'a> {
    draft: &'a Draft,
    sources: &'a [&'a Region],
    container: &'a dyn Container,
    writer: Box<dyn RegionWriter>,
    side_files: BTreeMap<String, Vec<u8>>,
    decoder: Decoder,
}

/// `tick` is called for each record that is appended.
pub(crate) fn write(draft: &Draft, sources: &[&Region], tick: &mut dyn FnMut()) -> Result<Unchecked, Refusal> {
    if draft.format == Format::Nbt {
        let bytes = match draft.fills.values().next() {
            Some(Fill::New { plain, codec, .. }) => codec.encode(plain),
            _ => sources[0].bytes().to_vec(),
        };
        return Ok(Unchecked { bytes, side_files: BTreeMap::new() });
    }
    let (container, base, kept) = (&*draft.container(sources)?, draft.base(sources), draft.kept(sources));
    let writer = match base {
        Some(base) => container.extend(base, &Vec::from_iter(kept.iter().map(|&(_, record)| record)))?,
        None => container
            .create(&Vec::from_iter(draft.fills.keys().map(|slot| slot.layer).collect::<BTreeSet<_>>()), draft.region),
    };
    let mut writer =
        DraftWriter { draft, sources, container, writer, side_files: BTreeMap::new(), decoder: Decoder::default() };
    let mut staying = Vec::new();
    if let Some(base) = base {
        for &(slot, record) in &kept {
            writer.keep_side_files(slot, base, record)?;
            staying.push(record);
        }
        if draft.fills.is_empty() && draft.overruled.is_empty() && !draft.reseal {
            return Ok(Unchecked { bytes: base.file_bytes().to_vec(), side_files: writer.side_files });
        }
    }
    // Records that can stay where they are claim their sectors before anything is appended.
    let mut appended = Vec::new();
    for (&slot, fill) in &draft.fills {
        match fill {
            Fill::Nothing { time } => writer.writer.clear(slot, *time),
            Fill::Carry(carry) if writer.adopt(slot, carry) => staying.push(&carry.record),
            _ => appended.push((slot, fill)),
        }
    }
    for range in base.map_or(Vec::new(), |base| erase::ranges(draft, base, &staying)) {
        writer.writer.erase(range);
    }
    for (slot, fill) in appended {
        writer.append(slot, fill)?;
        tick();
    }
    Ok(Unchecked { bytes: writer.writer.finish(draft.now), side_files: writer.side_files })
}

/// Whether a stream that is too large for its format's table goes in the region all the same, as
/// Spigot writes it. A server from before side files, or one that wrote it so, may read nothing else.
pub(crate) fn stays_inline(
    format: Format,
    container: &dyn Container,
    content: Option<&Content>,
    before: Option<&Record>,
) -> bool {
    let was_inline = before.is_some_and(|record| !record.external && container.is_too_large(record.stored_bytes));
    let was_external = before.is_some_and(|record| record.external);
    format.abilities().is_the_games && (was_inline || !(was_external || version::reads_side_files(content)))
}

impl DraftWriter<'_> {
    /// Points a slot at a record that already lies in the file, if it can be used as it is.
    fn adopt(&mut self, slot: Slot, carry: &Carry) -> bool {
        let is_here = self.draft.in_place && self.draft.replaces.first() == Some(&carry.source);
        let is_usable = carry.recompress.is_none() && !carry.record.misframed && !carry.record.external;
        let is_adopted = is_here && is_usable && self.writer.adopt(slot, &carry.record, carry.time);
        if is_adopted {
            self.keep_annex(slot, self.sources[carry.source], &carry.record);
        }
        is_adopted
    }

    fn append(&mut self, slot: Slot, fill: &Fill) -> Result<(), Refusal> {
        match fill {
            Fill::Nothing { .. } => Ok(()),
            Fill::Carry(carry) => self.append_carry(slot, carry),
            Fill::New { plain, content, codec, time } => {
                let Encoded { codec_id, stream } = self.container.encode(*codec, plain)?;
                let stored = Stored { codec_id, stream: &stream, plain_bytes: plain.len(), time: *time };
                self.put(slot, stored, Some(content), self.draft.base(self.sources).and_then(|base| base.live(slot)))
            }
        }
    }

    fn append_carry(&mut self, slot: Slot, carry: &Carry) -> Result<(), Refusal> {
        let (from, record) = (self.sources[carry.source], &carry.record);
        let (copied, encoded) = (from.stored(record, self.container, carry.time), &mut None);
        let stored = match carry.recompress {
            Some(codec) => {
                let plain = carry.plain(self.sources, &mut self.decoder)?;
                let Encoded { codec_id, stream } = encoded.insert(self.container.encode(codec, &plain)?);
                Stored { codec_id: *codec_id, stream, plain_bytes: plain.len(), ..copied }
            }
            None => copied,
        };
        if carry.recompress.is_none() || !record.has_readable_annex() {
            self.keep_annex(slot, from, record);
        }
        let before = Some(record).filter(|_| from.layout.format == self.draft.format);
        if record.state == State::Absent || record.stream.is_none() {
            // Only the stub is carried: its side file was not seen.
            self.writer.put_external(slot, stored);
            return Ok(());
        }
        match before.filter(|_| carry.recompress.is_none()) {
            Some(Record { external: true, .. }) => self.put_external(slot, stored),
            Some(_) if self.draft.format.abilities().has_side_files => {
                self.writer.put_inline(slot, stored);
                Ok(())
            }
            _ => self.put(slot, stored, record.content.as_ref(), before),
        }
    }

    /// Appends a record, or writes it to a side file where the chunk's own server would.
    fn put(
        &mut self,
        slot: Slot,
        stored: Stored,
        content: Option<&Content>,
        before: Option<&Record>,
    ) -> Result<(), Refusal> {
        let format = self.draft.format;
        if self.container.is_too_large(stored.stream.len()) && !stays_inline(format, self.container, content, before) {
            let chunk = self.sources[self.draft.replaces[0]].chunk_name(slot);
            return if format.abilities().has_side_files {
                self.put_external(slot, stored)
            } else {
                Err(Refusal::TooLargeForFormat { chunk, format })
            };
        }
        self.writer.put_inline(slot, stored);
        Ok(())
    }

    fn put_external(&mut self, slot: Slot, stored: Stored) -> Result<(), Refusal> {
        let bytes = self.writer.put_external(slot, stored);
        self.add_side_file(slot, None, bytes)
    }

    /// `old_name` serves where the region's coordinates are unknown.
    fn add_side_file(&mut self, slot: Slot, old_name: Option<&str>, bytes: Vec<u8>) -> Result<(), Refusal> {
        let chunk = self.draft.region.map(|region| self.container.shape().geometry.absolute(region, slot.index));
        let name = chunk.and_then(|chunk| self.container.side_name(chunk, slot.layer)).or(old_name.map(Into::into));
        self.side_files.insert(name.ok_or(Refusal::SideFileNeedsName)?, bytes);
        Ok(())
    }

    /// An untouched entry keeps its side files, under the names that the result's region gives them.
    fn keep_side_files(&mut self, slot: Slot, from: &Region, record: &Record) -> Result<(), Refusal> {
        self.keep_annex(slot, from, record);
        match record.side_file().and_then(|name| Some((name, from.input.side_files.get(name)?))) {
            Some((name, bytes)) => self.add_side_file(slot, Some(name), bytes.clone()),
            None => Ok(()),
        }
    }

    fn keep_annex(&mut self, slot: Slot, from: &Region, record: &Record) {
        if let (Some(annex), Some(region), Format::Anvil) = (&record.annex, self.draft.region, self.draft.format) {
            anvil::annex::carry(from, annex, region, slot.index, &mut self.side_files);
        }
    }
}
