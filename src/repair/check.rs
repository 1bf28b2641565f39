//! Opens a result again, and refuses it unless it is what its plan announced.

use super::target::{Change, Target, Treatment};
use crate::Error;
use crate::codec::Decoder;
use crate::formats::builder::Built;
use crate::region::{Input, Record, Region, Severity, Slot};
use crate::sorting::Distinct;

fn stream<'a>(region: &'a Region, record: &Record) -> Option<&'a [u8]> {
    record.stream.as_ref().map(|stream| stream.bytes(&region.input))
}

pub(super) fn reopen(target: &Target, built: Built) -> Result<Region, Error> {
    let whole_folder = target.sources.iter().all(|source| source.input.whole_folder);
    let input = Input { side_files: built.side_files, whole_folder, ..Input::new(&target.path, built.bytes) };
    let result = Region::open(input)?;
    match first_surprise(target, &result) {
        None => Ok(result),
        Some(surprise) => Err(Error::Refused(format!(
            "The result failed its check, so it is not offered and your file is unchanged. This is a fault in Sectorscope: {surprise}"
        ))),
    }
}

fn first_surprise(target: &Target, result: &Region) -> Option<String> {
    if result.layout.format != target.format {
        return Some("the result is read as another format.".into());
    }
    // A file of one layer may be labelled otherwise once its content changes.
    let in_result = |slot: Slot| Slot { layer: result.layout.layer.unwrap_or(slot.layer), ..slot };
    let differs = |slot| Some(format!("{} is not as planned.", result.label(slot)));
    let (mut ours, mut theirs) = (Decoder::default(), Decoder::default());
    let mut expected = 0;
    for (slot, before) in target.kept() {
        expected += 1;
        let Some(after) = result.live(in_result(slot)) else { return differs(slot) };
        if before.state.is_whole()
            && (stream(result, after), after.time) != (stream(target.sources[0], before), before.time)
        {
            return differs(slot);
        }
    }
    for (&slot, change) in &target.changes {
        let after = result.live(in_result(slot));
        let as_planned = match (change, after) {
            (Change::Clear { .. }, after) => after.is_none(),
            (_, None) => false,
            (Change::Write { plain, .. }, Some(after)) => {
                result.plain(after, &mut theirs).is_ok_and(|written| written == plain)
            }
            (Change::Copy(copied), Some(after)) if copied.treatment == Treatment::Untouched => {
                stream(result, after) == stream(copied.from, copied.record)
            }
            (Change::Copy(copied), Some(after)) => {
                matches!((copied.plain(&mut ours), result.plain(after, &mut theirs)), (Ok(a), Ok(b)) if *a == *b)
            }
        };
        if !as_planned {
            return differs(slot);
        }
        expected += usize::from(after.is_some());
    }
    if expected != result.layout.records.len() {
        return Some("the result has entries that were not planned.".into());
    }
    let tolerated = target.tolerated.iter().map(|&slot| in_result(slot)).distinct();
    let announced = |finding: &crate::region::Finding| match finding.record.and_then(|id| result.record(id)?.slot()) {
        Some(slot) => tolerated.contains(&slot),
        None => !tolerated.is_empty(),
    };
    let mut errors = result.layout.findings.iter().filter(|finding| finding.code.severity() == Severity::Error);
    errors.find(|finding| !announced(finding)).map(|finding| result.finding_text(finding))
}
