//! What can be done about each finding of the check-up.

use super::{FileFix, FixAction, FixFiles};
use crate::change::notices::steps::{Choice, StepKind};
use crate::change::ops::meta::NewMeta;
use crate::change::ops::repair::Repair;
use crate::change::ops::{Operation, Reach};
use crate::game::removal::RemovalTarget;
use crate::model::dimension::DimensionId;
use crate::model::{Code, Format, Severity};
use crate::nbt::uuid;
use crate::world::check::{CheckFinding, CopySource, FindingKind, WorldContext};
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::chunk_findings::ChunkFinding;

#[derive(Debug, Clone)]
pub(crate) enum Offer {
    Repair,
    MoveChunksHere,
    NameAfterChunks,
    UseNewerCopy,
    EraseNewerCopy,
    UndoReset,
    Relist,
    EraseUnlisted,
    EraseUnplaced,
    UseCopy { name: String, source: CopySource, saved: Option<i64> },
    TryRecovery,
    WriteAnew { asks_seed: bool, loses_numbers: bool },
    WriteMeta,
    SaveInGzip,
    CountMaps,
    ForgetPacks,
    UseStockGenerator,
    RestoreLand,
    AddStockDimensions,
    DropDimension,
    MoveToSpawn,
    MoveElsewhere,
    ResetNumbers,
    DropHeavyItems,
    SetAside,
    Rename { to: String },
    RemoveAll { id: String },
    RemoveThem,
    MergeAnnex,
    TakeFromPapersBackup,
    RollBack,
    Delete,
}

/// What the user must type for a fix.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Question {
    Seed,
    Place,
}

impl Offer {
    pub(crate) fn question(&self) -> Option<Question> {
        match self {
            Self::WriteAnew { asks_seed: true, .. } => Some(Question::Seed),
            Self::MoveElsewhere => Some(Question::Place),
            _ => None,
        }
    }
}

/// How much consent from the user a fix needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Consent {
    /// The fix needs no decision, so a repair of the world includes it.
    Automatic,
    /// The fix only renames, so "Fix all" includes it.
    Harmless,
    OnRequest,
}

pub(crate) struct Fix {
    pub offer: Offer,
    pub consent: Consent,
    pub operation: Operation,
    pub choices: Vec<Choice>,
}

pub(super) struct FindingFixes<'a> {
    pub context: &'a WorldContext<'a>,
    pub finding: &'a CheckFinding,
}

