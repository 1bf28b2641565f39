//! From a proposal to bytes that have been opened again, checked and audited.

pub(crate) mod check;
mod deliver;
pub(crate) mod draft;
mod erase;
pub(crate) mod legible;
pub(crate) mod paths;
pub(crate) mod writer;

pub use deliver::{Output, OutputFile};

use super::audit::state::{Chunks, JobState, Version};
use super::audit::{self, Audit, Intent};
use super::notices::steps::{Step, StepKind};
use super::notices::{Loss, Warning};
use crate::analysis::Progress;
use crate::codec::Decoder;
use crate::formats::Region;
use crate::game::terrain::block::Numbering;
use crate::model::{Format, Input, Refusal};
use deliver::SideFiles;
use draft::{Draft, Fill};

/// The files that a proposal was made from.
#[derive(Clone, Copy, Default)]
pub(crate) struct JobFiles<'a> {
    /// The regions that the proposal may change.
    pub regions: &'a [&'a Region],
    pub backups: &'a [&'a Region],
    /// The other files that the proposal may change.
    pub documents: &'a [Input],
}

/// What would be done. It borrows nothing: it names a region by its position among those that it was given, the
/// backups coming last.
#[derive(Default)]
pub(crate) struct Proposal {
    pub steps: Vec<Step>,
    pub intent: Intent,
    /// The losses that the audit cannot see: data that was unreadable to begin with.
    pub losses: Vec<Loss>,
    pub warnings: Vec<Warning>,
    /// The proposal cannot be applied until a side file is supplied, or is confirmed to be gone.
    pub awaits_side_file: bool,
    /// A source is damaged, so a repair might have saved whatever is lost.
    pub skips_repair: bool,
    pub drafts: Vec<Draft>,
    /// Whole files that are no regions, by their paths. `None` removes one.
    pub documents: Vec<(String, Option<Vec<u8>>)>,
    /// Regions that the result replaces under another name.
    pub superseded: Vec<usize>,
    /// Regions that have no chunk left.
    pub deleted: Vec<usize>,
    /// The first region with its exactly reversible damage undone. The drafts read this in its place.
    pub recovered: Option<Box<Region>>,
}

impl Proposal {
    /// How many of a kind of step are ticked.
    pub(crate) fn chosen(&self, kind: StepKind) -> usize {
        self.steps.iter().filter(|step| step.kind == kind).map(|step| step.chosen).sum()
    }

    /// How many of a kind of step are offered and not ticked.
    pub(crate) fn declined(&self, kind: StepKind) -> usize {
        self.steps.iter().filter(|step| step.kind == kind).map(|step| step.amount - step.chosen).sum()
    }

    /// The regions and the backups as the drafts read them.
    pub(crate) fn sources<'a>(&'a self, given: JobFiles<'a>) -> Vec<&'a Region> {
        let mut sources = [given.regions, given.backups].concat();
        sources.iter_mut().zip(self.recovered.as_deref()).for_each(|(first, recovered)| *first = recovered);
        sources
    }

