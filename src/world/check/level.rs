//! Findings about a `level.dat` that reads well, and does not fit the rest of its world.

use super::{CheckFinding, FindingKind, WorldContext};
use crate::game::id;
use crate::model::dimension::DimensionId;
use crate::world::facts::documents::{DocumentFacts, GeneratorFacts};
use crate::world::layout::paths;

/// A `level.dat` is too young if the chunks are this many times as old. Real worlds in which the two have drifted
/// apart reach a factor of 40.
const YOUNG_BY_FACTOR: i64 = 100;
/// They must also be an hour older, in ticks.
const YOUNG_BY_TICKS: i64 = 72_000;
/// Bukkit enables this pack in every world, and makes it again at each start.
const BUKKIT_PACK: &str = "bukkit";

pub(super) fn findings(context: &WorldContext) -> Vec<CheckFinding> {
    let mut found = packs_gone(context);
    if let Some((position, generator)) = context.generator().filter(|(_, generator)| generator.is_complete()) {
        let is_explained = |id: &str| !found.is_empty() && DimensionId::named(id).is_vanilla();
        let of_mods = generator.dimensions.iter().filter(|entry| !is_explained(&entry.id)).filter_map(|entry| {
            Some(FindingKind::ModDimension {
                id: entry.id.clone(),
                namespace: id::namespace(entry.foreign_ids.first()?)?,
            })
        });
        let kinds = Vec::from_iter(lost_dimensions(context, generator).into_iter().chain(of_mods));
        found.extend(kinds.into_iter().map(|kind| context.about(position, kind)));
    }
    if let Some((position, level)) = context.world.level.zip(context.level()) {
        let is_sound = context.facts(position).is_some_and(|facts| !facts.is_damaged());
        let kind = is_sound.then(|| young_level(context, level).or_else(|| differing_from_backup(context)));
        found.extend(kind.flatten().map(|kind| context.about(position, kind)));
    }
    found
}

fn lost_dimensions(context: &WorldContext, generator: &GeneratorFacts) -> Option<FindingKind> {
    let has_land = |id: &DimensionId| {
        context.world.dimensions.iter().any(|dimension| dimension.id == *id && !dimension.files.is_empty())
    };
    let ids: Vec<_> = [DimensionId::Nether, DimensionId::End].into_iter().filter(|id| !generator.lists(id)).collect();
    // A server may leave these dimensions out on purpose, so they count as lost only if one has land.
    ids.iter().any(has_land).then_some(FindingKind::LostDimensions { ids })
}

/// One finding, or none.
pub(super) fn packs_gone(context: &WorldContext) -> Vec<CheckFinding> {
    let WorldContext { files, world, .. } = *context;
    let Some((position, level)) = world.level.zip(context.level()).filter(|_| context.is_whole()) else {
        return Vec::new();
    };
    // A Bukkit server's other worlds take their packs from the main one.
    let homes = Vec::from_iter(
        [world]
            .into_iter()
            .chain(files.bukkit_siblings(world))
            .map(|home| format!("{}{}", home.folder, paths::DATA_PACKS)),
    );
    let is_there = |name: &str| {
        let mut inner =
            files.files.iter().filter_map(|file| homes.iter().find_map(|home| file.path.strip_prefix(home)));
        inner.any(|inner| inner.split('/').next() == Some(name))
    };
    let may_be_elsewhere = world.is_bukkit_dimension()
        || (world.other_files.uid.is_some() && world.players.is_empty() && homes.len() == 1);
    let names = Vec::from_iter(
        level.packs.iter().filter(|name| *name != BUKKIT_PACK && !may_be_elsewhere && !is_there(name)).cloned(),
    );
    let entries = context.generator().into_iter().flat_map(|(_, generator)| &generator.dimensions);
    let needs = entries.filter_map(|entry| Some((DimensionId::named(&entry.id), entry.foreign_ids.first()?.clone())));
    let needs = needs.filter(|(dimension, _)| dimension.is_vanilla()).collect();
    Vec::from_iter((!names.is_empty()).then(|| context.about(position, FindingKind::PacksGone { names, needs })))
}

impl WorldContext<'_> {
    /// When the middle one of the overworld's chunks was last saved, in ticks.
    fn typical_last_update(&self) -> Option<i64> {
        let overworld = self
            .world
            .dimensions
            .iter()
            .filter(|dimension| dimension.id == DimensionId::Overworld && !dimension.is_leftover);
        let facts = overworld
            .flat_map(|dimension| &dimension.files)
            .filter_map(|listed| self.knowledge.facts(&self.files.bundle(listed)));
        let mut files =
            Vec::from_iter(facts.filter_map(|facts| Some((facts.survey.last_updates?.median, facts.terrain.len()))));
        files.sort_unstable();
        let (half, mut so_far) = (files.iter().map(|&(_, chunks)| chunks).sum::<usize>() / 2, 0);
        files.into_iter().find_map(|(median, chunks)| {
            so_far += chunks;
            (so_far > half).then_some(median)
        })
    }

    /// Whether a `level.dat` has counted far less time than the world's chunks.
    pub(crate) fn is_too_young(&self, level: &DocumentFacts) -> bool {
        let is_behind = |(time, of_chunks): (i64, i64)| {
            of_chunks > time.saturating_mul(YOUNG_BY_FACTOR).max(time.saturating_add(YOUNG_BY_TICKS))
        };
        level.time.zip(self.typical_last_update()).is_some_and(is_behind)
    }
}

fn young_level(context: &WorldContext, level: &DocumentFacts) -> Option<FindingKind> {
    (context.has_read_regions() && context.is_too_young(level)).then_some(())?;
    Some(FindingKind::YoungLevel { time: level.time?, of_chunks: context.typical_last_update()? })
}

fn differing_from_backup(context: &WorldContext) -> Option<FindingKind> {
    context.added_backups().filter(|(_, refusal)| refusal.is_none()).find_map(|(pairing, _)| {
        let blocks = pairing.renumbered_blocks(context.knowledge, &context.world.folder);
        let backup = pairing.backup.name.clone();
        // A backup with another seed was accepted only because its land is the same.
        match pairing.has_same_seed(context.knowledge, &context.world.folder) {
            _ if blocks > 0 => Some(FindingKind::NumbersDiffer { blocks, backup }),
            Some(false) if context.level()?.seed.is_some() => Some(FindingKind::SeedDiffers { backup }),
            _ => None,
        }
    })
}
