//! The check-up's findings and fixes, in words.

use std::collections::HashSet;

use super::files;
use super::world::minute;
use crate::analysis::verdict::headline;
use crate::change::ops::fix::offers::Offer;
use crate::game::player::PlayerFault;
use crate::game::release::release;
use crate::model::dimension::DimensionId;
use crate::model::name;
use crate::model::omission::Omission;
use crate::nbt::uuid;
use crate::words::{agree, count, duration, listed, number, size};
use crate::world::check::{CheckFinding, CopySource, FindingKind};
use crate::world::facts::chunk_findings::ChunkFinding;
use crate::world::layout::catalog::roles::{Role, Unread};

/// The chunks that one finding names.
const NAMED_CHUNKS: usize = 4;

/// Each chunk that a finding is about, once.
fn positions(finding: &CheckFinding) -> Vec<[i64; 2]> {
    let (all, mut seen) =
        (finding.parts().filter_map(|part| part.spot).flat_map(|spot| spot.positions()), HashSet::new());
    all.filter(|&position| seen.insert(position)).collect()
}

/// `(1, 2), (3, 4) and 5 more`.
fn places(finding: &CheckFinding) -> String {
    let positions = positions(finding);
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
        FindingKind::LeftOut { omission: Omission::Cut, .. } => "The archive is cut short.".into(),
        FindingKind::LeftOut { omission: Omission::DamagedSave { .. }, .. } => format!("{file} is damaged."),
        FindingKind::NoMeta => "meta.vxrm is missing.".into(),
        FindingKind::SalvagedSave => "This save was salvaged from a cut one.".into(),
        FindingKind::AlsoLinear => format!("{file} is also there as a Linear file."),
        FindingKind::LeftOut { .. } => format!("{file} is a link that leads nowhere."),
        FindingKind::Unfinished => "This folder is unfinished.".into(),
        FindingKind::CutShort => format!("{file} is cut short."),
        FindingKind::NoLand => "This world was played, but its land is gone.".into(),
        FindingKind::Wiped { is_empty: true, .. } => format!("{file} is empty."),
        FindingKind::Wiped { is_empty: false, .. } => format!("{file} is wiped: it is nothing but zeros."),
        FindingKind::Corrupt => format!("{file} does not match its checksum in the zip."),
        FindingKind::NotGzip { role: Role::Player } => "A player's file is not in gzip.".into(),
        FindingKind::NotGzip { .. } => format!("{file} is not in gzip."),
        FindingKind::Missing(Role::Player) => "A player has only a .dat_old.".into(),
        FindingKind::FileFinding(_) => format!("{file} is damaged."),
        FindingKind::Missing(_) => format!("{file} is missing."),
        FindingKind::NoGenerator { .. } => format!("{file} has lost the seed or the dimensions."),
        FindingKind::Unreadable { role: Role::Player, .. } => "A player's file cannot be read.".into(),
        FindingKind::PlayerAstray { name, fault } => {
            let owner = name.as_ref().map_or("A player's".into(), |name| format!("{name}'s"));
            let what = match fault {
                PlayerFault::Position => "position is no number that the game can use",
                PlayerFault::Movement => "motion or rotation is no number that the game can use",
                PlayerFault::Health => "health is no number that the game can use",
                PlayerFault::Mount => "mount has a position, motion or health that is no number",
            };
            format!("{owner} {what}.")
        }
        _ => format!("{file} cannot be read."),
    }
}

