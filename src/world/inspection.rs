//! What the check-up reads from a chunk's entities and block entities. It is gathered while the file is verified, so
//! that no chunk is decompressed again for it.

use super::oddities::Oddity;
use crate::analysis::{Progress, verify};
use crate::chunk::entities::{self, Uuid};
use crate::chunk::removal::{CLIENT_LIMIT, bytes_sent};
use crate::chunk::{blocks, version};
use crate::codec::Decoder;
use crate::formats::Region;
use crate::model::{Record, Stream};
use crate::nbt::{Node, Tree};
use std::collections::{BTreeMap, HashMap};

/// From this many entities in one chunk on, a server spends its ticks there.
const CROWD: usize = 2000;

#[derive(Clone)]
pub(super) struct Inspection {
    pub uuids: Vec<Uuid>,
    pub oddities: Vec<Oddity>,
}

impl Inspection {
    fn of(record: &Record, tree: &Tree) -> Self {
        let oddities = [crowd(tree), weight(tree), block_entity_in_air(record, tree)];
        Self { uuids: entities::uuids(tree), oddities: oddities.into_iter().flatten().collect() }
    }
}

/// Those of one file. A chunk that is not among them is read when it is asked for.
#[derive(Default)]
pub(crate) struct Inspections(HashMap<Stream, Inspection>);

impl Inspections {
    /// Completes a region from [`verify::lay_out`].
    pub(crate) fn while_verifying(region: &mut Region, progress: Progress) -> Self {
        let mut inspections = Self::default();
        verify::all_witnessed(region, &mut Decoder::default(), progress, &mut |region, record, plain| {
            if needs_inspection(record) {
                inspections.visit(record, &region.reader.tree(plain.to_vec()));
            }
        });
        inspections
    }

    pub(crate) fn visit(&mut self, record: &Record, tree: &Tree) {
        if let Some(stream) = whole_stream(record).filter(|_| needs_inspection(record)) {
            self.0.insert(stream.clone(), Inspection::of(record, tree));
        }
    }

    pub(super) fn get(&self, region: &Region, record: &Record) -> Option<Inspection> {
        needs_inspection(record).then_some(())?;
        let known = whole_stream(record).and_then(|stream| self.0.get(stream)).cloned();
        known.or_else(|| Some(Inspection::of(record, &region.tree(record)?)))
    }
}

fn needs_inspection(record: &Record) -> bool {
    let has_block_entities = record.content.as_ref().is_some_and(|content| content.block_entities > 0);
    record.state.loads() && (record.may_hold_entities() || has_block_entities)
}

/// A record's stream, unless a part of the chunk lies in a side file.
fn whole_stream(record: &Record) -> Option<&Stream> {
    record.best().stream.as_ref().filter(|_| record.annex.is_none())
}

fn block_entity_in_air(record: &Record, tree: &Tree) -> Option<Oddity> {
    let content = record.content.as_ref().filter(|content| content.is_finished() && version::is_from_java(content))?;
    let position = content.position?;
    let stranded = blocks::in_air(tree, [position.x.wrapping_mul(16), position.z.wrapping_mul(16)]);
    let first = *stranded.first()?;
    Some(Oddity::BlockEntityInAir { id: id_of(first), place: blocks::place_of(first)?, count: stranded.len() })
}

fn id_of(thing: Node) -> String {
    thing.get("id").and_then(Node::text).unwrap_or_default().chars().take(100).collect()
}

fn crowd(tree: &Tree) -> Option<Oddity> {
    let list = entities::list_of(tree).filter(|list| list.child_count() >= CROWD)?;
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    list.children().for_each(|entity| *counts.entry(id_of(entity)).or_default() += 1);
    let (id, alike) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    Some(Oddity::Crowded { entities: list.child_count(), id, alike })
}

fn weight(tree: &Tree) -> Option<Oddity> {
    let list = blocks::block_entities(tree).filter(|list| list.range().len() > CLIENT_LIMIT)?;
    Some(list.children().map(bytes_sent).sum())
        .filter(|&bytes| bytes > CLIENT_LIMIT)
        .map(|bytes| Oddity::TooLargeForClients { bytes })
}
