//! Damage that can be undone exactly, on the bytes, before anything is chosen.

mod flips;
mod text_mode;

use crate::analysis::Progress;
use crate::change::notices::Warning;
use crate::change::notices::steps::{StepKind, Steps};
use crate::formats::Region;
use crate::model::{Format, Refusal};

pub(super) use flips::has_suspects;

pub(super) struct Recovery {
    /// The file opened again, if anything was undone.
    pub region: Option<Box<Region>>,
    pub warnings: Vec<Warning>,
}

pub(super) fn recover(
    given: &Region,
    backups: &[&Region],
    is_forecast: bool,
    steps: &mut Steps,
    progress: Progress,
) -> Result<Recovery, Refusal> {
    let mut recovery = Recovery { region: None, warnings: Vec::new() };
    if given.is_healthy() {
        return Ok(recovery);
    }
    if given.layout.format == Format::Vxr {
        recovery.region = super::voxels::with_mended_header(given)?.map(Box::new);
        steps.require(StepKind::Header, recovery.region.iter().filter(|region| region.is_healthy()).count(), None);
        return Ok(recovery);
    }
    if let Some(region) = text_mode::undo(given) {
        steps.require(StepKind::TextMode, 1, None);
        recovery.region = Some(Box::new(region));
    }
    if !is_forecast {
        flips::undo(given, backups, steps, &mut recovery, progress)?;
    }
    Ok(recovery)
}
