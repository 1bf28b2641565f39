//! Losses, warnings and the details of a step, as sentences.

use super::{audit, refusals};
use crate::analysis::unlisted::CopyKind;
use crate::analysis::verdict::headline;
use crate::change::notices::{ChunkOutcome, CopyLocation, Detail, EditFault, Gap, Loss, RollbackObstacle, Warning};
use crate::game::release::release;
use crate::game::relocate::Unmoved;
use crate::game::version::first_with;
use crate::model::dimension::DimensionId;
use crate::model::{ChunkName, Format, Layer};
use crate::words::{self, capitalised, count, date, duration, number, size};

const GUESS: &str = "Nothing says which of its copies is newest, so this is a guess.";

fn noun(chunk: ChunkName) -> String {
    match chunk.slot.layer {
        _ if chunk.height.is_some() => "block".into(),
        Layer::BLOCK => "chunk".into(),
        layer => format!("{layer} chunk"),
    }
}

fn coordinates(chunk: ChunkName) -> Option<String> {
    let [x, z] = chunk.position?;
    Some(chunk.height.map_or(format!("({x}, {z})"), |y| format!("({x}, {y}, {z})")))
}

pub(super) fn named(chunk: ChunkName) -> String {
    coordinates(chunk).map_or("the file".into(), |place| format!("{} {place}", noun(chunk)))
}

/// `Chunk (3, -25)`, to start a sentence.
pub(crate) fn chunk(name: ChunkName) -> String {
    capitalised(&named(name))
}

/// `chunk (1, 2), (3, 4) and 5 more`, with at most `most` of them named.
fn listed(chunks: &[ChunkName], most: usize) -> String {
    let mut parts = Vec::new();
    for (at, &chunk) in chunks.iter().enumerate().take(most) {
        let is_of_same_layer = at > 0 && chunks[at - 1].slot.layer == chunk.slot.layer;
        parts.push(coordinates(chunk).filter(|_| is_of_same_layer).unwrap_or_else(|| named(chunk)));
    }
    parts.extend((chunks.len() > most).then(|| format!("{} more", number(chunks.len() - most))));
    words::listed(&parts)
}

fn sentences(parts: [&str; 3]) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

fn when(holds: bool, text: &str) -> &str {
    if holds { text } else { "" }
}

pub(crate) fn detail(detail: &Detail) -> String {
    match *detail {
        Detail::None => String::new(),
        Detail::Reason(ref reason) => reason.clone(),
        Detail::Found { place, is_sound, is_guess } => {
            let found = match place {
                CopyLocation::Sector(sector) => format!("Found at sector {}.", number(sector)),
                CopyLocation::OffItsSectors { byte } => format!("Found off its sectors, at byte {}.", number(byte)),
                CopyLocation::SideFile => "Found in a side file.".into(),
            };
            sentences([
                &found,
                when(!is_sound, "It fails its checks, so some values may be wrong."),
                when(is_guess, GUESS),
            ])
        }
        Detail::Older { gap, is_guess } => sentences([&how_much_older(gap), when(is_guess, GUESS), ""]),
        Detail::Newer { milliseconds } => format!("It is {} newer.", duration(milliseconds)),
        Detail::InBackup { written, is_guess } => {
            let written = written.map_or(String::new(), |time| format!("The backup's is from {}.", date(time)));
            sentences([&written, when(is_guess, GUESS), ""])
        }
        Detail::Flipped { byte, ref side_file } => {
            format!("The bit is in byte {} of {}.", number(byte), side_file.as_deref().unwrap_or("the file"))
        }
    }
}

fn how_much_older(gap: Gap) -> String {
    match gap {
        Gap::Unknown => "How much older it is cannot be told.".into(),
        Gap::Clock(span) => format!("It is {} older.", duration(span)),
        Gap::PlayTime(span) => format!("It is {} of play time older.", duration(span)),
        Gap::AboutPlayTime(span) => format!("It is about {} of play time older.", duration(span)),
        Gap::BeforeNewestChunk(span) => {
            format!("It was saved {} before the newest chunk in this file.", duration(span))
        }
    }
}

