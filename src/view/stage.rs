//! What the 3D view shows: one model, or two copies side by side.

use super::{Int32Array, Typed, Uint8Array, numbering};
use crate::Error;
use crate::analysis::{verify, visit};
use crate::codec::Decoder;
use crate::formats::Region;
use crate::game::schematic::Schematic;
use crate::limits::{MAX_MESH_BYTES, MAX_MODEL_CHUNKS, MAX_MODEL_SECTIONS, MAX_SCHEMATIC_SIDE};
use crate::model::{Format, Input, Layer, Record, RecordId, Refusal};
use crate::render::solid::load::{BlockCount, Loader};
use crate::render::solid::mesh::{Mesher, Quad};
use crate::render::solid::model::{BlockOutline, ChunkProblem, Model, Provenance};
use crate::render::solid::{ray, smooth};
use crate::words::{count, number};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Chunks, or a voxel world's blocks, from the first to the last along x and z.
#[derive(Clone, Copy, Serialize, Deserialize, Tsify)]
pub(crate) struct Plot {
    from: [i32; 2],
    to: [i32; 2],
}

impl Plot {
    /// The plot, cut down to its middle if it is past the size limit.
    pub(crate) fn limited(self) -> Self {
        let excess = |axis: usize| {
            (i64::from(self.to[axis]) - i64::from(self.from[axis]) + 1 - i64::from(MAX_MODEL_CHUNKS)).max(0)
        };
        let from = [0, 1].map(|axis| self.from[axis] + (excess(axis) / 2) as i32);
        Self { from, to: [0, 1].map(|axis| self.to[axis].min(from[axis].saturating_add(MAX_MODEL_CHUNKS - 1))) }
    }

    fn contains(self, [x, _, z]: [i32; 3]) -> bool {
        (self.from[0]..=self.to[0]).contains(&x) && (self.from[1]..=self.to[1]).contains(&z)
    }
}

/// What to take from one file.
#[derive(Deserialize, Tsify)]
pub(crate) struct Take {
    /// The part to take. `None` takes the whole file.
    #[serde(default)]
    plot: Option<Plot>,
    /// A record to show in the place of its slot's own, such as an old copy.
    #[serde(default)]
    record: Option<usize>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct MaterialView {
    name: String,
    count: f64,
    colour: [u8; 4],
}

/// One model. Its boxes are six numbers each: the least corner, then the size.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SideView {
    /// The x and z of each column of 16 blocks, the nearest to the focus first.
    columns: Int32Array,
    entities: Int32Array,
    block_entities: Int32Array,
    damaged: Int32Array,
    missing: Int32Array,
}

#[derive(Serialize, Tsify)]
pub(crate) struct StageView {
    sides: Vec<SideView>,
    /// The least block and the one past the greatest. Absent if there is nothing to show.
    bounds: Option<[[i32; 3]; 2]>,
    focus: [i32; 3],
    cut: Option<i32>,
    /// The first blocks in which two copies differ, as boxes, and the number of all.
    differing: Int32Array,
    differences: usize,
    /// A schematic's list of materials.
    materials: Vec<MaterialView>,
    notices: Vec<String>,
}

/// The faces of one column. Quads take 16 bytes; a vertex of the smooth surface takes six floats.
#[derive(Serialize, Tsify)]
pub(crate) struct MeshView {
    opaque: Uint8Array,
    clear: Uint8Array,
    smooth: Uint8Array,
}

#[derive(Default, Serialize, Tsify)]
pub(crate) struct Meshes {
    columns: Vec<MeshView>,
    /// The bytes of all the view's meshes so far.
    bytes: usize,
    /// Why the view ends here.
    notice: Option<String>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct RayHitView {
    name: String,
    state: String,
    position: [i32; 3],
    /// The entity or block entity there.
    mark: Option<String>,
    provenance: Option<Provenance>,
}

#[derive(Default)]
pub(crate) struct Stage {
    loaders: Vec<Loader>,
    models: Vec<Model>,
    files: usize,
    /// The height from which meshes count.
    bottom: i32,
    size: Option<[i32; 3]>,
    materials: Vec<BlockCount>,
    notices: Vec<String>,
    undecodable: usize,
}

fn boxes(all: impl Iterator<Item = ([i32; 3], [i32; 3])>) -> Int32Array {
    all.flat_map(|(corner, size)| corner.into_iter().chain(size)).collect()
}

/// Where a record lies in the world, in chunks or voxel blocks. What lies past the world's border is left out.
fn place_of(region: &Region, record: &Record) -> Option<[i32; 3]> {
    let place = region.layout.geometry.absolute(region.layout.named.or(region.home).unwrap_or([0; 3]), record.index?);
    place.iter().all(|axis| axis.abs() < 1 << 22).then(|| place.map(|axis| axis as i32))
}

impl Stage {
    /// Adds a file's blocks to the first model, or to the second.
    pub(crate) fn load(&mut self, is_second: bool, input: Input, take: &Take) -> Result<(), Error> {
        let from = Provenance { file: self.files, record: 0, node: 0 };
        self.files += 1;
        self.loaders.resize_with(self.loaders.len().max(1 + usize::from(is_second)), Loader::default);
        let region = verify::open(input)?;
        self.loaders[usize::from(is_second)].begin_file(&region.input);
        match region.layout.format {
            Format::Nbt => self.load_schematic(&region, from),
            _ => {
                self.load_records(is_second, &region, take, from);
                Ok(())
            }
        }
    }

