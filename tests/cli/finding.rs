//! `find` and `map`.

use super::Folder;
use serde_json::{Value, json};

const UUID: &str = "00000000-0000-4000-8000-000000000001";

/// NBT from JSON. Numbers are ints, and lists are of their first element's type.
fn payload(value: &Value) -> (u8, Vec<u8>) {
    let text = |text: &str| [&(text.len() as u16).to_be_bytes()[..], text.as_bytes()].concat();
    match value {
        Value::String(own) => (8, text(own)),
        Value::Number(number) if number.is_f64() => (6, number.as_f64().unwrap().to_be_bytes().into()),
        Value::Number(number) => (3, (number.as_i64().unwrap() as i32).to_be_bytes().into()),
        Value::Array(list) => {
            let head =
                [list.first().map_or(0, |first| payload(first).0)].into_iter().chain((list.len() as u32).to_be_bytes());
            (9, head.chain(list.iter().flat_map(|element| payload(element).1)).collect())
        }
        Value::Object(fields) => {
            let tag =
                |(name, value): (&String, &Value)| [vec![payload(value).0], text(name), payload(value).1].concat();
            (10, fields.iter().flat_map(tag).chain([0]).collect())
        }
        _ => unreachable!(),
    }
}

fn nbt(value: Value) -> Vec<u8> {
    [vec![10, 0, 0], payload(&value).1].concat()
}

fn region(index: usize, chunk: Value) -> Vec<u8> {
    super::Mca::new().add(index, &nbt(chunk)).0
}

fn filled(x: i32, block: &str) -> Value {
    json!({"DataVersion": 3955, "xPos": x, "zPos": 0, "sections": [{"Y": 4, "block_states": {"palette": [{"Name": block}]}}]})
}

fn server() -> Folder {
    let sword =
        json!({"id": "minecraft:diamond_sword", "count": 1, "components": {"minecraft:custom_name": "\"Old Bess\""}});
    let bundle = json!({"id": "minecraft:bundle", "count": 1, "components": {"minecraft:bundle_contents": [sword]}});
    let shulker = json!({"id": "minecraft:red_shulker_box", "count": 1, "components": {"minecraft:container": [{"slot": 0, "item": bundle}]}});
    let mut modern = filled(1, "minecraft:sand");
    modern["block_entities"] = json!([
        {"id": "minecraft:chest", "x": 17, "y": 70, "z": 2, "Items": [shulker]},
        {"id": "minecraft:sign", "x": 18, "y": 70, "z": 2, "front_text": {"messages": ["\"Keep\"", "\"out\""]}},
    ]);
    let old_shulker = json!({"id": "minecraft:shulker_box", "Count": 1, "tag": {"BlockEntityTag": {"Items": [{"id": "minecraft:diamond_sword", "Count": 1}]}}});
    let old = json!({"Level": {"xPos": 0, "zPos": 0,
    "TileEntities": [{"id": "Chest", "x": 1, "y": 5, "z": 1, "Items": [{"id": 276, "Count": 1}, {"id": 264, "Count": 9}]}],
    "Entities": [
        {"id": "Villager", "Pos": [-0.5, 5.0, 3.5], "Offers": {"Recipes": [{"sell": {"id": 276, "Count": 1}}]}},
        {"id": "VillagerGolem", "Pos": [2.0, 5.0, 2.0]},
    ]}});
    let player = json!({"Pos": [100.5, 64.0, -7.5], "Dimension": "minecraft:the_end", "EnderItems": [old_shulker]});
    Folder::with(&[
        ("usercache.json", json!([{"name": "Alex", "uuid": UUID}]).to_string().into()),
        ("w/level.dat", nbt(json!({"Data": {"LevelName": "w"}}))),
        (&format!("w/playerdata/{UUID}.dat"), nbt(player)),
        ("w/region/r.0.0.mca", region(1, modern)),
        ("w/region/r.-1.0.mca", region(31, filled(-1, "minecraft:lava"))),
        ("w/DIM-1/region/r.0.0.mca", region(0, old)),
    ])
}

