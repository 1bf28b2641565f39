//! Files built byte by byte, without the crate's own writer.

use sectorscope::{Input, Output, Region, Report};
use std::collections::BTreeMap;
use xxhash_rust::xxh64::xxh64;

pub fn tag(id: u8, name: &str, payload: &[u8]) -> Vec<u8> {
    [&[id][..], &(name.len() as u16).to_be_bytes(), name.as_bytes(), payload].concat()
}

pub fn compound(name: &str, children: &[Vec<u8>]) -> Vec<u8> {
    tag(10, name, &[children.concat(), vec![0]].concat())
}

pub fn ints(name: &str, values: &[i32]) -> Vec<u8> {
    let words = [values.len() as i32].into_iter().chain(values.iter().copied());
    tag(11, name, &words.flat_map(i32::to_be_bytes).collect::<Vec<_>>())
}

pub fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Terrain with `weight` bytes that do not compress.
pub fn chunk(x: i32, z: i32, last_update: i64, weight: usize) -> Vec<u8> {
    let ballast =
        [&(weight as u32).to_be_bytes()[..], &noise((x + 99 * z) as u64 ^ last_update as u64, weight)].concat();
    let position = [tag(3, "xPos", &x.to_be_bytes()), tag(3, "zPos", &z.to_be_bytes())].concat();
    compound("", &[position, tag(4, "LastUpdate", &last_update.to_be_bytes()), tag(7, "Ballast", &ballast)])
}

pub fn entities(x: i32, z: i32) -> Vec<u8> {
    compound("", &[ints("Position", &[x, z]), tag(9, "Entities", &[0; 5])])
}

pub fn poi(x: i32, z: i32) -> Vec<u8> {
    let records = [vec![10, 0, 0, 0, 1], ints("pos", &[16 * x + 15, 64, 16 * z]), vec![0]].concat();
    compound("", &[compound("Sections", &[compound("4", &[tag(9, "Records", &records)])])])
}

pub fn zlib(plain: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(plain, 1)
}

#[derive(Clone)]
pub struct Mca(pub Vec<u8>);

impl Mca {
    pub fn new() -> Self {
        Self(vec![0; 8192])
    }

    /// Chunks (0, 0), (1, 0) and so on, one sector each from sector 2.
    pub fn with_chunks(count: usize) -> Self {
        (0..count)
            .fold(Self::new(), |file, index| file.add(index, &chunk(index as i32 % 32, index as i32 / 32, 5, 300)))
    }

    pub fn add(self, index: usize, plain: &[u8]) -> Self {
        self.add_stream(index, 2, &zlib(plain))
    }

    pub fn add_stream(mut self, index: usize, codec: u8, stream: &[u8]) -> Self {
        let sector = self.0.len() / 4096;
        self.0.extend([&(stream.len() as u32 + 1).to_be_bytes()[..], &[codec], stream].concat());
        self.0.resize(self.0.len().next_multiple_of(4096), 0);
        let sectors = (self.0.len() / 4096 - sector).min(255);
        self.entry(index, sector as u32, sectors as u32)
            .set(4096 + 4 * index, &(1_700_000_000 + index as u32).to_be_bytes())
    }

    pub fn entry(self, index: usize, sector: u32, sectors: u32) -> Self {
        self.set(4 * index, &(sector << 8 | sectors).to_be_bytes())
    }

    pub fn set(mut self, at: usize, bytes: &[u8]) -> Self {
        self.0[at..at + bytes.len()].copy_from_slice(bytes);
        self
    }

    pub fn input(&self) -> Input {
        Input::new("region/r.0.0.mca", self.0.clone())
    }

    pub fn open(&self) -> Region {
        Region::open(self.input()).unwrap()
    }
}

pub fn sf_record(layer: u8, index: u16, time: i64, codec: u8, stream: &[u8]) -> Vec<u8> {
    let length = (stream.len() as u32).to_be_bytes();
    let fields =
        [&xxh64(stream, 0).to_be_bytes()[..], &time.to_be_bytes(), &length, &index.to_be_bytes(), &[layer, codec]]
            .concat();
    [&xxh64(&fields, 0).to_be_bytes()[..], &fields, stream].concat()
}

