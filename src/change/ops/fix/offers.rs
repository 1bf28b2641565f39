//! What can be done about each finding of the check-up.

use super::{FileFix, FixAction, FixFiles, ReplacementCopy};
use crate::change::notices::steps::{Choice, StepKind};
use crate::change::ops::edit::{EditRecord, Revision};
use crate::change::ops::remove::{Picked, RemovalScope};
use crate::change::ops::repair::Repair;
use crate::change::ops::rollback::Rollback;
use crate::change::ops::trim::Trim;
use crate::change::ops::{Operation, Reach};
use crate::game::generator::LAST_IN_LEVEL;
use crate::game::removal::RemovalTarget;
use crate::model::area::{Mask, Shape};
use crate::model::dimension::DimensionId;
use crate::model::{Code, Layer, Save, Severity, Slot, name, save};
use crate::nbt::uuid;
use crate::world::backup::BackupKind;
use crate::world::check::{self, CheckFinding, ChunkSet, CopyCandidate, FindingKind, WorldContext};
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::chunk_findings::ChunkFinding;
use crate::world::layout::catalog::Listed;
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::files::{DimensionRef, FileId};
use crate::world::selection::{ChunkSelection, Stroke};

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
    UseCopy { name: String, backup: Option<String>, saved: Option<i64> },
    TryRecovery,
    WriteAnew,
    AddStockDimensions,
    DropDimension,
    MoveToSpawn,
    MoveElsewhere,
    Heal,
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

/// How much consent from the user a fix needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Consent {
    /// The fix needs no decision, so a repair of the world includes it.
    Automatic,
    /// The fix loses nothing, so "Fix all" includes it.
    Harmless,
    OnRequest,
}

pub(crate) struct Fix {
    pub offer: Offer,
    pub consent: Consent,
    pub operation: Operation,
    pub choices: Vec<Choice>,
}

fn selection_of(spot: ChunkSet) -> ChunkSelection {
    let strokes = spot.positions().map(|chunk| Stroke::Add(Shape::at(chunk.map(|axis| (16 * axis) as i32)))).collect();
    ChunkSelection { strokes, includes_landmarks: true, ..ChunkSelection::default() }
}

struct FindingFixes<'a> {
    context: &'a WorldContext<'a>,
    finding: &'a CheckFinding,
}

