//! The block that a click points at.

use super::material::BlockShape;
use super::model::{Mark, Model, Provenance, key_of};
use std::collections::HashMap;

/// Longer than the way through any model from any camera.
const MAX_STEPS: usize = 40_000;

pub(crate) struct RayHit<'a> {
    pub block: [i32; 3],
    /// The entity or block entity there.
    pub mark: Option<&'a Mark>,
    /// The tag behind the hit: the mark's, or else the block's entry in its palette, or else its section.
    pub provenance: Option<Provenance>,
}

/// The blocks that a ray passes, in order.
fn blocks_along(origin: [f64; 3], direction: [f64; 3]) -> impl Iterator<Item = [i32; 3]> {
    let mut block = origin.map(|axis| axis.floor() as i32);
    let to_edge = |axis: usize| {
        if direction[axis] > 0.0 { 1.0 - origin[axis].rem_euclid(1.0) } else { origin[axis].rem_euclid(1.0) }
    };
    let mut next = [0, 1, 2]
        .map(|axis| if direction[axis] == 0.0 { f64::INFINITY } else { to_edge(axis) / direction[axis].abs() });
    std::iter::repeat_with(move || {
        let (current, axis) = (block, (0..3).min_by(|&a, &b| next[a].total_cmp(&next[b])).unwrap_or(0));
        block[axis] = block[axis].saturating_add(if direction[axis] > 0.0 { 1 } else { -1 });
        next[axis] += 1.0 / direction[axis].abs();
        current
    })
    .take(MAX_STEPS)
}

/// The first block or entity under the cut. Water counts only if nothing lies behind it.
pub(crate) fn strike(model: &Model, origin: [f64; 3], direction: [f64; 3], cut: Option<i32>) -> Option<RayHit<'_>> {
    let marks: HashMap<[i32; 3], &Mark> = model.marks.iter().map(|mark| (mark.position, mark)).collect();
    let shown = || blocks_along(origin, direction).filter(|block| cut.is_none_or(|cut| block[1] <= cut));
    let is_solid = |&block: &[i32; 3]| {
        marks.contains_key(&block) || !matches!(model.material_at(block).shape, BlockShape::Nothing | BlockShape::Water)
    };
    let block = shown()
        .find(is_solid)
        .or_else(|| shown().find(|&block| model.material_at(block).shape == BlockShape::Water))?;
    let of_block = model.sections.get(&key_of(block)).and_then(|section| {
        let is_own = |(index, _): &&(u16, u32)| model.materials[usize::from(*index)].is_like(model.material_at(block));
        let of_section = section.provenance?;
        Some(section.entries.iter().find(is_own).map_or(of_section, |&(_, node)| Provenance { node, ..of_section }))
    });
    let mark = marks.get(&block).copied();
    Some(RayHit { block, mark, provenance: mark.map(|mark| mark.provenance).or(of_block) })
}
