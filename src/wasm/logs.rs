//! Reads logs and crash reports for the page.

use super::source::Item;
use super::{Reply, argument, reply, seal};
use crate::world::logs::culprits::FOLLOWED;
use crate::world::logs::{self, Lead};
use serde::Serialize;
use std::io::{self, Cursor, Read};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
pub(crate) struct ReadLog {
    /// The likeliest leads as JSON, which the page passes on to the workspace.
    leads: String,
    total: usize,
}

fn answer(leads: &[Lead]) -> Reply {
    reply(ReadLog { leads: seal(&Vec::from_iter(leads.iter().take(FOLLOWED)))?, total: leads.len() })
}

/// A file as a stream, of which one piece is in memory at a time.
struct Stream<I> {
    pieces: I,
    piece: Cursor<Vec<u8>>,
}

impl<I: Iterator<Item = Result<Vec<u8>, crate::Error>>> Read for Stream<I> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.position() == self.piece.get_ref().len() as u64 {
            let Some(piece) = self.pieces.next() else { return Ok(0) };
            self.piece = Cursor::new(piece.map_err(io::Error::other)?);
        }
        self.piece.read(buffer)
    }
}

#[wasm_bindgen(js_name = readLog, unchecked_return_type = "ReadLog")]
pub fn read_log(#[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Reply {
    let item: Item = argument(item)?;
    answer(&logs::read_stream(Stream { pieces: item.pieces(), piece: Cursor::default() })?)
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
