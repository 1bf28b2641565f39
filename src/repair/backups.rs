//! Whether a backup is of the file that is being repaired.

use crate::Error;
use crate::nbt::Content;
use crate::nbt::version::release;
use crate::region::{Layer, Record, Region, name};
use crate::terrain::heights;

/// Enough chunks that a large build does not decide it.
const SAMPLED: usize = 16;

impl Region {
    pub(crate) fn require_same_region(&self, backup: &Region) -> Result<(), Error> {
        let name = name::file_name(&backup.input.path);
        match self.home.zip(backup.home) {
            Some(([x, _, z], [other_x, _, other_z])) if (x, z) != (other_x, other_z) => {
                Err(Error::Refused(format!("The backup {name} is of region ({other_x}, {other_z}), not ({x}, {z}).")))
            }
            _ => self.require_same_layer(backup),
        }
    }

    pub(crate) fn require_same_layer(&self, backup: &Region) -> Result<(), Error> {
        let name = name::file_name(&backup.input.path);
        match self.layout.layer.zip(backup.layout.layer) {
            Some((ours, theirs)) if ours != theirs && self.chunk_count() > 0 && backup.chunk_count() > 0 => {
                Err(Error::Refused(format!("The backup {name} holds {theirs} data, and this file holds {ours} data.")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn require_usable_backup(&self, backup: &Region) -> Result<(), Error> {
        let (name, title) = (name::file_name(&backup.input.path), backup.reader.title(backup));
        backup
            .require_java()
            .map_err(|_| Error::Refused(format!("The backup {name} is no Java Edition region. It is {title}.")))?;
        self.require_same_region(backup)
    }

    /// Every world and dimension has files of the same names, so only content shows a mix-up.
    pub(super) fn doubts_about(&self, backup: &Region) -> Vec<String> {
        let name = name::file_name(&backup.input.path);
        let newest = |region: &Region| {
            region.all_records().filter_map(|(_, record)| record.content.as_ref()?.data_version).max()
        };
        let newer = newest(backup).zip(newest(self)).filter(|(theirs, ours)| theirs > ours).map(|(theirs, ours)| {
            let (theirs, ours) = (release(theirs), release(ours));
            format!(
                "The backup {name} is from {theirs}, and this file from {ours}. An older game cannot load its chunks."
            )
        });
        let foreign = self.land_differs(backup).then(|| {
            format!("The land in the backup {name} is not this file's. It seems to be of another world or dimension.")
        });
        foreign.into_iter().chain(newer).collect()
    }

    /// Whether most of the ground that both hold lies at another height.
    fn land_differs(&self, backup: &Region) -> bool {
        let is_finished = |record: &&Record| {
            record.layer == Layer::BLOCK && !record.damaged && record.content.as_ref().is_some_and(Content::is_finished)
        };
        let pairs: Vec<_> = (self.all_records().map(|(_, record)| record).filter(is_finished))
            .filter_map(|ours| Some((ours, backup.live(ours.slot()?).filter(is_finished)?)))
            .collect();
        let (mut same, mut different) = (0, 0);
        for &(ours, theirs) in pairs.iter().step_by(pairs.len().div_ceil(SAMPLED).max(1)) {
            let of = |region: &Region, record| region.tree(record).map_or(Vec::new(), |tree| heights(&tree));
            for (ours, theirs) in of(self, ours).into_iter().zip(of(backup, theirs)) {
                same += usize::from(ours.is_some() && ours == theirs);
                different += usize::from(ours != theirs);
            }
        }
        different > 2 * same
    }
}
