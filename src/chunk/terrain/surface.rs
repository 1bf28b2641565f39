//! What is seen from above in each column of a chunk.

use super::biomes::Biomes;
use super::catalog::Catalog;
use super::paint::{Form, Paint};
use super::sections::Chunk;

/// The nether's roof is ragged bedrock for this many layers.
const ROOF_THICKNESS: i32 = 5;
/// Columns of bedrock at one height that make a roof. People build on the rest.
const ROOF_COLUMNS: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Column<C> {
    /// The highest opaque block, or the lowest block of any kind if the void is under it.
    pub floor: Paint,
    pub height: i16,
    /// The highest plant or pane over the floor.
    pub cover: Option<Paint>,
    /// Blocks of water over the floor.
    pub depth: u8,
    /// Blocks from the cut down to the floor, or 0 without a cut.
    pub below_cut: u8,
    /// It is rock from the cut down, with no floor to show.
    pub buried: bool,
    /// What the caller makes of its biome.
    pub climate: C,
}

/// How far the look down one column has come.
#[derive(Clone, Copy, Default)]
struct Probe {
    in_rock: bool,
    finished: bool,
    /// The block at the cut, where that is inside rock.
    rock: Option<(Paint, i32)>,
    floor: Option<(Paint, i32)>,
    cover: Option<Paint>,
    depth: u8,
}

impl Probe {
    fn meet(&mut self, paint: Paint, y: i32) {
        if self.in_rock && paint.is_rock() {
            self.rock.get_or_insert((paint, y));
            return;
        }
        self.in_rock = false;
        match paint.form {
            Form::Invisible => return,
            Form::Water => self.depth = self.depth.saturating_add(1),
            Form::Sheer if self.depth == 0 => self.cover = self.cover.or(Some(paint)),
            Form::Sheer => {}
            Form::Lava | Form::Leaves | Form::Solid | Form::Bedrock => self.finished = true,
        }
        self.floor = Some((paint, y));
    }
}

/// The columns at `16 * z + x`, with `None` where there is nothing to see.
pub(crate) fn survey<C: Copy>(
    chunk: &Chunk,
    cut: Option<i32>,
    catalog: &mut Catalog,
    climate: fn(&str) -> C,
) -> Vec<Option<Column<C>>> {
    let columns = look_down(chunk, cut, catalog, climate);
    let Some(roof) = roof(&columns).filter(|_| cut.is_none()) else { return columns };
    let inside = look_down(chunk, Some(roof - ROOF_THICKNESS), catalog, climate);
    // Bedrock with nothing under it is a floor.
    if inside.iter().any(Option::is_some) { inside } else { columns }
}

fn roof<C>(columns: &[Option<Column<C>>]) -> Option<i32> {
    let bedrock = || columns.iter().flatten().filter(|column| column.floor.form == Form::Bedrock);
    let is_roof = |&height: &i16| bedrock().filter(|column| column.height == height).nth(ROOF_COLUMNS - 1).is_some();
    bedrock().map(|column| column.height).find(is_roof).map(i32::from)
}

fn look_down<C: Copy>(
    chunk: &Chunk,
    cut: Option<i32>,
    catalog: &mut Catalog,
    climate: fn(&str) -> C,
) -> Vec<Option<Column<C>>> {
    // The layer over the cut tells rock that is cut through from ground that ends there.
    let over_cut = cut.map_or(i32::MAX, |cut| cut.saturating_add(1));
    let (mut probes, mut cells) = ([Probe::default(); 256], [0; 4096]);
    let mut previous_bottom = None;
    for section in chunk.sections.iter().rev().filter(|section| section.bottom() <= over_cut) {
        chunk.unpack(section, catalog, &mut cells);
        if cells.iter().fold(0, |any, kind| any | kind) == 0 {
            continue;
        }
        // A section that is missing or was passed over is air, and so an opening.
        if previous_bottom.replace(section.bottom()) != Some(section.bottom() + 16) {
            probes.iter_mut().for_each(|probe| probe.in_rock = false);
        }
        let layers = (section.bottom()..section.bottom() + 16).zip(cells.chunks_exact(256));
        for (y, layer) in layers.rev().filter(|&(y, _)| y <= over_cut) {
            for (probe, &kind) in probes.iter_mut().zip(layer).filter(|(probe, _)| !probe.finished) {
                match y == over_cut {
                    true => probe.in_rock = catalog.paint(kind).is_rock(),
                    false => probe.meet(catalog.paint(kind), y),
                }
            }
        }
        if probes.iter().all(|probe| probe.finished) {
            break;
        }
    }
    columns(&probes, cut, &Biomes::of(chunk), climate)
}

fn columns<C: Copy>(
    probes: &[Probe],
    cut: Option<i32>,
    biomes: &Biomes,
    climate: fn(&str) -> C,
) -> Vec<Option<Column<C>>> {
    let climates: Vec<C> = biomes.names.iter().map(|name| climate(name)).collect();
    let column = |(index, probe): (usize, &Probe)| {
        let (floor, y) = probe.floor.or(probe.rock)?;
        Some(Column {
            floor,
            height: y as i16,
            cover: probe.cover,
            depth: probe.depth,
            below_cut: cut.map_or(0, |cut| cut.saturating_sub(y).clamp(0, 255) as u8),
            buried: probe.floor.is_none(),
            climate: climates[biomes.at(index % 16, y + i32::from(probe.depth), index / 16)],
        })
    };
    probes.iter().enumerate().map(column).collect()
}