    fn load_schematic(&mut self, region: &Region, from: Provenance) -> Result<(), Error> {
        let tree = region.layout.records.first().and_then(|record| region.tree(record));
        let schematic = tree.as_ref().and_then(Schematic::of).ok_or(Refusal::NoBlocks)?;
        let (materials, fault) = self.loaders[0].add_schematic(&schematic, from);
        self.notices.extend(fault.map(|fault| format!("Blocks are missing from the picture and the list: {fault}.")));
        (self.materials, self.size) = (materials, Some(schematic.size));
        Ok(())
    }

    fn load_records(&mut self, is_second: bool, region: &Region, take: &Take, from: Provenance) {
        let chosen = take.record.and_then(|number| region.record(numbering::id_of(region, number)));
        // A copy that does not say where it belongs is shown alone.
        let is_alone = chosen.is_some_and(|chosen| chosen.index.is_none());
        let current_records: std::collections::HashSet<_> =
            visit::current_records(region).map(std::ptr::from_ref).collect();
        let is_shown = |&(id, record): &(RecordId, &Record)| match chosen {
            Some(chosen) if is_alone || chosen.slot() == record.slot() => std::ptr::eq(chosen, record),
            _ if record.layer == Layer::POI => false,
            // An entry that is damaged gets an outline, unless the whole table is noise.
            _ => {
                current_records.contains(&std::ptr::from_ref(record))
                    || (matches!(id, RecordId::Live(_)) && region.layout.trust != crate::model::Trust::Lost)
            }
        };
        let (loader, mut decoder) = (&mut self.loaders[usize::from(is_second)], Decoder::default());
        for (id, record) in region.all_records().filter(is_shown) {
            let place = place_of(region, record).filter(|&place| take.plot.is_none_or(|plot| plot.contains(place)));
            let Some(place) = place.or(is_alone.then_some([0; 3])) else { continue };
            let (from, mut is_drawn) = (Provenance { record: numbering::number_of(region, id), ..from }, false);
            let placed = Record { index: Some(0), ..record.clone() };
            let edge = region.reader.block_edge();
            visit::visit_each(region, [&placed].into_iter(), &mut decoder, &mut |_, _, tree| match edge {
                Some(edge) => {
                    let voxels = region.reader.voxels(region, tree).filter(|_| !record.damaged);
                    loader.add_voxels(place.map(|axis| axis * edge), [edge; 3], voxels.as_ref(), from);
                    is_drawn = true;
                }
                None => {
                    self.undecodable += usize::from(!loader.add_chunk(tree, [place[0], place[2]], from));
                    is_drawn = true;
                }
            });
            match edge {
                Some(edge) if !is_drawn => loader.add_voxels(place.map(|axis| axis * edge), [edge; 3], None, from),
                None if (!is_drawn || record.damaged) && record.layer == Layer::BLOCK => {
                    loader.model.outlines.push(BlockOutline {
                        problem: ChunkProblem::Damaged,
                        corner: [16 * place[0], 0, 16 * place[2]],
                        size: [16, 128, 16],
                    });
                }
                _ => {}
            }
        }
    }