/// The fixes for a finding, the likeliest first.
pub(crate) fn fixes(context: &WorldContext, finding: &CheckFinding) -> Vec<Fix> {
    let case = FindingFixes { context, finding };
    let file_fix = |offer, consent, action| Some(case.file_fix(offer, consent, action));
    let take = |offer, target: RemovalTarget| case.remove(offer, |_| target.clone());
    let tick = |offer, step| case.repair(offer, vec![Choice::tick(step)]);
    let has_code = |code: Code| finding.class().code == code.name();
    let fixes = match &finding.kind {
        &FindingKind::Missing(role) | &FindingKind::Unreadable { role, .. } | &FindingKind::NoGenerator { role } => {
            return case.replacements(role);
        }
        FindingKind::OldCopyUnreadable { role, .. } => vec![case.undo_text_transfer(*role)],
        FindingKind::FileFinding(_)
            if has_code(Code::NewerCopy)
                || (has_code(Code::InterruptedWrite)
                    && case.region_facts().is_some_and(|facts| facts.format == Format::SectorFile)) =>
        {
            vec![tick(Offer::UseNewerCopy, StepKind::Newer), tick(Offer::EraseNewerCopy, StepKind::EraseNewer)]
        }
        FindingKind::FileFinding(_)
            if has_code(Code::InterruptedWrite)
                && case.region_facts().is_some_and(|facts| facts.format == Format::Vxr) =>
        {
            vec![tick(Offer::EraseUnplaced, StepKind::EraseUnplaced)]
        }
        FindingKind::FileFinding(_) if has_code(Code::ChunkReset) => vec![tick(Offer::UndoReset, StepKind::UndoReset)],
        FindingKind::FileFinding(_) if has_code(Code::ZeroedEntries) => {
            vec![tick(Offer::Relist, StepKind::Relist), tick(Offer::EraseUnlisted, StepKind::EraseUnlisted)]
        }
        FindingKind::FileFinding(_) if has_code(Code::NameMismatch) => {
            let choose =
                |step| [StepKind::Rename, StepKind::Retag].map(|own| Choice { step: own, item: None, on: own == step });
            vec![
                case.repair(Offer::MoveChunksHere, choose(StepKind::Retag).into()),
                case.repair(Offer::NameAfterChunks, choose(StepKind::Rename).into()),
            ]
        }
        FindingKind::NoMeta => vec![Some(case.write_meta())],
        FindingKind::FileFinding(_) if has_code(Code::BadMeta) => vec![Some(case.write_meta())],
        FindingKind::FileFinding(_) => vec![case.repair(Offer::Repair, Vec::new())],
        FindingKind::LostDimensions { .. } => {
            vec![file_fix(Offer::AddStockDimensions, Consent::Automatic, FixAction::AddStockDimensions)]
        }
        FindingKind::NotGzip { .. } => vec![file_fix(Offer::SaveInGzip, Consent::Automatic, FixAction::Gzip)],
        &FindingKind::FileOnlyInBackup { role, .. } => return case.backup_fixes(role),
        FindingKind::LandOnlyInBackup { .. } => vec![case.roll_back()],
        FindingKind::Wiped { is_spare: false, .. } | FindingKind::CutShort => return case.for_wiped_file(),
        FindingKind::YoungLevel { .. } | FindingKind::NumbersDiffer { .. } | FindingKind::SeedDiffers { .. } => {
            return case.earlier_levels();
        }
        FindingKind::PacksGone { names, needs } => return case.for_missing_packs(names, needs),
        // The overworld's generator is replaced only where something shows its mod or pack to be gone.
        FindingKind::ModDimension { id, .. } if DimensionId::named(id) == DimensionId::Overworld => Vec::new(),
        FindingKind::ModDimension { id, .. } => vec![Some(case.drop_dimension(id))],
        FindingKind::PlayerAstray { fault, .. } => return case.for_player(*fault),
        FindingKind::NoLand => vec![case.restore_land()],
        FindingKind::PlayerOverloaded { .. } => {
            vec![file_fix(Offer::DropHeavyItems, Consent::OnRequest, FixAction::DropHeavyItems)]
        }
        FindingKind::Bloat { .. } => vec![file_fix(Offer::SetAside, Consent::OnRequest, FixAction::SetAside)],
        FindingKind::Misnamed { proper } => {
            vec![file_fix(
                Offer::Rename { to: proper.clone() },
                Consent::Harmless,
                FixAction::Rename(format!("{}{proper}", context.world.folder)),
            )]
        }
        FindingKind::InChunk(ChunkFinding::Crowded { id, .. }) => {
            vec![take(Offer::RemoveAll { id: id.clone() }, RemovalTarget::Entity(id.clone()))]
        }
        FindingKind::InChunk(ChunkFinding::TooLargeForClients { .. }) => {
            vec![take(Offer::RemoveThem, RemovalTarget::HeavyBlockEntities)]
        }
        FindingKind::InChunk(ChunkFinding::BlockEntityInAir { .. }) => {
            vec![take(Offer::RemoveThem, RemovalTarget::BlockEntitiesInAir)]
        }
        FindingKind::InChunk(ChunkFinding::Annexed { .. }) => vec![case.merge_annex()],
        FindingKind::Duplicates { .. } => vec![case.remove(Offer::RemoveThem, duplicates_in)],
        FindingKind::NewerThanLevel { .. } => vec![case.roll_back(), case.delete()],
        FindingKind::WithoutTerrain | FindingKind::TerrainGone => {
            vec![case.roll_back(), case.delete_other_layers()]
        }
        FindingKind::OnlyInPapersBackup => {
            let indexes = finding.spot.into_iter().flat_map(|spot| spot.chunks.indexes());
            vec![case.repair(
                Offer::TakeFromPapersBackup,
                indexes.map(|index| Choice { step: StepKind::Restore, item: Some(index), on: true }).collect(),
            )]
        }
        FindingKind::Unopenable(_)
        | FindingKind::LeftOut { .. }
        | FindingKind::Unfinished
        | FindingKind::Corrupt
        | FindingKind::Wiped { is_spare: true, .. }
        | FindingKind::OldLayout { .. }
        | FindingKind::SalvagedSave
        | FindingKind::AlsoLinear
        | FindingKind::TwoNethers { .. } => Vec::new(),
    };
    fixes.into_iter().flatten().collect()
}

