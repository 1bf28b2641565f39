//! Which files a conversion takes together, and which would overwrite each other's result.

use crate::model::{Format, name};
use crate::world::layout::catalog::Listed;
use crate::world::layout::files::FileSet;
use std::collections::{BTreeMap, HashMap};

/// Identifies a file's region. The layers of one region have the same identity.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RegionIdentity {
    /// A file in a world: the index of its dimension, and its region's coordinates.
    Placed(usize, Option<[i32; 3]>),
    /// A file outside any world, by its index.
    Alone(usize),
}

pub(super) struct TargetConflicts<'a> {
    files: &'a FileSet,
    to: Format,
    identity: HashMap<usize, RegionIdentity>,
    /// The files whose result would go to one folder and region.
    by_target: HashMap<(&'a str, [i32; 3]), Vec<&'a Listed>>,
}

impl<'a> TargetConflicts<'a> {
    pub(super) fn among(files: &'a FileSet, to: Format) -> Self {
        let mut identity = HashMap::new();
        for (at, dimension) in files.catalog.worlds.iter().flat_map(|world| &world.dimensions).enumerate() {
            identity
                .extend(dimension.files.iter().map(|listed| (listed.file, RegionIdentity::Placed(at, listed.region))));
        }
        let mut rivals = Self { files, to, identity, by_target: HashMap::new() };
        for listed in files.regions() {
            if let Some(target) = rivals.target(listed) {
                rivals.by_target.entry(target).or_default().push(listed);
            }
        }
        rivals
    }

    /// A SectorFile takes all layers of a region at once. Otherwise each file stands alone.
    pub(super) fn groups(&self, listed: &[&'a Listed]) -> Vec<Vec<&'a Listed>> {
        let mut groups: BTreeMap<RegionIdentity, Vec<_>> = BTreeMap::new();
        for &listed in listed {
            let identity = if self.to == Format::SectorFile {
                self.identity_of(listed)
            } else {
                RegionIdentity::Alone(listed.file)
            };
            groups.entry(identity).or_default().push(listed);
        }
        groups.into_values().collect()
    }

    /// Another file whose result would overwrite this one's. A leftover never blocks a current file.
    pub(super) fn of(&self, listed: &Listed) -> Option<&'a Listed> {
        let has_a_claim = |other: &&Listed| {
            self.identity_of(other) != self.identity_of(listed)
                && (self.is_leftover(listed) || !self.is_leftover(other))
        };
        self.by_target.get(&self.target(listed)?)?.iter().copied().find(has_a_claim)
    }

    fn identity_of(&self, listed: &Listed) -> RegionIdentity {
        self.identity.get(&listed.file).copied().unwrap_or(RegionIdentity::Alone(listed.file))
    }

    /// Whether a file is a renamed copy, or the `.mcr` that an upgraded world leaves beside its `.mca`.
    fn is_leftover(&self, listed: &Listed) -> bool {
        !self.identity.contains_key(&listed.file) || name::has_extension(self.files.path(listed), "mcr")
    }

    /// The folder and region of a file's result. `None` for a leftover already in the new format, which keeps its name.
    fn target(&self, listed: &Listed) -> Option<(&'a str, [i32; 3])> {
        let path = self.files.path(listed);
        let extensions: &[_] = match self.to {
            Format::SectorFile => &["sf"],
            Format::Linear => &["linear"],
            _ => &["mca", "mcr"],
        };
        let keeps_its_name = self.is_leftover(listed) && extensions.iter().any(|own| name::has_extension(path, own));
        Some((name::dimension_folder(path), name::region(path).filter(|_| !keeps_its_name)?))
    }
}
