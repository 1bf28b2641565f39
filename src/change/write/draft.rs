//! One file to write: what goes in each slot, either into a new file or over an old one.

use crate::Error;
use crate::codec::{Codec, Decoder};
use crate::formats::Region;
use crate::formats::container::Container;
use crate::game::relocate::relocate;
use crate::game::version;
use crate::model::{Content, Format, Game, Layer, Position, Record, Refusal, Slot};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

/// A record of one of the sources, on its way into the result.
#[derive(Clone)]
pub(crate) struct Carry {
    pub source: usize,
    pub record: Record,
    /// Unix milliseconds.
    pub time: i64,
    /// `None` copies the stream.
    pub recompress: Option<Codec>,
    pub move_to: Option<Position>,
}

impl Carry {
    pub(crate) fn untouched(source: usize, record: &Record, time: i64) -> Self {
        Self { source, record: record.clone(), time, recompress: None, move_to: None }
    }

    /// Copies the stream, unless another codec is `wanted` or the readers of the result could not use it.
    pub(crate) fn into_format(
        source: usize,
        record: &Record,
        time: i64,
        format: Format,
        wanted: Option<Codec>,
    ) -> Self {
        // Other games' records go only into a file that stores them alike.
        if !format.is_of(Game::Java) {
            return Self::untouched(source, record, time);
        }
        let own = record.codec.filter(|_| record.own_codec.is_none());
        let codec = legible_codec(format, record.content.as_ref(), wanted.or(own));
        // Only Anvil has a place for an annex. Elsewhere it goes into its chunk.
        let takes_annex = record.has_readable_annex() && format != Format::Anvil;
        let recompress = (record.state.loads() && (own != Some(codec) || takes_annex)).then_some(codec);
        Self { recompress, ..Self::untouched(source, record, time) }
    }

    /// The decompressed bytes that the slot must end up with.
    pub(crate) fn plain<'d>(&self, sources: &[&Region], decoder: &'d mut Decoder) -> Result<Cow<'d, [u8]>, Error> {
        let plain = sources[self.source].plain(&self.record, decoder)?;
        Ok(match self.move_to {
            Some(position) => relocate(&plain, position).plain.into(),
            None => plain,
        })
    }
}

/// The codec that is `wanted`, or the usual one where the format's readers or the chunk's own game lack it.
pub(crate) fn legible_codec(format: Format, content: Option<&Content>, wanted: Option<Codec>) -> Codec {
    let is_the_games = format.abilities().is_the_games;
    let is_legible = |&codec: &Codec| format.accepts(codec) && (!is_the_games || version::reads_codec(content, codec));
    wanted.filter(is_legible).unwrap_or(format.usual_codec())
}

/// What a slot is given.
#[derive(Clone)]
pub(crate) enum Fill {
    Nothing { time: i64 },
    Carry(Box<Carry>),
    New { plain: Vec<u8>, content: Content, codec: Codec, time: i64 },
}

impl Fill {
    pub(crate) fn carry(&self) -> Option<&Carry> {
        match self {
            Self::Carry(carry) => Some(carry),
            _ => None,
        }
    }

    pub(crate) fn needs_compressing(&self) -> bool {
        matches!(self, Self::New { .. }) || self.carry().is_some_and(|carry| carry.recompress.is_some())
    }

    pub(crate) fn content(&self) -> Option<&Content> {
        match self {
            Self::Nothing { .. } => None,
            Self::Carry(carry) => carry.record.content.as_ref(),
            Self::New { content, .. } => Some(content),
        }
    }

    pub(crate) fn time(&self) -> i64 {
        match *self {
            Self::Nothing { time } | Self::New { time, .. } => time,
            Self::Carry(ref carry) => carry.time,
        }
    }
}

impl From<Carry> for Fill {
    fn from(carry: Carry) -> Self {
        Self::Carry(Box::new(carry))
    }
}

#[derive(Clone)]
pub(crate) struct Draft {
    pub path: String,
    pub format: Format,
    /// The region that side files are named after.
    pub region: Option<[i32; 3]>,
    /// The sources that this file replaces.
    pub replaces: Vec<usize>,
    /// Start from the bytes of the first replaced source, so that a slot without a fill stays as it is.
    pub in_place: bool,
    /// Write the header even if no slot changes.
    pub reseal: bool,
    pub now: i64,
    pub fills: BTreeMap<Slot, Fill>,
    /// Slots that the user rolls back, edits or deletes. No copy of what they held may win a header rebuild.
    pub overruled: BTreeSet<Slot>,
    /// Slots that the proposal says will still have an error.
    pub tolerated: BTreeSet<Slot>,
    /// The proposal says that the name will still not match the chunks.
    pub keeps_wrong_name: bool,
}

impl Draft {
    /// A source as it is, to be changed slot by slot.
    pub(crate) fn over(source: usize, region: &Region, now: i64) -> Self {
        Self {
            path: region.input.path.clone(),
            format: region.layout.format,
            region: region.layout.named.or(region.home),
            replaces: vec![source],
            in_place: true,
            reseal: false,
            now,
            fills: BTreeMap::new(),
            overruled: BTreeSet::new(),
            tolerated: BTreeSet::new(),
            keeps_wrong_name: region.has_finding(crate::model::Code::NameMismatch),
        }
    }

    pub(crate) fn container(&self, sources: &[&Region]) -> Result<Box<dyn Container>, Refusal> {
        self.format.container_for(sources[self.replaces[0]])
    }

    /// The file's layer, if its format holds only one.
    pub(crate) fn layer(&self, sources: &[&Region]) -> Option<Layer> {
        self.fills.keys().next().map(|slot| slot.layer).or(sources[self.replaces[0]].layout.layer)
    }

    /// The file that the draft starts from, if any.
    pub(crate) fn base<'a>(&self, sources: &[&'a Region]) -> Option<&'a Region> {
        self.replaces.first().filter(|_| self.in_place).map(|&source| sources[source])
    }

    /// Entries of the old file that stay as they are.
    pub(crate) fn kept<'a>(&self, sources: &[&'a Region]) -> Vec<(Slot, &'a Record)> {
        let records = self.base(sources).into_iter().flat_map(|base| &base.layout.records);
        let listed = records.filter_map(|record| Some((record.slot()?, record)));
        listed.filter(|(slot, _)| !self.fills.contains_key(slot)).collect()
    }
}
