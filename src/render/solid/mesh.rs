//! The faces of a model that can be seen, one column of sections at a time.
//!
//! The page's build is optimised for size, so what runs for every face asks to be inlined.

use super::material::{BlockShape, CUBE, Cuboid, Material};
use super::model::{Model, SectionKey};
use crate::render::climate::Climate;

/// A section with one cell of its neighbours on every side.
const PADDED: usize = 18;
/// From a padded cell to the next along x, y and z.
const STRIDES: [usize; 3] = [1, PADDED * PADDED, PADDED];
/// For the faces of each axis, the strides of their first and second axes.
const ACROSS: [[usize; 2]; 3] = [[STRIDES[1], STRIDES[2]], [STRIDES[2], STRIDES[0]], [STRIDES[0], STRIDES[1]]];
/// The cells of a row that are the section's own.
const OWN: u32 = 0xffff << 1;
/// Faces are numbered by their axis, the negative side first. Four more are the two sides of a plant's crossed sheets.
pub(crate) const TOP: usize = 3;
const SHEETS: [usize; 4] = [6, 7, 8, 9];
/// The faces towards east, west, south and north.
const SIDE_FACES: [usize; 4] = [1, 0, 5, 4];
/// These lie so far apart that a row of each fits one number.
const OPAQUE: u64 = 1;
const OTHER: u64 = 1 << 32;
/// The height of water that has none above it.
const WATER_LEVEL: u8 = 14;

/// One face of a cuboid. The page's shader reads its bytes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Quad {
    /// The cuboid's least corner: x and z from the column's corner and y from the model's bottom, in sixteenths.
    pub corner: [u16; 3],
    pub face: u8,
    /// How many of the three blocks at each of its corners shade it, in two bits each. The corners run through the
    /// face's first axis, then its second, where the first axis follows the face's own: y for x, z for y, x for z.
    pub shade: u8,
    pub size: [u8; 3],
    pub glows: bool,
    pub colour: [u8; 4],
}

impl Quad {
    pub(crate) fn bytes(&self) -> [u8; 16] {
        let ([x, y, z], [width, height, depth], [r, g, b, a]) = (self.corner, self.size, self.colour);
        let ([x0, x1], [y0, y1], [z0, z1]) = (x.to_le_bytes(), y.to_le_bytes(), z.to_le_bytes());
        [x0, x1, y0, y1, z0, z1, self.face, self.shade, width, height, depth, self.glows.into(), r, g, b, a]
    }
}

#[derive(Default)]
pub(crate) struct Mesh {
    pub opaque: Vec<Quad>,
    /// Water and glass, which are drawn last.
    pub clear: Vec<Quad>,
}

/// Meshes a model's columns. Its buffers are used again for each.
pub(crate) struct Mesher<'a> {
    model: &'a Model,
    /// The height from which faces count, and the highest layer that is shown.
    bottom: i32,
    cut: i32,
    /// For each material: [`OPAQUE`], [`OTHER`] for any other shape, or 0.
    classes: Vec<u64>,
    cells: Vec<u16>,
    /// A bit for each x, by `PADDED * y + z`.
    opaque_rows: [u32; PADDED * PADDED],
    other_rows: [u32; PADDED * PADDED],
    climates: [Climate; 16],
    /// The height of the current section, in blocks from `bottom`.
    height: usize,
    mesh: Mesh,
}

fn bits(mut row: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (row != 0).then(|| row.trailing_zeros() as usize);
        row &= row.wrapping_sub(1);
        bit
    })
}

#[inline(always)]
fn neighbour(cell: usize, face: usize) -> usize {
    if face % 2 == 1 { cell + STRIDES[face / 2] } else { cell - STRIDES[face / 2] }
}

/// Two sides close a corner, whatever lies behind them.
#[inline(always)]
fn corner_shade(one_side: bool, other_side: bool, diagonal: bool) -> u8 {
    u8::from(one_side) + u8::from(other_side) + u8::from(one_side & other_side | diagonal)
}

