//! The command that removes entities and blocks.

use super::arguments::{Scope, Target, Unwanted};
use super::runner::{Outcome, Status};
use super::writing::Session;
use super::{Failure, locate};
use crate::change::operation::Operation;
use crate::change::reading;
use crate::change::remove::{Action, Picked, Removal, Sweep};
use crate::chunk::removal::Quarry;
use crate::text;
use crate::words::count;
use crate::world::culprits::{self, FOLLOWED, Found};
use crate::world::dimension::DimensionId;
use crate::world::logs::Lead;
use std::path::Path;

pub(super) fn remove(path: &Path, unwanted: Unwanted, scope: &Scope, target: &Target) -> Result<Status, Failure> {
    let mut session = Session::open(path, None)?;
    let Unwanted { entity, block, namespace, log } = unwanted;
    let (removal, status) = match entity.map(Quarry::Entity).or(block.map(Quarry::Block)).or(namespace.map(Quarry::Mod))
    {
        Some(quarry) => (Removal::Sweep(sweep(&session, quarry, scope)?), Status::Fine),
        None => {
            let (picked, status) = culprits_of(&mut session, blamed(log.as_deref(), scope)?, scope)?;
            if picked.is_empty() {
                Outcome { errors: vec!["nothing was removed, and nothing is written.".into()], ..Outcome::default() }
                    .print();
                return Ok(Status::Faulty);
            }
            (Removal::Picked(picked), status)
        }
    };
    Ok(status.max(session.carry_out(Operation::Remove { removal }, Vec::new(), target)?))
}

fn sweep(session: &Session, quarry: Quarry, scope: &Scope) -> Result<Sweep, Failure> {
    Ok(Sweep {
        world: session.realm(None)?.world,
        action: Action::Take(quarry),
        dimension: scope.dimension.as_deref().map(DimensionId::typed),
        selection: None,
        within: scope.area,
        takes_cherished: scope.include_named,
    })
}

/// The ticking entities and block entities that a log names within the scope.
fn blamed(log: Option<&Path>, scope: &Scope) -> Result<Vec<Lead>, Failure> {
    let dimension = scope.dimension.as_deref().map(DimensionId::typed);
    let mut leads = locate::leads(log)?;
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

/// Says what became of each lead. One that is left behind is a fault.
fn culprits_of(session: &mut Session, leads: Vec<Lead>, scope: &Scope) -> Result<(Vec<Picked>, Status), Failure> {
    session.read(|workspace| reading::for_leads(workspace, &leads))?;
    let (mut picked, mut outcome) = (Vec::new(), Outcome::default());
    for lead in leads.iter().take(FOLLOWED) {
        let found = culprits::find(session.workspace.files(), &session.workspace.knowledge, lead);
        outcome.line(&text::leads::describe(lead));
        text::leads::doubt(&found).into_iter().for_each(|doubt| outcome.line(&format!("  note: {doubt}")));
        match found {
            Found::One { sighting, .. } if sighting.is_cherished && !sighting.is_exact() && !scope.include_named => {
                outcome.line("  note: It is named, tamed or leashed, so it stays unless --include-named is given.");
                outcome.status = Status::Faulty;
            }
            Found::One { file, quarry, sighting } => picked.push(Picked { file, key: sighting.key, quarry }),
            Found::Several | Found::Nothing => outcome.status = Status::Faulty,
        }
    }
    if let more @ 1.. = leads.len().saturating_sub(FOLLOWED) {
        outcome.line(&format!("note: {} not looked for. Narrow the log with --area.", count(more, "other")));
        outcome.status = Status::Faulty;
    }
    outcome.print();
    Ok((picked, outcome.status))
}
