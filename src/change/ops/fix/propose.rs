//! The fixes of one file, one after the other.

use super::{FixAction, FixFiles, ReplacementCopy, answers};
use crate::analysis::verify;
use crate::change::audit::Meant;
use crate::change::notices::steps::{StepKind, Steps};
use crate::change::notices::{Loss, Warning};
use crate::change::ops::job::OpenFiles;
use crate::change::ops::repair::{self, RepairSettings};
use crate::change::write::{JobFiles, Proposal};
use crate::codec::Codec;
use crate::formats::NbtFile;
use crate::game::tally::Tally;
use crate::game::terrain::block::Numbering;
use crate::game::{Level, generator, level};
use crate::model::{Format, Input, Refusal, name};
use crate::nbt::Tree;
use crate::nbt::edit::Editor;
use crate::world::check::is_fit;
use crate::world::facts::checkup::FileFacts;
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::files::Store;

struct FileFixer<'a> {
    store: &'a dyn Store,
    answer: Option<&'a str>,
    now: i64,
    path: String,
    /// `None` while the world has no such file.
    bytes: Option<Vec<u8>>,
    keeps_original: bool,
    meant: Meant,
    steps: Steps<'a>,
    proposal: Proposal,
}

pub(super) fn propose(fix: &FixFiles, files: &OpenFiles, now: i64) -> Result<Proposal, Refusal> {
    let (old_path, original) = (&fix.file_fixes[0].path, files.documents.first().map(|file| &file.bytes));
    let mut fixer = FileFixer {
        store: files.store,
        answer: fix.answer.as_deref().filter(|answer| !answer.trim().is_empty()),
        now,
        path: old_path.clone(),
        bytes: original.cloned(),
        keeps_original: false,
        meant: Meant::Loses(Tally::default()),
        steps: Steps::new(&[]),
        proposal: Proposal::default(),
    };
    fix.file_fixes.iter().try_for_each(|file_fix| fixer.apply_action(&file_fix.action))?;
    let FileFixer { path, bytes, keeps_original, meant, steps, mut proposal, .. } = fixer;
    if bytes.as_ref() != original {
        proposal.intent.files.insert(path.clone(), meant);
    }
    if path != *old_path {
        proposal.documents.extend([(path, bytes), (old_path.clone(), None)]);
    } else if bytes.as_ref() != original {
        proposal.documents.push((path, bytes));
    }
    if let Some(original) = original.filter(|_| keeps_original) {
        proposal.warnings.push(Warning::KeptAs { name: name::file_name(&fix.keep_at).into() });
        proposal.documents.push((fix.keep_at.clone(), Some(original.clone())));
    }
    Ok(Proposal { steps: steps.finish(), ..proposal })
}

