//! The commands and their flags. These names are a promise.

use crate::change::notices::steps::{Choice, StepKind};
use crate::model::area::Shape;
use crate::nbt::Notation;
use crate::world::selection::{self, ChunkSelection, MAX_MARGIN, Rule, Stroke};
use crate::{Codec, Format};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

const AFTER: &str = "\
PATH is a region file, a folder, a zip, a tar, a .tar.gz or a console save.
Side files are looked for beside a file.
Writers never touch their input: the result goes to DIR. Given a world, DIR becomes a complete world.

Examples:
  sectorscope check world                       say why a world will not load
  sectorscope inspect world                     check every region of a world
  sectorscope repair world/region/r.0.0.mca -o fixed
  sectorscope compact world -o smaller
  sectorscope restore world -o fixed --backup backup.zip --area=-64,0,15,31
  sectorscope find world diamond sword
  sectorscope map world -o map.png
  sectorscope search world 'block_entities[].id = minecraft:mob_spawner'
  sectorscope diff backup.zip world

Exit codes:
  0  done; for check, the world is healthy; for inspect, no file has an error
  1  a file has an error, or a change leaves something lost or undone
  2  a file cannot be read or written, or the usage is wrong";

/// Inspect, verify and repair Minecraft and Godot Voxel region files
#[derive(Parser)]
#[command(name = "sectorscope", version, after_help = AFTER, max_term_width = 100)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Check a whole world: its regions, level.dat, players and data, and how they fit together
    #[command(after_help = "Examples:\n  sectorscope check world\n  sectorscope check backup.tar.gz --json")]
    Check {
        /// A world or a server's folder, as a folder or an archive; or one level.dat or player's file
        path: PathBuf,
        /// Compare with this backup, and offer what it can bring back
        #[arg(long, value_name = "PATH")]
        backup: Option<PathBuf>,
        /// Also say what this log or crash report blames, and what to do about it
        #[arg(long, value_name = "LOG", conflicts_with = "json")]
        log: Option<PathBuf>,
        /// Print each world's report as one line of JSON
        #[arg(long)]
        json: bool,
    },
    /// Check region files and print their findings and, for one file, its sector map. For a whole world, see check
    #[command(
        after_help = "Examples:\n  sectorscope inspect r.0.0.mca\n  sectorscope inspect backup.zip --json > report.jsonl"
    )]
    Inspect {
        /// Region files, folders, zips or console saves
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Print each region's report as one line of JSON
        #[arg(long)]
        json: bool,
    },
    /// Write each readable record, decompressed, as <layer>.<x>.<z>.bin
    #[command(after_help = "Example:\n  sectorscope extract r.0.0.mca -o chunks --as snbt")]
    Extract {
        /// A region file, a folder, a zip or a console save
        path: PathBuf,
        /// The folder to write to
        #[arg(short, long, value_name = "DIR")]
        output: PathBuf,
        /// The form to write each record in
        #[arg(long = "as", value_name = "FORM", default_value = "raw")]
        notation: NotationName,
    },
    /// Put back every chunk that can be found, and say what is lost
    #[command(
        after_help = "Examples:\n  sectorscope repair world --dry-run\n  sectorscope repair world -o fixed --backup last-night.zip"
    )]
    Repair {
        /// A region file, a folder or a zip
        path: PathBuf,
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        decisions: Decisions,
        #[command(flatten)]
        fixes: Fixes,
        /// Take chunks and files that have no usable copy from this file, folder or zip
        #[arg(long, value_name = "PATH")]
        backup: Option<PathBuf>,
    },
    /// Copy regions without their free space. Deleted chunks can then no longer be restored
    #[command(after_help = "Example:\n  sectorscope compact world -o smaller")]
    Compact {
        /// A region file, a folder or a zip
        path: PathBuf,
        #[command(flatten)]
        target: Target,
        /// Recompress, instead of copying streams
        #[arg(long, ignore_case = true)]
        codec: Option<CodecName>,
    },
    /// Convert between Anvil, SectorFile, Linear and the compound header
    #[command(after_help = "Example:\n  sectorscope convert world -o converted --to sectorfile --codec zstd")]
    Convert {
        /// A region file, a folder or a zip
        path: PathBuf,
        #[command(flatten)]
        target: Target,
        /// The format to write
        #[arg(long, value_name = "FORMAT", ignore_case = true)]
        to: FormatName,
        /// Recompress, instead of copying streams
        #[arg(long, ignore_case = true)]
        codec: Option<CodecName>,
    },
    /// Roll an area back to a backup: terrain, entities and poi together
    #[command(after_help = "Example:\n  sectorscope restore world -o fixed --backup last-night.zip --area=-64,0,15,31")]
    Restore {
        /// A world, as a folder or a zip
        path: PathBuf,
        #[command(flatten)]
        target: Target,
        /// The same world as it was, in any format
        #[arg(long, value_name = "PATH")]
        backup: PathBuf,
        /// X1,Z1,X2,Z2 in blocks, widened to whole chunks. May be given several times
        #[arg(long, required = true, allow_hyphen_values = true, value_parser = Shape::parse_box)]
        area: Vec<Shape>,
        /// Such as nether, minecraft:the_end or DIM7 [default: overworld]
        #[arg(long, value_name = "ID")]
        dimension: Option<String>,
    },
    /// Delete chunks, which the game then generates afresh. Spawn and the places where players stand are spared
    #[command(
        after_help = "Example:\n  sectorscope trim world -o smaller --inhabited-under 5m --margin 4 --keep=-500,-500,500,500"
    )]
    Trim {
        /// A world, as a folder or a zip
        path: PathBuf,
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        chunks: Chunks,
        /// Such as nether, minecraft:the_end or DIM7 [default: overworld]
        #[arg(long, value_name = "ID")]
        dimension: Option<String>,
    },
    /// Remove entities or blocks by their id, all that a mod left, or what a crash report blames
    #[command(
        after_help = "Examples:\n  sectorscope remove world -o fixed --log crash-report.txt\n  sectorscope remove world -o fixed --entity minecraft:item --area=0,0,99,99"
    )]
    Remove {
        /// A world, as a folder or an archive
        path: PathBuf,
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        unwanted: Unwanted,
        #[command(flatten)]
        scope: Scope,
    },
    /// Find blocks, entities, items and players, also inside chests, shulker boxes and inventories
    #[command(
        after_help = "Examples:\n  sectorscope find world diamond sword\n  sectorscope find world --block spawner --json"
    )]
    Find {
        /// A world, as a folder or an archive, or a region file
        path: PathBuf,
        #[command(flatten)]
        sought: Sought,
        #[command(flatten)]
        extent: Extent,
        /// Print each hit as one line of JSON
        #[arg(long)]
        json: bool,
    },
    /// Save the terrain as a picture, with north up
    #[command(after_help = "Example:\n  sectorscope map world -o map.png --area=-500,-500,499,499")]
    Map {
        /// A world, as a folder or an archive, or a region file
        path: PathBuf,
        /// The PNG file to write
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        #[command(flatten)]
        extent: Extent,
        /// Blocks along the side of one pixel
        #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
        blocks_per_pixel: u32,
    },
    /// Find tags by text, by a /regular expression/, or by a path with wildcards
    #[command(
        after_help = "Examples:\n  sectorscope search world elytra\n  sectorscope search world 'Items[].count > 64' --json"
    )]
    Search {
        /// A region file, a folder, a zip or a console save
        path: PathBuf,
        /// Text, /regex/, or a path such as 'block_entities[].id = mob_spawner'
        #[arg(allow_negative_numbers = true)]
        query: String,
        /// Print each hit as one line of JSON
        #[arg(long)]
        json: bool,
    },
    /// List the places that a log or a crash report blames, the likeliest cause first
    #[command(
        after_help = "Examples:\n  sectorscope locate logs/latest.log\n  docker logs mc | sectorscope locate --json"
    )]
    Locate {
        /// A log or a crash report, also gzipped [default: standard input]
        log: Option<PathBuf>,
        /// Print each place as one line of JSON
        #[arg(long)]
        json: bool,
    },
    /// List the chunks that were added, removed or changed, in any two formats
    #[command(after_help = "Example:\n  sectorscope diff backup.zip world")]
    Diff {
        /// The earlier file, folder or zip
        old: PathBuf,
        /// The later one
        new: PathBuf,
        /// Print each differing chunk as one line of JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a script that completes commands in a shell
    #[command(
        after_help = "Example:\n  sectorscope completions bash > ~/.local/share/bash-completion/completions/sectorscope"
    )]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

