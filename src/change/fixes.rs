//! What can be done about each trouble of the check-up, and the jobs that do it.

use super::account::{Deed, Heading};
use super::job::{Job, Task};
use super::jobs::{Agenda, Planner};
use super::loan::Loan;
use super::mend::{self, Mend, StandIn, Treatment};
use super::operation::{Operation, Reach};
use super::remove::{Action, Removal, Sweep};
use super::steps::{Choice, StepKind};
use super::workspace::Workspace;
use crate::Error;
use crate::chunk::removal::Quarry;
use crate::model::{Code, Severity, name};
use crate::nbt::uuid;
use crate::world::area::{Mask, Shape};
use crate::world::backup::BackupKind;
use crate::world::catalog::ListedWorld;
use crate::world::catalog::roles::Role;
use crate::world::checkup::FileFacts;
use crate::world::documents::LAST_WITH_GENERATOR_IN_LEVEL;
use crate::world::files::{FileSet, Realm};
use crate::world::oddities::Oddity;
use crate::world::pairing::Pairing;
use crate::world::selection::{ChunkSelection, Stroke};
use crate::world::troubles::{self, Diagnosis, Patient, Spare, Spot, Trouble};
use std::collections::BTreeMap;

/// The ending under which a replaced file is kept. The game reads no such file.
const KEPT: &str = ".damaged";

#[derive(Debug, Clone)]
pub(crate) enum Offer {
    Repair,
    MoveChunksHere,
    NameAfterChunks,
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

/// How freely a fix may be taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Licence {
    /// It needs no decision, so a repair of the world includes it.
    Automatic,
    /// It loses nothing, so "Fix all" includes it.
    Harmless,
    OnRequest,
}

pub(crate) struct Fix {
    pub offer: Offer,
    pub licence: Licence,
    pub operation: Operation,
    pub choices: Vec<Choice>,
}

impl Workspace {
    pub(crate) fn patient<'a>(&'a self, world: &'a ListedWorld) -> Patient<'a> {
        Patient { files: self.files(), knowledge: &self.knowledge, world, backups: self.backups() }
    }
}

fn selection_of(spot: Spot) -> ChunkSelection {
    let strokes = spot.positions().map(|chunk| Stroke::Add(Shape::at(chunk.map(|axis| (16 * axis) as i32)))).collect();
    ChunkSelection { strokes, includes_landmarks: true, ..ChunkSelection::default() }
}

struct Case<'a> {
    patient: &'a Patient<'a>,
    diagnosis: &'a Diagnosis,
}

