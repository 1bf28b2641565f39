//! Blocks as mods and PocketMine store them.

use super::support::corpus;
use super::support::java::Mca;
use crate::analysis::{verify, visit};
use crate::formats::NbtFile;
use crate::game::Level;
use crate::game::terrain::Terrain;
use crate::game::terrain::catalog::BlockCatalog;
use crate::game::terrain::surface::{Column, SurfaceOptions, survey};
use crate::model::Input;
use crate::nbt::{Dialect, Tree, Value, Writer, snbt};
use crate::render::painter::{Painter, Visibility};
use std::sync::Arc;

fn parsed(text: &str) -> Tree {
    Tree::parse([vec![10, 0, 0], snbt::parse(text).unwrap().1].concat(), Dialect::Java)
}

fn chunk_of(section: impl Fn(&mut Writer)) -> Vec<u8> {
    Writer::root(|root| {
        root.compound("Level", |level| {
            level.int("xPos", 0).int("zPos", 0).compounds("Sections", [4], |own, y| section(own.byte("Y", y)));
        });
    })
}

/// One value among zeros.
fn only(length: usize, at: usize, value: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0; length];
    bytes[at..][..value.len()].copy_from_slice(value);
    bytes
}

/// Each block that is seen from above, with its place.
fn seen(plain: Vec<u8>, path: &str, level: &str) -> Vec<String> {
    let input =
        Input { registry: Arc::new(Level::of(&parsed(level)).unwrap().registry()), ..Input::new(path, Vec::new()) };
    let (tree, mut catalog) = (Tree::parse(plain, Dialect::Java), BlockCatalog::of(&input));
    let columns = survey(&Terrain::in_tree(&tree).unwrap(), SurfaceOptions::WHOLE, &mut catalog).columns;
    let describe = |(at, column): (usize, Option<Column>)| {
        Some(format!("{} at {} {} {}", catalog.kind(column?.top.kind).label(), at % 16, column?.top.y, at / 16))
    };
    columns.into_iter().enumerate().filter_map(describe).collect()
}

/// The cell of x 2, y 3, z 5.
const CELL: usize = 256 * 3 + 16 * 5 + 2;

#[test]
fn each_mods_form_gives_the_same_block_under_forges_name() {
    let level = r#"{FML:{Registries:{"minecraft:blocks":{ids:[{K:"mod:marble",V:5000}]}}}}"#;
    let wide = chunk_of(|section| {
        section.byte_array("Blocks16", &only(8192, 2 * CELL, &5000_u16.to_be_bytes()));
        section.byte_array("Data16", &only(8192, 2 * CELL, &[0, 7]));
    });
    let indexed = chunk_of(|section| {
        let palette = Vec::from_iter((0..20).map(|at| if at == 19 { 5000 << 4 | 7 } else { 0 }));
        section.int_array("Palette", &palette).byte_array("Blocks", &only(4096, CELL, &[1]));
        section.byte_array("Data", &only(2048, CELL / 2, &[3]));
    });
    let added = chunk_of(|section| {
        section.byte_array("Blocks", &only(4096, CELL, &[0x88])).byte_array("Data", &only(2048, CELL / 2, &[7]));
        section.byte_array("Add", &only(2048, CELL / 2, &[3])).byte_array("Add2", &only(2048, CELL / 2, &[1]));
    });
    for plain in [wide, indexed, added] {
        assert_eq!(seen(plain, "r.0.0.mca", level), ["mod:marble (5000:7) at 2 67 5"]);
    }
}

#[test]
fn a_mod_of_1_7_may_own_a_number_that_the_game_took_later() {
    let plain = || chunk_of(|section| _ = section.byte_array("Blocks", &only(4096, CELL, &[200])));
    let level = r#"{FML:{ItemData:[{K:"\u0001Mod:tile.ore",V:200},{K:"\u0002Mod:item",V:200}]}}"#;
    assert_eq!(seen(plain(), "r.0.0.mca", level), ["Mod:tile.ore (200:0) at 2 67 5"]);
    assert_eq!(seen(plain(), "r.0.0.mca", "{}"), ["chorus_flower (200:0) at 2 67 5"]);
}

#[test]
fn pocketmine_counts_along_y_first() {
    let plain = chunk_of(|section| _ = section.byte_array("Blocks", &only(4096, 256 * 2 + 16 * 5 + 3, &[243])));
    assert_eq!(seen(plain, "r.0.0.mcapm", "{}"), ["podzol (243:0) at 2 67 5"]);
}

