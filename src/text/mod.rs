//! English for what a change says. It is made here, from values, and is never read back.

pub(crate) mod account;
pub(crate) mod finds;
pub(crate) mod leads;
mod notices;
mod steps;
pub(crate) mod troubles;
pub(crate) mod world;

pub(crate) use notices::{chunk, detail, loss, warning};
pub(crate) use steps::{explanation, title};

use crate::change::check::{Failure, Surprise};
use crate::change::repair::{self, Request};
use crate::change::steps::StepKind;
use crate::formats::Region;
use crate::words::{agree, count};

pub(crate) const AWAITS_SIDE_FILE: &str =
    "A chunk is in a side file that was not supplied. Add the file, or say that it is gone.";

pub(crate) fn failed_check(failure: &Failure) -> String {
    let chunk = failure.chunk.map_or(String::new(), notices::named);
    let cause = match failure.surprise {
        Surprise::OtherFormat => "the result is read as another format.".into(),
        Surprise::Missing(_) => format!("{chunk} is missing."),
        Surprise::OtherData(_) => format!("{chunk} is not as planned."),
        Surprise::OtherTime(_) => format!("{chunk} has the wrong write time."),
        Surprise::Unplanned(_) => format!("{chunk} was not planned."),
        Surprise::Revivable(_) => format!("the replaced copy of {chunk} can still be found."),
        Surprise::Illegible(_) => format!("the game that saved {chunk} could not read it."),
        Surprise::Error(ref finding) => finding.clone(),
    };
    format!(
        "The result failed its check, so it is not offered and your file is unchanged. This is a fault in Sectorscope: {cause}"
    )
}

/// What a repair with its defaults would achieve, in a few words. It does not search for flipped bits.
pub(crate) fn outlook(region: &Region) -> Option<String> {
    let request = Request { is_forecast: true, ..Request::default() };
    let proposal = (!region.is_healthy()).then(|| repair::propose(region, &[], request, &mut |_, _| {}))?.ok()?;
    let lost = proposal.chosen(StepKind::Lost) + proposal.chosen(StepKind::Altered);
    let (older, doubtful) = (proposal.chosen(StepKind::Older), proposal.chosen(StepKind::Rewrap));
    let forecast = match (lost, older, doubtful) {
        (1.., _, _) => Some(format!("{} {} a backup.", count(lost, "chunk"), agree(lost, "needs", "need"))),
        (0, 1.., _) => Some(format!("Repair goes back to an older copy of {}.", count(older, "chunk"))),
        (0, 0, 1..) => Some(format!("{} may have wrong values.", count(doubtful, "chunk"))),
        _ if !proposal.losses.is_empty() => None,
        _ if proposal.chosen(StepKind::TextMode) > 0 && proposal.is_lossless() => {
            return Some("Repair undoes this.".into());
        }
        _ => return Some("Repair puts back every chunk in the file.".into()),
    };
    let may_be_exact = repair::may_have_flipped_bit(proposal.recovered.as_deref().unwrap_or(region));
    let hope = may_be_exact.then(|| "If one flipped bit is to blame, repair undoes it.".to_owned());
    match (forecast, hope) {
        (Some(forecast), Some(hope)) => Some(format!("{forecast} {hope}")),
        (forecast, hope) => forecast.or(hope),
    }
}
