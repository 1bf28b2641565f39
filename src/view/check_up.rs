//! The check-up as the page lists it.

use crate::change::notices::steps::Choice;
use crate::change::ops::Operation;
use crate::change::ops::fix::offers::{self, Fix, Offer, Question};
use crate::model::{Severity, Topic, raw_name};
use crate::text;
use crate::world::check::verdict::WorldStatus;
use crate::world::check::{CheckFinding, WorldContext};
use crate::world::layout::files::FileId;
use serde::Serialize;
use tsify::Tsify;

/// More lines than this are counted, and appear as those before them are fixed.
const LISTED: usize = 200;

#[derive(Serialize, Tsify)]
pub(crate) struct FixView {
    label: String,
    operation: Operation,
    choices: Vec<Choice>,
    asks: Option<Question>,
    /// The fix may be applied only as part of `fix_all`.
    together: bool,
}

#[derive(Serialize, Tsify)]
pub(crate) struct CheckFindingView {
    severity: Severity,
    message: String,
    topic: Topic,
    /// From the world's folder.
    path: String,
    file: Option<FileId>,
    chunk: Option<[i64; 2]>,
    fixes: Vec<FixView>,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct CheckUpView {
    /// The worst first.
    findings: Vec<CheckFindingView>,
    total: usize,
    /// Terrain that was not read, in words.
    unread: Vec<String>,
    /// The files that could not be checked, which another try may.
    unchecked: Vec<String>,
    /// What was checked and what was not, once all has been.
    coverage: Option<String>,
    /// Every fix that needs no decision.
    fix_all: Option<Operation>,
}

impl FixView {
    pub(super) fn of(context: &WorldContext, Fix { offer, operation, choices, .. }: Fix) -> Self {
        // Nameless files are looked at only while their folder is no world yet.
        let together = matches!(offer, Offer::Rename { .. }) && context.world.regions().next().is_none();
        let asks = offer.question();
        Self { label: text::findings::offer(&offer), operation, choices, asks, together }
    }
}

impl CheckUpView {
    pub(crate) fn of(context: &WorldContext, status: &WorldStatus) -> Self {
        let view = |finding: &CheckFinding| CheckFindingView {
            severity: finding.severity(),
            message: text::findings::message(finding),
            topic: finding.class().topic,
            path: raw_name::legible(&context.inner_path(&finding.path)),
            file: finding.file,
            chunk: finding.chunk(),
            fixes: offers::fixes(context, finding).into_iter().map(|fix| FixView::of(context, fix)).collect(),
        };
        let mut unread: Vec<String> =
            status.unread.iter().map(|(kind, _)| text::findings::unread(*kind).into()).collect();
        unread.dedup();
        let is_complete = status.is_complete();
        let unchecked = |(path, reason): &(String, String)| format!("{path} could not be checked. {reason}");
        Self {
            findings: status.findings.iter().take(LISTED).map(view).collect(),
            total: status.findings.len(),
            unread,
            unchecked: status.unchecked.iter().take(LISTED).map(unchecked).collect(),
            coverage: is_complete.then(|| text::world::coverage(status)),
            fix_all: is_complete.then(|| offers::fix_all(context, &status.findings)).flatten(),
        }
    }
}
