//! Guesses which block each entry of a stale Godot Voxel table led to.
//!
//! The engine keeps blocks in their order, but for those that grow, which move to the end. So the table and the file
//! are two sequences to be aligned, by the sizes of the blocks and by how well the faces of neighbours agree.

use crate::game::volume::Voxels;
use std::collections::HashMap;
use std::rc::Rc;

/// The log of the odds that two faces touch, counted in real worlds. Rows go by the share of voxels that agree,
/// and columns by the share that would agree by chance.
const ODDS: [[f32; 5]; 9] = [
    [-2.2, -2.3, -0.8, 0.0, 0.0],
    [-2.6, -3.6, -2.2, 0.0, 0.0],
    [0.0, -1.4, -4.0, -0.4, 0.0],
    [0.0, -0.3, -2.4, -2.6, 0.0],
    [0.0, 1.3, -0.2, -3.0, 0.0],
    [0.0, 2.4, 1.3, -1.4, -0.6],
    [0.0, 2.9, 1.2, 0.8, -3.3],
    [0.0, 2.0, 2.8, 1.1, 0.2],
    [4.0, 4.0, 4.0, 4.0, 0.4],
];
const ROWS: [f32; 8] = [0.3, 0.5, 0.65, 0.75, 0.83, 0.9, 0.95, 0.99];
const COLUMNS: [f32; 4] = [0.3, 0.5, 0.7, 0.9];
/// The logs of the chances that a block kept its size, shrank, or grew and moved away.
const KEPT: f32 = -0.16;
const SHRANK: f32 = -3.5;
const GREW: f32 = -2.1;
/// A guess needs this share of the alignments' weight, and these odds from its neighbours' faces.
const MIN_CONFIDENCE: f32 = 0.99;
const MIN_ODDS: f32 = 2.0;
/// The entries just before the first wrong one may be right by chance.
const DOUBTED_BEFORE: usize = 4;
/// These bound the work: alignments that are followed, and entries that are aligned.
const MAX_ALIGNMENTS: usize = 400;
const MAX_ENTRIES: usize = 600;

/// An entry of the table.
#[derive(Clone, Copy)]
pub(crate) struct Listed {
    pub place: [i32; 3],
    pub sectors: u32,
}

/// A whole block of the file.
#[derive(Clone)]
pub(crate) struct Found {
    pub sectors: u32,
    pub faces: Rc<Faces>,
}

/// The voxel types on a block's low and high side, along x, y and z.
pub(crate) struct Faces([[Face; 2]; 3]);

struct Face {
    types: Vec<u32>,
    /// How often each type occurs.
    counts: std::collections::BTreeMap<u32, usize>,
}

impl Faces {
    pub(crate) fn of(voxels: &Voxels) -> Self {
        let edge = voxels.size[0];
        let face = |axis: usize, depth: usize| {
            let type_at = |at: usize| {
                let mut place = [depth, at % edge, at / edge];
                place.rotate_right(axis);
                let [x, y, z] = place;
                voxels.types.get(x + edge * (z + edge * y)).or(voxels.types.first()).copied().unwrap_or(0)
            };
            let (types, mut counts) =
                (Vec::from_iter((0..edge * edge).map(type_at)), std::collections::BTreeMap::new());
            types.iter().for_each(|&kind| *counts.entry(kind).or_default() += 1);
            Face { types, counts }
        };
        Self([0, 1, 2].map(|axis| [face(axis, 0), face(axis, edge - 1)]))
    }

    /// The log of the odds that `next` follows this block along an axis.
    fn odds(&self, next: &Self, axis: usize) -> f32 {
        let (high, low) = (&self.0[axis][1], &next.0[axis][0]);
        let area = high.types.len() as f32;
        let agreeing = high.types.iter().zip(&low.types).filter(|(a, b)| a == b).count() as f32 / area;
        let pairs: usize = high.counts.iter().map(|(kind, count)| count * low.counts.get(kind).unwrap_or(&0)).sum();
        let by_chance = pairs as f32 / area / area;
        ODDS[ROWS.partition_point(|&from| from <= agreeing)][COLUMNS.partition_point(|&from| from <= by_chance)]
    }
}

