//! Linear and libclod files built from their descriptions.

use super::java::{Mca, chunk, compound, ints, tag, zlib};
use xxhash_rust::xxh64::xxh64;

const LINEAR: &[u8] = b"\xc3\xff\x13\x18\x3c\xca\x9d\x9a";

pub fn zstd(plain: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(plain, ruzstd::encoding::CompressionLevel::Fastest)
}

/// The chunks of the built files: (0, 0), (1, 0) and (0, 20).
pub fn three_chunks() -> [(usize, Vec<u8>); 3] {
    [0, 1, 640].map(|index| (index, chunk(index as i32 % 32, index as i32 / 32, 5, 300)))
}

fn at(index: usize) -> Vec<u8> {
    three_chunks().into_iter().find(|chunk| chunk.0 == index).map_or(Vec::new(), |chunk| chunk.1)
}

pub fn linear_v1_of(body: &[u8], chunks: u16) -> Vec<u8> {
    [LINEAR, &[1], &[0; 8], &[3], &chunks.to_be_bytes(), &(body.len() as u32).to_be_bytes(), &[0; 8], body, LINEAR]
        .concat()
}

pub fn linear_v1() -> Vec<u8> {
    let table = (0..1024).flat_map(|index| [at(index).len() as u32, 1_700_000_000]).flat_map(u32::to_be_bytes);
    linear_v1_of(&zstd(&table.chain((0..1024).flat_map(at)).collect::<Vec<_>>()), 3)
}

/// Four buckets, and one feature.
pub fn linear_v2() -> Vec<u8> {
    let (mut table, mut body, mut presence) = (Vec::new(), Vec::new(), [0; 128]);
    for bucket in 0..4 {
        let cell = |cell: usize| {
            let plain = at(bucket / 2 * 16 + cell / 16 + 32 * (bucket % 2 * 16 + cell % 16));
            let size = if plain.is_empty() { 0 } else { plain.len() as u32 + 8 };
            [&size.to_be_bytes()[..], &1_700_000_000_u64.to_be_bytes(), &plain].concat()
        };
        let stream = if bucket < 2 { zstd(&(0..256).flat_map(cell).collect::<Vec<_>>()) } else { Vec::new() };
        table.extend([&(stream.len() as u32).to_be_bytes()[..], &[1], &xxh64(&stream, 0).to_be_bytes()].concat());
        body.extend(stream);
    }
    three_chunks().iter().for_each(|(index, _)| presence[index / 8] |= 0x80 >> (index % 8));
    [LINEAR, &[3], &[0; 8], &[2], &[0; 8], &presence, b"\x01a\0\0\0\x07\0", &table, &body, LINEAR].concat()
}

pub struct Clod {
    pub compound: bool,
    pub sector_size: usize,
    pub dimensions: u8,
    pub generation: u32,
    pub offsets_in_bytes: bool,
    /// The bytes of a record that its CRC covers, given the record and its decompressed data.
    pub covered: fn(&[u8], &[u8]) -> Vec<u8>,
}

impl Default for Clod {
    fn default() -> Self {
        Self {
            compound: false,
            sector_size: 4096,
            dimensions: 2,
            generation: 6,
            offsets_in_bytes: false,
            covered: |record, _| record[5..].to_vec(),
        }
    }
}

impl Clod {
    /// Records start at byte 20,480.
    pub fn build(&self) -> Vec<u8> {
        let (mut body, mut columns, mut vanilla) = (Vec::new(), [[0; 1024]; 5], Mca::new());
        for (index, plain) in three_chunks() {
            let stream = zlib(&plain);
            let record = [&(stream.len() as u32 + 1).to_be_bytes()[..], &[2], &stream].concat();
            let (start, sectors) = (20_480 + body.len(), record.len().div_ceil(self.sector_size));
            let offset = if self.offsets_in_bytes { start } else { start / self.sector_size };
            let crc = crc32fast::hash(&(self.covered)(&record, &plain)) as usize;
            columns
                .iter_mut()
                .zip([1_700_000_000, offset, sectors, crc, plain.len()])
                .for_each(|(column, value)| column[index] = value as i32);
            vanilla = vanilla.entry(index, offset as u32, sectors as u32);
            body.extend(record);
            body.resize(body.len().next_multiple_of(self.sector_size), 0);
        }
        let sectors = tag(7, "FileSectors", &[&[0, 0, 4, 0][..], &columns[2].map(|count| count as u8)].concat());
        let own = [ints("ModificationTime", &columns[0]), ints("FileOffset", &columns[1]), sectors].concat();
        let chunks = [
            if self.compound { Vec::new() } else { own },
            ints("Checksum", &columns[3]),
            ints("UncompressedSize", &columns[4]),
        ];
        let nbt = compound(
            "",
            &[
                tag(1, "Dimensions", &[self.dimensions]),
                tag(3, "SectorSize", &(self.sector_size as u32).to_be_bytes()),
                compound("Chunks", &chunks),
            ],
        );
        let mut header = b"\n\nlibclod extended region file format version 1.\nSee github.com/stewi1014/clod for format details.\n\n\n".to_vec();
        assert_eq!(header.len(), 101);
        header.resize(128, 0);
        header
            .extend([crc32fast::hash(&nbt), nbt.len() as u32, self.generation].into_iter().flat_map(u32::to_be_bytes));
        header.resize(256, 0);
        let mut file = [if self.compound { vanilla.0 } else { Vec::new() }, header, nbt].concat();
        file.resize(20_480, 0);
        [file, body].concat()
    }
}