/// The likeliest first.
pub(crate) fn fixes(patient: &Patient, diagnosis: &Diagnosis) -> Vec<Fix> {
    let case = Case { patient, diagnosis };
    let mend = |offer, licence, treatment| Some(case.mend(offer, licence, treatment));
    let take = |offer, quarry| case.sweep(offer, Action::Take(quarry));
    let fixes = match &diagnosis.trouble {
        &Trouble::Missing(role) | &Trouble::Unreadable { role, .. } | &Trouble::NoGenerator { role } => {
            return case.replacements(role);
        }
        Trouble::OldCopyUnreadable { role, .. } => vec![case.undo_text_transfer(*role)],
        Trouble::Flaw(flaw) if flaw.code == Code::NameMismatch.name() => {
            let choose =
                |step| [StepKind::Rename, StepKind::Retag].map(|own| Choice { step: own, item: None, on: own == step });
            vec![
                case.repair(Offer::MoveChunksHere, choose(StepKind::Retag).into()),
                case.repair(Offer::NameAfterChunks, choose(StepKind::Rename).into()),
            ]
        }
        Trouble::Flaw(_) => vec![case.repair(Offer::Repair, Vec::new())],
        Trouble::LostDimensions { .. } => {
            vec![mend(Offer::AddStockDimensions, Licence::Automatic, Treatment::AddStockDimensions)]
        }
        Trouble::ModDimension { id, .. } => {
            vec![mend(Offer::DropDimension, Licence::OnRequest, Treatment::DropDimension(id.clone()))]
        }
        Trouble::PlayerAstray { is_lost: false, .. } => {
            vec![mend(Offer::Heal, Licence::Automatic, Treatment::SetPlayerRight { to: None })]
        }
        Trouble::PlayerAstray { .. } => vec![
            case.spawn().and_then(|spawn| {
                mend(Offer::MoveToSpawn, Licence::Automatic, Treatment::SetPlayerRight { to: Some(spawn) })
            }),
            mend(Offer::MoveElsewhere, Licence::OnRequest, Treatment::SetPlayerRight { to: case.spawn() }),
        ],
        Trouble::PlayerOverloaded { .. } => {
            vec![mend(Offer::DropHeavyItems, Licence::OnRequest, Treatment::DropHeavyItems)]
        }
        Trouble::Bloat { .. } => vec![mend(Offer::SetAside, Licence::OnRequest, Treatment::SetAside)],
        Trouble::Misnamed { proper } => {
            vec![mend(
                Offer::Rename { to: proper.clone() },
                Licence::Harmless,
                Treatment::Rename(format!("{}{proper}", patient.world.folder)),
            )]
        }
        Trouble::Odd(Oddity::Crowded { id, .. }) => {
            vec![take(Offer::RemoveAll { id: id.clone() }, Quarry::Entity(id.clone()))]
        }
        Trouble::Odd(Oddity::TooLargeForClients { .. }) => vec![take(Offer::RemoveThem, Quarry::HeavyBlockEntities)],
        Trouble::Odd(Oddity::BlockEntityInAir { .. }) => vec![take(Offer::RemoveThem, Quarry::BlockEntitiesInAir)],
        Trouble::Odd(Oddity::Annexed { .. }) => vec![case.sweep(Offer::MergeAnnex, Action::MergeAnnex)],
        Trouble::Duplicates { uuids, .. } => {
            vec![take(Offer::RemoveThem, Quarry::Uuids(uuids.iter().copied().map(uuid::spelled).collect()))]
        }
        Trouble::NewerThanLevel { .. } => vec![case.roll_back(), case.delete()],
        Trouble::WithoutTerrain | Trouble::TerrainGone => {
            vec![case.roll_back(), case.sweep(Offer::RemoveThem, Action::DropFurnishings)]
        }
        Trouble::OnlyInPapersBackup => {
            let indexes = diagnosis.spot.into_iter().flat_map(|spot| spot.chunks.indexes());
            vec![case.repair(
                Offer::TakeFromPapersBackup,
                indexes.map(|index| Choice { step: StepKind::Restore, item: Some(index), on: true }).collect(),
            )]
        }
        Trouble::Unopenable(_) | Trouble::CutArchive | Trouble::TwoNethers { .. } => Vec::new(),
    };
    fixes.into_iter().flatten().collect()
}