/// Where a change goes.
#[derive(Args)]
pub(super) struct Target {
    /// The folder to write to. Given a world, it becomes a complete world
    #[arg(short, long, value_name = "DIR", required_unless_present = "dry_run")]
    pub output: Option<PathBuf>,
    /// Write only the files that change
    #[arg(long)]
    pub changed_only: bool,
    /// Print the plan and write nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Print the audit as one JSON object
    #[arg(long)]
    pub json: bool,
}

/// What a repair does only when asked.
#[derive(Args)]
pub(super) struct Decisions {
    /// Also restore deleted chunks that survive. Entities and poi only when PATH is their one file
    #[arg(long)]
    restore_deleted: bool,
    /// Take the saves in free space that are newer than the ones in use
    #[arg(long, conflicts_with = "erase_newer")]
    use_newer: bool,
    /// Erase those newer saves, as after a rollback that was meant
    #[arg(long)]
    erase_newer: bool,
    /// Put back the earlier save of each chunk that seems to have been reset
    #[arg(long)]
    restore_reset: bool,
    /// Erase the chunks under a zeroed run of a table, instead of listing them again, and Godot blocks that have lost their place
    #[arg(long)]
    erase_unlisted: bool,
}

/// The fixes that are applied instead of a general repair.
#[derive(Args)]
pub(super) struct Fixes {
    /// Apply only the fix that `check` names for this code, such as no-land or data-pack-gone:2. May be given several times
    #[arg(long, value_name = "CODE", conflicts_with = "Decisions")]
    pub fix: Vec<String>,
    /// Apply only the fixes for what this log or crash report blames
    #[arg(long, value_name = "LOG", conflicts_with = "Decisions")]
    pub log: Option<PathBuf>,
    /// The seed, for a fix that writes level.dat or the generator anew
    #[arg(long, allow_hyphen_values = true)]
    pub seed: Option<String>,
    /// X,Y,Z in the overworld, for a fix that moves a player
    #[arg(long, allow_hyphen_values = true)]
    pub place: Option<String>,
}

