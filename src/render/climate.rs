//! The colours of a biome, from the words in its name.

use crate::game::terrain::paint::{Paint, Rgb, hash, hex, mix};

/// Grass, water and the colour on a map of biomes, then parts of names. The first match wins.
const CLIMATES: &str = "\
7cac58 2ea4cc 2e84c8 lukewarm
7cac58 30b8d4 38a8d0 warm_ocean
7ca684 3850b4 90a8e0 frozen_ocean frozen_river
78a468 345cbc 3050a8 cold_ocean
7cac58 3468c8 2850b0 ocean
7cac58 3468c8 4078e0 river
7ca684 3858b8 e4ecf4 snow frozen ice peaks glacier tundra
a4d060 4c9cd8 e8a8c8 cherry
647040 486c68 4c6850 swamp marsh bog
7c8874 607c94 909890 pale
988850 447c90 c06838 badlands mesa
b0a858 3484bc e0c878 desert dune
a8a854 3478c0 b0a850 savanna
a8a854 3468c8 a02828 crimson
a8a854 3468c8 208878 warped
a8a854 3468c8 703830 nether soul basalt
58b038 3084c0 389018 jungle tropic rain lush
60b444 3468c8 a870a8 mushroom
548438 3468c8 305020 dark
7ca858 3468c8 68a050 birch
74a06c 3460c0 386858 taiga grove conifer
6ca84c 3468c8 388038 forest wood
78a470 3460c0 808888 mountain windswept ston cave
74b064 3468c8 80b878 meadow
80b058 3468c8 e8dca0 beach
80b058 3468c8 c8c890 the_end end_
80b058 3468c8 88b860 plains";

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Climate {
    pub grass: Rgb,
    pub water: Rgb,
    /// On a map of biomes.
    pub on_map: Rgb,
}

impl Climate {
    /// For a biome that is unknown or not stored.
    pub(super) const TEMPERATE: Self = Self { grass: [0x7c, 0xb0, 0x54], water: [0x34, 0x68, 0xc8], on_map: [0; 3] };

    pub(super) fn of(biome: &str) -> Self {
        let Self { grass, water, .. } = Self::TEMPERATE;
        let (grass, water) = row(biome).map_or((grass, water), |row| (hex(&row[..6]), hex(&row[7..13])));
        Self { grass, water, on_map: map_colour(biome) }
    }
}

/// Biomes of one family get colours that are close, but not the same.
pub(super) fn map_colour(biome: &str) -> Rgb {
    let own = Paint::muted(hash(biome)).colour;
    row(biome).map_or(own, |row| mix(hex(&row[14..20]), own, (hash(biome) % 40) as u16))
}

fn row(biome: &str) -> Option<&'static str> {
    let path = biome.rsplit(':').next()?;
    CLIMATES.lines().find(|row| row[21..].split(' ').any(|part| path.contains(part)))
}
