//! Which files a conversion takes together, and which would overwrite each other's result.

use crate::model::{Format, name};
use crate::world::catalog::Listed;
use crate::world::files::FileSet;
use std::collections::{BTreeMap, HashMap};

/// Files that are layers of one region have one family.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kin {
    /// By the position of its dimension among all, and its region.
    Placed(usize, Option<[i32; 3]>),
    /// A file without a place in a world, by its position.
    Alone(usize),
}

pub(super) struct Rivals<'a> {
    files: &'a FileSet,
    to: Format,
    kin: HashMap<usize, Kin>,
    /// The files whose result would go to one folder and region.
    by_target: HashMap<(&'a str, [i32; 3]), Vec<&'a Listed>>,
}

impl<'a> Rivals<'a> {
    pub(super) fn among(files: &'a FileSet, to: Format) -> Self {
        let mut kin = HashMap::new();
        for (at, dimension) in files.catalog.worlds.iter().flat_map(|world| &world.dimensions).enumerate() {
            kin.extend(dimension.files.iter().map(|listed| (listed.file, Kin::Placed(at, listed.region))));
        }
        let mut rivals = Self { files, to, kin, by_target: HashMap::new() };
        for listed in files.regions() {
            if let Some(target) = rivals.target(listed) {
                rivals.by_target.entry(target).or_default().push(listed);
            }
        }
        rivals
    }

    /// A SectorFile takes all layers of a region at once. Otherwise each file stands alone.
    pub(super) fn groups(&self, listed: &[&'a Listed]) -> Vec<Vec<&'a Listed>> {
        let mut groups: BTreeMap<Kin, Vec<_>> = BTreeMap::new();
        for &listed in listed {
            let kin = if self.to == Format::SectorFile { self.kin_of(listed) } else { Kin::Alone(listed.file) };
            groups.entry(kin).or_default().push(listed);
        }
        groups.into_values().collect()
    }

    /// A file that wants the same result, and has as good a claim to it.
    pub(super) fn of(&self, listed: &Listed) -> Option<&'a Listed> {
        let has_a_claim = |other: &&Listed| {
            self.kin_of(other) != self.kin_of(listed) && (self.is_leftover(listed) || !self.is_leftover(other))
        };
        self.by_target.get(&self.target(listed)?)?.iter().copied().find(has_a_claim)
    }

    fn kin_of(&self, listed: &Listed) -> Kin {
        self.kin.get(&listed.file).copied().unwrap_or(Kin::Alone(listed.file))
    }

    /// A copy under another name, or the `.mcr` that an upgraded world leaves beside its `.mca`.
    fn is_leftover(&self, listed: &Listed) -> bool {
        !self.kin.contains_key(&listed.file) || name::has_extension(self.files.path(listed), "mcr")
    }

    /// `None` for a leftover that is in the new format already, which keeps its name.
    fn target(&self, listed: &Listed) -> Option<(&'a str, [i32; 3])> {
        let path = self.files.path(listed);
        let extensions: &[_] = if self.to == Format::SectorFile { &["sf"] } else { &["mca", "mcr"] };
        let keeps_its_name = self.is_leftover(listed) && extensions.iter().any(|own| name::has_extension(path, own));
        Some((name::dimension_folder(path), name::region(path).filter(|_| !keeps_its_name)?))
    }
}
