use super::support::corpus::{find, open};
use super::terrain::{top, volumes};
use crate::nbt::{Tree, Value};
use std::collections::BTreeMap;
use std::path::Path;

/// Files whose own height maps are wrong, with the columns affected. `docs/reference/terrain.md` explains them.
const WRONG_MAPS: [(&str, usize); 2] =
    [("anvil-1.13.2/region/r.-1.-1.mca", 725), ("damaged-cut-streams/r.0.0.mca", 30_976)];

/// For a finished chunk with a `WORLD_SURFACE` map: its packing, and the columns that differ from it.
fn disagreement(tree: &Tree) -> Option<(&'static str, usize)> {
    let root = tree.root().filter(|_| tree.fault.is_none())?;
    let level = root.get("Level").unwrap_or(root);
    let status = level.get("Status")?.text()?;
    if !matches!(status.trim_start_matches("minecraft:"), "full" | "fullchunk" | "postprocessed") {
        return None;
    }
    let Value::Array(longs) = level.get("Heightmaps")?.get("WORLD_SURFACE")?.value() else { return None };
    let packing = match level.get("sections") {
        Some(_) => "1.18 and later",
        None if longs.len() == 36 => "spanning",
        None => "padded",
    };
    let volumes = volumes(tree);
    let Some(map) = volumes.iter().find(|volume| volume.name == "WORLD_SURFACE") else {
        // A chunk without sections has no volumes, and every column of its map must be empty.
        return Some((packing, if longs.iter().all(|long| long == 0) { 0 } else { 256 }));
    };
    Some((packing, (0..256).filter(|&at| top(&volumes[0], at % 16, at / 16) as f32 != map.values[at]).count()))
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn top_blocks_agree_with_the_games_height_maps() {
    let (mut chunks, mut wrong) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
    let paths = find("anvil", &[".mca"]);
    for path in paths.iter().filter(|path| path.metadata().unwrap().len() > 8192) {
        let region = open(path);
        let trees = region.layout.records.iter().filter_map(|record| region.tree(record));
        for (packing, columns) in trees.filter_map(|tree| disagreement(&tree)) {
            *chunks.entry(packing).or_default() += 1;
            if columns > 0 {
                *wrong.entry(path.as_path()).or_default() += columns;
            }
        }
    }
    println!("chunks compared: {chunks:?}");
    let known = |path: &Path| WRONG_MAPS.iter().find(|(name, _)| path.ends_with(name)).map(|&(_, columns)| columns);
    let expected = paths.iter().filter_map(|path| Some((path.as_path(), known(path)?))).collect();
    assert_eq!(wrong, expected, "columns that differ");
    assert!(paths.is_empty() || chunks.len() == 3 && chunks.values().all(|&count| count > 50), "{chunks:?}");
}
