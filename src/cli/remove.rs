//! The command that removes entities and blocks.

use super::arguments::{Scope, Target, Unwanted};
use super::audit::Skipped;
use super::runner::{Outcome, Status};
use super::writing::Session;
use super::{Failure, locate};
use crate::change::ops::remove::{Picked, RemovalScope, Sweep};
use crate::change::workspace::reading;
use crate::game::removal::RemovalTarget;
use crate::model::dimension::DimensionId;
use crate::text;
use crate::words::count;
use crate::world::logs::Lead;
use crate::world::logs::culprits::{self, CulpritResult, FOLLOWED};
use std::path::Path;

pub(super) fn remove(path: &Path, unwanted: Unwanted, scope: &Scope, target: &Target) -> Result<Status, Failure> {
    let mut session = Session::open(path, None)?;
    let Unwanted { entity, block, namespace, log } = unwanted;
    let unwanted =
        entity.map(RemovalTarget::Entity).or(block.map(RemovalTarget::Block)).or(namespace.map(RemovalTarget::Mod));
    let removal = match unwanted {
        Some(unwanted) => RemovalScope::Sweep(sweep(&session, unwanted, scope)?),
        None => RemovalScope::Picked(culprits_of(&mut session, blamed(log.as_deref(), scope)?, scope, target.json)?),
    };
    let status = if session.skipped.is_empty() { Status::Fine } else { Status::Faulty };
    if matches!(&removal, RemovalScope::Picked(picked) if picked.is_empty()) {
        Outcome { errors: vec!["nothing was removed, and nothing is written.".into()], ..Outcome::default() }.print();
        let nowhere = Target { output: None, dry_run: true, ..*target };
        return if target.json {
            session.carry_out(removal.into(), Vec::new(), &nowhere).map(|_| status)
        } else {
            Ok(status)
        };
    }
    Ok(status.max(session.carry_out(removal.into(), Vec::new(), target)?))
}

fn sweep(session: &Session, target: RemovalTarget, scope: &Scope) -> Result<Sweep, Failure> {
    Ok(Sweep {
        world: session.dimension_ref(None)?.world,
        target,
        dimension: scope.dimension.as_deref().map(DimensionId::typed),
        selection: None,
        within: scope.area,
        takes_protected: scope.include_named,
    })
}

/// The ticking entities and block entities that a log names within the scope.
fn blamed(log: Option<&Path>, scope: &Scope) -> Result<Vec<Lead>, Failure> {
    let dimension = scope.dimension.as_deref().map(DimensionId::typed);
    let mut leads = locate::read(log)?.leads;
    leads.retain(|lead| {
        let is_inside = scope.area.is_none_or(|area| lead.block.is_some_and(|[x, _, z]| area.contains([x, z])));
        let is_there = dimension.as_ref().zip(lead.dimension.as_ref()).is_none_or(|(wanted, named)| wanted == named);
        lead.culprit.is_some() && is_inside && is_there
    });
    leads.iter_mut().for_each(|lead| lead.dimension = lead.dimension.take().or(dimension.clone()));
    match leads.is_empty() {
        true => {
            Err("the log names no ticking entity or block entity there. `sectorscope locate` lists what it names."
                .into())
        }
        false => Ok(leads),
    }
}

/// Finds each lead's culprit and prints the result. One that is not removed is added to what the session skips.
fn culprits_of(session: &mut Session, leads: Vec<Lead>, scope: &Scope, json: bool) -> Result<Vec<Picked>, Failure> {
    session.read(|workspace| reading::for_leads(workspace, &leads))?;
    let (mut picked, mut outcome) = (Vec::new(), Outcome::default());
    for lead in leads.iter().take(FOLLOWED) {
        let found = culprits::find(session.workspace.files(), &session.workspace.knowledge, lead);
        let (description, mut notes) = (text::leads::describe(lead), Vec::from_iter(text::leads::doubt(&found)));
        let before = picked.len();
        match found {
            CulpritResult::One { culprit, .. }
                if culprit.is_protected && !culprit.is_exact() && !scope.include_named =>
            {
                notes.push("It is named, tamed or leashed, so it stays unless --include-named is given.".into());
            }
            CulpritResult::One { file, target, culprit } => {
                picked.push(Picked { file, key: culprit.key, target, spares_protected: false })
            }
            CulpritResult::Several | CulpritResult::Removed | CulpritResult::Nothing => {}
        }
        outcome.line(&description);
        notes.iter().for_each(|note| outcome.line(&format!("  note: {note}")));
        if picked.len() == before {
            session.skipped.push(Skipped {
                file: None,
                count: 1,
                reason: format!("{description}: {}", notes.join(" ")),
            });
        }
    }
    if let more @ 1.. = leads.len().saturating_sub(FOLLOWED) {
        let reason = format!("{} not looked for. Narrow the log with --area.", count(more, "other"));
        outcome.line(&format!("note: {reason}"));
        session.skipped.push(Skipped { file: None, count: more, reason });
    }
    if !json {
        outcome.print();
    }
    Ok(picked)
}
