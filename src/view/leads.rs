//! The places that a log blames, as the page lists them.

use super::check_up::FixView;
use crate::change::ops::Operation;
use crate::change::ops::fix::causes;
use crate::change::ops::fix::causes::Evidence;
use crate::change::ops::remove::{Picked, RemovalScope};
use crate::change::workspace::Workspace;
use crate::model::Slot;
use crate::text;
use crate::world::check::verdict::WorldStatus;
use crate::world::layout::files::FileId;
use crate::world::logs::Lead;
use crate::world::logs::causes::Cause;
use crate::world::logs::culprits::{self, CulpritResult};
use serde::Serialize;
use tsify::Tsify;

/// The very tag of a ticking entity or block entity.
#[derive(Serialize, Tsify)]
pub(crate) struct CulpritView {
    layer: u8,
    index: u32,
    node: u32,
    removal: Operation,
}

#[derive(Serialize, Tsify)]
pub(crate) struct LeadView {
    label: String,
    /// What it is blamed for.
    reason: Option<String>,
    doubt: Option<String>,
    file: Option<FileId>,
    chunk: Option<[i32; 2]>,
    layer: Option<u8>,
    culprit: Option<CulpritView>,
}

/// Something that a log blames besides places.
#[derive(Serialize, Tsify)]
pub(crate) struct CauseView {
    advice: String,
    fixes: Vec<FixView>,
}

/// Each cause, set against the world that has the most to say to it.
pub(crate) fn causes(workspace: &Workspace, causes: &[Cause]) -> Vec<CauseView> {
    let contexts = workspace.files().catalog.checked_worlds().map(|world| workspace.context(world));
    let worlds = Vec::from_iter(contexts.map(|context| (context, WorldStatus::of(&context))));
    let view = |cause: &Cause| {
        let answers = worlds.iter().map(|(context, status)| (context, causes::evidence(context, status, cause)));
        let best =
            answers.min_by_key(|(_, (evidence, fixes))| (fixes.is_empty(), matches!(evidence, Evidence::WorldIsSound)));
        let Some((context, (evidence, fixes))) = best else {
            return CauseView { advice: text::causes::advice(cause, &Evidence::Nothing), fixes: Vec::new() };
        };
        CauseView {
            advice: text::causes::advice(cause, &evidence),
            fixes: fixes.into_iter().map(|fix| FixView::of(context, fix)).collect(),
        }
    };
    causes.iter().map(view).collect()
}

pub(crate) fn leads(workspace: &Workspace, leads: &[Lead]) -> Vec<LeadView> {
    let (files, knowledge) = (workspace.files(), &workspace.knowledge);
    let view = |lead: &Lead| {
        let found = lead.culprit.map(|_| culprits::find(files, knowledge, lead));
        let mut view = LeadView {
            label: text::leads::describe(lead),
            reason: text::leads::reason(lead),
            doubt: found.as_ref().and_then(text::leads::doubt),
            file: culprits::file_of(files, knowledge, lead),
            chunk: lead.chunk,
            layer: lead.layer.map(|layer| layer.0),
            culprit: None,
        };
        if let Some(CulpritResult::One { file, target, culprit }) = found {
            let Slot { layer, index } = Slot::from_key(culprit.key);
            let removal =
                RemovalScope::Picked(vec![Picked { file, key: culprit.key, target, spares_protected: false }]).into();
            view.file = Some(file);
            view.culprit = Some(CulpritView { layer: layer.0, index, node: culprit.node, removal });
        }
        view
    };
    leads.iter().take(culprits::FOLLOWED).map(view).collect()
}
