//! The steps of a plan, their wording, and the user's choices among them.

use crate::analysis::verdict::headline;
use crate::region::{Layer, RecordId, Slot};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// In the order in which a plan lists them. Those from `Save` on cannot be left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum StepKind {
    Header,
    PutBack,
    Reframe,
    Separate,
    Finish,
    Rewrap,
    Newer,
    Gone,
    Older,
    Backup,
    Altered,
    Garbage,
    Lost,
    Rename,
    Retag,
    Discard,
    Deleted,
    Restore,
    Save,
    SaveFile,
    Remove,
    Delete,
    Copy,
    Recompress,
}

impl StepKind {
    /// The title, as a headline template, and the explanation.
    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Header => ("Write a sound header", "Every byte of chunk data stays in the file."),
            Self::PutBack => {
                ("Put {n} back in [its|their] place", "Each one says where it belongs, and its data is whole.")
            }
            Self::Reframe => {
                ("Correct the length or type of {n}", "The data is whole. Only the bytes that describe it were wrong.")
            }
            Self::Separate => ("Give {n} sectors of [its|their] own", "Then saving one can no longer destroy another."),
            Self::Finish => ("Finish the stream of {n}", "The data stays the same, and stricter tools will read it."),
            Self::Rewrap => (
                "Give {n} a new checksum",
                "The tree is whole, but a wrong checksum can also mean that a few values changed.",
            ),
            Self::Newer => {
                ("Use a newer copy of {n}", "Free space holds a later save than the one that the table points to.")
            }
            Self::Gone => (
                "Treat {n} in [a missing side file|missing side files] as gone",
                "Look in the same folder first, and drop the file here if it is there.",
            ),
            Self::Older => (
                "Go back to an older copy of {n}",
                "The latest save cannot be used. What changed since the copy is lost.",
            ),
            Self::Backup => {
                ("Take {n} from the backup", "This file has no usable copy. Such a chunk goes back to how it was then.")
            }
            Self::Altered => (
                "Keep {n} whose bytes have changed",
                "No other copy exists. The tree is whole, but part of it is wrong or missing.",
            ),
            Self::Garbage => {
                ("Clear {e} that [points|point] to nothing", "They are part of what overwrote the header.")
            }
            Self::Lost => (
                "Clear {n} that cannot be recovered",
                "The game will generate the area afresh. A backup would bring it back.",
            ),
            Self::Rename => {
                ("Give the file its right name", "Choose this if the chunks should go back to where they came from.")
            }
            Self::Retag => (
                "Rewrite the position tags of {n}",
                "Choose this if they should stay where they are. Entities and structures in them keep their old coordinates.",
            ),
            Self::Discard => {
                ("Remove {n} that the game cannot use as [it is|they are]", "The game will generate the area afresh.")
            }
            Self::Deleted => (
                "Restore {n} that [was|were] deleted",
                "Do not open the world in the game first: it reuses this space. Restoring entities that moved away duplicates them.",
            ),
            Self::Restore => (
                "Replace {n} with the backup's version",
                "These read correctly or are absent here, and differ in the backup.",
            ),
            Self::Save => (
                "Write {n} as edited",
                "Every other chunk keeps its bytes and its place. The old version stays in free space until you compact.",
            ),
            Self::SaveFile => {
                ("Write the file as edited", "It keeps its compression, and every tag that you did not edit.")
            }
            Self::Remove => ("Delete {n}", "The game will generate the area afresh."),
            Self::Delete => (
                "Delete the terrain, entities and poi of {n}",
                "Nothing of them stays in the files. The game will generate the area afresh.",
            ),
            Self::Copy => ("Copy {n} without gaps", "Streams and write times stay exactly as they are."),
            Self::Recompress => ("Recompress {n}", "The data and its write times stay the same."),
        }
    }

    /// Whether the user may leave it out.
    pub(crate) fn is_optional(self) -> bool {
        self != Self::Header && self <= Self::Restore
    }
}

/// A tick or an untick: of one item, or of a whole step. Later choices win.
#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Choice {
    pub step: StepKind,
    #[serde(default)]
    pub item: Option<u32>,
    pub on: bool,
}

impl Slot {
    /// One number for a slot, which is how a choice names it.
    pub(crate) fn key(self) -> u32 {
        u32::from(self.layer.0) << 24 | self.index
    }

    pub(crate) fn from_key(key: u32) -> Self {
        Self { layer: Layer((key >> 24) as u8), index: key & 0xff_ffff }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Item {
    pub slot: Slot,
    pub on: bool,
    pub detail: String,
    /// The record to look at to understand it.
    pub record: Option<RecordId>,
}

#[derive(Debug, Clone)]
pub(crate) struct Step {
    pub kind: StepKind,
    /// Empty for a step that is taken or left as a whole.
    pub items: Vec<Item>,
    pub amount: usize,
    pub chosen: usize,
    /// Follows the title.
    pub suffix: String,
}

impl Step {
    pub(crate) fn title(&self, amount: usize) -> String {
        headline(self.kind.wording().0, amount, "chunk") + &self.suffix
    }

    pub(crate) fn explanation(&self) -> &'static str {
        self.kind.wording().1
    }

    pub(crate) fn taken(&self) -> Option<String> {
        (self.chosen > 0).then(|| self.title(self.chosen))
    }
}

/// Collects what a planner offers, and tells it what the user chose.
pub(super) struct Steps<'a> {
    choices: &'a [Choice],
    offered: BTreeMap<StepKind, Step>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(choices: &'a [Choice]) -> Self {
        Self { choices, offered: BTreeMap::new() }
    }

    fn chosen(&self, kind: StepKind, item: Option<u32>) -> Option<bool> {
        let applies = |choice: &&Choice| choice.step == kind && (choice.item.is_none() || choice.item == item);
        self.choices.iter().rfind(applies).filter(|_| kind.is_optional()).map(|choice| choice.on)
    }

    fn add(&mut self, kind: StepKind, amount: usize, on: bool) -> &mut Step {
        let step = self.offered.entry(kind).or_insert(Step {
            kind,
            items: Vec::new(),
            amount: 0,
            chosen: 0,
            suffix: String::new(),
        });
        step.amount += amount;
        step.chosen += if on { amount } else { 0 };
        step
    }

    /// Offers something for one slot. `item.on` is the default, and the answer is whether to do it.
    pub(super) fn offer(&mut self, kind: StepKind, item: Item) -> bool {
        let on = self.chosen(kind, Some(item.slot.key())).unwrap_or(item.on);
        self.add(kind, 1, on).items.push(Item { on, ..item });
        on
    }

    /// Offers a step that is taken or left as a whole.
    pub(super) fn offer_whole(&mut self, kind: StepKind, amount: usize, default: bool, suffix: &str) -> bool {
        let on = amount > 0 && self.chosen(kind, None).unwrap_or(default);
        if amount > 0 {
            self.add(kind, amount, on).suffix = suffix.to_owned();
        }
        on
    }

    pub(super) fn finish(self) -> Vec<Step> {
        self.offered.into_values().collect()
    }
}
