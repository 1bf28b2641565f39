//! Reads logs and crash reports for the page.

use super::source::Item;
use super::{Reply, argument, reply, seal};
use crate::change::ops::fix::causes::Evidence;
use crate::text;
use crate::world::logs::culprits::FOLLOWED;
use crate::world::logs::{self, Log};
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
pub(crate) struct ReadLog {
    /// The likeliest leads as JSON, which the page passes on to the workspace.
    leads: String,
    total: usize,
    /// What it blames besides places, likewise.
    causes: String,
    /// The same in words, for as long as there is no world to set it against.
    advice: Vec<String>,
    crash: Option<String>,
    /// The name of the crash report that it points to.
    report: Option<String>,
}

fn answer(Log { leads, causes, crash }: &Log) -> Reply {
    reply(ReadLog {
        leads: seal(&Vec::from_iter(leads.iter().take(FOLLOWED)))?,
        total: leads.len(),
        causes: seal(causes)?,
        advice: causes.iter().map(|cause| text::causes::advice(cause, &Evidence::Nothing)).collect(),
        crash: crash.as_ref().map(text::causes::crash),
        report: crash.as_ref().and_then(|crash| crash.report.clone()),
    })
}

#[wasm_bindgen(js_name = readLog, unchecked_return_type = "ReadLog")]
pub fn read_log(#[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Reply {
    let item: Item = argument(item)?;
    answer(&logs::read_stream(item.stream()?)?)
}

#[wasm_bindgen(js_name = readPasted, unchecked_return_type = "ReadLog")]
pub fn read_pasted(text: &str) -> Reply {
    answer(&logs::read_pasted(text)?)
}

/// The positions of the paths that are logs or crash reports. One without a folder is taken for one by its ending.
#[wasm_bindgen(js_name = logsAmong)]
pub fn logs_among(paths: Vec<String>) -> Vec<u32> {
    let is_loose_log = |path: &str| {
        !path.contains('/') && [".txt", ".log", ".log.gz"].iter().any(|ending| path.to_lowercase().ends_with(ending))
    };
    (0..)
        .zip(&paths)
        .filter(|(_, path)| logs::is_log(path) || is_loose_log(path))
        .map(|(position, _)| position)
        .collect()
}
