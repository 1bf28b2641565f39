//! Findings grouped by cause, and the one sentence that sums them up.

use crate::formats::Region;
use crate::game::release::release;
use crate::model::{Code, Finding, Record, RecordId, Severity, Slot, Trust};
use crate::words::{agree, count};
use std::collections::BTreeSet;

/// The findings that have one cause.
pub(crate) struct Group<'a> {
    pub cause: Code,
    pub headline: String,
    pub findings: &'a [Finding],
}

/// Fills in a headline's count and makes its verbs agree.
pub(crate) fn headline(template: &str, amount: usize, noun: &str) -> String {
    let mut text = template.replace("{n}", &count(amount, noun)).replace("{e}", &count(amount, "table entry"));
    while let Some((before, rest)) = text.split_once('[') {
        let (forms, after) = rest.split_once(']').unwrap_or((rest, ""));
        let (one, many) = forms.split_once('|').unwrap_or((forms, forms));
        text = format!("{before}{}{after}", agree(amount, one, many));
    }
    text
}

/// Files each finding under the fault that explains it, and sorts by importance.
pub(super) fn group_by_cause(region: &mut Region) {
    let present = |code| region.layout.findings.iter().any(|finding| finding.code == code).then_some(code);
    let header = present(Code::BlankHeader).or(present(Code::GarbageHeader)).or(present(Code::HeaderChecksum));
    let stale = present(Code::StaleTable);
    let text_mode = present(Code::TextMode);
    let cut = present(Code::Truncated);
    let lost = region.layout.trust == Trust::Lost;
    let strays = region.orphans.iter().filter(|orphan| region.is_stray(orphan));
    let shifted =
        strays.filter_map(|stray| region.layout.find(stray.slot()?)).map(RecordId::Live).collect::<BTreeSet<_>>();
    for finding in &mut region.layout.findings {
        let cause = match finding.code {
            _ if text_mode.is_some() => text_mode,
            Code::BlankHeader | Code::BadLength | Code::Undecodable | Code::BadData | Code::Orphan
                if stale.is_some() =>
            {
                stale
            }
            Code::BadLength | Code::UnknownCodec | Code::Undecodable | Code::Checksum | Code::MissingExternal
                if header.is_none() && finding.record.is_some_and(|id| shifted.contains(&id)) =>
            {
                Some(Code::Shifted)
            }
            Code::EntryOutOfBounds => header.or(cut),
            Code::Orphan => header.filter(|_| lost),
            Code::BadLength | Code::UnknownCodec | Code::Truncated if lost => header,
            code => header.filter(|_| code.blames_table()),
        };
        finding.cause = cause.unwrap_or(finding.code);
    }
    region
        .layout
        .findings
        .sort_by_key(|finding| (finding.cause, finding.record.is_some(), finding.code.severity(), finding.record));
    for (position, finding) in region.layout.findings.iter().enumerate() {
        if let Some(id) = finding.record {
            region.findings_by_record.entry(id).or_default().push(position);
        } else if !region.file_codes.contains(&finding.code) {
            region.file_codes.push(finding.code);
        }
    }
}

pub(crate) fn groups(region: &Region) -> Vec<Group<'_>> {
    let groups = region.layout.findings.chunk_by(|a, b| a.cause == b.cause).map(|findings| {
        let cause = findings[0].cause;
        Group {
            cause,
            findings,
            headline: headline(cause.meaning().headline, findings.len(), region.layout.format.noun()),
        }
    });
    groups.collect()
}

/// The severity of the worst finding that is more than a note.
pub(crate) fn worst(region: &Region) -> Option<Severity> {
    region
        .layout
        .findings
        .iter()
        .map(|finding| finding.code.severity())
        .filter(|&severity| severity < Severity::Note)
        .min()
}

/// Slots that are empty while a whole record for them lies in free space.
pub(crate) fn deleted_count(region: &Region) -> usize {
    deleted_slots(region).len()
}

