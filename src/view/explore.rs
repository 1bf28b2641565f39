//! Players, and the hits of a search in plain words, as the page lists them.

use super::Int32Array;
use crate::game::Player;
use crate::model::dimension::DimensionId;
use crate::model::{Registry, Skips};
use crate::text::finds;
use crate::words::capitalised;
use crate::world::explore::directory::Directory;
use crate::world::explore::find::{Finder, Hit, SQUARE};
use crate::world::explore::people::{self, Person, Stack};
use crate::world::explore::pins::Pin;
use crate::world::explore::wanted::Thing;
use crate::world::layout::files::{FileId, Store};
use serde::Serialize;
use tsify::Tsify;

#[derive(Serialize, Tsify)]
pub(crate) struct FindView {
    thing: Thing,
    what: String,
    /// What holds the item, in words. Empty for a block or an entity.
    held: String,
    position: [i32; 3],
    layer: u8,
    node: Option<u32>,
}

/// The hits of a search in one file.
#[derive(Serialize, Tsify)]
pub(crate) struct Finds {
    /// The first few.
    hits: Vec<FindView>,
    total: f64,
    /// For each square with hits: the x and z of its middle, and their number.
    squares: Int32Array,
    skipped: Vec<SkipView>,
}

/// How many chunks a search passed over for one reason. The page adds them up.
#[derive(Serialize, Tsify)]
pub(crate) struct SkipView {
    cause: String,
    count: usize,
}

impl SkipView {
    pub(crate) fn all(skips: &Skips) -> Vec<Self> {
        skips.0.iter().map(|(&reason, &count)| Self { cause: crate::text::skip_cause(reason), count }).collect()
    }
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
            skipped: SkipView::all(&finder.skips),
        }
    }
}

/// The hits of a search in a file that is no region.
#[derive(Serialize, Tsify)]
pub(crate) struct DocumentFinds {
    pub dimension: String,
    pub file: FileId,
    pub finds: Finds,
}

/// A world's players, and the structures that it lists outside its regions.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PlacesView {
    /// The players, sorted by name.
    people: Vec<Person>,
    unread_people: usize,
    /// The structures, each with the id of its dimension.
    structures: Vec<(String, Pin)>,
}

impl PlacesView {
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
    /// How many items this one is nested in.
    depth: usize,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Possessions {
    inventory: Vec<StackView>,
    ender_chest: Vec<StackView>,
}

impl Possessions {
    pub(crate) fn of(player: Player, registry: &Registry) -> Self {
        let view = |Stack { named, count, depth }| StackView { what: finds::stack(&named, Some(count)), depth };
        let listed = |stacks: Vec<Stack>| stacks.into_iter().map(view).collect();
        Self {
            inventory: listed(people::stacks(player.inventory(), registry)),
            ender_chest: listed(people::stacks(player.ender_chest(), registry)),
        }
    }
}
