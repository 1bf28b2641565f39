//! Names for the numeric ids of blocks before 1.13, and of biomes before 1.18.

use super::paint::DYES;

/// By id, with `-` for none. `a|b` are variants by data value, which repeat, so that bits for
/// orientation are passed over. `%` stands for a wood and `*` for a dye, both by data value.
const BLOCKS: &str = "air stone|granite|polished_granite|diorite|polished_diorite|andesite|polished_andesite \
    grass_block dirt|coarse_dirt|podzol cobblestone %_planks %_sapling bedrock flowing_water water \
    flowing_lava lava sand|red_sand gravel gold_ore iron_ore coal_ore oak_log|spruce_log|birch_log|jungle_log \
    oak_leaves|spruce_leaves|birch_leaves|jungle_leaves sponge \
    glass lapis_ore lapis_block dispenser sandstone note_block red_bed powered_rail detector_rail sticky_piston \
    cobweb dead_bush|short_grass|fern dead_bush piston piston_head *_wool moving_piston dandelion \
    poppy|blue_orchid|allium|azure_bluet|red_tulip|orange_tulip|white_tulip|pink_tulip|oxeye_daisy brown_mushroom \
    red_mushroom gold_block iron_block \
    stone_slab|sandstone_slab|oak_slab|cobblestone_slab|brick_slab|stone_brick_slab|nether_brick_slab|quartz_slab \
    stone_slab|sandstone_slab|oak_slab|cobblestone_slab|brick_slab|stone_brick_slab|nether_brick_slab|quartz_slab \
    bricks tnt bookshelf mossy_cobblestone obsidian \
    torch fire spawner oak_stairs chest redstone_wire diamond_ore diamond_block crafting_table wheat \
    farmland furnace lit_furnace sign oak_door ladder rail cobblestone_stairs wall_sign lever \
    stone_pressure_plate iron_door oak_pressure_plate redstone_ore lit_redstone_ore unlit_redstone_torch \
    redstone_torch stone_button snow ice \
    snow_block cactus clay sugar_cane jukebox oak_fence pumpkin netherrack soul_sand glowstone \
    nether_portal jack_o_lantern cake repeater powered_repeater *_stained_glass oak_trapdoor infested_stone \
    stone_bricks|mossy_stone_bricks|cracked_stone_bricks|chiseled_stone_bricks brown_mushroom_block \
    red_mushroom_block iron_bars glass_pane melon pumpkin_stem melon_stem vine oak_fence_gate brick_stairs \
    stone_brick_stairs \
    mycelium lily_pad nether_bricks nether_brick_fence nether_brick_stairs nether_wart enchanting_table \
    brewing_stand cauldron end_portal \
    end_portal_frame end_stone dragon_egg redstone_lamp lit_redstone_lamp double_%_slab %_slab cocoa \
    sandstone_stairs emerald_ore \
    ender_chest tripwire_hook tripwire emerald_block spruce_stairs birch_stairs jungle_stairs command_block beacon \
    cobblestone_wall \
    flower_pot carrots potatoes oak_button skull anvil trapped_chest gold_pressure_plate iron_pressure_plate \
    comparator \
    powered_comparator daylight_detector redstone_block nether_quartz_ore hopper quartz_block quartz_stairs \
    activator_rail dropper *_terracotta \
    *_stained_glass_pane acacia_leaves|dark_oak_leaves acacia_log|dark_oak_log acacia_stairs dark_oak_stairs \
    slime_block barrier iron_trapdoor prismarine|prismarine_bricks|dark_prismarine sea_lantern \
    hay_block *_carpet terracotta coal_block packed_ice \
    sunflower|lilac|tall_grass|large_fern|rose_bush|peony|-|-|plant_top|plant_top|plant_top|plant_top banner \
    wall_banner inverted_daylight_detector red_sandstone \
    red_sandstone_stairs double_red_sandstone_slab red_sandstone_slab spruce_fence_gate birch_fence_gate \
    jungle_fence_gate dark_oak_fence_gate acacia_fence_gate spruce_fence birch_fence \
    jungle_fence dark_oak_fence acacia_fence spruce_door birch_door jungle_door acacia_door dark_oak_door end_rod \
    chorus_plant \
    chorus_flower purpur_block purpur_pillar purpur_stairs double_purpur_slab purpur_slab end_stone_bricks beetroots \
    grass_path end_gateway \
    repeating_command_block chain_command_block frosted_ice magma_block nether_wart_block red_nether_bricks \
    bone_block structure_void observer";

