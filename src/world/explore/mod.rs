//! What people look for in a world: players, places, their base, and anything by its name.

pub(crate) mod bases;
pub(crate) mod directory;
pub(crate) mod find;
pub(crate) mod people;
pub(crate) mod pins;
pub(crate) mod wanted;

use crate::Error;
use crate::analysis::{verify, visit};
use crate::formats::Region;
use crate::game::Chunk;
use crate::game::mods::{self, ModCounts};
use crate::game::terrain::block::Numbering;
use crate::model::{Input, Record, Skips};
use std::collections::BTreeMap;

/// What a file's chunks hold of each mod, and what could not be searched.
pub(crate) fn mods_in(input: Input) -> Result<(BTreeMap<String, ModCounts>, Skips), Error> {
    let (numbering, mut counts, mut unnamed) = (Numbering::of(&input), BTreeMap::new(), Skips::default());
    let mut skips = visit::verify_and_visit(&mut verify::lay_out(input)?, &mut |_, _| {}, &mut |_, _, tree| {
        if let Some(chunk) = Chunk::of(tree) {
            mods::count(chunk, &numbering, &mut counts).inspect(|&reason| unnamed.add(reason));
        }
    });
    skips.add_all(unnamed);
    Ok((counts, skips))
}

/// The x and z of a chunk's first block: where it says that it lies, or else where its slot does.
fn corner_of(region: &Region, record: &Record) -> Option<[i32; 2]> {
    let stated = record.best().content.as_ref().and_then(|content| content.position);
    let of_slot = || {
        let [x, _, z] = region.layout.geometry.absolute(region.layout.named?, record.index?);
        Some([x as i32, z as i32])
    };
    Some(stated.map(|stated| [stated.x, stated.z]).or_else(of_slot)?.map(|axis| axis.wrapping_mul(16)))
}
