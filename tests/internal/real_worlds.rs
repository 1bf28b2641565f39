use super::support::corpus::find;
use crate::formats::archive;
use crate::world::facts::checkup::FileFacts;
use crate::world::layout::catalog::{Catalog, is_region_like};
use crate::{Input, Region};

/// Asserts that every region among the files is in a world, with the side files that it needs.
fn assert_whole(files: Vec<(String, Vec<u8>)>) -> Catalog {
    let unpack = |(path, bytes): (String, Vec<u8>)| {
        let input = Input::new(path, bytes);
        input.unpack_save().unwrap().unwrap_or(vec![input])
    };
    let inputs: Vec<Input> = files.into_iter().flat_map(unpack).collect();
    let paths: Vec<String> = inputs.iter().map(|input| input.path().to_owned()).collect();
    let catalog = Catalog::of(&paths, crate::world::layout::files::Given::Folder);
    let placed = || catalog.worlds.iter().flat_map(|world| &world.dimensions).flat_map(|dimension| &dimension.files);
    let named = paths.iter().filter(|path| {
        is_region_like(path) && (path.contains("r.") || path.contains("GAMEDATA_") || path.ends_with(".sf"))
    });
    assert_eq!(placed().count(), named.filter(|path| !path.ends_with("regiontest.mca")).count(), "{paths:?}");
    for listed in placed() {
        let input = listed.sides.iter().fold(inputs[listed.file].clone(), |input, &side| {
            input.side_file(&paths[side], inputs[side].bytes().to_vec())
        });
        let report = Region::open(input).unwrap().report();
        assert!(
            report.healthy || report.path.contains("damaged") || report.path.contains("spellbox"),
            "{}",
            report.path
        );
    }
    for level in catalog.worlds.iter().filter_map(|world| world.level) {
        assert!(FileFacts::check(inputs[level].clone()).unwrap().document.unwrap().spawn.is_some(), "{}", paths[level]);
    }
    catalog
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_folder_opens_with_all_its_regions() {
    for folder in ["anvil", "sectorfile", "lce", "vxr"] {
        let paths =
            find(folder, &[""]).into_iter().filter(|path| path.extension().is_none_or(|extension| extension != "json"));
        let catalog = assert_whole(
            paths.map(|path| (path.to_string_lossy().replace('\\', "/"), std::fs::read(path).unwrap())).collect(),
        );
        assert!(folder != "lce" || catalog.worlds.iter().all(|world| world.level.is_some()));
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_zip_opens_as_one_world_with_all_its_regions() {
    for path in find("anvil", &[".zip"]) {
        let zip = std::fs::read(path).unwrap();
        let entries = archive::list(&zip[..], zip.len() as u64).unwrap().unwrap().files;
        let catalog =
            assert_whole(entries.into_iter().map(|(path, packed)| (path, packed.read(&zip[..]).unwrap())).collect());
        assert!(matches!(&catalog.worlds[..], [world] if world.level.is_some()));
    }
}
