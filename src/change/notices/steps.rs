//! The steps of a change, and the user's choices among them.

use super::Detail;
use crate::codec::Codec;
use crate::model::{ChunkName, Format, Game, RecordId};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// In the order in which a plan lists them. Those from `Save` on cannot be left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum StepKind {
    TextMode,
    FlipInHeader,
    Flip,
    Header,
    PutBack,
    Reframe,
    Separate,
    Finish,
    SameSave,
    Rewrap,
    Instead,
    Newer,
    EraseNewer,
    UndoReset,
    Relist,
    EraseUnlisted,
    Gone,
    Older,
    Backup,
    Altered,
    Garbage,
    Lost,
    Distrust,
    GuessPlace,
    EraseUnplaced,
    Rename,
    Retag,
    Discard,
    Deleted,
    Restore,
    RollBack,
    BringBack,
    Unmake,
    Save,
    SaveFile,
    Remove,
    Delete,
    Copy,
    Recompress,
    RemoveEntities,
    RemoveProtected,
    RemoveBlocks,
    RemoveBlockEntities,
    RemovePoi,
    RemoveTags,
    MergeAnnex,
    OldCopy,
    Gzip,
    NewLevel,
    KeepForgeNumbers,
    NewMapCount,
    ForgetPacks,
    ResetDimension,
    NewGenerator,
    StockDimensions,
    DropDimension,
    MovePlayer,
    HealPlayer,
    DropItem,
    SetAside,
    RenameFile,
    ClearEntries,
    NewMeta,
}

impl StepKind {
    /// Whether the user may leave it out.
    pub(crate) fn is_optional(self) -> bool {
        self > Self::Header && self <= Self::Unmake || self == Self::Flip
    }
}

/// A tick or an untick: of one chunk, by its slot's key, or of a whole step. Later choices win.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Choice {
    pub step: StepKind,
    #[serde(default)]
    pub item: Option<u32>,
    pub on: bool,
}

impl Choice {
    /// Takes a whole step.
    pub(crate) fn tick(step: StepKind) -> Self {
        Self { step, item: None, on: true }
    }
}

/// One chunk's part in a step.
#[derive(Debug, Clone)]
pub(crate) struct StepChunk {
    pub chunk: ChunkName,
    pub on: bool,
    pub detail: Detail,
    /// The record to look at to understand it.
    pub record: Option<RecordId>,
}

/// What a step needs to be carried out, besides its chunks.
#[derive(Debug, Clone)]
pub(crate) enum Argument {
    FileName(String),
    Codec(Codec),
}

#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub kind: StepKind,
    /// Empty for a step that is taken or left as a whole.
    pub chunks: Vec<StepChunk>,
    pub amount: usize,
    pub chosen: usize,
    pub argument: Option<Argument>,
    /// It counts the blocks of a Godot Voxel region.
    pub is_of_voxels: bool,
}

/// Collects what is offered, and tells what the user chose.
pub(crate) struct Steps<'a> {
    choices: &'a [Choice],
    offered: BTreeMap<StepKind, Step>,
    is_of_voxels: bool,
}

impl<'a> Steps<'a> {
    pub(crate) fn new(choices: &'a [Choice]) -> Self {
        Self { choices, offered: BTreeMap::new(), is_of_voxels: false }
    }

    /// The steps on the records of a file in this format.
    pub(crate) fn of(format: Format, choices: &'a [Choice]) -> Self {
        Self { is_of_voxels: format.is_of(Game::Godot), ..Self::new(choices) }
    }

    /// The user's latest choice for a step, or for one chunk of it.
    pub(crate) fn choice(&self, kind: StepKind, key: Option<u32>) -> Option<bool> {
        let applies = |choice: &&Choice| choice.step == kind && (choice.item.is_none() || choice.item == key);
        self.choices.iter().rfind(applies).filter(|_| kind.is_optional()).map(|choice| choice.on)
    }

    fn add(&mut self, kind: StepKind, amount: usize, on: bool) -> &mut Step {
        let empty =
            Step { kind, chunks: Vec::new(), amount: 0, chosen: 0, argument: None, is_of_voxels: self.is_of_voxels };
        let step = self.offered.entry(kind).or_insert(empty);
        step.amount += amount;
        step.chosen += if on { amount } else { 0 };
        step
    }

    /// Offers a step for one chunk, and returns whether it is ticked. `offer.on` is the default.
    pub(crate) fn offer(&mut self, kind: StepKind, offer: StepChunk) -> bool {
        let on = self.choice(kind, Some(offer.chunk.slot.key())).unwrap_or(offer.on);
        self.add(kind, 1, on).chunks.push(StepChunk { on, ..offer });
        on
    }

    /// Offers a step that is left out unless the user asks for all of it.
    pub(crate) fn suggest(&mut self, kind: StepKind, amount: usize, argument: Option<Argument>) -> bool {
        let on = amount > 0 && self.choice(kind, None) == Some(true);
        if amount > 0 {
            self.add(kind, amount, on).argument = argument;
        }
        on
    }

    /// Lists a step that is always taken.
    pub(crate) fn require(&mut self, kind: StepKind, amount: usize, argument: Option<Argument>) {
        if amount > 0 {
            self.add(kind, amount, true).argument = argument;
        }
    }

    pub(crate) fn finish(self) -> Vec<Step> {
        self.offered.into_values().collect()
    }
}

/// One kind of step, without its chunks.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct StepCount {
    pub kind: StepKind,
    pub amount: usize,
    pub chosen: usize,
    pub is_of_voxels: bool,
}

impl From<&Step> for StepCount {
    fn from(step: &Step) -> Self {
        Self { kind: step.kind, amount: step.amount, chosen: step.chosen, is_of_voxels: step.is_of_voxels }
    }
}
