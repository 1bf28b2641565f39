//! The surface of a distance field, by surface nets: a point in each cube that the surface crosses,
//! joined across each edge that it crosses.

use super::model::{Model, SectionKey};

/// The samples that a section's surface needs: its own, and one more on each side.
const SIDE: usize = 18;
const STRIDES: [usize; 3] = [1, SIDE * SIDE, SIDE];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Vertex {
    /// x and z from the column's corner, and y from the model's bottom.
    pub position: [f32; 3],
    /// It points outwards, and has any length.
    pub normal: [f32; 3],
}

/// Where nothing is stored, a sample is NaN, and no surface touches it.
fn samples(model: &Model, [x, z, y]: SectionKey, cut: i32) -> Vec<f32> {
    let fields: [Option<&[f32; 4096]>; 27] = std::array::from_fn(|at| {
        let [dx, dz, dy] = [at % 3, at / 3 % 3, at / 9].map(|step| step as i32 - 1);
        model.sections.get(&[x + dx, z + dz, y + dy])?.field.as_deref()
    });
    let sample = |at: usize| {
        let [px, pz, py] = [at % SIDE, at / SIDE % SIDE, at / SIDE / SIDE].map(|padded| padded + 15);
        let own = fields[9 * (py / 16) + 3 * (pz / 16) + px / 16]
            .map_or(f32::NAN, |field| field[256 * (py % 16) + 16 * (pz % 16) + px % 16]);
        // Turning the inside out above the cut closes the surface there.
        if 16 * (y - 1) + py as i32 > cut { own.abs() } else { own }
    };
    (0..SIDE.pow(3)).map(sample).collect()
}

/// The point of the cube whose least corner is the sample `at`, in samples from the padded corner.
fn vertex(samples: &[f32], at: usize) -> Option<Vertex> {
    let offset = |corner: usize| (0..3).map(|axis| (corner >> axis & 1) * STRIDES[axis]).sum::<usize>();
    let distances: [f32; 8] = std::array::from_fn(|corner| samples[at + offset(corner)]);
    if distances.iter().any(|distance| !distance.is_finite()) {
        return None;
    }
    let (mut sum, mut normal, mut crossings) = ([0.0; 3], [0.0; 3], 0.0);
    for (from, axis) in (0..8)
        .flat_map(|corner| (0..3).map(move |axis| (corner, axis)))
        .filter(|(corner, axis)| corner >> axis & 1 == 0)
    {
        let (near, far) = (distances[from], distances[from | 1 << axis]);
        normal[axis] += far - near;
        if (near < 0.0) != (far < 0.0) {
            (0..3).for_each(|own| sum[own] += if own == axis { near / (near - far) } else { (from >> own & 1) as f32 });
            crossings += 1.0;
        }
    }
    let corner = [at % SIDE, at / SIDE / SIDE, at / SIDE % SIDE];
    Some(Vertex { position: [0, 1, 2].map(|axis| corner[axis] as f32 + sum[axis] / crossings), normal })
}

/// Triangles, as three vertices each.
pub(crate) fn column(model: &Model, column: [i32; 2], bottom: i32, cut: Option<i32>) -> Vec<Vertex> {
    let mut triangles = Vec::new();
    for (&key, _) in model.column(column).filter(|(_, section)| section.field.is_some()) {
        let samples = samples(model, key, cut.unwrap_or(i32::MAX));
        // A sample lies in the middle of its voxel, and the first is the neighbour's.
        let shift = [-0.5, (16 * key[2] - bottom) as f32 - 0.5, -0.5];
        let own = (0..4096).map(|cell| (cell % 16 + 1) + (cell / 16 % 16 + 1) * SIDE + (cell / 256 + 1) * SIDE * SIDE);
        for (at, axis) in own.flat_map(|at| (0..3).map(move |axis| (at, axis))) {
            let (first, second) = (STRIDES[(axis + 1) % 3], STRIDES[(axis + 2) % 3]);
            if (samples[at] < 0.0) == (samples[at + STRIDES[axis]] < 0.0) {
                continue;
            }
            if let [Some(a), Some(b), Some(c), Some(d)] =
                [at, at - first, at - first - second, at - second].map(|cube| vertex(&samples, cube))
            {
                let placed =
                    |own: Vertex| Vertex { position: [0, 1, 2].map(|axis| own.position[axis] + shift[axis]), ..own };
                triangles.extend([a, b, c, a, c, d].map(placed));
            }
        }
    }
    triangles
}
