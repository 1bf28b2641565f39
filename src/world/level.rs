//! What `level.dat` says of a world.

use crate::Error;
use crate::chunk::release::release;
use crate::formats::{self, Document};
use crate::model::Input;
use crate::nbt::{Tree, Value};
use serde::Serialize;

#[derive(Debug, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Level {
    pub name: Option<String>,
    pub version: Option<String>,
    /// Block x and z.
    pub spawn: Option<[i32; 2]>,
}

impl Level {
    /// Fails only when the file is of no kind that we read.
    pub(crate) fn read(input: Input) -> Result<Option<Self>, Error> {
        let tree = match formats::read_document(input)? {
            Document::Nbt(file) => Some(file.into_tree()),
            Document::Region(region) => region.layout.records.first().and_then(|record| region.tree(record)),
        };
        Ok(tree.as_ref().and_then(Self::of))
    }

    pub(crate) fn of(tree: &Tree) -> Option<Self> {
        let data = tree.root()?.get("Data").or(tree.root())?;
        let integer = |key| Some(data.get(key)?.value().integer()? as i32);
        // From 1.21.9 the spawn is a compound with one array.
        let moved = || match data.get("spawn")?.get("pos")?.value() {
            Value::Array(position) => Some([position.get(0)? as i32, position.get(2)? as i32]),
            _ => None,
        };
        let named = data.get("Version").and_then(|version| version.get("Name")?.text());
        Some(Self {
            name: data
                .get("LevelName")
                .and_then(|name| name.text())
                .map(|name| without_colour_codes(&name))
                .filter(|name| !name.is_empty()),
            version: named.map(Into::into).or(integer("DataVersion").map(release)),
            spawn: integer("SpawnX").zip(integer("SpawnZ")).map(Into::into).or_else(moved),
        })
    }
}

fn without_colour_codes(name: &str) -> String {
    let parts = name.split('§').enumerate();
    parts.flat_map(|(index, part)| part.chars().skip(usize::from(index > 0))).take(80).collect::<String>().trim().into()
}
