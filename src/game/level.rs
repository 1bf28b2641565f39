//! A world's `level.dat`, and from 26.1 on its `world_gen_settings.dat`.

use super::generator::{self, Generator};
use super::player::{self, Place};
use super::release::release;
use super::{Player, captions};
use crate::model::dimension::DimensionId;
use crate::model::{Refusal, Registry};
use crate::nbt::edit::Editor;
use crate::nbt::{Dialect, Node, Tag, Tree};
use std::collections::HashMap;

const MAX_NAME_LETTERS: usize = 80;

#[derive(Clone, Copy)]
pub(crate) struct Level<'a> {
    root: Node<'a>,
    /// Java keeps everything under `Data`, and Bedrock at the root.
    data: Node<'a>,
}

impl<'a> Level<'a> {
    /// Wraps any of the game's NBT files. Each getter returns `None` if the file lacks its tag.
    pub(crate) fn of(tree: &'a Tree) -> Option<Self> {
        let root = tree.root()?;
        Some(Self { root, data: root.get("Data").unwrap_or(root) })
    }

    fn has_data(self) -> bool {
        self.data.id != self.root.id
    }

    /// Whether the file holds a world's settings at all.
    pub(crate) fn is_level(self) -> bool {
        if self.has_data() { self.data.child_count() > 0 } else { self.root.get("LevelName").is_some() }
    }

    /// Whether the game itself wrote the file. Other servers write a `level.dat` of their own, with any tags.
    pub(crate) fn is_the_games(self) -> bool {
        self.data.get("ServerBrands").is_some()
    }

    pub(crate) fn data_version(self) -> Option<i32> {
        self.data.integer("DataVersion").map(|version| version as i32)
    }

    /// The version of the game that saved the file. `DataVersion` can lag behind it.
    pub(crate) fn newest_version(self) -> Option<i32> {
        let of_game = self.data.get("Version").and_then(|version| version.integer("Id"));
        Some(self.data_version()?.max(of_game.unwrap_or(0) as i32))
    }

    /// How long the world has been played, in ticks.
    pub(crate) fn time(self) -> Option<i64> {
        self.data.integer("Time")
    }

    /// The enabled data packs that lie in the world's folder: the name of each, and its tag.
    pub(crate) fn enabled_packs(self) -> impl Iterator<Item = (String, Node<'a>)> {
        let enabled = self.data.get("DataPacks").into_iter().flat_map(|packs| packs.elements("Enabled"));
        enabled.filter_map(|pack| Some((pack.text()?.strip_prefix("file/")?.to_owned(), pack)))
    }

    /// The bytes of Forge's tag, if it is whole and has numbers of blocks. The rest of the file may be broken.
    pub(crate) fn whole_forge_tag(self) -> Option<Vec<u8>> {
        let tag = self.root.get("FML")?.bytes();
        let alone = Tree::parse([&[Tag::Compound as u8, 0, 0], tag, &[0]].concat(), Dialect::Java);
        (alone.fault.is_none() && !Level::of(&alone)?.registry().blocks.is_empty()).then(|| tag.into())
    }

    pub(crate) fn name(self) -> Option<String> {
        let name = captions::without_colour_codes(&self.data.get("LevelName")?.text()?);
        Some(String::from_iter(name.chars().take(MAX_NAME_LETTERS)).trim().to_owned()).filter(|name| !name.is_empty())
    }

    pub(crate) fn version_name(self) -> Option<String> {
        let named = self.data.get("Version").and_then(|version| version.get("Name")?.text());
        named.map(Into::into).or(self.data_version().map(release))
    }

    pub(crate) fn seed(self) -> Option<i64> {
        self.generator().and_then(Generator::seed).or(self.data.integer("RandomSeed"))
    }

    /// Unix milliseconds.
    pub(crate) fn last_played(self) -> Option<i64> {
        self.data.integer("LastPlayed").filter(|&time| time > 0)
    }