impl From<Decisions> for Vec<Choice> {
    fn from(flags: Decisions) -> Self {
        let steps = [
            (flags.restore_deleted, StepKind::Deleted),
            (flags.use_newer, StepKind::Newer),
            (flags.erase_newer, StepKind::EraseNewer),
            (flags.restore_reset, StepKind::UndoReset),
            (flags.erase_unlisted, StepKind::EraseUnlisted),
            (flags.erase_unlisted, StepKind::EraseUnplaced),
        ];
        steps.into_iter().filter(|&(is_set, _)| is_set).map(|(_, step)| Choice::tick(step)).collect()
    }
}

/// What to remove.
#[derive(Args)]
#[group(required = true, multiple = false)]
pub(super) struct Unwanted {
    /// Every entity of this id, such as minecraft:item
    #[arg(long, value_name = "ID")]
    pub entity: Option<String>,
    /// Every block of this id, with its block entity. Air takes its place
    #[arg(long, value_name = "ID")]
    pub block: Option<String>,
    /// The entities, blocks and block entities of this namespace
    #[arg(long = "mod", value_name = "NAMESPACE")]
    pub namespace: Option<String>,
    /// The ticking entity or block entity that this crash report or log names
    #[arg(long, value_name = "LOG")]
    pub log: Option<PathBuf>,
}

