//! Why something is not done, in words.

use super::notices::{chunk, named};
use crate::Error;
use crate::game::release::release;
use crate::limits::{MAX_PICTURE_PIXELS, MAX_PICTURE_SIDE, MAX_QUERY_BYTES, MAX_TREE_NODES};
use crate::model::refusal::{BackupFault, BadCoordinates, Coordinates, Mismatch, Remedy, Unmeant};
use crate::model::{ChunkName, Refusal, SkipReason, Skips};
use crate::words::{count, number};
use std::fmt;

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&sentence(self))
    }
}

impl std::error::Error for Refusal {}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Failed(error) => error,
            other => Self::Refused(other.to_string()),
        }
    }
}

fn sentence(refusal: &Refusal) -> String {
    use Refusal::*;
    match refusal {
        Coordinates { form, fault } => coordinates(*form, fault),
        NegativeRadius => "A radius cannot be negative.".into(),
        BadTime => "A time is a number above 0 and a unit, such as 200t, 30s, 5m or 2h.".into(),
        NoSeed => "Type the world's seed. Without the right one, any number will do.".into(),
        NothingToFind => "Type what to find, such as diamond sword.".into(),
        SearchTooLong => format!("A search may be {} bytes long.", number(MAX_QUERY_BYTES)),
        NothingToRemove => "Name what to remove.".into(),
        GameIsNoMod => "minecraft is the game itself, and no mod. To delete land, trim it.".into(),
        FileGone => "That file is no longer part of the working copy.".into(),
        WorldGone => "That world has no region files left.".into(),
        NoSuchDimension { id, known } => {
            let known = Vec::from_iter(known.iter().map(ToString::to_string));
            format!("This world has no dimension {id}. It has {}.", known.join(", "))
        }
        NoTerrainGiven => "Only entity or poi files were given. Give the whole world, so that their terrain goes with them.".into(),
        WorkingCopyChanged => "The working copy has changed since this was planned. Plan it again.".into(),
        NotWritten => "The result has not been written yet.".into(),
        NoChange => "Nothing would change.".into(),
        WrittenTwice { path } => format!("Two files would both be written to {path}."),
        Occupied { other } => format!("The result would overwrite {other}. Move the outdated one out of the world first."),
        Rival { other } => format!("{other} is the same region. Move the outdated one out of the world first."),
        SideFileFitsSeveral => "Several files of this world could need that side file. Open the right one, and drop it again.".into(),
        Damaged { remedy, .. } => advice(*remedy).into(),
        NotWritable { title } => format!("This file ({title}) cannot be written as it is. A libclod header of a later draft can be converted to Anvil."),
NotJava { title } => format!("This works only on Java Edition's chunks, and this file is another kind: {title}."),
NoTarget => "Chunks can be converted only to Anvil, SectorFile, Linear or libclod's compound header.".into(),
NotOnAMap => "A Godot Voxel world has no chunks on a map, so it has no area to trim or roll back. Repair takes blocks from a backup.".into(),
TooLargeForFormat { chunk: name, format } => format!("{} would take more than the 255 sectors that a {} region can give it.", chunk(*name), format.abilities().name),
NoPlaceForLayer { layer, format } => format!("The file holds {layer} data, for which {} has no place.", format.abilities().name),
RepairFirst => "The file is damaged, and any change lays it out anew. Repair it first.".into(),
DamageCannotStay => "A damaged chunk cannot stay as it is in a Linear file, which is compressed anew. Take a step for each.".into(),
ConsoleUnknown => "No chunk of this region shows which console it is from, so none can be compressed for it.".into(),
NeedsMeta => "Its header is destroyed, and only the world's meta.vxrm can say what it was. Give the whole world.".into(),
DisagreesWithMeta => "Its blocks do not fit the sizes in meta.vxrm. Repair the whole world, or check that the file is of this one.".into(),
ReplacementNotRaw => "That file is no record of this format. Only a raw download of one can take its place.".into(),
ChunkCannotMove => "That chunk is from another position, and a console's chunk cannot be moved.".into(),
CodecNotRead { others, .. } if others.is_empty() => "This format has a compression of its own, so no codec can be chosen.".into(),
CodecNotRead { codec, others } => {
            let others = Vec::from_iter(others.iter().map(|codec| codec.name()));
            format!("The game cannot read {} in this format. Choose one of {}.", codec.name(), others.join(", "))
        }

        NothingToConvert => "There is no file to convert.".into(),
        DifferentRegions => "The files are of different regions.".into(),
        DifferentGrids { paths: [old, new] } => format!("{old} and {new} have different grids, so they cannot be compared."),
        HeldTwice { chunk } => format!("Two of the files hold {}. Convert only one of them.", named(*chunk)),
        AwaitsSideFile => "A chunk is in a side file that was not supplied. Add the file, or say that it is gone.".into(),
        SideFileNeedsName => "A chunk needs a side file, whose name needs the region's coordinates. Give the file its r.X.Z name first.".into(),
        EncoderFailed { reason } => format!("The file cannot be written: {reason}."),
NoBlocks => "This file holds no blocks.".into(),
        PictureTooLarge { pixels: [width, height], finest_scale } => format!(
            "The picture would be {} by {} pixels, past the limit of {} a side or {} in all. It fits at {} per pixel.",
            number(width),
            number(height),
            number(MAX_PICTURE_SIDE),
            number(MAX_PICTURE_PIXELS),
            count(*finest_scale as usize, "block")
        ),
        MayLose => "Its repair may lose something, so read its own plan first.".into(),
        NotJavaNbt => "Only whole, big-endian NBT can be edited.".into(),
        HeaderDamaged => "The header is damaged. Repair the file before editing it.".into(),
        RecordDamaged => "This record is damaged. Repair the file, or replace the record, before editing it.".into(),
        TooManyTags => format!("It has more than the limit of {} tags, so it can only be replaced or deleted whole.", number(MAX_TREE_NODES)),
        OldCopyEdited => "An old copy cannot be edited. Restore it first.".into(),
        OnlyRecordDeleted => "A standalone file's one record cannot be deleted.".into(),
        RootDeleted => "The root cannot be deleted.".into(),
        PaletteEntryDeleted => "Deleting an entry of a palette would shift every block. Remove the block by its id instead.".into(),
        EntitiesAndTheirList => "Both entities and a list of entities are chosen. Remove them one after the other.".into(),
        BadEdit(reason) => reason.clone(),
        Unsaveable { chunk: name, fault } => format!("{} cannot be saved: {fault}.", chunk(*name)),
        ReplacementNotNbt { fault: Some(fault) } => format!("That file is neither NBT nor valid SNBT. {fault}"),
        ReplacementNotNbt { fault: None } => "That file is neither Java Edition NBT nor SNBT in UTF-8 or UTF-16. To take a chunk from a region, use Compare.".into(),
        ReplacementIsJson => "That file is JSON, which does not keep the types of tags, so the game could not read the result. Use NBT or SNBT.".into(),
        ReplacementNotAChunk => "That file is NBT, but not a chunk: it does not say where it lies.".into(),
        ReplacementOfOtherLayer { theirs, ours } => format!("That file holds {theirs} data, and this record is of {ours} data."),
        NotALevel => "The result would be no level.dat: it holds none of a world's settings, and the game could not open the world.".into(),
        NotAPlayer => "The result would hold no player: a player needs a position.".into(),
        NoGenerator => "The result would lack the seed or the overworld, and the game could not open the world.".into(),
        NoDimensionList => "This file lists no dimensions.".into(),
        DimensionNotListed { id } => format!("This file does not list {id}."),
        CopyUnfit { path } => format!("Its copy {path} cannot be used either."),
        Backup { name, fault } => backup(name, fault),
        BackupRemoved => "That backup has been removed.".into(),
        NbtTakesNoBackup => "An NBT file takes nothing from a backup. Use the backup's file in its place.".into(),
        FailedCheck { mismatch, chunk } => our_fault("check", &describe_mismatch(mismatch, *chunk)),
        FailedAudit { path, chunk, difference } => {
            let subject = chunk.map_or(path.clone(), |chunk| format!("{} of {path}", named(chunk)));
            let cause = match difference {
                Unmeant::Added => format!("{subject} was added, which was not meant."),
                Unmeant::Removed => format!("{subject} is gone, which was not meant."),
                Unmeant::Changed => format!("{subject} is not as it was meant to be."),
                Unmeant::Thing { id } => format!("{subject} does not hold the {id} that it was meant to."),
            };
            our_fault("audit", &cause)
        }
        Failed(error) => error.to_string(),
    }
}

