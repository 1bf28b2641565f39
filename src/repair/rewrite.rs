//! Plans new files without gaps: compaction within a format, and conversion between formats.

use super::steps::{Item, StepKind, Steps};
use super::target::{Change, Copied, Target, Treatment};
use super::{Choice, Plan, paths};
use crate::Error;
use crate::codec::Codec;
use crate::formats::Format;
use crate::region::{Layer, Record, RecordId, Region, Severity, Slot, State, Trust, name};
use crate::sorting::Distinct;
use crate::words::{agree, capitalised, count, number};
use std::collections::BTreeMap;

/// The first release that reads each codec, with its `DataVersion`.
const INTRODUCED: [(Codec, i32, &str); 2] = [(Codec::None, 2225, "1.15"), (Codec::Lz4, 3837, "1.20.5")];

#[derive(Default)]
pub(crate) struct Rewrite<'a> {
    /// `None` keeps each file's format, and its path.
    pub to: Option<Format>,
    /// `None` copies streams.
    pub codec: Option<Codec>,
    pub choices: &'a [Choice],
    /// Table indexes to leave out of every layer, sorted.
    pub delete: &'a [u32],
    /// Name the result as the game would, whatever the input was called.
    pub proper_name: bool,
}

impl Region {
    /// Plans a copy without holes. With a codec, every record is recompressed; without, streams
    /// are copied. Orphans and unreadable records do not survive: see [`Plan::losses`].
    ///
    /// # Errors
    ///
    /// When the format is read-only, or its readers do not accept the codec.
    pub fn plan_compact(&self, codec: Option<Codec>) -> Result<Plan<'_>, Error> {
        Rewrite { codec, ..Rewrite::default() }.plan(&[self])
    }
}