    /// The world's spawn. From 1.21.9 it is a compound, and may lie in any dimension.
    pub(crate) fn spawn(self) -> Option<Place> {
        let axis = |name| Some(self.data.integer(name)? as i32);
        let before_1_21_9 = || {
            let position = [axis("SpawnX")?, axis("SpawnY").unwrap_or(64), axis("SpawnZ")?];
            Some(Place { dimension: DimensionId::Overworld, position })
        };
        self.data.get("spawn").and_then(player::global_place).or_else(before_1_21_9).filter(|_| self.is_level())
    }

    /// The generator's settings. From 26.1 on they are a file of their own, with everything under `data`.
    pub(crate) fn generator(self) -> Option<Generator<'a>> {
        let in_own_file = || self.root.get("data").filter(|data| data.get("seed").or(data.get("dimensions")).is_some());
        let settings = if self.has_data() { self.data.get("WorldGenSettings") } else { in_own_file() };
        settings.map(|settings| Generator { settings, version: self.data_version().unwrap_or(0) })
    }

    /// The player in a `level.dat`, or the whole of a player's file.
    pub(crate) fn player(self) -> Option<Player<'a>> {
        let tags = if self.has_data() { self.data.get("Player")? } else { self.root };
        tags.get("Pos").map(|_| Player(tags))
    }

    /// Forge's table of numbers. It is empty for a world without Forge.
    pub(crate) fn registry(self) -> Registry {
        let Some(forge) = self.root.get("FML") else { return Registry::default() };
        // In 1.7 there is one list, in which a control character tells blocks from items.
        let marked = |mark: char| {
            numbered(forge.get("ItemData"))
                .filter_map(move |(number, id)| Some((number, id.strip_prefix(mark)?.into())))
        };
        let listed = |kind: &str| {
            let named = |namespace| forge.get("Registries")?.get(&format!("{namespace}:{kind}"))?.get("ids");
            numbered(named("minecraft").or_else(|| named("fml")))
        };
        let by_class: HashMap<u32, String> = forge.elements("ModItemData").filter_map(numbered_by_class).collect();
        let mod_id = |entry: Node| Some(entry.get("ModId")?.text()?.into_owned());
        Registry {
            blocks: marked('\u{1}').chain(listed("blocks")).chain(by_class.clone()).collect(),
            items: marked('\u{2}').chain(listed("items")).chain(by_class).collect(),
            biomes: listed("biomes").collect(),
            mods: forge.elements("ModList").filter_map(mod_id).collect(),
        }
    }

    /// Gives a `level.dat` that has lost its generator the game's own, and keeps everything else in it.
    pub(crate) fn set_stock_generator(self, editor: &mut Editor, seed: i64) -> Result<(), Refusal> {
        if !self.has_data() {
            return Err(Refusal::NotALevel);
        }
        let settings = generator::stock(seed, self.data_version().unwrap_or(0));
        editor.set(self.data, "WorldGenSettings", &settings).map_err(Refusal::BadEdit)
    }
}

fn numbered(list: Option<Node<'_>>) -> impl Iterator<Item = (u32, String)> {
    let entry = |entry: Node| Some((entry.integer("V")? as u32, entry.get("K")?.text()?.into_owned()));
    list.into_iter().flat_map(Node::children).filter_map(entry)
}

/// Before 1.7 Forge keeps no names, only each number's mod and Java class. A block has the number of its item.
fn numbered_by_class(entry: Node) -> Option<(u32, String)> {
    let text = |name| entry.get(name)?.text();
    let owner =
        text("ForcedModId").or_else(|| text("ModId")).filter(|owner| !owner.eq_ignore_ascii_case("minecraft"))?;
    let name = text("ForcedName").or_else(|| text("ItemType"))?;
    Some((entry.integer("ItemId")? as u32, format!("{owner}:{}", name.rsplit('.').next()?)))
}
