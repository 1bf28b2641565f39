//! The flags that follow a command.

use anyhow::{Context, Result, bail};

use crate::wasm::Profile;

#[derive(Default)]
pub struct Options {
    pub profile: Profile,
    pub port: Option<u16>,
    pub file: Option<String>,
    pub without_worlds: bool,
    pub is_program_only: bool,
    pub is_full: bool,
}

impl Options {
    /// Refuses any flag outside `accepted`, so that none is silently ignored.
    pub fn parse(mut arguments: impl Iterator<Item = String>, accepted: &[&str]) -> Result<Self> {
        let mut options = Self::default();
        while let Some(argument) = arguments.next() {
            match accepted.iter().copied().find(|&flag| flag == argument) {
                Some("--quick") => options.profile = Profile::Quick,
                Some("--port") => {
                    let port = arguments.next().and_then(|number| number.parse().ok());
                    options.port = Some(port.context("--port needs a number up to 65535")?);
                }
                Some("--program-only") => options.is_program_only = true,
                Some("--full") => options.is_full = true,
                Some("--no-worlds") => options.without_worlds = true,
                _ if accepted.contains(&"FILE") && options.file.is_none() && !argument.starts_with('-') => {
                    options.file = Some(argument);
                }
                _ => bail!("unexpected `{argument}`: this command takes {}", accepted.join(" and ")),
            }
        }
        Ok(options)
    }
}
