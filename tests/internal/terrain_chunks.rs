//! Chunks of each era, built from a function that gives the block at `[x, y, z]`.

use crate::nbt::Writer;
use std::ops::Range;

pub type World<'a, T> = &'a dyn Fn([i32; 3]) -> T;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Era {
    Spanning,
    Padded,
    /// Widths under 4 bits, as one library writes them.
    Narrow,
    Modern,
    /// The three spellings of 26.3.
    Strings,
    EmptyKey,
    IdKey,
}

pub const ERAS: [Era; 7] =
    [Era::Spanning, Era::Padded, Era::Narrow, Era::Modern, Era::Strings, Era::EmptyKey, Era::IdKey];

/// Bit by bit, to share nothing with the reader.
pub fn pack(values: &[usize], bits: usize, spanning: bool) -> Vec<i64> {
    let start =
        |index: usize| if spanning { index * bits } else { index / (64 / bits) * 64 + index % (64 / bits) * bits };
    let mut longs = vec![0; (start(values.len() - 1) + bits).div_ceil(64)];
    for (index, value) in values.iter().enumerate() {
        for (bit, at) in (start(index)..).take(bits).enumerate() {
            longs[at / 64] |= (*value as i64 >> bit & 1) << (at % 64);
        }
    }
    longs
}

fn cells(section: i32) -> impl Iterator<Item = [i32; 3]> {
    (0..4096).map(move |cell| [cell % 16, 16 * section + cell / 256, cell / 16 % 16])
}

fn nibbles(states: &[u16], shift: u16) -> Vec<u8> {
    states.chunks(2).map(|pair| (pair[0] >> shift & 15 | (pair[1] >> shift & 15) << 4) as u8).collect()
}

fn ids_and_data(writer: &mut Writer, states: &[u16]) {
    let ids: Vec<u8> = states.iter().map(|state| (state >> 4) as u8).collect();
    writer.byte_array("Blocks", &ids).byte_array("Data", &nibbles(states, 0));
}

/// McRegion with a height of 128, and console NBT with 256.
pub fn columns(height: i32, world: World<u16>) -> Vec<u8> {
    let place = |at: i32| [at / 2048 % 16, at / 32_768 * 128 + at % 128, at / 128 % 16];
    let states: Vec<u16> = (0..256 * height).map(place).map(world).collect();
    Writer::root(|root| _ = root.compound("Level", |level| ids_and_data(level, &states)))
}

pub fn numbered(biome: u8, world: World<u16>) -> Vec<u8> {
    Writer::root(|root| {
        root.compound("Level", |level| {
            level.byte_array("Biomes", &[biome; 256]).int_array("HeightMap", &[70; 256]);
            level.compounds("Sections", 0..5, |section, y| {
                let states: Vec<u16> = cells(y).map(world).collect();
                ids_and_data(section.byte("Y", y as i8).byte_array("Add", &nibbles(&states, 12)), &states);
            });
        });
    })
}

/// Its `WORLD_SURFACE` map is true to its blocks. Eras with numeric biomes get plains.
pub fn named(era: Era, sections: Range<i32>, biome: &str, world: World<&str>) -> Vec<u8> {
    let is_old = matches!(era, Era::Spanning | Era::Padded);
    let (bottom, top) = (16 * sections.start, 16 * sections.end);
    let count = |at: i32| (bottom..top).rfind(|&y| world([at % 16, y, at / 16]) != "air").map_or(0, |y| y + 1 - bottom);
    let counts: Vec<usize> = (0..256).map(|at| count(at) as usize).collect();
    let fill = |level: &mut Writer| {
        level.compound("Heightmaps", |maps| {
            _ = maps.long_array("WORLD_SURFACE", &pack(&counts, 9, era == Era::Spanning))
        });
        match is_old {
            true => level.int_array("Biomes", &[1; 1024]),
            false => level.int("yPos", sections.start),
        };
        level.compounds(if is_old { "Sections" } else { "sections" }, sections.clone(), |section, y| {
            section.byte("Y", y as i8);
            if is_old {
                return states(section, era, ["Palette", "BlockStates"], y, world);
            }
            section.compound("block_states", |blocks| states(blocks, era, ["palette", "data"], y, world));
            section.compound("biomes", |biomes| _ = biomes.strings("palette", [biome]));
        });
    };
    Writer::root(|root| if is_old { _ = root.compound("Level", fill) } else { fill(root) })
}

fn states(writer: &mut Writer, era: Era, [palette_key, data_key]: [&str; 2], y: i32, world: World<&str>) {
    let mut palette: Vec<&str> = cells(y).map(world).collect();
    palette.sort_unstable();
    palette.dedup();
    let indexes: Vec<usize> = cells(y).map(|at| palette.binary_search(&world(at)).unwrap()).collect();
    let bits = (if era == Era::Narrow { 1 } else { 4 }..).find(|bits| 1 << bits >= palette.len()).unwrap();
    if palette.len() > 1 {
        writer.long_array(data_key, &pack(&indexes, bits, era == Era::Spanning));
    }
    let names = palette.iter().map(|&name| if name.contains(':') { name.into() } else { format!("minecraft:{name}") });
    let key = match era {
        Era::Strings => {
            writer.strings(palette_key, names);
            return;
        }
        Era::EmptyKey => "",
        Era::IdKey => "id",
        _ => "Name",
    };
    writer.compounds(palette_key, names, |entry, name| _ = entry.string(key, &name));
}
