use super::support::console::{self, binary_chunk};
use super::support::java::{Mca, entities};
use super::terrain_chunks::{ERAS, Era, World, columns, named, numbered};
use super::{first_tree, open};
use crate::analysis::verify;
use crate::codec::Decoder;
use crate::game::terrain::catalog::BlockCatalog;
use crate::game::volume::{ValueMeaning, Volume};
use crate::nbt::{Dialect, Tree, Writer};
use crate::render::{self, draw};

pub fn volumes(tree: &Tree) -> Vec<Volume> {
    render::volumes(tree, BlockCatalog::new())
}

fn thumbnail(tree: &Tree) -> Option<Vec<u8>> {
    render::thumbnail(tree, BlockCatalog::new())
}

fn tree(plain: &[u8]) -> Tree {
    Tree::parse(plain.to_vec(), Dialect::Java)
}

/// The height of the highest block that is not air, or one below the volume.
pub fn top(blocks: &Volume, x: usize, z: usize) -> i32 {
    blocks.bottom + (0..blocks.size[1]).rfind(|&y| blocks.get(x, y, z) != 0.0).map_or(-1, |y| y as i32)
}

fn name(volume: &Volume, [x, y, z]: [i32; 3]) -> &str {
    let ValueMeaning::Names(names) = &volume.meaning else { panic!("{} has no names", volume.name) };
    &names[volume.get(x as usize, ((y - volume.bottom) / volume.step) as usize, z as usize) as usize].0
}

fn picture(chunks: &[(usize, &[u8])], cut: Option<i32>) -> Vec<u8> {
    let file = chunks.iter().fold(Mca::new(), |file, (index, plain)| file.add(*index, plain));
    let region = verify::lay_out(file.input()).unwrap();
    draw(&region, region.layout.records.iter(), cut, &mut Decoder::default())
}

fn pixel(picture: &[u8], x: usize, z: usize) -> [u8; 4] {
    picture.as_chunks().0[z * (picture.len() / 4).isqrt() + x]
}

fn brightness([red, green, blue, _]: [u8; 4]) -> u32 {
    u32::from(red) + u32::from(green) + u32::from(blue)
}

fn modern(world: World<&str>) -> Vec<u8> {
    named(Era::Modern, 0..8, "plains", world)
}

/// The colour of a plain of one block at y = 64.
fn colour(block: &str, biome: &str) -> [u8; 4] {
    let plain = named(Era::Modern, 4..5, biome, &|[_, y, _]| if y == 64 { block } else { "air" });
    pixel(&thumbnail(&tree(&plain)).unwrap(), 8, 8)
}

const SAND: [u8; 4] = [0xdc, 0xd0, 0xa2, 255];

/// Sand on stone, at another height along x than along z. It is level at y = 64 around (8, 8).
fn dunes<T: Copy>([x, y, z]: [i32; 3], [air, sand, stone]: [T; 3]) -> T {
    let ground = 64 + (x - 10).max(0) - 3 * (z - 10).max(0);
    [stone, sand, air][((y - ground).signum() + 1) as usize]
}

fn assert_dunes(plain: &[u8], sand: &str) {
    let (tree, expected) = (tree(plain), modern(&|at| dunes(at, ["air", "sand", "stone"])));
    let blocks = &volumes(&tree)[0];
    assert_eq!([top(blocks, 8, 8), top(blocks, 15, 0), top(blocks, 0, 15)], [64, 69, 49]);
    assert_eq!(name(blocks, [15, 69, 0]), sand);
    assert_eq!(pixel(&thumbnail(&tree).unwrap(), 8, 8), SAND);
    assert!(thumbnail(&tree) == thumbnail(&self::tree(&expected)));
}

#[test]
fn every_era_draws_the_same_dunes() {
    let numeric = |at| dunes(at, [0, 12 << 4, 1 << 4]);
    for plain in [columns(128, &numeric), columns(256, &numeric), numbered(1, &numeric)] {
        assert_dunes(&plain, "sand (12:0)");
    }
    for era in ERAS {
        let lowest = if matches!(era, Era::Spanning | Era::Padded) { 0 } else { -4 };
        assert_dunes(&named(era, lowest..5, "plains", &|at| dunes(at, ["air", "sand", "stone"])), "sand");
    }
}

