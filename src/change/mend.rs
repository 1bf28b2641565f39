//! Fixes that concern one whole file: its place, its name, or a few tags of `level.dat` or a player.
//!
//! A file that is replaced or set aside stays in the world under another ending, so none of them loses a byte.

use super::account::{Planned, Sizes, Tally};
use super::notices::{Loss, Refusal, Warning};
use super::steps::StepKind;
use super::{OutputFile, repair, settings};
use crate::Error;
use crate::analysis::verify;
use crate::chunk::removal::{self, Limits, Quarry};
use crate::codec::Codec;
use crate::formats::nbt_file::NbtFile;
use crate::model::{Format, Input, name};
use crate::nbt::edit::{self, Patches};
use crate::nbt::{Dialect, Node, Tree};
use crate::world::catalog::roles::Role;
use crate::world::checkup::FileFacts;
use crate::world::files::{Bundle, FileId, Store};
use crate::world::troubles::is_fit;
use serde::{Deserialize, Serialize};

/// A file that could take a broken one's place.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct StandIn {
    pub bundle: Bundle,
    /// When it was saved, in Unix milliseconds.
    #[serde(default)]
    pub saved: Option<i64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Treatment {
    /// Repairs a region, but only if that loses nothing.
    RepairRegion,
    /// Undoes exact damage if it can, and otherwise takes the copy.
    Rescue {
        #[cfg_attr(feature = "wasm", tsify(type = "string"))]
        role: Role,
        #[serde(default)]
        copy: Option<StandIn>,
    },
    /// With the game's defaults and the seed that the user typed.
    WriteAnew {
        #[cfg_attr(feature = "wasm", tsify(type = "string"))]
        role: Role,
        version: i32,
    },
    AddStockDimensions,
    DropDimension(String),
    /// Without a place here or from the user, only its health is set right.
    SetPlayerRight {
        #[serde(default)]
        to: Option<[i32; 3]>,
    },
    DropHeavyItems,
    SetAside,
    Rename(String),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Mend {
    pub path: String,
    /// `None` for a file that is missing.
    #[serde(default)]
    pub file: Option<FileId>,
    pub treatment: Treatment,
}

/// The mends of one file, as a job takes them.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Request {
    pub path: String,
    pub treatments: Vec<Treatment>,
    pub answer: Option<String>,
    /// A free path, at which the file as it was can be kept.
    pub keep_at: String,
}

/// A file while it is being mended.
struct Bench<'a> {
    request: &'a Request,
    store: &'a dyn Store,
    now: i64,
    path: String,
    /// `None` while the world has no such file.
    bytes: Option<Vec<u8>>,
    keeps_original: bool,
    planned: Planned,
}

impl Request {
    pub(super) fn copies(&self) -> impl Iterator<Item = &Bundle> {
        self.treatments.iter().filter_map(|treatment| match treatment {
            Treatment::Rescue { copy, .. } => copy.as_ref().map(|copy| &copy.bundle),
            _ => None,
        })
    }

    pub(super) fn run(
        &self,
        source: Option<&Bundle>,
        store: &dyn Store,
        now: i64,
    ) -> Result<(Planned, Vec<OutputFile>), Refusal> {
        let original = source.map(|bundle| store.read(bundle.file.blob)).transpose()?.map(|input| input.bytes);
        let (path, bytes) = (self.path.clone(), original.clone());
        let mut bench =
            Bench { request: self, store, now, path, bytes, keeps_original: false, planned: Planned::default() };
        self.treatments.iter().try_for_each(|treatment| bench.treat(treatment))?;
        let Bench { path, bytes, keeps_original, mut planned, .. } = bench;
        if path == self.path && bytes == original {
            return Ok((planned, Vec::new()));
        }
        let before = original.as_ref().map_or(0, |bytes| bytes.len() as u64);
        planned.sizes = Some(Sizes { before, after: bytes.as_ref().map_or(0, |bytes| bytes.len() as u64) });
        planned.removed.extend(source.filter(|_| bytes.is_none() || path != self.path).map(|bundle| bundle.file.id));
        let kept = original.filter(|_| keeps_original).map(|bytes| (self.keep_at.clone(), bytes));
        planned.warnings.extend(kept.as_ref().map(|(path, _)| Warning::KeptAs { name: name::file_name(path).into() }));
        let files: Vec<_> = bytes
            .map(|bytes| (path, bytes))
            .into_iter()
            .chain(kept)
            .map(|(path, bytes)| OutputFile { path, bytes, changed: true })
            .collect();
        planned.written = files.iter().map(|file| file.path.clone()).collect();
        Ok((planned, files))
    }
}

