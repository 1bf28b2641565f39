//! Searching, exporting and comparing whole files.

use super::source::{Source, open_all};
use super::trees::Change;
use super::{Reply, argument, progress, reply};
use crate::analysis::compare::{Shift, Side, require_comparable};
use crate::analysis::search::{self, TagHit, search_tree};
use crate::analysis::{extract, verify};
use crate::change::ops::edit::Revision;
use crate::codec::Decoder;
use crate::formats::Region;
use crate::formats::zip_writer::ZipWriter;
use crate::game::Chunk;
use crate::game::mods::ModCounts;
use crate::model::{Layer, Skips, Slot};
use crate::nbt::diff::differences;
use crate::nbt::{Notation, Query, Tree};
use crate::view::explore::SkipView;
use crate::view::{Typed, Uint32Array, summary};
use crate::words::capitalised;
use crate::world::facts::checkup::vouches_for;
use js_sys::Function;
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
pub(crate) struct HitView {
    label: String,
    layer: u8,
    index: u32,
    path: String,
    value: String,
    node: u32,
}

#[derive(Serialize, Tsify)]
pub(crate) struct Found {
    /// The first few.
    hits: Vec<HitView>,
    total: usize,
    /// Every slot with a hit, and the columns of the map that those are in.
    keys: Uint32Array,
    columns: Uint32Array,
    skipped: Vec<SkipView>,
}

/// Throws the reason if a text is no query.
#[wasm_bindgen(js_name = checkQuery)]
pub fn check_query(query: &str) -> Result<(), JsError> {
    Query::parse(query).map(drop).map_err(|reason| JsError::new(&reason))
}

/// Searches a file, or `only` one slot of it.
#[wasm_bindgen(unchecked_return_type = "Found")]
pub fn search(
    #[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue,
    query: &str,
    only: Option<u32>,
    limit: usize,
) -> Reply {
    let mut region = verify::lay_out(argument::<Source>(source)?.read()?)?;
    let mut query = Query::parse(query).map_err(|reason| JsError::new(&reason))?;
    let (entries, skips) = match only.map(Slot::from_key) {
        Some(slot) => {
            verify::all(&mut region, &mut Decoder::default(), &mut |_, _| {});
            let tree = region.live(slot).and_then(|record| region.tree(record));
            let hits = tree.map(|tree| search_tree(&tree, &mut query, limit));
            let skips = Skips(hits.iter().filter_map(|hits| Some((hits.skipped?, 1))).collect());
            (Vec::from_iter(hits.map(|hits| (slot, hits))), skips)
        }
        None => search::while_verifying(&mut region, &mut query, limit),
    };
    let mut found = Found {
        hits: Vec::new(),
        total: 0,
        keys: Typed(Vec::new()),
        columns: Typed(Vec::new()),
        skipped: SkipView::all(&skips),
    };
    for (slot, hits) in entries.into_iter().filter(|(_, hits)| hits.total > 0) {
        found.hits.extend(hits.first.into_iter().map(|TagHit { path, value, node }| HitView {
            label: capitalised(&region.label(slot)),
            layer: slot.layer.0,
            index: slot.index,
            path,
            value,
            node,
        }));
        found.total += hits.total;
        found.keys.0.push(slot.key());
        found.columns.0.extend(summary::column(&region, slot.index));
    }
    reply(found)
}

#[derive(Serialize, Tsify)]
pub(crate) struct ModView {
    namespace: String,
    counts: ModCounts,
}

#[derive(Serialize, Tsify)]
pub(crate) struct ModsInFile {
    mods: Vec<ModView>,
    skipped: Vec<SkipView>,
}

/// What a file's chunks hold of each mod.
#[wasm_bindgen(js_name = modsOf, unchecked_return_type = "ModsInFile")]
pub fn mods_of(#[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue) -> Reply {
    let (mods, skips) = crate::world::explore::mods_in(argument::<Source>(source)?.read()?)?;
    let mods = mods.into_iter().map(|(namespace, counts)| ModView { namespace, counts }).collect();
    reply(ModsInFile { mods, skipped: SkipView::all(&skips) })
}

