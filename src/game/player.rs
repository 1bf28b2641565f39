//! A player, in a file of their own or in `level.dat`.

use super::entity::{self, Removed};
use super::{CLIENT_LIMIT, Entity, Item, Uuid};
use crate::model::Refusal;
use crate::model::dimension::DimensionId;
use crate::nbt::edit::{Edit, Editor};
use crate::nbt::{Node, Tag, Value};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

pub(super) const ENDER_CHEST: &str = "EnderItems";
const INVENTORY: &str = "Inventory";
/// Past the world's border, the game moves nobody and may hang.
const FARTHEST: f64 = 32_000_000.0;

/// A block in a dimension.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Place {
    #[cfg_attr(feature = "wasm", tsify(type = "string"))]
    pub dimension: DimensionId,
    pub position: [i32; 3],
}

/// An id from 1.16 on, and a number before.
fn dimension(tag: Option<Node>) -> DimensionId {
    let named = tag.and_then(Node::text).map(|id| DimensionId::named(&id));
    named.unwrap_or_else(|| DimensionId::numbered(tag.and_then(|tag| tag.value().integer()).unwrap_or(0)))
}

/// From a compound with `pos` and `dimension`.
pub(super) fn global_place(holder: Node) -> Option<Place> {
    Some(Place { dimension: dimension(holder.get("dimension")), position: holder.get("pos")?.ints()? })
}