fn advice(remedy: Remedy) -> &'static str {
    match remedy {
        Remedy::Repair => "Its region is damaged: repair it first.",
        Remedy::RestoreDeleted => {
            "All its chunks are old copies that the table does not list. Restore them first, or delete the file."
        }
        Remedy::DecideOnNewerCopies => {
            "Its free space holds a newer save of a chunk, which this would erase. Repair it first, and use that save or erase it."
        }
        Remedy::DecideOnZeroedEntries => {
            "A run of its table is zeros, over whole chunks that this would erase. Repair it first, and list them again or erase them."
        }
        Remedy::DecideOnUnplaced => {
            "Its last save did not finish, and this would erase what that left. Repair it first."
        }
        Remedy::ConvertByItself => "It is damaged. Open it to convert what is readable of it.",
    }
}

fn coordinates(form: Coordinates, fault: &BadCoordinates) -> String {
    let form = match form {
        Coordinates::Area => "An area is four numbers, X1,Z1,X2,Z2, in blocks",
        Coordinates::Circle => "A circle is three numbers, X,Z,RADIUS, in blocks",
        Coordinates::Place => "A place is three numbers, X Y Z",
    };
    match fault {
        BadCoordinates::Count(found) => format!("{form}. This has {found}."),
        BadCoordinates::NoNumber(part) => format!("{form}: \"{part}\" is no number."),
        BadCoordinates::OutsideAnyWorld(part) => format!("{form}: {part} lies outside any world."),
        BadCoordinates::MayBeGrouped(part) => {
            format!("{form}: {part} may belong to a number with grouped thousands. Write whole blocks, such as 1500.")
        }
    }
}

