//! A decompressed block: eight channels, metadata and an epilogue.

use super::meta::Settings;
use super::variant::{self, Engine};
use crate::bytes::{ByteOrder, slice};
use crate::game::volume::{ValueMeaning, Volume, Voxels};
use crate::nbt::{Dialect, Field, Problem, Tag, Taping, Tree, TreeFault};
use crate::words::count;
use std::ops::Range;

pub(super) const EPILOGUE: [u8; 4] = [0x0d, 0xf0, 0x0d, 0x90];
const CHANNELS: [&str; 8] = ["type", "sdf", "color", "indices", "weights", "data5", "data6", "data7"];
const TYPE: usize = 0;
const SDF: usize = 1;
const COLOUR: usize = 2;

struct Channel {
    /// The mode byte is just before it.
    data: Range<usize>,
    width: usize,
    uniform: bool,
}

impl Channel {
    /// In the order x, then z, then y, or one for all. The file has y, then x, then z.
    fn values(&self, plain: &[u8], [width, height, depth]: [usize; 3]) -> impl Iterator<Item = u64> {
        let stored = move |at: usize| at / (width * depth) + height * (at % (width * depth));
        let voxels = if self.uniform { 1 } else { width * height * depth };
        (0..voxels).map(move |at| unsigned(&plain[self.data.start + stored(at) * self.width..][..self.width]))
    }
}

/// Everything before the metadata, as far as it could be read.
struct Shape {
    version: u8,
    size: [usize; 3],
    channels: Vec<Channel>,
    fault: Option<TreeFault>,
}

impl Shape {
    fn of(plain: &[u8], settings: &Settings) -> Self {
        // Version 1 has no head, and starts with the first channel's mode.
        let version = plain.first().map_or(1, |&first| first.max(1));
        let mut shape = Self { version, size: [settings.block_edge; 3], channels: Vec::with_capacity(8), fault: None };
        shape.fault = shape.read(plain, settings).err();
        shape
    }

    fn read(&mut self, plain: &[u8], settings: &Settings) -> Result<(), TreeFault> {
        let mut at = 0;
        if self.version > 4 {
            return Err(Problem::Malformed("the block's version is not 1 to 4").at(0));
        } else if self.version > 1 {
            let head = slice(plain, 0, 7).ok_or(Problem::Truncated.at(0))?;
            self.size = [1, 3, 5].map(|at| ByteOrder::Little.u16(head, at).map_or(0, usize::from));
            at = head.len();
        }
        let voxels = self.size.iter().fold(1, |voxels: usize, &side| voxels.saturating_mul(side));
        for depth in settings.depths {
            let byte = *plain.get(at).ok_or(Problem::Truncated.at(at))?;
            let (depth, mode) = if self.version == 1 { (depth, byte) } else { (byte >> 4, byte & 15) };
            if depth > 3 || mode > 1 {
                return Err(Problem::Malformed("a channel's mode or depth is not valid").at(at));
            }
            let (width, uniform) = (1 << depth, mode == 1);
            let data = slice(plain, at + 1, if uniform { width } else { voxels.saturating_mul(width) })
                .ok_or(Problem::Truncated.at(at))?;
            self.channels.push(Channel { data: at + 1..at + 1 + data.len(), width, uniform });
            at += 1 + data.len();
        }
        Ok(())
    }

    /// The metadata without its size field, which is empty when there is none.
    fn metadata(&self, plain: &[u8]) -> Result<Range<usize>, TreeFault> {
        self.fault.map_or(Ok(()), Err)?;
        let at = self.channels.last().map_or(0, |channel| channel.data.end);
        let end = plain.len().saturating_sub(EPILOGUE.len());
        if !plain.ends_with(&EPILOGUE) || at > end {
            return Err(Problem::Malformed("the block does not end in its epilogue, 0x900df00d").at(end.max(at)));
        }
        match ByteOrder::Little.u32(plain, at) {
            _ if at == end => Ok(end..end),
            Some(size) if Some(size as usize) == end.checked_sub(at + 4) => Ok(at + 4..end),
            _ => Err(Problem::Malformed("the metadata's size does not reach the epilogue").at(at)),
        }
    }
}