/// What to find.
#[derive(Args)]
#[group(required = true, multiple = false)]
pub(super) struct Sought {
    /// Anything whose id, name or sign has these words
    pub words: Vec<String>,
    /// Every block of this id
    #[arg(long, value_name = "ID")]
    pub block: Option<String>,
    /// Every entity of this id
    #[arg(long, value_name = "ID")]
    pub entity: Option<String>,
    /// Items whose id or custom name has these words
    #[arg(long, value_name = "TEXT")]
    pub item: Option<String>,
    /// A player by name or UUID
    #[arg(long, value_name = "NAME")]
    pub player: Option<String>,
}

/// The part of a world to look at.
#[derive(Args)]
pub(super) struct Extent {
    /// Only X1,Z1,X2,Z2, in blocks, both corners included
    #[arg(long, allow_hyphen_values = true, value_parser = Shape::parse_box)]
    pub area: Option<Shape>,
    /// Such as nether, minecraft:the_end or DIM7 [default: all for find, the overworld for map]
    #[arg(long, value_name = "ID")]
    pub dimension: Option<String>,
}

/// What narrows a removal.
#[derive(Args)]
pub(super) struct Scope {
    /// Only within X1,Z1,X2,Z2, in blocks
    #[arg(long, allow_hyphen_values = true, value_parser = Shape::parse_box)]
    pub area: Option<Shape>,
    /// Such as nether, minecraft:the_end or DIM7 [default: all]
    #[arg(long, value_name = "ID")]
    pub dimension: Option<String>,
    /// Also remove mobs that are named, tamed or leashed
    #[arg(long)]
    pub include_named: bool,
}

/// The chunks to trim.
#[derive(Args)]
pub(super) struct Chunks {
    /// Only chunks near which players spent less than this, such as 30s, 5m or 2h
    #[arg(long, value_name = "TIME", required_unless_present = "area", value_parser = selection::parse_ticks)]
    inhabited_under: Option<i64>,
    /// Only chunks in X1,Z1,X2,Z2, in blocks, widened to whole chunks
    #[arg(long, allow_hyphen_values = true, value_parser = Shape::parse_box)]
    area: Option<Shape>,
    /// Spare this area. May be given several times
    #[arg(long, value_name = "AREA", allow_hyphen_values = true, value_parser = Shape::parse_box)]
    keep: Vec<Shape>,
    /// Also spare this many chunks around inhabited chunks, kept areas, spawn and players
    #[arg(long, value_name = "CHUNKS", default_value_t = 0, value_parser = clap::value_parser!(u8).range(..=i64::from(MAX_MARGIN)))]
    margin: u8,
    /// Do not spare spawn and the places where players stand
    #[arg(long)]
    include_spawn_and_players: bool,
}

impl From<Chunks> for ChunkSelection {
    fn from(chunks: Chunks) -> Self {
        let rule = Rule { inhabited_under: chunks.inhabited_under, ..Rule::default() };
        let area = chunks.area.map(if rule.is_set() { Stroke::Within } else { Stroke::Add });
        let kept = chunks.keep.iter().map(|shape| Stroke::Subtract(shape.widened(chunks.margin)));
        let strokes = area.into_iter().chain(kept).collect();
        Self { rule, strokes, margin: chunks.margin, includes_landmarks: chunks.include_spawn_and_players }
    }
}

/// The command line's spelling of one of the core's enums.
macro_rules! names {
    ($name:ident for $core:ident: $($spelled:ident => $variant:ident),*) => {
        #[derive(Clone, Copy, ValueEnum)]
        pub(super) enum $name {
            $($spelled),*
        }

        impl From<$name> for $core {
            fn from(name: $name) -> Self {
                match name {
                    $($name::$spelled => Self::$variant),*
                }
            }
        }
    };
}

names!(CodecName for Codec: Gzip => Gzip, Zlib => Zlib, None => None, Lz4 => Lz4, Zstd => Zstd);
names!(FormatName for Format: Anvil => Anvil, Sectorfile => SectorFile, Linear => Linear, Compound => Libclod);
names!(NotationName for Notation: Raw => Raw, Snbt => Snbt, Json => Json);
