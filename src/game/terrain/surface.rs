//! What is seen from above in the columns of a chunk.

use super::Terrain;
use super::biomes::Biomes;
use super::catalog::BlockCatalog;
use super::paint::{Form, Paint};

/// The nether's roof is ragged bedrock for this many layers.
const ROOF_THICKNESS: i32 = 5;
/// One column in this many has bedrock at the roof's height. People build on the rest.
const ROOF_SHARE: usize = 4;

/// How a chunk is looked at.
#[derive(Clone, Copy)]
pub(crate) struct SurfaceOptions {
    /// Blocks above this height are hidden.
    pub cut: Option<i32>,
    /// One column is taken from each square of this many blocks a side: 1, 2 or 4.
    pub stride: usize,
}

impl SurfaceOptions {
    pub(crate) const WHOLE: Self = Self { cut: None, stride: 1 };

    /// Columns along a chunk's side.
    pub(crate) fn side(self) -> usize {
        16 / self.stride
    }

    /// The x and z of a column in its chunk.
    fn place(self, column: usize) -> (usize, usize) {
        let middle = self.stride / 2;
        (column % self.side() * self.stride + middle, column / self.side() * self.stride + middle)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Column {
    /// The highest opaque block, or the lowest block of any kind if the void is under it.
    pub floor: Paint,
    pub height: i16,
    /// The highest plant or pane over the floor.
    pub cover: Option<Paint>,
    /// Blocks of water over the floor, or in it.
    pub depth: u8,
    /// Blocks from the cut down to the floor, or 0 without a cut.
    pub below_cut: u8,
    /// The column is solid rock from the cut down, with no floor to show.
    pub buried: bool,
    /// The highest block that is seen, be it a plant or water.
    pub top: BlockAtHeight,
    /// An index into the catalog's biomes.
    pub biome: u16,
}

/// A kind of block, and its height.
#[derive(Clone, Copy)]
pub(crate) struct BlockAtHeight {
    pub kind: u16,
    pub y: i16,
}

pub(crate) struct Surface {
    /// Row by row from the north, with `None` where there is nothing to see.
    pub columns: Vec<Option<Column>>,
    /// A section in view has blocks that cannot be decoded, and is taken for air.
    pub is_undecodable: bool,
}

/// How far the look down one column has come.
#[derive(Clone, Copy, Default)]
struct Probe {
    in_rock: bool,
    finished: bool,
    /// The block at the cut, where that is inside rock.
    rock: Option<BlockAtHeight>,
    top: Option<BlockAtHeight>,
    floor: Option<BlockAtHeight>,
    cover: Option<Paint>,
    depth: u8,
}

impl Probe {
    #[inline]
    fn meet(&mut self, paint: Paint, met: BlockAtHeight) {
        if self.in_rock && paint.is_rock() {
            self.rock.get_or_insert(met);
            return;
        }
        self.in_rock = false;
        if paint.form == Form::Invisible {
            return;
        }
        self.depth = self.depth.saturating_add(u8::from(paint.is_wet || paint.form == Form::Water));
        match paint.form {
            Form::Sheer if self.depth == 0 => self.cover = self.cover.or(Some(paint)),
            Form::Invisible | Form::Water | Form::Sheer => {}
            Form::Lava | Form::Leaves | Form::Solid | Form::Bedrock => self.finished = true,
        }
        self.top.get_or_insert(met);
        self.floor = Some(met);
    }
}

pub(crate) fn survey(chunk: &Terrain, look: SurfaceOptions, catalog: &mut BlockCatalog) -> Surface {
    let surface = look_down(chunk, look, catalog);
    let Some(roof) = roof(&surface.columns).filter(|_| look.cut.is_none()) else { return surface };
    let inside = look_down(chunk, SurfaceOptions { cut: Some(roof - ROOF_THICKNESS), ..look }, catalog);
    // Bedrock with nothing under it is a floor.
    if inside.columns.iter().any(Option::is_some) { inside } else { surface }
}

fn roof(columns: &[Option<Column>]) -> Option<i32> {
    let bedrock = || columns.iter().flatten().filter(|column| column.floor.form == Form::Bedrock);
    let is_roof =
        |&height: &i16| bedrock().filter(|column| column.height == height).count() >= columns.len() / ROOF_SHARE;
    bedrock().map(|column| column.height).find(is_roof).map(i32::from)
}

fn look_down(chunk: &Terrain, look: SurfaceOptions, catalog: &mut BlockCatalog) -> Surface {
    // The layer over the cut tells rock that is cut through from ground that ends there.
    let over_cut = look.cut.map_or(i32::MAX, |cut| cut.saturating_add(1));
    let mut probes = vec![Probe::default(); look.side().pow(2)];
    let (mut previous_bottom, mut is_undecodable) = (None, false);
    for section in chunk.sections.iter().rev().filter(|section| section.bottom() <= over_cut) {
        let cells = chunk.open(section, catalog);
        is_undecodable |= cells.is_none();
        let Some(mut cells) = cells.filter(|cells| !cells.is_all_air()) else { continue };
        // A section that is missing or was passed over is air, and so an opening.
        let follows_rock = previous_bottom.replace(section.bottom()) == Some(section.bottom() + 16);
        let layers = 1 + over_cut.saturating_sub(section.bottom()).min(15) as usize;
        for (column, probe) in probes.iter_mut().enumerate().filter(|(_, probe)| !probe.finished) {
            let (x, z) = look.place(column);
            probe.in_rock &= follows_rock;
            for layer in (0..layers).rev() {
                let (kind, y) = (cells.at(256 * layer + 16 * z + x, catalog), section.bottom() + layer as i32);
                match y == over_cut {
                    true => probe.in_rock = catalog.paint(kind).is_rock(),
                    false => probe.meet(catalog.paint(kind), BlockAtHeight { kind, y: y as i16 }),
                }
                if probe.finished {
                    break;
                }
            }
        }
        if probes.iter().all(|probe| probe.finished) {
            break;
        }
    }
    Surface { columns: columns(&probes, look, &mut Biomes::of(chunk), catalog), is_undecodable }
}

fn columns(
    probes: &[Probe],
    look: SurfaceOptions,
    biomes: &mut Biomes,
    catalog: &mut BlockCatalog,
) -> Vec<Option<Column>> {
    let column = |(index, probe): (usize, &Probe)| {
        let (floor, (x, z)) = (probe.floor.or(probe.rock)?, look.place(index));
        Some(Column {
            floor: catalog.paint(floor.kind),
            height: floor.y,
            cover: probe.cover,
            depth: probe.depth,
            below_cut: look.cut.map_or(0, |cut| cut.saturating_sub(floor.y.into()).clamp(0, 255) as u8),
            buried: probe.floor.is_none(),
            top: probe.top.unwrap_or(floor),
            biome: biomes.at(x, i32::from(floor.y) + i32::from(probe.depth), z, catalog),
        })
    };
    probes.iter().enumerate().map(column).collect()
}
