//! The check-up as the page lists it.

use crate::change::fixes::{self, Fix, Offer};
use crate::change::operation::Operation;
use crate::change::steps::Choice;
use crate::model::{Severity, Topic};
use crate::text;
use crate::world::files::FileId;
use crate::world::troubles::{Diagnosis, Patient};
use crate::world::verdict::Standing;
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
    /// It is to be taken only as part of `fix_all`.
    together: bool,
}

#[derive(Serialize, Tsify)]
pub(crate) struct TroubleView {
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
    troubles: Vec<TroubleView>,
    total: usize,
    /// Terrain that was not read, in words.
    unread: Vec<String>,
    /// Every fix that loses nothing.
    fix_all: Option<Operation>,
}

impl FixView {
    fn of(patient: &Patient, Fix { offer, operation, choices, .. }: Fix) -> Self {
        // Nameless files are looked at only while their folder is no world yet.
        let together = matches!(offer, Offer::Rename { .. }) && patient.world.regions().next().is_none();
        let asks = match offer {
            Offer::WriteAnew => Some(Question::Seed),
            Offer::MoveElsewhere => Some(Question::Place),
            _ => None,
        };
        Self { label: text::troubles::offer(&offer), operation, choices, asks, together }
    }
}

impl CheckUpView {
    pub(crate) fn of(patient: &Patient, standing: &Standing) -> Self {
        let view = |diagnosis: &Diagnosis| TroubleView {
            severity: diagnosis.severity(),
            message: text::troubles::message(diagnosis),
            topic: diagnosis.class().topic,
            path: patient.inner_path(&diagnosis.path),
            file: diagnosis.file,
            chunk: diagnosis.chunk(),
            fixes: fixes::fixes(patient, diagnosis).into_iter().map(|fix| FixView::of(patient, fix)).collect(),
        };
        let mut unread: Vec<String> =
            standing.unread.iter().map(|(kind, _)| text::troubles::unread(*kind).into()).collect();
        unread.dedup();
        let is_complete = standing.totals.checked == standing.totals.files && standing.unread_papers == 0;
        Self {
            troubles: standing.troubles.iter().take(LISTED).map(view).collect(),
            total: standing.troubles.len(),
            unread,
            fix_all: is_complete.then(|| fixes::fix_all(patient, &standing.troubles)).flatten(),
        }
    }
}
