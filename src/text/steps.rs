//! The title and the explanation of each kind of step.

use crate::analysis::verdict::headline;
use crate::change::notices::steps::{Argument, StepCount, StepKind};

pub(crate) fn title(step: &StepCount, amount: usize, argument: Option<&Argument>) -> String {
    let title = headline(wording(step.kind).0, amount, if step.is_of_voxels { "block" } else { noun(step.kind) });
    match argument {
        Some(Argument::FileName(name)) => format!("{title}, {name}"),
        Some(Argument::Codec(codec)) => format!("{title} with {}", codec.name()),
        None => title,
    }
}

pub(crate) fn explanation(step: &StepCount) -> String {
    wording(step.kind).1.replace("chunk", if step.is_of_voxels { "block" } else { "chunk" })
}

/// What a step counts.
fn noun(kind: StepKind) -> &'static str {
    match kind {
        StepKind::RemoveEntities => "entity",
        StepKind::RemoveProtected => "mob",
        StepKind::RemoveBlocks => "block",
        StepKind::RemoveBlockEntities => "block entity",
        StepKind::RemovePoi => "point",
        StepKind::RemoveTags => "tag",
        // A single player is saved in `level.dat` as well as in their own file.
        StepKind::MovePlayer | StepKind::HealPlayer => "file",
        StepKind::DropItem => "item",
        StepKind::ForgetPacks => "data pack",
        StepKind::ResetDimension => "dimension",
        StepKind::OldCopy | StepKind::Gzip | StepKind::SetAside | StepKind::RenameFile => "file",
        _ => "chunk",
    }
}