fn duplicates_in(kind: &FindingKind) -> RemovalTarget {
    let uuids = if let FindingKind::Duplicates { uuids, .. } = kind { &uuids[..] } else { &[] };
    RemovalTarget::Uuids(uuids.iter().copied().map(uuid::spelled).collect())
}

impl FindingFixes<'_> {
    /// Removes a dimension's entry from the generator, or resets one of the game's own.
    pub(super) fn drop_dimension(&self, id: &str) -> Fix {
        let offer = if DimensionId::named(id).is_vanilla() { Offer::UseStockGenerator } else { Offer::DropDimension };
        self.file_fix(offer, Consent::OnRequest, FixAction::DropDimension(id.into()))
    }

    pub(super) fn fix(offer: Offer, operation: Operation) -> Fix {
        Fix { offer, consent: Consent::OnRequest, operation, choices: Vec::new() }
    }

    pub(super) fn file_fix(&self, offer: Offer, consent: Consent, action: FixAction) -> Fix {
        let file_fixes = vec![FileFix { path: self.finding.path.clone(), file: self.finding.file, action }];
        Fix { consent, ..Self::fix(offer, Operation::Fix(FixFiles::of(&self.context.world.folder, file_fixes))) }
    }

    fn region_facts(&self) -> Option<&FileFacts> {
        let WorldContext { files, knowledge, .. } = *self.context;
        knowledge.facts(&files.bundle(files.find(self.finding.file?).ok()?))
    }

    fn write_meta(&self) -> Fix {
        Fix { consent: Consent::Automatic, ..Self::fix(Offer::WriteMeta, NewMeta::of(&self.context.world.folder)) }
    }

    fn repair(&self, offer: Offer, choices: Vec<Choice>) -> Option<Fix> {
        let file = self.finding.file.filter(|_| self.region_facts().is_some_and(|facts| facts.is_writable))?;
        Some(Fix { choices, ..Self::fix(offer, Repair::of(Reach::File(file))) })
    }
}

/// The default fix of each finding, if `consent` allows it.
pub(super) fn default_file_fixes(context: &WorldContext, findings: &[CheckFinding], consent: Consent) -> Vec<FileFix> {
    let first_fixes = findings.iter().filter_map(|finding| fixes(context, finding).into_iter().next());
    let file_fixes = first_fixes.filter(|fix| fix.consent <= consent).flat_map(|fix| match fix.operation {
        Operation::Fix(fix) => fix.file_fixes,
        _ => Vec::new(),
    });
    file_fixes.collect()
}

/// Every fix that needs no decision, as one change. A damaged region is included only if its repair proves lossless.
pub(crate) fn fix_all(context: &WorldContext, findings: &[CheckFinding]) -> Option<Operation> {
    let mut file_fixes = default_file_fixes(context, findings, Consent::Harmless);
    let is_repairable = |finding: &&CheckFinding| {
        matches!(finding.kind, FindingKind::FileFinding(_))
            && finding.severity() == Severity::Error
            && fixes(context, finding).first().is_some_and(|fix| matches!(fix.offer, Offer::Repair))
    };
    let repair = |finding: &CheckFinding| FileFix {
        path: finding.path.clone(),
        file: finding.file,
        action: FixAction::RepairRegion,
    };
    file_fixes.extend(findings.iter().filter(is_repairable).map(repair));
    (!file_fixes.is_empty()).then(|| Operation::Fix(FixFiles::of(&context.world.folder, file_fixes)))
}