fn backup(name: &str, fault: &BackupFault) -> String {
    use BackupFault::*;
    match fault {
        NoRegions => format!("The backup {name} holds no region files."),
        Unreadable { reason } => format!("The backup's {name} cannot be read. {reason}"),
        Destroyed { verdict } => {
            format!("The backup {name} cannot be read. {verdict} Use another backup, or repair without one.")
        }
        OtherKind { theirs, ours } => {
            format!("The backup {name} ({theirs}) is from another game, platform or world than this file ({ours}).")
        }
        OtherRegion { theirs, ours } => {
            let [theirs, ours] = [theirs, ours].map(|axes| Vec::from_iter(axes.iter().map(i32::to_string)).join(", "));
            format!("The backup {name} is of region ({theirs}), not ({ours}).")
        }
        OtherLayer { theirs, ours } => {
            format!("The backup {name} holds {theirs} data, and this file holds {ours} data.")
        }
        OtherLand => format!(
            "The land in the backup's {name} is not this region's. It seems to be of another world or dimension. If it is the right one, give both worlds whole, so that their seeds can be compared."
        ),
        OtherSeed => format!("The backup {name} is of another world: it has another seed."),
        OtherNumbers => format!(
            "The backup {name} gives mods' blocks other numbers than this world does, so its blocks would turn into others. The check-up offers its level.dat: take that first."
        ),
        OtherGround => format!("The backup {name} is of another world: its land is not this world's."),
        OtherVersion { theirs, ours } => format!(
            "The backup {name} seems to be of another world: it is from {}, this world's chunks are from {}, and no land shows them to be the same.",
            release(*theirs),
            release(*ours)
        ),
        OtherEra => format!(
            "The backup's {name} and this world are from either side of Minecraft 1.2, and the game cannot load such a mix. Open the older one in the newer game first."
        ),
        NoRegionShared => format!("The backup {name} seems to be of another world: it shares no region with this one."),
        LacksDimension(id) => format!("The backup {name} has no region of this world's {}.", id.short()),
        SeveralWorlds { ours, theirs } => format!(
            "It is not clear which world in the backup belongs to {ours}: it holds {}. Give one world, and that world's folder as the backup.",
            theirs.join(", ")
        ),
    }
}

