//! Warnings about what a draft writes that the world's own game may not read.

use super::draft::{Draft, Fill};
use super::writer::stays_inline;
use crate::change::notices::Warning;
use crate::codec::Decoder;
use crate::formats::Region;
use crate::game::version::{era, saved_by};
use crate::model::{ChunkName, Slot};
use std::collections::BTreeSet;

/// The warnings for a file in which some slots get other data. Damage in its other slots is tolerated.
pub(crate) fn of_changed_file(draft: &mut Draft, sources: &[&Region]) -> Vec<Warning> {
    let kept = draft.kept(sources).into_iter().filter(|(_, record)| record.damaged || !record.state.loads());
    let damaged: Vec<_> = kept.map(|(slot, _)| slot).collect();
    let mut warnings = Vec::from_iter((!damaged.is_empty()).then_some(Warning::DamageStays));
    warnings.extend(foreign_chunks(draft, sources[draft.replaces[0]]));
    warnings.extend(large_chunks(draft, sources));
    draft.tolerated.extend(damaged);
    warnings
}

/// Names the chunks, put in by an edit or from a backup, that a newer game or another era saved.
pub(crate) fn foreign_chunks(draft: &Draft, region: &Region) -> Vec<Warning> {
    let own = || region.all_records().map(|(_, record)| record.best()).filter(|record| record.state.loads());
    let contents = || own().filter_map(|record| record.content.as_ref());
    let Some(ours) = contents().filter_map(saved_by).max() else { return Vec::new() };
    let eras = contents().filter_map(era).collect::<BTreeSet<_>>();
    let (mut newer, mut other_era) = (Vec::new(), Vec::new());
    for (&slot, fill) in &draft.fills {
        let is_foreign = fill.carry().is_none_or(|carry| !draft.replaces.contains(&carry.source));
        let Some((content, theirs)) = fill.content().filter(|_| is_foreign).and_then(|it| Some((it, saved_by(it)?)))
        else {
            continue;
        };
        if theirs > ours {
            newer.push((region.chunk_name(slot), theirs));
        } else if era(content).is_some_and(|era| !eras.contains(&era)) {
            other_era.push((region.chunk_name(slot), theirs));
        }
    }
    let names = |found: &[(ChunkName, i32)]| found.iter().map(|&(chunk, _)| chunk).collect();
    let newest = |found: &[(ChunkName, i32)]| found.iter().map(|&(_, version)| version).max();
    let warnings = [
        newest(&newer).map(|theirs| Warning::FromNewerGame { chunks: names(&newer), theirs, ours }),
        newest(&other_era).map(|theirs| Warning::FromOtherEra { chunks: names(&other_era), theirs, ours }),
    ];
    warnings.into_iter().flatten().collect()
}

/// Names the chunks that newly take more sectors than the unmodified game reads.
pub(crate) fn large_chunks(draft: &Draft, sources: &[&Region]) -> Option<Warning> {
    let container = &*draft.format.abilities().is_the_games.then(|| draft.container(sources))?.ok()?;
    let region = sources[*draft.replaces.first()?];
    let mut decoder = Decoder::default();
    let mut is_large = |slot: Slot, fill: &Fill| {
        let before = match fill.carry() {
            Some(carry) => Some(&carry.record).filter(|_| sources[carry.source].layout.format == draft.format),
            None => region.live(slot),
        };
        let was_large = before.is_some_and(|record| container.is_too_large(record.stored_bytes));
        !was_large
            && stays_inline(draft.format, container, fill.content(), before)
            && stream_length(fill, sources, &mut decoder, &|length| container.is_too_large(length))
                .is_some_and(|length| container.is_too_large(length))
    };
    let large = draft.fills.iter().filter(|&(&slot, fill)| is_large(slot, fill));
    let chunks: Vec<_> = large.map(|(&slot, _)| region.chunk_name(slot)).collect();
    (!chunks.is_empty()).then_some(Warning::LargeInline { chunks })
}

/// The length of the stream that a fill writes. Data is compressed to measure it only if it `is_large`.
fn stream_length(
    fill: &Fill,
    sources: &[&Region],
    decoder: &mut Decoder,
    is_large: &dyn Fn(usize) -> bool,
) -> Option<usize> {
    match fill {
        Fill::Nothing { .. } => None,
        Fill::New { plain, codec, .. } => is_large(plain.len()).then(|| codec.encode(plain).len()),
        Fill::Carry(carry) => {
            let Some(codec) = carry.recompress else { return Some(carry.record.stored_bytes) };
            let may_be_large = carry.record.annex.is_some() || carry.record.decoded_bytes.is_none_or(is_large);
            Some(codec.encode(&may_be_large.then(|| carry.plain(sources, decoder))?.ok()?).len())
        }
    }
}