pub(super) fn has_shape(plain: &[u8], settings: &Settings) -> bool {
    Shape::of(plain, settings).metadata(plain).is_ok()
}

/// How an item of metadata is stored.
#[derive(Clone, Copy)]
enum Items {
    Variants(Engine),
    Kinds,
}

/// Development builds mixed the encodings, so each that a version has had is tried in turn.
fn reading(plain: &[u8], shape: &Shape) -> Result<Items, (Items, TreeFault)> {
    let (three, four) = (Items::Variants(Engine::Three), Items::Variants(Engine::Four));
    let candidates: &[Items] = match shape.version {
        1 => &[three],
        2 => &[three, four],
        3 => &[four, Items::Kinds],
        _ => &[Items::Kinds],
    };
    let check =
        |items| shape.metadata(plain).and_then(|range| tape_metadata(&mut Taping::default(), plain, range, items));
    match check(candidates[0]) {
        Ok(()) => Ok(candidates[0]),
        Err(fault) => candidates[1..].iter().copied().find(|&items| check(items).is_ok()).ok_or((candidates[0], fault)),
    }
}

pub(super) fn examine(plain: &[u8], settings: &Settings) -> Result<(), TreeFault> {
    reading(plain, &Shape::of(plain, settings)).map(|_| ()).map_err(|(_, fault)| fault)
}

pub(super) fn tree(plain: Vec<u8>, settings: &Settings) -> Tree {
    let shape = Shape::of(&plain, settings);
    let items = reading(&plain, &shape).unwrap_or_else(|(items, _)| items);
    let mut taping = Taping::default();
    let fault = tape_block(&mut taping, &plain, &shape, items).err();
    taping.finish(plain, Dialect::Bedrock, fault)
}

