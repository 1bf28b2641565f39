//! Logs, archives, the search for a bit, finding, pictures and meshes, on hostile files under the cap on memory.

use crate::Folder;
use crate::support::java::*;
use crate::support::samples::tar;
use crate::support::shaped::{flipped, gzip, int, list, text};

const MIB: usize = 1 << 20;

impl Folder {
    #[track_caller]
    fn assert_program_says(&self, arguments: &str, words: &str) {
        let run = self.run_capped(&Vec::from_iter(arguments.split(' ')));
        let last_line = run.out.lines().last().unwrap_or_default();
        assert!(run.code <= 2, "{arguments}: {}", run.errors);
        assert!(run.out.contains(words) || run.errors.contains(words), "{arguments}: {last_line}\n{}", run.errors);
    }

    #[track_caller]
    fn assert_wasm_says(&self, task: &str, path: &str, words: &str) {
        for said in self.run_in_wasm(task, &[path]).into_iter().flatten() {
            assert!(said.contains(words), "{task} {path}: {said}");
        }
    }
}

/// A region whose chunks are as high as any can be. Each byte of `cells` is two blocks: 0 for air, 1 for stone.
fn towers(side: i32, cells: &[u8]) -> Vec<u8> {
    let palette =
        list("palette", &["minecraft:air", "minecraft:stone"].map(|name| vec![text("Name", name.as_bytes())]));
    let states = compound("block_states", &[palette, tag(12, "data", &[&256_u32.to_be_bytes(), cells].concat())]);
    let sections = list("sections", &Vec::from_iter((0..=255).map(|y| vec![tag(1, "Y", &[y]), states.clone()])));
    let add = |file: Mca, at: i32| {
        let [x, z] = [at % side, at / side];
        let fields = [int("xPos", x), int("zPos", z), int("DataVersion", 3465), sections.clone()];
        file.add((x + 32 * z) as usize, &compound("", &fields))
    };
    (0..side * side).fold(Mca::new(), add).0
}

#[test]
fn a_log_without_end_is_refused_and_one_of_many_places_keeps_the_first() {
    let line = |x: usize| format!("Chunk file at [{x}, 0] is in the wrong location; relocating.\n");
    let places = String::from_iter((0..100_000).map(line));
    let endless = gzip(&vec![b'a'; 16 * MIB]).repeat(129);
    let folder = Folder::with(&[("endless.log.gz", endless), ("places.log", places.into())]);
    folder.assert_program_says("locate endless.log.gz", "limit of 2,048 MiB");
    folder.assert_wasm_says("locate", "endless.log.gz", "limit of 2,048 MiB");
    assert_eq!(folder.run_capped(&["locate", "--json", "places.log"]).lines().len(), 20_000);
    folder.assert_wasm_says("locate", "places.log", "20000 places");
}

#[test]
fn a_tar_that_unpacks_without_end_is_refused() {
    let start = gzip(&tar(&[("w/region/r.0.0.mca", Mca::with_chunks(1).0)]));
    let folder = Folder::with(&[("w.tar.gz", [start, gzip(&vec![0; 16 * MIB]).repeat(160)].concat())]);
    folder.assert_program_says("check w.tar.gz", "unpacks to more than the limit");
}

#[test]
fn the_search_for_a_bit_gives_up_on_a_huge_record_and_says_so() {
    let damaged = |bytes: usize| {
        let ballast = tag(7, "Ballast", &[&(bytes as u32).to_be_bytes()[..], &vec![0; bytes]].concat());
        let stream = zlib(&compound("", &[int("xPos", 0), int("zPos", 0), ballast]));
        Mca::new().add_stream(0, 2, &flipped(&stream, 8 * stream.len() - 1)).0
    };
    let folder = Folder::with(&[("under/r.0.0.mca", damaged(15 * MIB)), ("over/r.0.0.mca", damaged(17 * MIB))]);
    // The first is searched until the limit on work, and the second is past the limit on size.
    let words = "reached its limit of work";
    for name in ["under", "over"] {
        folder.assert_program_says(&format!("repair {name}/r.0.0.mca -o {name}-repaired"), words);
        folder.assert_wasm_says("repair", &format!("{name}/r.0.0.mca"), words);
    }
}

#[test]
fn millions_of_hits_are_counted_and_not_kept() {
    let folder = Folder::with(&[("w/region/r.0.0.mca", towers(6, &[0x11; 2048]))]);
    folder.assert_program_says("find w --block stone", "only 1,000,000 hits of its 37,748,736");
    folder.assert_wasm_says("find", "w/region/r.0.0.mca", &format!("{} hits", 36 << 20));
}

#[test]
fn the_largest_picture_and_the_deepest_look_fit() {
    let folder = Folder::with(&[("w/region/r.0.0.mca", towers(6, &[0; 2048]))]);
    folder.assert_program_says("map w --area=0,0,10239,10239 -o largest.png", "10,240");
    folder.assert_wasm_says("draw", "w/region/r.0.0.mca", &format!("{} pixels", 512 * 512));
}

#[test]
#[cfg_attr(not(has_wasm), ignore = "SECTORSCOPE_WASM is not set")]
fn a_volume_of_alternating_blocks_meets_both_limits_of_the_3d_view() {
    let row = |y: usize, z: usize| [if (y + z).is_multiple_of(2) { 0x01 } else { 0x10 }; 8];
    let cells = Vec::from_iter((0..256).flat_map(|at| row(at / 16, at % 16)));
    let folder = Folder::with(&[("r.0.0.mca", towers(9, &cells))]);
    let both = "16,384 cubes of 16 blocks, so only its middle is shown. Its faces are past the limit of 256 MiB";
    folder.assert_wasm_says("mesh", "r.0.0.mca", both);
}
