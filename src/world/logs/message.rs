//! The place that one message blames, judged by its form: a path, coordinates, and the words before those.

use super::tuples::{self, Axes, Tuple};
use super::wording::{self, Wording};
use super::{Culprit, Lead, Line, Weight, names};
use crate::model::{Layer, name};

/// How surely coordinates are those of the chunk that a message is about.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    /// The message contrasts two positions, and this one is where the data lies.
    Stored,
    Named,
    Likely,
}

/// The words before coordinates, without brackets and signs.
fn lead_in<'a>(lower: &'a str, tuple: &Tuple) -> &'a str {
    lower[..tuple.start].trim_end_matches([' ', ':', '=', '(', '[', '{'])
}

fn last_word(text: &str) -> &str {
    text.rsplit(|letter: char| !letter.is_ascii_alphabetic()).next().unwrap_or_default()
}

fn is_bracketed(lower: &str, tuple: &Tuple) -> bool {
    lower[tuple.end..].starts_with([')', ']', '}'])
}

fn claim(lower: &str, tuple: &Tuple, is_about_chunks: bool) -> Option<Claim> {
    let before = lead_in(lower, tuple);
    match last_word(before) {
        _ if tuple.axes == Axes::OfChunk => Some(Claim::Named),
        "section" | "sectionpos" if tuple.y.is_some() => Some(Claim::Named),
        _ if tuple.y.is_some() => None,
        _ if ["stored in chunk", "should be", "instead of"].iter().any(|words| before.ends_with(words)) => {
            (is_about_chunks || lower.contains("wrong location")).then_some(Claim::Stored)
        }
        "chunk" | "cpos" | "chunkpos" => Some(Claim::Named),
        _ if before.ends_with("chunk_pos") || is_awaited(lower, tuple) => Some(Claim::Named),
        "region" | "size" | "range" | "length" | "center" | "version" => None,
        "at" | "for" | "pos" | "position" | "location" | "coordinates" => is_about_chunks.then_some(Claim::Likely),
        _ => (is_about_chunks && (is_bracketed(lower, tuple) || tuple.axes == Axes::Named)).then_some(Claim::Likely),
    }
}

/// Paper's watchdog lists the chunks that a stalled server waits for as `1,2 in 'world'`.
fn is_awaited(lower: &str, tuple: &Tuple) -> bool {
    lower[tuple.end..].trim_start_matches(')').starts_with(" in '")
}

fn is_position(lower: &str, tuple: &Tuple, wording: &Wording) -> bool {
    let has_subject = wording.names_block || wording.names_block_entity || wording.names_entity || wording.names_chunk;
    let before = lead_in(lower, tuple);
    tuple.y.is_some()
        && match (tuple.axes, last_word(before)) {
            (Axes::OfBlock, _) => true,
            (Axes::Unnamed, _) if before.ends_with("coord4d") => true,
            (Axes::OfChunk, _) | (_, "section" | "sectionpos") => false,
            // `BlockPos{x=…}` under any of its names, or the end of `Zombie['Zombie'/7, l='world', x=…]`.
            (Axes::Named, _) => has_subject || lower[..tuple.start].ends_with('{') || before.ends_with("',"),
            (Axes::Unnamed, "at" | "pos" | "position" | "location" | "block" | "blockpos" | "world") => has_subject,
            (Axes::Unnamed, _) => has_subject && before.ends_with('@'),
        }
}

/// Paper catches what would be a ticking crash, and logs `Entity threw exception at world:1.5,64.0,2.5`.
fn caught_crash(line: Line, found: &[Tuple]) -> Option<Lead> {
    const WORDS: &str = "entity threw exception at ";
    let at = line.lower.find(WORDS)?;
    let tuple = found.iter().find(|tuple| tuple.start >= at + WORDS.len())?;
    let mut lead = Lead::default();
    lead.place_at(tuple.position()?);
    names::note_bukkit_world(&mut lead, line.text[at + WORDS.len()..tuple.start].trim_end_matches(':'));
    Some(match last_word(line.lower[..at].trim_end()) {
        _ if lead.chunk.is_none() => return None,
        "block" | "tile" => Lead { layer: Some(Layer::BLOCK), culprit: Some(Culprit::BlockEntity), ..lead },
        _ => Lead { layer: Some(Layer::ENTITY), culprit: Some(Culprit::Entity), exact: tuple.position(), ..lead },
    })
}