impl FileFixer<'_> {
    fn input(&self) -> Option<Input> {
        self.bytes.clone().map(|bytes| Input::new(&self.path, bytes).whole_folder())
    }

    fn is_fit(&self, role: Role, bytes: &[u8]) -> bool {
        is_fit(role, &FileFacts::check(Input::new(&self.path, bytes.to_vec())).map_err(|error| error.to_string()))
    }

    /// The tree of a file that is whole, and its compression.
    fn tree(&self) -> Option<(Tree, Codec)> {
        let file = NbtFile::open(&self.input()?);
        let codec = file.encoding.codec;
        Some((file.is_java().then(|| file.into_whole_tree())?.ok()?, codec))
    }

    fn edit(&mut self, change: impl FnOnce(Level, &mut Editor) -> Result<(), Refusal>) -> Result<(), Refusal> {
        let (tree, codec) = self.tree().ok_or(Refusal::NotJavaNbt)?;
        let (level, root) = Level::of(&tree).zip(tree.root()).ok_or(Refusal::NotJavaNbt)?;
        let mut editor = Editor::of(root);
        change(level, &mut editor)?;
        self.bytes = Some(codec.encode(&editor.finish()));
        Ok(())
    }

    fn apply_action(&mut self, action: &FixAction) -> Result<(), Refusal> {
        let kind = match action {
            // A region is repaired by a `Repair` job instead.
            FixAction::RepairRegion => return Ok(()),
            FixAction::Rescue { role, copy } => return self.rescue(*role, copy.as_ref()),
            FixAction::DropHeavyItems => return self.drop_heavy_items(),
            &FixAction::WriteAnew { role, version } => {
                self.write_anew(role, answers::seed(self.answer.unwrap_or_default())?, version)?
            }
            FixAction::AddStockDimensions => {
                self.edit(|level, editor| {
                    level.generator().ok_or(Refusal::NoDimensionList)?.add_stock_dimensions(editor)
                })?;
                StepKind::StockDimensions
            }
            FixAction::DropDimension(id) => {
                self.edit(|level, editor| {
                    level.generator().ok_or(Refusal::NoDimensionList)?.remove_dimension(editor, id)
                })?;
                self.proposal.losses.push(Loss::DimensionUnlisted { id: id.clone() });
                StepKind::DropDimension
            }
            FixAction::SetPlayerRight { to } => {
                let place = self.answer.map(answers::place).transpose()?.or(*to);
                self.edit(|level, editor| {
                    let player = level.player().ok_or(Refusal::NotAPlayer)?;
                    player.heal(editor)?;
                    place.map_or(Ok(()), |place| player.move_to(editor, place))
                })?;
                if place.is_some() { StepKind::MovePlayer } else { StepKind::HealPlayer }
            }
            FixAction::SetAside => {
                (self.bytes, self.keeps_original) = (None, true);
                self.proposal.losses.push(Loss::StartsAfresh { file: name::file_name(&self.path).into() });
                StepKind::SetAside
            }
            FixAction::Rename(path) => {
                self.path.clone_from(path);
                StepKind::RenameFile
            }
        };
        self.steps.require(kind, 1, None);
        Ok(())
    }

    /// The file with a flipped bit or a transfer in text mode undone, and the proposal that did it.
    fn recovered(&self) -> Option<(Vec<u8>, Proposal)> {
        let region = verify::open(self.input()?).ok().filter(|region| region.layout.format == Format::Nbt)?;
        let proposal = repair::propose(&region, &[], RepairSettings::default(), &mut |_, _| {}).ok()?;
        let (output, _) = proposal
            .apply(JobFiles { regions: &[&region], ..JobFiles::default() }, &mut |_, _| {}, &mut |_| {})
            .ok()?;
        proposal.losses.is_empty().then_some((output.files.into_iter().next()?.bytes, proposal))
    }

    fn rescue(&mut self, role: Role, copy: Option<&ReplacementCopy>) -> Result<(), Refusal> {
        if let Some((bytes, recovery)) = self.recovered().filter(|(bytes, _)| self.is_fit(role, bytes)) {
            (self.bytes, self.meant) = (Some(bytes), Meant::Update);
            recovery.steps.iter().for_each(|step| self.steps.require(step.kind, step.chosen, None));
            return Ok(());
        }
        let Some(ReplacementCopy { bundle, saved }) = copy else {
            self.proposal.losses.push(Loss::StaysUnfit);
            return Ok(());
        };
        let bytes = self.store.read(bundle.file.blob)?.bytes;
        if !self.is_fit(role, &bytes) {
            return Err(Refusal::CopyUnfit { path: bundle.file.path.clone() });
        }
        (self.bytes, self.keeps_original, self.meant) = (Some(bytes), true, Meant::Replace);
        self.steps.require(StepKind::OldCopy, 1, None);
        self.proposal.warnings.push(Warning::FileGoesBack { copy: bundle.file.path.clone(), saved: *saved });
        Ok(())
    }

    /// Writes the file with default settings. A readable `level.dat` with a version only gets a new generator.
    fn write_anew(&mut self, role: Role, seed: i64, version: i32) -> Result<StepKind, Refusal> {
        let is_versioned = |(tree, _): (Tree, Codec)| {
            Level::of(&tree).is_some_and(|level| level.is_level() && level.data_version().is_some())
        };
        self.keeps_original = true;
        self.proposal.losses.push(Loss::GeneratorIsStock { seed });
        if role == Role::Level && self.tree().is_some_and(is_versioned) {
            self.edit(|level, editor| level.set_stock_generator(editor, seed))?;
            return Ok(StepKind::NewGenerator);
        }
        self.meant = Meant::Replace;
        if role != Role::Level {
            self.bytes = Some(Codec::Gzip.encode(&generator::new_file(seed, version)?));
            return Ok(StepKind::NewGenerator);
        }
        let name = name::file_name(name::folder(&self.path).trim_end_matches('/'));
        let plain = level::new_level(if name.is_empty() { "World" } else { name }, seed, version, self.now)?;
        self.bytes = Some(Codec::Gzip.encode(&plain));
        self.proposal.losses.insert(0, Loss::SettingsAreDefaults);
        Ok(StepKind::NewLevel)
    }

    fn drop_heavy_items(&mut self) -> Result<(), Refusal> {
        let (mut things, mut amount) = (Tally::default(), 0);
        self.edit(|level, editor| {
            for item in level.player().ok_or(Refusal::NotAPlayer)?.heavy_items() {
                things.add_item(item, &Numbering::default());
                editor.delete(item.0);
                amount += 1;
            }
            Ok(())
        })?;
        if let Meant::Loses(meant) = &mut self.meant {
            meant.add_all(things);
        }
        self.steps.require(StepKind::DropItem, amount, None);
        Ok(())
    }
}
