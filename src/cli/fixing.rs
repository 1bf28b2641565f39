//! `repair --fix` and `repair --log`: the fixes of the check-up that need a decision.

use std::path::Path;

use super::arguments::{Fixes, Target};
use super::runner::{Outcome, Status};
use super::writing::Session;
use super::{Failure, locate};
use crate::change::notices::steps::Choice;
use crate::change::ops::fix::offers::{self, Consent, Fix, Question};
use crate::change::ops::fix::{FixFiles, causes};
use crate::change::ops::repair::Repair;
use crate::change::ops::{Operation, Reach};
use crate::change::workspace::reading;
use crate::model::Severity;
use crate::text;
use crate::world::check::verdict::WorldStatus;
use crate::world::check::{CheckFinding, FindingKind, WorldContext};

/// How many fixes that are left are named after a repair.
const HINTED: usize = 10;

/// The flags that take one of a finding's fixes.
pub(super) fn flags_for(finding: &CheckFinding, position: usize, fix: &Fix) -> String {
    let number = if position > 0 { format!(":{}", position + 1) } else { String::new() };
    format!("--fix {}{number}{}", finding.class().code, answer_flag(fix))
}

fn answer_flag(fix: &Fix) -> &'static str {
    match fix.offer.question() {
        Some(Question::Seed) => " --seed SEED",
        Some(Question::Place) => " --place X,Y,Z",
        None => "",
    }
}

fn contexts(session: &Session) -> impl Iterator<Item = WorldContext<'_>> {
    session.workspace.files().catalog.checked_worlds().map(|world| session.workspace.context(world))
}

fn takes_place(fix: &Fix) -> bool {
    fix.offer.question() == Some(Question::Place)
}

/// The fixes that `CODE` or `CODE:N` names. With a place, the one that takes it.
fn named(session: &Session, wanted: &str, has_place: bool) -> Result<Vec<Fix>, Failure> {
    let (code, number) = wanted.split_once(':').unwrap_or((wanted, "1"));
    let position = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    let of_world = |context: WorldContext| {
        let findings = context.findings().into_iter().filter(|finding| finding.class().code == code);
        Vec::from_iter(findings.filter_map(|finding| {
            let fixes = offers::fixes(&context, &finding);
            let position = fixes.iter().position(takes_place).filter(|_| has_place).or(position)?;
            fixes.into_iter().nth(position)
        }))
    };
    let fixes = Vec::from_iter(contexts(session).flat_map(of_world));
    let backup = if session.backup.is_none() { " Some need --backup." } else { "" };
    Some(fixes)
        .filter(|fixes| !fixes.is_empty())
        .ok_or(format!("there is no fix {wanted} here. `sectorscope check` lists them.{backup}"))
}

/// The first fix for each cause that a log names.
fn for_log(session: &Session, log: &Path) -> Result<Vec<Fix>, Failure> {
    let causes = locate::read(Some(log))?.causes;
    let of_world = |context: WorldContext| {
        let status = WorldStatus::of(&context);
        Vec::from_iter(
            causes.iter().filter_map(|cause| causes::evidence(&context, &status, cause).1.into_iter().next()),
        )
    };
    let nothing = "the log blames nothing that a repair can change. `sectorscope check --log` says what it blames, and `remove --log` removes a ticking entity.";
    Some(Vec::from_iter(contexts(session).flat_map(of_world))).filter(|fixes| !fixes.is_empty()).ok_or(nothing.into())
}

/// The operations of some fixes. Those of single files become one for each world, since they may share a file.
fn operations_of(fixes: Vec<Fix>, flags: &Fixes) -> Result<Vec<(Operation, Vec<Choice>)>, Failure> {
    let (mut of_files, mut others) = (Vec::<FixFiles>::new(), Vec::new());
    for fix in fixes {
        let typed =
            fix.offer.question().map(|question| if question == Question::Seed { &flags.seed } else { &flags.place });
        let missing = || format!("\"{}\" needs{}.", text::findings::offer(&fix.offer), answer_flag(&fix));
        let answer = typed.map(|typed| typed.clone().ok_or_else(missing)).transpose()?;
        match fix.operation {
            Operation::Fix(new) => {
                let fits = |known: &&mut FixFiles| {
                    known.world == new.world && (known.answer.is_none() || answer.is_none() || known.answer == answer)
                };
                match of_files.iter_mut().find(fits) {
                    Some(known) => {
                        known.file_fixes.extend(new.file_fixes);
                        known.answer = known.answer.take().or(answer);
                    }
                    None => of_files.push(FixFiles { answer, ..new }),
                }
            }
            other => others.push((other, fix.choices)),
        }
    }
    Ok(of_files.into_iter().map(|fix| (Operation::Fix(fix), Vec::new())).chain(others).collect())
}

/// What a plain repair leaves, because it needs a decision. An error among it is a fault.
fn left_for_the_user(session: &Session) -> Outcome {
    let mut outcome = Outcome::default();
    for context in contexts(session) {
        let findings = context
            .findings()
            .into_iter()
            .filter(|finding| finding.severity() < Severity::Note && !finding.is_of_a_region_file());
        let with_fixes = findings.map(|finding| (offers::fixes(&context, &finding), finding));
        let left = with_fixes.filter(|(fixes, finding)| {
            (finding.spot.is_none() || matches!(finding.kind, FindingKind::LandOnlyInBackup { .. }))
                && fixes.iter().all(|fix| fix.consent > Consent::Automatic)
        });
        for (fixes, finding) in left.take(HINTED) {
            let how = fixes
                .first()
                .map(|fix| format!(" `{}`: {}.", flags_for(&finding, 0, fix), text::findings::offer(&fix.offer)));
            let message = session.as_given(&text::findings::message(&finding));
            let file = Some(context.inner_path(&finding.path)).filter(|path| !path.is_empty()).map(|path| path + ": ");
            outcome.line(&format!("not fixed: {}{message}{}", file.unwrap_or_default(), how.unwrap_or_default()));
            outcome.status =
                outcome.status.max(if finding.severity() == Severity::Error { Status::Faulty } else { Status::Fine });
        }
    }
    outcome
}

pub(super) fn repair(
    mut session: Session,
    choices: Vec<Choice>,
    flags: &Fixes,
    target: &Target,
) -> Result<Status, Failure> {
    if flags.fix.is_empty() && flags.log.is_none() {
        session.read(reading::for_fixes)?;
        let left = left_for_the_user(&session);
        let status = session.carry_out(Repair::of(Reach::Everything), choices, target)?;
        if !target.json {
            left.print();
        }
        return Ok(status.max(left.status));
    }
    session.read(reading::for_check_up)?;
    let mut fixes = flags.log.as_deref().map(|log| for_log(&session, log)).transpose()?.unwrap_or_default();
    for wanted in &flags.fix {
        fixes.extend(named(&session, wanted, flags.place.is_some())?);
    }
    if flags.place.is_some() && !fixes.iter().any(takes_place) {
        return Err("--place is for a player without a position, and these fixes have none.".into());
    }
    session.carry_out_all(operations_of(fixes, flags)?, target)
}
