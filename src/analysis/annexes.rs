//! Joins each chunk with the annex that an old Paper server wrote for it.

use crate::chunk::oversized;
use crate::codec::{Codec, Decoder};
use crate::formats::anvil;
use crate::region::{Annex, Code, Fault, Layer, Record, Region, Slot};
use std::borrow::Cow;

/// The decoder's output for a record, merged with the annex of this name.
fn merged(region: &Region, name: &str, decoder: &mut Decoder) -> Option<Vec<u8>> {
    let mut second = Decoder::default();
    let outcome = second.decode(Codec::Zlib, region.input.side_files.get(name)?);
    decoder.charge(second.work() as usize);
    outcome.fault.is_none().then(|| oversized::merged(decoder.output(), second.output()))?
}

/// What a record has just been decoded to, with its annex if it has one.
pub(super) fn with_annex<'a>(region: &Region, record: &Record, decoder: &'a mut Decoder) -> Cow<'a, [u8]> {
    let annex = record.annex.as_ref().filter(|annex| annex.is_readable);
    annex.and_then(|annex| merged(region, &annex.name, decoder)).map_or(Cow::Borrowed(decoder.output()), Cow::Owned)
}

/// Gives each annex to its slot's record or, where the table leads to none, to every copy of that chunk.
pub(super) fn attach(region: &mut Region, budget: u64, decoder: &mut Decoder) {
    for (index, name) in anvil::annex::names(region) {
        let slot = Slot { layer: Layer::BLOCK, index };
        let is_copy = |record: &Record| record.state.is_whole() && region.own_slot(record) == Some(slot);
        let listed = region.layout.find(slot).filter(|&at| is_copy(region.layout.records[at].best()));
        let owners: Vec<_> = (region.all_records().enumerate())
            .filter(|&(at, (_, record))| listed.map_or(is_copy(record.best()), |listed| listed == at))
            .map(|(at, (_, record))| {
                let is_decoded = decoder.work() <= budget && region.decode(record.best(), decoder).is_some();
                (at, is_decoded && merged(region, &name, decoder).is_some())
            })
            .collect();
        for (at, is_readable) in owners {
            let annex = Some(Annex { name: name.clone(), is_readable });
            let Some(record) = region.layout.records.iter_mut().chain(&mut region.orphans).nth(at) else { continue };
            record.salvage.iter_mut().for_each(|salvage| salvage.annex.clone_from(&annex));
            record.annex = annex;
            if listed.is_some() && !is_readable {
                region.layout.blame(at, fault(region, &region.layout.records[at], &name));
            }
        }
    }
}

fn fault(region: &Region, record: &Record, name: &str) -> Fault {
    let (code, trouble) = match (region.input.side_files.contains_key(name), region.input.whole_folder) {
        (true, _) => (Code::Undecodable, "cannot be read"),
        (false, true) => (Code::MissingExternal, "is not in the folder"),
        (false, false) => (Code::MissingExternal, "was not supplied. Add it to check this chunk"),
    };
    code.at(record.claim.clone(), format!("Paper keeps some of its chests and entities in {name}, which {trouble}."))
}
