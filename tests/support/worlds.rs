//! Whole worlds, written and read back without the crate.

use super::java::{Mca, compound, ints, sf_record, tag, zlib};
use std::collections::BTreeMap;
use xxhash_rust::xxh64::xxh64;

/// Unix seconds.
pub const LAST_NIGHT: u32 = 1_700_000_000;
pub const TODAY: u32 = LAST_NIGHT + 600;

/// Numbered as in a SectorFile.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Terrain,
    Poi,
    Entities,
}

pub const KINDS: [Kind; 3] = [Kind::Terrain, Kind::Poi, Kind::Entities];
const FOLDERS: [&str; 3] = ["region", "poi", "entities"];

/// A chunk's x and z in the world.
pub type Place = [i32; 2];
pub type Files = BTreeMap<String, Vec<u8>>;

/// One layer of a chunk, as it is stored.
#[derive(Clone, PartialEq)]
pub struct Saved {
    pub stream: Vec<u8>,
    pub time: u32,
}

impl Saved {
    pub fn plain(&self) -> Vec<u8> {
        miniz_oxide::inflate::decompress_to_vec_zlib(&self.stream).unwrap()
    }

    /// The last part of each UUID.
    pub fn mobs(&self) -> Vec<i32> {
        let plain = self.plain();
        let uuids = plain.windows(24).filter(|window| window.starts_with(b"UUID"));
        uuids.map(|window| i32::from_be_bytes(window[20..].try_into().unwrap())).collect()
    }
}

impl std::fmt::Debug for Saved {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:08x} at {}", crc32fast::hash(&self.stream), self.time)
    }
}

/// The chunks of one dimension.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Land(pub BTreeMap<(Place, Kind), Saved>);

fn int(name: &str, value: i32) -> Vec<u8> {
    tag(3, name, &value.to_be_bytes())
}

fn long(name: &str, value: i64) -> Vec<u8> {
    tag(4, name, &value.to_be_bytes())
}

fn index_of([x, z]: Place) -> usize {
    (x.rem_euclid(32) + 32 * z.rem_euclid(32)) as usize
}

fn word(bytes: &[u8], at: usize) -> usize {
    u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap()) as usize
}

impl Land {
    /// Terrain and poi in each place, and no inhabited time. What they hold depends on `time`.
    pub fn of(places: &[Place], time: u32) -> Self {
        places.iter().fold(Self::default(), |land, &place| land.terrain(place, time, 0).poi(place, time))
    }

    pub fn put(mut self, place: Place, kind: Kind, time: u32, plain: &[u8]) -> Self {
        self.0.insert((place, kind), Saved { stream: zlib(plain), time });
        self
    }

    pub fn terrain(self, place @ [x, z]: Place, time: u32, inhabited: i64) -> Self {
        let tags = [int("xPos", x), int("zPos", z), long("LastUpdate", time.into()), long("InhabitedTime", inhabited)];
        self.put(place, Kind::Terrain, time, &compound("", &tags))
    }

    pub fn poi(self, place @ [x, z]: Place, time: u32) -> Self {
        let bed = [vec![10, 0, 0, 0, 1], ints("pos", &[16 * x, 64, 16 * z]), long("day", time.into()), vec![0]];
        let sections = compound("Sections", &[compound("4", &[tag(9, "Records", &bed.concat())])]);
        self.put(place, Kind::Poi, time, &compound("", &[sections]))
    }

    pub fn mobs(self, place: Place, time: u32, mobs: &[i32]) -> Self {
        let mut list = [&[if mobs.is_empty() { 0 } else { 10 }][..], &(mobs.len() as u32).to_be_bytes()].concat();
        list.extend(mobs.iter().flat_map(|&mob| [ints("UUID", &[0, 0, 0, mob]), vec![0]].concat()));
        self.put(place, Kind::Entities, time, &compound("", &[ints("Position", &place), tag(9, "Entities", &list)]))
    }

    pub fn only(&self, is_wanted: impl Fn(Place) -> bool) -> Self {
        let mut part = self.clone();
        part.0.retain(|&(place, _), _| is_wanted(place));
        part
    }

    pub fn of_kind(mut self, wanted: Kind) -> Self {
        self.0.retain(|&(_, kind), _| kind == wanted);
        self
    }

    /// With the chunks in these places as `other` has them, or lacks them.
    pub fn taking(&self, places: &[Place], other: &Self) -> Self {
        let mut land = self.only(|place| !places.contains(&place));
        land.0.extend(other.only(|place| places.contains(&place)).0);
        land
    }

    pub fn without(&self, places: &[Place]) -> Self {
        self.taking(places, &Self::default())
    }

    /// Every entity and where it is, in order.
    pub fn census(&self) -> Vec<(i32, Place)> {
        let each = self.0.iter().flat_map(|(&(place, _), saved)| saved.mobs().into_iter().map(move |mob| (mob, place)));
        let mut census: Vec<_> = each.collect();
        census.sort();
        census
    }

    /// Anvil files under a dimension's folder. Each chunk whose x is a multiple of 3 lies in a side file.
    pub fn anvil(&self, folder: &str) -> Files {
        let mut files = Files::new();
        for (&(place @ [x, z], kind), saved) in &self.0 {
            let (folder, index) = (format!("{folder}{}", FOLDERS[kind as usize]), index_of(place));
            let path = format!("{folder}/r.{}.{}.mca", x >> 5, z >> 5);
            let region = files.remove(&path).map_or(Mca::new(), Mca);
            let region = if x % 3 == 0 {
                files.insert(format!("{folder}/c.{x}.{z}.mcc"), saved.stream.clone());
                region.add_stream(index, 130, &[])
            } else {
                region.add_stream(index, 2, &saved.stream)
            };
            files.insert(path, region.set(4096 + 4 * index, &saved.time.to_be_bytes()).0);
        }
        files
    }