pub(crate) fn loss(loss: &Loss) -> String {
    let about = |name: &ChunkName, text: &str, reason: &str| sentences([&chunk(*name), text, reason]);
    match loss {
        Loss::Unrecoverable { chunk, reason } => about(chunk, "is lost.", reason),
        Loss::Altered { chunk } => about(chunk, "is kept, but part of it is wrong or missing.", "No other copy exists."),
        Loss::ChunksDeleted { count: 1, first } => format!("{} is deleted, with everything in it.", capitalised(&listed(first, 1))),
        Loss::ChunksDeleted { count, .. } => headline("{n} [is|are] deleted, with everything built there.", *count, "chunk"),
        Loss::InDeletedChunks(counts) => format!("Deleted with the chunks: {}", audit::sentence(counts)),
        Loss::ChunksReplaced { count } => {
            headline("{n} [goes|go] back to another save. All that was built, stored or changed there since is lost.", *count, "chunk")
        }
        Loss::TagsDeleted { count: deleted, first } => {
            let more = (*deleted > first.len()).then(|| count(deleted - first.len(), "other tag"));
            format!("Deleted: {}.", words::listed(&Vec::from_iter(first.iter().cloned().chain(more))))
        }
        Loss::Gone(counts) => format!("Gone afterwards: {}", audit::sentence(counts)),
        Loss::Unmeasured { count } => headline("{n} [changes|change] in ways that could not all be counted.", *count, "chunk"),
        Loss::CopiesErased { kind, count } => headline(copies_erased(*kind), *count, if *kind == CopyKind::Unplaced { "block" } else { "chunk" }),
        Loss::KeepsFault { chunk, reason } => about(chunk, "keeps its fault.", reason),
        Loss::Unchecked { chunk } => about(chunk, "stays as it is.", "It was not checked."),
        Loss::BlocksCleared { count } => headline("{n} [is|are] cleared, with whatever was built there. The engine generates [it|them] afresh.", *count, "block"),
Loss::KeepsWrongName => "The file's name still does not match its chunks, so Paper will discard them all. Rename the file, or rewrite their positions.".into(),
        Loss::PastTheCut { finding } => format!("{finding} Whatever lay past the cut, and is in no backup, is lost."),
        Loss::Zeroed => "Nothing is left of the chunks in this file. Only a backup can bring them back.".into(),
        Loss::DamagePastHeader { sectors } => {
            format!("The damage runs on for {} past the header. Any chunks that lay there are lost.", count(*sectors, "sector"))
        }
        Loss::ZerosFurtherOn { bytes } => {
            format!("{} further on are zeros. Any chunks that lay there are lost.", size(*bytes as u64))
        }
        Loss::BrokenRecords { count } => headline(
            "{n} [is|are] damaged, and no later save explains it. Unless [it was an old copy, its chunk is|they were old copies, their chunks are] lost.",
            *count,
            "record",
        ),
        Loss::OnePositionForAll { records, chunk } => format!(
            "All {} say that they are {}. Without the table, only one of them can be placed.",
            count(*records, "record"),
            named(*chunk)
        ),
        Loss::SideFileGone => {
            "A record points to a side file, and none is in the folder. Unless it was an old copy, its chunk is lost.".into()
        }
        Loss::SideFileUnreadable { name } => format!("{name} cannot be read, so the save that it held is lost."),
        Loss::LeftOut { chunk, reason } => about(chunk, "is left out.", reason),
        Loss::NoPlaceForType { chunk } => about(chunk, "is left out.", "Anvil has no place for its type."),
        Loss::ManyLeftOut { count: left_out, of } => format!("{} of {} are left out.", number(left_out), count(*of, "chunk")),
        Loss::ImpossibleEntries { count } => headline("{n} [is|are] left out.", *count, "impossible table entry"),
        Loss::UnlistedLeftOut { finding } => format!("{finding} What the table does not list is left out."),
        Loss::EditLeavesFault { chunk, fault } => about(chunk, "will have an error:", edit_fault(*fault)),
        Loss::EditRemovesPosition { chunk } => about(chunk, "no longer says where it lies, so the game may discard it.", ""),
        Loss::StaysUnfit => "It stays as it is: the game cannot use it, and there is no intact copy. Add a backup, or see the check-up.".into(),
        Loss::StartsAfresh { file } => starts_afresh(file).into(),
        Loss::BlockNumbers => "If this world was played with Forge, its mods' blocks and items turn into others: only the lost level.dat said which number is which. Any backup's level.dat, however old, is better.".into(),
        Loss::SettingsAreDefaults => "Game rules, the time of day, spawn, the dragon fight and the list of data packs go back to the game's defaults. In single player, so may the player's place and inventory.".into(),
        Loss::GeneratorIsStock { seed } => format!(
            "New land is generated from the seed {seed}, as a default world. Unless that is what this world had, it will not join the old land."
        ),
        Loss::DimensionUnlisted { id } if DimensionId::named(id).is_vanilla() => {
            format!("New land in the {} is generated as in a default world, and may not join the old land. Biomes of the missing mod or pack become plains.", DimensionId::named(id).short())
        }
        Loss::DimensionUnlisted { id } => format!("The game no longer loads {id} as the mod made it. Its files stay where they are."),
        Loss::InFile { file, loss } => format!("{file}: {}", self::loss(loss)),
    }
}

