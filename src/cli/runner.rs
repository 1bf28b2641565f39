//! Runs jobs on every core, and prints their results in order.

use super::Failure;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::iter::{ParallelBridge, ParallelIterator};
use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{ErrorKind, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, mpsc};

/// The exit code. Of several, the worst counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    #[default]
    Fine,
    Faulty,
    Unusable,
}

/// Escapes what a terminal would act on. It is valid inside a JSON string too.
pub(super) fn safe(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in crate::model::raw_name::legible(text).chars() {
        let _ = match letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            true => write!(escaped, "\\u{:04x}", u32::from(letter)),
            false => escaped.write_char(letter),
        };
    }
    escaped
}

/// What one job has to say.
#[derive(Default)]
pub(super) struct Outcome {
    pub out: String,
    pub errors: Vec<Failure>,
    pub status: Status,
}

impl Outcome {
    pub(super) fn failed(failure: Failure) -> Self {
        Self { errors: vec![failure], status: Status::Unusable, ..Self::default() }
    }

    pub(super) fn line(&mut self, text: &str) {
        self.out += &safe(text);
        self.out.push('\n');
    }

    /// Prints this as a command's whole output, and returns its status. A closed pipe is no failure.
    pub(super) fn deliver(&self) -> Result<Status, Failure> {
        match self.print().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            Some(error) => Err(format!("cannot write the output: {error}")),
            None => Ok(self.status),
        }
    }

    /// Returns the error of a standard output that takes no more.
    pub(super) fn print(&self) -> Option<std::io::Error> {
        for error in &self.errors {
            let _ = std::io::stderr().write_all(format!("sectorscope: {}\n", safe(error)).as_bytes());
        }
        let mut out = std::io::stdout().lock();
        out.write_all(self.out.as_bytes()).and_then(|()| out.flush()).err()
    }
}

/// What to do once nobody reads the output.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unread {
    Stop,
    /// Keep going, because the files being written matter more than the output.
    CarryOn,
}

/// Returns how many jobs ended in each status. Only the regions being worked on are in memory.
pub(super) fn run_all<T: Sync>(
    jobs: &[T],
    unread: Unread,
    work: impl Fn(&T) -> Result<Outcome, Failure> + Sync,
) -> [usize; 3] {
    // It hides itself when standard error is no terminal.
    let bar = if jobs.len() > 1 { ProgressBar::new(jobs.len() as u64) } else { ProgressBar::hidden() };
    bar.set_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left").unwrap_or(ProgressStyle::default_bar()),
    );
    // Each job announces its result's channel in order. The bound keeps a slow job from piling up the others' output.
    let (announce, announced) = mpsc::sync_channel(4 * rayon::current_num_threads());
    let queue = jobs.iter().map_while(move |job| {
        let (sender, receiver) = mpsc::channel();
        announce.send(receiver).ok().map(|()| (job, sender))
    });
    let mut tally = [0; 3];
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| {
            queue.par_bridge().for_each(|(job, sender)| {
                let result = catch_unwind(AssertUnwindSafe(|| work(job)))
                    .unwrap_or(Err("A file made Sectorscope fail. Please report it.".into()));
                let _ = sender.send(result.unwrap_or_else(Outcome::failed));
            });
        });
        for outcome in announced.into_iter().take(jobs.len()).filter_map(|receiver| receiver.recv().ok()) {
            tally[outcome.status as usize] += 1;
            bar.inc(1);
            match bar.suspend(|| outcome.print()).filter(|_| unread == Unread::Stop) {
                None => continue,
                Some(error) if error.kind() == ErrorKind::BrokenPipe => {}
                Some(error) => {
                    Outcome::failed(format!("cannot write the output: {error}")).print();
                    tally[Status::Unusable as usize] += 1;
                }
            }
            break;
        }
    });
    bar.finish_and_clear();
    tally
}

/// Runs work that prints nothing, and returns its results in order.
pub(super) fn run_quietly<T: Sync, R: Send>(jobs: &[T], work: impl Fn(&T) -> R + Sync) -> Result<Vec<R>, Failure> {
    let results = Mutex::new(BTreeMap::new());
    run_all(&Vec::from_iter(jobs.iter().enumerate()), Unread::CarryOn, |&(position, job)| {
        let result = work(job);
        results.lock().map_err(|error| error.to_string())?.insert(position, result);
        Ok(Outcome::default())
    });
    let results = results.into_inner().ok().filter(|results| results.len() == jobs.len());
    results
        .map(|results| results.into_values().collect())
        .ok_or("a file could not be examined, so nothing is written.".into())
}

pub(super) fn worst(tally: [usize; 3]) -> Status {
    [Status::Unusable, Status::Faulty].into_iter().find(|&status| tally[status as usize] > 0).unwrap_or_default()
}
