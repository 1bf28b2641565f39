//! The command line: the only code that touches a file system.

mod arguments;
mod audit;
mod check;
mod completion;
mod destination;
mod diff;
mod disk;
mod extract;
mod find;
mod fixing;
mod inputs;
mod listing;
mod locate;
mod map;
mod picture;
mod plans;
mod reading;
mod remove;
mod runner;
mod saves;
mod writing;

use crate::change::ops::compact::Compact;
use crate::change::ops::convert::Convert;
use crate::change::ops::rollback::Rollback;
use crate::change::ops::trim::Trim;
use crate::change::ops::{Operation, Reach};
use crate::world::selection::{ChunkSelection, Stroke};
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use runner::{Outcome, Status};
use std::process::ExitCode;
use writing::Session;

/// Why a command, or one file of it, could not go on.
type Failure = String;

/// Runs the `sectorscope` program. It is public only so that the binary can call it.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    if std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) {
        console::set_colors_enabled(false);
        console::set_colors_enabled_stderr(false);
    }
    let status = run(Arguments::parse().command).unwrap_or_else(|failure| {
        Outcome::failed(failure).print();
        Status::Unusable
    });
    ExitCode::from(status as u8)
}

fn run(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Check { path, backup, log, json } => check::check(&path, backup.as_deref(), log.as_deref(), json),
        Command::Remove { path, target, unwanted, scope } => remove::remove(&path, unwanted, &scope, &target),
        Command::Inspect { paths, json } => Ok(reading::inspect(&paths, json)),
        Command::Search { path, query, json } => reading::search(&path, &query, json),
        Command::Find { path, sought, extent, json } => find::find(&path, sought, &extent, json),
        Command::Map { path, output, extent, blocks_per_pixel } => map::map(&path, &output, &extent, blocks_per_pixel),
        Command::Locate { log, json } => locate::locate(log.as_deref(), json),
        Command::Diff { old, new, json } => diff::diff(&old, &new, json),
        Command::Extract { path, output, notation } => extract::extract(&path, &output, notation.into()),
        Command::Repair { path, target, decisions, fixes, backup } => {
            fixing::repair(Session::open(&path, backup.as_deref())?, decisions.into(), &fixes, &target)
        }
        Command::Compact { path, target, codec } => {
            let operation = Operation::Compact(Compact { reach: Reach::Everything, codec: codec.map(Into::into) });
            Session::open(&path, None)?.carry_out(operation, Vec::new(), &target)
        }
        Command::Convert { path, target, to, codec } => {
            let operation =
                Operation::Convert(Convert { reach: Reach::Everything, to: to.into(), codec: codec.map(Into::into) });
            Session::open(&path, None)?.carry_out(operation, Vec::new(), &target)
        }
        Command::Restore { path, target, backup, area, dimension } => {
            let session = Session::open(&path, Some(&backup))?;
            let selection =
                ChunkSelection { strokes: area.into_iter().map(Stroke::Add).collect(), ..ChunkSelection::default() };
            let backup = session.backup.as_ref().map(|&(id, _)| id).ok_or("there is no backup")?;
            let operation = Rollback::of(session.dimension_ref(dimension.as_deref())?, selection, backup);
            session.carry_out(operation, Vec::new(), &target)
        }
        Command::Trim { path, target, chunks, dimension } => {
            let session = Session::open(&path, None)?;
            let operation = Trim::of(session.dimension_ref(dimension.as_deref())?, chunks.into());
            session.carry_out(operation, Vec::new(), &target)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sectorscope", &mut script);
            Outcome { out: String::from_utf8_lossy(&script).into(), ..Outcome::default() }.print();
            Ok(Status::Fine)
        }
    }
}
