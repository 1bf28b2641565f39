//! Tells the tests which optional inputs are there, so that those which lack theirs are reported as ignored.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    for (variable, flag) in [("SECTORSCOPE_CORPUS", "has_corpus"), ("SECTORSCOPE_WASM", "has_wasm")] {
        println!("cargo::rustc-check-cfg=cfg({flag})");
        // An optimised build takes minutes, and should not start again because a variable was set.
        if std::env::var("PROFILE").is_ok_and(|profile| profile == "debug") {
            println!("cargo::rerun-if-env-changed={variable}");
        }
        if std::env::var_os(variable).is_some() {
            println!("cargo::rustc-cfg={flag}");
        }
    }
}