    /// Ends the loading. `focus` is a block's x and z, with its y if that is known.
    pub(crate) fn finish(&mut self, sides: usize, focus: Option<(i32, Option<i32>, i32)>) -> StageView {
        // A copy may have no file at all, such as a region that a rollback removes.
        self.loaders.resize_with(sides.clamp(1, 2), Loader::default);
        self.models = self.loaders.drain(..).map(Loader::finish).collect();
        let (differing, differences) = match &mut self.models[..] {
            [first, second] => first.light_differences(second),
            _ => (Vec::new(), 0),
        };
        let join = |[low, high]: [[i32; 3]; 2], [from, to]: [[i32; 3]; 2]| {
            [[0, 1, 2].map(|axis| low[axis].min(from[axis])), [0, 1, 2].map(|axis| high[axis].max(to[axis]))]
        };
        let of_sections = self.models.iter().filter_map(Model::bounds).reduce(join);
        let is_cropped = self.models.iter().any(|model| model.is_cropped);
        let bounds = of_sections.map(|bounds| self.size.filter(|_| !is_cropped).map_or(bounds, |size| [[0; 3], size]));
        let middle = bounds.map_or([0; 3], |[low, high]| [0, 1, 2].map(|axis| low[axis].midpoint(high[axis])));
        let middle = self.models.iter().find_map(Model::heart).filter(|_| self.size.is_none()).unwrap_or(middle);
        let (x, y, z) = focus.unwrap_or((middle[0], None, middle[2]));
        let look = self.models.iter().find_map(|model| model.first_look(x, y, z)).filter(|_| self.size.is_none());
        let (y, cut) = look.unwrap_or((middle[1], None));
        self.bottom = bounds.map_or(0, |[low, _]| low[1] & !15);
        let side = |model: &Model| {
            let marks = |is_entity| {
                boxes(model.marks.iter().filter(|mark| mark.is_entity == is_entity).map(|mark| (mark.position, [1; 3])))
            };
            let outlines = |problem| {
                boxes(model.outlines.iter().filter(|own| own.problem == problem).map(|own| (own.corner, own.size)))
            };
            let columns = model.columns_around([x, y, z]).into_iter().flatten().collect();
            SideView {
                columns,
                entities: marks(true),
                block_entities: marks(false),
                damaged: outlines(ChunkProblem::Damaged),
                missing: outlines(ChunkProblem::Missing),
            }
        };
        let material = |tally: &BlockCount| MaterialView {
            name: tally.name.clone(),
            count: tally.count as f64,
            colour: tally.colour,
        };
        StageView {
            sides: self.models.iter().map(side).collect(),
            bounds,
            focus: [x, y, z],
            cut,
            differing: boxes(differing.into_iter().map(|block| (block, [1; 3]))),
            differences,
            materials: self.materials.iter().map(material).collect(),
            notices: self.notices(is_cropped),
        }
    }

    fn notices(&self, is_cropped: bool) -> Vec<String> {
        let cropped = is_cropped.then(|| {
            let (side, cubes) = (number(MAX_SCHEMATIC_SIDE), number(MAX_MODEL_SECTIONS));
            let limit = if self.size.is_some() { format!("{side} blocks a side and ") } else { String::new() };
            format!("It is past the limit of {limit}{cubes} cubes of 16 blocks, so only its middle is shown.")
        });
        let undecodable = (self.undecodable > 0)
            .then(|| format!("The blocks of {} cannot be decoded.", count(self.undecodable, "chunk")));
        self.notices.iter().cloned().chain(cropped).chain(undecodable).collect()
    }

    /// `columns` are pairs of x and z. `earlier_bytes` are those of the view's meshes before them.
    pub(crate) fn meshes(&self, side: usize, columns: &[i32], cut: Option<i32>, earlier_bytes: usize) -> Meshes {
        let mut meshes = Meshes { bytes: earlier_bytes, ..Meshes::default() };
        let Some(model) = self.models.get(side) else { return meshes };
        let mut mesher = Mesher::new(model, self.bottom, cut);
        let bytes = |quads: Vec<Quad>| Typed(quads.iter().map(Quad::bytes).collect::<Vec<_>>().into_flattened());
        let view = |&column: &[i32; 2]| {
            let (mesh, vertices) = (mesher.column(column), smooth::column(model, column, self.bottom, cut));
            let floats = vertices.into_iter().flat_map(|vertex| vertex.position.into_iter().chain(vertex.normal));
            MeshView {
                opaque: bytes(mesh.opaque),
                clear: bytes(mesh.clear),
                smooth: floats.flat_map(f32::to_le_bytes).collect(),
            }
        };
        for mesh in columns.as_chunks().0.iter().map(view) {
            meshes.bytes += mesh.opaque.0.len() + mesh.clear.0.len() + mesh.smooth.0.len();
            if meshes.bytes > MAX_MESH_BYTES {
                let limit = MAX_MESH_BYTES >> 20;
                meshes.notice =
                    Some(format!("Its faces are past the limit of {limit} MiB, so only its middle is shown."));
                break;
            }
            meshes.columns.push(mesh);
        }
        meshes
    }

    pub(crate) fn strike(
        &self,
        side: usize,
        origin: [f64; 3],
        direction: [f64; 3],
        cut: Option<i32>,
    ) -> Option<RayHitView> {
        let model = self.models.get(side)?;
        let ray::RayHit { block, mark, provenance } = ray::strike(model, origin, direction, cut)?;
        let material = model.material_at(block);
        let (name, state) = (material.name.clone(), material.state.replace(',', ", "));
        Some(RayHitView { name, state, position: block, mark: mark.map(|mark| mark.label.clone()), provenance })
    }
}