impl<'a> Mesher<'a> {
    /// A model may be 4,096 blocks high. Blocks above `cut` are left out.
    pub(crate) fn new(model: &'a Model, bottom: i32, cut: Option<i32>) -> Self {
        let class = |material: &Material| match &material.shape {
            BlockShape::Nothing => 0,
            BlockShape::Cuboids(cuboids) if cuboids.is_empty() => 0,
            BlockShape::Opaque => OPAQUE,
            _ => OTHER,
        };
        Self {
            model,
            bottom,
            cut: cut.unwrap_or(i32::MAX),
            classes: model.materials.iter().map(class).collect(),
            cells: vec![0; PADDED.pow(3)],
            opaque_rows: [0; PADDED * PADDED],
            other_rows: [0; PADDED * PADDED],
            climates: [Climate::TEMPERATE; 16],
            height: 0,
            mesh: Mesh::default(),
        }
    }

    pub(crate) fn column(&mut self, column: [i32; 2]) -> Mesh {
        self.climates = self.model.climates.get(&column).copied().unwrap_or([Climate::TEMPERATE; 16]);
        for (&key, _) in self.model.column(column) {
            let height = 16 * key[2] - self.bottom;
            if 16 * key[2] <= self.cut && (0..4096).contains(&height) {
                self.height = height as usize;
                self.gather(key);
                self.cubes();
                self.others();
            }
        }
        // The next column is likely to be as large.
        let [opaque, clear] = [&self.mesh.opaque, &self.mesh.clear].map(|quads| Vec::with_capacity(quads.len()));
        std::mem::replace(&mut self.mesh, Mesh { opaque, clear })
    }

    /// Copies a section and the cells around it, and notes which are opaque.
    fn gather(&mut self, [x, z, y]: SectionKey) {
        let around: [Option<&[u16; 4096]>; 27] = std::array::from_fn(|at| {
            let [dx, dz, dy] = [at % 3, at / 3 % 3, at / 9].map(|step| step as i32 - 1);
            self.model.sections.get(&[x + dx, z + dz, y + dy]).map(|section| &*section.cells)
        });
        // Which of three sections a padded coordinate lies in, and where.
        let split = |padded: usize| (padded.div_ceil(16), (padded + 15) % 16);
        for (at, row) in self.cells.as_chunks_mut::<PADDED>().0.iter_mut().enumerate() {
            let ((part_y, own_y), (part_z, own_z)) = (split(at / PADDED), split(at % PADDED));
            let (first, start) = (9 * part_y + 3 * part_z, 256 * own_y + 16 * own_z);
            *row = [0; PADDED];
            if 16 * y + (at / PADDED) as i32 - 1 <= self.cut {
                row[0] = around[first].map_or(0, |cells| cells[start + 15]);
                around[first + 1].inspect(|cells| row[1..17].copy_from_slice(&cells[start..start + 16]));
                row[17] = around[first + 2].map_or(0, |cells| cells[start]);
            }
            let mut both = 0;
            for &cell in row.iter().rev() {
                both = both << 1 | self.classes[usize::from(cell)];
            }
            (self.opaque_rows[at], self.other_rows[at]) = (both as u32, (both / OTHER) as u32);
        }
    }

    fn own_rows() -> impl Iterator<Item = usize> {
        (1..17).flat_map(|y| PADDED * y + 1..PADDED * y + 17)
    }

