//! The files, worlds, dimensions and ids that a message names.

use super::{Lead, Line};
use crate::model::dimension::DimensionId;
use crate::model::name;
use crate::nbt::uuid;
use crate::world::layout::bukkit;
use crate::world::layout::placement::{Family, split_dimension};

const EXTENSIONS: [&str; 8] = ["mca", "mcr", "mcc", "linear", "sfe", "sf", "dat_old", "dat"];

/// No file system allows a longer name, and no id comes near it.
const LONGEST_NAME: usize = 255;
const LONGEST_PATH: usize = 1024;
/// Stands for an apostrophe while a path is looked for. Lines have no control characters left.
const APOSTROPHE: char = '\u{1}';

/// The first path of a file that may be a world's, with forward slashes and without an ending such as `.1.backup`.
pub(super) fn path(line: Line) -> Option<String> {
    let end = line.lower.match_indices('.').find_map(|(at, _)| {
        let rest = &line.lower[at + 1..];
        let extension = EXTENSIONS.iter().find(|extension| rest.starts_with(**extension))?;
        // A Java package may be called `sf`.
        let follows_its_stem = extension.starts_with("dat") || line.lower[..at].ends_with(|c: char| c.is_ascii_digit());
        let goes_on = rest[extension.len()..].starts_with(|c: char| c.is_ascii_alphanumeric());
        (follows_its_stem && !goes_on).then_some(at + 1 + extension.len())
    })?;
    let before = line.text[..end].replace('\\', "/");
    // An apostrophe between letters is a part of a name, and no quote.
    let is_in_a_name = |at: usize| {
        before[..at].ends_with(char::is_alphanumeric) && before[at + 1..].starts_with(char::is_alphanumeric)
    };
    let marked = |(at, letter)| if letter == '\'' && is_in_a_name(at) { APOSTROPHE } else { letter };
    let before: String = before.char_indices().map(marked).collect();
    let is_edge = |c: char| c.is_ascii() && " \t'\"([{=,".contains(c);
    let word = before.rfind(is_edge).map_or(0, |edge| edge + 1);
    // Folders may have spaces in their names, so a path reaches back to its root if it has one.
    let is_root = |&at: &usize| {
        matches!(before.as_bytes()[at..], [b'/', b'!'..=b'~', ..] | [b'.', b'/', ..] | [_, b':', b'/', ..])
    };
    let starts = before.rmatch_indices(is_edge).map(|(edge, _)| edge + 1).chain([0]);
    let root = starts.take_while(|&at| end - at <= LONGEST_PATH).find(is_root);
    let root = root.filter(|&at| before[word..].contains('/') && !before[at..].contains(": "));
    let parts: Vec<_> =
        before[root.unwrap_or(word)..].split('/').filter(|part| !matches!(*part, "" | "." | "..")).collect();
    Some(parts.join("/").replace(APOSTROPHE, "'")).filter(|path| path.len() <= LONGEST_PATH)
}

/// The folder of the world or dimension that holds one of the game's own `.dat` files.
fn home_of_data(path: &str) -> Option<&str> {
    let folder = name::folder(path);
    if folder.split('/').any(|part| matches!(part, "plugins" | "config" | "mods")) {
        return None;
    } else if matches!(name::file_name(path), "level.dat" | "level.dat_old" | "forcedchunks.dat" | "uid.dat") {
        return Some(folder);
    }
    let homes = ["playerdata/", "players/data/", "players/", "data/minecraft/", "data/"].into_iter();
    homes.filter_map(|inner| folder.strip_suffix(inner)).find(|home| home.is_empty() || home.ends_with('/'))
}

/// All that a path tells, if it is a world's file.
pub(super) fn lead_of_path(path: &str) -> Option<Lead> {
    let (side, is_data) = (name::side_file(path), name::has_extension(path, "dat"));
    let home = match is_data {
        true => home_of_data(path)?,
        false if side.is_some() || name::region(path).is_some() => name::dimension_folder(path),
        false => return None,
    };
    let (world, dimension) = split_dimension(home, Family::Anvil);
    let layer = side.and_then(|(_, layer)| layer).or(name::layer_of_folder(path));
    let tells_dimension = world != home || (!home.is_empty() && !is_data && home != name::folder(path));
    Some(Lead {
        dimension: tells_dimension.then_some(dimension),
        layer,
        chunk: side.map(|(chunk, _)| [chunk.x, chunk.z]),
        file: Some(path[world.len()..].into()),
        world: Some(name::file_name(world.trim_end_matches('/')).to_owned()).filter(|name| !name.is_empty()),
        ..Lead::default()
    })
}

fn is_in_id(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "_-.:/|".contains(letter)
}

/// The id that a text starts with.
pub(super) fn id(text: &str) -> Option<String> {
    let id = text.split(|letter| !is_in_id(letter)).next()?.trim_end_matches([':', '.']);
    (!matches!(id, "" | "null") && id.len() <= LONGEST_NAME).then(|| id.into())
}

