//! Which chunks differ between two versions of a region, whatever their formats and codecs.

use crate::codec::Decoder;
use crate::formats::Region;
use crate::model::{Code, Layer, Record, RecordId, Refusal, Slot};
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Shift {
    Added,
    Removed,
    /// Its decompressed bytes differ, or it is readable on one side only.
    Changed,
}

/// One version of a region: a file, or a file for each layer.
pub(crate) struct Side<'a> {
    records: BTreeMap<Slot, (&'a Region, &'a Record)>,
    /// The layers that this side has files for. `None` if one file holds them all.
    layers: Option<BTreeSet<Layer>>,
}

impl<'a> Side<'a> {
    pub(crate) fn of(regions: &'a [Region]) -> Self {
        let records = regions.iter().flat_map(|region| {
            let listed = region.layout.records.iter().enumerate().filter(|&(index, _)| !is_noise(region, index));
            listed.filter_map(move |(_, record)| Some((record.slot()?, (region, record))))
        });
        Self { records: records.collect(), layers: regions.iter().map(|region| region.layout.layer).collect() }
    }

    pub(crate) fn get(&self, slot: Slot) -> Option<(&'a Region, &'a Record)> {
        self.records.get(&slot).copied()
    }

    /// The slots that differ, in order. Unless `whole`, a layer that one side has no file for is not compared.
    pub(crate) fn shifts_to(&self, new: &Self, whole: bool) -> Vec<(Slot, Shift)> {
        let covered = |slot: &&Slot| {
            whole
                || [self, new].iter().any(|side| side.records.is_empty())
                || [self, new].iter().all(|side| side.layers.as_ref().is_none_or(|layers| layers.contains(&slot.layer)))
        };
        let slots = self.records.keys().chain(new.records.keys()).filter(covered).copied().collect::<BTreeSet<_>>();
        let mut decoders = Default::default();
        let shift = |slot: Slot| match (self.get(slot), new.get(slot)) {
            (Some(old), Some(new)) => (!same_data(old, new, &mut decoders)).then_some((slot, Shift::Changed)),
            (Some(_), None) => Some((slot, Shift::Removed)),
            (None, _) => Some((slot, Shift::Added)),
        };
        slots.into_iter().filter_map(shift).collect()
    }
}

/// An entry made of the bytes that overwrote a table stands for no chunk.
fn is_noise(region: &Region, index: usize) -> bool {
    !region.layout.records[index].state.is_whole()
        && region.findings_of(Some(RecordId::Live(index))).any(|finding| finding.cause == Code::GarbageHeader)
}

pub(crate) fn require_comparable(old: &[Region], new: &[Region]) -> Result<(), Refusal> {
    match old.first().zip(new.first()).filter(|(a, b)| a.layout.geometry.grid != b.layout.geometry.grid) {
        Some((a, b)) => Err(Refusal::DifferentGrids { paths: [a, b].map(|region| region.input.path.clone()) }),
        None => Ok(()),
    }
}

pub(crate) fn same_data(old: (&Region, &Record), new: (&Region, &Record), [first, second]: &mut [Decoder; 2]) -> bool {
    let [old_stream, new_stream] =
        [old, new].map(|(region, record)| record.stream.as_ref().map(|stream| stream.bytes(&region.input)));
    let alike = (old.1.state.loads(), old.1.decoded_bytes) == (new.1.state.loads(), new.1.decoded_bytes);
    let mut decode_alike =
        || matches!((old.0.plain(old.1, first), new.0.plain(new.1, second)), (Ok(a), Ok(b)) if a == b);
    if old.1.has_readable_annex() || new.1.has_readable_annex() {
        let annex =
            |(region, record): (&Region, &Record)| region.input.side_files.get(&record.annex.as_ref()?.name).cloned();
        return (old_stream == new_stream && annex(old) == annex(new)) || decode_alike();
    }
    alike && (old_stream == new_stream || decode_alike())
}