/// A SectorFile with one table, at sector 1. Records start at sector 9.
#[derive(Clone)]
pub struct Sf(pub Vec<u8>, pub u8);

impl Sf {
    pub fn new(layer: u8) -> Self {
        Self(vec![0; 9 * 512], layer).sealed()
    }

    pub fn with_chunks(count: u16) -> Self {
        (0..count).fold(Self::new(0), |file, index| {
            file.add(index, 1000, &chunk(i32::from(index % 32), i32::from(index / 32), 5, 300))
        })
    }

    pub fn add(self, index: u16, time: i64, plain: &[u8]) -> Self {
        let record = sf_record(self.1, index, time, 2, &zlib(plain));
        self.add_record(index, &record)
    }

    pub fn add_record(mut self, index: u16, record: &[u8]) -> Self {
        self.0.resize(self.0.len().next_multiple_of(512), 0);
        let sector = self.0.len() as u32 / 512;
        self.0.extend(record);
        self.entry(index, sector << 10 | record.len().div_ceil(512) as u32)
    }

    pub fn entry(mut self, index: u16, location: u32) -> Self {
        self.0[512 + 4 * usize::from(index)..][..4].copy_from_slice(&location.to_be_bytes());
        self.sealed()
    }

    fn sealed(mut self) -> Self {
        let layer = usize::from(self.1);
        let table = xxh64(&self.0[512..9 * 512], 0);
        self.0[8 + 8 * layer..][..8].copy_from_slice(&table.to_be_bytes());
        self.0[344 + 4 * layer + 3] = 1;
        let header = xxh64(&self.0[8..512], 0);
        self.0[..8].copy_from_slice(&header.to_be_bytes());
        self
    }

    pub fn flip(mut self, at: usize) -> Self {
        self.0[at] ^= 0xff;
        self
    }

    pub fn input(&self) -> Input {
        Input::new("0.0.sf", self.0.clone())
    }

    pub fn open(&self) -> Region {
        Region::open(self.input()).unwrap()
    }
}

/// The distinct codes of a region's findings, sorted.
pub fn codes(region: &Region) -> Vec<String> {
    let report = region.report();
    assert_space_adds_up(&report);
    let codes: std::collections::BTreeSet<_> = report.findings.into_iter().map(|finding| finding.code).collect();
    codes.into_iter().collect()
}

pub fn assert_space_adds_up(report: &Report) {
    let s = report.space;
    assert_eq!(s.header + s.framing + s.payload + s.padding + s.orphaned + s.free + s.damaged, report.size);
}

/// The first region of a result, with the side files beside it.
pub fn reopen(output: &Output) -> Region {
    let input = Input::new(&output.files[0].path, output.files[0].bytes.clone());
    Region::open(output.files[1..].iter().fold(input, |input, side| input.side_file(&side.path, side.bytes.clone())))
        .unwrap()
}

/// Every readable record by table index.
pub fn chunks(region: &Region) -> BTreeMap<u32, Vec<u8>> {
    let read = |record: &sectorscope::ReportRecord| {
        let (x, z) = (record.x?, record.z?);
        Some((x + 32 * z, region.read(record.layer, x, 0, z).ok()??))
    };
    region.report().records.iter().filter_map(read).collect()
}

/// The bytes after a transfer in text mode.
pub fn as_text(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|&byte| if byte == b'\n' { vec![b'\r', byte] } else { vec![byte] }).collect()
}

/// As some programs convert: a CR LF that is there already stays as it is.
pub fn as_text_sparing_pairs(bytes: &[u8]) -> Vec<u8> {
    let needs_return = |at: usize| bytes[at] == b'\n' && !bytes[..at].ends_with(b"\r");
    (0..bytes.len()).flat_map(|at| needs_return(at).then_some(b'\r').into_iter().chain([bytes[at]])).collect()
}
