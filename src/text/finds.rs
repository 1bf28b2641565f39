//! English for what a search has found.

use crate::game::id::snake_case;
use crate::words::number;
use crate::world::explore::find::{Hit, Named};

/// `diamond sword “Old Bess”`. A mod's id stays as it is, since that is what its players know.
pub(crate) fn thing(Named { id, name }: &Named) -> String {
    let spoken = id.strip_prefix("minecraft:").map_or(id.clone(), |own| snake_case(own).replace('_', " "));
    match name {
        Some(name) if id == "minecraft:player" => name.clone(),
        Some(mob) if id == "minecraft:spawner" => format!("{mob} spawner"),
        Some(name) => format!("{spoken} “{name}”"),
        None => spoken,
    }
}

/// `3 × diamond`.
pub(crate) fn stack(named: &Named, count: Option<i64>) -> String {
    count.filter(|&count| count != 1).map_or(thing(named), |count| format!("{} × {}", number(count), thing(named)))
}

/// `in shulker box, in chest`. Empty for what nothing holds.
pub(crate) fn holders(hit: &Hit) -> String {
    let held = |holder: &Named| match holder.id.as_str() {
        "minecraft:player" => format!("with {}", thing(holder)),
        "minecraft:item" => "on the ground".into(),
        _ => format!("in {}", thing(holder)),
    };
    hit.holders.iter().map(held).collect::<Vec<_>>().join(", ")
}
