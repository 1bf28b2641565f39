//! The check-up's findings and fixes, in words.

use super::world::minute;
use crate::analysis::verdict::headline;
use crate::change::ops::fix::offers::Offer;
use crate::game::release::release;
use crate::model::name;
use crate::nbt::uuid;
use crate::words::{count, number, size};
use crate::world::check::{CheckFinding, FindingKind};
use crate::world::facts::chunk_findings::ChunkFinding;
use crate::world::layout::catalog::roles::{Role, Unread};

/// The chunks that one finding names.
const NAMED_CHUNKS: usize = 4;

/// `(1, 2), (3, 4) and 5 more`.
fn places(finding: &CheckFinding) -> String {
    let positions: Vec<_> = finding.spot.into_iter().flat_map(|spot| spot.positions()).collect();
    let named: Vec<_> = positions.iter().take(NAMED_CHUNKS).map(|[x, z]| format!("({x}, {z})")).collect();
    let more = positions.len() - named.len();
    format!("{}{}", named.join(", "), if more > 0 { format!(" and {} more", number(more)) } else { String::new() })
}

fn consequence(role: Role) -> &'static str {
    match role {
        Role::Level => "The game cannot open the world without it.",
        Role::Generator => "It holds the seed and the dimensions, and the game cannot open the world without them.",
        Role::Player => "That player would start again at spawn, with nothing.",
        Role::SavedData => "The game logs an error, and may start it afresh.",
    }
}

/// A few words, for the verdict.
pub(crate) fn gist(finding: &CheckFinding) -> String {
    let file = name::file_name(&finding.path);
    match &finding.kind {
        FindingKind::CutArchive => "The archive is cut short.".into(),
        FindingKind::FileFinding(_) => format!("{file} is damaged."),
        FindingKind::Missing(_) => format!("{file} is missing."),
        FindingKind::NoGenerator { .. } => format!("{file} has lost the seed or the dimensions."),
        FindingKind::Unreadable { role: Role::Player, .. } => "A player's file cannot be read.".into(),
        FindingKind::PlayerAstray { name, is_lost } => {
            let owner = name.as_ref().map_or("A player's".into(), |name| format!("{name}'s"));
            format!("{owner} {} is no number that the game can use.", if *is_lost { "position" } else { "health" })
        }
        _ => format!("{file} cannot be read."),
    }
}

pub(crate) fn message(finding: &CheckFinding) -> String {
    let (gist, places) = (gist(finding), places(finding));
    let amount = finding.spot.map_or(0, |spot| spot.chunks.count());
    let of_chunks = |template: &str| format!("{}: {places}.", headline(template, amount, "chunk"));
    match &finding.kind {
        FindingKind::FileFinding(file_finding) => file_finding.message.clone(),
        FindingKind::Unopenable(reason) => reason.split("Sectorscope opens").next().unwrap_or(reason).trim().into(),
        FindingKind::CutArchive => {
            format!("{gist} Only the files before the cut are here, so look for a complete copy.")
        }
        FindingKind::Missing(role) => format!("{gist} {}", consequence(*role)),
        FindingKind::Unreadable { role, reason } => format!("{reason} {}", consequence(*role)),
        FindingKind::OldCopyUnreadable { reason, .. } => {
            format!("This is the game's own copy, and it cannot be read either. {reason}")
        }
        FindingKind::NoGenerator { .. } => {
            format!("{gist} The game refuses the world, or generates other land around it.")
        }
        FindingKind::LostDimensions { ids } => {
            let names: Vec<_> = ids.iter().map(|id| format!("the {}", id.short())).collect();
            format!(
                "The list of dimensions lacks {}, though the world has land there. Portals may lead nowhere.",
                names.join(" and ")
            )
        }
        FindingKind::ModDimension { id, namespace } => {
            format!("The dimension {id} needs the mod or data pack {namespace}. Without it, the world does not open.")
        }
        FindingKind::PlayerAstray { .. } => format!("{gist} They cannot join, or cannot move."),
        FindingKind::PlayerOverloaded { name, bytes } => {
            format!(
                "{} carries {} of items, more than a client accepts. They are kicked as they join.",
                name.as_deref().unwrap_or("This player"),
                size(*bytes as u64)
            )
        }
        FindingKind::Bloat { bytes, total } => format!(
            "{} is most of the world's size: {} of {}.",
            name::file_name(&finding.path),
            size(*bytes),
            size(*total)
        ),
        FindingKind::InChunk(chunk_finding) => format!("Chunk {places} {}", in_chunk(chunk_finding)),
        FindingKind::NewerThanLevel { theirs, ours } => format!(
            "{} level.dat is from {}, which cannot load them. Run the newer version.",
            of_chunks(&format!("{{n}} [is|are] from a newer game ({})", release(*theirs))),
            release(*ours)
        ),
        FindingKind::Duplicates { uuids, other: [x, z] } => format!(
            "Chunk {places} has {} whose UUID is in use already, such as {} in chunk ({x}, {z}), which was saved no earlier. The game logs it, and loads only one of each.",
            count(uuids.len(), "entity"),
            uuids.first().copied().map(uuid::spelled).unwrap_or_default()
        ),
        FindingKind::WithoutTerrain => format!(
            "{} They will stand in whatever land is generated there.",
            of_chunks("{n} [has|have] entities or poi but no terrain")
        ),
        FindingKind::TerrainGone => format!(
            "This region has no terrain, though {} of it still {} entities or poi. A full disk or a failed copy does this. Only a backup has the land.",
            count(amount, "chunk"),
            if amount == 1 { "has" } else { "have" }
        ),
        FindingKind::OnlyInPapersBackup => {
            of_chunks("{n} that this file lacks [lies|lie] in the .backup that Paper made of it")
        }
        FindingKind::Misnamed { proper } => {
            format!("The game ignores this name. The file holds what belongs in {proper}, which the world lacks.")
        }
        FindingKind::TwoNethers { bukkit, own } => format!(
            "This dimension is there twice. Paper, Spigot and other Bukkit servers read {bukkit}; the unmodified game, Fabric and Forge read {own}."
        ),
    }
}

