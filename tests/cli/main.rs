//! The program as a user runs it, on files in a temporary folder.

mod archives;
mod checking;
mod corpus;
mod files;
mod finding;
mod formats;
mod free_space;
#[cfg(unix)]
mod full_size;
#[cfg(unix)]
mod limits;
mod locating;
mod played;
mod reading;
mod reports;
mod restoring;
#[path = "../support/mod.rs"]
mod support;
mod trimming;
mod worlds;
mod writing;

use serde_json::Value;
use std::process::Command;
use support::java::{Mca, entities};
use support::samples::zip;
use support::worlds::{Files, Land};

struct Folder(tempfile::TempDir);

struct Run {
    code: i32,
    out: String,
    errors: String,
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Self { code: output.status.code().unwrap_or_else(|| panic!("{command:?} was killed: {errors}")), out, errors }
    }

    fn lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn swapped() -> Vec<u8> {
    Mca::with_chunks(3).entry(0, 3, 1).entry(1, 2, 1).0
}

/// A healthy world whose terrain has one hole.
fn world() -> [(&'static str, Vec<u8>); 3] {
    let bloated = [Mca::with_chunks(3).0, vec![0; 4096]].concat();
    [
        ("w/region/r.0.0.mca", bloated),
        ("w/entities/r.0.0.mca", Mca::new().add(1, &entities(1, 0)).0),
        ("w/session.lock", vec![1]),
    ]
}

impl Folder {
    fn with(files: &[(&str, Vec<u8>)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (path, bytes) in files {
            let path = folder.0.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, bytes).unwrap();
        }
        folder
    }

    fn of(parts: impl IntoIterator<Item = Files>) -> Self {
        let files: Files = parts.into_iter().flatten().collect();
        Self::with(&Vec::from_iter(files.iter().map(|(path, bytes)| (path.as_str(), bytes.clone()))))
    }

    /// What a command prints on standard output. It must end with this code.
    #[track_caller]
    fn expect(&self, code: i32, arguments: &str) -> String {
        let run = self.run(arguments);
        assert_eq!(run.code, code, "{arguments}\n{}{}", run.out, run.errors);
        run.out
    }

    /// The command must say these words, exit with 2 and make no output folder.
    #[track_caller]
    fn expect_refusal(&self, arguments: &str, words: &str) {
        let run = self.run(&format!("{arguments} -o refused"));
        assert!(run.code == 2 && run.errors.contains(words), "{arguments}\n{}{}", run.out, run.errors);
        assert!(!self.0.path().join("refused").exists(), "{arguments}");
    }

    fn files(&self, folder: &str) -> Files {
        self.list(folder).into_iter().map(|path| (path.clone(), self.read(&format!("{folder}/{path}")))).collect()
    }

    /// The chunks in a dimension's folder.
    fn land(&self, folder: &str) -> Land {
        Land::read(&self.files(folder), "")
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sectorscope"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    fn read(&self, path: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(path)).unwrap()
    }

    /// The files under a folder, sorted.
    fn list(&self, folder: &str) -> Vec<String> {
        let root = self.0.path().join(folder);
        let files = walkdir::WalkDir::new(&root)
            .sort_by_file_name()
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file());
        files.map(|entry| entry.path().strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/")).collect()
    }
}
