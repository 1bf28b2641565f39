//! The places in a region that a map pins: structures, portals, signs and named mobs.

use super::corner_of;
use crate::formats::Region;
use crate::game::Chunk;
use crate::game::id::{clipped, snake_case};
use crate::game::structure::Structure;
use crate::game::terrain::Terrain;
use crate::game::terrain::catalog::BlockCatalog;
use crate::game::terrain::cells::{CELLS, place_of};
use crate::limits::MAX_PINS_A_FILE;
use crate::model::Record;
use crate::nbt::Tree;
use serde::Serialize;

/// A portal that crosses a chunk's edge is one portal.
const PORTAL_REACH: u32 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum PinKind {
    Structure,
    Portal,
    Sign,
    Mob,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Pin {
    pub kind: PinKind,
    /// The pin's text: an id in words, a mob's name, or a sign's text.
    pub label: String,
    pub position: [i32; 3],
}

/// Gathers the pins of one file.
pub(crate) struct Pins {
    catalog: BlockCatalog,
    counts: [usize; 4],
    pub found: Vec<Pin>,
}

fn spoken(id: &str) -> String {
    snake_case(clipped(id)).replace('_', " ")
}

fn structure_pin(structure: Structure) -> Option<Pin> {
    Some(Pin { kind: PinKind::Structure, label: spoken(&structure.stored_id()), position: structure.place()? })
}

/// The pins of the structures in a file such as `data/Village.dat`.
pub(super) fn of_structure_file(tree: &Tree) -> Vec<Pin> {
    Structure::all_in_file(tree).filter_map(structure_pin).take(20 * MAX_PINS_A_FILE).collect()
}

impl Pins {
    pub(crate) fn new(region: &Region) -> Self {
        Self { catalog: BlockCatalog::of(&region.input), counts: [0; 4], found: Vec::new() }
    }

    fn add(&mut self, pin: Pin) {
        let count = &mut self.counts[pin.kind as usize];
        *count += 1;
        if *count <= MAX_PINS_A_FILE {
            self.found.push(pin);
        }
    }

    pub(crate) fn visit(&mut self, region: &Region, record: &Record, tree: &Tree) {
        let Some(chunk) = Chunk::of(tree) else { return };
        // The game plans structures far beyond the land that exists.
        if record.best().content.as_ref().is_some_and(|content| content.is_finished()) {
            chunk.structures().filter_map(structure_pin).for_each(|pin| self.add(pin));
        }
        for sign in chunk.block_entities() {
            if let Some((label, position)) = sign.sign_text().zip(sign.place()) {
                self.add(Pin { kind: PinKind::Sign, label, position });
            }
        }
        for mob in chunk.entities().into_iter().filter(|entity| entity.is_mob()) {
            // Servers float text in the air on the names of armour stands.
            if let Some((name, position)) = mob.custom_name().zip(mob.block()).filter(|_| mob.id() != "armor_stand") {
                self.add(Pin { kind: PinKind::Mob, label: format!("{name} ({})", spoken(&mob.id())), position });
            }
        }
        if let Some((chunk, corner)) = chunk.terrain().zip(corner_of(region, record)) {
            self.add_portals(&chunk, corner);
        }
    }

    fn add_portals(&mut self, chunk: &Terrain, corner: [i32; 2]) {
        self.catalog.make_room();
        for section in chunk.sections.iter().filter(|section| chunk.may_hold_portal(section)) {
            let Some(mut cells) = chunk.open(section, &mut self.catalog) else { continue };
            let portal = (0..CELLS).find_map(|cell| {
                let kind = cells.at(cell, &mut self.catalog);
                let name = self.catalog.kind(kind).name.as_deref();
                let name = name.filter(|&name| matches!(name, "nether_portal" | "end_portal" | "end_gateway"))?;
                Some(Pin {
                    kind: PinKind::Portal,
                    label: spoken(name),
                    position: place_of(corner, section.bottom(), cell),
                })
            });
            let is_known = |new: &Pin| {
                let is_near =
                    |old: &Pin| (0..3).all(|axis| old.position[axis].abs_diff(new.position[axis]) <= PORTAL_REACH);
                self.found.iter().any(|old| old.kind == PinKind::Portal && is_near(old))
            };
            if let Some(portal) = portal.filter(|portal| !is_known(portal)) {
                self.add(portal);
            }
        }
    }
}