const OLD_NAMES: &str = "2=grass 5=planks 6=sapling 17=log 18=leaves 25=noteblock 26=bed 27=golden_rail 30=web \
    31=tallgrass 32=deadbush 35=wool 36=piston_extension 37=yellow_flower 38=red_flower 43=double_stone_slab \
    45=brick_block 52=mob_spawner 63=standing_sign 64=wooden_door 67=stone_stairs 72=wooden_pressure_plate \
    78=snow_layer 83=reeds 85=fence 90=portal 91=lit_pumpkin 93=unpowered_repeater 95=stained_glass 96=trapdoor \
    97=monster_egg 98=stonebrick 103=melon_block 107=fence_gate 111=waterlily 112=nether_brick \
    125=double_wooden_slab 126=wooden_slab 143=wooden_button 147=light_weighted_pressure_plate \
    148=heavy_weighted_pressure_plate 149=unpowered_comparator 153=quartz_ore 159=stained_hardened_clay \
    160=stained_glass_pane 161=leaves2 162=log2 165=slime 171=carpet 172=hardened_clay 175=double_plant \
    176=standing_banner 178=daylight_detector_inverted 181=double_stone_slab2 182=stone_slab2 \
    204=purpur_double_slab 206=end_bricks 213=magma 215=red_nether_brick 227=silver_shulker_box \
    243=silver_glazed_terracotta 251=concrete 252=concrete_powder";
/// Ids 219 to 250 are these two blocks in each dye.
const DYED_BY_ID: [&str; 2] = ["shulker_box", "glazed_terracotta"];

const WOODS: [&str; 6] = ["oak", "spruce", "birch", "jungle", "acacia", "dark_oak"];

const BIOMES: &str = "ocean plains desert mountains forest taiga swamp river nether_wastes the_end \
    frozen_ocean frozen_river snowy_tundra snowy_mountains mushroom_fields mushroom_field_shore beach desert_hills \
    wooded_hills taiga_hills \
    mountain_edge jungle jungle_hills jungle_edge deep_ocean stone_shore snowy_beach birch_forest birch_forest_hills \
    dark_forest \
    snowy_taiga snowy_taiga_hills giant_tree_taiga giant_tree_taiga_hills wooded_mountains savanna savanna_plateau \
    badlands wooded_badlands_plateau badlands_plateau \
    small_end_islands end_midlands end_highlands end_barrens warm_ocean lukewarm_ocean cold_ocean deep_warm_ocean \
    deep_lukewarm_ocean deep_cold_ocean \
    deep_frozen_ocean";

/// From id 168.
const LATE_BIOMES: &str = "bamboo_jungle bamboo_jungle_hills soul_sand_valley crimson_forest warped_forest \
    basalt_deltas dripstone_caves lush_caves";

pub(crate) fn block_name(id: u32, data: u16) -> Option<String> {
    let (id, data) = (id as usize, usize::from(data % 16));
    let pattern = match id {
        219..=250 => return Some(format!("{}_{}", DYES[(id - 219) % 16].0, DYED_BY_ID[(id - 219) / 16])),
        251 => "*_concrete",
        252 => "*_concrete_powder",
        255 => "structure_block",
        _ => BLOCKS.split(' ').nth(id)?,
    };
    let variant = pattern.split('|').cycle().nth(data).filter(|&variant| variant != "-")?;
    Some(variant.replace('*', DYES[data % 16].0).replace('%', WOODS[data % 8 % WOODS.len()]))
}

/// Every name that [`block_name`] gives.
pub(crate) fn all_block_names() -> impl Iterator<Item = String> {
    (0..256).flat_map(|id| (0..16).filter_map(move |data| block_name(id, data)))
}

/// What 1.12 called a block, where that is not the name of its first variant today.
pub(super) fn old_block_name(id: u32) -> Option<&'static str> {
    let pairs = OLD_NAMES.split(' ').filter_map(|pair| pair.split_once('='));
    pairs.into_iter().find(|(number, _)| number.parse() == Ok(id)).map(|(_, name)| name)
}

/// The numbers that mean something else in Pocket Edition.
pub(super) fn pocketmine_block_name(id: u32, data: u16) -> Option<String> {
    let as_in_java = match id {
        95 => 166,
        125 => 158,
        126 => 157,
        157 => 125,
        158 => 126,
        198 => 208,
        208 => 198,
        236 => 251,
        237 => 252,
        240 => 199,
        241 => 95,
        244 => 207,
        251 => 218,
        199 => return Some("item_frame".into()),
        218 => return Some("shulker_box".into()),
        243 => return Some("podzol".into()),
        245 => return Some("stonecutter".into()),
        246 => return Some("glowing_obsidian".into()),
        _ => return None,
    };
    block_name(as_in_java, data)
}

pub(super) fn biome_name(id: i64) -> String {
    let nth = |names: &'static str, first: i64| names.split(' ').nth(usize::try_from(id.checked_sub(first)?).ok()?);
    match id {
        127 => format!("the_void ({id})"),
        // A rare variant has its parent's id plus 128.
        128..168 => format!("{}_variant ({id})", nth(BIOMES, 128).unwrap_or("biome")),
        _ => format!("{} ({id})", nth(BIOMES, 0).or(nth(LATE_BIOMES, 168)).unwrap_or("biome")),
    }
}
