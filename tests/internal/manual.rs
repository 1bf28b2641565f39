//! The tables of `docs/reference/findings.md` are made from the code. `cargo xtask findings` writes them.

use crate::analysis::verdict::headline;
use crate::model::{Code, Severity, Topic};
use crate::world::check::codes;
use std::path::{Path, PathBuf};

fn docs(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(path)
}

fn word(value: impl serde::Serialize) -> String {
    serde_json::to_value(value).unwrap().as_str().unwrap().into()
}

/// The link bears the page's title, so a page that is missing fails here.
fn row(code: &str, severity: Severity, meaning: &str, remedy: &str, topic: Topic) -> String {
    let page = format!("guide/{}.md", word(topic));
    let text = std::fs::read_to_string(docs(&page)).unwrap_or_else(|error| panic!("{page}: {error}"));
    let title = text.lines().next().unwrap().trim_start_matches("# ");
    format!("| `{code}` | {} | {meaning} | {remedy} See [{title}](../{page}). |\n", word(severity))
}

fn of_one_file(code: &Code) -> String {
    let (meaning, advice) = (code.meaning(), code.advice());
    let title =
        headline(meaning.headline, 1, "chunk").replacen("1 ", "A ", usize::from(meaning.headline.starts_with('{')));
    let explanation = format!("**{title}.** {} {}", meaning.happened, meaning.consequence);
    row(meaning.name, meaning.severity, &explanation, advice.remedy, advice.topic)
}

fn of_a_world(code: &codes::WorldCode) -> String {
    row(code.name, code.severity, code.manual[0], code.manual[1], code.topic)
}

/// The page with the first table after `heading` made of these rows.
fn with_table(page: &str, heading: &str, rows: String) -> String {
    const HEAD: &str = "| Code | Severity | What it means | What to do |\n|---|---|---|---|\n";
    let section = page.find(heading).unwrap();
    let start = section + page[section..].find(HEAD).unwrap() + HEAD.len();
    let old: usize = page[start..].split_inclusive('\n').take_while(|line| line.starts_with('|')).map(str::len).sum();
    [&page[..start], &rows, &page[start + old..]].concat()
}

#[test]
fn the_tables_of_findings_are_current() {
    let path = docs("reference/findings.md");
    let page = std::fs::read_to_string(&path).unwrap();
    let current = with_table(&page, "## Of one file", Code::ALL.iter().map(of_one_file).collect());
    let current = with_table(&current, "## Of a whole world", codes::ALL.iter().map(of_a_world).collect());
    if std::env::var_os("SECTORSCOPE_WRITE_FINDINGS").is_some() {
        std::fs::write(&path, &current).unwrap();
    }
    assert!(std::fs::read_to_string(&path).unwrap() == current, "{path:?} is stale: run `cargo xtask findings`");
}
