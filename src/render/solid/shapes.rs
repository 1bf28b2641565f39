//! The simple shapes that stand in for blocks which are no cubes.

use crate::game::id::snake_case;
use crate::game::terrain::catalog::BlockKind;
use crate::game::terrain::paint::Form;

/// Its least and its greatest corner, in sixteenths of a block.
pub(crate) type Cuboid = [[u8; 3]; 2];

pub(crate) const CUBE: Cuboid = [[0; 3], [16; 3]];
/// East, west, south and north, which is also the order of the old stairs' data values.
pub(super) const SIDES: [&str; 4] = ["east", "west", "south", "north"];

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum BlockShape {
    Nothing,
    /// It hides whatever touches it.
    Opaque,
    Water,
    /// A cube that is seen through.
    Glass,
    Cuboids(Vec<Cuboid>),
    /// A post, and an arm for each of `SIDES`. Where `joins` is not known, the neighbours decide.
    Fence {
        post: Cuboid,
        arms: Vec<[Cuboid; 4]>,
        joins: Option<[bool; 4]>,
    },
    /// Two crossed sheets of this height.
    Plant(u8),
}

/// A cuboid that is given for the east side, on another.
fn turned([[x0, y0, z0], [x1, y1, z1]]: Cuboid, side: usize) -> Cuboid {
    match side {
        0 => [[x0, y0, z0], [x1, y1, z1]],
        1 => [[16 - x1, y0, 16 - z1], [16 - x0, y1, 16 - z0]],
        2 => [[16 - z1, y0, x0], [16 - z0, y1, x1]],
        _ => [[z0, y0, 16 - x1], [z1, y1, 16 - x0]],
    }
}

/// In the middle, this wide, between two heights.
fn pillar(width: u8, bottom: u8, top: u8) -> Cuboid {
    [[8 - width / 2, bottom, 8 - width / 2], [8 + width / 2, top, 8 + width / 2]]
}

/// A block's state, from its properties or from its data value.
struct State<'a>(&'a BlockKind);

impl State<'_> {
    fn data(&self) -> Option<usize> {
        self.0.number.map(|number| number.data.into())
    }

    fn is(&self, key: &str, value: &str, bit: usize) -> bool {
        self.0.property(key) == Some(value) || self.data().is_some_and(|data| data & bit != 0)
    }

    /// `by_data` gives the side for each old data value. The game's default is north.
    fn facing(&self, by_data: &[usize]) -> usize {
        let named = SIDES.iter().position(|&side| self.0.property("facing") == Some(side));
        named.or_else(|| by_data.get(self.data()? % by_data.len().max(1)).copied()).unwrap_or(3)
    }

    fn stairs(&self) -> Vec<Cuboid> {
        let (base, step) = if self.is("half", "top", 4) { ([8, 16], [0, 8]) } else { ([0, 8], [8, 16]) };
        // Seen when facing east, the left is the north.
        let part = |[x0, x1]: [u8; 2], [z0, z1]: [u8; 2]| {
            turned([[x0, step[0], z0], [x1, step[1], z1]], self.facing(&[0, 1, 2, 3]))
        };
        let (low, high, all) = ([0, 8], [8, 16], [0, 16]);
        let steps = match self.0.property("shape") {
            Some("outer_left") => vec![part(high, low)],
            Some("outer_right") => vec![part(high, high)],
            Some("inner_left") => vec![part(high, all), part(low, low)],
            Some("inner_right") => vec![part(high, all), part(low, high)],
            _ => vec![part(high, all)],
        };
        [pillar(16, base[0], base[1])].into_iter().chain(steps).collect()
    }

    fn fence(&self, post: Cuboid, arms: &[Cuboid]) -> BlockShape {
        let joins = SIDES.map(|side| self.0.property(side).map(|value| !matches!(value, "false" | "none")));
        let arms = arms.iter().map(|&arm| [0, 1, 2, 3].map(|side| turned(arm, side))).collect();
        BlockShape::Fence { post, arms, joins: joins[0].map(|_| joins.map(|join| join == Some(true))) }
    }
}