/// The chunk of a region that a message names by its index, by its place in the region, or in full.
fn chunk_in(region: [i32; 3], line: Line, named: Option<[i32; 2]>) -> Option<[i32; 2]> {
    let index = || {
        let rest = line.after("index")?.trim_start_matches([':', ' ', '=']);
        let index: i32 = rest.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()?;
        (index < 1024).then_some([index % 32, index / 32])
    };
    match named.or_else(index)? {
        [x @ 0..32, z @ 0..32] => Some([32 * region[0] + x, 32 * region[2] + z]),
        [x, z] => ([x >> 5, z >> 5] == [region[0], region[2]]).then_some([x, z]),
    }
}

fn note_coordinates(lead: &mut Lead, line: Line, found: &[Tuple], wording: &Wording) {
    let region = lead.file.as_deref().and_then(name::region);
    let claims = found.iter().filter_map(|tuple| {
        Some((claim(line.lower, tuple, wording.names_chunk || region.is_some())?, tuple.start, tuple.chunk()?))
    });
    let position = found.iter().find(|tuple| is_position(line.lower, tuple, wording));
    let chunk = claims
        .min()
        .filter(|&(claim, start, _)| claim < Claim::Likely || position.is_none_or(|position| start < position.start))
        .map(|(_, _, chunk)| chunk);
    let chunk = lead.chunk.or(region.map_or(chunk, |region| chunk_in(region, line, chunk)));
    if let Some(position) = position.and_then(Tuple::position) {
        lead.place_at(position);
        // Only an entity is described with its level.
        lead.exact = lead.block.and(line.lower.contains(" l='").then_some(position));
    }
    // A misplaced thing is found in the chunk that holds it, not where it claims to be.
    if chunk.is_some() && chunk != lead.chunk {
        (lead.chunk, lead.block, lead.exact) = (chunk, None, None);
    }
}

/// A message without its time and its level, and without the rest of a long one.
fn excerpt(line: &str) -> String {
    const LETTERS: usize = 160;
    let message = line[wording::level(line).map_or(0, |(_, end)| end)..].trim_start_matches([']', ':', ' ']);
    // Forge names the logger next.
    let message =
        message.strip_prefix('[').and_then(|rest| Some(rest.split_once("]: ")?.1)).unwrap_or(message).trim_end();
    message.chars().take(LETTERS).chain(message.chars().nth(LETTERS).map(|_| '\u{2026}')).collect()
}

pub(super) fn read(line: Line) -> Option<(Lead, Weight)> {
    let (lead, weight) = place_in(line)?;
    Some((Lead { message: Some(excerpt(line.text)), ..lead }, weight))
}

fn place_in(whole: Line) -> Option<(Lead, Weight)> {
    let path = names::path(whole).and_then(|path| names::lead_of_path(&path));
    if path.is_none() && ![",", "z=", "z:", "dim "].iter().any(|mark| whole.lower.contains(mark)) {
        return None;
    }
    // What precedes the level is a date, a panel's mark or a thread's name, whose words would mislead.
    let level = wording::level(whole.text);
    let line = whole.from(level.map_or(0, |(_, end)| end));
    let found = tuples::find(line.lower);
    if path.is_none() && found.is_empty() {
        return None;
    }
    let wording = Wording::of(line.lower);
    let is_stall = || found.iter().any(|tuple| is_awaited(line.lower, tuple)).then_some(Weight::Failure);
    let weight = wording.weight(level.map(|(level, _)| level)).or_else(is_stall)?;
    if wording::is_harmless(line.lower) {
        return None;
    } else if let Some(lead) = caught_crash(line, &found) {
        return Some((lead, Weight::Crash));
    }
    let mut lead = path.unwrap_or_default();
    if lead.file.as_deref().is_some_and(|file| name::has_extension(file, "dat")) {
        return Some((lead, weight));
    }
    note_coordinates(&mut lead, line, &found, &wording);
    if lead.chunk.is_none() && lead.file.is_none() {
        return None;
    }
    names::note_world_and_dimension(&mut lead, line);
    let describes_entity = line.lower.contains(" l='");
    if lead.file.is_none() {
        lead.layer = wording.layer(line.lower).filter(|&layer| layer != Layer::BLOCK || !describes_entity);
    }
    if wording.names_entity || describes_entity {
        lead.uuid = names::entity_uuid(line);
    }
    let block_id = line.after("block{").and_then(names::id).filter(|_| lead.block.is_some());
    lead.id = ["block entity ", "entity "]
        .iter()
        .find_map(|marker| names::id(line.after(marker)?).filter(|id| id.contains(':')))
        .or(block_id);
    Some((lead, weight))
}
