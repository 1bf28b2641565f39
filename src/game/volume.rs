//! A box of values inside a record, such as a chunk's blocks or a voxel channel.

pub(crate) struct Volume {
    pub name: String,
    /// Along x, y and z.
    pub size: [usize; 3],
    /// The world height of the lowest layer, and the blocks that one layer stands for.
    pub bottom: i32,
    pub step: i32,
    /// In the order x, then z, then y. One value stands for all of a uniform volume.
    pub values: Vec<f32>,
    pub meaning: ValueMeaning,
}

pub(crate) enum ValueMeaning {
    /// A quantity.
    Scale,
    /// Each value is its own name.
    Ids,
    /// Each value indexes these names and their colours. Value 0 is air, or none.
    Names(Vec<(String, [u8; 3])>),
}

impl Volume {
    pub(crate) fn new(name: impl Into<String>, size: [usize; 3], values: Vec<f32>, meaning: ValueMeaning) -> Self {
        Self { name: name.into(), size, bottom: 0, step: 1, values, meaning }
    }

    pub(crate) fn get(&self, x: usize, y: usize, z: usize) -> f32 {
        let [width, _, depth] = self.size;
        self.values.get(x + width * (z + depth * y)).or(self.values.first()).copied().unwrap_or(0.0)
    }
}

/// The channels of a voxel block that give it a look. Each runs through x, then z, then y, or has one value for all.
pub(crate) struct Voxels {
    pub size: [usize; 3],
    pub types: Vec<u32>,
    /// RGBA.
    pub colours: Vec<[u8; 4]>,
    /// Below zero inside matter.
    pub distances: Vec<f32>,
}
