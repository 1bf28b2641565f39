//! Checks that imports run one way: a module may use only those that are listed before it.

mod page;
mod rust;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::paths;

/// The crate's top-level modules, a layer a line. The order holds inside a line too, which rules out cycles.
#[rustfmt::skip]
const CRATE: &[&str] = &[
    "bytes", "error", "limits", "words",
    "codec", "nbt",
    "model",
    "game",
    "formats",
    "analysis",
    "world",
    "change",
    "text",
    "render",
    "sample",
    "api", "lib",
    "view",
    "wasm", "cli", "fuzzing", "main",
];

/// The modules that have an order inside them too.
const INNER: &[(&str, &[&str])] = &[
    ("world", &["layout", "facts", "backup", "selection", "logs", "check", "explore", "mod"]),
    ("change", &["notices", "audit", "write", "workspace", "ops", "run", "summary", "history", "mod"]),
];

const PAGE: &[&str] = &[
    "worker",
    "core",
    "state",
    "ui",
    "canvas",
    "solid",
    "plan",
    "data",
    "inspector",
    "region",
    "map",
    "explore",
    "world",
    "shell",
    "main",
];

/// One mention of a top-level module.
struct Import {
    line: usize,
    module: String,
}

/// A source file. Its path is from the root of its tree, with forward slashes.
struct Source {
    path: String,
    text: String,
}

pub fn run() -> Result<()> {
    let root = paths::root();
    let exports = rust::Exports::of(&fs::read_to_string(root.join("src/lib.rs"))?);
    let mut faults = Vec::new();
    for source in sources(&root.join("src"), "", &["rs"])? {
        faults.extend(crate_faults(&source, &exports));
    }
    for source in sources(&root.join("www/src"), "", &["ts", "tsx"])? {
        faults.extend(page_faults(&source));
    }
    ensure!(faults.is_empty(), "imports must follow the order in xtask/src/layers.rs\n{}", faults.join("\n"));
    Ok(())
}

fn crate_faults(source: &Source, exports: &rust::Exports) -> Vec<String> {
    let mut found = faults("src", CRATE, source, &rust::imports(source, exports));
    for &(module, order) in INNER {
        if let Some(path) = source.path.strip_prefix(&format!("{module}/")) {
            let inner = Source { path: path.into(), text: String::new() };
            found.extend(faults(&format!("src/{module}"), order, &inner, &rust::imports_from(source, module)));
        }
    }
    found
}

fn page_faults(source: &Source) -> Vec<String> {
    faults("www/src", PAGE, source, &page::imports(source))
}

fn faults(tree: &str, order: &[&str], source: &Source, imports: &[Import]) -> Vec<String> {
    let rank = |module: &str| order.iter().position(|&listed| listed == module);
    let (path, own) = (&source.path, top_module(&source.path));
    let Some(own_rank) = rank(own) else { return vec![format!("{tree}/{path}:1: `{own}` is in no layer")] };
    let fault = |Import { line, module }: &Import| match rank(module) {
        Some(rank) if rank <= own_rank => None,
        Some(_) => Some(format!("{tree}/{path}:{line}: `{own}` uses `{module}`, which is a later layer")),
        None => Some(format!("{tree}/{path}:{line}: `{own}` uses `{module}`, which is in no layer")),
    };
    let mut faults: Vec<_> = imports.iter().filter_map(fault).collect();
    faults.dedup();
    faults
}

/// The first folder of a path, or the stem of a file at the root.
fn top_module(path: &str) -> &str {
    path.split(['/', '.']).next().unwrap_or(path)
}

/// The files with one of these extensions under `folder`, which is empty or ends in a slash.
fn sources(tree: &Path, folder: &str, extensions: &[&str]) -> Result<Vec<Source>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(tree.join(folder)).with_context(|| format!("cannot list {}", tree.display()))? {
        let entry = entry?;
        let path = format!("{folder}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            found.extend(sources(tree, &format!("{path}/"), extensions)?);
        } else if path.rsplit_once('.').is_some_and(|(_, extension)| extensions.contains(&extension)) {
            let text = fs::read_to_string(entry.path()).with_context(|| format!("cannot read {path}"))?;
            found.push(Source { path, text });
        }
    }
    found.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(found)
}
