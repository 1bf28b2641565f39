//! Plans as the page shows them: one file's chunk by chunk, and a whole operation's added up.

use super::numbering;
use crate::change::Proposal;
use crate::change::account::{Account, Sizes, Tally};
use crate::change::notices::Warning;
use crate::change::steps::{Argument, StepChunk, StepKind};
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
    fn of(Tally { kind, amount, chosen }: Tally, argument: Option<&Argument>, chunks: Vec<StepChunkView>) -> Self {
        let title = text::title(kind, if chosen > 0 { chosen } else { amount }, argument);
        let explanation = text::explanation(kind).into();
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
pub(crate) struct AccountView {
    label: String,
    steps: Vec<StepView>,
    losses: Vec<String>,
    warnings: Vec<String>,
    /// Files that stay as they are, each with the reason.
    skipped: Vec<String>,
    /// Nothing is lost, older or doubtful.
    lossless: bool,
    /// The jobs that change anything.
    changed: usize,
    sizes: Option<Sizes>,
    /// Deleted chunks that can be restored now, and no longer afterwards.
    erased: usize,
    /// It loses what a repair might have saved.
    needs_consent: bool,
}

impl AccountView {
    pub(crate) fn of(account: &Account) -> Self {
        // The page shows what is offered as a step with a box to tick.
        let warnings = account.warnings.iter().filter(|warning| !warning.what.is_about_an_offer());
        // One file's steps list the chunks that came through whole.
        let is_listed = |warning: &Warning| matches!(warning, Warning::Chunk { .. }) && !warning.casts_doubt();
        let warnings = warnings.filter(|warning| account.heading.file.is_none() || !is_listed(&warning.what));
        Self {
            label: text::account::label(account),
            steps: account.steps.values().map(|&tally| StepView::of(tally, None, Vec::new())).collect(),
            losses: text::account::losses(account),
            warnings: warnings.map(|warning| text::account::warning(warning, NAMED_CHUNKS)).collect(),
            skipped: account.skipped.iter().map(text::account::skipped).collect(),
            lossless: account.is_lossless(),
            changed: account.changed,
            sizes: account.sizes,
            erased: account.erased,
            needs_consent: account.needs_consent,
        }
    }
}
