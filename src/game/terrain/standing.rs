//! Where in a chunk a player can be put without coming to harm.

use super::Terrain;
use super::block::Numbering;
use super::paint::{Form, Paint};
use crate::model::dimension::DimensionId;

/// Solid to the eye, and no place to stand on.
const HARMFUL: [&str; 8] = ["magma", "cactus", "fire", "powder_snow", "dripstone", "portal", "gateway", "tnt"];
/// What a player can stand in, besides air.
const PASSABLE: [&str; 5] = ["short_grass", "tall_grass", "fern", "large_fern", "snow"];
/// The nether's roof begins above this.
const NETHER_CEILING: i32 = 120;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Footing {
    Ground,
    Water,
}

impl Terrain<'_> {
    fn name_at(&self, place: [i32; 3], numbering: &Numbering) -> Option<String> {
        let block = self.block_at(place, numbering.is_pocketmine)?;
        if block.is_air() { Some(String::new()) } else { numbering.name(&block) }
    }

    /// What a player whose feet are in this block stands on. `None` if that would hurt, or is not known.
    fn footing(&self, [x, y, z]: [i32; 3], numbering: &Numbering) -> Option<Footing> {
        let is_free =
            |y| self.name_at([x, y, z], numbering).is_some_and(|name| name.is_empty() || PASSABLE.contains(&&*name));
        let floor = self.name_at([x, y.checked_sub(1)?, z], numbering).filter(|name| !name.is_empty())?;
        if !is_free(y) || !is_free(y.checked_add(1)?) || HARMFUL.iter().any(|word| floor.contains(word)) {
            return None;
        }
        match Paint::of(&floor).form {
            Form::Solid | Form::Leaves | Form::Bedrock => Some(Footing::Ground),
            Form::Water => Some(Footing::Water),
            Form::Invisible | Form::Sheer | Form::Lava => None,
        }
    }

    /// `near` itself if a player can stand there. Otherwise the highest such place in the nearest column of the chunk
    /// that has one, on water only if there is no ground.
    pub(crate) fn safe_place(
        &self,
        near: [i32; 3],
        dimension: &DimensionId,
        numbering: &Numbering,
    ) -> Option<[i32; 3]> {
        if self.footing(near, numbering) == Some(Footing::Ground) {
            return Some(near);
        }
        let top = if *dimension == DimensionId::Nether { NETHER_CEILING } else { self.top() };
        let highest = |column: i32| {
            let (x, z) = ((near[0] & !15) + column % 16, (near[2] & !15) + column / 16);
            let (footing, y) =
                (self.bottom..=top).rev().find_map(|y| Some((self.footing([x, y, z], numbering)?, y)))?;
            Some((footing, (x - near[0]).pow(2) + (z - near[2]).pow(2), [x, y, z]))
        };
        (0..256).filter_map(highest).min().map(|(_, _, place)| place)
    }
}