/// A headline template.
fn copies_erased(kind: CopyKind) -> &'static str {
    match kind {
        CopyKind::Only => {
            "The only copy of {n} that [was|were] deleted or damaged lies in free space, and is erased for good."
        }
        CopyKind::Newer => "A newer save of {n} lies in free space, and is erased for good.",
        CopyKind::BeforeReset => "The save of {n} from before [it was|they were] reset is erased for good.",
        CopyKind::Emptied => {
            "Unlisted entities or poi of {n} are erased. The game unlists them when they move away or die; if mobs or beds went missing, restore them first."
        }
        CopyKind::Unplaced => {
            "{n} that no entry points to [is|are] erased. A block does not say where it belongs, so [it|each] may be an old copy or the only one."
        }
        CopyKind::Outdated => "An old copy of {n} is erased.",
    }
}

/// What the game does without one of its files.
fn starts_afresh(file: &str) -> &'static str {
    match file.trim_end_matches(".dat").to_ascii_lowercase().as_str() {
        "usercache.json" | "usernamecache.json" => "The game looks the players' names up again.",
        "ops.json" => "Nobody is an operator until you make them one again.",
        "whitelist.json" => "The whitelist is empty until you fill it again.",
        "banned-players.json" | "banned-ips.json" => "Those bans are gone.",
        "uid" => {
            "The world gets a new UUID, so plugins may not know it, and players in it start at the main world's spawn."
        }
        "scoreboard" => "Every objective, score and team is gone.",
        "idcounts" | "last_id" => "The game counts maps from 0 again, so each new map overwrites an old one.",
        raids if raids.starts_with("raids") => "Raids that are under way end.",
        map if map.starts_with("map_") || map.parse::<u32>().is_ok() => "That map goes blank.",
        "mineshaft" | "village" | "fortress" | "stronghold" | "temple" | "monument" | "endcity" | "mansion" => {
            "The game forgets where these structures lie. Their blocks stay, but their own mobs may no longer spawn there."
        }
        player if player.len() == 36 => {
            "The player starts again at spawn, without inventory, ender chest or experience."
        }
        _ => "What it held is gone. The game, or the mod that it belongs to, starts without it.",
    }
}

fn edit_fault(fault: EditFault) -> &'static str {
    match fault {
        EditFault::WrongPosition => "its position is not that of its slot.",
        EditFault::TooDeep => "it nests past the game's 512 levels.",
        EditFault::BadPalette => "its blocks or biomes do not fit their palette.",
        EditFault::WrongLayer => "it holds another layer's data.",
        EditFault::RawString => "it has a string that Java cannot read.",
    }
}

fn outcome(outcome: ChunkOutcome) -> &'static str {
    match outcome {
        ChunkOutcome::Unflipped => "had one flipped bit, which is undone.",
        ChunkOutcome::SameSave => "comes from an intact copy of the same save.",
        ChunkOutcome::Newer => "is replaced by a newer copy.",
        ChunkOutcome::Doubtful => "is doubtful: it failed its checksum, so some of its values may be wrong.",
        ChunkOutcome::Unproven => "is put back from a copy that nothing proves to be its latest save.",
        ChunkOutcome::MayBeMisplaced => "stays where its entry has it, though it may be another place's.",
        ChunkOutcome::PlaceGuessed => "gets a block by a guess, which may be wrong.",
        ChunkOutcome::Older => "goes back to an older copy.",
        ChunkOutcome::FromBackup => {
            "goes back to how it was in the backup. Anything built or stored there since is lost."
        }
    }
}

fn unmoved(what: &Unmoved) -> String {
    match what {
        Unmoved::Structures => "Structures cannot be moved, and keep their old coordinates".into(),
        Unmoved::GatewayExits => "End gateways still lead to their old places".into(),
        Unmoved::Mod(namespace) => format!("Positions in the data of the mod \"{namespace}\" may not have moved"),
    }
}