impl<'a> Plan<'a> {
    /// Plans the conversion of one region: its terrain, entity and poi files to one SectorFile, or
    /// back. Without a codec, streams are copied where the new format accepts them.
    ///
    /// ```
    /// use sectorscope::{Codec, Format, Input, Plan, Region};
    ///
    /// let terrain = Region::open(Input::new("world/region/r.1.2.mca", Vec::new()))?;
    /// let entities = Region::open(Input::new("world/entities/r.1.2.mca", Vec::new()))?;
    /// let output = Plan::convert(&[&terrain, &entities], Format::SectorFile, Some(Codec::Zstd))?.apply()?;
    /// assert_eq!(output.files[0].path, "world/sectors/1.2.sf");
    /// assert_eq!(output.remove, ["world/region/r.1.2.mca", "world/entities/r.1.2.mca"]);
    /// # Ok::<(), sectorscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// When the files are not the layers of one Java Edition region, or the format or codec cannot be written.
    pub fn convert(sources: &[&'a Region], to: Format, codec: Option<Codec>) -> Result<Self, Error> {
        Rewrite { to: Some(to), codec, ..Rewrite::default() }.plan(sources)
    }
}

impl Rewrite<'_> {
    pub(crate) fn plan<'a>(&self, sources: &[&'a Region]) -> Result<Plan<'a>, Error> {
        let first = *sources.first().ok_or_else(|| Error::Refused("There is no file to convert.".into()))?;
        let format = self.to.unwrap_or(first.layout.format);
        let region = self.check(sources, format)?;
        let mut plan = Plan::default();
        let mut steps = Steps::new(self.choices);
        let mut targets: BTreeMap<String, Target> = BTreeMap::new();
        for &source in sources {
            let path_for = |layer| match source.layout.format == format {
                true if self.proper_name => {
                    format!("{}{}", name::folder(&source.input.path), paths::file_name(source, format, region))
                }
                true => source.input.path.clone(),
                false => paths::converted(source, format, layer, region),
            };
            let earlier_losses = plan.losses.len();
            let carried = self.carried(source, format, &mut steps, &mut plan);
            if !self.delete.is_empty() && carried.is_empty() && !source.layout.records.is_empty() {
                plan.superseded.extend(Target::over(source).side_paths().chain([source.input.path.clone()]));
                continue;
            }
            // A file with nothing in it still gets its counterpart.
            let layers = carried
                .iter()
                .map(|(slot, _)| slot.layer)
                .chain(carried.is_empty().then(|| source.layout.layer.unwrap_or_default()));
            for layer in layers.distinct() {
                let path = path_for(layer);
                let new = || Target {
                    path: path.clone(),
                    format,
                    region,
                    sources: Vec::new(),
                    in_place: false,
                    ..Target::over(source)
                };
                let target = targets.entry(path.clone()).or_insert_with(new);
                if !target.sources.iter().any(|&known| std::ptr::eq(known, source)) {
                    target.sources.push(source);
                }
                for &(slot, copied) in carried.iter().filter(|(slot, _)| slot.layer == layer) {
                    if target.changes.insert(slot, Change::Copy(copied)).is_some() {
                        return Err(Error::Refused(format!(
                            "Two of the files hold {}. Convert only one of them.",
                            source.label(slot)
                        )));
                    }
                    // Layers that disagree on their region are each sound alone, but not together.
                    if copied.record.damaged
                        || copied.record.state == State::Unverified
                        || source.home.is_some_and(|home| {
                            sources.iter().any(|other| other.home.is_some_and(|other| other != home))
                        })
                    {
                        target.tolerated.insert(slot);
                    }
                }
            }
            if source.layout.format != format {
                plan.superseded.push(source.input.path.clone());
            }
            note_what_is_left_behind(source, &mut plan);
            if let Some(folder) = source.layout.layer.and_then(Layer::folder).filter(|_| sources.len() > 1) {
                let file = name::file_name(&source.input.path);
                plan.losses[earlier_losses..].iter_mut().for_each(|loss| *loss = format!("{folder}/{file}: {loss}"));
            }
        }
        plan.targets = targets.into_values().collect();
        plan.targets.iter_mut().for_each(leave_alone_if_no_smaller);
        let listed = sources.iter().flat_map(|source| &source.layout.records).filter_map(|record| record.index);
        let deleted = listed.filter(|index| self.delete.binary_search(index).is_ok()).distinct();
        steps.offer_whole(StepKind::Delete, deleted.len(), true, "");
        self.describe(format, &mut steps, &mut plan);
        Ok(Plan { steps: steps.finish(), ..plan })
    }

    /// Returns the region that all sources are of.
    fn check(&self, sources: &[&Region], format: Format) -> Result<Option<[i32; 3]>, Error> {
        for source in sources {
            if self.to.is_some() { source.require_java() } else { source.require_writable() }?;
        }
        if !format.is_writable() {
            return Err(Error::Refused("Only Anvil and SectorFile can be written.".into()));
        }
        if let Some(codec) = self.codec.filter(|&codec| !format.accepts(codec)) {
            let others: Vec<_> =
                Codec::ALL.into_iter().filter(|&codec| format.accepts(codec)).map(Codec::name).collect();
            return Err(Error::Refused(format!(
                "The game cannot read {} in this format. Choose one of {}.",
                codec.name(),
                others.join(", ")
            )));
        }
        let mut regions = sources.iter().filter_map(|source| source.layout.named.or(source.home));
        let region = regions.next();
        match regions.any(|other| Some(other) != region) {
            true => Err(Error::Refused("The files are of different regions.".into())),
            false => Ok(region),
        }
    }

    /// The records that go into the result. Each that does not is announced.
    fn carried<'a>(
        &self,
        source: &'a Region,
        format: Format,
        steps: &mut Steps,
        plan: &mut Plan,
    ) -> Vec<(Slot, Copied<'a>)> {
        let converting = source.layout.format != format;
        let mut carried = Vec::new();
        let (mut garbage, earlier_losses) = (0, plan.losses.len());
        for (index, record) in source.layout.records.iter().enumerate() {
            let Some(slot) = record.slot().filter(|slot| self.delete.binary_search(&slot.index).is_err()) else {
                continue;
            };
            let (id, label) = (Some(RecordId::Live(index)), capitalised(&source.label(slot)));
            let reason = || source.findings_of(id).next().map_or(String::new(), |finding| finding.message.clone());
            if converting
                && record.state == State::Absent
                && !source.input.whole_folder
                && !steps.offer(StepKind::Gone, Item { slot, on: false, detail: reason(), record: None })
            {
                plan.blocker = Some(
                    "A chunk is in a side file that was not supplied. Add the file, or say that it is gone.".into(),
                );
                continue;
            }
            let dropped = match record.state {
                _ if !record.is_carried() => Some(reason()),
                State::Absent | State::Opaque if converting => Some(reason()),
                _ if converting && record.stream.is_none() => Some(reason()),
                _ if converting && format == Format::Anvil && slot.layer.folder().is_none() => {
                    Some("Anvil has no place for its type.".into())
                }
                state if converting && !state.loads() && !record.codec.is_some_and(|codec| format.accepts(codec)) => {
                    Some(reason())
                }
                _ => None,
            };
            match dropped {
                Some(_) if source.layout.trust == Trust::Lost && record.claim.is_empty() => garbage += 1,
                Some(reason) => plan.losses.push(format!("{label} is left out. {reason}")),
                None => {
                    if record.damaged {
                        plan.warnings.push(format!("{label} is carried over as it is. {}", reason()));
                    }
                    carried.push((
                        slot,
                        Copied {
                            from: source,
                            record,
                            time: record.time.unwrap_or(0),
                            treatment: self.treatment(record, format, converting),
                        },
                    ));
                }
            }
        }
        // The page shows only the first few losses.
        if let left_out @ 3.. = plan.losses.len() - earlier_losses {
            let all = count(left_out + carried.len(), "chunk");
            plan.losses.insert(earlier_losses, format!("{} of {all} are left out.", number(left_out)));
        }
        if garbage > 0 {
            plan.losses.push(format!(
                "{} {} left out.",
                count(garbage, "impossible table entry"),
                agree(garbage, "is", "are")
            ));
        }
        carried
    }

    fn treatment(&self, record: &Record, format: Format, converting: bool) -> Treatment {
        match converting || self.codec.is_some() {
            true => Treatment::for_format(record, format, self.codec),
            false => Treatment::Untouched,
        }
    }

    fn describe(&self, format: Format, steps: &mut Steps, plan: &mut Plan) {
        let copies = || {
            plan.targets.iter().flat_map(|target| target.changes.values()).filter_map(|change| match change {
                Change::Copy(copied) => Some(copied),
                _ => None,
            })
        };
        let untouched = copies().filter(|copied| copied.treatment == Treatment::Untouched).count();
        let codec = self.codec.unwrap_or(Codec::Zlib);
        steps.offer_whole(StepKind::Copy, untouched, true, "");
        steps.offer_whole(StepKind::Recompress, copies().count() - untouched, true, &format!(" with {}", codec.name()));
        let oldest =
            copies().filter_map(|copied| Some(copied.record.content.as_ref()?.data_version.unwrap_or(0))).min();
        for (_, _, release) in INTRODUCED
            .iter()
            .filter(|&&(new, version, _)| new == codec && format == Format::Anvil && oldest < Some(version))
        {
            plan.warnings.push(format!(
                "The game reads this codec from {release} on, and some of these chunks were saved by an older version."
            ));
        }
        if format == Format::SectorFile && !plan.superseded.is_empty() {
            plan.warnings.insert(
                0,
                "Only a server with SectorFile support reads the result. The unmodified game does not.".into(),
            );
        }
    }
}

