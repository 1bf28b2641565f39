//! The blocks of a binary console chunk.

use super::payload::{Kind, parts};
use crate::bytes::{ByteOrder, slice};

/// The grid word of a cube that is block 0 throughout, as most are.
const ALL_AIR: usize = 7;

/// A chunk's 16 × 256 × 16 blocks as `id << 4 | data`, with bit 15 as stored.
pub(crate) struct ConsoleBlocks {
    /// At `(x * 16 + z) * 256 + y`.
    pub states: Vec<u16>,
    /// At `z * 16 + x`.
    pub biomes: Vec<u8>,
}

impl ConsoleBlocks {
    /// A store that points outside itself leaves air.
    pub(crate) fn of(plain: &[u8]) -> Option<Self> {
        let (parts, None) = parts(plain) else { return None };
        let mut states = vec![0; 65_536];
        for part in &parts {
            let (store, bottom) = (&plain[part.range.clone()], if part.name.ends_with("upper") { 128 } else { 0 });
            match part.kind {
                Kind::BlockHalf => block_half(&store[4..], bottom, &mut states),
                Kind::Nibbles if part.name.starts_with("block data") => nibbles(&store[4..], bottom, &mut states),
                Kind::Sections => sections(store, &mut states),
                _ => None,
            };
        }
        Some(Self { states, biomes: plain[parts.last()?.range.clone()].to_vec() })
    }
}

/// Fills the 4 × 4 × 4 cube at these cube coordinates, whose cells run through y, then z, then x.
fn fill_cube(states: &mut [u16], [x, z, y]: [usize; 3], value: impl Fn(usize) -> Option<u16>) {
    for cell in 0..64 {
        states[((4 * x + cell / 16) * 16 + 4 * z + cell / 4 % 4) * 256 + 4 * y + cell % 4] = value(cell).unwrap_or(0);
    }
}

fn block_half(store: &[u8], bottom: usize, states: &mut [u16]) -> Option<()> {
    for cube in 0..512 {
        let word = usize::from(ByteOrder::Little.u16(store, 2 * cube)?);
        if word == ALL_AIR {
            continue;
        }
        let data = store.get(1024 + (word >> 2) * 2..).unwrap_or_default();
        let bits = 1 << (word & 3);
        let id = |cell: usize| match word & 7 {
            7 => Some((word >> 8) as u8),
            3 => data.get(cell).copied(),
            _ => {
                let packed = data.get((1 << bits) + cell * bits / 8)?;
                data.get(usize::from(packed >> (cell * bits % 8)) & ((1 << bits) - 1)).copied()
            }
        };
        fill_cube(states, [cube / 128, cube / 32 % 4, bottom / 4 + cube % 32], |cell| Some(u16::from(id(cell)?) << 4));
    }
    Some(())
}

fn nibbles(store: &[u8], bottom: usize, states: &mut [u16]) -> Option<()> {
    for (y, &plane) in store.get(..128)?.iter().enumerate().filter(|&(_, &plane)| plane != 0x80) {
        let plane = if plane == 0x81 { &[0xff; 128] } else { slice(store, 128 + 128 * usize::from(plane), 128)? };
        for column in 0..256 {
            states[column * 256 + bottom + y] |= u16::from(plane[column / 2] >> (4 * (column % 2)) & 15);
        }
    }
    Some(())
}

fn sections(store: &[u8], states: &mut [u16]) -> Option<()> {
    for index in (0..16).filter(|index| store[34 + index] > 0) {
        let section = store.get(50 + usize::from(ByteOrder::Big.u16(store, 2 + 2 * index)?)..)?;
        for cube in 0..64 {
            let word = ByteOrder::Little.u16(section, 2 * cube)?;
            let data = section.get(128 + usize::from(word & 0xfff) * 4..).unwrap_or_default();
            // Odd formats add a layer of liquids after the blocks, which is not needed here.
            let planes = usize::from(word >> 13);
            let value = |cell: usize| match planes {
                0 => Some(word),
                7 => ByteOrder::Little.u16(data, 2 * cell),
                _ => {
                    let bit = |plane: usize| {
                        Some(
                            usize::from(data.get((2 << planes) + 8 * plane + cell / 8)? >> (7 - cell % 8) & 1) << plane,
                        )
                    };
                    ByteOrder::Little.u16(data, 2 * (0..planes).map(bit).sum::<Option<usize>>()?)
                }
            };
            fill_cube(states, [cube / 16, cube / 4 % 4, 4 * index + cube % 4], value);
        }
    }
    Some(())
}