/// The title, as a headline template, and the explanation.
fn wording(kind: StepKind) -> (&'static str, &'static str) {
    match kind {
        StepKind::TextMode => (
            "Undo a transfer in text mode",
            "It added a byte at every line end. Without those bytes, the data reads again as it was written.",
        ),
        StepKind::FlipInHeader => {
            ("Undo [a flipped bit|flipped bits] in the header", "The header then matches its hashes again.")
        }
        StepKind::Flip => (
            "Undo a flipped bit in {n}",
            "Exactly one bit gives a whole tree that passes its checksum, in the right place.",
        ),
        StepKind::Header => ("Write a new header", "It lists every chunk that is kept."),
        StepKind::PutBack => {
            ("Put {n} back in [its|their] place", "Each one says where it belongs, and its data is whole.")
        }
        StepKind::Reframe => {
            ("Correct the length or type of {n}", "The data is whole. Only the bytes that describe it were wrong.")
        }
        StepKind::Separate => ("Give {n} sectors of [its|their] own", "Then saving one can no longer destroy another."),
        StepKind::Finish => ("Finish the stream of {n}", "The data stays the same, and stricter tools will read it."),
        StepKind::SameSave => {
            ("Use an intact copy of {n}", "The copy is of the same save as the damaged record, so nothing is lost.")
        }
        StepKind::Rewrap => (
            "Give {n} a new checksum",
            "The tree is whole, but a wrong checksum can also mean that a few values changed.",
        ),
        StepKind::Instead => (
            "Use the newest intact copy of {n} instead",
            "What changed since the copy is lost. The replaced record is wiped, so that no server brings it back.",
        ),
        StepKind::Newer => {
            ("Use a newer copy of {n}", "Free space holds a later save than the one that the table points to.")
        }
        StepKind::EraseNewer => (
            "Erase the newer copy of {n}",
            "Choose this if the world was rolled back on purpose. The save in use stays as it is.",
        ),
        StepKind::UndoReset => (
            "Put back {n} as [it was|they were] before the reset",
            "Players had spent far longer in the earlier save. What was built there since is lost.",
        ),
        StepKind::Relist => (
            "List {n} again whose [entry was|entries were] zeroed",
            "Each is whole, and says where it belongs. Do not open the world in the game first: it reuses this space.",
        ),
        StepKind::EraseUnlisted => (
            "Erase {n} for good instead",
            "Choose this if a tool deleted them on purpose. The game will generate the area afresh.",
        ),
        StepKind::Gone => (
            "Treat {n} in [a missing side file|missing side files] as gone",
            "Look in the same folder first, and drop the file here if it is there.",
        ),
        StepKind::Older => {
            ("Go back to an older copy of {n}", "The latest save cannot be used. What changed since the copy is lost.")
        }
        StepKind::Backup => (
            "Take {n} from the backup",
            "This file has no intact copy that is newer. Such a chunk goes back to how it was then.",
        ),
        StepKind::Altered => (
            "Keep {n} whose bytes have changed",
            "No other copy exists. The tree is whole, but part of it is wrong or missing.",
        ),
        StepKind::Garbage => {
            ("Clear {e} that [points|point] to nothing", "They are part of what overwrote the header.")
        }
        StepKind::Lost => (
            "Clear {n} that cannot be recovered",
            "The game will generate the area afresh. A backup would bring it back.",
        ),
        StepKind::Distrust => (
            "Clear {e} that may lead to another place's block",
            "Each reads, but nothing says that its block belongs there. Unticked, it stays where the table has it.",
        ),
        StepKind::GuessPlace => (
            "Put {n} back by a guess",
            "The order, the sizes and the faces of the neighbours point to these places. A few may be wrong, so look at the result in 3D.",
        ),
        StepKind::EraseUnplaced => (
            "Erase {n} that no entry points to",
            "They do not say where they belong. The engine never reads them, and saves over them.",
        ),
        StepKind::ClearEntries => {
            ("Clear {e} that [leads|lead] to no block", "The engine generates those places afresh.")
        }
        StepKind::NewMeta => (
            "Write meta.vxrm from the regions",
            "It gets their sizes and depths, and as many levels of detail as have a region.",
        ),
        StepKind::Rename => {
            ("Give the file its right name", "Choose this if the chunks should go back to where they came from.")
        }
        StepKind::Retag => (
            "Rewrite the position tags of {n}",
            "Choose this if they should stay where they are. Their chests, entities, ticks and poi move with them.",
        ),
        StepKind::Discard => {
            ("Remove {n} that the game cannot use as [it is|they are]", "The game will generate the area afresh.")
        }
        StepKind::Deleted => (
            "Restore {n} that [was|were] deleted",
            "Do not open the world in the game first: it reuses this space. Restoring entities that moved away duplicates them.",
        ),
        StepKind::Restore => (
            "Replace {n} with the backup's version",
            "These read correctly or are absent here, and differ in the backup. A replaced record is wiped, so that no server brings it back.",
        ),
        StepKind::RollBack => (
            "Roll back {n}",
            "Terrain, entities and poi go back together. What they replace is wiped, so that no server brings it back.",
        ),
        StepKind::BringBack => {
            ("Bring back {n} that only the backup has", "This land was deleted or lost after the backup.")
        }
        StepKind::Unmake => (
            "Delete {n} that the backup does not have",
            "This land was generated after the backup. The game will generate it afresh.",
        ),
        StepKind::Save => (
            "Write {n} as edited",
            "Every other chunk keeps its bytes. The old version is wiped, so that no server brings it back.",
        ),
        StepKind::SaveFile => {
            ("Write the file as edited", "It keeps its compression, and every tag that you did not edit.")
        }
        StepKind::Remove => ("Delete {n}", "Nothing of it stays in the file. The game will generate the area afresh."),
        StepKind::Delete => (
            "Delete the terrain, entities and poi of {n}",
            "Nothing of them stays in the files. The game will generate the area afresh.",
        ),
        StepKind::Copy => ("Copy {n} without gaps", "Streams and write times stay exactly as they are."),
        StepKind::RemoveEntities => ("Remove {n}", "Their riders and their mounts stay."),
        StepKind::RemoveProtected => ("Remove {n} that [is|are] named, tamed or leashed", "Someone may miss them."),
        StepKind::RemoveBlocks => ("Turn {n} to air", "From 1.14 on, the game works out light and height maps again."),
        StepKind::RemoveBlockEntities => ("Remove {n}", "What they hold goes with them."),
        StepKind::RemovePoi => ("Remove {n} of interest", "Villagers and bees would go on looking for their blocks."),
        StepKind::RemoveTags => ("Delete {n}", "Every other tag keeps its bytes."),
        StepKind::MergeAnnex => ("Merge Paper's side file into {n}", "Then every server reads all of it."),
        StepKind::OldCopy => ("Put an intact copy in the place of {n}", "The file as it was is kept beside it."),
        StepKind::Gzip => ("Save {n} in gzip", "No tag changes."),
        StepKind::KeepForgeNumbers => {
            ("Keep Forge's numbers for blocks and items", "They could still be read in the broken file.")
        }
        StepKind::NewMapCount => {
            ("Count the maps again", "The next map gets the number after the highest, so it overwrites none.")
        }
        StepKind::ForgetPacks => ("Take {n} off the list", "The game no longer looks for it."),
        StepKind::ResetDimension => ("Use the game's own generator for {n}", "The seed and the land that exists stay."),
        StepKind::NewLevel => (
            "Write a new level.dat",
            "It is for the version that saved the chunks. Land, players' files and maps stay.",
        ),
        StepKind::NewGenerator => {
            ("Write the game's own generator settings", "They list the overworld, the nether and the end.")
        }
        StepKind::StockDimensions => {
            ("List the nether and the end again", "They get the game's own settings and this world's seed.")
        }
        StepKind::DropDimension => ("Take a mod's dimension off the list", "Then the world opens without that mod."),
        StepKind::MovePlayer => (
            "Move the player, who is saved in {n}",
            "They keep their inventory. Other numbers change only if they are broken.",
        ),
        StepKind::HealPlayer => {
            ("Reset the broken numbers of the player, who is saved in {n}", "Their place and inventory stay.")
        }
        StepKind::DropItem => ("Remove {n}", "The heaviest go first, until a client accepts the rest."),
        StepKind::SetAside => {
            ("Set {n} aside", "It gets an ending that the game ignores, and the game makes a new one.")
        }
        StepKind::RenameFile => {
            ("Give {n} the name that the game reads", "The name comes from what the file holds. Its bytes stay.")
        }
        StepKind::Recompress => ("Recompress {n}", "The data and its write times stay the same."),
    }
}
