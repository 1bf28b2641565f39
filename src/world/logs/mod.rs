//! The places that a server's log or a crash report blames.
//!
//! `lines` makes plain lines of the bytes. `crash` reads those that belong to a crash report, `message` the
//! others, and `tally` counts and orders what they find. `causes` finds what is blamed besides places.

pub(crate) mod causes;
mod crash;
pub(crate) mod culprits;
mod lines;
pub(crate) mod locate;
mod message;
mod names;
mod tally;
#[cfg(test)]
mod tests;
mod tuples;
mod wording;

use crate::Error;
use crate::model::dimension::DimensionId;
use crate::model::{Layer, name};
use causes::{Cause, CauseFinder, Crash};
use crash::Report;
use serde::{Deserialize, Serialize};
use std::io::Read;
use tally::LeadCounter;

/// A place that a log names. What the text does not tell is `None`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lead {
    pub dimension: Option<DimensionId>,
    /// For an entity, the entity layer, unless the text shows a version that keeps entities in the terrain.
    pub layer: Option<Layer>,
    pub chunk: Option<[i32; 2]>,
    pub block: Option<[i32; 3]>,
    /// An entity's exact location. Crash reports round it to two decimals.
    pub exact: Option<[f64; 3]>,
    /// The file's path from the world's folder.
    pub file: Option<String>,
    pub id: Option<String>,
    pub uuid: Option<u128>,
    /// The world's folder or name as the text gives it, such as Bukkit's `world_nether`.
    pub world: Option<String>,
    pub culprit: Option<Culprit>,
    /// How many messages name it.
    pub count: usize,
    /// The first of those, unless it was a crash report.
    pub message: Option<String>,
    /// How many messages of the same wording name places that are not listed.
    pub alike: usize,
}

/// All that a log or a crash report blames.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Log {
    /// Each distinct place once, the likeliest cause first.
    pub leads: Vec<Lead>,
    pub causes: Vec<Cause>,
    pub crash: Option<Crash>,
}

/// What was being ticked when the game failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Culprit {
    Entity,
    BlockEntity,
}

impl Lead {
    /// Takes the block and the chunk from a position, if a world has room for it.
    fn place_at(&mut self, position: [f64; 3]) {
        if position.iter().all(|axis| axis.abs() < f64::from(i32::MAX)) {
            let block = position.map(|axis| axis.floor() as i32);
            (self.block, self.chunk) = (Some(block), Some([block[0] >> 4, block[2] >> 4]));
        }
    }
}

/// How likely a kind of message is to be why someone opened the log, the likeliest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    Crash,
    /// Stored data that the game cannot use.
    Damage,
    Failure,
    Warning,
}

/// A line without its colours, beside a copy in lower case that has the same offsets.
#[derive(Clone, Copy)]
struct Line<'a> {
    text: &'a str,
    lower: &'a str,
}

impl<'a> Line<'a> {
    fn from(self, start: usize) -> Self {
        Self { text: &self.text[start..], lower: &self.lower[start..] }
    }

    /// What follows a marker, which is given in lower case.
    fn after(self, marker: &str) -> Option<&'a str> {
        Some(&self.text[self.lower.find(marker)? + marker.len()..])
    }
}

/// The places of a text.
#[cfg(any(test, fuzzing))]
pub(crate) fn read(bytes: &[u8]) -> Result<Vec<Lead>, Error> {
    Ok(read_stream(bytes)?.leads)
}

/// Reads in constant memory. The bytes may be gzipped.
pub(crate) fn read_stream(source: impl Read) -> Result<Log, Error> {
    let mut finder = CauseFinder::default();
    let (mut tally, mut report, mut lower) = (LeadCounter::default(), Report::default(), String::new());
    lines::for_each(source, crate::limits::MAX_LOG_BYTES, &mut |text| {
        text.clone_into(&mut lower);
        lower.make_ascii_lowercase();
        let line = Line { text, lower: &lower };
        if !wording::is_chat(line.lower)
            && !finder.take(line)
            && !report.take(line, &mut tally)
            && let Some((lead, weight)) = message::read(line)
        {
            tally.add(lead, weight);
        }
    })?;
    report.close(&mut tally);
    Ok(Log { leads: tally.into_leads(), causes: finder.causes, crash: finder.crash })
}

/// Like `read_stream`, for text pasted into a one-line box, which has lost its line ends.
pub(crate) fn read_pasted(text: &str) -> Result<Log, Error> {
    if text.trim().contains(['\n', '\r']) {
        return read_stream(text.as_bytes());
    }
    let lower = text.to_ascii_lowercase();
    let is_report = ["-- ", "exact location: ", "block location: "].iter().any(|mark| lower.contains(mark));
    let (mut lines, mut heading_end) = (String::with_capacity(text.len()), None);
    for (at, letter) in text.char_indices() {
        let starts_a_line = match letter {
            _ if heading_end.is_some_and(|end| at <= end) => heading_end == Some(at),
            '\t' => true,
            '[' => has_clock(&lower.as_bytes()[at..lower.len().min(at + 9)]),
            '-' => {
                heading_end = crash::heading_length(&lower[at..]).map(|length| at + length);
                heading_end.is_some()
            }
            _ => is_report && letter.is_ascii_uppercase() && crash::starts_a_field(&lower, at),
        };
        lines.extend(starts_a_line.then_some('\n'));
        lines.push(letter);
    }
    read_stream(lines.as_bytes())
}

/// Whether a text holds a time such as `9:05:30`.
fn has_clock(text: &[u8]) -> bool {
    let is_clock = |part: &[u8]| {
        part.iter().zip(b"0:00:00").all(|(&byte, &form)| byte == form || (form == b'0' && byte.is_ascii_digit()))
    };
    text.windows(7).any(is_clock)
}

/// Whether a text is a piece of a log, and not something that a person typed.
pub(crate) fn is_logged(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    has_clock(text.as_bytes())
        || wording::level(text).is_some()
        || wording::is_harmless(&lower)
        || wording::is_chat(&lower)
}

/// Whether a path is where a server keeps a log or a crash report.
pub(crate) fn is_log(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    let file = name::file_name(&path);
    !file.starts_with("._")
        && match name::file_name(name::folder(&path).trim_end_matches(['/', '\\'])) {
            "logs" => file.ends_with(".log") || file.ends_with(".log.gz"),
            "crash-reports" => file.ends_with(".txt"),
            _ => false,
        }
}
