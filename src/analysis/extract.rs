//! Every readable record as a file of its own.

use crate::codec::Decoder;
use crate::formats::annexed::with_annex;
use crate::formats::{Region, skip_reason};
use crate::model::{Record, SkipReason};
use crate::nbt::Notation;

/// Each record with its content, one at a time. A tree that is not whole is written only raw.
pub(crate) fn records<'a>(
    region: &'a Region,
    records: impl IntoIterator<Item = &'a Record>,
    notation: Notation,
) -> impl Iterator<Item = (&'a Record, Result<Vec<u8>, SkipReason>)> {
    let mut decoder = Decoder::default();
    let budget = region.input.verify_budget();
    let mut content = move |record: &Record| {
        // A record that decompresses is worth having raw even when its tree is broken.
        let readable = record.state.loads() || (notation == Notation::Raw && record.decoded_bytes.is_some());
        if decoder.work() > budget {
            return Err(SkipReason::WorkLimit);
        } else if !readable || region.decode(record, &mut decoder).is_none() {
            return Err(record.skip_reason().unwrap_or(SkipReason::Damaged));
        }
        let plain = with_annex(region, record, &mut decoder).into_owned();
        if notation == Notation::Raw {
            return Ok(plain);
        }
        let tree = region.parse(plain);
        skip_reason(&tree).map_or(Ok(()), Err)?;
        tree.root().map(|root| notation.write(root)).ok_or(SkipReason::Damaged)
    };
    records.into_iter().map(move |record| (record, content(record)))
}
