//! Every readable record as a file of its own.

use crate::codec::Decoder;
use crate::nbt::Notation;
use crate::region::Region;

impl Region {
    /// File names and contents, one at a time.
    pub(crate) fn extracted(&self, notation: Notation) -> impl Iterator<Item = (String, Vec<u8>)> {
        let mut decoder = Decoder::default();
        let budget = crate::limits::verify_budget(self.input.total_bytes());
        // A record that decompresses is worth having raw even when its tree is broken.
        let readable = self.layout.records.iter().filter(move |record| {
            record.state.loads() || (notation == Notation::Raw && record.decoded_bytes.is_some())
        });
        readable.filter_map(move |record| {
            (decoder.work() <= budget).then(|| self.decode(record, &mut decoder))??;
            let plain = decoder.output().to_vec();
            let bytes = if notation == Notation::Raw { plain } else { notation.write(self.reader.tree(plain).root()?) };
            Some((format!("{}.{}", self.record_stem(record), notation.extension()), bytes))
        })
    }
}