    #[inline(always)]
    fn material(&self, cell: usize) -> &'a Material {
        &self.model.materials[usize::from(self.cells[cell])]
    }

    #[inline(always)]
    fn is_opaque(&self, cell: usize) -> bool {
        self.classes[usize::from(self.cells[cell])] == OPAQUE
    }

    #[inline(always)]
    fn climate(&self, cell: usize) -> Climate {
        self.climates[(cell / PADDED % PADDED - 1) / 4 * 4 + (cell % PADDED - 1) / 4]
    }

    fn cubes(&mut self) {
        for at in Self::own_rows() {
            let (rows, row) = (&self.opaque_rows, self.opaque_rows[at]);
            let hiding = [row << 1, row >> 1, rows[at - PADDED], rows[at + PADDED], rows[at - 1], rows[at + 1]];
            if row & OWN & !hiding.iter().fold(u32::MAX, |all, &one| all & one) == 0 {
                continue;
            }
            for (face, &hidden) in hiding.iter().enumerate() {
                for cell in bits(row & OWN & !hidden).map(|x| PADDED * at + x) {
                    let colour = self.material(cell).colour(self.climate(cell).grass, face == TOP);
                    self.push(cell, CUBE, face, self.shade(cell, face), colour);
                }
            }
        }
    }

    /// Ambient occlusion, from the blocks around the one that the face looks at.
    #[inline(always)]
    fn shade(&self, cell: usize, face: usize) -> u8 {
        let (front, [first, second]) = (neighbour(cell, face), ACROSS[face / 2]);
        let (left, right) = (self.is_opaque(front - first), self.is_opaque(front + first));
        let (below, above) = (self.is_opaque(front - second), self.is_opaque(front + second));
        corner_shade(left, below, self.is_opaque(front - first - second))
            | corner_shade(right, below, self.is_opaque(front + first - second)) << 2
            | corner_shade(left, above, self.is_opaque(front - first + second)) << 4
            | corner_shade(right, above, self.is_opaque(front + first + second)) << 6
    }

    fn others(&mut self) {
        for at in Self::own_rows() {
            for cell in bits(self.other_rows[at] & OWN).map(|x| PADDED * at + x) {
                self.other(cell);
            }
        }
    }

    fn other(&mut self, cell: usize) {
        let material = self.material(cell);
        if material.is_wet() {
            self.water(cell);
        }
        let colour = || material.colour(self.climate(cell).grass, true);
        match &material.shape {
            BlockShape::Nothing | BlockShape::Opaque | BlockShape::Water => {}
            BlockShape::Glass => {
                let colour = colour();
                for face in 0..6 {
                    let next = neighbour(cell, face);
                    if !self.is_opaque(next) && self.cells[next] != self.cells[cell] {
                        self.push(cell, CUBE, face, 0, colour);
                    }
                }
            }
            BlockShape::Cuboids(cuboids) => cuboids.iter().for_each(|&cuboid| self.cuboid(cell, cuboid)),
            BlockShape::Fence { post, arms, joins } => {
                self.cuboid(cell, *post);
                for (side, face) in SIDE_FACES.into_iter().enumerate() {
                    let next = &self.material(neighbour(cell, face)).shape;
                    if joins.map_or(matches!(next, BlockShape::Opaque | BlockShape::Fence { .. }), |joins| joins[side])
                    {
                        arms.iter().for_each(|arm| self.cuboid(cell, arm[side]));
                    }
                }
            }
            &BlockShape::Plant(height) => {
                let colour = colour();
                SHEETS.into_iter().for_each(|sheet| self.push(cell, [[2, 0, 2], [14, height, 14]], sheet, 0, colour));
            }
        }
    }

    fn water(&mut self, cell: usize) {
        let is_covered = self.material(neighbour(cell, TOP)).is_wet();
        let body = [[0; 3], [16, if is_covered { 16 } else { WATER_LEVEL }, 16]];
        for face in 0..6 {
            let next = neighbour(cell, face);
            if !self.is_opaque(next) && !self.material(next).is_wet() {
                let colour = self.material(cell).water_colour(self.climate(cell).water);
                self.push(cell, body, face, 0, colour);
            }
        }
    }

    fn cuboid(&mut self, cell: usize, cuboid: Cuboid) {
        let colour = self.material(cell).colour(self.climate(cell).grass, true);
        for face in 0..6 {
            let is_on_edge = cuboid[face % 2][face / 2] == CUBE[face % 2][face / 2];
            if !(is_on_edge && self.is_opaque(neighbour(cell, face))) {
                self.push(cell, cuboid, face, 0, colour);
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, cell: usize, [low, high]: Cuboid, face: usize, shade: u8, colour: [u8; 4]) {
        let (x, z) = ((cell % PADDED - 1) as u16, (cell / PADDED % PADDED - 1) as u16);
        let y = (self.height + cell / STRIDES[1] - 1) as u16;
        let material = self.material(cell);
        let quad = Quad {
            corner: [16 * x + u16::from(low[0]), 16 * y + u16::from(low[1]), 16 * z + u16::from(low[2])],
            face: face as u8,
            shade,
            size: [high[0] - low[0], high[1] - low[1], high[2] - low[2]],
            glows: material.glows || material.is_lit,
            colour,
        };
        if colour[3] == 255 { &mut self.mesh.opaque } else { &mut self.mesh.clear }.push(quad);
    }
}
