//! Players, and the hits of a search in plain words, as the page lists them.

use super::Int32Array;
use crate::model::Registry;
use crate::nbt::Node;
use crate::text::finds;
use crate::words::capitalised;
use crate::world::dimension::DimensionId;
use crate::world::explore::directory::Directory;
use crate::world::explore::find::{Finder, Hit, SQUARE};
use crate::world::explore::people::{self, Person, Stack};
use crate::world::explore::pins::Pin;
use crate::world::explore::wanted::Thing;
use crate::world::files::{FileId, Store};
use serde::Serialize;
use tsify::Tsify;

#[derive(Serialize, Tsify)]
pub(crate) struct FindView {
    thing: Thing,
    what: String,
    /// What holds it. Empty for a block or an entity.
    held: String,
    position: [i32; 3],
    layer: u8,
    node: Option<u32>,
}

/// What one file holds of what was asked for.
#[derive(Serialize, Tsify)]
pub(crate) struct Finds {
    /// The first few.
    hits: Vec<FindView>,
    total: f64,
    /// For each square with hits: the x and z of its middle, and their number.
    squares: Int32Array,
    unread: usize,
}

impl Finds {
    pub(crate) fn of(finder: &Finder) -> Self {
        let view = |hit: &Hit| FindView {
            thing: hit.thing,
            what: match hit.thing {
                Thing::Player => finds::thing(&hit.named),
                _ if hit.named.id.starts_with("minecraft:") => capitalised(&finds::stack(&hit.named, hit.count)),
                _ => finds::stack(&hit.named, hit.count),
            },
            held: finds::holders(hit),
            position: hit.position,
            layer: hit.layer.0,
            node: hit.node,
        };
        let middle = |square: i32| square * SQUARE + SQUARE / 2;
        let square = |(&[x, z], &count): (&[i32; 2], &u32)| [middle(x), middle(z), count.min(i32::MAX as u32) as i32];
        Self {
            hits: finder.hits.iter().map(view).collect(),
            total: finder.total as f64,
            squares: finder.squares.iter().flat_map(square).collect(),
            unread: finder.unread,
        }
    }
}

/// The same for a file that is no region.
#[derive(Serialize, Tsify)]
pub(crate) struct PaperFinds {
    pub dimension: String,
    pub file: FileId,
    pub finds: Finds,
}

/// What a world's directory tells.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Gazetteer {
    /// By name.
    people: Vec<Person>,
    unread_people: usize,
    /// With the ids of their dimensions.
    structures: Vec<(String, Pin)>,
}

impl Gazetteer {
    pub(crate) fn of(directory: &Directory, store: &dyn Store) -> Self {
        let (mut people, names) = (Vec::new(), directory.user_cache(store).unwrap_or_default());
        let unread_people = directory.visit_people(store, &names, &mut |person, _| people.push(person));
        people.sort_by_cached_key(|person| (person.uuid.as_ref() == Some(&person.name), person.name.to_lowercase()));
        let spelled = |(dimension, pin): (DimensionId, Pin)| (dimension.to_string(), pin);
        Self { people, unread_people, structures: directory.structure_pins(store).into_iter().map(spelled).collect() }
    }
}

#[derive(Serialize, Tsify)]
pub(crate) struct StackView {
    what: String,
    /// The items around it.
    depth: usize,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Possessions {
    inventory: Vec<StackView>,
    ender_chest: Vec<StackView>,
}

impl Possessions {
    pub(crate) fn of(player: Node, registry: &Registry) -> Self {
        let view = |Stack { named, count, depth }| StackView { what: finds::stack(&named, Some(count)), depth };
        let listed = |lists: &[&str]| people::stacks(player, lists, registry).into_iter().map(view).collect();
        Self { inventory: listed(&["equipment", "Inventory"]), ender_chest: listed(&["EnderItems"]) }
    }
}
