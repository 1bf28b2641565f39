//! What a log blames that is no place: a mod, a data pack, a dimension or a file. And whether it ends in a crash.

use serde::{Deserialize, Serialize};

use super::{Line, names};
use crate::model::name;

/// A broken modpack names hundreds, and the first ones are the cause of the rest.
const MOST_CAUSES: usize = 10;
const LONGEST_TEXT: usize = 120;
/// The game's reader of NBT files and its cache of players' names, as each era and loader calls them.
const NBT_READERS: [&str; 3] = ["CompressedStreamTools.", "NbtIo.", "class_2507."];
const USER_CACHES: [&str; 3] = ["ProfileCache.", "UserCache.", "class_3312."];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Cause {
    Mod(String),
    DataPack(String),
    /// An id that nothing installed defines.
    UnknownId(String),
    Dimension(String),
    /// A file in `data/`, without its ending.
    SavedData(String),
    /// An NBT file that is empty or no gzip. The text does not say which.
    UnnamedFile,
    UserCache,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Crash {
    pub description: Option<String>,
    /// The name of the crash report that the log points to.
    pub report: Option<String>,
}

#[derive(Default)]
pub(super) struct CauseFinder {
    pub causes: Vec<Cause>,
    /// The last crash, unless the server started again after it.
    pub crash: Option<Crash>,
    /// The last exception was that of a stream which is empty or no gzip.
    is_in_stream_error: bool,
}

/// Whether a line of a stack trace tells which kind of file was being read.
pub(super) fn is_telling_frame(frame: &str) -> bool {
    NBT_READERS.iter().chain(&USER_CACHES).any(|class| frame.contains(class))
}

fn shortened(text: &str) -> Option<String> {
    Some(text.trim().chars().take(LONGEST_TEXT).collect::<String>()).filter(|text| !text.is_empty())
}

/// The id in `Example Mod (examplemod)`, or a bare one.
fn mod_id(text: &str) -> Option<String> {
    let id = names::id(text.split_once(" (").map_or(text, |(_, inner)| inner).trim_start())?;
    (!["none", "unknown"].contains(&&*id.to_lowercase())).then_some(id)
}

/// The id in `ResourceKey[registry]: id`, in `ResourceKey[registry / id]`, or a bare one.
fn missing_id(text: &str) -> Option<String> {
    let id = text.split_once("]: ").or_else(|| text.split_once(" / ")).map_or(text, |(_, id)| id);
    names::id(id).filter(|id| id.contains(':'))
}

fn cause_in(line: Line) -> Option<Cause> {
    let after = |markers: &[&str]| markers.iter().find_map(|marker| line.after(marker));
    let of_mod = [
        "caught exception from ",
        "suspected mod: ",
        "suspected mods: ",
        "-- mod ",
        "provided by '",
        "mixin apply for mod ",
        "mod instance. modid: ",
    ];
    if let Some(rest) = after(&of_mod).filter(|rest| !rest.starts_with("loading issue")) {
        mod_id(rest).map(Cause::Mod)
    } else if let Some(rest) = line.after("missing data pack ") {
        shortened(rest.strip_prefix("file/").unwrap_or(rest)).map(Cause::DataPack)
    } else if let Some(rest) = after(&["unknown registry key in ", "failed to get element "]) {
        missing_id(rest).map(Cause::UnknownId)
    } else if let Some(rest) =
        after(&["failed to load dimension ", "error loading dimension ", "provider type for dimension "])
    {
        names::id(rest).map(Cause::Dimension)
    } else {
        let rest = after(&["error loading saved data: ", "error reading saved data: "])?;
        names::id(rest.strip_prefix("SavedDataType[").unwrap_or(rest)).map(Cause::SavedData)
    }
}

impl CauseFinder {
    /// Returns whether the line is one of a stack trace, which names no place.
    pub(super) fn take(&mut self, line: Line) -> bool {
        let is_frame = line.text.trim_start().starts_with("at ");
        let cause = if is_frame { self.of_frame(line.text) } else { cause_in(line) };
        if !is_frame {
            self.note_crash(line);
            self.is_in_stream_error = ["zipexception", "eofexception"].iter().any(|name| line.lower.contains(name));
        }
        let is_new = |cause: &Cause| self.causes.len() < MOST_CAUSES && !self.causes.contains(cause);
        self.causes.extend(cause.filter(is_new));
        is_frame && is_telling_frame(line.text)
    }

    /// A server logs many such errors and goes on, so they count only in a crash.
    fn of_frame(&self, frame: &str) -> Option<Cause> {
        self.crash.as_ref()?;
        let is_of = |classes: [&str; 3]| classes.iter().any(|class| frame.contains(class));
        let of_file = (self.is_in_stream_error && is_of(NBT_READERS)).then_some(Cause::UnnamedFile);
        of_file.or(is_of(USER_CACHES).then_some(Cause::UserCache))
    }

    fn note_crash(&mut self, line: Line) {
        if line.lower.contains("- minecraft crash report -")
            || line.lower.contains("encountered an unexpected exception")
        {
            self.crash = Some(Crash::default());
        } else if let Some(path) =
            ["crash report has been saved to:", "crash report saved to:"].iter().find_map(|marker| line.after(marker))
        {
            self.crash.get_or_insert_default().report = shortened(name::file_name(path));
        } else if line.lower.contains("starting minecraft server version") {
            self.crash = None;
        } else if let Some(crash) = self.crash.as_mut().filter(|crash| crash.description.is_none()) {
            crash.description = line.after("description: ").and_then(shortened);
        }
    }
}
