use super::{Content, Input};
use crate::codec::Codec;
use std::fmt;
use std::ops::Range;

/// The kind of data in a record: terrain, points of interest, entities, or a SectorFile type.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Layer(pub(crate) u8);

impl Layer {
    /// Terrain.
    pub const BLOCK: Self = Self(0);
    /// Points of interest.
    pub const POI: Self = Self(1);
    /// Entities.
    pub const ENTITY: Self = Self(2);
    pub(crate) const KNOWN: [Self; 3] = [Self::BLOCK, Self::POI, Self::ENTITY];

    /// From the name that it is shown under.
    pub(crate) fn named(name: &str) -> Option<Self> {
        (0..=u8::MAX).map(Self).find(|layer| layer.to_string() == name)
    }

    /// The Anvil folder that holds this layer.
    pub(crate) fn folder(self) -> Option<&'static str> {
        ["region", "poi", "entities"].get(usize::from(self.0)).copied()
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::BLOCK => out.write_str("block"),
            Self::POI => out.write_str("poi"),
            Self::ENTITY => out.write_str("entity"),
            Self(other) => write!(out, "type-{other}"),
        }
    }
}

impl serde::Serialize for Layer {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> serde::Deserialize<'de> for Layer {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::named(&name).ok_or_else(|| serde::de::Error::custom(format!("there is no layer \"{name}\"")))
    }
}

/// One entry of one table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub(crate) struct Slot {
    pub layer: Layer,
    pub index: u32,
}

/// A chunk as messages name it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct ChunkName {
    pub slot: Slot,
    /// In the world where the region's place is known, else in the region. `None` for an NBT file's one tree.
    pub position: Option<[i64; 2]>,
    /// The y of a Godot Voxel block.
    pub height: Option<i64>,
}

impl ChunkName {
    pub(crate) const WHOLE_FILE: Self =
        Self { slot: Slot { layer: Layer::BLOCK, index: 0 }, position: None, height: None };
}

impl Slot {
    /// One number for a slot, which is how the page names it.
    pub(crate) fn key(self) -> u32 {
        u32::from(self.layer.0) << 24 | self.index
    }

    pub(crate) fn from_key(key: u32) -> Self {
        Self { layer: Layer((key >> 24) as u8), index: key & 0xff_ffff }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum RecordId {
    Live(usize),
    Orphan(usize),
}

/// The buffer that holds a stream.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Home {
    File,
    Side(String),
    /// What a format that compresses many records together decompressed to.
    Expanded,
}

/// Compressed bytes, without framing.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Stream {
    pub home: Home,
    pub range: Range<usize>,
}

impl Stream {
    pub(crate) fn inline(range: Range<usize>) -> Self {
        Self { home: Home::File, range }
    }

    /// The whole buffer, framing included.
    pub(crate) fn buffer<'a>(&self, input: &'a Input) -> &'a [u8] {
        match &self.home {
            Home::File => &input.bytes,
            Home::Expanded => &input.expanded,
            Home::Side(name) => input.side_files.get(name).map_or(&[], Vec::as_slice),
        }
    }

    pub(crate) fn bytes<'a>(&self, input: &'a Input) -> &'a [u8] {
        self.buffer(input).get(self.range.clone()).unwrap_or_default()
    }

    pub(crate) fn bytes_mut<'a>(&self, input: &'a mut Input) -> &'a mut [u8] {
        let buffer = match &self.home {
            Home::File => Some(&mut input.bytes),
            Home::Expanded => Some(&mut input.expanded),
            Home::Side(name) => input.side_files.get_mut(name),
        };
        buffer.and_then(|buffer| buffer.get_mut(self.range.clone())).unwrap_or_default()
    }
}

/// The side file in which an old Paper server keeps a chunk's heaviest entities and block entities.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Annex {
    pub name: String,
    pub is_readable: bool,
}

/// What reading a record gave, best first. It says nothing of whether the record is in the right slot.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum State {
    Sound,
    /// The tree is whole, but the stream lacks its ending.
    Unterminated,
    /// The tree is whole, but a checksum over it is wrong.
    BadChecksum,
    /// The tree is whole, but its bytes are known to differ from those written.
    Altered,
    /// Well framed, in a codec that only a mod or a newer version reads.
    Opaque,
    /// Its side file was not supplied.
    Absent,
    Unreadable,
    /// Not read, because it has not been reached or because a limit was.
    #[default]
    Unverified,
}

