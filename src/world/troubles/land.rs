//! Troubles of regions and their chunks, and those that show only when files are set side by side.

use super::{Diagnosis, Patient, Spot, Trouble};
use crate::chunk::entities::Uuid;
use crate::model::{Format, Layer, name};
use crate::world::area::Mask;
use crate::world::backup::BackupKind;
use crate::world::catalog::{Listed, ListedDimension};
use crate::world::checkup::FileFacts;
use crate::world::dimension::DimensionId;
use crate::world::files::Given;
use crate::world::pairing::Pairing;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The region files of one dimension.
struct Land<'a> {
    patient: &'a Patient<'a>,
    dimension: &'a ListedDimension,
    found: Vec<Diagnosis>,
}

pub(super) fn diagnoses(patient: &Patient) -> Vec<Diagnosis> {
    let is_all_read =
        patient.world.regions().all(|listed| patient.knowledge.checkup(&patient.files.bundle(listed)).is_some());
    let papers = patient
        .backups
        .iter()
        .find(|backup| backup.kind == BackupKind::Paper)
        .map(|backup| Pairing::new(patient.files, backup));
    let mut found = misnamed(patient);
    for dimension in &patient.world.dimensions {
        let mut land = Land { patient, dimension, found: Vec::new() };
        dimension.files.iter().for_each(|listed| land.read_flaws(listed));
        if is_all_read && !dimension.is_leftover {
            dimension.files.iter().for_each(|listed| land.read_chunks(listed, papers.as_ref()));
            dimension
                .files
                .chunk_by(|one, next| one.region == next.region)
                .for_each(|layers| land.compare_layers(layers));
            land.find_duplicates();
        }
        found.extend(land.found);
    }
    found.extend(twice_kept(patient));
    drop_what_can_come_back(patient, &mut found);
    found
}

