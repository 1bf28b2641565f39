//! The places in a region that a map pins: structures, portals, signs and named mobs.

use super::{block_at, corner_of};
use crate::chunk::blocks::place_of;
use crate::chunk::terrain::catalog::Catalog;
use crate::chunk::terrain::cells::CELLS;
use crate::chunk::terrain::paint::{clipped, snake_case};
use crate::chunk::terrain::sections::Chunk;
use crate::chunk::{captions, holdings, ids};
use crate::formats::Region;
use crate::limits::MAX_PINS_A_FILE;
use crate::model::Record;
use crate::nbt::{Node, Tree, Value};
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
    /// The words of its id, of its name or on it.
    pub label: String,
    pub position: [i32; 3],
}

/// Gathers the pins of one file.
pub(crate) struct Pins {
    catalog: Catalog,
    counts: [usize; 4],
    pub found: Vec<Pin>,
}

fn spoken(id: &str) -> String {
    snake_case(clipped(id)).replace('_', " ")
}

/// The middle of a structure's first piece, which is a village's well or a stronghold's stairs.
fn structure_pin(start: Node) -> Option<Pin> {
    let id = start.get("id")?.text().filter(|id| id != "INVALID")?;
    let first = start.get("Children").and_then(|pieces| pieces.children().next());
    let Value::Array(ends) = first.and_then(|piece| piece.get("BB")).or(start.get("BB"))?.value() else { return None };
    let middle = |axis: usize| Some((ends.get(axis)?.wrapping_add(ends.get(axis + 3)?) >> 1) as i32);
    Some(Pin { kind: PinKind::Structure, label: spoken(&id), position: [middle(0)?, middle(1)?, middle(2)?] })
}

/// From a file such as `data/Village.dat`.
pub(super) fn of_structure_file(tree: &Tree) -> Vec<Pin> {
    let features = tree.root().and_then(|root| root.get("data")?.get("Features"));
    let is_built = |start: &Node| start.get("Valid").and_then(|flag| flag.value().integer()) != Some(0);
    features
        .into_iter()
        .flat_map(Node::children)
        .filter(is_built)
        .filter_map(structure_pin)
        .take(20 * MAX_PINS_A_FILE)
        .collect()
}

impl Pins {
    pub(crate) fn new(region: &Region) -> Self {
        Self { catalog: Catalog::of(&region.input), counts: [0; 4], found: Vec::new() }
    }

    fn add(&mut self, pin: Pin) {
        let count = &mut self.counts[pin.kind as usize];
        *count += 1;
        if *count <= MAX_PINS_A_FILE {
            self.found.push(pin);
        }
    }

    pub(crate) fn visit(&mut self, region: &Region, record: &Record, tree: &Tree) {
        let Some(fields) = holdings::fields(tree) else { return };
        // The game plans structures far beyond the land that exists.
        if record.best().content.as_ref().is_some_and(|content| content.is_finished()) {
            let starts = fields.get("structures").and_then(|all| all.get("starts"));
            let starts = starts.or_else(|| fields.get("Structures")?.get("Starts"));
            starts.into_iter().flat_map(Node::children).filter_map(structure_pin).for_each(|pin| self.add(pin));
        }
        for sign in holdings::block_entities(fields) {
            if let Some((label, position)) = captions::sign_text(sign).zip(place_of(sign)) {
                self.add(Pin { kind: PinKind::Sign, label, position });
            }
        }
        for mob in holdings::entities(fields).into_iter().filter(|entity| entity.get("CustomName").is_some()) {
            let id = ids::entity_id(&ids::stored_id(mob));
            // Servers float text in the air on the names of armour stands.
            let is_mob = mob.get("Health").is_some() && !matches!(id.as_str(), "armor_stand" | "item");
            if let Some((name, position)) = captions::custom_name(mob).zip(holdings::block_of(mob)).filter(|_| is_mob) {
                self.add(Pin { kind: PinKind::Mob, label: format!("{name} ({})", spoken(&id)), position });
            }
        }
        if let Some((chunk, corner)) = Chunk::of(tree).zip(corner_of(region, record)) {
            self.add_portals(&chunk, corner);
        }
    }

    fn add_portals(&mut self, chunk: &Chunk, corner: [i32; 2]) {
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
                    position: block_at(corner, section.bottom(), cell),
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