/// Gives `part` the parts of a zip that holds each readable record and orphan, and a list of the rest.
#[wasm_bindgen(js_name = exportRegion)]
pub fn export_region(
    #[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Notation")] notation: JsValue,
    now: f64,
    #[wasm_bindgen(unchecked_param_type = "(part: Uint8Array) => void")] part: &Function,
    #[wasm_bindgen(unchecked_param_type = "(fraction: number) => void")] report: &Function,
) -> Result<(), JsError> {
    let (region, notation): (Region, Notation) = (argument::<Source>(source)?.open()?, argument(notation)?);
    let (mut zip, mut progress) = (ZipWriter::new(now as i64), progress(report));
    let send = |bytes: Vec<u8>| drop(part.call1(&JsValue::NULL, &js_sys::Uint8Array::from(&bytes[..])));
    let (listed, extension) = (&region.layout.records, notation.extension());
    let all = extract::records(&region, listed.iter().chain(&region.orphans), notation);
    let mut unreadable = String::new();
    for (done, (record, bytes)) in all.enumerate() {
        let stem = match (region.record_stem(record), record.index) {
            (stem, _) if done < listed.len() => stem,
            // One slot can have several old copies.
            (stem, Some(_)) => format!("free-space/{stem}.sector-{}", record.sector),
            (stem, None) => format!("free-space/{stem}"),
        };
        match bytes {
            Ok(bytes) => send(zip.add(&format!("{stem}.{extension}"), &bytes)?),
            Err(reason) => unreadable += &format!("{stem}: {}\n", crate::text::skip_cause(reason)),
        }
        progress(done, listed.len() + region.orphans.len());
    }
    if !unreadable.is_empty() {
        send(zip.add("UNREADABLE.txt", unreadable.as_bytes())?);
    }
    zip.finish().map(send).map_err(Into::into)
}

#[derive(Serialize, Tsify)]
pub(crate) struct Shifted {
    key: u32,
    label: String,
    shift: Shift,
    /// On the map, `x + span * z`.
    column: Option<u32>,
    /// Whether the chunk is damaged in the old version or may have been lost from its table, and the same for the new.
    damaged: [bool; 2],
    /// Its blocks or block entities differ, and not only its times, light or mobs.
    rebuilt: bool,
}

/// Whether a version says nothing sure of a slot. Where `whole` worlds are compared, an empty file is just empty.
fn is_doubtful(version: &[Region], slot: Slot, whole: bool) -> bool {
    let files = version.iter().filter(|file| file.layout.layer.is_none_or(|layer| layer == slot.layer));
    files.filter(|file| !whole || !file.bytes().is_empty()).any(|file| !vouches_for(file, slot))
}

/// Two versions of one region, kept open while their differences are looked at.
#[wasm_bindgen]
pub struct Comparison {
    old: Vec<Region>,
    new: Vec<Region>,
}

#[wasm_bindgen]
impl Comparison {
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "Source[]")] old: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Source[]")] new: JsValue,
    ) -> Result<Self, JsError> {
        let (old, new) = (open_all(old)?, open_all(new)?);
        require_comparable(&old, &new)?;
        Ok(Self { old, new })
    }

    #[wasm_bindgen(unchecked_return_type = "Shifted[]")]
    pub fn shifts(&self, whole: bool) -> Reply {
        let Some(region) = self.new.first().or(self.old.first()) else { return reply(Vec::<Shifted>::new()) };
        if !whole {
            // A file of another layer would look the same, and one of another region all different.
            self.old
                .iter()
                .map(|old| crate::change::ops::backups::require_same_region(region, old))
                .reduce(Result::or)
                .transpose()?;
        }
        let sides = [Side::of(&self.old), Side::of(&self.new)];
        let is_rebuilt = |slot: Slot| match sides
            .each_ref()
            .map(|side| side.get(slot).and_then(|(region, record)| region.tree(record)))
        {
            [Some(old), Some(new)] => {
                Chunk::of(&old).zip(Chunk::of(&new)).is_none_or(|(old, new)| !old.has_same_builds(new))
            }
            _ => true,
        };
        let shifted = |(slot, shift): (Slot, Shift)| Shifted {
            key: slot.key(),
            label: capitalised(&region.label(slot)),
            shift,
            rebuilt: whole && slot.layer == Layer::BLOCK && (!region.is_java() || is_rebuilt(slot)),
            column: summary::column(region, slot.index),
            damaged: [
                is_doubtful(&self.old, slot, whole),
                sides[1].get(slot).is_some_and(|(_, record)| record.damaged),
            ],
        };
        reply(sides[0].shifts_to(&sides[1], whole).into_iter().map(shifted).collect::<Vec<_>>())
    }

    #[wasm_bindgen(unchecked_return_type = "Difference[]")]
    pub fn differences(&self, key: u32) -> Reply {
        let tree = |side| Side::of(side).get(Slot::from_key(key)).and_then(|(region, record)| region.tree(record));
        let (old, new) = (tree(&self.old), tree(&self.new));
        reply(differences(old.as_ref().and_then(Tree::root), new.as_ref().and_then(Tree::root)))
    }

    /// The change that gives the new version the old one's chunk.
    #[wasm_bindgen(unchecked_return_type = "Change")]
    pub fn take(&self, key: u32) -> Reply {
        let slot = Slot::from_key(key);
        if is_doubtful(&self.old, slot, false) {
            return Err(JsError::new("The backup is damaged or empty there, so it does not tell what this was."));
        }
        let Some((region, record)) = Side::of(&self.old).get(slot) else {
            return reply(Change::new(slot, Revision::Remove));
        };
        self.new.iter().try_for_each(|ours| crate::change::ops::backups::require_same_kind(ours, region))?;
        reply(Change::new(slot, Revision::Replace(region.plain(record, &mut Decoder::default())?.to_vec())))
    }
}