/// The slots of deleted chunks. Those under a run of zeroed entries are left out, and get a finding instead.
pub(crate) fn deleted_slots(region: &Region) -> BTreeSet<Slot> {
    let zeroed = super::unlisted::under_zeroed_entries(region);
    let slots = region.orphans.iter().filter_map(Record::slot);
    let is_zeroed = |slot: &Slot| region.layout.trust != Trust::Lost && zeroed.contains(&slot.index);
    slots.filter(|slot| region.live(*slot).is_none() && !is_zeroed(slot)).collect()
}

/// The records that the table lists or, without a table, those that were found.
pub(crate) fn chunk_count(region: &Region) -> usize {
    if region.layout.trust != Trust::Lost {
        return region.layout.records.len();
    }
    let whole = region.all_records().filter(|(_, record)| record.best().state.is_whole());
    whole.map(|(id, record)| record.slot().ok_or(id)).collect::<BTreeSet<_>>().len()
}

/// The newest and oldest release that wrote a record.
pub(crate) fn releases(region: &Region) -> Option<String> {
    let versions = || region.all_records().filter_map(|(_, record)| record.content.as_ref()?.data_version);
    let (oldest, newest) = (release(versions().min()?), release(versions().max()?));
    Some(if oldest == newest { newest } else { format!("{oldest} to {newest}") })
}

/// The state of the file in one plain sentence.
pub(crate) fn sentence(region: &Region) -> String {
    let groups = groups(region);
    let (records, noun) = (region.layout.records.len(), region.layout.format.noun());
    let healthy = match records {
        _ if region.layout.format == crate::Format::Nbt => {
            "This file is healthy: its tree reads correctly to its end".to_owned()
        }
        0 => "This is a healthy, empty region".to_owned(),
        1 => format!("This file is healthy: its one {noun} reads correctly"),
        _ => format!("This file is healthy: all {} read correctly", count(records, noun)),
    };
    match (groups.first(), worst(region)) {
        (Some(first), Some(Severity::Error)) => {
            let causes = groups.iter().filter(|group| group.cause.severity() == Severity::Error).count();
            let damaged = region.layout.records.iter().filter(|record| record.damaged).count();
            match causes {
                1 => format!("{}.", first.headline),
                _ if first.cause <= Code::Truncated || first.cause == Code::NameMismatch => {
                    format!(
                        "{}, and there {} {}.",
                        first.headline,
                        agree(causes - 1, "is", "are"),
                        count(causes - 1, "other problem")
                    )
                }
                _ => format!(
                    "{} {} damaged, in {causes} different ways.",
                    count(damaged, noun),
                    agree(damaged, "is", "are")
                ),
            }
        }
        (Some(first), Some(_)) if records == 0 => format!("{}.", first.headline),
        (Some(first), Some(_)) => {
            let (initial, rest) = first.headline.split_at(1);
            format!("Every {noun} reads correctly, but {}{rest}.", initial.to_lowercase())
        }
        _ => match deleted_count(region) {
            0 => format!("{healthy}.{}", worth_saving(region)),
            deleted => format!(
                "{healthy}, and {} still {} in it.{}",
                count(deleted, &format!("deleted {noun}")),
                agree(deleted, "survives", "survive"),
                worth_saving(region)
            ),
        },
    }
}

fn worth_saving(region: &Region) -> String {
    let super::space::Share(saved, size) = super::space::saving(region);
    saving(saved, size)
}

/// A sentence to follow a healthy verdict, if compaction would save enough to be worth it.
pub(crate) fn saving(reclaimable: u64, of_bytes: u64) -> String {
    const WORTH_A_WORD: u64 = 50_000;
    match reclaimable >= WORTH_A_WORD.max(of_bytes / 10) {
        true => format!(
            " Compacting would save {} ({}).",
            crate::words::size(reclaimable),
            crate::words::percent(reclaimable, of_bytes)
        ),
        false => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headlines_agree_with_their_count() {
        let template = Code::EntryInHeader.meaning().headline;
        assert_eq!(headline(template, 1, "chunk"), "1 table entry points into the header");
        assert_eq!(headline(template, 2, "chunk"), "2 table entries point into the header");
    }

    #[test]
    fn codes_are_ordered_by_severity() {
        assert!(Code::ALL.is_sorted_by_key(|code| code.severity()));
    }
}