#[test]
fn every_width_unpacks_in_every_packing() {
    let names: Vec<String> = (0..2100).map(|kind| format!("mod:kind{kind}")).collect();
    for (era, kinds) in
        ERAS.into_iter().flat_map(|era| [2, 3, 5, 17, 33, 65, 257, 1025, 2100].map(|kinds| (era, kinds)))
    {
        let world = |[x, y, z]: [i32; 3]| names[(x + 16 * z + 256 * y) as usize % kinds].as_str();
        let blocks = &volumes(&tree(&named(era, 0..1, "plains", &world)))[0];
        let mut cells = (0..4096).map(|cell| [cell % 16, cell / 256, cell / 16 % 16]);
        assert!(cells.all(|at| name(blocks, at) == world(at)), "{era:?} with {kinds} kinds");
    }
}

#[test]
fn numeric_ids_use_data_add_and_the_upper_half() {
    let states = [35 << 4 | 14, 17 << 4 | 6, 0x523 << 4 | 1, 218 << 4, 235 << 4, 159 << 4 | 4];
    let plain = numbered(6, &|[x, y, _]| if y == 64 { states[x as usize % 6] } else { 0 });
    let [blocks, biomes, heights] = &volumes(&tree(&plain))[..] else { panic!() };
    let expected = "red_wool (35:14),birch_log (17:6),block (1315:1),observer (218:0),\
        white_glazed_terracotta (235:0),yellow_terracotta (159:4)";
    assert_eq!([0, 1, 2, 3, 4, 5].map(|x| name(blocks, [x, 64, 0])).join(","), expected);
    assert_eq!((name(biomes, [3, 64, 3]), heights.values[0]), ("swamp (6)", 69.0));
    let picture = thumbnail(&tree(&plain)).unwrap();
    assert_eq!(pixel(&picture, 0, 0), [0xa6, 0x2c, 0x26, 255]);
    assert!(pixel(&picture, 2, 0)[..3].iter().all(|channel| (88..152).contains(channel)));
    let tall = columns(256, &|at| if at == [3, 200, 5] { 16 } else { 0 });
    assert_eq!(top(&volumes(&tree(&tall))[0], 3, 5), 200);
}

#[test]
fn binary_console_chunks_are_drawn() {
    let region = open("r.0.0.mcr", &console::small_region(true));
    let picture = draw(&region, region.layout.records.iter(), None, &mut Decoder::default());
    assert_eq!([8, 24, 40].map(|x| pixel(&picture, x, 8)), [[117, 117, 117, 255], [117, 117, 117, 255], [0; 4]]);
    let [blocks, biomes, heights] = &volumes(&first_tree(&region))[..] else { panic!() };
    assert_eq!((top(blocks, 1, 2), name(biomes, [0; 3]), heights.values[0]), (3, "plains (1)", 3.0));
}

#[test]
fn volumes_are_placed_in_the_world() {
    let plain = named(Era::Modern, -4..5, "minecraft:taiga", &|at| dunes(at, ["air", "sand", "stone"]));
    let volumes = volumes(&tree(&plain));
    let shapes: Vec<_> = volumes.iter().map(|it| (it.name.as_str(), it.size, it.bottom, it.step)).collect();
    assert_eq!(
        shapes,
        [("blocks", [16, 144, 16], -64, 1), ("biomes", [4, 36, 4], -64, 4), ("WORLD_SURFACE", [16, 1, 16], -64, 1)]
    );
    assert_eq!((name(&volumes[1], [3, 70, 3]), volumes[2].get(15, 0, 0)), ("taiga", 69.0));
}