/// One way to match the entries so far with the blocks.
#[derive(Clone, Default)]
struct Alignment {
    score: f32,
    /// The entries whose blocks moved away, in order.
    moved: Rc<Vec<usize>>,
}

impl Alignment {
    fn block_of(&self, entry: usize) -> Option<usize> {
        self.moved.binary_search(&entry).err().map(|before| entry - before)
    }
}

struct Aligner<'a> {
    listed: &'a [Listed],
    found: &'a [Found],
    entries: HashMap<[i32; 3], usize>,
    odds: HashMap<[usize; 3], f32>,
}

impl Aligner<'_> {
    /// An entry's neighbours before `end`, each with its axis and whether it is the higher one.
    fn neighbours(&self, entry: usize, end: usize) -> Vec<(usize, usize, bool)> {
        let neighbour = |side: usize| {
            let (mut place, axis, is_higher) = (self.listed[entry].place, side / 2, side % 2 == 1);
            place[axis] += if is_higher { 1 } else { -1 };
            self.entries.get(&place).filter(|&&other| other < end).map(|&other| (other, axis, is_higher))
        };
        (0..6).filter_map(neighbour).collect()
    }

    fn fit(&mut self, block: usize, neighbours: &[(usize, usize, bool)], alignment: &Alignment) -> f32 {
        let odds = |&(entry, axis, is_higher): &(usize, usize, bool)| {
            let other = alignment.block_of(entry)?;
            let (low, high) = if is_higher { (block, other) } else { (other, block) };
            let measure = || self.found[low].faces.odds(&self.found[high].faces, axis);
            Some(*self.odds.entry([low, high, axis]).or_insert_with(measure))
        };
        neighbours.iter().filter_map(odds).sum()
    }

    /// The best ways to go on with one more entry, the best first.
    fn extend(&mut self, alignments: &[Alignment], entry: usize) -> Vec<Alignment> {
        let (neighbours, sectors, mut next) = (self.neighbours(entry, entry), self.listed[entry].sectors, Vec::new());
        for (parent, alignment) in alignments.iter().enumerate() {
            let block = entry - alignment.moved.len();
            if let Some(found) = self.found.get(block).filter(|found| found.sectors <= sectors) {
                let size = if found.sectors == sectors { KEPT } else { SHRANK };
                next.push((alignment.score + size + self.fit(block, &neighbours, alignment), parent, false));
            }
            next.push((alignment.score + GREW, parent, true));
        }
        next.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let extended = |&(score, parent, has_moved): &(f32, usize, bool)| {
            let moved = &alignments[parent].moved;
            Alignment { score, moved: if has_moved { Rc::new([&moved[..], &[entry]].concat()) } else { moved.clone() } }
        };
        next.iter().take(MAX_ALIGNMENTS).map(extended).collect()
    }
}

/// Pairs of an entry and its block, where the guess is safe enough. Both lists are in the order of their sectors.
pub(crate) fn guess(listed: &[Listed], found: &[Found]) -> Vec<(usize, usize)> {
    let first_wrong = listed.iter().zip(found).take_while(|(entry, block)| entry.sectors == block.sectors).count();
    let end = listed.len().min(first_wrong + MAX_ENTRIES);
    let entries = listed.iter().enumerate().map(|(at, entry)| (entry.place, at)).collect();
    let mut aligner = Aligner { listed, found, entries, odds: HashMap::new() };
    let alignments = (first_wrong.saturating_sub(DOUBTED_BEFORE)..end)
        .fold(vec![Alignment::default()], |alignments, entry| aligner.extend(&alignments, entry));
    let best = &alignments[0];
    let weight = |alignment: &Alignment| (alignment.score - best.score).exp();
    let total: f32 = alignments.iter().map(weight).sum();
    let safe_guess = |entry: usize| {
        let block = best.block_of(entry)?;
        let agreeing: f32 = alignments.iter().filter(|other| other.block_of(entry) == Some(block)).map(weight).sum();
        let neighbours = aligner.neighbours(entry, end);
        let is_safe = agreeing >= MIN_CONFIDENCE * total && aligner.fit(block, &neighbours, best) >= MIN_ODDS;
        is_safe.then_some((entry, block))
    };
    (first_wrong..end).filter_map(safe_guess).collect()
}
