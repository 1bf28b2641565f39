//! The dimension that a console chunk is of, told by its blocks.

use super::blocks::ConsoleBlocks;
use super::payload;
use crate::game::terrain::Terrain;
use crate::model::dimension::DimensionId;

const STONE: u16 = 1;
const BEDROCK: u16 = 7;
const NETHERRACK: u16 = 87;
/// Half a layer. The End's only bedrock is its fountain and the tips of its pillars.
const FLOOR: usize = 128;

pub(crate) fn dimension_of(plain: &[u8]) -> Option<DimensionId> {
    let ids: Vec<u16> = if payload::is_nbt_form(plain) {
        let tree = payload::tree(plain.to_vec());
        Terrain::in_tree(&tree)?.level.get("Blocks")?.payload_bytes().get(4..)?.iter().map(|&id| id.into()).collect()
    } else {
        ConsoleBlocks::of(plain)?.states.iter().map(|state| state >> 4 & 0x7ff).collect()
    };
    let count = |wanted| ids.iter().filter(|&&id| id == wanted).count();
    Some(match count(BEDROCK) {
        ..FLOOR => DimensionId::End,
        _ if count(NETHERRACK) > count(STONE) => DimensionId::Nether,
        _ => DimensionId::Overworld,
    })
}