#[test]
fn a_bottom_moved_by_a_data_pack_is_found() {
    let plain = named(Era::Padded, -4..5, "plains", &|at| dunes(at, ["air", "sand", "stone"]));
    // Without its lowest section, only the height map tells where the world starts.
    let at = plain.windows(5).position(|bytes| bytes == b"\x01\0\x01Y\xfc").unwrap();
    let volumes = volumes(&tree(&[&plain[..at + 3], b"_", &plain[at + 4..]].concat()));
    assert_eq!((volumes[0].bottom, volumes[1].bottom, volumes[2].get(15, 0, 0)), (-64, -64, 69.0));
    assert_eq!([-49, -48].map(|y| name(&volumes[0], [0, y, 0])), ["air", "stone"]);
}

#[test]
fn records_without_blocks_have_no_picture() {
    assert!(volumes(&tree(&entities(0, 0))).is_empty());
    assert_eq!(thumbnail(&tree(&entities(0, 0))), None);
    assert_eq!(thumbnail(&tree(&modern(&|_| "cave_air"))), None);
}

#[test]
fn colours_follow_the_words_of_a_name() {
    let alike = [
        ("mod:limestone", "stone"),
        ("mod:maple_leaves", "oak_leaves"),
        ("mod:polished_basalt_pillar", "basalt"),
        ("mod:red_canvas", "red_wool"),
        ("dark_oak_stairs", "dark_oak_planks"),
    ];
    for (block, like) in alike {
        assert_eq!(colour(block, "plains"), colour(like, "plains"), "{block}");
    }
    for (block, unlike) in [("light_blue_wool", "blue_wool"), ("red_sand", "red_wool"), ("mod:air_pump", "water")] {
        assert_ne!(colour(block, "plains"), colour(unlike, "plains"), "{block}");
    }
    assert_eq!(colour("grass_block", "plains"), [0x80, 0xb0, 0x58, 255]);
    assert_eq!(colour("grass_block", "mod:red_desert"), [0xb0, 0xa8, 0x58, 255]);
    assert_eq!(colour("sand", "swamp"), SAND);
}

#[test]
fn deeper_water_is_darker() {
    let sea = |depth: i32| {
        let plain = modern(&|[_, y, _]| {
            if y > 62 {
                "air"
            } else if y > 62 - depth {
                "water"
            } else {
                "sand"
            }
        });
        pixel(&thumbnail(&tree(&plain)).unwrap(), 8, 8)
    };
    let seas = [1, 5, 30].map(sea);
    assert!(seas.iter().all(|[red, green, blue, _]| red < green && green < blue), "{seas:?}");
    assert!(seas.map(brightness).is_sorted_by(|shallow, deep| shallow > deep), "{seas:?}");
}

#[test]
fn shading_crosses_chunks_and_broken_ones_are_skipped() {
    let [low, high] = [64, 70].map(|ground| modern(&|[_, y, _]| if y <= ground { "sand" } else { "air" }));
    let picture = picture(&[(32, &high), (33, &low), (34, &low), (35, &low[..low.len() - 1])], None);
    assert_eq!(picture.len(), 512 * 512 * 4);
    assert!(brightness(pixel(&picture, 16, 24)) < brightness(SAND) * 4 / 5);
    assert_eq!(
        [(31, 24), (32, 24), (56, 24), (8, 8)].map(|(x, z)| pixel(&picture, x, z)),
        [SAND, SAND, [0; 4], [0; 4]]
    );
}

#[test]
fn a_cut_shows_the_floor_under_the_first_opening() {
    let plain = modern(&|[x, y, _]| match y {
        65.. => "air",
        64 => "sand",
        30..34 | 10..14 if x < 8 => "cave_air",
        29 if x < 8 => "lava",
        _ => "stone",
    });
    let seen = |cut| [2, 13].map(|x| pixel(&picture(&[(0, &plain)], Some(cut)), x, 8));
    let (lava, dark_rock) = ([0xe8, 0x6c, 0x14, 255], [38, 38, 38, 255]);
    assert_eq!(seen(64), [SAND, SAND]);
    assert_eq!([seen(50), seen(31)], [[lava, dark_rock]; 2]);
    assert_eq!(seen(20), [[114, 114, 114, 255], dark_rock]);
    assert_eq!([seen(-1), seen(i32::MIN)], [[[0; 4]; 2]; 2]);
    assert_eq!(seen(i32::MAX)[0][3], 255);
}