fn our_fault(test: &str, cause: &str) -> String {
    format!(
        "The result failed its {test}, so it is not offered and your file is unchanged. This is a fault in Sectorscope: {cause}"
    )
}

fn describe_mismatch(mismatch: &Mismatch, chunk: Option<ChunkName>) -> String {
    let chunk = chunk.map_or(String::new(), named);
    match mismatch {
        Mismatch::OtherFormat => "the result is read as another format.".into(),
        Mismatch::OtherFiles => "the save does not hold the files that were put in it.".into(),
        Mismatch::Missing(_) => format!("{chunk} is missing."),
        Mismatch::OtherData(_) => format!("{chunk} is not as planned."),
        Mismatch::OtherTime(_) => format!("{chunk} has the wrong write time."),
        Mismatch::Unplanned(_) => format!("{chunk} was not planned."),
        Mismatch::Revivable(_) => format!("the replaced copy of {chunk} can still be found."),
        Mismatch::Illegible(_) => format!("the game that saved {chunk} could not read it."),
        Mismatch::Error(finding) => finding.clone(),
    }
}

/// A few words, to follow a colon or to stand in brackets.
pub(crate) fn skip_cause(reason: SkipReason) -> String {
    match reason {
        SkipReason::Damaged => "damaged".into(),
        SkipReason::TooManyTags => format!("past the limit of {} tags", number(MAX_TREE_NODES)),
        SkipReason::WorkLimit => "past the limit of work for one file".into(),
        SkipReason::UnknownBlockForm => "blocks in an unknown form".into(),
        SkipReason::UnnamedBlocks => "block numbers that level.dat does not name".into(),
        SkipReason::NewerCopy => "a newer save in free space".into(),
        SkipReason::SharedVehicle => "a vehicle that others ride too".into(),
    }
}

/// One sentence for each reason.
pub(crate) fn skips(skips: &Skips, noun: &str) -> Vec<String> {
    skips.0.iter().map(|(&reason, &amount)| format!("{}.", skip(reason, amount, noun))).collect()
}

/// `3 chunks are damaged, and could not be searched`, without a full stop.
pub(crate) fn skip(reason: SkipReason, amount: usize, noun: &str) -> String {
    let template = match reason {
        SkipReason::Damaged => "{n} [is|are] damaged, and could not be searched".into(),
        SkipReason::TooManyTags => format!("{{n}} [has|have] more than the limit of {} tags, and could not be searched", number(MAX_TREE_NODES)),
        SkipReason::WorkLimit => "{n} could not be searched within the limit of work for one file".into(),
        SkipReason::UnknownBlockForm => "{n} [keeps|keep] blocks in a form that Sectorscope does not know, and could not be searched to the end".into(),
        SkipReason::UnnamedBlocks => "{n} [holds|hold] blocks whose numbers no table in level.dat names, so nothing tells their mod. Such blocks go only by their number".into(),
        SkipReason::NewerCopy => "{n} [has|have] a newer save in free space, and [is|are] left as [it is|they are] until that is repaired".into(),
        SkipReason::SharedVehicle => "{n} [holds|hold] a vehicle that others ride too, who would be lost with it, so it stays".into(),
    };
    crate::analysis::verdict::headline(&template, amount, noun)
}
