//! A record's data joined with the annex that an old Paper server wrote for it.

use super::Region;
use crate::codec::{Codec, Decoder};
use crate::game::oversized;
use crate::model::Record;
use std::borrow::Cow;

/// The decoder's output for a record, merged with the annex of this name.
pub(crate) fn merged(region: &Region, name: &str, decoder: &mut Decoder) -> Option<Vec<u8>> {
    let mut second = Decoder::default();
    let outcome = second.decode(Codec::Zlib, region.input.side_files.get(name)?);
    decoder.charge(second.work() as usize);
    outcome.fault.is_none().then(|| oversized::merged(decoder.output(), second.output()))?
}

/// What a record has just been decoded to, with its annex if it has one.
pub(crate) fn with_annex<'a>(region: &Region, record: &Record, decoder: &'a mut Decoder) -> Cow<'a, [u8]> {
    let annex = record.annex.as_ref().filter(|annex| annex.is_readable);
    annex.and_then(|annex| merged(region, &annex.name, decoder)).map_or(Cow::Borrowed(decoder.output()), Cow::Owned)
}