/// Entities whose terrain another line offers to bring back must not be offered for removal.
fn drop_what_can_come_back(patient: &Patient, found: &mut Vec<Diagnosis>) {
    let returning = |diagnosis: &Diagnosis| match &diagnosis.trouble {
        Trouble::Misnamed { proper } => {
            let [x, _, z] = patient.facts(patient.files.position_of(diagnosis.file?).ok()?)?.home?;
            let path = format!("{}{proper}", patient.world.folder);
            let is_terrain = name::layer_of_folder(&path).is_none_or(|layer| layer == Layer::BLOCK);
            is_terrain.then(|| (name::dimension_folder(&path).to_owned(), Spot { region: [x, z], chunks: Mask::ALL }))
        }
        Trouble::OnlyInPapersBackup => Some((name::dimension_folder(&diagnosis.path).to_owned(), diagnosis.spot?)),
        _ => None,
    };
    let returning: Vec<_> = found.iter().filter_map(returning).collect();
    found.retain_mut(|Diagnosis { trouble, path, spot, .. }| {
        let (Trouble::WithoutTerrain | Trouble::TerrainGone, Some(spot)) = (trouble, spot) else { return true };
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
        self.patient.knowledge.facts(&self.patient.files.bundle(listed))
    }

    /// Nothing is added for no chunks.
    fn add(&mut self, listed: &Listed, chunks: Option<Mask>, trouble: Trouble) {
        let spot = chunks.map(|chunks| Spot { region: listed.key(), chunks });
        if chunks.is_none_or(|chunks| !chunks.is_empty()) {
            self.found.push(Diagnosis {
                dimension: Some(self.dimension.id.clone()),
                spot,
                ..self.patient.about(listed.file, trouble)
            });
        }
    }

    fn read_flaws(&mut self, listed: &Listed) {
        match self.patient.knowledge.checkup(&self.patient.files.bundle(listed)) {
            Some(Ok(facts)) => {
                facts.survey.flaws.iter().for_each(|flaw| self.add(listed, None, Trouble::Flaw(flaw.clone())))
            }
            Some(Err(reason)) => self.add(listed, None, Trouble::Unopenable(reason.clone())),
            None => {}
        }
    }

    fn read_chunks(&mut self, listed: &Listed, papers: Option<&Pairing>) {
        let Some(facts) = self.facts(listed) else { return };
        for (index, oddity) in &facts.survey.oddities {
            self.add(listed, Some([u32::from(*index)].into_iter().collect()), Trouble::Odd(oddity.clone()));
        }
        let level =
            self.patient.world.level.and_then(|position| self.patient.facts(position)?.document.as_ref()?.data_version);
        if let Some(ours) = level {
            let newer = || facts.survey.versions.iter().filter(move |&&(version, _)| version > ours);
            let chunks = newer().fold(Mask::default(), |all, &(_, chunks)| all | chunks);
            self.add(
                listed,
                Some(chunks),
                Trouble::NewerThanLevel { theirs: newer().map(|&(version, _)| version).max().unwrap_or(ours), ours },
            );
        }
        if let Some(papers) = papers.filter(|_| !facts.is_damaged() && facts.format.is_writable()) {
            let copies = papers
                .files_for(listed)
                .unwrap_or_default()
                .into_iter()
                .filter_map(|copy| self.patient.knowledge.facts(copy));
            let held = copies.fold(Mask::default(), |all, copy| all | copy.survey.held);
            self.add(listed, Some(held & !terrain_of(facts)), Trouble::OnlyInPapersBackup);
        }
    }

    /// Entities and poi whose terrain is not there. A part of a world may just have been given without it.
    fn compare_layers(&mut self, layers: &[Listed]) {
        let terrain = layers.iter().find(|listed| listed.may_hold_terrain());
        let Patient { files, world, .. } = self.patient;
        let is_whole = files.given == Given::Folder && !files.is_cut && world.belongings.is_root;
        let existing = match terrain.map(|listed| self.facts(listed)) {
            Some(Some(facts)) if !facts.hides_terrain && facts.format.is_writable() => terrain_of(facts),
            None if is_whole => Mask::default(),
            _ => return,
        };
        let furnished = |listed: &Listed| self.facts(listed).map_or(Mask::default(), |facts| facts.survey.furnished);
        let stranded: Vec<_> = layers
            .iter()
            .map(|listed| (listed, furnished(listed) & !existing))
            .filter(|(_, chunks)| !chunks.is_empty())
            .collect();
        match (stranded.first(), existing.is_empty()) {
            (Some(&(first, _)), true) => {
                let chunks = stranded.iter().fold(Mask::default(), |all, &(_, chunks)| all | chunks);
                self.add(terrain.unwrap_or(first), Some(chunks), Trouble::TerrainGone);
            }
            _ => stranded
                .into_iter()
                .for_each(|(listed, chunks)| self.add(listed, Some(chunks), Trouble::WithoutTerrain)),
        }
    }

    /// Each chunk is named that has an entity which an earlier one has too.
    fn find_duplicates(&mut self) {
        let mut first_seen: HashMap<Uuid, (&Listed, u16)> = HashMap::new();
        for listed in &self.dimension.files {
            let mut repeats: BTreeMap<u16, (Vec<Uuid>, [i64; 2])> = BTreeMap::new();
            for &(index, uuid) in self.facts(listed).into_iter().flat_map(|facts| &facts.survey.uuids) {
                let &mut (home, at) = first_seen.entry(uuid).or_insert((listed, index));
                // While a chunk is being upgraded, its entities lie in two layers.
                if (home.region, at) != (listed.region, index) {
                    let other =
                        Spot { region: home.key(), chunks: [u32::from(at)].into_iter().collect() }.positions().next();
                    repeats.entry(index).or_insert((Vec::new(), other.unwrap_or_default())).0.push(uuid);
                }
            }
            for (index, (uuids, other)) in repeats {
                self.add(listed, Some([u32::from(index)].into_iter().collect()), Trouble::Duplicates { uuids, other });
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

/// Files that hold what the world lacks, under a name that the game ignores. Of rivals, the newest is named.
fn misnamed(patient: &Patient) -> Vec<Diagnosis> {
    let Patient { files, world, .. } = *patient;
    if world.belongings.strays.is_empty() {
        return Vec::new();
    }
    let taken: HashSet<String> = files.files.iter().map(|file| file.path.to_lowercase()).collect();
    let mut best: BTreeMap<String, (usize, Option<i64>)> = BTreeMap::new();
    for (position, facts) in
        world.belongings.strays.iter().filter_map(|&position| Some((position, patient.facts(position)?)))
    {
        let is_free = |proper: &String| !taken.contains(&format!("{}{proper}", world.folder).to_lowercase());
        if let Some(proper) = proper_path(&patient.inner_path(&files.files[position].path), facts).filter(is_free) {
            let rival = best.entry(proper).or_insert((position, facts.written));
            *rival = if facts.written > rival.1 { (position, facts.written) } else { *rival };
        }
    }
    let lines = |(proper, (position, _)): (String, (usize, _))| {
        // Its damage is the world's as soon as it has its name.
        let flaws =
            patient.facts(position).into_iter().flat_map(|facts| &facts.survey.flaws).cloned().map(Trouble::Flaw);
        flaws.chain([Trouble::Misnamed { proper }]).map(move |trouble| patient.about(position, trouble))
    };
    best.into_iter().flat_map(lines).collect()
}

/// A nether or an end that lies both in the world and in a Bukkit world beside it.
fn twice_kept(patient: &Patient) -> Vec<Diagnosis> {
    let world = patient.world;
    let twice = |id: DimensionId| {
        let copies = || world.dimensions.iter().filter(|dimension| dimension.id == id && !dimension.is_leftover);
        let own = copies().find(|dimension| dimension.folder.starts_with(&world.folder))?;
        let bukkit = copies().find(|dimension| !dimension.folder.starts_with(&world.folder))?;
        let [own, bukkit] = [own, bukkit].map(|dimension| patient.inner_path(&dimension.folder));
        Some(Diagnosis {
            dimension: Some(id.clone()),
            ..patient.at(own.trim_end_matches('/'), Trouble::TwoNethers { own: own.clone(), bukkit })
        })
    };
    [DimensionId::Nether, DimensionId::End].into_iter().filter_map(twice).collect()
}
