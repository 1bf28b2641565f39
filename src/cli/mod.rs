//! The command line: the only code that touches a file system.

mod arguments;
mod backups;
mod clashes;
mod destination;
mod inputs;
mod listing;
mod picture;
mod reading;
mod runner;
mod writing;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use runner::{Outcome, Status};
use std::process::ExitCode;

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
        Command::Inspect { paths, json } => Ok(reading::inspect(&paths, json)),
        Command::Search { path, query, json } => reading::search(&path, &query, json),
        Command::Diff { old, new, json } => reading::diff(&old, &new, json),
        Command::Extract { path, output, notation } => writing::extract(&path, &output, notation.into()),
        Command::Repair { path, output, restore_deleted, backup, dry_run } => {
            writing::repair(&path, output.as_deref().filter(|_| !dry_run), restore_deleted, backup.as_deref())
        }
        Command::Compact { path, output, codec } => writing::rewrite(&path, &output, None, codec.map(Into::into)),
        Command::Convert { path, output, to, codec } => {
            writing::rewrite(&path, &output, Some(to.into()), codec.map(Into::into))
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "sectorscope", &mut script);
            Outcome { out: String::from_utf8_lossy(&script).into(), ..Outcome::default() }.print();
            Ok(Status::Fine)
        }
    }
}