#[test]
fn an_item_is_found_however_deep_in_the_format_of_any_era() {
    let lines = server().run("find w --item diamond_sword --json").lines();
    let brief = |hit: &Value| json!([hit["dimension"], hit["position"], hit["holders"], hit["file"]]);
    assert!(lines.iter().all(|hit| hit["id"] == "minecraft:diamond_sword"));
    assert_eq!(
        Vec::from_iter(lines.iter().map(brief)),
        [
            json!([
                "minecraft:the_end",
                [100, 64, -8],
                ["minecraft:shulker_box", "minecraft:ender_chest", "minecraft:player"],
                format!("playerdata/{UUID}.dat")
            ]),
            json!([
                "minecraft:overworld",
                [17, 70, 2],
                ["minecraft:bundle", "minecraft:red_shulker_box", "minecraft:chest"],
                "region/r.0.0.mca"
            ]),
            json!(["minecraft:the_nether", [1, 5, 1], ["minecraft:chest"], "DIM-1/region/r.0.0.mca"]),
        ]
    );
}

#[test]
fn plain_words_find_names_signs_mobs_and_players() {
    let folder = server();
    for (words, line) in [
        ("old bess", "overworld 17 70 2: diamond sword “Old Bess”, in bundle, in red shulker box, in chest"),
        ("KEEP OUT", "overworld 18 70 2: sign “Keep out”"),
        ("villagers", "nether -1 5 3: villager"),
        ("--entity iron_golem", "nether 2 5 2: iron golem"),
        ("--item minecraft:diamond", "nether 1 5 1: 9 × diamond, in chest"),
        ("alex", "end 100 64 -8: Alex"),
        (&format!("--player {UUID}"), "end 100 64 -8: Alex"),
    ] {
        assert_eq!(folder.expect(0, &format!("find w {words}")), format!("{line}\n1 hit.\n"));
    }
}

#[test]
fn an_area_and_a_dimension_narrow_the_search() {
    let folder = server();
    assert_eq!(folder.run("find w --block sand --json").lines().len(), 4096);
    assert_eq!(folder.run("find w --block sand --area=0,0,17,0 --json").lines().len(), 32);
    assert_eq!(folder.run("find w diamond sword --dimension nether --json").lines().len(), 1);
    assert!(folder.run("find w sand --dimension DIM7").errors.contains("no region files of DIM7"));
    assert_eq!(folder.run("find w").code, 2);
}

fn pixels(bytes: Vec<u8>) -> (u32, Vec<[u8; 4]>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut pixels).unwrap().width, pixels.as_chunks().0.to_vec())
}

#[test]
fn a_map_is_exactly_its_area_and_transparent_without_terrain() {
    let folder = server();
    let drawn = |arguments: &str| {
        folder.expect(0, &format!("map w -o m.png {arguments}"));
        let (width, pixels) = pixels(folder.read("m.png"));
        let letter = |pixel: &[u8; 4]| {
            if pixel[3] == 0 {
                '.'
            } else if pixel[2] < 50 {
                'l'
            } else {
                's'
            }
        };
        Vec::from_iter(pixels.chunks(width as usize).map(|row| String::from_iter(row.iter().map(letter)))).join(" ")
    };
    assert_eq!(drawn("--area=17,16,-2,15"), "ll................ss ....................");
    assert_eq!(drawn("--blocks-per-pixel 8"), "ll..ss ll..ss");
    assert_eq!(drawn("--area=-40,0,79,39 --blocks-per-pixel 40"), "ls.");
}

#[test]
fn a_picture_that_is_too_large_or_would_overwrite_the_world_is_refused() {
    let folder = server();
    folder.expect_refusal("map w --area=0,0,99999,99", "Give --blocks-per-pixel 7");
    let before = folder.files("w");
    assert_eq!(folder.run("map w -o w/level.dat").code, 2);
    assert_eq!(folder.files("w"), before);
}
