//! The check-up as the page lists it.

use crate::change::notices::steps::Choice;
use crate::change::ops::Operation;
use crate::change::ops::fix::offers::{self, Fix, Offer};
use crate::model::{Severity, Topic};
use crate::text;
use crate::world::check::verdict::WorldStatus;
use crate::world::check::{CheckFinding, WorldContext};
use crate::world::layout::files::FileId;
use serde::Serialize;
use tsify::Tsify;

/// More lines than this are counted, and appear as those before them are fixed.
const LISTED: usize = 200;

/// What the user must type for a fix.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Question {
    Seed,
    Place,
}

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
    /// Every fix that loses nothing.
    fix_all: Option<Operation>,
}

impl FixView {
    fn of(context: &WorldContext, Fix { offer, operation, choices, .. }: Fix) -> Self {
        // Nameless files are looked at only while their folder is no world yet.
        let together = matches!(offer, Offer::Rename { .. }) && context.world.regions().next().is_none();
        let asks = match offer {
            Offer::WriteAnew => Some(Question::Seed),
            Offer::MoveElsewhere => Some(Question::Place),
            _ => None,
        };
        Self { label: text::findings::offer(&offer), operation, choices, asks, together }
    }
}

impl CheckUpView {
    pub(crate) fn of(context: &WorldContext, status: &WorldStatus) -> Self {
        let view = |finding: &CheckFinding| CheckFindingView {
            severity: finding.severity(),
            message: text::findings::message(finding),
            topic: finding.class().topic,
            path: context.inner_path(&finding.path),
            file: finding.file,
            chunk: finding.chunk(),
            fixes: offers::fixes(context, finding).into_iter().map(|fix| FixView::of(context, fix)).collect(),
        };
        let mut unread: Vec<String> =
            status.unread.iter().map(|(kind, _)| text::findings::unread(*kind).into()).collect();
        unread.dedup();
        let is_complete = status.totals.checked == status.totals.files && status.unread_documents == 0;
        Self {
            findings: status.findings.iter().take(LISTED).map(view).collect(),
            total: status.findings.len(),
            unread,
            fix_all: is_complete.then(|| offers::fix_all(context, &status.findings)).flatten(),
        }
    }
}
