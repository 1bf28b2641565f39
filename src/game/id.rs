//! Ids in every era's spelling: what they are called today, and whether a typed one means them.

use super::terrain::block::{Block, Number, Numbering};
use super::terrain::legacy;
use super::{BlockEntity, Chunk};
use crate::model::Registry;
use crate::nbt::Node;
use crate::words::tidied;
use std::borrow::Cow;

/// The id of a thing that has none.
pub(crate) const UNKNOWN: &str = "?";
/// Longer than any real name, and short enough to make a lookup cheap.
const MAX_NAME_BYTES: usize = 96;
/// Before 1.13 it has a chest's block entity.
const TRAPPED_CHEST: u32 = 146;

/// Items by number before 1.8, from 256 on.
const ITEMS: &str = "iron_shovel iron_pickaxe iron_axe flint_and_steel apple bow arrow coal diamond iron_ingot \
    gold_ingot iron_sword wooden_sword wooden_shovel wooden_pickaxe wooden_axe stone_sword stone_shovel stone_pickaxe \
    stone_axe diamond_sword diamond_shovel diamond_pickaxe diamond_axe stick bowl mushroom_stew golden_sword \
    golden_shovel golden_pickaxe golden_axe string feather gunpowder wooden_hoe stone_hoe iron_hoe diamond_hoe \
    golden_hoe wheat_seeds wheat bread leather_helmet leather_chestplate leather_leggings leather_boots \
    chainmail_helmet chainmail_chestplate chainmail_leggings chainmail_boots iron_helmet iron_chestplate iron_leggings \
    iron_boots diamond_helmet diamond_chestplate diamond_leggings diamond_boots golden_helmet golden_chestplate \
    golden_leggings golden_boots flint porkchop cooked_porkchop painting golden_apple sign oak_door bucket \
    water_bucket lava_bucket minecart saddle iron_door redstone snowball oak_boat leather milk_bucket brick clay_ball \
    sugar_cane paper book slime_ball chest_minecart furnace_minecart egg compass fishing_rod clock glowstone_dust cod \
    cooked_cod dye bone sugar cake bed repeater cookie filled_map shears melon_slice pumpkin_seeds melon_seeds beef \
    cooked_beef chicken cooked_chicken rotten_flesh ender_pearl blaze_rod ghast_tear gold_nugget nether_wart potion \
    glass_bottle spider_eye fermented_spider_eye blaze_powder magma_cream brewing_stand cauldron ender_eye \
    glistering_melon_slice spawn_egg experience_bottle fire_charge writable_book written_book emerald item_frame \
    flower_pot carrot potato baked_potato poisonous_potato map golden_carrot skull carrot_on_a_stick nether_star \
    pumpkin_pie firework_rocket firework_star enchanted_book comparator nether_brick quartz tnt_minecart \
    hopper_minecart prismarine_shard prismarine_crystals rabbit cooked_rabbit rabbit_stew rabbit_foot rabbit_hide \
    armor_stand iron_horse_armor golden_horse_armor diamond_horse_armor lead name_tag command_block_minecart mutton \
    cooked_mutton banner end_crystal spruce_door birch_door jungle_door acacia_door dark_oak_door chorus_fruit \
    popped_chorus_fruit beetroot beetroot_seeds beetroot_soup dragon_breath splash_potion spectral_arrow tipped_arrow \
    lingering_potion shield elytra";

/// Music discs by number, from 2256 on.
const DISCS: &str = "13 cat blocks chirp far mall mellohi stal strad ward 11 wait";

/// Earlier ids of entities, in lower case with `_`, and today's.
const RENAMED_ENTITIES: &str = "entity_horse=horse pig_zombie=zombified_piglin zombie_pigman=zombified_piglin \
    villager_golem=iron_golem mushroom_cow=mooshroom lava_slime=magma_cube ozelot=ocelot snow_man=snow_golem \
    snowman=snow_golem wither_boss=wither minecart_rideable=minecart minecart_chest=chest_minecart \
    minecart_hopper=hopper_minecart minecart_furnace=furnace_minecart minecart_tnt=tnt_minecart \
    xporb=experience_orb xp_orb=experience_orb primed_tnt=tnt falling_sand=falling_block ender_crystal=end_crystal \
    evocation_illager=evoker vindication_illager=vindicator illusion_illager=illusioner \
    evocation_fangs=evoker_fangs thrown_egg=egg thrown_enderpearl=ender_pearl thrown_potion=potion \
    thrown_exp_bottle=experience_bottle xp_bottle=experience_bottle eye_of_ender_signal=eye_of_ender \
    fireworks_rocket_entity=firework_rocket fireworks_rocket=firework_rocket minecart_spawner=spawner_minecart \
    minecart_command_block=command_block_minecart commandblock_minecart=command_block_minecart";

