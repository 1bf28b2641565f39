//! The ids of items, entities and block entities of any era, in today's spelling.

use super::terrain::legacy::block_name;
use super::terrain::paint::{clipped, snake_case};
use crate::model::Registry;
use crate::nbt::Node;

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

/// From 2256 on.
const DISCS: &str = "13 cat blocks chirp far mall mellohi stal strad ward 11 wait";

/// Earlier ids of entities, in lower case with `_`, and today's.
const RENAMED_ENTITIES: &str = "entity_horse=horse pig_zombie=zombified_piglin zombie_pigman=zombified_piglin \
    villager_golem=iron_golem mushroom_cow=mooshroom lava_slime=magma_cube ozelot=ocelot snow_man=snow_golem \
    snowman=snow_golem wither_boss=wither minecart_rideable=minecart minecart_chest=chest_minecart \
    minecart_hopper=hopper_minecart minecart_furnace=furnace_minecart minecart_tnt=tnt_minecart \
    xporb=experience_orb xp_orb=experience_orb primed_tnt=tnt falling_sand=falling_block ender_crystal=end_crystal \
    evocation_illager=evoker vindication_illager=vindicator";

/// The same for block entities, to the names of their blocks.
const RENAMED_BLOCK_ENTITIES: &str = "mob_spawner=spawner trap=dispenser record_player=jukebox music=note_block \
    noteblock=note_block enchant_table=enchanting_table control=command_block airportal=end_portal";

/// An id without the game's own namespace. Before 1.11 the game wrote `PigZombie`.
fn modernised(id: &str, renamed: &str) -> String {
    let id = clipped(id);
    if id.contains([':', '.']) {
        return id.into();
    }
    let id = snake_case(id);
    let today = renamed.split(' ').find_map(|pair| pair.strip_prefix(&id)?.strip_prefix('='));
    today.map_or(id.clone(), Into::into)
}

pub(crate) fn entity_id(stored: &str) -> String {
    modernised(stored, RENAMED_ENTITIES)
}

pub(crate) fn block_entity_id(stored: &str) -> String {
    modernised(stored, RENAMED_BLOCK_ENTITIES)
}

/// The text of a thing's `id`.
pub(crate) fn stored_id(thing: Node) -> String {
    thing.get("id").and_then(Node::text).map(|id| clipped(&id).to_owned()).unwrap_or_default()
}

/// `None` for an empty slot. A number that nothing names stays a number.
pub(crate) fn item_id(item: Node, registry: &Registry) -> Option<String> {
    // From 26.1, a single item in a bundle may be only its id.
    let id = if item.text().is_some() { item } else { item.get("id")? };
    let Some(number) = id.value().integer() else {
        return Some(clipped(&id.text()?).to_owned()).filter(|id| id != "air" && !id.is_empty());
    };
    let number = u32::from(number as u16);
    let data = item.get("Damage").and_then(|damage| damage.value().integer()).unwrap_or(0) as u16;
    let of_a_mod = registry.items.get(&number).filter(|listed| !listed.starts_with("minecraft:"));
    let name = match number {
        0 => return None,
        _ if of_a_mod.is_some() => of_a_mod.map(|listed| clipped(listed).to_owned()),
        1..256 => block_name(number, data),
        2256.. => DISCS.split(' ').nth(number as usize - 2256).map(|disc| format!("music_disc_{disc}")),
        _ => ITEMS.split(' ').nth(number as usize - 256).map(Into::into),
    };
    Some(name.unwrap_or(number.to_string()))
}

/// With the game's namespace, unless it has another or is a number.
pub(crate) fn in_full(id: &str) -> String {
    if id.contains([':', '.']) || id.parse::<u32>().is_ok() { id.into() } else { format!("minecraft:{id}") }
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
            ["VillagerGolem", "CaveSpider", "minecraft:cow", "Mod.Ent"].map(entity_id),
            ["iron_golem", "cave_spider", "cow", "Mod.Ent"]
        );
        assert_eq!(["MobSpawner", "minecraft:mob_spawner"].map(block_entity_id), ["spawner"; 2]);
    }
}