/// The fixes for a finding, the likeliest first.
pub(crate) fn fixes(context: &WorldContext, finding: &CheckFinding) -> Vec<Fix> {
    let case = FindingFixes { context, finding };
    let file_fix = |offer, consent, action| Some(case.file_fix(offer, consent, action));
    let take = |offer, target| case.remove(offer, target);
    let tick = |offer, step| case.repair(offer, vec![Choice::tick(step)]);
    let has_code = |code: Code| finding.class().code == code.name();
    let fixes = match &finding.kind {
        &FindingKind::Missing(role) | &FindingKind::Unreadable { role, .. } | &FindingKind::NoGenerator { role } => {
            return case.replacements(role);
        }
        FindingKind::OldCopyUnreadable { role, .. } => vec![case.undo_text_transfer(*role)],
        FindingKind::FileFinding(_) if has_code(Code::NewerCopy) || has_code(Code::InterruptedWrite) => {
            vec![tick(Offer::UseNewerCopy, StepKind::Newer), tick(Offer::EraseNewerCopy, StepKind::EraseNewer)]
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
        FindingKind::FileFinding(_) => vec![case.repair(Offer::Repair, Vec::new())],
        FindingKind::LostDimensions { .. } => {
            vec![file_fix(Offer::AddStockDimensions, Consent::Automatic, FixAction::AddStockDimensions)]
        }
        FindingKind::ModDimension { id, .. } => {
            vec![file_fix(Offer::DropDimension, Consent::OnRequest, FixAction::DropDimension(id.clone()))]
        }
        FindingKind::PlayerAstray { is_lost: false, .. } => {
            vec![file_fix(Offer::Heal, Consent::Automatic, FixAction::SetPlayerRight { to: None })]
        }
        FindingKind::PlayerAstray { .. } => vec![
            case.spawn().and_then(|spawn| {
                file_fix(Offer::MoveToSpawn, Consent::Automatic, FixAction::SetPlayerRight { to: Some(spawn) })
            }),
            file_fix(Offer::MoveElsewhere, Consent::OnRequest, FixAction::SetPlayerRight { to: case.spawn() }),
        ],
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
        FindingKind::Duplicates { uuids, .. } => {
            vec![take(Offer::RemoveThem, RemovalTarget::Uuids(uuids.iter().copied().map(uuid::spelled).collect()))]
        }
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
        FindingKind::Unopenable(_) | FindingKind::CutArchive | FindingKind::TwoNethers { .. } => Vec::new(),
    };
    fixes.into_iter().flatten().collect()
}

impl FindingFixes<'_> {
    fn fix(offer: Offer, operation: Operation) -> Fix {
        Fix { offer, consent: Consent::OnRequest, operation, choices: Vec::new() }
    }

    fn file_fix(&self, offer: Offer, consent: Consent, action: FixAction) -> Fix {
        let file_fixes = vec![FileFix { path: self.finding.path.clone(), file: self.finding.file, action }];
        Fix { consent, ..Self::fix(offer, Operation::Fix(FixFiles::of(&self.context.world.folder, file_fixes))) }
    }

    fn repair(&self, offer: Offer, choices: Vec<Choice>) -> Option<Fix> {
        let WorldContext { files, knowledge, .. } = *self.context;
        let file = self.finding.file?;
        knowledge.facts(&files.bundle(files.find(file).ok()?)).filter(|facts| facts.format.is_writable())?;
        Some(Fix { choices, ..Self::fix(offer, Repair::of(Reach::File(file))) })
    }

    /// The dimension that holds the file, told by its folder: a world may have two with the same id.
    fn dimension_ref(&self) -> Option<DimensionRef> {
        Some(DimensionRef {
            beside: self.finding.file,
            ..DimensionRef::of(&self.context.world.folder, self.finding.dimension.as_ref()?)
        })
    }

    /// The finding's chunks in these layers of a file.
    fn pick(&self, file: FileId, layers: [Layer; 2], target: &RemovalTarget) -> Vec<Picked> {
        // A duplicate is removed even if it is protected, because its other copy stays.
        let spares_protected = !matches!(target, RemovalTarget::Uuids(_));
        let indexes = self.finding.spot.into_iter().flat_map(|spot| spot.chunks.indexes());
        let slots = indexes.flat_map(|index| layers.map(|layer| Slot { layer, index }));
        slots.map(|slot| Picked { file, key: slot.key(), target: target.clone(), spares_protected }).collect()
    }

    fn remove(&self, offer: Offer, target: RemovalTarget) -> Option<Fix> {
        let picked = self.pick(self.finding.file?, [Layer::BLOCK, Layer::ENTITY], &target);
        Some(Self::fix(offer, RemovalScope::Picked(picked).into()))
    }

    fn delete_other_layers(&self) -> Option<Fix> {
        let files = self.context.files;
        let mut layers = files.layers_with(files.find(self.finding.file?).ok()?)?;
        layers.retain(|listed| listed.layer != Some(Layer::BLOCK.0));
        let pick = |listed: &Listed| {
            self.pick(files.files[listed.file].id, [Layer::ENTITY, Layer::POI], &RemovalTarget::Record)
        };
        Some(Self::fix(Offer::RemoveThem, RemovalScope::Picked(layers.into_iter().flat_map(pick).collect()).into()))
    }

    fn merge_annex(&self) -> Option<Fix> {
        let slot = Slot { layer: Layer::BLOCK, index: self.finding.spot?.chunks.indexes().next()? };
        let edit = EditRecord { file: self.finding.file?, key: slot.key(), revision: Revision::Patch(Vec::new()) };
        Some(Self::fix(Offer::MergeAnnex, Operation::Edit(edit)))
    }

    fn roll_back(&self) -> Option<Fix> {
        let added =
            self.context.backups.iter().filter(|backup| backup.kind != BackupKind::Paper && !backup.regions.is_empty());
        let backup = added.max_by_key(|backup| backup.date(self.context.knowledge))?.id;
        let mut spot = self.finding.spot?;
        if matches!(self.finding.kind, FindingKind::TerrainGone) {
            spot.chunks = Mask::ALL;
        }
        Some(Self::fix(Offer::RollBack, Rollback::of(self.dimension_ref()?, selection_of(spot), backup)))
    }

    fn delete(&self) -> Option<Fix> {
        Some(Self::fix(Offer::Delete, Trim::of(self.dimension_ref()?, selection_of(self.finding.spot?))))
    }

    fn spawn(&self) -> Option<[i32; 3]> {
        let spawn = self.context.level()?.spawn.as_ref()?;
        (spawn.dimension == DimensionId::Overworld).then_some(spawn.position)
    }

    /// The newest version that saved a chunk of the world. 0 where none says.
    fn version(&self) -> i32 {
        let WorldContext { files, knowledge, world, .. } = *self.context;
        let facts = world.regions().filter_map(|listed| knowledge.facts(&files.bundle(listed)));
        facts.flat_map(|facts| &facts.survey.versions).map(|&(version, _)| version).max().unwrap_or(0)
    }

    fn own_facts(&self) -> Option<&FileFacts> {
        let WorldContext { files, knowledge, .. } = *self.context;
        knowledge.facts(&files.alone(files.position_of(self.finding.file?).ok()?))
    }

    fn undo_text_transfer(&self, role: Role) -> Option<Fix> {
        self.own_facts().filter(|facts| facts.survey.is_reversible)?;
        Some(self.file_fix(Offer::Repair, Consent::Automatic, FixAction::Rescue { role, copy: None }))
    }

    fn replacements(&self, role: Role) -> Vec<Fix> {
        let WorldContext { files, knowledge, .. } = *self.context;
        if files.is_unpacked(&self.finding.path)
            || self.context.world.folder.strip_suffix('/') == Some(&self.finding.path)
        {
            return Vec::new();
        }
        if let Some(undo) = self.undo_text_transfer(role) {
            return vec![undo];
        }
        let rescue = |offer, copy| self.file_fix(offer, Consent::Automatic, FixAction::Rescue { role, copy });
        let mut candidates = check::copies_of(self.context, self.finding);
        candidates.retain(|candidate| {
            knowledge.checkup(&candidate.bundle).is_some_and(|checkup| check::is_fit(role, checkup))
        });
        let saved = |candidate: &CopyCandidate| knowledge.facts(&candidate.bundle).and_then(|facts| facts.written);
        save::sort_latest_first(&mut candidates, |candidate| Save::dated(saved(candidate)));
        let use_copy = |candidate: CopyCandidate| {
            let (saved, name) = (saved(&candidate), name::file_name(&candidate.bundle.file.path).into());
            rescue(
                Offer::UseCopy { name, backup: candidate.backup, saved },
                Some(ReplacementCopy { bundle: candidate.bundle, saved }),
            )
        };
        let mut fixes: Vec<_> = candidates.into_iter().map(use_copy).collect();
        if !fixes.is_empty() {
            return fixes;
        }
        let may_be_flipped = matches!(self.finding.kind, FindingKind::Unreadable { .. })
            && self.own_facts().is_some_and(|facts| facts.document.is_some());
        fixes.push(match role {
            Role::Level => self.file_fix(
                Offer::WriteAnew,
                Consent::OnRequest,
                FixAction::WriteAnew { role, version: self.version() },
            ),
            Role::Generator => {
                let level = self.context.level().and_then(|level| level.data_version);
                let version = level.unwrap_or(self.version()).max(LAST_IN_LEVEL + 1);
                self.file_fix(Offer::WriteAnew, Consent::OnRequest, FixAction::WriteAnew { role, version })
            }
            Role::Player | Role::SavedData => self.file_fix(Offer::SetAside, Consent::OnRequest, FixAction::SetAside),
        });
        fixes.extend(may_be_flipped.then(|| Fix { consent: Consent::OnRequest, ..rescue(Offer::TryRecovery, None) }));
        fixes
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

/// Every fix that loses nothing, as one change. A damaged region is included only if its repair proves lossless.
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
