//! A plan and its verified result, as the page shows them.

use super::changes::{Change, history};
use super::overview::{self, Verdict};
use super::sectors::Cells;
use super::{NamedBytes, Typed, numbering};
use crate::analysis::{Progress, space};
use crate::change::rewrite::{Naming, Rewrite};
use crate::change::steps::{Choice, Step, StepChunk, StepKind};
use crate::change::{edit, repair};
use crate::formats::Region;
use crate::sorting::Sort;
use crate::{Codec, Error, Format, Plan, text};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// The chunks that one warning names. The steps list them all.
const NAMED_CHUNKS: usize = 6;

#[derive(Deserialize, Tsify)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Action {
    Repair,
    Save,
    Delete {
        indexes: Vec<u32>,
    },
    Compact {
        #[serde(default)]
        codec: Option<Codec>,
    },
    Convert {
        to: Format,
        #[serde(default)]
        codec: Option<Codec>,
    },
}

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PlanRequest {
    action: Action,
    choices: Vec<Choice>,
    /// The edits to save.
    #[serde(default)]
    changes: Option<Vec<Change>>,
    /// Unix milliseconds.
    now: f64,
    /// Name the result as the game would. In a world, files keep the names that they have.
    proper_name: bool,
}

#[derive(Serialize, Tsify)]
pub(crate) struct ItemView {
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
    items: Vec<ItemView>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct PlanView {
    steps: Vec<StepView>,
    losses: Vec<String>,
    warnings: Vec<String>,
    /// Nothing is lost, older or doubtful.
    lossless: bool,
    blocker: Option<String>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct Written {
    path: String,
    verdict: Verdict,
    cells: Cells,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ResultView {
    regions: Vec<Written>,
    /// Only those that differ from the input.
    files: Vec<NamedBytes>,
    remove: Vec<String>,
    /// Side files included.
    bytes_before: usize,
    bytes_after: usize,
}

impl PlanRequest {
    pub(crate) fn plan<'a>(
        self,
        sources: &[&'a Region],
        backups: &[&'a Region],
        progress: Progress,
    ) -> Result<Plan<'a>, Error> {
        let (choices, proper_name) = (&self.choices[..], self.proper_name);
        let first = *sources.first().ok_or_else(|| Error::Refused("No file was given.".into()))?;
        let naming = if proper_name { Naming::Proper } else { Naming::AsInput };
        let rewrite = Rewrite { choices, naming, ..Rewrite::default() };
        let now = self.now as i64;
        let proposal = match self.action {
            Action::Repair => repair::propose(
                first,
                backups,
                repair::Request { choices, now, proper_name, is_forecast: false },
                progress,
            ),
            Action::Save => edit::propose(first, &history(self.changes.unwrap_or_default()), now, proper_name),
            Action::Delete { indexes } => Rewrite { delete: &indexes, ..rewrite }.propose(sources),
            Action::Compact { codec } => Rewrite { codec, ..rewrite }.propose(sources),
            Action::Convert { to, codec } => Rewrite { to: Some(to), codec, ..rewrite }.propose(sources),
        };
        Ok(Plan::new(proposal?, [sources, backups].concat()))
    }
}

/// One kind of step, added up over many plans.
#[derive(Deserialize, Tsify)]
pub(crate) struct Tally {
    kind: StepKind,
    amount: usize,
    chosen: usize,
}

impl StepView {
    fn of(step: &Step, items: Vec<ItemView>) -> Self {
        let Step { kind, amount, chosen, .. } = *step;
        let title = text::title(kind, if chosen > 0 { chosen } else { amount }, step.argument.as_ref());
        Self {
            kind,
            title,
            explanation: text::explanation(kind).into(),
            optional: kind.is_optional(),
            amount,
            chosen,
            items,
        }
    }

    pub(crate) fn of_tallies(mut tallies: Vec<Tally>) -> Vec<Self> {
        tallies.order_by(|tally| tally.kind);
        let step = |Tally { kind, amount, chosen }| Step { kind, amount, chosen, chunks: Vec::new(), argument: None };
        tallies.into_iter().map(|tally| Self::of(&step(tally), Vec::new())).collect()
    }
}

impl PlanView {
    pub(crate) fn of(plan: &Plan, region: &Region) -> Self {
        let item = |offer: &StepChunk| ItemView {
            key: offer.chunk.slot.key(),
            label: text::chunk(offer.chunk),
            detail: text::detail(&offer.detail),
            on: offer.on,
            record: offer.record.map(|id| numbering::number_of(region, id)),
        };
        let proposal = &plan.proposal;
        // The page shows what is offered as a step with a box to tick.
        let warnings = proposal.warnings.iter().filter(|warning| !warning.is_about_an_offer());
        Self {
            steps: proposal
                .steps
                .iter()
                .map(|step| StepView::of(step, step.chunks.iter().map(item).collect()))
                .collect(),
            losses: plan.losses().to_vec(),
            warnings: warnings.map(|warning| text::warning(warning, NAMED_CHUNKS)).collect(),
            lossless: proposal.is_lossless(),
            blocker: proposal.awaits_side_file.then(|| text::AWAITS_SIDE_FILE.into()),
        }
    }
}

impl ResultView {
    pub(crate) fn of(plan: &Plan, sources: &[Region], progress: Progress) -> Result<Self, Error> {
        let mut regions = Vec::new();
        let mut bytes_after = 0;
        let output = plan.apply_with(progress, &mut |result| {
            bytes_after += result.bytes_in_use();
            regions.push(Written {
                path: result.input.path.clone(),
                verdict: overview::verdict(result),
                cells: Cells::of(result, &space::extents(result)),
            });
        })?;
        let changed = output.files.into_iter().filter(|file| file.changed);
        Ok(Self {
            regions,
            files: changed.map(|file| NamedBytes { path: file.path, bytes: Typed(file.bytes) }).collect(),
            remove: output.remove,
            bytes_before: sources.iter().map(Region::bytes_in_use).sum(),
            bytes_after,
        })
    }
}
