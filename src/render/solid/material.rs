//! What a cell of a model is, and how it looks.

use super::shapes;
pub(crate) use super::shapes::{BlockShape, CUBE, Cuboid};
use crate::game::terrain::catalog::BlockKind;
use crate::game::terrain::paint::{Form, Paint, Rgb, mix};

const WATER_ALPHA: u8 = 150;
const GLASS_ALPHA: u8 = 90;
const SOIL: Rgb = [0x86, 0x62, 0x46];
/// What a differing block is lit in. The page's legend has the same.
const LIGHT: Rgb = [0xff, 0x2f, 0xb3];
/// A game's own block types have no known colours. These tell neighbouring numbers apart.
const TYPE_COLOURS: [u32; 12] = [
    0x9a7550, 0x74a850, 0x8d949c, 0xc9b27c, 0x5d8a6a, 0xb8704f, 0x6f8fc0, 0xd6c35a, 0xa183b8, 0x5fb0b0, 0xc98a9c,
    0xd9d4c7,
];

#[derive(Clone)]
pub(crate) struct Material {
    /// Without its number, so that a list of materials adds up the states of one block.
    pub name: String,
    /// Its properties, or its number.
    pub state: String,
    pub shape: BlockShape,
    paint: Paint,
    alpha: u8,
    /// Only its top has its colour, and its sides are soil.
    is_turf: bool,
    /// It gives light, and so lies in no shadow.
    pub glows: bool,
    /// It differs from the other copy.
    pub is_lit: bool,
}

impl Material {
    pub(super) fn of(kind: &BlockKind, paint: Paint) -> Self {
        let (shape, name) = (shapes::of(kind, paint.form), kind.name.clone().unwrap_or_else(|| kind.label()));
        let is_wet = paint.is_wet || paint.form == Form::Water;
        let is_glass = shape == BlockShape::Glass || name.contains("glass");
        let ends_in = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
        Self {
            state: kind.number.map_or(kind.properties.clone(), |number| format!("{}:{}", number.id, number.data)),
            alpha: if is_glass { GLASS_ALPHA + if name == "ice" { 100 } else { 0 } } else { 255 },
            is_turf: paint.tinted && paint.form == Form::Solid || matches!(name.as_str(), "mycelium" | "podzol"),
            glows: paint.form == Form::Lava
                || ends_in(&["torch", "lantern", "glowstone", "fire", "shroomlight", "portal"]),
            // Seagrass is painted as water from above.
            paint: match shape {
                BlockShape::Plant(_) if paint.form == Form::Water => {
                    Paint { colour: [0x3c, 0x84, 0x3c], is_wet, ..paint }
                }
                _ => Paint { is_wet, ..paint },
            },
            is_lit: false,
            shape,
            name,
        }
    }

    fn plain(name: String, shape: BlockShape, [red, green, blue, alpha]: [u8; 4]) -> Self {
        let paint = Paint { colour: [red, green, blue], ..Paint::muted(0) };
        Self { name, state: String::new(), shape, paint, alpha, is_turf: false, glows: false, is_lit: false }
    }

    pub(super) fn air() -> Self {
        Self::plain("air".into(), BlockShape::Nothing, [0; 4])
    }

    pub(super) fn of_voxel_type(number: u32) -> Self {
        let [_, red, green, blue] =
            TYPE_COLOURS[(number as usize + TYPE_COLOURS.len() - 1) % TYPE_COLOURS.len()].to_be_bytes();
        Self::plain(format!("type {number}"), BlockShape::Opaque, [red, green, blue, 255])
    }

    pub(super) fn of_voxel_colour(colour: [u8; 4]) -> Self {
        let shape = if colour[3] == 255 { BlockShape::Opaque } else { BlockShape::Glass };
        Self::plain(format!("colour #{:08x}", u32::from_be_bytes(colour)), shape, colour)
    }

    /// What lies inside a distance field. It can be clicked, and its surface is meshed apart.
    pub(super) fn matter() -> Self {
        Self::plain("matter".into(), BlockShape::Cuboids(Vec::new()), [0x9c, 0x94, 0x84, 255])
    }

    /// This material, highlighted as differing from another copy. Air becomes translucent, so that it shows.
    pub(super) fn lit(&self) -> Self {
        match self.shape {
            BlockShape::Nothing => Self { shape: BlockShape::Glass, alpha: 50, is_lit: true, ..self.clone() },
            _ => Self { is_lit: true, ..self.clone() },
        }
    }

    pub(super) fn is_wet(&self) -> bool {
        self.paint.is_wet
    }

    pub(super) fn is_bedrock(&self) -> bool {
        self.paint.form == Form::Bedrock
    }

    /// Whether it is the same block in the same state. A number cannot be compared with properties.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let has_number = |own: &Self| own.state.starts_with(|first: char| first.is_ascii_digit());
        self.name == other.name && (self.state == other.state || has_number(self) != has_number(other))
    }

    /// RGBA, where grass has the given colour.
    #[inline(always)]
    pub(crate) fn colour(&self, grass: Rgb, is_top: bool) -> [u8; 4] {
        let own = self.paint.beside(grass);
        self.finished(if self.is_turf && !is_top { mix(SOIL, own, 22) } else { own }, self.alpha)
    }

    /// The colour of the water in the block.
    pub(super) fn water_colour(&self, water: Rgb) -> [u8; 4] {
        self.finished(water, WATER_ALPHA)
    }

    #[inline(always)]
    fn finished(&self, colour: Rgb, alpha: u8) -> [u8; 4] {
        let [red, green, blue] =
            if self.is_lit { mix(colour, LIGHT, if self.name == "air" { 100 } else { 55 }) } else { colour };
        [red, green, blue, alpha]
    }
}
