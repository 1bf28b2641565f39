//! Joins each chunk with the annex that an old Paper server wrote for it.

use super::position;
use crate::codec::Decoder;
use crate::formats::annexed::merged;
use crate::formats::{Region, anvil};
use crate::model::{Annex, Code, Fault, Layer, Record, Slot};

/// Gives each annex to its slot's record or, where the table leads to none, to every copy of that chunk.
pub(super) fn attach(region: &mut Region, budget: u64, decoder: &mut Decoder) {
    for (index, name) in anvil::annex::names(region) {
        let slot = Slot { layer: Layer::BLOCK, index };
        let is_copy = |record: &Record| record.state.is_whole() && position::own_slot(region, record) == Some(slot);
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
    let (code, kind) = match (region.input.side_files.contains_key(name), region.input.whole_folder) {
        (true, _) => (Code::Undecodable, "cannot be read"),
        (false, true) => (Code::MissingExternal, "is not in the folder"),
        (false, false) => (Code::MissingExternal, "was not supplied. Add it to check this chunk"),
    };
    code.at(record.claim.clone(), format!("Paper keeps some of its chests and entities in {name}, which {kind}."))
}