/// Earlier ids of block entities, and the names of their blocks today.
const RENAMED_BLOCK_ENTITIES: &str = "mob_spawner=spawner trap=dispenser record_player=jukebox music=note_block \
    noteblock=note_block enchant_table=enchanting_table control=command_block airportal=end_portal";

/// The text of a thing's `id`.
pub(super) fn stored(thing: Node<'_>) -> Cow<'_, str> {
    thing.get("id").and_then(Node::text).unwrap_or(Cow::Borrowed(UNKNOWN))
}

/// A name without the game's own namespace, and of bounded length.
pub(crate) fn clipped(name: &str) -> &str {
    let name = name.strip_prefix("minecraft:").unwrap_or(name);
    (0..=name.len().min(MAX_NAME_BYTES)).rev().find_map(|end| name.get(..end)).unwrap_or_default()
}

/// Words in lower case with `_` between them, also from `tile.blockLimestone`.
pub(crate) fn snake_case(name: &str) -> String {
    let (mut words, mut previous) = (String::new(), ' ');
    for letter in name.chars() {
        if letter.is_uppercase() && previous.is_lowercase() {
            words.push('_');
        }
        words.extend(if matches!(letter, '.' | ' ' | '-') { '_' } else { letter }.to_lowercase());
        previous = letter;
    }
    words
}

/// The form in which ids are compared: `EnderDragon`, `ender dragon` and `minecraft:ender_dragon` are one.
fn key(id: &str) -> String {
    let lower = tidied(id).to_lowercase();
    lower.strip_prefix("minecraft:").unwrap_or(&lower).replace(['_', ' ', '-'], "")
}

fn renamed<'a>(id: &str, table: &'a str) -> Option<&'a str> {
    let id = key(id);
    let is_it = |old: &str| old.bytes().filter(|&letter| letter != b'_').eq(id.bytes());
    table.split(' ').filter_map(|pair| pair.split_once('=')).find(|(old, _)| is_it(old)).map(|(_, today)| today)
}

/// An id without the game's own namespace. Before 1.11 the game wrote `PigZombie`.
fn modernised(stored: &str, table: &str) -> String {
    let id = clipped(stored);
    if id.contains([':', '.']) { id.into() } else { renamed(id, table).map_or_else(|| snake_case(id), Into::into) }
}

pub(crate) fn of_entity(stored: &str) -> String {
    modernised(stored, RENAMED_ENTITIES)
}

pub(crate) fn of_block_entity(stored: &str) -> String {
    modernised(stored, RENAMED_BLOCK_ENTITIES)
}

/// The id of a numbered item. `None` for an empty slot. An unknown number stays a number.
pub(super) fn of_numbered_item(number: u16, data: u16, registry: &Registry) -> Option<String> {
    let number = u32::from(number);
    let of_a_mod = registry.items.get(&number).filter(|listed| !listed.starts_with("minecraft:"));
    let name = match number {
        0 => return None,
        _ if of_a_mod.is_some() => of_a_mod.map(|listed| clipped(listed).to_owned()),
        1..256 => legacy::block_name(number, data),
        2256.. => DISCS.split(' ').nth(number as usize - 2256).map(|disc| format!("music_disc_{disc}")),
        _ => ITEMS.split(' ').nth(number as usize - 256).map(Into::into),
    };
    Some(name.unwrap_or(number.to_string()))
}

/// An id with the game's namespace added, unless it has another or is a number.
pub(crate) fn in_full(id: &str) -> String {
    if id.contains([':', '.']) || id.parse::<u32>().is_ok() { id.into() } else { format!("minecraft:{id}") }
}

/// The mod that an id is from, in lower case. Before 1.11, a dot follows it.
pub(crate) fn namespace(id: &str) -> Option<String> {
    let (namespace, _) = id.split_once(':').or_else(|| id.split_once('.'))?;
    Some(namespace.to_lowercase()).filter(|namespace| namespace != "minecraft")
}

/// A mod's name as it was typed, in the form of [`namespace`].
pub(crate) fn typed_namespace(text: &str) -> String {
    tidied(text).trim_end_matches(':').to_lowercase()
}

/// An id that someone typed, or that a crash report names. `find` and `remove` both go by it.
#[derive(Debug, Clone)]
pub(crate) struct Id {
    key: String,
    /// The keys of what an entity and a block entity of this id are called today.
    entity: String,
    block_entity: String,
    /// `54`, or `35:14` with its data.
    number: Option<(u32, Option<u16>)>,
}

