//! Findings about regions and their chunks, including those that show only when files are compared.

use super::{CheckFinding, ChunkSet, FindingKind, WorldContext};
use crate::game::Uuid;
use crate::model::area::Mask;
use crate::model::dimension::DimensionId;
use crate::model::{Format, Layer, Save, name};
use crate::world::backup::BackupKind;
use crate::world::backup::pairing::Pairing;
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::chunk_findings::ChunkEntities;
use crate::world::layout::catalog::{Listed, ListedDimension};
use crate::world::layout::files::Given;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The region files of one dimension.
struct Land<'a> {
    context: &'a WorldContext<'a>,
    dimension: &'a ListedDimension,
    found: Vec<CheckFinding>,
}

pub(super) fn findings(context: &WorldContext) -> Vec<CheckFinding> {
    let is_all_read =
        context.world.regions().all(|listed| context.knowledge.checkup(&context.files.bundle(listed)).is_some());
    let papers_backups = context
        .backups
        .iter()
        .find(|backup| backup.kind == BackupKind::Paper)
        .map(|backup| Pairing::new(context.files, backup));
    let mut found = misnamed(context);
    for dimension in &context.world.dimensions {
        let mut land = Land { context, dimension, found: Vec::new() };
        dimension.files.iter().for_each(|listed| land.add_file_findings(listed));
        if is_all_read && !dimension.is_leftover {
            dimension.files.iter().for_each(|listed| land.read_chunks(listed, papers_backups.as_ref()));
            dimension
                .files
                .chunk_by(|one, next| one.region == next.region)
                .for_each(|layers| land.compare_layers(layers));
            land.find_duplicates();
        }
        found.extend(land.found);
    }
    found.extend(twice_kept(context));
    drop_what_can_come_back(context, &mut found);
    found
}

/// Keeps entities from being offered for removal if another finding offers to bring their terrain back.
fn drop_what_can_come_back(context: &WorldContext, found: &mut Vec<CheckFinding>) {
    let returning = |finding: &CheckFinding| match &finding.kind {
        FindingKind::Misnamed { proper } => {
            let [x, _, z] = context.facts(context.files.position_of(finding.file?).ok()?)?.home?;
            let path = format!("{}{proper}", context.world.folder);
            let is_terrain = name::layer_of_folder(&path).is_none_or(|layer| layer == Layer::BLOCK);
            is_terrain
                .then(|| (name::dimension_folder(&path).to_owned(), ChunkSet { region: [x, z], chunks: Mask::ALL }))
        }
        FindingKind::OnlyInPapersBackup => Some((name::dimension_folder(&finding.path).to_owned(), finding.spot?)),
        _ => None,
    };
    let returning: Vec<_> = found.iter().filter_map(returning).collect();
    found.retain_mut(|CheckFinding { kind, path, spot, .. }| {
        let (FindingKind::WithoutTerrain | FindingKind::TerrainGone, Some(spot)) = (kind, spot) else { return true };
        for (folder, other) in &returning {
            if other.region == spot.region && folder == name::dimension_folder(path) {
                spot.chunks = spot.chunks & !other.chunks;
            }
        }
        !spot.chunks.is_empty()
    });
}

fn terrain_of(facts: &FileFacts) -> Mask {
    facts.terrain.iter().map(|chunk| u32::from(chunk.index)).collect()
}