/// The id before the Java class, in a line of a crash report. Before 1.11 a mod's id is any text, with spaces too.
pub(super) fn id_before_class(text: &str) -> Option<String> {
    let whole = text.split_once(" // ").or_else(|| text.rsplit_once(" (")).map(|(id, _)| id.trim());
    let is_plain = |id: &&str| {
        id.contains(' ') && id.len() <= LONGEST_NAME && id.chars().all(|letter| letter == ' ' || is_in_id(letter))
    };
    whole.filter(is_plain).map(Into::into).or_else(|| id(text))
}

/// Reads a dimension from a bare id, or from the end of `ResourceKey[minecraft:dimension / …]` or `DimensionType{…}`.
pub(super) fn dimension(text: &str) -> Option<DimensionId> {
    let text = text.trim();
    let inner =
        ["ResourceKey[minecraft:dimension / ", "DimensionType{"].iter().find_map(|form| text.strip_prefix(form));
    let id = id(inner.unwrap_or(text))?;
    match id.parse() {
        // Servers before 1.14 report 0 in every dimension.
        Ok(0) => None,
        Ok(number) => Some(DimensionId::numbered(number)),
        Err(_) => id.contains(':').then(|| DimensionId::named(&id)),
    }
}

/// Notes a level's name, which is a folder's or a dimension's id. Bukkit names the nether and the end after their world.
pub(super) fn note_level(lead: &mut Lead, level: &str) {
    let level = level.trim();
    if level.contains(':') {
        lead.dimension = lead.dimension.take().or_else(|| dimension(level));
    } else if !matches!(level, "" | "MpServer" | "ClientLevel" | "~NULL~") && level.len() <= LONGEST_NAME {
        let implied = bukkit::split(level).map(|(_, dimension)| dimension);
        lead.dimension = lead.dimension.take().or(implied);
        lead.world.get_or_insert_with(|| level.into());
    }
}

/// Like `note_level`, for a name that only Bukkit gives. There `world` is the overworld, not the whole save.
pub(super) fn note_bukkit_world(lead: &mut Lead, world: &str) {
    note_level(lead, world);
    if world == "world" {
        lead.dimension.get_or_insert(DimensionId::Overworld);
    }
}

/// A text up to its closing quote, which is not one of its apostrophes.
pub(super) fn unquoted(text: &str) -> &str {
    let quotes = || text.match_indices('\'').map(|(at, _)| at);
    let is_clear_end = |&at: &usize| {
        let rest = &text[at + 1..];
        rest.is_empty() || rest.starts_with([',', ':', ']', ')', '}', '.']) || rest.starts_with(" at ")
    };
    // No name holds the start of another quotation.
    let next_quotation = [" '", "='"].iter().filter_map(|start| text.find(start)).min().unwrap_or(text.len());
    let clear_end = quotes().take_while(|&at| at < next_quotation).find(is_clear_end);
    &text[..clear_end
        .or_else(|| quotes().find(|&at| !text[at + 1..].starts_with(char::is_alphanumeric)))
        .unwrap_or(text.len())]
}

/// Adds the world and the dimension that a message names.
pub(super) fn note_world_and_dimension(lead: &mut Lead, line: Line) {
    let quoted = ["world '", "world: '", " in '"].iter().find_map(|marker| line.after(marker)).map(unquoted);
    let bare =
        || [", world: ", "world="].iter().find_map(|marker| line.after(marker)?.split([',', '}', ']', ' ']).next());
    if let Some(world) = quoted.or_else(bare) {
        note_bukkit_world(lead, world.trim_end_matches([':', ' ']));
    } else if let Some(level) =
        line.after("serverlevel[").and_then(|rest| rest.split(']').next()).or_else(|| line.after(" l='").map(unquoted))
    {
        note_level(lead, level);
    }
    // Unlike the game, mods mean the overworld by 0.
    let numbered = [" dim=", " dim ", "[dim ", "(dim "].iter().find_map(|marker| id(line.after(marker)?)?.parse().ok());
    lead.dimension = lead.dimension.take().or(numbered.map(DimensionId::numbered));
    if lead.dimension.is_none() {
        let labelled = ["dimension / ", "dimension: ", "dimension=", "dimension "].into_iter();
        let vanilla = ["minecraft:overworld", "minecraft:the_nether", "minecraft:the_end"].into_iter();
        let is_named = |id: &&str| line.after(id).is_some_and(|rest| !rest.starts_with(['_', '/']));
        lead.dimension =
            labelled.filter_map(|marker| line.after(marker)).chain(vanilla.filter(is_named)).find_map(dimension);
    }
}

/// The first UUID after the word.
pub(super) fn entity_uuid(line: Line) -> Option<u128> {
    let words = line.after("uuid")?.split(|letter: char| !letter.is_ascii_hexdigit() && letter != '-');
    words.filter(|word| word.len() == uuid::LENGTH).find_map(uuid::parse)
}