pub(super) fn of(kind: &BlockKind, form: Form) -> BlockShape {
    let name = snake_case(kind.name.as_deref().and_then(|name| name.rsplit(':').next()).unwrap_or_default());
    let words: Vec<&str> = name.split(['_', '/']).collect();
    // The last word says what a block is, unless a mod's folder does.
    let is = |nouns: &[&str]| {
        [words.last(), words.first().filter(|_| name.contains('/'))]
            .into_iter()
            .flatten()
            .any(|word| nouns.contains(word))
    };
    let has = |word| words.contains(&word);
    let state = State(kind);
    // On the wall behind something that faces this way.
    let backed = |cuboid, by_data: &[usize]| BlockShape::Cuboids(vec![turned(cuboid, state.facing(by_data) ^ 1)]);
    let one = |cuboid| BlockShape::Cuboids(vec![cuboid]);
    const PANEL_DATA: [usize; 8] = [3, 3, 3, 2, 1, 0, 3, 3];
    match form {
        Form::Invisible => BlockShape::Nothing,
        Form::Water if has("seagrass") || has("kelp") => BlockShape::Plant(15),
        Form::Water => BlockShape::Water,
        _ if is(&["slab"]) => match kind.number.map(|number| number.id) {
            _ if has("double") || kind.property("type") == Some("double") => BlockShape::Opaque,
            Some(43) => BlockShape::Opaque,
            _ if state.is("type", "top", 8) => one(pillar(16, 8, 16)),
            _ => one(pillar(16, 0, 8)),
        },
        _ if is(&["stairs"]) => BlockShape::Cuboids(state.stairs()),
        _ if is(&["fence"]) => state.fence(pillar(4, 0, 16), &[[[10, 6, 7], [16, 9, 9]], [[10, 12, 7], [16, 15, 9]]]),
        _ if is(&["wall"]) => state.fence(pillar(8, 0, 16), &[[[12, 0, 5], [16, 14, 11]]]),
        _ if is(&["pane", "bars"]) => state.fence(pillar(2, 0, 16), &[[[9, 0, 7], [16, 16, 9]]]),
        _ if is(&["gate"]) => one(turned([[7, 6, 0], [9, 15, 16]], state.facing(&[2, 1, 3, 0]))),
        _ if is(&["torch"]) && (has("wall") || matches!(state.data(), Some(1..=4))) => {
            backed([[12, 4, 7], [14, 14, 9]], &[0, 0, 1, 2, 3])
        }
        _ if is(&["torch", "candle", "lever"]) => one(pillar(2, 0, 10)),
        _ if is(&["rod", "chain", "bamboo", "dripstone"]) => one(pillar(4, 0, 16)),
        _ if is(&["door"]) => backed([[13, 0, 0], [16, 16, 16]], &[0, 2, 1, 3]),
        _ if is(&["trapdoor"]) && state.is("open", "true", 4) => backed([[13, 0, 0], [16, 16, 16]], &[3, 2, 1, 0]),
        _ if is(&["trapdoor"]) => one(if state.is("half", "top", 8) { pillar(16, 13, 16) } else { pillar(16, 0, 3) }),
        _ if is(&["ladder"]) => backed([[15, 0, 2], [16, 16, 14]], &PANEL_DATA),
        _ if is(&["sign", "banner"]) && has("wall") => backed([[14, 4, 0], [16, 12, 16]], &PANEL_DATA),
        _ if is(&["sign", "banner"]) => BlockShape::Cuboids(vec![pillar(2, 0, 9), [[0, 9, 7], [16, 16, 9]]]),
        _ if name == "snow" => {
            let layers = kind
                .property("layers")
                .and_then(|layers| layers.parse().ok())
                .or(state.data().map(|data| data % 8 + 1));
            one(pillar(16, 0, 2 * layers.unwrap_or(1).clamp(1, 8) as u8))
        }
        _ if is(&["carpet", "rail", "plate", "pad", "petals", "litter", "wildflowers", "lichen", "vein"]) => {
            one(pillar(14, 0, 1))
        }
        _ if is(&["wire"]) => state.fence(pillar(4, 0, 1), &[[[10, 0, 7], [16, 1, 9]]]),
        _ if is(&["repeater", "comparator"]) => BlockShape::Cuboids(vec![pillar(16, 0, 2), pillar(2, 2, 7)]),
        _ if is(&["button"]) => one(pillar(4, 0, 2)),
        _ if is(&["bed", "campfire", "detector", "stonecutter", "cake"]) => one(pillar(16, 0, 8)),
        _ if is(&["chest"]) => one(pillar(14, 0, 14)),
        _ if is(&["cactus"]) => one(pillar(14, 0, 16)),
        _ if is(&["pot", "skull", "head", "bell", "cocoa"]) && !has("piston") || has("potted") => one(pillar(6, 0, 7)),
        Form::Sheer if is(&["lantern"]) => one(pillar(6, 0, 8)),
        _ if is(&["glass", "portal"]) || name == "ice" || name == "slime_block" => BlockShape::Glass,
        Form::Leaves if is(&["wheat", "carrots", "potatoes", "beetroots", "crop", "crops"]) => BlockShape::Plant(11),
        Form::Sheer => {
            BlockShape::Plant(if has("tall") || has("large") || is(&["cane", "vine", "vines", "plant", "cobweb"]) {
                16
            } else {
                11
            })
        }
        Form::Lava | Form::Leaves | Form::Solid | Form::Bedrock => BlockShape::Opaque,
    }
}