#[test]
fn a_bedrock_roof_is_lifted_but_a_bedrock_floor_stays() {
    let nether = modern(&|[x, y, _]| match y {
        127 => "bedrock",
        124 if x % 2 == 0 => "bedrock",
        32..100 => "air",
        31 if x < 8 => "lava",
        _ => "netherrack",
    });
    let uncut = picture(&[(0, &nether)], None);
    assert!(uncut == picture(&[(0, &nether)], Some(122)));
    assert_eq!(pixel(&uncut, 2, 2), [0xe8, 0x6c, 0x14, 255]);
    assert_eq!(colour("bedrock", "plains"), [0x4a, 0x4a, 0x4c, 255]);
}

#[test]
fn drawing_stops_when_the_budget_is_spent() {
    let heavy = Writer::root(|root| _ = root.byte_array("Ballast", &vec![0; 16 << 20]));
    let file = Mca::new().add(1, &heavy).add(2, &modern(&|_| "sand"));
    let region = verify::lay_out(file.input()).unwrap();
    let ([heavy, sand], mut decoder) = ([0, 1].map(|at| &region.layout.records[at]), Decoder::default());
    let mut alpha = |repeats| {
        pixel(&draw(&region, std::iter::repeat_n(heavy, repeats).chain([sand]), None, &mut decoder), 40, 8)[3]
    };
    assert_eq!([alpha(70), alpha(1)], [0, 255]);
}

#[test]
fn extreme_sections_and_palettes_are_bounded() {
    let plain = Writer::root(|root| {
        root.int("yPos", i32::MAX).compounds("sections", [i32::MIN, 0, 1, i32::MAX], |section, y| {
            let names = (0..20_000).map(|kind| format!("{y}_{kind}"));
            let each_its_own = super::terrain_chunks::pack(&Vec::from_iter(0..4096), 13, false);
            section.int("Y", y).compound("block_states", |states| {
                states.strings("palette", names).long_array("data", &each_its_own);
            });
        });
    });
    let blocks = &volumes(&tree(&plain))[0];
    assert_eq!((blocks.bottom, blocks.size, top(blocks, 0, 0)), (-2048, [16, 4096, 16], 2047));
    assert!(matches!(&blocks.meaning, ValueMeaning::Names(names) if names.len() == 8192));
}

#[test]
fn mutated_chunks_give_well_formed_results() {
    let numeric = |at| dunes(at, [0, 9 << 4, 7 << 4]);
    let mut seeds =
        vec![columns(128, &numeric), numbered(1, &numeric), binary_chunk(9, 0, 0, &[]), binary_chunk(12, 0, 0, &[])];
    seeds.extend(ERAS.map(|era| named(era, 2..5, "plains", &|at| dunes(at, ["air", "water", "bedrock"]))));
    let region = open("r.0.0.mcr", &console::small_region(true));
    let (mut random, mut drawn) = (fastrand::Rng::with_seed(5), 0);
    for round in 0..2200 {
        let mut plain = seeds[round % seeds.len()].clone();
        for _ in 0..random.usize(1..4) {
            // Structure is densest at the start.
            let reach = [300, plain.len()][random.usize(..2)].min(plain.len());
            plain[random.usize(..reach)] = [0, 0x7f, 0x80, 0xff, random.u8(..)][random.usize(..5)];
        }
        let tree = region.parse(plain);
        drawn += thumbnail(&tree).inspect(|picture| assert_eq!(picture.len(), 1024)).iter().count();
        for volume in volumes(&tree) {
            assert_eq!(volume.values.len(), volume.size.iter().product::<usize>(), "round {round}");
            if let ValueMeaning::Names(names) = &volume.meaning {
                assert!(volume.values.iter().all(|&value| (value as usize) < names.len()), "round {round}");
            }
        }
    }
    assert!(drawn > 1000, "{drawn}");
}