pub(crate) fn message(finding: &CheckFinding) -> String {
    let (gist, places) = (gist(finding), places(finding));
    let amount = positions(finding).len();
    let first = finding.chunk().map_or(String::new(), |[x, z]| format!("({x}, {z})"));
    let more =
        if amount > 1 { format!(" The same goes for {}.", count(amount - 1, "other chunk")) } else { String::new() };
    let of_chunks = |template: &str| format!("{}: {places}.", headline(template, amount, "chunk"));
    match &finding.kind {
        FindingKind::FileFinding(file_finding) => file_finding.message.clone(),
        FindingKind::Unopenable(reason) => reason.split("Sectorscope opens").next().unwrap_or(reason).trim().into(),
        FindingKind::LeftOut { omission, .. } => files::omission(omission),
        FindingKind::Unfinished => format!(
            "{gist} Sectorscope stopped before it had written all of it, or made it from a cut archive. Do not play it: run the command again, on a whole copy."
        ),
        FindingKind::NoLand => {
            format!("{gist} The game would generate it anew, without anything that was built. Only a backup has it.")
        }
        FindingKind::Wiped { is_spare: true, .. } => {
            format!("{gist} It is only the game's spare copy, which the next save writes again.")
        }
        FindingKind::FileOnlyInBackup { backup, .. } => {
            format!("The world lacks this file, which the backup {backup} has.")
        }
        FindingKind::LandOnlyInBackup { backup, .. } => format!(
            "{} Unless that was meant, restore it from {backup}.",
            of_chunks("The backup has {n} where the world's region is empty or missing")
        ),
        FindingKind::SeedDiffers { backup } => format!(
            "level.dat has another seed than the backup {backup}, though the land is the same. It was made anew or is another world's, so new land will not join the old."
        ),
        FindingKind::Wiped { .. } | FindingKind::CutShort => {
            format!("{gist} A power cut or a full disk does this, and the game or a mod may crash on it.")
        }
        FindingKind::SalvagedSave => format!(
            "{gist} It lacks what lay after the cut, and the game ignores the players and maps under salvaged/. Beside a backup, the check-up lists the land that it lacks, and can bring it back."
        ),
        FindingKind::AlsoLinear => {
            format!("{gist} A server reads only one of the two. Move the other out of the world.")
        }
        FindingKind::NoMeta => format!("{gist} It holds the sizes that the engine reads the regions with."),
        FindingKind::Corrupt => format!("{gist} This copy of it cannot be trusted."),
        FindingKind::NotGzip { .. } => format!("{gist} Its tags are sound, but the game does not load it like this."),
        FindingKind::Missing(Role::Player) => format!("{gist} The game may start them again at spawn, with nothing."),
        FindingKind::PacksGone { names, needs } => packs_gone(names, needs),
        FindingKind::YoungLevel { time, of_chunks } => format!(
            "level.dat is far younger than the chunks: it has counted {} of play, and they {}. The game probably made it anew, with another seed and default settings, so new land will not join the old. Take it from a backup.",
            duration(time.saturating_mul(50)),
            duration(of_chunks.saturating_mul(50))
        ),
        FindingKind::NumbersDiffer { blocks, backup } => format!(
            "Forge's block numbers differ from those in {backup}, for {}. What was built with the old numbers shows as other blocks.",
            count(*blocks, "kind of block").replace("kind of blocks", "kinds of block")
        ),
        FindingKind::OldLayout { folders } => format!(
            "From 26.1 on the game reads its land from dimensions/, and does not read {}. What lies there is left over from an older version.",
            listed(folders)
        ),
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
                "{} has {} of items, more than a client accepts at once. They may be kicked as they join, or as they open their ender chest.",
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
        FindingKind::InChunk(chunk_finding) => format!("Chunk {first} {}{more}", in_chunk(chunk_finding)),
        FindingKind::NewerThanLevel { theirs, ours } => format!(
            "{} level.dat is from {}, which cannot load them. Run the newer version or, if level.dat was swapped, put the right one back.",
            of_chunks(&format!("{{n}} [is|are] from a newer game ({})", release(*theirs))),
            release(*ours)
        ),
        FindingKind::Duplicates { uuids, other: [x, z] } => format!(
            "Chunk {first} has {} whose UUID is in use already, such as {} in chunk ({x}, {z}), which was saved no earlier. The game logs it, and loads only one of each.{more}",
            count(uuids.len(), "entity"),
            uuids.first().copied().map(uuid::spelled).unwrap_or_default()
        ),
        FindingKind::WithoutTerrain => format!(
            "{} They will stand in whatever land is generated there.",
            of_chunks("{n} [has|have] entities or poi but no terrain")
        ),
        FindingKind::TerrainGone => format!(
            "{} no terrain, though {} there still {} entities or poi. A full disk or a failed copy does this. Only a backup has the land.",
            match finding.others.len() {
                0 => "This region has".into(),
                others => format!("This region and {} have", count(others, "other")),
            },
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

fn packs_gone(names: &[String], needs: &[(DimensionId, String)]) -> String {
    let (packs, is) = (agree(names.len(), "pack", "packs"), agree(names.len(), "is", "are"));
    let consequence = match needs.first() {
        Some((dimension, id)) => {
            format!("The {} is generated with {id}, so the world may not open without it.", dimension.short())
        }
        None => "What it added is missing from the game.".into(),
    };
    format!("The data {packs} {} {is} enabled, but not in datapacks/. {consequence}", listed(names))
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
        Offer::UseCopy { name, source, saved } => {
            let copy = match source {
                CopySource::Backup(backup) => format!("the copy in {backup}"),
                CopySource::OtherDimension => "another dimension's copy".into(),
                CopySource::Spare if name.starts_with("level") => name.clone(),
                CopySource::Spare => "its .dat_old".into(),
            };
            saved.map_or(format!("Use {copy}"), |saved| format!("Use {copy} of {}", minute(saved)))
        }
        Offer::UseNewerCopy => "Use the newer save".into(),
        Offer::EraseNewerCopy => "Erase the newer save".into(),
        Offer::UndoReset => "Put back the earlier save".into(),
        Offer::Relist => "List the chunks again".into(),
        Offer::EraseUnlisted => "Erase the chunks".into(),
        Offer::EraseUnplaced => "Erase the blocks that have no place".into(),
        Offer::TryRecovery => "Look for a flipped bit".into(),
        Offer::WriteAnew { loses_numbers: true, .. } => {
            "Write it anew from a seed, without Forge's block numbers".into()
        }
        Offer::WriteAnew { asks_seed: true, .. } => "Write it anew from a seed".into(),
        Offer::WriteAnew { .. } => "Write it anew".into(),
        Offer::WriteMeta => "Write it from the regions".into(),
        Offer::SaveInGzip => "Save it in gzip".into(),
        Offer::CountMaps => "Count the maps again".into(),
        Offer::ForgetPacks => "Take it off the list".into(),
        Offer::UseStockGenerator => "Use the game's own generator".into(),
        Offer::RestoreLand => "Restore all land from the backup".into(),
        Offer::AddStockDimensions => "Add the stock nether and end".into(),
        Offer::DropDimension => "Remove its entry".into(),
        Offer::MoveToSpawn => "Move to spawn".into(),
        Offer::MoveElsewhere => "Move to a place".into(),
        Offer::ResetNumbers => "Reset what is broken".into(),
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