#[test]
fn a_waterlogged_block_is_wet() {
    let depth = |wet: &str| {
        let entry = format!(r#"{{Name:"minecraft:oak_slab",Properties:{{type:"bottom",waterlogged:"{wet}"}}}}"#);
        let tree = parsed(&format!("{{sections:[{{Y:0b,block_states:{{palette:[{entry}]}}}}]}}"));
        survey(&Terrain::in_tree(&tree).unwrap(), SurfaceOptions::WHOLE, &mut BlockCatalog::new()).columns[0]
            .unwrap()
            .depth
    };
    assert_eq!([depth("false"), depth("true")], [0, 1]);
}

fn sights(bytes: Vec<u8>) -> Vec<Visibility> {
    let mut region = verify::lay_out(Input::new("region/r.0.0.mca", bytes)).unwrap();
    let mut painter = Painter::for_region(&region, SurfaceOptions { cut: None, stride: 4 });
    visit::verify_and_visit(&mut region, &mut |_, _| {}, &mut |region, record, tree| {
        painter.visit(region, record, tree)
    });
    painter.sights
}

#[test]
fn a_map_tells_terrain_from_nothing_and_from_what_it_cannot_decode() {
    let sight = |section: &dyn Fn(&mut Writer)| sights(Mca::new().add(0, &chunk_of(section)).0)[0];
    assert_eq!(sight(&|own| _ = own.byte_array("Blocks", &[1; 4096])), Visibility::Drawn);
    assert_eq!(
        sight(&|own| _ = own.byte_array("BlockLight", &[1; 2048]).int("starlight.blocklight_state", 1)),
        Visibility::Blank
    );
    assert_eq!(sight(&|own| _ = own.byte_array("Blocks", &[1; 100])), Visibility::Undecodable);
    assert_eq!(
        sight(&|own| _ = own.byte_array("Blocks", &[1; 4096]).byte_array("BlocksB9", &[1; 4096])),
        Visibility::Undecodable
    );
    assert_eq!(sight(&|own| _ = own.byte_array("PackedBlocks", &[1; 4096])), Visibility::Undecodable);
}

#[test]
fn chunks_are_drawn_under_a_destroyed_header_but_not_when_deleted() {
    let file = Mca::new().add(0, &chunk_of(|own| _ = own.byte_array("Blocks", &[1; 4096])));
    let mut blank = file.0.clone();
    blank[..8192].fill(0);
    assert_eq!(sights(blank)[0], Visibility::Drawn);
    let other = Writer::root(|root| _ = root.int("xPos", 1).int("zPos", 0));
    assert_eq!(sights(file.add(1, &other).entry(0, 0, 0).0)[..2], [Visibility::Absent, Visibility::Blank]);
}

/// `HeightMap` follows sky light: it is just above the highest block that dims it. `docs/reference/terrain.md` has the figures.
#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn the_height_maps_of_modded_chunks_end_on_blocks_that_we_decode() {
    for path in corpus::find("modded", &[".mca", ".mcapm"]) {
        let level = Input::new("level.dat", std::fs::read(path.parent().unwrap().with_file_name("level.dat")).unwrap());
        let mut region = corpus::open(&path);
        region.input.registry = Arc::new(Level::of(&NbtFile::open(&level).into_tree()).unwrap().registry());
        let mut catalog = BlockCatalog::of(&region.input);
        let [mut same, mut under_more, mut on_air, mut unset] = [0; 4];
        for tree in region.layout.records.iter().filter_map(|record| region.tree(record)) {
            let chunk = Terrain::in_tree(&tree).unwrap();
            let Value::Array(map) = chunk.light_height_map().unwrap().value() else { panic!() };
            for (at, column) in survey(&chunk, SurfaceOptions::WHOLE, &mut catalog).columns.into_iter().enumerate() {
                let (top, stated) = (i32::from(column.unwrap().top.y), map.get(at).unwrap() as i32 - 1);
                let section = chunk.sections.iter().find(|section| section.bottom() == stated & !15);
                let cell = 256 * (stated & 15) as usize + at;
                let kind = section.map_or(0, |own| chunk.open(own, &mut catalog).unwrap().at(cell, &mut catalog));
                *match stated {
                    255 => &mut unset,
                    _ if top == stated => &mut same,
                    _ if kind != 0 => &mut under_more,
                    _ => &mut on_air,
                } += 1;
            }
        }
        println!("{path:?}: {same} the same, {under_more} under more, {on_air} on air, {unset} unset");
        assert!(on_air == 0 && under_more <= same, "{path:?}");
    }
}
