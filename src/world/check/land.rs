//! Findings about regions and their chunks, including those that show only when files are compared.

use super::{CheckFinding, ChunkSet, FindingKind, WorldContext};
use crate::game::Uuid;
use crate::model::area::Mask;
use crate::model::{Layer, name};
use crate::world::backup::BackupKind;
use crate::world::backup::pairing::Pairing;
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::chunk_findings::ChunkEntities;
use crate::world::layout::catalog::{Listed, ListedDimension};
use std::collections::HashMap;

/// The region files of one dimension.
struct Land<'a> {
    context: &'a WorldContext<'a>,
    dimension: &'a ListedDimension,
    found: Vec<CheckFinding>,
}

pub(super) fn findings(context: &WorldContext) -> Vec<CheckFinding> {
    let is_all_read = context.has_read_regions();
    let papers_backups = context
        .backups
        .iter()
        .find(|backup| backup.kind == BackupKind::Paper)
        .map(|backup| Pairing::new(context.files, backup));
    let mut found = Vec::new();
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

    found
}

/// Keeps entities from being offered for removal if another finding offers to bring their terrain back.
pub(super) fn drop_what_can_come_back(context: &WorldContext, found: &mut Vec<CheckFinding>) {
    if found.iter().any(|finding| matches!(finding.kind, FindingKind::NoLand)) {
        let is_of_no_land = |finding: &CheckFinding| finding.dimension.as_ref().is_some_and(|id| !context.has_land(id));
        found.retain(|finding| !matches!(finding.kind, FindingKind::TerrainGone) || !is_of_no_land(finding));
    }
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

pub(super) fn terrain_of(facts: &FileFacts) -> Mask {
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
        if let Some(ours) = self.context.level().filter(|level| level.is_level).and_then(|level| level.newest_version) {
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
        if let Some(papers_backups) = papers_backups.filter(|_| !facts.is_damaged() && facts.is_convertible) {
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

        let existing = match terrain.map(|listed| self.facts(listed)) {
            Some(Some(facts)) if !facts.hides_terrain && facts.is_convertible => terrain_of(facts),
            None if self.context.is_whole() => Mask::default(),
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
