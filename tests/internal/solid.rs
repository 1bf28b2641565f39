//! The faces of small volumes, schematics and voxel fields.

use super::support::corpus;
use super::terrain_chunks::{Era, World, named};
use crate::formats::NbtFile;
use crate::game::schematic::Schematic;
use crate::game::volume::Voxels;
use crate::model::Input;
use crate::nbt::{Dialect, Tree, snbt};
use crate::render::solid::load::Loader;
use crate::render::solid::mesh::{Mesh, Mesher, Quad, TOP};
use crate::render::solid::model::{ChunkProblem, Model, Provenance};
use crate::render::solid::{ray, smooth};

const FROM: Provenance = Provenance { file: 0, record: 0, node: 0 };

/// Two chunks along x, two sections high.
fn model(world: World<&str>) -> Model {
    let mut loader = Loader::default();
    for chunk in 0..2 {
        let plain = named(Era::Modern, 0..2, "plains", &|[x, y, z]| world([16 * chunk + x, y, z]));
        assert!(loader.add_chunk(&Tree::parse(plain, Dialect::Java), [chunk, 0], FROM));
    }
    loader.finish()
}

fn of_blocks(blocks: &[([i32; 3], &'static str)]) -> Model {
    model(&|at| blocks.iter().find(|(own, _)| *own == at).map_or("air", |(_, name)| name))
}

fn mesh(model: &Model, column: i32, cut: Option<i32>) -> Mesh {
    Mesher::new(model, 0, cut).column([column, 0])
}

/// Each face as its block and the side that it faces.
fn faces(quads: &[Quad]) -> String {
    let face = |quad: &Quad| {
        let [x, y, z] = quad.corner.map(|axis| axis / 16);
        format!("{x},{y},{z}{}", ["W", "E", "D", "U", "N", "S"].get(usize::from(quad.face)).unwrap_or(&"x"))
    };
    let mut faces: Vec<_> = quads.iter().map(face).collect();
    faces.sort();
    faces.join(" ")
}

#[test]
fn faces_between_blocks_are_dropped_across_chunks_and_sections() {
    let model = of_blocks(&[([15, 15, 0], "stone"), ([16, 15, 0], "dirt"), ([16, 16, 0], "sand")]);
    assert_eq!(faces(&mesh(&model, 0, None).opaque), "15,15,0D 15,15,0N 15,15,0S 15,15,0U 15,15,0W");
    assert_eq!(
        faces(&mesh(&model, 1, None).opaque),
        "0,15,0D 0,15,0E 0,15,0N 0,15,0S 0,16,0E 0,16,0N 0,16,0S 0,16,0U 0,16,0W"
    );
    assert_eq!(faces(&mesh(&model, 1, Some(15)).opaque), "0,15,0D 0,15,0E 0,15,0N 0,15,0S 0,15,0U");
}

#[test]
fn a_full_volume_has_only_its_outside_and_a_cave_its_walls() {
    let count = |model: &Model| [0, 1].map(|column| mesh(model, column, None).opaque.len());
    assert_eq!(count(&model(&|_| "stone")), [2 * 256 + 3 * 512; 2]);
    assert_eq!(count(&model(&|at| if at == [15, 8, 8] { "air" } else { "stone" })), [2048 + 5, 2048 + 1]);
}

#[test]
fn a_wall_in_the_next_chunk_shades_the_floor_beside_it() {
    let model = of_blocks(&[([15, 0, 5], "stone"), ([16, 1, 5], "stone"), ([16, 1, 6], "stone")]);
    let top = mesh(&model, 0, None).opaque.into_iter().find(|quad| usize::from(quad.face) == TOP).unwrap();
    // North-west, south-west, north-east, south-east.
    assert_eq!([0, 1, 2, 3].map(|corner| top.shade >> (2 * corner) & 3), [0, 0, 1, 2]);
}

#[test]
fn water_and_glass_hide_nothing_and_have_no_faces_inside() {
    let model = of_blocks(&[
        ([0, 0, 0], "sand"),
        ([0, 1, 0], "water"),
        ([0, 2, 0], "water"),
        ([5, 0, 0], "glass"),
        ([6, 0, 0], "glass"),
    ]);
    let Mesh { opaque, clear } = mesh(&model, 0, None);
    assert_eq!(faces(&opaque), "0,0,0D 0,0,0E 0,0,0N 0,0,0S 0,0,0U 0,0,0W");
    let (water, glass): (Vec<Quad>, Vec<Quad>) = clear.iter().partition(|quad| quad.corner[0] == 0);
    assert_eq!(faces(&water), "0,1,0E 0,1,0N 0,1,0S 0,1,0W 0,2,0E 0,2,0N 0,2,0S 0,2,0U 0,2,0W");
    assert_eq!(faces(&glass), "5,0,0D 5,0,0N 5,0,0S 5,0,0U 5,0,0W 6,0,0D 6,0,0E 6,0,0N 6,0,0S 6,0,0U");
}

#[test]
fn blocks_that_are_no_cubes_have_their_shapes() {
    let tops = |name| {
        let quads = mesh(&of_blocks(&[([0, 0, 0], name)]), 0, None).opaque;
        Vec::from_iter(quads.iter().filter(|quad| usize::from(quad.face) == TOP).map(|quad| (quad.corner, quad.size)))
    };
    assert_eq!(tops("oak_slab[type=top]"), [([0, 8, 0], [16, 8, 16])]);
    assert_eq!(tops("oak_stairs[facing=north,half=bottom]"), [([0, 0, 0], [16, 8, 16]), ([0, 8, 0], [16, 8, 8])]);
    assert_eq!(tops("oak_stairs[facing=south,shape=outer_left]")[1], ([8, 8, 8], [8, 8, 8]));
    assert_eq!(tops("cobblestone_wall[east=none,west=low]"), [([4, 0, 4], [8, 16, 8]), ([0, 0, 5], [4, 14, 6])]);
    assert_eq!(tops("wall_torch[facing=east]"), [([2, 4, 7], [2, 10, 2])]);
    assert_eq!(faces(&mesh(&of_blocks(&[([0, 0, 0], "poppy")]), 0, None).opaque), ["0,0,0x"; 4].join(" "));
    // Without properties, a fence joins its neighbours: two posts, and two rails each way.
    assert_eq!(mesh(&of_blocks(&[([0, 0, 0], "oak_fence"), ([1, 0, 0], "oak_fence")]), 0, None).opaque.len(), 6 * 6);
}

#[test]
fn a_ray_passes_water_and_the_cut() {
    let model = of_blocks(&[([3, 1, 3], "sand"), ([3, 2, 3], "water"), ([3, 9, 3], "stone")]);
    let struck = |cut| ray::strike(&model, [3.5, 40.0, 3.5], [0.0, -1.0, 0.0], cut).map(|struck| struck.block);
    assert_eq!([None, Some(8), Some(0)].map(struck), [Some([3, 9, 3]), Some([3, 1, 3]), None]);
}

#[test]
fn two_copies_light_exactly_what_differs() {
    let mut old = of_blocks(&[([1, 1, 1], "stone"), ([2, 1, 1], "oak_log[axis=x]"), ([20, 20, 2], "chest")]);
    let mut new = of_blocks(&[([1, 1, 1], "stone"), ([2, 1, 1], "oak_log[axis=y]")]);
    assert_eq!(old.light_differences(&mut new), (vec![[2, 1, 1], [20, 20, 2]], 2));
    assert_eq!([[1, 1, 1], [2, 1, 1], [20, 20, 2]].map(|block| new.material_at(block).is_lit), [false, true, true]);
}

fn voxels(types: Vec<u32>, distances: Vec<f32>) -> Voxels {
    Voxels { size: [16; 3], types, colours: vec![[0; 4]], distances }
}

#[test]
fn a_distance_field_gives_a_closed_surface_across_blocks() {
    let (centre, mut loader) = ([16.0, 8.0, 8.0], Loader::default());
    let distance = |point: [f32; 3]| (0..3).map(|axis| (point[axis] - centre[axis]).powi(2)).sum::<f32>().sqrt() - 5.0;
    for block in 0..2 {
        let field =
            (0..4096).map(|at| distance([16 * block + at % 16, at / 256, at / 16 % 16].map(|axis| axis as f32 + 0.5)));
        loader.add_voxels([16 * block, 0, 0], [16; 3], Some(&voxels(vec![0], field.collect())), FROM);
    }
    let (model, mut edges) = (loader.finish(), std::collections::HashMap::new());
    for column in 0..2 {
        let points = smooth::column(&model, [column, 0], 0, None).into_iter().map(|vertex| vertex.position);
        let points: Vec<_> = points.map(|[x, y, z]| [x + 16.0 * column as f32, y, z]).collect();
        assert!(points.len() > 600 && points.iter().all(|&point| distance(point).abs() < 0.1));
        for (triangle, from) in points.chunks(3).flat_map(|triangle| (0..3).map(move |from| (triangle, from))) {
            let mut ends = [from, (from + 1) % 3].map(|end| triangle[end].map(|axis| (axis * 64.0).round() as i32));
            ends.sort();
            *edges.entry(ends).or_insert(0) += 1;
        }
    }
    assert!(edges.values().all(|&triangles| triangles == 2));
}

#[test]
fn damaged_and_missing_voxel_blocks_are_outlined() {
    let mut loader = Loader::default();
    loader.add_voxels([0; 3], [16; 3], Some(&voxels(vec![3], vec![1.0])), FROM);
    loader.add_voxels([32, 0, 0], [16; 3], None, FROM);
    let model = loader.finish();
    let outlines: Vec<_> = model.outlines.iter().map(|outline| (outline.problem, outline.corner[0])).collect();
    assert_eq!(outlines, [(ChunkProblem::Damaged, 32), (ChunkProblem::Missing, 16)]);
    assert_eq!((mesh(&model, 0, None).opaque.len(), model.material_at([9; 3]).name.as_str()), (6 * 256, "type 3"));
}

/// Its materials as `2 stone`, its model, and its fault.
fn schematic(tree: &Tree) -> (Vec<String>, Model, Option<&'static str>) {
    let mut loader = Loader::default();
    let (tallies, fault) = loader.add_schematic(&Schematic::of(tree).unwrap(), FROM);
    (tallies.iter().map(|tally| format!("{} {}", tally.count, tally.name)).collect(), loader.finish(), fault)
}

fn parsed(text: &str) -> Tree {
    Tree::parse([vec![10, 0, 0], snbt::parse(text).unwrap().1].concat(), Dialect::Java)
}

#[test]
fn every_schematic_format_gives_the_same_build() {
    let (size, palette) = ("Width:2s,Height:2s,Length:1s", r#"{air:0,stone:1,"minecraft:oak_log[axis=y]":200}"#);
    let listed = "[{Name:air},{Name:stone},{Name:oak_log}]";
    for text in [
        format!("{{{size},Palette:{palette},BlockData:[B;1b,1b,0b,-56b,1b]}}"),
        format!("{{Schematic:{{{size},Blocks:{{Palette:{palette},Data:[B;1b,1b,0b,-56b,1b]}}}}}}"),
        format!("{{{size},Blocks:[B;1b,1b,0b,17b],Data:[B;0b,0b,0b,0b]}}"),
        format!(
            "{{Regions:{{a:{{Position:{{x:9,y:5,z:0}},Size:{{x:-2,y:2,z:-1}},BlockStatePalette:{listed},BlockStates:[L;133L]}}}}}}"
        ),
        format!(
            "{{size:[2,2,1],palette:{listed},blocks:[{{pos:[0,0,0],state:1}},{{pos:[1,0,0],state:1}},{{pos:[1,1,0],state:2}}]}}"
        ),
    ] {
        let (materials, model, fault) = schematic(&parsed(&text));
        assert_eq!((materials.join(", "), fault), ("2 stone, 1 oak_log".into(), None), "{text}");
        assert_eq!(
            [[1, 1, 0], [0, 1, 0]].map(|block| model.material_at(block).name.clone()),
            ["oak_log", "air"],
            "{text}"
        );
    }
}

#[test]
fn a_schematic_that_claims_more_than_it_holds_shows_what_it_has() {
    let (materials, model, fault) = schematic(&parsed("{Width:-1s,Height:-1s,Length:-1s,Blocks:[B;1b,1b]}"));
    assert_eq!((materials.join(""), model.is_cropped), ("2 stone".into(), true));
    assert_eq!(fault, Some("its array of blocks is shorter than its size"));
}

/// The figures are from a separate decoder: all blocks, their kinds, and the commonest.
#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn real_schematics_have_the_blocks_that_another_reader_counts() {
    let expected = [
        (".schem", 3395, 10, "1602 gray_concrete"),
        (".litematic", 287, 21, "69 chiseled_quartz_block"),
        ("structure.nbt", 12, 11, "2 redstone_wire"),
    ];
    for (ending, blocks, kinds, commonest) in expected {
        for path in corpus::find("anvil/nbt", &[ending]) {
            let (materials, _, fault) =
                schematic(&NbtFile::open(&Input::new("", std::fs::read(&path).unwrap())).into_tree());
            let total: u64 = materials.iter().map(|line| line.split(' ').next().unwrap().parse::<u64>().unwrap()).sum();
            assert_eq!(
                (total, materials.len(), materials[0].as_str(), fault),
                (blocks, kinds, commonest, None),
                "{path:?}"
            );
        }
    }
}
