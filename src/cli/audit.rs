//! The one JSON object that a writing command prints with `--json`.

use crate::change::audit::Turnover;
use crate::change::notices::Effect;
use crate::change::summary::{ChangeSummary, Subject};
use crate::game::tally::Category;
use crate::text;
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;

/// A part of the work that was left undone.
#[derive(Clone, Serialize)]
pub(super) struct Skipped {
    pub file: Option<String>,
    /// Chunks, or else 1 for a file or for what a log names.
    pub count: usize,
    pub reason: String,
}

/// The net change in the count of each id of a category.
fn net(Turnover { gone, new }: &Turnover, category: Category) -> BTreeMap<&str, i64> {
    let mut net: BTreeMap<&str, i64> = BTreeMap::new();
    for (counts, sign) in [(gone, -1), (new, 1)] {
        counts.of(category).for_each(|(sort, amount)| *net.entry(&sort.id).or_default() += sign * amount as i64);
    }
    net.retain(|_, change| *change != 0);
    net
}

fn file_of(subject: &Subject) -> Option<String> {
    if let Subject::File(file) = subject { Some(file.clone()) } else { None }
}

/// `skipped` is what was left undone outside the operation's own jobs.
pub(super) fn json(summary: &ChangeSummary, mut skipped: Vec<Skipped>) -> Value {
    let (audit, is_undone) = (&summary.audit, |effect| effect == Effect::Undone);
    let (undone, warnings): (Vec<_>, Vec<_>) =
        summary.warnings.iter().partition(|notice| is_undone(notice.what.class().effect));
    skipped.extend(summary.refused.iter().map(|notice| Skipped {
        file: file_of(&notice.subject),
        count: 1,
        reason: notice.what.to_string(),
    }));
    skipped.extend(undone.into_iter().map(|notice| Skipped {
        file: file_of(&notice.subject),
        count: notice.what.chunks_skipped().max(1),
        reason: text::warning(&notice.what, usize::MAX),
    }));
    json!({
        "label": text::summary::label(summary),
        "lossless": summary.is_lossless(),
        "chunks": { "added": audit.added, "removed": audit.removed, "changed": audit.changed },
        "entities": net(&audit.in_chunks, Category::Entity),
        "blockEntities": net(&audit.in_chunks, Category::BlockEntity),
        "blocks": net(&audit.in_chunks, Category::Block),
        "poi": net(&audit.in_chunks, Category::Poi),
        "items": net(&audit.in_chunks, Category::Item),
        "players": { "entities": net(&audit.in_players, Category::Entity), "items": net(&audit.in_players, Category::Item) },
        "losses": text::summary::losses(summary),
        "warnings": Vec::from_iter(warnings.into_iter().map(|notice| text::summary::warning(notice, usize::MAX))),
        "skipped": skipped,
    })
}