impl Id {
    pub(crate) fn typed(text: &str) -> Self {
        let own = key(text);
        let today = |table| renamed(text, table).map_or(own.clone(), key);
        let number = match own.split_once(':') {
            Some((id, data)) => id.parse().ok().zip(data.parse().ok().map(Some)),
            None => own.parse().ok().map(|id| (id, None)),
        };
        Self { entity: today(RENAMED_ENTITIES), block_entity: today(RENAMED_BLOCK_ENTITIES), number, key: own }
    }

    /// Whether this id matches a name in today's spelling.
    pub(crate) fn is_named(&self, name: &str) -> bool {
        self.key == key(name)
    }

    pub(crate) fn is_entity(&self, stored: &str) -> bool {
        self.entity == key(renamed(stored, RENAMED_ENTITIES).unwrap_or(stored))
    }

    pub(crate) fn is_block_entity(&self, stored: &str) -> bool {
        self.block_entity == key(renamed(stored, RENAMED_BLOCK_ENTITIES).unwrap_or(stored))
    }

    /// A numbered block answers to its number, to its name today, and to its name then unless that means something
    /// narrower today: `planks` is every wood, but `stone` is not granite.
    pub(crate) fn is_block(&self, block: &Block, numbering: &Numbering) -> bool {
        let number = match block {
            Block::Named(name) => return [&self.key, &self.block_entity].contains(&&key(name)),
            Block::Numbered(number) => *number,
        };
        if let Some((id, data)) = self.number {
            return number.id == id && data.is_none_or(|data| number.data == data);
        }
        let is_old_name = || {
            numbering.old_name(number).is_some_and(|name| self.is_named(name))
                && !legacy::all_block_names().any(|name| self.is_named(&name))
        };
        numbering.name(block).is_some_and(|name| [&self.key, &self.block_entity].contains(&&key(&name)))
            || is_old_name()
    }

    /// Before 1.13, a block also answers to the id of its block entity. Since then, one such id serves many blocks.
    pub(crate) fn block_entities<'a>(&self, chunk: Chunk<'a>, numbering: &Numbering) -> Vec<BlockEntity<'a>> {
        let mut found = Vec::from_iter(chunk.block_entities().filter(|own| self.is_block_entity(&own.stored_id())));
        let Some(terrain) = found.first().and_then(|_| chunk.terrain()) else { return found };
        found.retain(|own| {
            let block = own.place().and_then(|place| terrain.block_at(place, numbering.is_pocketmine));
            matches!(block, Some(Block::Numbered(Number { id, .. })) if id != 0 && id != TRAPPED_CHEST)
        });
        found
    }

    /// Whether it may mean a mod's block whose number nothing names.
    pub(crate) fn may_be_unnamed(&self, numbering: &Numbering) -> bool {
        self.number.is_none() && self.key.contains(':') && numbering.registry.blocks.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_of_items_has_no_gap() {
        let item = |number: usize| ITEMS.split(' ').nth(number - 256).unwrap();
        let known = [276, 322, 368, 388, 403, 421, 443].map(item).join(" ");
        assert_eq!(known, "diamond_sword golden_apple ender_pearl emerald enchanted_book name_tag elytra");
    }

    #[test]
    fn old_ids_get_todays_spelling() {
        assert_eq!(
            ["VillagerGolem", "CaveSpider", "minecraft:cow", "Mod.Ent", "XPOrb"].map(of_entity),
            ["iron_golem", "cave_spider", "cow", "Mod.Ent", "experience_orb"]
        );
        assert_eq!(["MobSpawner", "minecraft:mob_spawner"].map(of_block_entity), ["spawner"; 2]);
    }

    #[test]
    fn a_numbered_block_answers_to_its_number_and_its_names() {
        let answers = |typed: &str, id: u32, data: u32| {
            Id::typed(typed).is_block(&Block::Numbered(Number::of_state(id << 4 | data)), &Numbering::default())
        };
        for typed in ["5", "5:2", "birch_planks", "minecraft:planks"] {
            assert!(answers(typed, 5, 2), "{typed}");
        }
        for (typed, id) in
            [("log2", 162), ("hardened_clay", 172), ("mob_spawner", 52), ("magma", 213), ("concrete", 251)]
        {
            assert!(answers(typed, id, 0), "{typed}");
        }
        assert!(!answers("5:1", 5, 2) && !answers("oak_planks", 5, 2) && !answers("stone", 1, 1));
    }
}