/// Orphans do not survive a rewrite. Older copies are no loss, but the only copy of a chunk is.
fn note_what_is_left_behind(source: &Region, plan: &mut Plan) {
    let of_file = source
        .layout
        .findings
        .iter()
        .filter(|finding| finding.record.is_none() && finding.code.severity() == Severity::Error);
    plan.losses.extend(
        of_file.map(|finding| format!("{} Chunks that the table does not list are left out.", finding.message)),
    );
    let inline = || source.orphans.iter().filter(|orphan| !orphan.external);
    let is_only_copy =
        |orphan: &&Record| orphan.slot().is_none_or(|slot| source.live(slot).is_none_or(|live| live.damaged));
    // The game itself clears entity and poi chunks as they empty, so theirs are probably no loss.
    let healthy = source.is_healthy();
    let (emptied, only): (Vec<_>, Vec<_>) =
        inline().filter(is_only_copy).partition(|orphan| orphan.layer != Layer::BLOCK && healthy);
    let (only, older) = (only.len(), inline().count() - only.len() - emptied.len());
    if !emptied.is_empty() {
        plan.warnings.push("Unlisted entity or poi chunks are erased. The game unlists them as they empty; if mobs or beds went missing, restore them first.".into());
    }
    if only > 0 {
        let records = count(only, "deleted or damaged chunk");
        plan.losses.push(format!("The only copy of {records} lies in free space, and is erased for good."));
    }
    if older > 0 {
        plan.warnings.push(format!(
            "{} in free space {} dropped.",
            count(older, "outdated copy"),
            agree(older, "is", "are")
        ));
    }
}

/// A file whose last sector is short would grow, so one with nothing to gain stays as it is.
fn leave_alone_if_no_smaller(target: &mut Target) {
    let [source] = target.sources[..] else { return };
    let copied = |change: &Change| matches!(change, Change::Copy(copied) if copied.treatment == Treatment::Untouched);
    let same = source.layout.format == target.format
        && target.changes.len() == source.layout.records.len()
        && target.changes.values().all(copied);
    if same && source.is_healthy() && source.reader.compact_size(source) >= source.bytes().len() as u64 {
        target.in_place = true;
        target.changes.clear();
    }
}
