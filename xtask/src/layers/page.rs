//! The top-level folders that a TypeScript file imports from.

use super::{Import, Source, top_module};

/// What comes before the quoted path of an import.
const LEADS: [&str; 4] = ["from", "import", "import(", "URL("];
/// Any layer may use these.
const FREE: [&str; 2] = ["styles", "pkg"];

pub(super) fn imports(source: &Source) -> Vec<Import> {
    let mut imports = Vec::new();
    for (line, text) in (1..).zip(source.text.lines()) {
        if text.trim_start().starts_with(['/', '*']) {
            continue;
        }
        let pieces: Vec<_> = text.split(['"', '\'']).collect();
        for pair in pieces.windows(2) {
            if pair[1].starts_with('.') && LEADS.iter().any(|lead| pair[0].trim_end().ends_with(lead)) {
                let module = top_module(&resolved(&source.path, pair[1])).to_owned();
                if !FREE.contains(&module.as_str()) {
                    imports.push(Import { line, module });
                }
            }
        }
    }
    imports
}

/// The path that `relative` leads to from `file`. One that leaves the tree starts at the folder that it enters.
fn resolved(file: &str, relative: &str) -> String {
    let mut parts: Vec<_> = file.split('/').collect();
    parts.pop();
    for part in relative.split('/') {
        match part {
            "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
