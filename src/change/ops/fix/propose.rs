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
use crate::game::new_files::WorldAge;
use crate::game::player::{Place, PlayerFault};
use crate::game::tally::Tally;
use crate::game::terrain::Terrain;
use crate::game::terrain::block::Numbering;
use crate::game::{Level, generator};
use crate::model::dimension::DimensionId;
use crate::model::refusal::{BadCoordinates, Coordinates};
use crate::model::{Format, Input, Layer, Refusal, Slot, name};
use crate::nbt::Tree;
use crate::nbt::edit::Editor;
use crate::world::check::is_fit;
use crate::world::facts::checkup::FileFacts;
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::files::{Bundle, Store};
use crate::world::layout::paths;

struct FileFixer<'a> {
    store: &'a dyn Store,
    fix: &'a FixFiles,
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
        fix,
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
            FixAction::Restore(copy) => return self.take_copy(copy, self.store.read(copy.bundle.file.blob)?.bytes),
            FixAction::WriteAnew { role, age, seed, spare } => {
                let needs_seed = *role == Role::Generator || age.keeps_seed_in_level();
                let seed = needs_seed
                    .then(|| answers::seed(seed.as_deref().or(self.fix.typed()).unwrap_or_default()))
                    .transpose()?;
                self.write_anew(*role, *age, seed, spare.as_ref())?
            }
            FixAction::Gzip => {
                self.bytes = Some(Codec::Gzip.encode(self.tree().ok_or(Refusal::NotJavaNbt)?.0.bytes()));
                StepKind::Gzip
            }
            FixAction::CountMaps { last, age } => {
                let (plain, is_gzipped) = age.new_map_count(*last)?;
                self.replace_with(if is_gzipped { Codec::Gzip.encode(&plain) } else { plain });
                StepKind::NewMapCount
            }
            FixAction::ForgetPacks(names) => {
                self.edit(|level, editor| {
                    level
                        .enabled_packs()
                        .filter(|(name, _)| names.contains(name))
                        .for_each(|(_, tag)| editor.delete(tag));
                    Ok(())
                })?;
                self.steps.require(StepKind::ForgetPacks, names.len(), None);
                return Ok(());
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
                self.keeps_original = true;
                if DimensionId::named(id).is_vanilla() { StepKind::ResetDimension } else { StepKind::DropDimension }
            }
            FixAction::SetPlayerRight { .. } => {
                let place = self.fix.destination(action)?.map(|near| self.safe_place(near));
                self.edit(|level, editor| {
                    let player = level.player().ok_or(Refusal::NotAPlayer)?;
                    if place.is_none() && player.fault() == Some(PlayerFault::Position) {
                        return Err(Refusal::Coordinates { form: Coordinates::Place, fault: BadCoordinates::Count(0) });
                    }
                    player.set_right(editor, place.as_ref())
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

    fn replace_with(&mut self, bytes: Vec<u8>) {
        (self.bytes, self.keeps_original, self.meant) = (Some(bytes), true, Meant::Replace);
    }

    /// A place to stand in the chunk of `near`, or else `near` itself. The plan says which.
    fn safe_place(&mut self, near: Place) -> Place {
        let Place { dimension, position: [x, _, z] } = near.clone();
        let found = self.fix.ground.as_ref().and_then(|ground| {
            let region = ground.open(self.store).ok()?;
            let index = ((x >> 4) & 31) as u32 + 32 * ((z >> 4) & 31) as u32;
            let tree =
                region.tree(region.live(Slot { layer: Layer::BLOCK, index }).filter(|record| !record.damaged)?)?;
            Terrain::in_tree(&tree)?.safe_place(near.position, &dimension, &Numbering::of(&region.input))
        });
        let position = found.unwrap_or(near.position);
        self.proposal.warnings.push(match found {
            Some(_) => Warning::PlayerMoved { dimension: dimension.clone(), position },
            None => Warning::PlaceUnsafe { position },
        });
        Place { dimension, position }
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
        let Some(copy) = copy else {
            self.proposal.losses.push(Loss::StaysUnfit);
            return Ok(());
        };
        let bytes = self.store.read(copy.bundle.file.blob)?.bytes;
        if !self.is_fit(role, &bytes) {
            return Err(Refusal::CopyUnfit { path: copy.bundle.file.path.clone() });
        }
        self.take_copy(copy, bytes)
    }

    fn take_copy(&mut self, source: &ReplacementCopy, bytes: Vec<u8>) -> Result<(), Refusal> {
        self.replace_with(bytes);
        self.steps.require(StepKind::OldCopy, 1, None);
        let copy = source.bundle.file.path.clone();
        self.proposal.warnings.push(match source.is_of_other_dimension {
            true => Warning::GeneratorCopied { copy },
            false => Warning::FileGoesBack { copy, saved: source.saved },
        });
        Ok(())
    }

    /// Forge's tag from the broken file, or from its spare.
    fn salvaged_forge_tag(&self, spare: Option<&Bundle>) -> Option<Vec<u8>> {
        let mut files = self.input().into_iter().chain(spare.and_then(|spare| spare.read(self.store).ok()));
        files.find_map(|file| Level::of(&NbtFile::open(&file).into_tree())?.whole_forge_tag())
    }

    /// Writes the file with default settings. A readable `level.dat` with a version only gets a new generator.
    fn write_anew(
        &mut self,
        role: Role,
        age: WorldAge,
        seed: Option<i64>,
        spare: Option<&Bundle>,
    ) -> Result<StepKind, Refusal> {
        let is_versioned = |(tree, _): (Tree, Codec)| {
            Level::of(&tree).is_some_and(|level| level.is_level() && level.data_version().is_some())
        };
        self.proposal.losses.extend(seed.map(|seed| Loss::GeneratorIsStock { seed }));
        let seed = seed.unwrap_or_default();
        if role != Role::Level {
            self.replace_with(Codec::Gzip.encode(&generator::new_file(seed, age.version)?));
            return Ok(StepKind::NewGenerator);
        } else if self.tree().is_some_and(is_versioned) {
            self.keeps_original = true;
            self.edit(|level, editor| level.set_stock_generator(editor, seed))?;
            return Ok(StepKind::NewGenerator);
        }
        let forge = self.salvaged_forge_tag(spare);
        self.steps.require(StepKind::KeepForgeNumbers, forge.iter().len(), None);
        let numbers = (forge.is_none() && age.has_numbered_blocks()).then_some(Loss::BlockNumbers);
        self.proposal.losses.splice(0..0, numbers.into_iter().chain([Loss::SettingsAreDefaults]));
        let name =
            Some(paths::folder_name(name::folder(&self.path))).filter(|name| !name.is_empty()).unwrap_or("World");
        let plain = age.new_level(name, seed, &forge.unwrap_or_default(), self.now)?;
        self.replace_with(Codec::Gzip.encode(&plain));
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