fn in_chunk(chunk_finding: &ChunkFinding) -> String {
    match chunk_finding {
        ChunkFinding::Crowded { entities, id, alike } => format!(
            "holds {}, {} of them {id}. It lags or freezes whoever comes near.",
            count(*entities, "entity"),
            number(alike)
        ),
        ChunkFinding::TooLargeForClients { bytes } => format!(
            "sends {} of block entities to each player, more than a client accepts. They are kicked near it.",
            size(*bytes as u64)
        ),
        ChunkFinding::BlockEntityInAir { id, place: [x, y, z], count: amount } => {
            let more = if *amount > 1 { format!(", and {} more like it", number(amount - 1)) } else { String::new() };
            format!("has a {id} at {x} {y} {z} whose block is air{more}. The game drops it, or crashes on it.")
        }
        ChunkFinding::Annexed { file } => {
            format!("keeps its heaviest chests or entities in {file}, which only Paper reads.")
        }
    }
}

pub(crate) fn unread(kind: Unread) -> &'static str {
    match kind {
        Unread::Bedrock => "This is a Bedrock Edition world, whose terrain Sectorscope does not read.",
        Unread::CubicChunks => "Its terrain is in Cubic Chunks files, which Sectorscope does not read.",
        Unread::Alpha => "Its terrain is in Alpha chunk files, which Sectorscope does not check.",
        Unread::Hytale => "This is a Hytale world, whose terrain Sectorscope does not read.",
        Unread::BLinear => "Its terrain is in .b_linear files, which Sectorscope does not read.",
    }
}

/// A button's words.
pub(crate) fn offer(offer: &Offer) -> String {
    match offer {
        Offer::Repair => "Repair".into(),
        Offer::MoveChunksHere => "Move its chunks to where its name says".into(),
        Offer::NameAfterChunks => "Name it after its chunks".into(),
        Offer::UseCopy { name, backup, saved } => {
            let copy = match backup {
                Some(backup) => format!("the copy in {backup}"),
                None if name.starts_with("level") => name.clone(),
                None => "its .dat_old".into(),
            };
            saved.map_or(format!("Use {copy}"), |saved| format!("Use {copy} of {}", minute(saved)))
        }
        Offer::UseNewerCopy => "Use the newer save".into(),
        Offer::EraseNewerCopy => "Erase the newer save".into(),
        Offer::UndoReset => "Put back the earlier save".into(),
        Offer::Relist => "List the chunks again".into(),
        Offer::EraseUnlisted => "Erase the chunks".into(),
        Offer::TryRecovery => "Look for a flipped bit".into(),
        Offer::WriteAnew => "Write it anew from a seed".into(),
        Offer::AddStockDimensions => "Add the stock nether and end".into(),
        Offer::DropDimension => "Remove its entry".into(),
        Offer::MoveToSpawn => "Move to spawn".into(),
        Offer::MoveElsewhere => "Move to a place".into(),
        Offer::Heal => "Restore health".into(),
        Offer::DropHeavyItems => "Remove the heavy item".into(),
        Offer::SetAside => "Set it aside".into(),
        Offer::Rename { to } => format!("Rename to {to}"),
        Offer::RemoveAll { id } => format!("Remove every {id} there"),
        Offer::RemoveThem => "Remove them".into(),
        Offer::MergeAnnex => "Merge it into the chunk".into(),
        Offer::TakeFromPapersBackup => "Take it from the .backup".into(),
        Offer::RollBack => "Restore from the backup".into(),
        Offer::Delete => "Delete these chunks".into(),
    }
}
