//! Turns an archive's entries into files with safe and distinct paths, and names whatever does not become one.

use std::collections::{BTreeMap, BTreeSet};

use super::archive::{ArchiveEntry, Attributes, Contents};
use crate::Error;
use crate::limits::{MAX_ARCHIVE_ENTRIES, MAX_ARCHIVE_NAME_BYTES, MAX_LINK_DEPTH, unpack_budget};
use crate::model::name;
use crate::model::omission::Omission;
use crate::words::number;

pub(super) enum EntryKind {
    File(ArchiveEntry),
    Folder(Attributes),
    /// With the path of an earlier entry.
    HardLink(String),
    /// With a path from the link's own folder.
    SymbolicLink(String),
    Special,
}

#[derive(Default)]
pub(super) struct Listing {
    contents: Contents,
    /// The position of each path among the files.
    positions: BTreeMap<String, usize>,
    /// The symbolic links that are yet to be followed, with their targets.
    links: BTreeMap<String, String>,
    entries: usize,
    /// The bytes that links have added.
    linked_bytes: u64,
}

/// A relative path that cannot lead out of its folder.
pub(super) fn confined(path: &str) -> String {
    Vec::from_iter(path.split('/').filter(|part| !matches!(*part, "" | "." | ".."))).join("/")
}

/// Where a symbolic link leads. `None` outside the archive.
fn followed(link: &str, target: &str) -> Option<String> {
    let mut parts = Vec::from_iter(name::folder(link).split_terminator('/'));
    for part in Some(target).filter(|target| !target.starts_with('/'))?.split('/') {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop()?,
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

/// The entries of a map that lie in a folder.
fn under<'a, T>(map: &'a BTreeMap<String, T>, folder: &str) -> impl Iterator<Item = (&'a String, &'a T)> + use<'a, T> {
    // `0` follows the slash in ASCII.
    map.range(format!("{folder}/")..format!("{folder}0"))
}

impl Listing {
    pub(super) fn add(&mut self, stored_name: &str, kind: EntryKind) -> Result<(), Error> {
        self.entries += 1;
        if self.entries > MAX_ARCHIVE_ENTRIES {
            let limit = number(MAX_ARCHIVE_ENTRIES);
            return Err(Error::Limit(format!("The archive has more than the limit of {limit} files.")));
        } else if stored_name.chars().count() > MAX_ARCHIVE_NAME_BYTES {
            return Err(Error::Limit(format!(
                "A name in the archive is past the limit of {MAX_ARCHIVE_NAME_BYTES} bytes."
            )));
        }
        let mut path = confined(stored_name);
        if let EntryKind::Folder(attributes) = kind {
            self.contents.folders.extend((!path.is_empty()).then_some((path, attributes)));
            return Ok(());
        }
        if path.is_empty() || stored_name.split('/').any(|part| part == "..") {
            path.extend(path.is_empty().then_some("unnamed"));
            self.contents.omissions.push(Omission::Renamed { path: path.clone(), from: stored_name.into() });
        }
        match kind {
            EntryKind::File(entry) => self.add_file(path, entry),
            EntryKind::SymbolicLink(target) => _ = self.links.insert(path, target),
            EntryKind::HardLink(target) => match self.file_at(&confined(&target)) {
                Some(entry) => self.add_file(path, entry),
                None => self.contents.omissions.push(Omission::DeadLink { path, target }),
            },
            EntryKind::Special | EntryKind::Folder(_) => self.contents.omissions.push(Omission::Special { path }),
        }
        Ok(())
    }

    fn file_at(&self, path: &str) -> Option<ArchiveEntry> {
        Some(self.contents.files[*self.positions.get(path)?].1)
    }

    /// Of two entries with one name the later wins, as when the archive is unpacked.
    fn add_file(&mut self, path: String, entry: ArchiveEntry) {
        let Some(&position) = self.positions.get(&path) else {
            self.positions.insert(path.clone(), self.contents.files.len());
            return self.contents.files.push((path, entry));
        };
        if std::mem::replace(&mut self.contents.files[position].1, entry) != entry {
            self.contents.omissions.push(Omission::Superseded { path });
        }
    }

    /// Lists under a link's path what lies at its target. False if nothing does.
    fn follow(&mut self, link: &str, target: &str, length: u64) -> Result<bool, Error> {
        let inner = under(&self.positions, target)
            .map(|(path, &position)| (&path[target.len()..], self.contents.files[position].1));
        let found = self.file_at(target).map(|entry| ("", entry)).into_iter().chain(inner);
        let found = Vec::from_iter(found.map(|(rest, entry)| (format!("{link}{rest}"), entry)));
        let is_found = !found.is_empty();
        for (path, entry) in found {
            self.linked_bytes = self.linked_bytes.saturating_add(entry.size);
            if self.linked_bytes > unpack_budget(length) {
                return Err(Error::Limit(
                    "The archive's links repeat more than the limit for its size. Unpack it first.".into(),
                ));
            }
            self.add(&path, EntryKind::File(entry))?;
        }
        Ok(is_found)
    }

    fn follow_links(&mut self, length: u64) -> Result<(), Error> {
        let folders = BTreeSet::from_iter(self.contents.folders.iter().map(|(path, _)| path.clone()));
        for round in (0..MAX_LINK_DEPTH).rev() {
            for (link, target) in self.links.clone() {
                let is_outside_itself =
                    |target: &String| !target.is_empty() && !link.starts_with(&format!("{target}/"));
                let Some(target) = followed(&link, &target).filter(is_outside_itself) else { continue };
                // A folder's own links are followed first, unless they never end.
                let is_ready = round < MAX_LINK_DEPTH / 2 || under(&self.links, &target).next().is_none();
                if is_ready && self.follow(&link, &target, length)? {
                    self.links.remove(&link);
                } else if round == 0 && folders.contains(&target) {
                    self.links.remove(&link);
                    self.contents.folders.push((link, Attributes::default()));
                }
            }
        }
        let dead = std::mem::take(&mut self.links).into_iter();
        self.contents.omissions.extend(dead.map(|(path, target)| Omission::DeadLink { path, target }));
        Ok(())
    }

    /// No file system holds a file and a folder of one name.
    fn rename_files_that_are_folders(&mut self) {
        let folders = BTreeMap::from_iter(self.contents.folders.iter().map(|(path, _)| (format!("{path}/"), ())));
        let is_folder =
            |path: &str| under(&self.positions, path).next().is_some() || under(&folders, path).next().is_some();
        for (path, _) in self.contents.files.iter_mut().filter(|(path, _)| is_folder(path)) {
            let names = (1..).map(|number| format!("{path}.file-{number}"));
            let free = names
                .into_iter()
                .find(|name| !is_folder(name) && !self.positions.contains_key(name))
                .unwrap_or_default();
            let from = std::mem::replace(path, free.clone());
            self.contents.omissions.push(Omission::Renamed { path: free, from });
        }
    }

    /// `length` is the archive's.
    pub(super) fn finish(mut self, length: u64) -> Result<Contents, Error> {
        self.follow_links(length)?;
        self.rename_files_that_are_folders();
        Ok(self.contents)
    }
}