impl<'a> Land<'a> {
    fn facts(&self, listed: &Listed) -> Option<&'a FileFacts> {
        self.context.knowledge.facts(&self.context.files.bundle(listed))
    }

    /// Adds a finding about a file or some of its chunks. Does nothing if `chunks` is empty.
    fn add(&mut self, listed: &Listed, chunks: Option<Mask>, kind: FindingKind) {
        let spot = chunks.map(|chunks| ChunkSet { region: listed.key(), chunks });
        if chunks.is_none_or(|chunks| !chunks.is_empty()) {
            self.found.push(CheckFinding {
                dimension: Some(self.dimension.id.clone()),
                spot,
                ..self.context.about(listed.file, kind)
            });
        }
    }

    fn add_file_findings(&mut self, listed: &Listed) {
        match self.context.knowledge.checkup(&self.context.files.bundle(listed)) {
            Some(Ok(facts)) => facts
                .survey
                .file_findings
                .iter()
                .for_each(|file_finding| self.add(listed, None, FindingKind::FileFinding(file_finding.clone()))),
            Some(Err(reason)) => self.add(listed, None, FindingKind::Unopenable(reason.clone())),
            None => {}
        }
    }

    fn read_chunks(&mut self, listed: &Listed, papers_backups: Option<&Pairing>) {
        let Some(facts) = self.facts(listed) else { return };
        for (index, chunk_finding) in &facts.survey.chunk_findings {
            self.add(listed, Some(Mask::only(*index)), FindingKind::InChunk(chunk_finding.clone()));
        }
        if let Some(ours) = self.context.level().and_then(|level| level.data_version) {
            let newer = || facts.survey.versions.iter().filter(move |&&(version, _)| version > ours);
            let chunks = newer().fold(Mask::default(), |all, &(_, chunks)| all | chunks);
            self.add(
                listed,
                Some(chunks),
                FindingKind::NewerThanLevel {
                    theirs: newer().map(|&(version, _)| version).max().unwrap_or(ours),
                    ours,
                },
            );
        }
        if let Some(papers_backups) = papers_backups.filter(|_| !facts.is_damaged() && facts.format.is_writable()) {
            let copies = papers_backups
                .files_for(listed)
                .unwrap_or_default()
                .into_iter()
                .filter_map(|copy| self.context.knowledge.facts(copy));
            let held = copies.fold(Mask::default(), |all, copy| all | copy.survey.held);
            self.add(listed, Some(held & !terrain_of(facts)), FindingKind::OnlyInPapersBackup);
        }
    }

    /// Finds entities and poi without terrain. A part of a world may just have been given without it.
    fn compare_layers(&mut self, layers: &[Listed]) {
        let terrain = layers.iter().find(|listed| listed.may_hold_terrain());
        let WorldContext { files, world, .. } = self.context;
        let is_whole = files.given == Given::Folder && !files.is_cut && world.other_files.is_root;
        let existing = match terrain.map(|listed| self.facts(listed)) {
            Some(Some(facts)) if !facts.hides_terrain && facts.format.is_writable() => terrain_of(facts),
            None if is_whole => Mask::default(),
            _ => return,
        };
        let with_entities_or_poi =
            |listed: &Listed| self.facts(listed).map_or(Mask::default(), |facts| facts.survey.with_entities_or_poi);
        let stranded: Vec<_> = layers
            .iter()
            .map(|listed| (listed, with_entities_or_poi(listed) & !existing))
            .filter(|(_, chunks)| !chunks.is_empty())
            .collect();
        match (stranded.first(), existing.is_empty()) {
            (Some(&(first, _)), true) => {
                let chunks = stranded.iter().fold(Mask::default(), |all, &(_, chunks)| all | chunks);
                self.add(terrain.unwrap_or(first), Some(chunks), FindingKind::TerrainGone);
            }
            _ => stranded
                .into_iter()
                .for_each(|(listed, chunks)| self.add(listed, Some(chunks), FindingKind::WithoutTerrain)),
        }
    }

    /// Reports each chunk that shares an entity with a chunk that was saved later.
    fn find_duplicates(&mut self) {
        let dimension = self.dimension;
        let mut kept: HashMap<Uuid, (&Listed, &ChunkEntities)> = HashMap::new();
        for listed in &dimension.files {
            for chunk in self.facts(listed).into_iter().flat_map(|facts| &facts.survey.entities) {
                for &uuid in &chunk.uuids {
                    let best = kept.entry(uuid).or_insert((listed, chunk));
                    if chunk.save.beats(best.1.save) {
                        *best = (listed, chunk);
                    }
                }
            }
        }
        for listed in &dimension.files {
            for chunk in self.facts(listed).into_iter().flat_map(|facts| &facts.survey.entities) {
                // While a chunk is being upgraded, its entities lie in two layers.
                let is_kept_elsewhere =
                    |uuid: &Uuid| (kept[uuid].0.region, kept[uuid].1.index) != (listed.region, chunk.index);
                let uuids: Vec<_> = chunk.uuids.iter().copied().filter(is_kept_elsewhere).collect();
                if let Some((home, later)) = uuids.first().map(|uuid| kept[uuid]) {
                    let other = ChunkSet { region: home.key(), chunks: Mask::only(later.index) }.positions().next();
                    let kind = FindingKind::Duplicates { uuids, other: other.unwrap_or_default() };
                    self.add(listed, Some(Mask::only(chunk.index)), kind);
                }
            }
        }
    }
}