    pub fn sector_files(&self, folder: &str) -> Files {
        let table = |kind: Kind| 512 + 4096 * kind as usize;
        let mut files = Files::new();
        for (&(place @ [x, z], kind), saved) in &self.0 {
            let file = files.entry(format!("{folder}sectors/{}.{}.sf", x >> 5, z >> 5)).or_insert(vec![0; 25 * 512]);
            let record = sf_record(kind as u8, index_of(place) as u16, i64::from(saved.time) * 1000, 2, &saved.stream);
            let entry = ((file.len() / 512) << 10 | record.len().div_ceil(512)) as u32;
            file[table(kind) + 4 * index_of(place)..][..4].copy_from_slice(&entry.to_be_bytes());
            file.extend(record);
            file.resize(file.len().next_multiple_of(512), 0);
        }
        for file in files.values_mut() {
            for kind in KINDS {
                let hash = xxh64(&file[table(kind)..][..4096], 0);
                file[8 + 8 * kind as usize..][..8].copy_from_slice(&hash.to_be_bytes());
                file[344 + 4 * kind as usize + 3] = (table(kind) / 512) as u8;
            }
            let hash = xxh64(&file[8..512], 0);
            file[..8].copy_from_slice(&hash.to_be_bytes());
        }
        files
    }

    /// Reads a dimension's folder. It panics at a side file that is missing or that nothing points to.
    pub fn read(files: &Files, folder: &str) -> Self {
        let (mut land, mut side_files, mut stubs) = (Self::default(), 0, 0);
        for (path, bytes) in files {
            let Some((inner, name)) = path.strip_prefix(folder).and_then(|rest| rest.split_once('/')) else { continue };
            let numbers: Vec<i32> = name.split('.').filter_map(|part| part.parse().ok()).collect();
            let place = |index: usize| [32 * numbers[0] + index as i32 % 32, 32 * numbers[1] + index as i32 / 32];
            let kind = FOLDERS.iter().position(|&known| known == inner).map(|at| KINDS[at]);
            match (kind, name.rsplit('.').next()) {
                (Some(_), Some("mcc")) => side_files += 1,
                (Some(kind), Some("mca")) => {
                    for index in (0..1024).filter(|index| word(bytes, 4 * index) != 0) {
                        let (start, [x, z]) = (4096 * (word(bytes, 4 * index) >> 8), place(index));
                        let mut stream = bytes[start + 5..start + 4 + word(bytes, start)].to_vec();
                        if bytes[start + 4] >= 128 {
                            stream = files[&format!("{folder}{inner}/c.{x}.{z}.mcc")].clone();
                            stubs += 1;
                        }
                        land.0.insert(([x, z], kind), Saved { stream, time: word(bytes, 4096 + 4 * index) as u32 });
                    }
                }
                (None, Some("sf")) if inner == "sectors" => {
                    land.0.extend(sector_file(bytes).map(|(index, kind, saved)| ((place(index), kind), saved)));
                }
                _ => {}
            }
        }
        assert_eq!(side_files, stubs, "a side file was left behind: {:?}", files.keys());
        land
    }
}

fn sector_file(bytes: &[u8]) -> impl Iterator<Item = (usize, Kind, Saved)> {
    let slots = KINDS.into_iter().flat_map(|kind| (0..1024).map(move |index| (index, kind)));
    slots.filter_map(|(index, kind)| {
        let table = Some(512 * word(bytes, 344 + 4 * kind as usize)).filter(|&at| at > 0)?;
        let start = Some(512 * (word(bytes, table + 4 * index) >> 10)).filter(|&at| at > 0)?;
        let time = i64::from_be_bytes(bytes[start + 16..][..8].try_into().unwrap()) / 1000;
        let stream = bytes[start + 32..][..word(bytes, start + 24)].to_vec();
        Some((index, kind, Saved { stream, time: time as u32 }))
    })
}

fn gzip(plain: &[u8]) -> Vec<u8> {
    let trailer = [crc32fast::hash(plain), plain.len() as u32].map(u32::to_le_bytes).concat();
    [&[0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255][..], &miniz_oxide::deflate::compress_to_vec(plain, 1), &trailer].concat()
}

/// A `level.dat` whose spawn is in chunk (0, 0).
pub fn level(seed: i64) -> Vec<u8> {
    gzip(&compound("", &[compound("Data", &[long("RandomSeed", seed), int("SpawnX", 8), int("SpawnZ", 8)])]))
}

/// The same from 26.1 on, under a world's folder.
pub fn level_26(folder: &str, seed: i64) -> Files {
    let level = compound("Data", &[compound("spawn", &[ints("pos", &[8, 64, 8])])]);
    let files =
        [("level.dat", level), ("data/minecraft/world_gen_settings.dat", compound("data", &[long("seed", seed)]))];
    files.map(|(path, root)| (format!("{folder}{path}"), gzip(&compound("", &[root])))).into()
}

pub fn player([x, z]: Place, dimension: i32) -> Vec<u8> {
    let position = [16 * x + 8, 64, 16 * z + 8].map(|axis| f64::from(axis).to_be_bytes()).concat();
    gzip(&compound("", &[tag(9, "Pos", &[&[6, 0, 0, 0, 3][..], &position].concat()), int("Dimension", dimension)]))
}

/// A world's region files and a `level.dat` with the seed 1.
pub fn whole(folder: &str, mut files: Files) -> Files {
    files.insert(format!("{folder}level.dat"), level(1));
    files
}
