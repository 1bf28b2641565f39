//! Every readable record as a file of its own.

use crate::codec::Decoder;
use crate::formats::Region;
use crate::formats::annexed::with_annex;
use crate::model::Record;
use crate::nbt::Notation;

/// Each record with its content, one at a time. `None` where it cannot be read.
pub(crate) fn records<'a>(
    region: &'a Region,
    records: impl IntoIterator<Item = &'a Record>,
    notation: Notation,
) -> impl Iterator<Item = (&'a Record, Option<Vec<u8>>)> {
    let mut decoder = Decoder::default();
    let budget = crate::limits::verify_budget(region.input.total_bytes());
    let mut content = move |record: &Record| {
        // A record that decompresses is worth having raw even when its tree is broken.
        let readable = record.state.loads() || (notation == Notation::Raw && record.decoded_bytes.is_some());
        (readable && decoder.work() <= budget).then(|| region.decode(record, &mut decoder))??;
        let plain = with_annex(region, record, &mut decoder).into_owned();
        Some(if notation == Notation::Raw { plain } else { notation.write(region.reader.tree(plain).root()?) })
    };
    records.into_iter().map(move |record| (record, content(record)))
}
