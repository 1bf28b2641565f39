use super::*;

fn in_crate(path: &str, text: &str) -> Vec<String> {
    let exports = rust::Exports::of("pub use error::Error;\npub use formats::{Region, zip::Zip};");
    crate_faults(&Source { path: path.into(), text: text.into() }, &exports)
}

fn in_page(path: &str, text: &str) -> Vec<String> {
    page_faults(&Source { path: path.into(), text: text.into() })
}

#[test]
fn a_module_may_use_itself_and_earlier_layers() {
    let text = "use crate::{Error, model::{self, Slot as Place}};\npub(crate) fn f() { crate::nbt::check() }";
    assert!(in_crate("model/name.rs", text).is_empty());
}

#[test]
fn a_later_layer_is_refused_with_its_file_and_line() {
    assert_eq!(
        in_crate("model/name.rs", "\nfn f() { crate::text::loss() }"),
        ["src/model/name.rs:2: `model` uses `text`, which is a later layer"]
    );
}

#[test]
fn groups_and_root_exports_are_seen_through() {
    assert_eq!(
        in_crate("nbt/mod.rs", "use crate::{\n    bytes::{Order, view},\n    Region,\n    world::layout,\n};"),
        [
            "src/nbt/mod.rs:3: `nbt` uses `formats`, which is a later layer",
            "src/nbt/mod.rs:4: `nbt` uses `world`, which is a later layer"
        ]
    );
}

#[test]
fn the_folders_inside_change_and_world_have_an_order_too() {
    assert!(in_crate("change/ops/trim/mod.rs", "use super::job::Job;\nuse crate::change::write::Proposal;").is_empty());
    assert_eq!(
        in_crate("change/audit/mod.rs", "use super::{notices::Loss, ops::Operation};"),
        ["src/change/audit/mod.rs:1: `audit` uses `ops`, which is a later layer"]
    );
    assert_eq!(in_crate("world/layout/files.rs", "use crate::world::check::Finding;").len(), 1);
}

#[test]
fn super_counts_only_when_it_leaves_the_layer() {
    assert!(in_crate("nbt/walk.rs", "use super::text;").is_empty());
    assert!(in_crate("nbt/mod.rs", "mod tests { use super::text; }").is_empty());
    assert_eq!(in_crate("nbt/mod.rs", "mod tests {} use super::text;").len(), 1);
    assert_eq!(in_crate("nbt/walk.rs", "use super::{Tag, super::text};").len(), 1);
    assert_eq!(in_crate("words.rs", "use super::Region;").len(), 1);
}

#[test]
fn comments_and_literals_are_not_imports() {
    let text = r##"/* crate::cli */ fn f<'a>() { ('"', '\'', "\" crate::cli", r#"" crate::cli"#) } // crate::cli"##;
    assert!(in_crate("words.rs", text).is_empty());
    assert_eq!(in_crate("words.rs", &format!("{text}\nuse crate::cli;")).len(), 1);
}

#[test]
fn modules_of_one_layer_cannot_use_each_other_both_ways() {
    assert!(in_crate("nbt/mod.rs", "use crate::codec::Codec;").is_empty());
    assert_eq!(in_crate("codec/mod.rs", "use crate::nbt::Tree;").len(), 1);
}

#[test]
fn a_module_in_no_layer_is_refused() {
    assert_eq!(in_crate("misc/mod.rs", ""), ["src/misc/mod.rs:1: `misc` is in no layer"]);
    assert_eq!(in_page("misc/a.ts", ""), ["www/src/misc/a.ts:1: `misc` is in no layer"]);
}

#[test]
fn the_page_may_use_earlier_folders_styles_and_the_bindings() {
    for path in ["./shell", "../core/pool", "../styles/a.css", "../../pkg/sectorscope", "preact"] {
        assert!(in_page("ui/a.tsx", &format!("import {{ a }} from \"{path}\";")).is_empty(), "{path}");
    }
    assert!(in_page("main.tsx", "import { App } from \"./shell/App\";").is_empty());
}

#[test]
fn the_page_may_not_use_later_folders() {
    for text in ["} from \"../world/map\";", "import \"../world/map\";", "await import('../world/map');"] {
        assert_eq!(in_page("ui/a.tsx", text), ["www/src/ui/a.tsx:1: `ui` uses `world`, which is a later layer"]);
    }
}