fn is_within(number: Node, limit: f64) -> bool {
    match number.value() {
        Value::Double(value) => value.abs() <= limit,
        Value::Float(value) => f64::from(value).abs() <= limit,
        _ => true,
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Player<'a>(pub Node<'a>);

impl<'a> Player<'a> {
    pub(crate) fn uuid(self) -> Option<Uuid> {
        Entity(self.0).uuid()
    }

    /// The player's name. Only Bukkit and PocketMine store it in this file.
    pub(crate) fn name(self) -> Option<Cow<'a, str>> {
        self.0.get("bukkit").and_then(|bukkit| bukkit.get("lastKnownName")).or(self.0.get("NameTag"))?.text()
    }

    /// Where the player stands. `None` if the position is not a number.
    pub(crate) fn place(self) -> Option<Place> {
        Some(Place { dimension: dimension(self.0.get("Dimension")), position: Entity(self.0).block()? })
    }

    pub(crate) fn bed(self) -> Option<Place> {
        let axis = |name| Some(self.0.integer(name)? as i32);
        let before_1_21_5 = || {
            let position = [axis("SpawnX")?, axis("SpawnY")?, axis("SpawnZ")?];
            Some(Place { dimension: dimension(self.0.get("SpawnDimension")), position })
        };
        self.0.get("respawn").and_then(global_place).or_else(before_1_21_5)
    }

    pub(crate) fn last_death(self) -> Option<Place> {
        global_place(self.0.get("LastDeathLocation")?)
    }

    pub(crate) fn health(self) -> Option<f32> {
        match self.0.get("HealF").or(self.0.get("Health"))?.value() {
            Value::Float(health) => Some(health).filter(|health| health.is_finite()),
            other => other.integer().map(|health| health as f32),
        }
    }

    pub(crate) fn experience_level(self) -> Option<i32> {
        self.0.integer("XpLevel").map(|level| level as i32)
    }

    /// The tags that hold what they wear and carry.
    pub(crate) fn inventory(self) -> impl Iterator<Item = Node<'a>> {
        ["equipment", INVENTORY].into_iter().filter_map(move |name| self.0.get(name))
    }

    pub(crate) fn ender_chest(self) -> Option<Node<'a>> {
        self.0.get(ENDER_CHEST)
    }

    /// The lists that a server sends in one packet each.
    fn item_lists(self) -> impl Iterator<Item = Node<'a>> {
        self.0.get(INVENTORY).into_iter().chain(self.ender_chest())
    }

    /// The bytes of a list of items that is too large for a client.
    pub(crate) fn overload(self) -> Option<usize> {
        self.item_lists().map(|list| list.range().len()).max().filter(|&bytes| bytes > CLIENT_LIMIT)
    }

    /// The heaviest items, as many as must go for each list to fit what a client accepts.
    pub(crate) fn heavy_items(self) -> Vec<Item<'a>> {
        let mut heavy = Vec::new();
        for list in self.item_lists() {
            let (mut items, mut bytes) = (Vec::from_iter(list.children()), list.range().len());
            items.sort_by_key(|item| item.range().len());
            while let Some(item) = items.pop().filter(|_| bytes > CLIENT_LIMIT) {
                bytes -= item.range().len();
                heavy.push(Item(item));
            }
        }
        heavy
    }

    /// Whether their position, their motion or the way they face is no number that the game can use.
    pub(crate) fn is_lost(self) -> bool {
        let is_sound = |(name, limit)| self.0.elements(name).all(|axis| is_within(axis, limit));
        ![("Pos", FARTHEST), ("Motion", f64::MAX), ("Rotation", f64::MAX)].into_iter().all(is_sound)
    }

    /// The tags of their health that are no numbers.
    pub(crate) fn broken_health(self) -> impl Iterator<Item = Node<'a>> {
        let tags = ["Health", "HealF", "AbsorptionAmount"].into_iter().filter_map(move |name| self.0.get(name));
        tags.filter(|&tag| !is_within(tag, f64::MAX))
    }

    fn vehicle(self) -> Option<Entity<'a>> {
        let root = self.0.get("RootVehicle").and_then(|vehicle| vehicle.get("Entity"));
        root.filter(|root| root.tag() == Tag::Compound).map(Entity).or(Entity(self.0).mount())
    }

    /// What they rode as they logged out, and whatever else rode that. These are in no chunk.
    pub(crate) fn entities(self) -> Vec<Entity<'a>> {
        entity::with_riders_and_mounts(self.vehicle())
    }

    /// Takes some of [`Self::entities`] out. False, and no change, if that would leave several that ride nothing:
    /// the file has room for one.
    pub(crate) fn remove_entities(self, editor: &mut Editor, removed: &[Entity]) -> bool {
        let (Some(vehicle), removed) = (self.vehicle(), Removed::of(removed)) else { return true };
        let holder = vehicle.0.parent().filter(|holder| holder.id != self.0.id);
        match &vehicle.without(&removed)[..] {
            [] => editor.delete(holder.unwrap_or(vehicle.0)),
            [only] => editor.replace(vehicle.0.payload(), only.clone()),
            _ => return false,
        }
        // The game discards a vehicle in which it does not find what the player sat on.
        let staying = Vec::from_iter(self.entities().into_iter().filter(|&entity| !removed.contains(entity)));
        let seat = holder.and_then(|holder| holder.get("Attach").or(holder.get("AttachMost")));
        let is_there = |seat: &Node| staying.iter().any(|entity| entity.uuid() == crate::nbt::uuid::of(*seat));
        if let Some((seat, uuid)) =
            seat.filter(|seat| !is_there(seat)).zip(staying.first().and_then(|first| first.uuid()))
        {
            editor.set_uuid(seat, uuid);
        }
        true
    }

    pub(crate) fn heal(self, editor: &mut Editor) -> Result<(), Refusal> {
        for tag in self.broken_health() {
            let is_absorption = tag.name().is_some_and(|name| name.is("AbsorptionAmount"));
            let text = if is_absorption { "0" } else { "20" }.into();
            editor.apply(Edit::Set { text }, tag).map_err(Refusal::BadEdit)?;
        }
        Ok(())
    }

    /// Moves the player to a block of the overworld.
    pub(crate) fn move_to(self, editor: &mut Editor, [x, y, z]: [i32; 3]) -> Result<(), Refusal> {
        let position = format!("[{}d,{y}d,{}d]", f64::from(x) + 0.5, f64::from(z) + 0.5);
        let is_named = self.0.get("Dimension").is_some_and(|tag| tag.tag() == Tag::String);
        let own = [
            ("Pos", &position[..]),
            ("Motion", "[0d,0d,0d]"),
            ("Rotation", "[0f,0f]"),
            ("FallDistance", "0f"),
            ("fall_distance", "0d"),
            ("Dimension", if is_named { r#""minecraft:overworld""# } else { "0" }),
        ];
        let own = own.into_iter().map(|(name, value)| (self.0.get(name), value));
        // A player who logged out riding is put back on the mount, so that comes along.
        let ridden = self.entities().into_iter().map(|entity| (entity.0.get("Pos"), &position[..]));
        for (tag, value) in own.chain(ridden).filter_map(|(tag, value)| Some((tag?, value))) {
            editor.apply(Edit::Replace { snbt: value.into() }, tag).map_err(Refusal::BadEdit)?;
        }
        // Bukkit goes by these before it looks at the dimension.
        editor.delete_children(self.0, &["WorldUUIDMost", "WorldUUIDLeast", "world"]);
        Ok(())
    }
}