impl State {
    pub(crate) fn is_whole(self) -> bool {
        self <= Self::Altered
    }

    /// Whether a reader that is pointed at the record gets its data.
    pub(crate) fn loads(self) -> bool {
        self <= Self::Unterminated
    }
}

/// A table entry and what it points to, or a record found by scanning.
#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    pub layer: Layer,
    /// `None` for an orphan that does not say where it belongs.
    pub index: Option<u32>,
    /// The byte offset of its table entry.
    pub entry: Option<usize>,
    pub sector: u32,
    pub sectors: u32,
    /// The bytes of the file that it occupies. Empty when the entry is impossible.
    pub claim: Range<usize>,
    pub external: bool,
    /// The codec as stored, kept so that an unknown one can be written back.
    pub codec_id: Option<u8>,
    pub codec: Option<Codec>,
    /// The name of a compression that is the format's own business, and that cannot be chosen.
    pub own_codec: Option<&'static str>,
    /// The bytes of the file that it shares with other records, where it has no sectors.
    pub bucket: Option<Range<usize>>,
    /// The stream's length as its framing states it.
    pub stored_bytes: usize,
    pub stream: Option<Stream>,
    /// Unix milliseconds.
    pub time: Option<i64>,
    pub state: State,
    /// The framing does not describe the stream, so no entry can point at the record as it is.
    pub misframed: bool,
    /// Its entry has a fault that does not keep the format's own reader from its data.
    pub readable_anyway: bool,
    /// The part of the stream that the decoder needed.
    pub consumed: usize,
    pub decoded_bytes: Option<usize>,
    /// Present when the tree is whole.
    pub content: Option<Content>,
    /// It has a finding that is an error.
    pub damaged: bool,
    /// The whole record that lies where a faulty entry points, found without trusting lengths.
    pub salvage: Option<Box<Record>>,
    pub annex: Option<Annex>,
}

impl Record {
    pub(crate) fn slot(&self) -> Option<Slot> {
        self.index.map(|index| Slot { layer: self.layer, index })
    }

    pub(crate) fn last_update(&self) -> Option<i64> {
        self.content.as_ref()?.last_update
    }

    /// The name of the side file that holds its stream.
    pub(crate) fn side_file(&self) -> Option<&str> {
        match &self.stream.as_ref()?.home {
            Home::Side(name) => Some(name),
            _ => None,
        }
    }

    /// The names of its side file and its annex.
    pub(crate) fn files(&self) -> impl Iterator<Item = &str> {
        self.side_file().into_iter().chain(self.annex.as_ref().map(|annex| annex.name.as_str()))
    }

    pub(crate) fn has_readable_annex(&self) -> bool {
        self.annex.as_ref().is_some_and(|annex| annex.is_readable)
    }

    pub(crate) fn may_hold_entities(&self) -> bool {
        self.has_readable_annex() || self.content.as_ref().is_some_and(|content| content.entities > 0)
    }

    /// The stream's bytes in the region file itself.
    pub(crate) fn inline_range(&self) -> Option<Range<usize>> {
        self.stream.as_ref().filter(|stream| stream.home == Home::File).map(|stream| stream.range.clone())
    }

    /// The bytes of the file to show for it.
    pub(crate) fn place(&self) -> Range<usize> {
        self.bucket.clone().unwrap_or(self.claim.clone())
    }

    /// The reading of this record that gets furthest.
    pub(crate) fn best(&self) -> &Self {
        self.salvage.as_deref().unwrap_or(self)
    }

    /// Why nothing can be read of it, if its tree is not whole.
    pub(crate) fn skip_reason(&self) -> Option<super::SkipReason> {
        match self.best().state {
            State::Unverified => Some(super::SkipReason::WorkLimit),
            state => (!state.is_whole()).then_some(super::SkipReason::Damaged),
        }
    }

    /// Whether compaction copies it: everything but what is known to be broken.
    pub(crate) fn is_carried(&self) -> bool {
        !matches!(self.state, State::Unreadable | State::Altered)
    }

    pub(crate) fn codec_name(&self) -> Option<&'static str> {
        self.own_codec
            .or(self.codec.map(Codec::name))
            .or(self.codec_id.map(|id| if id == 127 { "custom" } else { "unknown" }))
    }
}
