use super::*;

/// Each dimension as `world|name|files`, then the other files.
fn outline(paths: &str, loose: bool) -> Vec<String> {
    let paths: Vec<String> = paths.split_whitespace().map(Into::into).collect();
    let catalog = Catalog::of(&paths, if loose { Given::Picked } else { Given::Folder });
    let dimensions = catalog
        .worlds
        .iter()
        .flat_map(|world| world.dimensions.iter().map(|d| format!("{}|{}|{}", world.folder, d.name, d.files.len())));
    dimensions.chain(catalog.others.iter().map(|other| paths[other.file].clone())).collect()
}

#[test]
fn every_layout_gives_its_dimensions() {
    let cases: [(&str, &[&str]); 9] = [
        (
            "w/region/r.0.0.mca w/poi/r.0.0.mca w/DIM-1/region/r.0.0.mca w/DIM7/region/r.0.0.mca",
            &["w/|overworld|2", "w/|nether|1", "w/|DIM7|1"],
        ),
        (
            "s/w/region/r.0.0.mca s/w_the_end/DIM1/region/r.0.0.mca s/hub/region/r.0.0.mca",
            &["s/hub/|overworld|1", "s/w/|overworld|1", "s/w/|end|1"],
        ),
        (
            "w/dimensions/minecraft/the_nether/region/r.0.0.mca w/dimensions/mod/a/b/region/r.0.0.mca",
            &["w/|nether|1", "w/|mod:a/b|1"],
        ),
        (
            "w/region/r.0.0.mca w/dimensions/minecraft/overworld/region/r.0.0.mca",
            &["w/|overworld|1", "w/|overworld (in /w/)|1"],
        ),
        (
            "region/r.0.0.mca region/r.0.0.mcr sectors/0.0.sf",
            &["|overworld|1", "|overworld (SectorFile)|1", "|overworld (McRegion)|1"],
        ),
        ("the_end/entities/r.0.0.mca __MACOSX/the_end/._r.0.0.mca the_end/region/._r.0.0.mca", &["|end|1"]),
        (
            "save.wii/r.0.0.mcr save.wii/DIM-1r.0.0.mcr save.wii/DIM1/r.0.0.mcr",
            &["save.wii/|overworld|1", "save.wii/|nether|1", "save.wii/|end|1"],
        ),
        (
            "1.dat/level.dat 1.sub/GAMEDATA_0001ff00 1.sub/GAMEDATA_00020000",
            &["1.dat/|nether|1", "1.dat/|end|1", "1.dat/level.dat"],
        ),
        ("g/meta.vxrm g/regions/lod0/r.0.1.0.vxr g/regions/lod1/r.0.0.0.vxr g/icon.png", &["g/|LOD 0|1", "g/|LOD 1|1"]),
    ];
    for (paths, expected) in cases {
        assert_eq!(outline(paths, false), expected);
    }
}

#[test]
fn copies_are_not_part_of_the_world_and_a_few_loose_files_are_no_world() {
    assert_eq!(
        outline("region/r.0.0.mca region/r.0.0.mca.1.backup", false),
        ["|overworld|1", "region/r.0.0.mca.1.backup"]
    );
    assert_eq!(outline("r.0.0.mca a.png c.99.0.mcc c.1.0.mcc", true), ["r.0.0.mca", "a.png", "c.99.0.mcc"]);
    assert_eq!(outline("r.0.0.mca r.0.1.mca r.0.2.mca r.0.3.mca r.0.0.mca", true), ["|overworld|4", "r.0.0.mca"]);
}

#[test]
fn a_side_file_goes_to_the_region_in_its_own_folder() {
    let paths = ["region/r.-1.0.mca", "entities/r.-1.0.mca", "entities/c.-1.5.mcc"].map(String::from);
    let files = &Catalog::of(&paths, Given::Folder).worlds[0].dimensions[0].files;
    assert_eq!([&files[0].sides, &files[1].sides], [&vec![], &vec![2]]);
}