/// A headline template.
fn obstacle(why: RollbackObstacle) -> String {
    match why {
        RollbackObstacle::BackupDamaged => {
            "{n} [is|are] not rolled back, because the backup is damaged or empty there".into()
        }
        RollbackObstacle::RegionMissing => {
            "{n} [is|are] not rolled back, because the backup lacks [its|their] region, and that does not prove that there was no land then".into()
        }
        RollbackObstacle::LayerMissing(layer) => {
            format!("The backup lacks {layer} files, so {{n}} [keeps its|keep their] present {layer} data")
        }
    }
}

/// `most` is the number of chunks that one sentence may name.
pub(crate) fn warning(warning: &Warning, most: usize) -> String {
    let list = |chunks: &[ChunkName]| listed(chunks, most);
    let of = |template: &str, chunks: &[ChunkName]| {
        format!("{}: {}.", headline(template, chunks.len(), "chunk"), list(chunks))
    };
    match warning {
        Warning::Chunk { chunk: name, outcome: what, detail: more } => sentences([&chunk(*name), outcome(*what), &detail(more)]),
        Warning::AmbiguousFlip { chunk: name } => format!(
            "{} may have one flipped bit, but which is ambiguous: several give an intact result, so none is used.",
            chunk(*name)
        ),
        Warning::FlipSearchGaveUp { chunks } => of("The search for a flipped bit reached its limit of work in {n}", chunks),
        Warning::StayDeleted { chunks } => of("{n} that the table does not list [is|are] not restored", chunks),
        Warning::OnlyInBackup { chunks } => of("{n} that only the backup has [is|are] not restored", chunks),
        Warning::AddSideFiles => "If side files (.mcc, .sfe) lie beside this file, add them first. Without a header, nothing else points to their chunks.".into(),
        Warning::DeletedComeBack => "Without an intact header, deleted chunks cannot be told from the others, so those that survive come back too.".into(),
        Warning::NothingListsChunks => "Nothing intact lists what the file should hold, so a chunk whose latest save was destroyed may be missing or older. Look the result over on the map.".into(),
        Warning::UnplacedRecords { count } => {
            headline("{n} [does|do] not say where in this region [it belongs, and stays|they belong, and stay] out.", *count, "record")
        }
        Warning::UnreadableRemains { count } => {
            headline("{n} cannot be read. These may be overwritten old copies, or chunks that are lost.", *count, "more record")
        }
        Warning::ScanIncomplete { finding } => finding.clone(),
        Warning::KeepsName { proper } => format!("The file keeps its name, though its chunks are those of {proper}."),
        Warning::Unmoved { what, chunks } => format!("{}, in {}.", unmoved(what), list(chunks)),
        Warning::BackupFallsShort => "The backup does not account for all that was destroyed. A later one may have more.".into(),
        Warning::BackupUnproven => "Nothing shows that the backup is of this world: there are no seeds to compare, and no region that both have.".into(),
        Warning::BackupIsDamaged { name } => format!("The backup {name} is damaged too. Only its intact chunks are used."),
        Warning::BackupOfOtherLand { name } => {
            format!("The land in the backup {name} is not this file's. It seems to be of another world or dimension.")
        }
        Warning::BackupFromNewerGame { name, theirs, ours } => format!(
            "The backup {name} is from {}, and this file from {}. An older game cannot load its chunks.",
            release(*theirs),
            release(*ours)
        ),
        Warning::FromNewerGame { chunks, theirs, ours } => format!(
            "{} The rest of the file is from {}, and Paper exits when it meets a chunk from a newer game.",
            of(&format!("{{n}} [is|are] from a newer game ({})", release(*theirs)), chunks),
            release(*ours)
        ),
        Warning::FromOtherEra { chunks, theirs, ours } => format!(
            "{} The rest of the file is from {}. The game must convert the old layout, and may not join it to the land around.",
            of(&format!("{{n}} [is|are] from another era of the game ({})", release(*theirs)), chunks),
            release(*ours)
        ),
        Warning::CodecTooNew { codec, count } => {
            let (name, first) = (codec.name(), release(first_with(*codec)));
            headline(&format!("{{n}} [gets|get] zlib, not {name}: the game reads that from {first} on, and an older version saved [it|them]."), *count, "chunk")
        }
        Warning::LargeInline { chunks } => format!(
            "{} The game has no side files before 1.15, so only Spigot and Paper read so large a chunk.",
            of("{n} [takes|take] more than 255 sectors", chunks)
        ),
        Warning::CarriedDamaged { chunk: name, reason } => sentences([&chunk(*name), "is carried over as it is.", reason]),
        Warning::OutdatedCopiesDropped { count } => headline("{n} [is|are] dropped.", *count, "old copy"),
        Warning::Converted(Format::Libclod) => "The game reads the result, and may overwrite its checksums when it next saves there. No other program reads them yet.".into(),
Warning::Converted(format) => format!("Only a server with {} support reads the result. The unmodified game does not.", format.abilities().name),
Warning::KeptBlocksMayHaveMoved => "The entries before the first one that does not fit are kept. Blocks of equal size can move unnoticed, so some of these may be in the wrong place too.".into(),
Warning::BlocksFromBackup { count } => headline("{n} [goes|go] back to the backup. Nothing in a block shows that the backup is of this world.", *count, "block"),
Warning::ConsoleEntitiesStay => "This console keeps its mobs and dropped items in entities.dat, which stays as it is.".into(),
        Warning::DamageStays => "What is damaged in this file stays exactly as it is.".into(),
        Warning::NotRolledBack { why, chunks } => of(&obstacle(*why), chunks),
        Warning::FileGoesBack { copy, saved } => {
            let age = saved.map_or("an earlier time".into(), date);
            format!("It goes back to {copy}, from {age}. What changed since is not in that copy.")
        }
        Warning::BackupHasOtherNumbers { name } => format!(
            "The backup {name} gives mods' blocks other numbers than this world's level.dat. A chunk shows the right blocks only with the level.dat that it was saved with."
        ),
        Warning::GeneratorCopied { copy } => format!("The seed and the generator come from {copy}. Paper keeps the same in each of the game's own dimensions."),
        Warning::PlayerMoved { dimension, position: [x, y, z] } => format!("The player stands at {x} {y} {z} in the {}.", dimension.short()),
        Warning::PlaceUnsafe { position: [x, y, z] } => {
            format!("No safe place to stand was found near {x} {y} {z}. The player is put there all the same, and may fall or be buried.")
        }
        Warning::KeptAs { name } => format!("The file as it was is kept beside it, as {name}."),
        Warning::ProtectedKept { count } => headline("{n} that [is|are] named, tamed or leashed [stays|stay].", *count, "mob"),
        Warning::ModItemsStay { stacks } => {
            headline("{n} of the mod's items [stays|stay] in chests, on mobs and with players. The game drops items that it does not know.", *stacks, "stack")
        }
        Warning::Skipped { reason, chunks } if chunks[..] == [ChunkName::WHOLE_FILE] => format!("{}.", refusals::skip(*reason, 1, "file")),
        Warning::Skipped { reason, chunks } => format!("{}: {}.", refusals::skip(*reason, chunks.len(), "chunk"), list(chunks)),
        Warning::EntitiesKeptOnce { count } => {
            headline("{n} of the backup now [lives|live] elsewhere in the world. [It stays|They stay] there, and [is|are] not restored a second time.", *count, "entity")
        }
        Warning::NearlyAllSelected { selected, existing, is_time_fixed } => format!(
            "Nearly everything is selected: {} of {}.{}",
            number(selected),
            count(*existing, "chunk"),
            when(*is_time_fixed, " No chunk has any inhabited time. Some servers fix it at 0, and then it says nothing of where people built.")
        ),
        Warning::LandmarksSpared { count } => headline("{n} at spawn or where players stand [is|are] spared.", *count, "selected chunk"),
        Warning::LandmarksDeleted { count } => headline("{n} at spawn or where players stand [is|are] among those deleted.", *count, "chunk"),
        Warning::LandmarksUnknown => "Spawn or a player's place cannot be spared, because level.dat or a player's file was not given or cannot be read.".into(),
        Warning::RuleSkipsDamaged { files } => {
            headline("The rule chooses nothing in {n} whose header is damaged. Repair [it|them] first.", *files, "file")
        }
        Warning::OnlyTerrainIsOpen => "Only terrain files were given. If the world has entities and poi folders, give the whole world, or what those hold for these chunks stays.".into(),
        Warning::TwoFormats { regions } => format!(
            "The world ends up in two formats, because {} cannot be converted yet. A server reads only one format.",
            count(*regions, "region")
        ),
    }
}
