//! The public methods of [`Region`]. The work is done by the modules that they call.

use super::plan::{self, Plan, RepairOptions};
use super::report::{self, Report};
use crate::Error;
use crate::analysis::{verdict, verify};
use crate::codec::{Codec, Decoder};
use crate::formats::Region;
use crate::model::{Input, Layer, RecordId, Slot};
use crate::words::capitalised;

impl Region {
    /// Detects the format, decompresses every record, checks its tree and position, and searches
    /// free space for records that no entry points to.
    ///
    /// # Errors
    ///
    /// Only when the file is no region file, or is past a limit. Damage is in the [report](Self::report).
    pub fn open(input: Input) -> Result<Self, Error> {
        verify::open(input)
    }

    /// The state of the file in one plain sentence.
    pub fn verdict(&self) -> String {
        verdict::sentence(self)
    }

    /// The records, space and findings of the file.
    pub fn report(&self) -> Report {
        report::of(self)
    }

    /// The decompressed bytes of the record at a position inside the region, or `None` where the
    /// table has no entry. `y` is 0 in a flat format.
    ///
    /// # Errors
    ///
    /// When the entry exists but the game could not load its record.
    pub fn read(&self, layer: Layer, x: u32, y: u32, z: u32) -> Result<Option<Vec<u8>>, Error> {
        let Some(slot) = self.layout.geometry.index([x, y, z]).map(|index| Slot { layer, index }) else {
            return Ok(None);
        };
        let Some(index) = self.layout.find(slot) else { return Ok(None) };
        let record = &self.layout.records[index];
        let mut decoder = Decoder::default();
        if record.state.loads() && self.decode(record, &mut decoder).is_some() {
            return Ok(Some(decoder.into_output()));
        }
        let id = Some(RecordId::Live(index));
        let reason = self.findings_of(id).next().map_or("", |finding| &finding.message);
        Err(Error::Unreadable(format!("{} cannot be read. {reason}", capitalised(&self.label(slot)))))
    }

    /// Plans the repair of a region in its own format, or of an NBT file. `docs/reference/repair.md` gives the rules.
    /// For a damaged file this searches for flipped bits, which can take seconds.
    ///
    /// # Errors
    ///
    /// When the file cannot be written, or a backup is of another region or cannot be read at all.
    pub fn plan_repair<'a>(&'a self, options: &RepairOptions<'a>) -> Result<Plan<'a>, Error> {
        plan::repair(self, options)
    }

    /// Plans a copy without holes. With a codec, every record is recompressed; without, streams
    /// are copied. Orphans and unreadable records do not survive: see [`Plan::losses`].
    ///
    /// # Errors
    ///
    /// When the file cannot be written, or its readers do not accept the codec. Also while free space holds a newer
    /// save than one in use, or chunks under a zeroed run of the table: [`Self::plan_repair`] settles both.
    pub fn plan_compact(&self, codec: Option<Codec>) -> Result<Plan<'_>, Error> {
        plan::compact(self, codec)
    }
}