    /// The regions that the proposal leaves unchanged.
    pub(crate) fn untouched<'a>(&self, given: JobFiles<'a>) -> impl Iterator<Item = &'a Region> {
        let is_touched = |source: &usize| {
            self.deleted.contains(source) || self.drafts.iter().any(|draft| draft.replaces.contains(source))
        };
        (0..given.regions.len()).filter(move |source| !is_touched(source)).map(|source| given.regions[source])
    }

    /// The bytes of the resulting regions, if copying streams is all that it takes to tell.
    pub(crate) fn size_without_compressing(&self, given: JobFiles) -> Option<u64> {
        if self.drafts.iter().flat_map(|draft| draft.fills.values()).any(Fill::needs_compressing) {
            return None;
        }
        let mut size = self.untouched(given).map(Region::bytes_in_use).sum::<usize>();
        for draft in &self.drafts {
            let written = writer::write(draft, &self.sources(given), &mut || {}).ok()?;
            size += written.bytes.len() + written.side_files.values().map(Vec::len).sum::<usize>();
        }
        Some(size as u64)
    }

    /// The audit of the drafts, for a plan that is shown before anything is compressed.
    pub(crate) fn forecast(&self, given: JobFiles) -> Result<Audit, Refusal> {
        let sources = self.sources(given);
        let (before, mut after) = (self.before(given), self.left_alone(given));
        let (documents, regions): (Vec<_>, Vec<_>) = self.drafts.iter().partition(|draft| draft.format == Format::Nbt);
        let written = documents.iter().map(|draft| writer::write(draft, &sources, &mut || {}));
        let written = written.collect::<Result<Vec<_>, _>>()?;
        documents.iter().zip(&written).for_each(|(draft, written)| after.add_file(&draft.path, &written.bytes));
        for draft in regions {
            after.regions.push(drafted(draft, &sources)?);
        }
        // What becomes of side files is settled only when they are written.
        let of_regions = before.files.iter().filter(|(_, (role, _))| *role != audit::state::FileRole::Other);
        after.files.extend(of_regions.map(|(path, &file)| (path.clone(), file)));
        audit::compare(&before, &after, &self.intent, &numbering(given))
    }

    /// Writes each file, opens it again and audits it. `inspect` is shown each region that has passed.
    pub(crate) fn apply(
        &self,
        given: JobFiles,
        progress: Progress,
        inspect: &mut dyn FnMut(&Region),
    ) -> Result<(Output, Audit), Refusal> {
        if self.awaits_side_file {
            return Err(Refusal::AwaitsSideFile);
        }
        let sources = self.sources(given);
        let (mut done, total) = (0, self.drafts.iter().map(|draft| draft.fills.len()).sum());
        let mut results = Vec::new();
        for draft in &self.drafts {
            let written = writer::write(draft, &sources, &mut || {
                done += 1;
                progress(done, total);
            })?;
            results.push(check::reopen(draft, &sources, written)?);
        }
        let delivery = SideFiles::of(self, &sources, &results);
        let audit = self.audit(given, &results, &delivery)?;
        results.iter().for_each(inspect);
        Ok((delivery.finish(self, given, results), audit))
    }

    fn audit(&self, given: JobFiles, results: &[Region], delivery: &SideFiles) -> Result<Audit, Refusal> {
        let (before, mut after) = (self.before(given), self.left_alone(given));
        let staying = before
            .files
            .iter()
            .filter(|(path, (role, _))| *role != audit::state::FileRole::Other && !delivery.remove.contains(path));
        after.files.extend(staying.map(|(path, &file)| (path.clone(), file)));
        for (draft, result) in self.drafts.iter().zip(results) {
            after.add_region(result, draft.layer(&self.sources(given)));
        }
        after.files.extend(
            delivery.kept.iter().map(|(path, bytes)| (path.clone(), (audit::state::FileRole::Chunks, &bytes[..]))),
        );
        audit::compare(&before, &after, &self.intent, &numbering(given))
    }

    fn before<'a>(&'a self, given: JobFiles<'a>) -> JobState<'a> {
        let mut state = JobState::default();
        for (region, source) in given.regions.iter().zip(self.sources(given)) {
            state.add_region(region, source.layout.layer);
        }
        state.add_documents(given.documents);
        state
    }

    /// The result without the regions that are written.
    fn left_alone<'a>(&'a self, given: JobFiles<'a>) -> JobState<'a> {
        let mut state = JobState::default();
        self.untouched(given).for_each(|region| state.add_region(region, None));
        state.add_documents(given.documents);
        for (path, bytes) in &self.documents {
            match bytes {
                Some(bytes) => state.add_file(path, bytes),
                None => _ = state.files.remove(path),
            }
        }
        state
    }
}

fn numbering(given: JobFiles) -> Numbering {
    given.regions.first().map(|region| &region.input).or(given.documents.first()).map(Numbering::of).unwrap_or_default()
}

/// The chunks that a draft would write.
fn drafted<'a>(draft: &'a Draft, sources: &[&'a Region]) -> Result<Chunks<'a>, Refusal> {
    let region = sources[draft.replaces[0]];
    let mut chunks = Chunks { path: &draft.path, region, listed: Default::default(), copies: Vec::new() };
    chunks.listed.extend(draft.kept(sources).into_iter().map(|(slot, record)| (slot, Version::Stored(region, record))));
    for (&slot, fill) in &draft.fills {
        let version = match fill {
            Fill::Nothing { .. } => continue,
            Fill::New { plain, .. } => Version::Plain(plain.into()),
            Fill::Carry(carry)
                if carry.move_to.is_none() && carry.record.state.loads() | carry.recompress.is_none() =>
            {
                Version::Stored(sources[carry.source], &carry.record)
            }
            Fill::Carry(carry) => Version::Plain(carry.plain(sources, &mut Decoder::default())?.into_owned().into()),
        };
        chunks.listed.insert(slot, version);
    }
    if let Some(base) = draft.base(sources) {
        chunks.copies.extend(base.orphans.iter().filter(|orphan| !erase::is_overruled(draft, base, orphan)));
    }
    Ok(chunks)
}
