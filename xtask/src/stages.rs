//! The time that each stage of a task takes.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::Result;

pub struct Stages {
    start: Instant,
    ended: Mutex<Vec<(&'static str, Duration)>>,
}

impl Stages {
    pub fn start() -> Self {
        Self { start: Instant::now(), ended: Mutex::default() }
    }

    pub fn run(&self, name: &'static str, stage: impl FnOnce() -> Result<()>) -> Result<()> {
        let start = Instant::now();
        let outcome = stage();
        if let Ok(mut ended) = self.ended.lock() {
            ended.push((name, start.elapsed()));
        }
        outcome
    }

    pub fn print(self) {
        eprintln!();
        for (name, time) in self.ended.into_inner().unwrap_or_default() {
            eprintln!("{:>5} s  {name}", time.as_secs());
        }
        eprintln!("{:>5} s  in all, with two builds side by side", self.start.elapsed().as_secs());
    }
}
