//! A player, in a file of their own or in `level.dat`.

use super::entity::{self, Removed};
use super::{CLIENT_LIMIT, Entity, Item, Uuid};
use crate::codec::Codec;
use crate::model::Refusal;
use crate::model::dimension::DimensionId;
use crate::nbt::edit::{Edit, Editor};
use crate::nbt::{Node, Tag, Value};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

pub(super) const ENDER_CHEST: &str = "EnderItems";
const INVENTORY: &str = "Inventory";
/// What a client accepts in one packet before compression.
const RAW_PACKET_LIMIT: usize = 8 << 20;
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

fn is_broken(list: Node, limit: f64) -> bool {
    !list.children().all(|axis| is_within(axis, limit))
}

/// An entity's motion and rotation where they are no numbers, each with the value of one at rest.
fn broken_movement(entity: Node<'_>) -> impl Iterator<Item = (Node<'_>, &'static str)> {
    let lists = [("Motion", "[0d,0d,0d]"), ("Rotation", "[0f,0f]")].into_iter();
    lists
        .filter_map(move |(name, at_rest)| Some((entity.get(name).filter(|&list| is_broken(list, f64::MAX))?, at_rest)))
}

fn broken_position(entity: Node<'_>) -> Option<Node<'_>> {
    entity.get("Pos").filter(|&position| is_broken(position, FARTHEST))
}

fn broken_health(entity: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let tags = ["Health", "HealF", "AbsorptionAmount"].into_iter().filter_map(move |name| entity.get(name));
    tags.filter(|&tag| !is_within(tag, f64::MAX))
}

/// The gravest of a player's numbers that the game cannot use.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum PlayerFault {
    Position,
    /// Their motion, or the way they face.
    Movement,
    Health,
    /// Any of those, of what they ride.
    Mount,
}

/// What an item weighs in a packet.
#[derive(Clone, Copy, Default)]
struct Weight {
    raw: usize,
    compressed: usize,
}

impl Weight {
    fn of(item: Node) -> Self {
        Self { raw: item.range().len(), compressed: Codec::Zlib.encode(item.bytes()).len() }
    }

    fn is_too_much(self) -> bool {
        self.raw > RAW_PACKET_LIMIT || self.compressed > CLIENT_LIMIT
    }
}

/// The heaviest items of a packet, as many as must go for a client to accept the rest.
fn excess(items: Vec<Node<'_>>) -> Vec<Node<'_>> {
    if items.iter().map(|item| item.range().len()).sum::<usize>() <= CLIENT_LIMIT {
        return Vec::new();
    }
    let mut items = Vec::from_iter(items.into_iter().map(|item| (Weight::of(item), item)));
    // Each limit counts for the same.
    items.sort_by_key(|(weight, _)| weight.raw.max(weight.compressed * (RAW_PACKET_LIMIT / CLIENT_LIMIT)));
    let mut total = Weight::default();
    items.retain(|(weight, _)| {
        let with_it = Weight { raw: total.raw + weight.raw, compressed: total.compressed + weight.compressed };
        // A client also refuses one piece of NBT that is over its limit, however well that compresses.
        let must_go = with_it.is_too_much() || weight.raw > CLIENT_LIMIT;
        total = if must_go { total } else { with_it };
        must_go
    });
    items.into_iter().map(|(_, item)| item).collect()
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

    /// The items that a server sends in one packet each: what they wear and carry, and their ender chest.
    fn packets(self) -> [Vec<Node<'a>>; 2] {
        [
            self.inventory().flat_map(Node::children).collect(),
            self.ender_chest().into_iter().flat_map(Node::children).collect(),
        ]
    }

    /// The bytes of the items in a packet that is too large for a client.
    pub(crate) fn overload(self) -> Option<usize> {
        let too_large = self.packets().into_iter().filter(|items| !excess(items.clone()).is_empty());
        too_large.map(|items| items.iter().map(|item| item.range().len()).sum()).max()
    }

    /// The heaviest items, as many as must go for each packet to fit what a client accepts.
    pub(crate) fn heavy_items(self) -> Vec<Item<'a>> {
        self.packets().into_iter().flat_map(excess).map(Item).collect()
    }

    /// The Bukkit world that they are in, as its `uid.dat` names it.
    pub(crate) fn bukkit_world(self) -> Option<Uuid> {
        let half = |name| Some(Uuid::from(self.0.integer(name)? as u64));
        Some(half("WorldUUIDMost")? << 64 | half("WorldUUIDLeast")?)
    }

    pub(crate) fn fault(self) -> Option<PlayerFault> {
        let fault_of = |entity: Node| {
            let movement = || broken_movement(entity).next().map(|_| PlayerFault::Movement);
            let health = || broken_health(entity).next().map(|_| PlayerFault::Health);
            broken_position(entity).map(|_| PlayerFault::Position).or_else(movement).or_else(health)
        };
        fault_of(self.0)
            .or_else(|| self.entities().iter().find_map(|mount| fault_of(mount.0)).map(|_| PlayerFault::Mount))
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

    /// Resets the numbers of the player and their mount that are broken, and no other. With `to`, both move there.
    pub(crate) fn set_right(self, editor: &mut Editor, to: Option<&Place>) -> Result<(), Refusal> {
        let position = to.map(|&Place { position: [x, y, z], .. }| {
            format!("[{}d,{y}d,{}d]", f64::from(x) + 0.5, f64::from(z) + 0.5)
        });
        let own_position = self.0.get("Pos").ok_or(Refusal::NotAPlayer)?;
        let mut edits = Vec::new();
        // A player who logged out riding is put back on the mount, so that comes along.
        for entity in [self.0].into_iter().chain(self.entities().into_iter().map(|mount| mount.0)) {
            edits.extend(broken_movement(entity).map(|(tag, at_rest)| (tag, Edit::Replace { snbt: at_rest.into() })));
            let full = |tag: Node| if tag.name().is_some_and(|name| name.is("AbsorptionAmount")) { "0" } else { "20" };
            edits.extend(broken_health(entity).map(|tag| (tag, Edit::Set { text: full(tag).into() })));
            match (&position, broken_position(entity)) {
                (Some(position), _) => {
                    edits.extend(entity.get("Pos").map(|tag| (tag, Edit::Replace { snbt: position.clone() })))
                }
                (None, Some(broken)) => editor.replace(broken.payload(), own_position.payload_bytes().into()),
                (None, None) => {}
            }
        }
        edits.into_iter().try_for_each(|(tag, edit)| editor.apply(edit, tag)).map_err(Refusal::BadEdit)?;
        to.map_or(Ok(()), |place| self.arrive_in(editor, &place.dimension))
    }

    /// Ends a fall, and notes the dimension.
    fn arrive_in(self, editor: &mut Editor, dimension: &DimensionId) -> Result<(), Refusal> {
        let is_named = self.0.get("Dimension").is_some_and(|tag| tag.tag() == Tag::String);
        let id =
            if is_named { format!("{:?}", dimension.to_string()) } else { dimension.number().unwrap_or(0).to_string() };
        for (name, value) in [("FallDistance", "0f"), ("fall_distance", "0d"), ("Dimension", &id)] {
            let edit = |tag| editor.apply(Edit::Replace { snbt: value.into() }, tag);
            self.0.get(name).map_or(Ok(()), edit).map_err(Refusal::BadEdit)?;
        }
        // Bukkit goes by these before it looks at the dimension.
        editor.delete_children(self.0, &["WorldUUIDMost", "WorldUUIDLeast", "world"]);
        Ok(())
    }
}