fn unsigned(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn tape_block(taping: &mut Taping, plain: &[u8], shape: &Shape, items: Items) -> Result<(), TreeFault> {
    let [x, y, z] = shape.size;
    taping.field("block", "block", 0..0, Field::Group(format!("version {}, {x} × {y} × {z} voxels", shape.version)))?;
    if shape.version > 1 && !shape.channels.is_empty() {
        taping.field("version", "u8", 0..1, Field::Integer(shape.version.into()))?;
        taping.field("size", "u16[]", 1..7, Field::Array(Tag::Short, true))?;
    }
    for (name, Channel { data, width, uniform }) in CHANNELS.into_iter().zip(&shape.channels) {
        let depth = width.trailing_zeros() as usize;
        match uniform {
            true => taping.field(
                name,
                ["uniform u8", "uniform u16", "uniform u32", "uniform u64"][depth],
                data.start - 1..data.end,
                Field::Text(unsigned(&plain[data.clone()]).to_string()),
            ),
            false => taping.field(
                name,
                ["u8[]", "u16[]", "u32[]", "i64[]"][depth],
                data.clone(),
                Field::Array([Tag::Byte, Tag::Short, Tag::Int, Tag::Long][depth], true),
            ),
        }?;
    }
    let metadata = shape.metadata(plain)?;
    tape_metadata(taping, plain, metadata.clone(), items)?;
    taping.field("epilogue", "u32", metadata.end..plain.len(), Field::Text("0x900df00d".into()))
}

fn tape_metadata(taping: &mut Taping, plain: &[u8], range: Range<usize>, items: Items) -> Result<(), TreeFault> {
    if range.is_empty() {
        return Ok(());
    }
    let bytes = &plain[..range.end];
    taping.field("metadata", "metadata", range.start - 4..range.end, Field::Group(count(range.len(), "byte")))?;
    let mut at = tape_item(taping, bytes, range.start, "block".into(), items)?;
    while at < range.end {
        let position = slice(bytes, at, 6).ok_or(Problem::Truncated.at(at))?;
        let [x, y, z] = [0, 2, 4].map(|axis| unsigned(&position[axis..axis + 2]));
        at = tape_item(taping, bytes, at + 6, format!("voxel ({x}, {y}, {z})"), items)?;
    }
    taping.end(range.end);
    Ok(())
}

fn tape_item(taping: &mut Taping, bytes: &[u8], at: usize, name: String, items: Items) -> Result<usize, TreeFault> {
    let (kind, end, value) = match (items, bytes.get(at)) {
        (Items::Variants(engine), _) => return variant::tape(taping, bytes, at, name, engine),
        (_, Some(32)) => return variant::tape(taping, bytes, at + 1, name, Engine::Four),
        (_, Some(0)) => ("empty", at + 1, Field::Text(String::new())),
        (_, Some(1)) => (
            "u64",
            at + 9,
            Field::Text(unsigned(slice(bytes, at + 1, 8).ok_or(Problem::Truncated.at(at))?).to_string()),
        ),
        // A game's own kinds have no length, so nothing after one can be told apart.
        (_, Some(33..)) => ("game-defined", bytes.len(), Field::Array(Tag::Byte, true)),
        (_, Some(_)) => return Err(Problem::Malformed("a kind of metadata is not valid").at(at)),
        (_, None) => return Err(Problem::Truncated.at(at)),
    };
    taping.field(name, kind, at..end, value).map(|()| end)
}

/// The signed distance that a stored value means, before the engine's scale.
fn distance(raw: u64, width: usize, version: u8) -> f32 {
    match (width, version) {
        (1, ..=2) => (raw as f32 - 127.0) / 127.0,
        (2, ..=2) => (raw as f32 - 32767.0) / 32767.0,
        (1, _) => (f32::from(raw as i8) / 127.0).max(-1.0),
        (2, _) => (f32::from(raw as i16) / 32767.0).max(-1.0),
        (4, _) => f32::from_bits(raw as u32),
        _ => f64::from_bits(raw) as f32,
    }
}

pub(super) fn volumes(plain: &[u8], settings: &Settings) -> Vec<Volume> {
    let Shape { version, size, channels, .. } = Shape::of(plain, settings);
    // A picture wider than the largest block that the engine allows would be of a damaged size.
    let drawable = size.iter().all(|side| (1..=256).contains(side));
    let volume = |(index, channel): (usize, &Channel)| {
        let value = |raw| if index == SDF { distance(raw, channel.width, version) } else { raw as f32 };
        let values = channel.values(plain, size).map(value).collect();
        let name = format!("{}{}", CHANNELS[index], if channel.uniform { " (uniform)" } else { "" });
        Volume::new(
            name,
            size,
            values,
            if index == SDF || channel.width > 2 { ValueMeaning::Scale } else { ValueMeaning::Ids },
        )
    };
    channels.iter().enumerate().filter(|_| drawable).map(volume).collect()
}

/// Without a palette, a value is red, green, blue and alpha in equal parts, red highest.
fn colour(raw: u64, width: usize, palette: &[[u8; 4]]) -> [u8; 4] {
    let (bits, listed) = (2 * width, palette.get(raw as usize).filter(|_| width == 1 && raw > 0));
    let full = (1 << bits) - 1;
    listed.copied().unwrap_or([3, 2, 1, 0].map(|part| ((raw >> (part * bits) & full) * 255 / full) as u8))
}

pub(super) fn voxels(plain: &[u8], settings: &Settings, palette: &[[u8; 4]]) -> Option<Voxels> {
    let Shape { version, size, channels, .. } = Shape::of(plain, settings);
    let channel = |index: usize| channels.get(index).filter(|_| size == [settings.block_edge; 3]);
    let (types, field, colours) = (channel(TYPE)?, channel(SDF)?, channel(COLOUR)?);
    Some(Voxels {
        size,
        types: types.values(plain, size).map(|raw| raw as u32).collect(),
        colours: colours.values(plain, size).map(|raw| colour(raw, colours.width, palette)).collect(),
        distances: field.values(plain, size).map(|raw| distance(raw, field.width, version)).collect(),
    })
}

/// Whether a block's channels have the depths that the settings give them.
pub(super) fn has_depths(plain: &[u8], settings: &Settings) -> bool {
    let Shape { channels, size, .. } = Shape::of(plain, settings);
    size == [settings.block_edge; 3]
        && channels.iter().map(|channel| channel.width).eq(settings.depths.map(|depth| 1 << depth))
}
