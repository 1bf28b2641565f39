//! Blocks in three dimensions: a model of an area, a schematic or a voxel world, and its meshes.
//! `docs/reference/3d.md` describes the picture.

pub(crate) mod load;
pub(crate) mod material;
pub(crate) mod mesh;
pub(crate) mod model;
pub(crate) mod ray;
mod shapes;
pub(crate) mod smooth;
