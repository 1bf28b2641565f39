//! Compares the contents of two versions of one chunk or one player.

use super::{Audit, Meant, TagChange, Turnover};
use crate::game::tally::Tally;
use crate::game::terrain::block::Numbering;
use crate::game::terrain::select;
use crate::game::{Chunk, Level};
use crate::model::refusal::Unmeant;
use crate::nbt::Tree;
use crate::nbt::diff::differences;

/// Things that only one of two states has.
#[derive(Default)]
pub(super) struct Difference {
    gone: Tally,
    new: Tally,
    /// Blocks are compared in their cells, so one that is gone is not made good by a new one elsewhere.
    blocks_gone: Tally,
    blocks_new: Tally,
    /// Some blocks could not be decoded.
    pub is_partial: bool,
}

impl Difference {
    fn between(old: &Tally, new: &Tally) -> Self {
        Self { gone: old.minus(new), new: new.minus(old), ..Self::default() }
    }

    pub(super) fn of_chunks(old: Option<&Tree>, new: Option<&Tree>, numbering: &Numbering) -> Self {
        let chunks = [old, new].map(|tree| tree.and_then(Chunk::of));
        let [old, new] = chunks.map(|chunk| chunk.map(|chunk| Tally::of_chunk(chunk, numbering)).unwrap_or_default());
        let [old_terrain, new_terrain] = chunks.map(|chunk| chunk.and_then(Chunk::terrain));
        let blocks = select::changes(old_terrain.as_ref(), new_terrain.as_ref(), numbering);
        Self {
            blocks_gone: blocks.before,
            blocks_new: blocks.after,
            is_partial: blocks.is_partial,
            ..Self::between(&old, &new)
        }
    }

    /// Compares the player in two files. A file without a player counts as empty.
    pub(super) fn of_players(old: Option<&Tree>, new: Option<&Tree>, numbering: &Numbering) -> Self {
        let [old, new] = [old, new].map(|tree| {
            let player = tree.and_then(Level::of).and_then(Level::player);
            player.map(|player| Tally::of_player(player, numbering)).unwrap_or_default()
        });
        Self::between(&old, &new)
    }

    /// Checks that the difference is what the operation meant.
    pub(super) fn require(&self, meant: &Meant) -> Result<(), Unmeant> {
        let [mut gone, mut new] = [self.gone.clone(), self.new.clone()];
        gone.add_all(self.blocks_gone.clone());
        new.add_all(self.blocks_new.clone());
        let unmeant = match meant {
            Meant::Loses(things) => [gone.minus(things), things.minus(&gone), new].iter().find_map(Tally::any_id),
            Meant::Move => {
                let (gone, new) = (gone.counts(), new.counts());
                let mut sorts = gone.0.keys().chain(new.0.keys());
                let moved_blocks = self.blocks_gone.any_id();
                sorts.find(|&sort| gone.0.get(sort) != new.0.get(sort)).map(|sort| sort.id.clone()).or(moved_blocks)
            }
            _ => return Ok(()),
        };
        match unmeant {
            Some(id) => Err(Unmeant::Thing { id }),
            None if self.is_partial => Err(Unmeant::Changed),
            None => Ok(()),
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.gone.add_all(other.gone);
        self.new.add_all(other.new);
        self.blocks_gone.add_all(other.blocks_gone);
        self.blocks_new.add_all(other.blocks_new);
    }

    /// Counts what is gone and what is new. An entity that only moved between chunks is neither.
    pub(super) fn turnover(self) -> Turnover {
        let (mut gone, mut new) = (self.gone.minus(&self.new), self.new.minus(&self.gone));
        gone.add_all(self.blocks_gone);
        new.add_all(self.blocks_new);
        Turnover { gone: gone.counts(), new: new.counts() }
    }
}

/// Lists the tags that the user changed.
pub(super) fn note_tags(old: &Tree, new: &Tree, audit: &mut Audit) {
    let mut path: Vec<String> = Vec::new();
    for row in differences(old.root(), new.root()) {
        path.truncate(row.depth);
        // A list element is named after its list, as in `Items[3]`.
        let list = path.last().filter(|_| row.name.starts_with('['));
        let name = format!("{}{}", list.map_or("", String::as_str), row.name);
        path.push(name.clone());
        if row.before.is_some() && row.after.is_none() {
            audit.deleted_tags.push(name.clone());
        }
        if row.before.is_some() || row.after.is_some() {
            audit.tags.push(TagChange { name, before: row.before, after: row.after });
        }
    }
}
