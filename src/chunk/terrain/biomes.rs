//! The biomes of a chunk of any era, as one grid.

use super::legacy::biome_name;
use super::packed::unpack_palette;
use super::paint::clipped;
use super::sections::Chunk;
use crate::nbt::{Node, Tag, Value};

/// As many as a chunk has columns. Further kinds count as none.
const MAX_KINDS: usize = 256;
/// The 4 × 4 × 4 cells of 256 sections.
const MAX_CELLS: usize = 256 * 64;

pub(crate) struct Biomes {
    /// The first stands for none.
    pub names: Vec<String>,
    /// Indexes into `names`, in the order x, then z, then y. Empty if the chunk has no biomes.
    pub cells: Vec<u16>,
    /// Cells along x and z: 16 for one layer of columns, or 4 for cubes.
    pub side: usize,
    pub bottom: i32,
}

impl Biomes {
    pub(crate) fn of(chunk: &Chunk) -> Self {
        let mut biomes = Self { names: vec!["none".into()], cells: Vec::new(), side: 4, bottom: chunk.bottom };
        match (&chunk.console, chunk.level.get("Biomes").map(Node::value)) {
            (Some(blocks), _) => biomes.read_ids(&mut blocks.biomes.iter().map(|&id| i64::from(id as i8)), true),
            (_, Some(Value::Array(ids))) if ids.len() % 16 == 0 && ids.len() <= MAX_CELLS => {
                biomes.read_ids(&mut ids.iter(), ids.element == Tag::Byte);
            }
            _ => biomes.read_sections(chunk),
        }
        biomes
    }

    /// The index of the name at a block, or at the nearest height that has one.
    pub(crate) fn at(&self, x: usize, y: i32, z: usize) -> usize {
        let Some(highest) = (self.cells.len() / self.side.pow(2)).checked_sub(1) else { return 0 };
        let layer = (((y - self.bottom).max(0) / 4) as usize).min(highest);
        usize::from(self.cells[(layer * self.side + z * self.side / 16) * self.side + x * self.side / 16])
    }

    fn read_ids(&mut self, ids: &mut dyn Iterator<Item = i64>, are_bytes: bool) {
        // The game writes -1 for a biome that it has not chosen yet.
        let mut known = vec![-1];
        for id in ids.map(|id| if are_bytes && id != -1 { id & 255 } else { id }) {
            let mut kind = known.iter().position(|&other| other == id);
            if kind.is_none() && known.len() <= MAX_KINDS {
                kind = Some(known.len());
                known.push(id);
                self.names.push(biome_name(id));
            }
            self.cells.push(kind.unwrap_or(0) as u16);
        }
        if self.cells.len() == 256 {
            self.side = 16;
        }
    }

    fn read_sections(&mut self, chunk: &Chunk) {
        self.bottom = chunk.sections[0].bottom();
        for section in &chunk.sections {
            let Some((biomes, palette)) = section.biomes.and_then(|node| Some((node, node.get("palette")?))) else {
                continue;
            };
            let start = (section.bottom() - self.bottom) as usize * 4;
            self.cells.resize(start + 64, 0);
            let names = &mut self.names;
            unpack_palette(palette, biomes.get("data"), &mut self.cells[start..], &mut |name| intern(names, name));
        }
    }
}

fn intern(names: &mut Vec<String>, name: &str) -> u16 {
    let name = clipped(name);
    match names.iter().position(|known| known == name) {
        Some(kind) => kind as u16,
        None if names.len() > MAX_KINDS => 0,
        None => {
            names.push(name.into());
            (names.len() - 1) as u16
        }
    }
}
