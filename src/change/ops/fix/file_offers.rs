//! The fixes that replace a file, write it anew, or change a few of its tags.

use super::offers::{Consent, FindingFixes, Fix, Offer};
use super::{FileFix, FixAction, FixFiles, ReplacementCopy};
use crate::change::ops::Operation;
use crate::game::generator::LAST_IN_LEVEL;
use crate::game::player::PlayerFault;
use crate::model::dimension::DimensionId;
use crate::model::{Save, name, save};
use crate::world::check::{self, CopyCandidate, CopySource, FindingKind, WorldContext};
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::probe::Probe;
use crate::world::layout::catalog::roles;
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::files::Bundle;
use crate::world::layout::paths;

impl FindingFixes<'_> {
    fn own_facts(&self) -> Option<&FileFacts> {
        self.context.facts(self.context.files.position_of(self.finding.file?).ok()?)
    }

    pub(super) fn undo_text_transfer(&self, role: Role) -> Option<Fix> {
        self.own_facts().filter(|facts| facts.survey.is_reversible)?;
        Some(self.file_fix(Offer::Repair, Consent::Automatic, FixAction::Rescue { role, copy: None }))
    }

    /// The copies that pass a test, the newest first, each with the words that offer it.
    fn copies(&self, is_usable: impl Fn(&Bundle) -> bool) -> Vec<(Offer, ReplacementCopy)> {
        let mut candidates = check::copies_of(self.context, self.finding);
        candidates.retain(|candidate| is_usable(&candidate.bundle));
        let saved =
            |candidate: &CopyCandidate| self.context.knowledge.facts(&candidate.bundle).and_then(|facts| facts.written);
        save::sort_latest_first(&mut candidates, |candidate| Save::dated(saved(candidate)));
        // Another dimension's copy is the last resort, and one of them is enough.
        candidates.sort_by_key(|candidate| candidate.source == CopySource::OtherDimension);
        candidates.dedup_by(|one, other| one.source == CopySource::OtherDimension && other.source == one.source);
        let offer = |candidate: CopyCandidate| {
            let (saved, name) = (saved(&candidate), name::file_name(&candidate.bundle.file.path).into());
            let is_of_other_dimension = candidate.source == CopySource::OtherDimension;
            (
                Offer::UseCopy { name, source: candidate.source, saved },
                ReplacementCopy { bundle: candidate.bundle, saved, is_of_other_dimension },
            )
        };
        candidates.into_iter().map(offer).collect()
    }

    fn is_fit(&self, role: Role, copy: &Bundle) -> bool {
        self.context.knowledge.checkup(copy).is_some_and(|checkup| check::is_fit(role, checkup))
    }

    fn is_filled(&self, copy: &Bundle) -> bool {
        matches!(self.context.knowledge.probes.get(&copy.file.blob), Some(Probe::Filled | Probe::Short))
    }

    /// For one of the game's own files that is missing or unfit.
    pub(super) fn replacements(&self, role: Role) -> Vec<Fix> {
        let WorldContext { files, world, .. } = *self.context;
        if world.folder.strip_suffix('/') == Some(&self.finding.path) {
            return Vec::new();
        }
        if let Some(undo) = self.undo_text_transfer(role) {
            return vec![undo];
        }
        let rescue = |offer, copy| self.file_fix(offer, Consent::Automatic, FixAction::Rescue { role, copy });
        let mut fixes = Vec::from_iter(
            self.copies(|copy| self.is_fit(role, copy)).into_iter().map(|(offer, copy)| rescue(offer, Some(copy))),
        );
        if files.is_unpacked(&self.finding.path) {
            // What we write anew is Java Edition's.
            return fixes;
        } else if role == Role::SavedData && roles::is_map_count(&self.finding.path) {
            // An older count would have new maps overwrite the latest ones.
            return vec![self.count_maps()];
        } else if !fixes.is_empty() {
            return fixes;
        }
        match role {
            Role::Level | Role::Generator => fixes.push(self.write_anew(role)),
            Role::Player | Role::SavedData if self.finding.file.is_some() => {
                fixes.push(self.file_fix(Offer::SetAside, Consent::OnRequest, FixAction::SetAside));
            }
            Role::Player | Role::SavedData => {}
        }
        let may_be_flipped = matches!(self.finding.kind, FindingKind::Unreadable { .. })
            && self.own_facts().is_some_and(|facts| facts.document.is_some());
        fixes.extend(may_be_flipped.then(|| Fix { consent: Consent::OnRequest, ..rescue(Offer::TryRecovery, None) }));
        fixes
    }

    fn count_maps(&self) -> Fix {
        let folder = name::folder(&self.finding.path);
        let beside = self.context.files.files.iter().filter(|file| name::folder(&file.path) == folder);
        let last =
            beside.filter_map(|file| roles::map_number(file.path.trim_end_matches(".damaged"))).max().unwrap_or(0);
        self.file_fix(Offer::CountMaps, Consent::Automatic, FixAction::CountMaps { last, age: self.context.age() })
    }

    fn write_anew(&self, role: Role) -> Fix {
        let (context, mut age) = (self.context, self.context.age());
        if role == Role::Generator {
            age.version = age.version.max(LAST_IN_LEVEL + 1);
        }
        let spare = context.spare_of(&self.finding.path).map(|position| context.files.alone(position));
        let documents =
            self.own_facts().into_iter().chain(spare.iter().filter_map(|spare| context.knowledge.facts(spare)));
        let has_numbers =
            documents.filter_map(|facts| facts.document.as_ref()).any(|document| document.has_whole_forge_tag);
        // Bukkit's nether and end have the seed of their main world.
        let is_beside = role == Role::Level && !self.finding.path.starts_with(&context.world.folder);
        let seed = context.level().and_then(|level| level.seed).filter(|_| is_beside).map(|seed| seed.to_string());
        let offer = Offer::WriteAnew {
            asks_seed: seed.is_none() && (role == Role::Generator || age.keeps_seed_in_level()),
            loses_numbers: role == Role::Level && age.has_numbered_blocks() && !has_numbers,
        };
        self.file_fix(offer, Consent::OnRequest, FixAction::WriteAnew { role, age, seed, spare })
    }

    /// For a file that may have been deleted on purpose.
    pub(super) fn backup_fixes(&self, role: Role) -> Vec<Fix> {
        let restore = |(offer, copy)| self.file_fix(offer, Consent::OnRequest, FixAction::Restore(copy));
        self.copies(|copy| self.is_fit(role, copy)).into_iter().map(restore).collect()
    }

    /// For a file that we do not interpret, and that holds nothing or is cut short.
    pub(super) fn for_wiped_file(&self) -> Vec<Fix> {
        let restore = |(offer, copy)| self.file_fix(offer, Consent::Automatic, FixAction::Restore(copy));
        let set_aside = self.file_fix(Offer::SetAside, Consent::Automatic, FixAction::SetAside);
        self.copies(|copy| self.is_filled(copy)).into_iter().map(restore).chain([set_aside]).collect()
    }

    /// For a `level.dat` that reads well, and is not the one that the chunks were saved with.
    pub(super) fn earlier_levels(&self) -> Vec<Fix> {
        let context = self.context;
        let is_better = |copy: &Bundle| {
            let Some(theirs) = context.knowledge.facts(copy).and_then(|facts| facts.document.as_ref()) else {
                return false;
            };
            let differs = context.level().is_some_and(|ours| {
                context.is_too_young(ours) || ours.renumbered_since(theirs) > 0 || ours.seed != theirs.seed
            });
            self.is_fit(Role::Level, copy) && !context.is_too_young(theirs) && differs
        };
        let restore = |(offer, copy): (Offer, ReplacementCopy)| {
            // A backup that is newer than the world may be the one with the wrong numbers.
            let is_newer = Save::dated(copy.saved).beats(Save::dated(self.own_facts().and_then(|facts| facts.written)));
            // The seed may have been changed, or the mods given up, on purpose.
            let is_doubtful = match self.finding.kind {
                FindingKind::NumbersDiffer { .. } => {
                    is_newer || context.level().is_some_and(|ours| ours.block_numbers.is_empty())
                }
                ref other => matches!(other, FindingKind::SeedDiffers { .. }),
            };
            self.file_fix(
                offer,
                if is_doubtful { Consent::OnRequest } else { Consent::Automatic },
                FixAction::Restore(copy),
            )
        };
        self.copies(is_better).into_iter().map(restore).collect()
    }

    pub(super) fn for_missing_packs(&self, names: &[String], needs: &[(DimensionId, String)]) -> Vec<Fix> {
        let WorldContext { files, world, .. } = *self.context;
        let fix = |offer, file_fixes| Self::fix(offer, Operation::Fix(FixFiles::of(&world.folder, file_fixes)));
        let path = format!("{}{}{}", world.folder, paths::DATA_PACKS, names[0]);
        let restore = |(offer, copy)| {
            fix(offer, vec![FileFix { path: path.clone(), file: None, action: FixAction::Restore(copy) }])
        };
        let mut fixes = Vec::from_iter(self.copies(|copy| self.is_filled(copy)).into_iter().map(restore));
        let forget = FileFix {
            path: self.finding.path.clone(),
            file: self.finding.file,
            action: FixAction::ForgetPacks(names.into()),
        };
        if let Some((position, _)) = self.context.generator().filter(|_| !needs.is_empty()) {
            let holder = &files.files[position];
            let reset = |(id, _): &(DimensionId, String)| FileFix {
                path: holder.path.clone(),
                file: Some(holder.id),
                action: FixAction::DropDimension(id.to_string()),
            };
            fixes.push(fix(Offer::UseStockGenerator, needs.iter().map(reset).chain([forget.clone()]).collect()));
        }
        fixes.push(fix(Offer::ForgetPacks, vec![forget]));
        fixes
    }

    pub(super) fn for_player(&self, fault: PlayerFault) -> Vec<Fix> {
        let set_right = |offer, consent, to| self.file_fix(offer, consent, FixAction::SetPlayerRight { to });
        if fault != PlayerFault::Position {
            return vec![set_right(Offer::ResetNumbers, Consent::Automatic, None)];
        }
        let to_spawn = self.context.level().and_then(|level| level.spawn.clone());
        let to_spawn = to_spawn.map(|spawn| set_right(Offer::MoveToSpawn, Consent::Automatic, Some(spawn)));
        to_spawn.into_iter().chain([set_right(Offer::MoveElsewhere, Consent::OnRequest, None)]).collect()
    }
}