/// The path from the world's folder at which the game would look for what a file holds.
fn proper_path(inner: &str, facts: &FileFacts) -> Option<String> {
    if facts.format == Format::Nbt {
        return facts
            .document
            .as_ref()
            .filter(|document| document.is_level && !facts.is_damaged())
            .map(|_| "level.dat".into());
    }
    let [x, _, z] = facts.home.filter(|_| facts.chunks > 0)?;
    let dimension = name::dimension_folder(inner);
    match facts.format {
        Format::SectorFile => Some(format!("{dimension}sectors/{x}.{z}.sf")),
        Format::Anvil => {
            let ending = if facts.is_mcregion { "mcr" } else { "mca" };
            Some(format!("{dimension}{}/r.{x}.{z}.{ending}", facts.layer.unwrap_or(Layer::BLOCK).folder()?))
        }
        _ => None,
    }
}

/// Finds files that hold what the world lacks, under a name that the game ignores. The newest of several is reported.
fn misnamed(context: &WorldContext) -> Vec<CheckFinding> {
    let WorldContext { files, world, .. } = *context;
    if world.other_files.strays.is_empty() {
        return Vec::new();
    }
    let taken: HashSet<String> = files.files.iter().map(|file| file.path.to_lowercase()).collect();
    let mut best: BTreeMap<String, (usize, Option<i64>)> = BTreeMap::new();
    for (position, facts) in
        world.other_files.strays.iter().filter_map(|&position| Some((position, context.facts(position)?)))
    {
        let is_free = |proper: &String| !taken.contains(&format!("{}{proper}", world.folder).to_lowercase());
        if let Some(proper) = proper_path(&context.inner_path(&files.files[position].path), facts).filter(is_free) {
            let rival = best.entry(proper).or_insert((position, facts.written));
            *rival =
                if Save::dated(facts.written).beats(Save::dated(rival.1)) { (position, facts.written) } else { *rival };
        }
    }
    let lines = |(proper, (position, _)): (String, (usize, _))| {
        // The file's own findings are listed too, since they apply to the world once it is renamed.
        let file_findings = context
            .facts(position)
            .into_iter()
            .flat_map(|facts| &facts.survey.file_findings)
            .cloned()
            .map(FindingKind::FileFinding);
        file_findings.chain([FindingKind::Misnamed { proper }]).map(move |kind| context.about(position, kind))
    };
    best.into_iter().flat_map(lines).collect()
}

/// A nether or an end that lies both in the world and in a Bukkit world beside it.
fn twice_kept(context: &WorldContext) -> Vec<CheckFinding> {
    let world = context.world;
    let twice = |id: DimensionId| {
        let copies = || world.dimensions.iter().filter(|dimension| dimension.id == id && !dimension.is_leftover);
        let own = copies().find(|dimension| dimension.folder.starts_with(&world.folder))?;
        let bukkit = copies().find(|dimension| !dimension.folder.starts_with(&world.folder))?;
        let [own, bukkit] = [own, bukkit].map(|dimension| context.inner_path(&dimension.folder));
        Some(CheckFinding {
            dimension: Some(id.clone()),
            ..context.at(own.trim_end_matches('/'), FindingKind::TwoNethers { own: own.clone(), bukkit })
        })
    };
    [DimensionId::Nether, DimensionId::End].into_iter().filter_map(twice).collect()
}
