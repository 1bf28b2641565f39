//! The block states that the samples are made of.

/// How a block counts in heightmaps and for light.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Substance {
    Air,
    Passable,
    Fluid,
    Leaves,
    Solid,
}

pub(super) struct State {
    /// Without its namespace.
    pub(super) name: &'static str,
    /// `key=value` pairs, separated by commas as in the game's commands.
    pub(super) properties: &'static str,
    pub(super) substance: Substance,
}

macro_rules! blocks {
    ($($block:ident: $substance:ident, $name:literal, $properties:expr;)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum Block {
            $($block,)*
        }

        static STATES: &[State] = &[
            $(State { name: $name, properties: $properties, substance: Substance::$substance },)*
        ];
    };
}

impl Block {
    pub(super) fn state(self) -> &'static State {
        &STATES[self as usize]
    }
}

const LEAVES: &str = "distance=1,persistent=false,waterlogged=false";
const LICHEN: &str = "down=false,east=false,north=false,south=false,up=true,waterlogged=false,west=false";

blocks! {
    Air: Air, "air", "";
    Bedrock: Solid, "bedrock", "";
    Stone: Solid, "stone", "";
    Deepslate: Solid, "deepslate", "axis=y";
    Granite: Solid, "granite", "";
    Diorite: Solid, "diorite", "";
    Andesite: Solid, "andesite", "";
    Tuff: Solid, "tuff", "";
    Gravel: Solid, "gravel", "";
    Dirt: Solid, "dirt", "";
    Clay: Solid, "clay", "";
    Sand: Solid, "sand", "";
    Sandstone: Solid, "sandstone", "";
    Grass: Solid, "grass_block", "snowy=false";
    Podzol: Solid, "podzol", "snowy=false";
    Snow: Solid, "snow_block", "";
    Water: Fluid, "water", "level=0";
    Lava: Fluid, "lava", "level=0";
    CoalOre: Solid, "coal_ore", "";
    CopperOre: Solid, "copper_ore", "";
    IronOre: Solid, "iron_ore", "";
    LapisOre: Solid, "lapis_ore", "";
    DeepIronOre: Solid, "deepslate_iron_ore", "";
    DeepGoldOre: Solid, "deepslate_gold_ore", "";
    DeepRedstoneOre: Solid, "deepslate_redstone_ore", "lit=false";
    DeepDiamondOre: Solid, "deepslate_diamond_ore", "";
    OakLog: Solid, "oak_log", "axis=y";
    BirchLog: Solid, "birch_log", "axis=y";
    SpruceLog: Solid, "spruce_log", "axis=y";
    OakLeaves: Leaves, "oak_leaves", LEAVES;
    BirchLeaves: Leaves, "birch_leaves", LEAVES;
    SpruceLeaves: Leaves, "spruce_leaves", LEAVES;
    ShortGrass: Passable, "short_grass", "";
    Fern: Passable, "fern", "";
    Poppy: Passable, "poppy", "";
    Dandelion: Passable, "dandelion", "";
    DeadBush: Passable, "dead_bush", "";
    Cactus: Solid, "cactus", "age=0";
    GlowLichen: Passable, "glow_lichen", LICHEN;
    Seagrass: Fluid, "seagrass", "";
    Path: Solid, "dirt_path", "";
    Farmland: Solid, "farmland", "moisture=7";
    Wheat: Passable, "wheat", "age=7";
    Carrots: Passable, "carrots", "age=7";
    Cobblestone: Solid, "cobblestone", "";
    MossyCobblestone: Solid, "mossy_cobblestone", "";
    OakPlanks: Solid, "oak_planks", "";
    SprucePlanks: Solid, "spruce_planks", "";
    Bricks: Solid, "bricks", "";
    Glass: Solid, "glass", "";
    Torch: Passable, "torch", "";
    Bell: Solid, "bell", "attachment=floor,facing=north,powered=false";
    BedHead: Solid, "red_bed", "facing=north,occupied=false,part=head";
    BedFoot: Solid, "red_bed", "facing=north,occupied=false,part=foot";
    Composter: Solid, "composter", "level=0";
    FletchingTable: Solid, "fletching_table", "";
    SmithingTable: Solid, "smithing_table", "";
    Chest: Solid, "chest", "facing=south,type=single,waterlogged=false";
    Sign: Solid, "oak_sign", "rotation=8,waterlogged=false";
    Spawner: Solid, "spawner", "";
}
