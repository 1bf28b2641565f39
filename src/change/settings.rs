//! Edits of `level.dat` and of a player: what the game would have written, for the version at hand.

use crate::Error;
use crate::chunk::release::release;
use crate::chunk::removal::CLIENT_LIMIT;
use crate::nbt::edit::{Edit, Patches};
use crate::nbt::{Node, Tag, Tree, snbt};
use crate::world::area::blocks_in;
use crate::world::dimension::DimensionId;
use crate::world::documents::{self, ITEM_LISTS, LAST_WITH_GENERATOR_IN_LEVEL, LISTS_DIMENSIONS};

/// The `DataVersion` of 1.18, from which the overworld's biomes come from a preset.
const MULTI_NOISE_OVERWORLD: i32 = 2860;
/// That of 1.19, from which generators no longer repeat the seed.
const ONE_SEED: i32 = 3105;
/// Anvil's number in `level.dat`.
const ANVIL: i32 = 19133;

fn refused(reason: impl Into<String>) -> Error {
    Error::Refused(reason.into())
}

/// The entry that a new world has for one of the game's three dimensions.
fn stock_dimension(id: &DimensionId, seed: i64, version: i32) -> String {
    let seed = if version < ONE_SEED { format!("seed:{seed}L,") } else { String::new() };
    let own_seed = if version < MULTI_NOISE_OVERWORLD { seed.as_str() } else { "" };
    let (settings, biomes) = match id {
        DimensionId::Nether => {
            ("nether", format!(r#"{own_seed}preset:"minecraft:nether",type:"minecraft:multi_noise""#))
        }
        DimensionId::End => ("end", format!(r#"{seed}type:"minecraft:the_end""#)),
        _ if version < MULTI_NOISE_OVERWORLD => {
            ("overworld", format!(r#"{seed}large_biomes:0b,type:"minecraft:vanilla_layered""#))
        }
        _ => ("overworld", r#"preset:"minecraft:overworld",type:"minecraft:multi_noise""#.into()),
    };
    format!(
        r#"{{type:"{id}",generator:{{{seed}settings:"minecraft:{settings}",biome_source:{{{biomes}}},type:"minecraft:noise"}}}}"#
    )
}

fn stock_generator(seed: i64, version: i32) -> String {
    let entry = |id: DimensionId| format!(r#""{id}":{}"#, stock_dimension(&id, seed, version));
    let dimensions = [DimensionId::Overworld, DimensionId::Nether, DimensionId::End].map(entry).join(",");
    let structures = if version > LAST_WITH_GENERATOR_IN_LEVEL { "generate_structures" } else { "generate_features" };
    format!("{{seed:{seed}L,{structures}:1b,bonus_chest:0b,dimensions:{{{dimensions}}}}}")
}

/// A seed as the game reads one that is typed: a number, or else Java's hash of the text.
pub(super) fn parse_seed(text: &str) -> Result<i64, Error> {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
    // `/seed` prints it as `Seed: [123]`.
    let bare = text
        .strip_prefix("Seed:")
        .unwrap_or(text)
        .trim()
        .trim_matches(['[', ']'])
        .replace(['\u{2212}', '\u{2013}'], "-");
    if text.is_empty() {
        return Err(refused("Type the world's seed. Without the right one, any number will do."));
    }
    let hash = || text.encode_utf16().fold(0_i32, |hash, unit| hash.wrapping_mul(31).wrapping_add(unit.into()));
    Ok(bare.parse().unwrap_or_else(|_| hash().into()))
}

fn document(snbt: &str) -> Result<Vec<u8>, Error> {
    Ok([vec![Tag::Compound as u8, 0, 0], snbt::parse(snbt).map_err(refused)?.1].concat())
}

/// A `level.dat` with the game's defaults. `version` is 0 for a world from before there were any.
pub(super) fn new_level(name: &str, seed: i64, version: i32, now: i64) -> Result<Vec<u8>, Error> {
    let name: String = name.chars().filter(|letter| !letter.is_control() && !"\"\\".contains(*letter)).collect();
    let generator = match version {
        ..LISTS_DIMENSIONS => {
            format!(r#"RandomSeed:{seed}L,generatorName:"default",generatorVersion:1,MapFeatures:1b,"#)
        }
        LISTS_DIMENSIONS..=LAST_WITH_GENERATOR_IN_LEVEL => {
            format!("WorldGenSettings:{},", stock_generator(seed, version))
        }
        _ => String::new(),
    };
    let versioned = match version {
        ..=0 => String::new(),
        _ => format!(r#"DataVersion:{version},Version:{{Id:{version},Name:"{}",Snapshot:0b}},"#, release(version)),
    };
    // A world that is not initialised has the game look for a safe spawn.
    document(&format!(
        r#"{{Data:{{{generator}{versioned}version:{ANVIL},LevelName:"{name}",LastPlayed:{now}L,GameType:0,initialized:0b}}}}"#
    ))
}

pub(super) fn new_generator_file(seed: i64, version: i32) -> Result<Vec<u8>, Error> {
    document(&format!("{{data:{},DataVersion:{version}}}", stock_generator(seed, version)))
}

fn patches(edit: Edit, node: Node) -> Result<Patches, Error> {
    edit.patches(node, None).map_err(refused)
}

fn version_of(tree: &Tree) -> i32 {
    let root = tree.root();
    root.and_then(|root| root.get("Data").unwrap_or(root).get("DataVersion")?.value().integer()).unwrap_or(0) as i32
}

/// Gives a `level.dat` that has lost its generator the game's own, and keeps everything else in it.
pub(super) fn with_stock_generator(tree: &Tree, seed: i64) -> Result<Patches, Error> {
    let data = tree.root().and_then(|root| root.get("Data")).ok_or_else(|| refused("This is no level.dat."))?;
    let snbt = stock_generator(seed, version_of(tree));
    match data.get("WorldGenSettings") {
        Some(old) => patches(Edit::Replace { snbt }, old),
        None => patches(Edit::Add { name: "WorldGenSettings".into(), snbt }, data),
    }
}

fn dimensions_of(tree: &Tree) -> Result<(Node<'_>, i64), Error> {
    let found = documents::generator_of(tree)
        .and_then(|generator| Some((generator.get("dimensions")?, generator.get("seed")?.value().integer()?)));
    found.ok_or_else(|| refused("This file lists no dimensions."))
}

pub(super) fn with_stock_dimensions(tree: &Tree) -> Result<Patches, Error> {
    let (dimensions, seed) = dimensions_of(tree)?;
    let missing =
        [DimensionId::Nether, DimensionId::End].into_iter().filter(|id| dimensions.get(&id.to_string()).is_none());
    let added = missing.map(|id| {
        patches(Edit::Add { name: id.to_string(), snbt: stock_dimension(&id, seed, version_of(tree)) }, dimensions)
    });
    Ok(added.collect::<Result<Vec<_>, _>>()?.concat())
}

/// One of the game's own three gets its stock entry back, since a world cannot do without it.
pub(super) fn without_dimension(tree: &Tree, id: &str) -> Result<Patches, Error> {
    let (dimensions, seed) = dimensions_of(tree)?;
    let entry = dimensions.get(id).ok_or_else(|| refused(format!("This file does not list {id}.")))?;
    match DimensionId::named(id) {
        DimensionId::Named(_) => patches(Edit::Delete, entry),
        own => patches(Edit::Replace { snbt: stock_dimension(&own, seed, version_of(tree)) }, entry),
    }
}

/// `x 1, y 2, z 3`, as the page writes a place, without its labels. Labels in another order stay, and are refused.
fn unlabelled(text: &str) -> String {
    let labels = String::from_iter(text.chars().filter(char::is_ascii_alphabetic));
    match labels.eq_ignore_ascii_case("xyz") {
        true => text.replace(|letter: char| letter.is_ascii_alphabetic() || ":=".contains(letter), " "),
        false => text.into(),
    }
}

/// Reads `X Y Z`.
pub(super) fn parse_place(text: &str) -> Result<[i32; 3], Error> {
    let blocks = blocks_in(&unlabelled(text))
        .map_err(|reason| refused(format!("A place is three numbers, X Y Z: {reason}.")))?;
    blocks
        .try_into()
        .map_err(|found: Vec<i32>| refused(format!("A place is three numbers, X Y Z. This has {}.", found.len())))
}

fn player_in(tree: &Tree) -> Result<Node<'_>, Error> {
    documents::player_of(tree).ok_or_else(|| refused("This file holds no player."))
}

/// Makes a player's health a number again and, given a place in the overworld, stands them there.
pub(super) fn with_player_set_right(tree: &Tree, place: Option<[i32; 3]>) -> Result<Patches, Error> {
    let player = player_in(tree)?;
    let mut all = Patches::new();
    for tag in documents::broken_health(player) {
        let is_absorption = tag.name().is_some_and(|name| name.is("AbsorptionAmount"));
        all.extend(patches(Edit::Set { text: if is_absorption { "0" } else { "20" }.into() }, tag)?);
    }
    let Some([x, y, z]) = place else { return Ok(all) };
    let position = format!("[{}d,{y}d,{}d]", f64::from(x) + 0.5, f64::from(z) + 0.5);
    let overworld = if player.get("Dimension").is_some_and(|tag| tag.tag() == Tag::String) {
        r#""minecraft:overworld""#
    } else {
        "0"
    };
    for (name, snbt) in [
        ("Pos", &position[..]),
        ("Motion", "[0d,0d,0d]"),
        ("Rotation", "[0f,0f]"),
        ("FallDistance", "0f"),
        ("fall_distance", "0d"),
        ("Dimension", overworld),
    ] {
        all.extend(
            player
                .get(name)
                .map(|tag| patches(Edit::Replace { snbt: snbt.into() }, tag))
                .transpose()?
                .into_iter()
                .flatten(),
        );
    }
    // A player who logged out riding is put back on the mount, so that comes along.
    let mount = player.get("RootVehicle").and_then(|vehicle| vehicle.get("Entity")).or(player.get("Riding"));
    if let Some(tag) = mount.and_then(|mount| mount.get("Pos")) {
        all.extend(patches(Edit::Replace { snbt: position.clone() }, tag)?);
    }
    // Bukkit goes by these before it looks at the dimension.
    for tag in ["WorldUUIDMost", "WorldUUIDLeast", "world"].into_iter().filter_map(|name| player.get(name)) {
        all.extend(patches(Edit::Delete, tag)?);
    }
    Ok(all)
}

/// The heaviest items, as many as must go for each list to fit what a client accepts.
pub(super) fn heavy_items(tree: &Tree) -> Result<Vec<Node<'_>>, Error> {
    let (player, mut heavy) = (player_in(tree)?, Vec::new());
    for list in ITEM_LISTS.iter().filter_map(|name| player.get(name)) {
        let (mut items, mut bytes) = (Vec::from_iter(list.children()), list.range().len());
        items.sort_by_key(|item| item.range().len());
        while let Some(item) = items.pop().filter(|_| bytes > CLIENT_LIMIT) {
            bytes -= item.range().len();
            heavy.push(item);
        }
    }
    Ok(heavy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_is_read_as_the_game_reads_it() {
        let seeds =
            ["-42", " Seed: [\u{2212}42]\r\n", "glacier", "9223372036854775807"].map(|text| parse_seed(text).unwrap());
        assert_eq!(seeds, [-42, -42, 108_181_935, i64::MAX]);
        assert!(parse_seed(" ").is_err());
    }

    #[test]
    fn a_place_may_be_typed_as_the_page_shows_it() {
        for text in ["-72 64 88", "x -72, y 64, z 88", "X=-72 Y: 64 Z=88"] {
            assert_eq!(parse_place(text).ok(), Some([-72, 64, 88]), "{text}");
        }
        assert!(parse_place("x -72, z 88, y 64").is_err());
    }
}