impl Case<'_> {
    fn fix(offer: Offer, operation: Operation) -> Fix {
        Fix { offer, licence: Licence::OnRequest, operation, choices: Vec::new() }
    }

    fn mend(&self, offer: Offer, licence: Licence, treatment: Treatment) -> Fix {
        let mends = vec![Mend { path: self.diagnosis.path.clone(), file: self.diagnosis.file, treatment }];
        Fix {
            licence,
            ..Self::fix(offer, Operation::Mend { world: self.patient.world.folder.clone(), mends, answer: None })
        }
    }

    fn repair(&self, offer: Offer, choices: Vec<Choice>) -> Option<Fix> {
        let Patient { files, knowledge, .. } = *self.patient;
        let file = self.diagnosis.file?;
        knowledge.facts(&files.bundle(files.find(file).ok()?)).filter(|facts| facts.format.is_writable())?;
        Some(Fix { choices, ..Self::fix(offer, Operation::Repair { reach: Reach::File(file) }) })
    }

    fn realm(&self) -> Option<Realm> {
        Some(Realm { world: self.patient.world.folder.clone(), dimension: self.diagnosis.dimension.clone()? })
    }

    fn sweep(&self, offer: Offer, action: Action) -> Option<Fix> {
        let Realm { world, dimension } = self.realm()?;
        // The other copy of a duplicate lives on, named or not.
        let takes_cherished = matches!(action, Action::Take(Quarry::Uuids(_)));
        let selection = Some(selection_of(self.diagnosis.spot?));
        let sweep = Sweep { world, action, dimension: Some(dimension), selection, within: None, takes_cherished };
        Some(Self::fix(offer, Operation::Remove { removal: Removal::Sweep(sweep) }))
    }

    fn roll_back(&self) -> Option<Fix> {
        let added =
            self.patient.backups.iter().filter(|backup| backup.kind != BackupKind::Paper && !backup.regions.is_empty());
        let backup = added.max_by_key(|backup| backup.date(self.patient.knowledge))?.id;
        let mut spot = self.diagnosis.spot?;
        if matches!(self.diagnosis.trouble, Trouble::TerrainGone) {
            spot.chunks = Mask::ALL;
        }
        Some(Self::fix(
            Offer::RollBack,
            Operation::Restore { realm: self.realm()?, selection: selection_of(spot), backup },
        ))
    }

    fn delete(&self) -> Option<Fix> {
        Some(Self::fix(
            Offer::Delete,
            Operation::Trim { realm: self.realm()?, selection: selection_of(self.diagnosis.spot?) },
        ))
    }

    fn spawn(&self) -> Option<[i32; 3]> {
        self.patient.knowledge.facts(&self.patient.files.alone(self.patient.world.level?))?.document.as_ref()?.spawn
    }

    /// The newest version that saved a chunk of the world. 0 where none says.
    fn version(&self) -> i32 {
        let Patient { files, knowledge, world, .. } = *self.patient;
        let facts = world.regions().filter_map(|listed| knowledge.facts(&files.bundle(listed)));
        facts.flat_map(|facts| &facts.survey.versions).map(|&(version, _)| version).max().unwrap_or(0)
    }

    fn own_facts(&self) -> Option<&FileFacts> {
        let Patient { files, knowledge, .. } = *self.patient;
        knowledge.facts(&files.alone(files.position_of(self.diagnosis.file?).ok()?))
    }

    fn undo_text_transfer(&self, role: Role) -> Option<Fix> {
        self.own_facts().filter(|facts| facts.survey.is_reversible)?;
        Some(self.mend(Offer::Repair, Licence::Automatic, Treatment::Rescue { role, copy: None }))
    }

    fn replacements(&self, role: Role) -> Vec<Fix> {
        let Patient { files, knowledge, .. } = *self.patient;
        if files.is_unpacked(&self.diagnosis.path)
            || self.patient.world.folder.strip_suffix('/') == Some(&self.diagnosis.path)
        {
            return Vec::new();
        }
        if let Some(undo) = self.undo_text_transfer(role) {
            return vec![undo];
        }
        let rescue = |offer, copy| self.mend(offer, Licence::Automatic, Treatment::Rescue { role, copy });
        let mut spares = troubles::copies_of(self.patient, self.diagnosis);
        spares.retain(|spare| knowledge.checkup(&spare.bundle).is_some_and(|checkup| troubles::is_fit(role, checkup)));
        let saved = |spare: &Spare| knowledge.facts(&spare.bundle).and_then(|facts| facts.written);
        spares.sort_by_cached_key(|spare| std::cmp::Reverse(saved(spare)));
        let use_copy = |spare: Spare| {
            let (saved, name) = (saved(&spare), name::file_name(&spare.bundle.file.path).into());
            rescue(Offer::UseCopy { name, backup: spare.backup, saved }, Some(StandIn { bundle: spare.bundle, saved }))
        };
        let mut fixes: Vec<_> = spares.into_iter().map(use_copy).collect();
        if !fixes.is_empty() {
            return fixes;
        }
        let may_be_flipped = matches!(self.diagnosis.trouble, Trouble::Unreadable { .. })
            && self.own_facts().is_some_and(|facts| facts.document.is_some());
        fixes.push(match role {
            Role::Level => {
                self.mend(Offer::WriteAnew, Licence::OnRequest, Treatment::WriteAnew { role, version: self.version() })
            }
            Role::Generator => {
                let level = self
                    .patient
                    .world
                    .level
                    .and_then(|position| knowledge.facts(&files.alone(position))?.document.as_ref()?.data_version);
                let version = level.unwrap_or(self.version()).max(LAST_WITH_GENERATOR_IN_LEVEL + 1);
                self.mend(Offer::WriteAnew, Licence::OnRequest, Treatment::WriteAnew { role, version })
            }
            Role::Player | Role::SavedData => self.mend(Offer::SetAside, Licence::OnRequest, Treatment::SetAside),
        });
        fixes.extend(may_be_flipped.then(|| Fix { licence: Licence::OnRequest, ..rescue(Offer::TryRecovery, None) }));
        fixes
    }
}

