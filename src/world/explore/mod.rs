//! What people look for in a world: players, places, their base, and anything by its name.

pub(crate) mod bases;
pub(crate) mod directory;
pub(crate) mod find;
pub(crate) mod people;
pub(crate) mod pins;
pub(crate) mod wanted;

use crate::formats::Region;
use crate::model::Record;

/// The x and z of a chunk's first block: where it says that it lies, or else where its slot does.
fn corner_of(region: &Region, record: &Record) -> Option<[i32; 2]> {
    let stated = record.best().content.as_ref().and_then(|content| content.position);
    let of_slot = || {
        let [x, _, z] = region.layout.geometry.absolute(region.layout.named?, record.index?);
        Some([x as i32, z as i32])
    };
    Some(stated.map(|stated| [stated.x, stated.z]).or_else(of_slot)?.map(|axis| axis.wrapping_mul(16)))
}

/// The x, y and z of a section's cell.
fn block_at([x, z]: [i32; 2], bottom: i32, cell: usize) -> [i32; 3] {
    [x.wrapping_add(cell as i32 % 16), bottom + cell as i32 / 256, z.wrapping_add(cell as i32 / 16 % 16)]
}
