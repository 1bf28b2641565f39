//! English for what a log blames besides places, and for what to do next.

use super::findings;
use crate::change::ops::fix::causes::Evidence;
use crate::model::dimension::DimensionId;
use crate::world::logs::causes::{Cause, Crash};

pub(crate) fn crash(Crash { description, report }: &Crash) -> String {
    let description = description.as_ref().map_or(String::new(), |description| format!(": {description}"));
    let report =
        report.as_ref().map_or(String::new(), |report| format!(" Its report, crash-reports/{report}, says more."));
    format!("It ends in a crash{}.{report}", description.trim_end_matches('.'))
}

fn blame(cause: &Cause) -> String {
    match cause {
        Cause::Mod(id) => format!("It blames the mod {id}."),
        Cause::DataPack(name) => format!("It says that the data pack {name} is missing."),
        Cause::UnknownId(id) => format!("It says that nothing installed defines {id}."),
        Cause::Dimension(id) => format!("It says that the dimension {id} cannot be loaded."),
        Cause::SavedData(id) => format!("It says that the saved data {id} cannot be read."),
        Cause::UnnamedFile => "It blames an NBT file that is empty or no gzip, and does not say which.".into(),
        Cause::UserCache => "It blames usercache.json.".into(),
    }
}

fn next_step(cause: &Cause) -> &'static str {
    match cause {
        Cause::Mod(_) => "Update that mod, go back to its last version, or take it out.",
        Cause::DataPack(_) => "Put the pack back into datapacks/, or the mod that brought it into mods/.",
        Cause::UnknownId(_) | Cause::Dimension(_) => {
            "Put back the mod or data pack that had it, in the version that the world was played with."
        }
        Cause::SavedData(_) => "Take that file in data/ from a backup, or move it away.",
        Cause::UnnamedFile => "Check the server's whole folder, which finds files that are wiped.",
        Cause::UserCache => "Delete it, in the game's or the server's folder. The game writes it again.",
    }
}

/// What a log blames, what the world has to say to it if one was given, and what to do.
pub(crate) fn advice(cause: &Cause, evidence: &Evidence) -> String {
    let rest = match evidence {
        Evidence::Finding(finding) if matches!(cause, Cause::DataPack(_) | Cause::UnknownId(_)) => {
            findings::message(finding)
        }
        Evidence::Finding(finding) => format!("The check-up agrees: {}", findings::gist(finding)),
        Evidence::Dimension(id) if DimensionId::named(id).is_vanilla() => {
            format!(
                "The {} is generated with it. {} Or use the game's own generator there.",
                DimensionId::named(id).short(),
                next_step(cause)
            )
        }
        Evidence::Dimension(id) => format!(
            "That concerns the dimension {id}. Remove its entry: its files stay, and a mod that is still there writes the entry again."
        ),
        Evidence::SoundFile(path) => {
            format!("That is {path}, in which nothing shows as damaged. Take it from a backup, or set it aside.")
        }
        Evidence::WorldIsSound => format!("The world's files are sound. {}", next_step(cause)),
        Evidence::Nothing => next_step(cause).into(),
    };
    format!("{} {rest}", blame(cause))
}
