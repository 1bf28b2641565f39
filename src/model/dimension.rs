//! Which dimension a folder holds, whatever the layout calls it.

use crate::words::tidied;
use serde::{Deserialize, Serialize};
use std::fmt;

/// In the order in which they are listed.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", from = "String")]
pub(crate) enum DimensionId {
    Overworld,
    Nether,
    End,
    /// A mod's `DIM7`, which has no other name.
    Numbered(i64),
    /// `namespace:path`.
    Named(String),
    /// A mod's dimension in a folder of its own choosing, by its path from the world's folder.
    Folder(String),
    /// A level of detail in a Godot Voxel world.
    Lod(u8),
}

impl DimensionId {
    pub(crate) fn numbered(number: i64) -> Self {
        match number {
            0 => Self::Overworld,
            -1 => Self::Nether,
            1 => Self::End,
            other => Self::Numbered(other),
        }
    }

    /// From the game's id, with or without `minecraft:`. A plugin's `minecraft:nether` is not the nether.
    pub(crate) fn named(id: &str) -> Self {
        match id.strip_prefix("minecraft:").unwrap_or(id) {
            "overworld" => Self::Overworld,
            "the_nether" => Self::Nether,
            "the_end" => Self::End,
            other if other.contains(':') => Self::Named(other.into()),
            other => Self::Named(format!("minecraft:{other}")),
        }
    }

    /// From a folder such as `DIM-1`.
    pub(crate) fn of_numbered_folder(folder: &str) -> Option<Self> {
        folder.to_ascii_uppercase().strip_prefix("DIM")?.parse().ok().map(Self::numbered)
    }

    /// From what a person types: an id, a short name or a folder.
    pub(crate) fn typed(text: &str) -> Self {
        let text = tidied(text);
        if let Some(folder) = text.strip_suffix('/') {
            return Self::of_numbered_folder(folder).unwrap_or_else(|| Self::Folder(folder.into()));
        }
        match text.to_ascii_lowercase().as_str() {
            "nether" => Self::Nether,
            "end" => Self::End,
            lower => {
                let lod = || lower.strip_prefix("lod")?.trim().parse().ok().map(Self::Lod);
                let vanilla = || Some(Self::named(lower)).filter(Self::is_vanilla);
                // The game's ids have no capitals.
                let other =
                    || if lower == text || text.contains(':') { Self::named(text) } else { Self::Folder(text.into()) };
                Self::of_numbered_folder(text).or_else(lod).or_else(vanilla).unwrap_or_else(other)
            }
        }
    }

    /// Whether it is one of the game's own three.
    pub(crate) fn is_vanilla(&self) -> bool {
        matches!(self, Self::Overworld | Self::Nether | Self::End)
    }

    /// The game's number for it before 1.16, if that is known.
    pub(crate) fn number(&self) -> Option<i64> {
        match self {
            Self::Numbered(number) => Some(*number),
            _ => [0, -1, 1].into_iter().find(|&number| Self::numbered(number) == *self),
        }
    }

    /// The name that people use.
    pub(crate) fn short(&self) -> String {
        match self {
            Self::Overworld => "overworld".into(),
            Self::Nether => "nether".into(),
            Self::End => "end".into(),
            Self::Named(id) => {
                id.strip_prefix("minecraft:").filter(|path| !matches!(*path, "nether" | "end")).unwrap_or(id).into()
            }
            Self::Numbered(_) | Self::Folder(_) | Self::Lod(_) => self.to_string(),
        }
    }
}

/// The game's id, or the folder where it has no other.
impl fmt::Display for DimensionId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Overworld => out.write_str("minecraft:overworld"),
            Self::Nether => out.write_str("minecraft:the_nether"),
            Self::End => out.write_str("minecraft:the_end"),
            Self::Numbered(number) => write!(out, "DIM{number}"),
            Self::Named(id) => out.write_str(id),
            Self::Folder(folder) if Self::typed(folder) == *self => out.write_str(folder),
            Self::Folder(folder) => write!(out, "{folder}/"),
            Self::Lod(level) => write!(out, "LOD {level}"),
        }
    }
}

impl From<DimensionId> for String {
    fn from(id: DimensionId) -> Self {
        id.to_string()
    }
}

impl From<String> for DimensionId {
    fn from(text: String) -> Self {
        Self::typed(&text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_the_nether_is_the_nether_and_a_plugins_is_not() {
        for text in
            ["nether", "\u{feff} Nether\n", "the_nether", "minecraft:the_nether", "Minecraft:The_Nether", "dim-1"]
        {
            assert_eq!(DimensionId::typed(text), DimensionId::Nether, "{text}");
        }
        assert_ne!(DimensionId::typed("minecraft:nether"), DimensionId::Nether);
    }

    #[test]
    fn an_id_survives_being_written() {
        use DimensionId::*;
        for id in [
            Folder("LOST".into()),
            Folder("nether".into()),
            Folder("a:b/c".into()),
            Overworld,
            End,
            Numbered(-7),
            Named("mod:A/b".into()),
            Named("minecraft:end".into()),
            Lod(2),
        ] {
            assert_eq!(DimensionId::typed(&id.to_string()), id);
        }
    }
}
