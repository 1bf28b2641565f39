//! Plans as the page shows them: one file's chunk by chunk, and a whole operation's added up.

use super::numbering;
use crate::analysis::unlisted::CopyKind;
use crate::change::notices::steps::{Argument, StepChunk, StepCount, StepKind};
use crate::change::notices::{Effect, Warning};
use crate::change::run::Sizes;
use crate::change::summary::ChangeSummary;
use crate::change::write::Proposal;
use crate::formats::Region;
use crate::text;
use serde::Serialize;
use tsify::Tsify;

/// The chunks that one warning names. A single file's steps list them all.
const NAMED_CHUNKS: usize = 6;

#[derive(Serialize, Tsify)]
pub(crate) struct StepChunkView {
    key: u32,
    label: String,
    detail: String,
    on: bool,
    record: Option<usize>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct StepView {
    kind: StepKind,
    title: String,
    explanation: String,
    optional: bool,
    amount: usize,
    chosen: usize,
    chunks: Vec<StepChunkView>,
}

impl StepView {
    fn of(
        step @ StepCount { kind, amount, chosen, .. }: StepCount,
        argument: Option<&Argument>,
        chunks: Vec<StepChunkView>,
    ) -> Self {
        let title = text::title(&step, if chosen > 0 { chosen } else { amount }, argument);
        let explanation = text::explanation(&step);
        Self { kind, title, explanation, optional: kind.is_optional(), amount, chosen, chunks }
    }
}

/// One file's steps, each with its chunks.
pub(crate) fn steps(proposal: &Proposal, region: &Region) -> Vec<StepView> {
    let chunk = |offer: &StepChunk| StepChunkView {
        key: offer.chunk.slot.key(),
        label: text::chunk(offer.chunk),
        detail: text::detail(&offer.detail),
        on: offer.on,
        record: offer.record.map(|id| numbering::number_of(region, id)),
    };
    let steps = proposal.steps.iter();
    steps
        .map(|step| StepView::of(step.into(), step.argument.as_ref(), step.chunks.iter().map(chunk).collect()))
        .collect()
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ChangeSummaryView {
    label: String,
    steps: Vec<StepView>,
    losses: Vec<String>,
    warnings: Vec<String>,
    /// The files and the chunks that it leaves undone, each with the reason.
    skipped: Vec<String>,
    /// Nothing is lost, older or doubtful.
    lossless: bool,
    /// The jobs that change anything.
    changed: usize,
    sizes: Option<Sizes>,
    /// Deleted chunks that can be restored now, and no longer afterwards.
    erased: usize,
    /// The change loses data that a repair might have saved.
    needs_consent: bool,
}

impl ChangeSummaryView {
    pub(crate) fn of(summary: &ChangeSummary) -> Self {
        // The page shows what is offered as a step with a box to tick.
        let warnings = summary
            .warnings
            .iter()
            .filter(|warning| matches!(warning.what.class().effect, Effect::Harmless | Effect::Doubt));
        // One file's steps list the chunks that came through whole.
        let is_listed = |warning: &Warning| matches!(warning, Warning::Chunk { .. }) && !warning.casts_doubt();
        let warnings = warnings.filter(|warning| summary.heading.file.is_none() || !is_listed(&warning.what));
        Self {
            label: text::summary::label(summary),
            steps: summary.steps.values().map(|&tally| StepView::of(tally, None, Vec::new())).collect(),
            losses: text::summary::losses(summary),
            warnings: warnings.map(|warning| text::summary::warning(warning, NAMED_CHUNKS)).collect(),
            skipped: text::summary::skipped(summary, NAMED_CHUNKS),
            lossless: summary.is_lossless(),
            changed: summary.changed,
            sizes: summary.sizes,
            erased: summary.audit.erased.get(&CopyKind::Only).copied().unwrap_or(0),
            needs_consent: summary.needs_consent,
        }
    }
}
