//! The settings by which a world's land is generated, from 1.16 on.

use crate::limits::MAX_FOREIGN_IDS;
use crate::model::Refusal;
use crate::model::dimension::DimensionId;
use crate::nbt::edit::Editor;
use crate::nbt::{Node, snbt};

/// The `DataVersion` of 1.16, from which `level.dat` lists the dimensions.
pub(crate) const LISTS_DIMENSIONS: i32 = 2566;
/// The `DataVersion` of 1.18, from which the overworld's biomes come from a preset.
const MULTI_NOISE_OVERWORLD: i32 = 2860;
/// The `DataVersion` of 1.19, from which generators do not repeat the seed.
const ONE_SEED: i32 = 3105;
/// The `DataVersion` of 1.21.11, the last release that keeps the settings in `level.dat`.
pub(crate) const LAST_IN_LEVEL: i32 = 4671;

#[derive(Clone, Copy)]
pub(crate) struct Generator<'a> {
    pub(super) settings: Node<'a>,
    /// The `DataVersion` of its file.
    pub(super) version: i32,
}

/// One dimension that the generator lists.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct GeneratorEntry {
    pub id: String,
    /// The ids in it that a mod or a data pack must define: of its type, its generator, its biomes or its layers.
    pub foreign_ids: Vec<String>,
}

fn add_foreign_ids(tag: Node, ids: &mut Vec<String>) {
    let mut unvisited = vec![tag];
    while let Some(tag) = unvisited.pop().filter(|_| ids.len() < MAX_FOREIGN_IDS) {
        let is_foreign =
            |id: &String| id.contains(':') && !id.contains([' ', '{']) && super::id::namespace(id).is_some();
        let id = tag.text().map(|text| text.trim_start_matches('#').to_owned());
        ids.extend(id.filter(|id| is_foreign(id) && !ids.contains(id)));
        unvisited.extend(Vec::from_iter(tag.children()).into_iter().rev());
    }
}

impl<'a> Generator<'a> {
    pub(crate) fn seed(self) -> Option<i64> {
        self.settings.integer("seed")
    }

    pub(crate) fn dimensions(self) -> Vec<GeneratorEntry> {
        let entry = |dimension: Node| {
            let mut foreign_ids = Vec::new();
            // The type says best which mod a dimension is from.
            dimension.get("type").into_iter().chain([dimension]).for_each(|tag| add_foreign_ids(tag, &mut foreign_ids));
            GeneratorEntry {
                id: dimension.name().map(|name| name.decoded().into_owned()).unwrap_or_default(),
                foreign_ids,
            }
        };
        self.settings.elements("dimensions").map(entry).collect()
    }

    fn list_and_seed(self) -> Result<(Node<'a>, i64), Refusal> {
        self.settings.get("dimensions").zip(self.seed()).ok_or(Refusal::NoDimensionList)
    }

    /// Lists the nether and the end, where they are missing.
    pub(crate) fn add_stock_dimensions(self, editor: &mut Editor) -> Result<(), Refusal> {
        let (list, seed) = self.list_and_seed()?;
        for id in [DimensionId::Nether, DimensionId::End].into_iter().filter(|id| list.get(&id.to_string()).is_none()) {
            editor.set(list, &id.to_string(), &stock_dimension(&id, seed, self.version)).map_err(Refusal::BadEdit)?;
        }
        Ok(())
    }

    /// Removes a dimension's entry. One of the game's own three is reset instead, since a world needs it.
    pub(crate) fn remove_dimension(self, editor: &mut Editor, id: &str) -> Result<(), Refusal> {
        let (list, seed) = self.list_and_seed()?;
        let entry = list.get(id).ok_or_else(|| Refusal::DimensionNotListed { id: id.into() })?;
        match DimensionId::named(id) {
            other if !other.is_vanilla() => editor.delete(entry),
            own => editor.set(list, id, &stock_dimension(&own, seed, self.version)).map_err(Refusal::BadEdit)?,
        }
        Ok(())
    }
}

/// A `world_gen_settings.dat` with the game's defaults.
pub(crate) fn new_file(seed: i64, version: i32) -> Result<Vec<u8>, Refusal> {
    snbt::document(&format!("{{data:{},DataVersion:{version}}}", stock(seed, version))).map_err(Refusal::BadEdit)
}

/// The entry that a new world has for one of the game's three dimensions.
fn stock_dimension(id: &DimensionId, seed: i64, version: i32) -> String {
    let seed = if version < ONE_SEED { format!("seed:{seed}L,") } else { String::new() };
    let own_seed = if version < MULTI_NOISE_OVERWORLD { seed.as_str() } else { "" };
    let (settings, biomes) = match id {
        DimensionId::Nether => {
            ("nether", format!(r#"{own_seed}preset:"minecraft:nether",type:"minecraft:multi_noise""#))
        }
        DimensionId::End => ("end", format!(r#"{seed}type:"minecraft:the_end""#)),
        _ if version < MULTI_NOISE_OVERWORLD => {
            ("overworld", format!(r#"{seed}large_biomes:0b,type:"minecraft:vanilla_layered""#))
        }
        _ => ("overworld", r#"preset:"minecraft:overworld",type:"minecraft:multi_noise""#.into()),
    };
    format!(
        r#"{{type:"{id}",generator:{{{seed}settings:"minecraft:{settings}",biome_source:{{{biomes}}},type:"minecraft:noise"}}}}"#
    )
}

pub(super) fn stock(seed: i64, version: i32) -> String {
    let entry = |id: DimensionId| format!(r#""{id}":{}"#, stock_dimension(&id, seed, version));
    let dimensions = [DimensionId::Overworld, DimensionId::Nether, DimensionId::End].map(entry).join(",");
    let structures = if version > LAST_IN_LEVEL { "generate_structures" } else { "generate_features" };
    format!("{{seed:{seed}L,{structures}:1b,bonus_chest:0b,dimensions:{{{dimensions}}}}}")
}