impl Bench<'_> {
    fn step(&mut self, kind: StepKind, amount: usize) {
        self.planned.steps.push(Tally { kind, amount, chosen: amount });
    }

    fn input(&self) -> Option<Input> {
        self.bytes.clone().map(|bytes| Input::new(&self.path, bytes).whole_folder())
    }

    fn is_fit(&self, role: Role, bytes: &[u8]) -> bool {
        is_fit(role, &FileFacts::check(Input::new(&self.path, bytes.to_vec())).map_err(|error| error.to_string()))
    }

    /// The tree of a file that is whole, and its compression.
    fn tree(&self) -> Option<(Tree, Codec)> {
        let file = NbtFile::open(&self.input()?);
        let (codec, is_whole) =
            (file.encoding.codec, file.stream_fault.is_none() && file.encoding.examine(&file.plain).is_ok());
        (is_whole && file.encoding.dialect == Dialect::Java).then(|| (file.into_tree(), codec))
    }

    /// Reads the result again before it counts.
    fn store_tree(&mut self, plain: &[u8], codec: Codec) -> Result<(), Error> {
        self.bytes = Some(codec.encode(plain));
        let is_as_planned = self.tree().is_some_and(|(tree, _)| tree.bytes() == plain);
        is_as_planned
            .then_some(())
            .ok_or_else(|| Error::Refused("The result failed its check, so your file is unchanged.".into()))
    }

    fn edit(&mut self, kind: StepKind, patches_for: &dyn Fn(&Tree) -> Result<Patches, Error>) -> Result<(), Error> {
        let (tree, codec) =
            self.tree().ok_or_else(|| Error::Refused("It is no whole Java Edition NBT file.".into()))?;
        let (mut plain, mut patches) = (tree.bytes().to_vec(), patches_for(&tree)?);
        patches.sort_by_key(|(range, _)| (range.start, range.end));
        edit::apply(&mut plain, &patches).map_err(Error::Refused)?;
        self.step(kind, 1);
        self.store_tree(&plain, codec)
    }

    fn treat(&mut self, treatment: &Treatment) -> Result<(), Refusal> {
        let answer = self.request.answer.as_deref();
        match treatment {
            // It is a job of another kind.
            Treatment::RepairRegion => {}
            Treatment::Rescue { role, copy } => self.rescue(*role, copy.as_ref())?,
            &Treatment::WriteAnew { role, version } => {
                self.write_anew(role, settings::parse_seed(answer.unwrap_or_default())?, version)?
            }
            Treatment::AddStockDimensions => self.edit(StepKind::StockDimensions, &settings::with_stock_dimensions)?,
            Treatment::DropDimension(id) => {
                self.edit(StepKind::DropDimension, &|tree| settings::without_dimension(tree, id))?;
                self.planned.losses.push(Loss::DimensionUnlisted { id: id.clone() });
            }
            Treatment::SetPlayerRight { to } => {
                let typed = answer.filter(|answer| !answer.trim().is_empty()).map(settings::parse_place).transpose()?;
                let kind = if typed.or(*to).is_some() { StepKind::MovePlayer } else { StepKind::HealPlayer };
                self.edit(kind, &|tree| settings::with_player_set_right(tree, typed.or(*to)))?;
            }
            Treatment::DropHeavyItems => self.drop_heavy_items()?,
            Treatment::SetAside => {
                (self.bytes, self.keeps_original) = (None, true);
                self.step(StepKind::SetAside, 1);
                self.planned.losses.push(Loss::StartsAfresh { file: name::file_name(&self.path).into() });
            }
            Treatment::Rename(path) => {
                self.path.clone_from(path);
                self.step(StepKind::RenameFile, 1);
            }
        }
        Ok(())
    }

    /// The file with a flipped bit or a transfer in text mode undone, and the steps of that.
    fn recovered(&self) -> Option<(Vec<u8>, Vec<Tally>)> {
        let region = verify::open(self.input()?).ok().filter(|region| region.layout.format == Format::Nbt)?;
        let proposal = repair::propose(&region, &[], repair::Request::default(), &mut |_, _| {})
            .ok()
            .filter(|proposal| proposal.losses.is_empty())?;
        let bytes = proposal.apply(&[&region], &mut |_, _| {}, &mut |_| {}).ok()?.files.into_iter().next()?.bytes;
        Some((bytes, proposal.steps.iter().map(Into::into).collect()))
    }

    fn rescue(&mut self, role: Role, copy: Option<&StandIn>) -> Result<(), Refusal> {
        if let Some((bytes, steps)) = self.recovered().filter(|(bytes, _)| self.is_fit(role, bytes)) {
            self.bytes = Some(bytes);
            self.planned.steps.extend(steps);
            return Ok(());
        }
        let Some(StandIn { bundle, saved }) = copy else {
            self.planned.losses.push(Loss::StaysUnfit);
            return Ok(());
        };
        let bytes = self.store.read(bundle.file.blob)?.bytes;
        if !self.is_fit(role, &bytes) {
            return Err(Error::Refused(format!("Its copy {} cannot be used either.", bundle.file.path)).into());
        }
        (self.bytes, self.keeps_original) = (Some(bytes), true);
        self.step(StepKind::OldCopy, 1);
        self.planned.warnings.push(Warning::FileGoesBack { copy: bundle.file.path.clone(), saved: *saved });
        Ok(())
    }

    /// A `level.dat` that still reads keeps all else that it holds.
    fn write_anew(&mut self, role: Role, seed: i64, version: i32) -> Result<(), Error> {
        let is_kept = role == Role::Level
            && self.tree().is_some_and(|(tree, _)| {
                tree.root().and_then(|root| root.get("Data")).is_some_and(|data| data.get("DataVersion").is_some())
            });
        if is_kept {
            self.edit(StepKind::NewGenerator, &|tree| settings::with_stock_generator(tree, seed))?;
        } else if role == Role::Level {
            let name = name::file_name(name::folder(&self.path).trim_end_matches('/'));
            self.store_tree(
                &settings::new_level(if name.is_empty() { "World" } else { name }, seed, version, self.now)?,
                Codec::Gzip,
            )?;
            self.step(StepKind::NewLevel, 1);
            self.planned.losses.push(Loss::SettingsAreDefaults);
        } else {
            self.store_tree(&settings::new_generator_file(seed, version)?, Codec::Gzip)?;
            self.step(StepKind::NewGenerator, 1);
        }
        self.keeps_original = true;
        self.planned.losses.push(Loss::GeneratorIsStock { seed });
        Ok(())
    }

    fn drop_heavy_items(&mut self) -> Result<(), Error> {
        let (tree, codec) =
            self.tree().ok_or_else(|| Error::Refused("It is no whole Java Edition NBT file.".into()))?;
        let items = settings::heavy_items(&tree)?;
        let id_of = |item: &Node| item.get("id").and_then(Node::text).unwrap_or_default().chars().take(100).collect();
        self.planned
            .losses
            .extend(items.iter().map(|item| Loss::ItemRemoved { id: id_of(item), bytes: item.range().len() }));
        self.step(StepKind::DropItem, items.len());
        let limits = Limits { corner: [0, 0], is_inside: &|_| true, takes_cherished: false };
        let purged = removal::purge(&tree, &Quarry::Tags(items.iter().map(|item| item.id).collect()), limits)
            .map_err(Error::Refused)?;
        purged.plain.map_or(Ok(()), |plain| self.store_tree(&plain, codec))
    }
}
