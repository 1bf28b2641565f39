//! Every development task, behind `cargo xtask`. Each one installs what it needs.

mod bench;
mod dist;
mod docs;
mod layers;
mod options;
mod package;
mod page;
mod paths;
mod process;
mod setup;
mod stages;
mod test;
mod wasm;

use std::process::ExitCode;

use anyhow::{Result, bail};

use options::Options;

const USAGE: &str = "\
Usage: cargo xtask <command>

  build [--quick]             write the site to dist/, and the single file dist/sectorscope.html
  serve [--quick] [--port N]  build, then serve dist/ on localhost
  test  [--full]              run the linters, the type check, the Rust tests and the main browser tests;
                              --full adds the rest, the limits at full size, packaging and the optimised build
  layers                      check that imports run one way, in the crate and in the page
  bench [FILE] [--no-worlds]  time us and our peers on a region, and on large worlds made of its chunks
  dist  [--program-only]      write a release's files and their checksums to target/dist/
  findings                    rewrite the tables of docs/reference/findings.md from the code
  pictures [--quick]          build, then take every picture in docs/images/ from generated worlds
  package [--quick]           write the npm package to target/npm/
  wasm  [--quick]             compile the core and its bindings to www/pkg/

--quick optimises the WebAssembly less, and rebuilds it in seconds.";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    match arguments.next().as_deref() {
        Some("build") => page::build(Options::parse(arguments, &["--quick"])?.profile),
        Some("serve") => {
            let options = Options::parse(arguments, &["--quick", "--port"])?;
            page::serve(options.profile, options.port)
        }
        Some("test") => test::run(Options::parse(arguments, &["--full"])?.is_full),
        Some("layers") => Options::parse(arguments, &[]).and_then(|_| layers::run()),
        Some("dist") => dist::run(Options::parse(arguments, &["--program-only"])?),
        Some("findings") => Options::parse(arguments, &[]).and_then(|_| docs::write_findings()),
        Some("pictures") => docs::take_pictures(Options::parse(arguments, &["--quick"])?.profile),
        Some("package") => package::build(Options::parse(arguments, &["--quick"])?.profile),
        Some("bench") => bench::run(Options::parse(arguments, &["FILE", "--no-worlds"])?),
        Some("wasm") => wasm::build(Options::parse(arguments, &["--quick"])?.profile),
        None | Some("help" | "--help" | "-h") => {
            println!("{USAGE}");
            Ok(())
        }
        Some(unknown) => bail!("unknown command `{unknown}`\n\n{USAGE}"),
    }
}