/// The mends of the first fix of each trouble, where that needs no more than this licence.
fn mends_within(patient: &Patient, diagnoses: &[Diagnosis], licence: Licence) -> Vec<Mend> {
    let first_fixes = diagnoses.iter().filter_map(|diagnosis| fixes(patient, diagnosis).into_iter().next());
    let mends = first_fixes.filter(|fix| fix.licence <= licence).flat_map(|fix| match fix.operation {
        Operation::Mend { mends, .. } => mends,
        _ => Vec::new(),
    });
    mends.collect()
}

/// Every fix that loses nothing, as one change. A damaged region is among them only if its repair turns out to.
pub(crate) fn fix_all(patient: &Patient, diagnoses: &[Diagnosis]) -> Option<Operation> {
    let mut mends = mends_within(patient, diagnoses, Licence::Harmless);
    let is_repairable = |diagnosis: &&Diagnosis| {
        matches!(diagnosis.trouble, Trouble::Flaw(_))
            && diagnosis.severity() == Severity::Error
            && fixes(patient, diagnosis).first().is_some_and(|fix| matches!(fix.offer, Offer::Repair))
    };
    let repair = |diagnosis: &Diagnosis| Mend {
        path: diagnosis.path.clone(),
        file: diagnosis.file,
        treatment: Treatment::RepairRegion,
    };
    mends.extend(diagnoses.iter().filter(is_repairable).map(repair));
    (!mends.is_empty()).then(|| Operation::Mend { world: patient.world.folder.clone(), mends, answer: None })
}

/// What a repair of a whole world does besides its regions. An unreadable file without a copy is still tried, and named.
pub(super) fn automatic_jobs(planner: &Planner, world: &ListedWorld) -> Result<Vec<Job>, Error> {
    let patient = planner.workspace.patient(world);
    let diagnoses = patient.troubles_of_documents();
    let mut mends = mends_within(&patient, &diagnoses, Licence::Automatic);
    for diagnosis in diagnoses.iter().filter(|diagnosis| !planner.files.is_unpacked(&diagnosis.path)) {
        if let Trouble::Unreadable { role, .. } | Trouble::NoGenerator { role } = diagnosis.trouble
            && mends.iter().all(|mend| mend.path != diagnosis.path)
        {
            mends.push(Mend {
                path: diagnosis.path.clone(),
                file: diagnosis.file,
                treatment: Treatment::Rescue { role, copy: None },
            });
        }
    }
    jobs(planner, &mends, None)
}

pub(super) fn agenda(planner: &Planner, mends: &[Mend], answer: Option<&str>) -> Result<Agenda, Error> {
    let jobs = jobs(planner, mends, answer)?;
    let file = jobs.first().filter(|_| jobs.len() == 1).map(|job| job.name.clone());
    Ok(Agenda { heading: Heading { deed: Deed::Mend, file, warnings: Vec::new() }, jobs })
}

fn free_path(files: &FileSet, path: &str) -> String {
    let numbered =
        (1..).map(|number| if number == 1 { format!("{path}{KEPT}") } else { format!("{path}{KEPT}-{number}") });
    numbered.into_iter().find(|path| files.files.iter().all(|file| file.path != *path)).unwrap_or_default()
}

/// One job for each file.
fn jobs(planner: &Planner, mends: &[Mend], answer: Option<&str>) -> Result<Vec<Job>, Error> {
    let files = planner.files;
    let pairings: Vec<_> = planner.workspace.backups().iter().map(|backup| Pairing::new(files, backup)).collect();
    let mut by_path: BTreeMap<&str, Vec<&Mend>> = BTreeMap::new();
    mends.iter().for_each(|mend| by_path.entry(&mend.path).or_default().push(mend));
    let mut jobs = Vec::new();
    for (path, mends) in by_path {
        if let (Treatment::RepairRegion, Some(id)) = (&mends[0].treatment, mends[0].file) {
            let listed = files.find(id)?;
            jobs.push(Job {
                loans: Loan::all_for(&pairings, listed)?,
                ..planner.job(&[listed], Task::RepairIfLossless)
            });
            continue;
        }
        let treatments = mends.iter().map(|mend| mend.treatment.clone()).collect();
        let request = mend::Request {
            path: path.into(),
            treatments,
            answer: answer.map(Into::into),
            keep_at: free_path(files, path),
        };
        let source = mends[0].file.map(|id| files.position_of(id)).transpose()?.map(|position| files.alone(position));
        jobs.push(Job {
            name: files.short_path(path).into(),
            sources: source.into_iter().collect(),
            ..planner.job(&[], Task::Mend(request))
        });
    }
    Ok(jobs)
}
