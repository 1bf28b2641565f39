//! English for what a change says. It is made here, from values, and is never read back.

mod audit;
pub(crate) mod causes;
pub(crate) mod files;
pub(crate) mod findings;
pub(crate) mod finds;
pub(crate) mod leads;
mod notices;
mod refusals;
pub(crate) mod space;
mod steps;
pub(crate) mod summary;
pub(crate) mod world;

pub(crate) use notices::{chunk, detail, loss, warning};
pub(crate) use refusals::{skip_cause, skips};
pub(crate) use steps::{explanation, title};

use crate::change::notices::Warning;
use crate::change::notices::steps::StepKind;
use crate::change::ops::repair::{self, RepairSettings};
use crate::formats::Region;
use crate::words::{agree, count};

/// What a repair with its defaults would achieve, in a few words. It does not search for flipped bits.
pub(crate) fn outlook(region: &Region) -> Option<String> {
    let settings = RepairSettings { is_forecast: true, ..RepairSettings::default() };
    let proposal = (!region.is_healthy()).then(|| repair::propose(region, &[], settings, &mut |_, _| {}))?.ok()?;
    let lost = [StepKind::Lost, StepKind::Altered, StepKind::Distrust, StepKind::ClearEntries]
        .map(|kind| proposal.chosen(kind))
        .iter()
        .sum();
    let (older, doubtful) = (proposal.chosen(StepKind::Older), proposal.chosen(StepKind::Rewrap));
    let forecast = match (lost, older, doubtful) {
        (1.., _, _) => {
            Some(format!("{} {} a backup.", count(lost, region.layout.format.noun()), agree(lost, "needs", "need")))
        }
        (0, 1.., _) => Some(format!("Repair goes back to an older copy of {}.", count(older, "chunk"))),
        (0, 0, 1..) => Some(format!("{} may have wrong values.", count(doubtful, "chunk"))),
        _ if !proposal.losses.is_empty() => None,
        _ if proposal.chosen(StepKind::TextMode) > 0 && !proposal.warnings.iter().any(Warning::casts_doubt) => {
            return Some("Repair undoes this.".into());
        }
        _ => return Some(format!("Repair puts back every {} in the file.", region.layout.format.noun())),
    };
    let may_be_exact = repair::may_have_flipped_bit(proposal.recovered.as_deref().unwrap_or(region));
    let hope = may_be_exact.then(|| "If one flipped bit is to blame, repair undoes it.".to_owned());
    match (forecast, hope) {
        (Some(forecast), Some(hope)) => Some(format!("{forecast} {hope}")),
        (forecast, hope) => forecast.or(hope),
    }
}
