use super::*;
use crate::Codec;
use crate::limits::{MAX_LEADS, MAX_LOG_LINE_BYTES};

const ENTITY_CRASH: &str = "---- Minecraft Crash Report ----
Time: 2031/05/06 07:08:09
Description: Ticking entity

java.lang.IllegalStateException: out of fuel
\tat org.sample.Drone.tick(Drone.java:12)
-- Entity being ticked --
Details:
\tEntity Type: sample:drone (org.sample.Drone)
\tEntity Name: Drone
\tEntity's Exact location: -16.00, 70.25, 99.50
\tEntity's Block location: World: (-17,70,99), Section: (at 15,6,3 in -2,4,6; chunk contains blocks -32,-64,96 to -17,319,111)
\tEntity's Momentum: 0.00, 1.00, 0.00
\tEntity's Passengers: [Pig['Pig'/8, l='ServerLevel[Höhle]', x=1.00, y=2.00, z=3.00]]

-- Affected level --
Details:
\tAll players: 1 total; [ServerPlayer['Kim'/1, l='ServerLevel[Höhle]', x=500.00, y=64.00, z=500.00]]
\tLevel dimension: sample:caves
\tLevel spawn location: World: (8,64,8), Section: (at 8,0,8 in 0,4,0)
\tLevel name: Höhle
";

const BLOCK_CRASH: &str = "---- Minecraft Crash Report ----
-- Block being updated --
Details:
\tBlock: Block{minecraft:lever}[powered=true]
\tBlock location: World: (33,5,-1), Section: (at 1,5,15 in 2,0,-1)
-- Block entity being ticked --
Details:
\tName: sample:press // org.sample.Press
\tBlock: Block{sample:iron_press}
\tBlock location: World: (32,5,-1), Section: (at 0,5,15 in 2,0,-1)
\tBlock: Block{sample:iron_press}
\tBlock location: World: (32,5,-1), Section: (at 0,5,15 in 2,0,-1)
-- Affected level --
Details:
\tLevel dimension: DimensionType{minecraft:the_end}
";

fn leads(text: &str) -> Vec<Lead> {
    read(text.as_bytes()).unwrap()
}

fn drone() -> Lead {
    Lead {
        dimension: Some(DimensionId::named("sample:caves")),
        layer: Some(Layer::ENTITY),
        chunk: Some([-2, 6]),
        block: Some([-17, 70, 99]),
        exact: Some([-16.0, 70.25, 99.5]),
        id: Some("sample:drone".into()),
        world: Some("Höhle".into()),
        culprit: Some(Culprit::Entity),
        count: 1,
        ..Lead::default()
    }
}

#[test]
fn a_crash_report_gives_its_entity_in_any_encoding_and_behind_any_prefix() {
    let prefixed = |before: &str, after: &str| {
        ENTITY_CRASH.lines().flat_map(|line| [before, line, after]).collect::<String>().into_bytes()
    };
    let forms = [
        ENTITY_CRASH.into(),
        Codec::Gzip.encode(ENTITY_CRASH.as_bytes()),
        ENTITY_CRASH.chars().map(|letter| letter as u8).collect(),
        ENTITY_CRASH.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        format!("\u{feff}{ENTITY_CRASH}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ENTITY_CRASH.replace("-16.00, 70.25, 99.50", "-16,00, 70,25, 99,50").into(),
        prefixed("", "\r"),
        prefixed("\x1b[0;31m[07:08:09 ERROR]: ", "\x1b[m\r\n"),
        prefixed("§c06.05 07:08:09 [Server] INFO ", "§r\n"),
        prefixed("mc-1  | [31m", "[0m\n"),
    ];
    for bytes in forms {
        assert_eq!(read(&bytes).unwrap(), [drone()], "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_report_that_lost_its_line_ends_is_read_the_same() {
    for report in [ENTITY_CRASH, BLOCK_CRASH] {
        for flat in [report.replace('\n', " "), report.replace('\n', ""), report.replace(['\n', '\t'], " ")] {
            assert_eq!(read_pasted(&flat).unwrap().leads, leads(report), "{flat}");
        }
    }
}

#[test]
fn the_ticked_block_entity_goes_before_the_block_that_it_updated() {
    let found = leads(BLOCK_CRASH);
    let told: Vec<_> =
        found.iter().map(|lead| (lead.id.as_deref().unwrap(), lead.block.unwrap(), lead.culprit)).collect();
    assert_eq!(
        told,
        [("sample:press", [32, 5, -1], Some(Culprit::BlockEntity)), ("minecraft:lever", [33, 5, -1], None)]
    );
    assert_eq!((&found[0].dimension, found[0].count), (&Some(DimensionId::End), 1));
}

#[test]
fn a_report_claims_no_more_than_it_knows() {
    let old = ENTITY_CRASH.replace("Section: (", "Chunk: (").replace("sample:caves", "0");
    assert_eq!(leads(&old), [Lead { layer: Some(Layer::BLOCK), dimension: None, ..drone() }]);
    let lost = ENTITY_CRASH.replace("-16.00, 70.25, 99.50", "NaN, NaN, NaN").replace("(-17,70,99)", "(0,0,0)");
    assert_eq!(leads(&lost), [Lead { chunk: None, block: None, exact: None, ..drone() }]);
    assert_eq!(leads(&ENTITY_CRASH.replace("sample:drone", "minecraft:player"))[0].culprit, None);
}

#[test]
fn messages_are_read_by_their_form() {
    let cases = [
        ("2031-05-06 07:08:19,123 ERROR Couldn't load chunk [5, -6]", "- block [5, -6] -"),
        ("May 6, 2031 7:08:09 AM SEVERE: Failed to save chunk 5,-6", "- block [5, -6] -"),
        ("Chunk file at [5, 6] is in the wrong location. (Expected [5, 6], got [7, 8])", "- entity [5, 6] -"),
        ("Attempting to read chunk data at [5, 6] but got chunk data for [7, 8] instead!", "- block [5, 6] -"),
        ("Recoverable errors when loading section [9, -4, 3]: (bad)", "- block [9, 3] -"),
        (
            "[WARN]: Wrong location! (1, 1) should be (4, 5), EntityCow['Cow'/5, l='w', x=20,50, y=4,00, z=20,50]",
            "- - [4, 5] -",
        ),
        ("[ERROR]: Entity threw exception at hub_the_end:-0.5,64.0,1.6E1", "end entity [-1, 1] -"),
        ("[ERROR]: BlockEntity threw exception at sample:caves:16,5,32", "sample:caves block [1, 2] -"),
        ("[ERROR]: POI data mismatch: already registered at class_2338{x=-1, y=5, z=16}", "- poi [-1, 1] -"),
        ("Failed to load chunk x: 3 z: 4 in dimension minecraft:the_nether", "nether block [3, 4] -"),
        (
            "[WARN]: Removing local chunk (1,2) of D:\\My Games\\a b\\DIM-1\\poi\\r.-1.1.mca.77.backup",
            "nether poi [-31, 34] DIM-1/poi/r.-1.1.mca",
        ),
        ("-9,23 in 'hub_nether:  ", "nether block [-9, 23] -"),
        ("Failed to load chunk 1,2 of <unknown> size", "- block [1, 2] -"),
        ("java.io.EOFException: ./w/playerdata/ab.dat", "- - - playerdata/ab.dat"),
        ("[WARN]: Failed to read /srv/w/DIM1/data/raids.dat", "end - - DIM1/data/raids.dat"),
    ];
    for (line, expected) in cases {
        let told = leads(line).into_iter().map(|lead| {
            let chunk = lead.chunk.map(|chunk| format!("{chunk:?}"));
            let parts =
                [lead.dimension.map(|id| id.short()), lead.layer.map(|layer| layer.to_string()), chunk, lead.file];
            parts.map(|part| part.unwrap_or("-".into())).join(" ")
        });
        assert_eq!(told.collect::<Vec<_>>(), [expected], "{line}");
    }
    assert_eq!(leads("Failed to read C:\\saves\\New World\\region\\r.0.0.mca")[0].world.as_deref(), Some("New World"));
}

#[test]
fn harmless_lines_and_dates_name_no_place() {
    for line in [
        "[07:08:09 INFO]: Kim[/192.0.2.1:5000] logged in with entity id 7 at ([world]1.5, 64.0, 2.5)",
        "[07:08:09 WARN]: Kim moved too quickly! 10.5,0.0,11.5",
        "[07:08:09 INFO]: <Kim> Failed to load chunk 1,2",
        "[07:08:09 INFO]: [Not Secure] <Kim> Entity's Exact location: 1.00, 2.00, 3.00",
        "[07:08:09 INFO]: Villager Villager['Mason'/9, l='ServerLevel[w]', x=1.50, y=2.00, z=3.50] died, message: 'lost'",
        "[07:08:09 INFO]: [Pregen] Task running. Current chunk: 10, 20",
        "[07:08:09 INFO]: Could not set the block at 1, 2, 3",
        "[07:08:09 INFO]: Saved ./world/region/r.0.0.mca",
        "[07:08:09 WARN]: Failed to read plugins/Shop/data/prices.dat",
        "[07:08:09 ERROR]: Failed to save a chunk at 2031/05/06 07:08:19,123",
        "[07:08:09 ERROR]: Failed to save a block at May 6, 2031",
        "[07:08:09 WARN]: A chunk is too large at 1,234,567 bytes",
    ] {
        assert_eq!(leads(line), [], "{line}");
    }
}

#[test]
fn each_place_comes_once_and_the_likeliest_cause_first() {
    let log = [
        &"[WARN]: Ignoring heightmap data for chunk [1, 1]\n".repeat(9),
        "[ERROR]: Failed to load chunk 2,2\n[ERROR]: Failed to load chunk 3,3\n",
        "[WARN]: Region file ./w/region/r.0.0.mca has an invalid sector at index: 99\n",
        BLOCK_CRASH,
        ENTITY_CRASH,
    ];
    let told: Vec<_> = leads(&log.concat()).iter().map(|lead| (lead.chunk.unwrap(), lead.count)).collect();
    assert_eq!(told, [([-2, 6], 1), ([2, -1], 1), ([2, -1], 1), ([3, 3], 2), ([2, 2], 1), ([1, 1], 9)]);
}

#[test]
fn neither_a_flood_nor_an_endless_line_hides_the_crash() {
    let flood: String = (0..MAX_LEADS + 9).map(|x| format!("[WARN]: Failed to read chunk [{x}, 0]\n")).collect();
    let found = leads(&format!("{flood}{}\n{ENTITY_CRASH}", "é1,".repeat(MAX_LOG_LINE_BYTES)));
    assert_eq!((found.len(), &found[0]), (MAX_LEADS + 1, &drone()));
}

#[test]
fn a_cut_gzip_gives_its_whole_lines_and_other_files_are_refused() {
    let packed = Codec::Gzip.encode(b"Failed to load chunk 1,2\nFailed to load chunk 3,4");
    assert_eq!(
        read(&packed[..packed.len() - 8]).unwrap().iter().map(|lead| lead.chunk).collect::<Vec<_>>(),
        [Some([1, 2])]
    );
    assert!(read(b"PK\x03\x04").is_err() && read(&[0, 0, 2, 1].repeat(99)).is_err());
}

#[test]
fn logs_are_known_by_their_folder() {
    assert!(["s/logs/latest.log", "logs/2031-05-06-1.log.gz", "s\\crash-reports\\c.TXT"].into_iter().all(is_log));
    assert!(!["latest.log", "w/db/1.log", "logs/a.txt", "blogs/a.log", "logs/._a.log"].into_iter().any(is_log));
}

#[test]
fn a_log_that_unpacks_past_its_limit_is_refused() {
    let packed = crate::Codec::Gzip.encode(&vec![b'a'; 1 << 20]);
    let read = |members: usize| super::lines::for_each(&packed.repeat(members)[..], 2 << 20, &mut |_| {});
    assert_eq!(read(2), Ok(()));
    assert_eq!(read(3), Err(crate::Error::Limit("The log is past the limit of 2 MiB.".into())));
}

#[test]
fn noise_is_folded_into_its_first_place_and_damage_is_not() {
    let log = |message: &str| {
        leads(&String::from_iter((0..50).map(|x| format!("[10:00:00] [main/WARN] [mod/]: {message} [{x}, 0]\n"))))
    };
    let noise = log("Ignoring chunk");
    assert_eq!((noise.len(), noise[0].alike, noise[0].message.as_deref()), (5, 45, Some("Ignoring chunk [0, 0]")));
    assert_eq!(log("Failed to read chunk").len(), 50);
}

#[test]
fn mods_forms_and_names_with_an_apostrophe_are_read() {
    let told = |line: &str| {
        leads(line).pop().map(|lead| (lead.dimension.map(|id| id.short()), lead.block, lead.world)).unwrap()
    };
    assert_eq!(
        told("[ERROR]: Bad pipe [Coord4D: 17, 64, -3, dim=-1]"),
        (Some("nether".into()), Some([17, 64, -3]), None)
    );
    assert_eq!(told("[WARN]: Broken network in dim 0: 17/64/-3"), (Some("overworld".into()), Some([17, 64, -3]), None));
    for (line, world) in [
        ("[ERROR]: Failed to read chunk data for world: 'Steve's World' at (1,2)", "Steve's World"),
        ("[ERROR]: Failed to load chunk [1, 2] in 'Players' Hub'", "Players' Hub"),
        ("[ERROR]: Region file Steve's/region/r.0.0.mca is corrupt", "Steve's"),
        ("[WARN]: Entity Cow['Cow'/5, l='ServerLevel[Kim's]', x=1.0, y=2.0, z=3.0] is invalid", "Kim's"),
    ] {
        assert_eq!(told(line).2.as_deref(), Some(world));
    }
}

#[test]
fn the_watchdog_names_the_entity_that_stalls_a_server() {
    let lines = [
        "Ticking entity: sample:drone, entity class: a.B",
        "Entity UUID: 00000000-0000-0000-0000-000000000007",
        "Position: world: 'world_nether' at location (1.5, 64.0, -2.5)",
        "Velocity: (0.0, 1.0, 0.0) (in blocks per tick)",
    ];
    let found = leads(&lines.map(|line| format!("[10:00:00 ERROR]: {line}\n")).concat());
    let told = found.iter().map(|lead| (lead.culprit, lead.uuid, lead.block, lead.dimension.clone()));
    assert_eq!(Vec::from_iter(told), [(Some(Culprit::Entity), Some(7), Some([1, 64, -3]), Some(DimensionId::Nether))]);
}

#[test]
fn a_log_names_its_causes_and_the_crash_that_it_ends_in() {
    let lines = [
        "[ERROR]: Caught exception from Example Mod (examplemod)",
        "[WARN]: Missing data pack file/retro 1.zip",
        "[ERROR]: Failed to get element ResourceKey[minecraft:worldgen/biome / retro:meadow]",
        "[ERROR]: Error loading saved data: raids",
        "[INFO]: <Kim> Missing data pack joke",
        "[ERROR]: Encountered an unexpected exception",
        "java.io.EOFException\n\tat net.minecraft.nbt.NbtIo.read(NbtIo.java:1)",
        "[ERROR]: This crash report has been saved to: C:\\mc\\.\\crash-reports\\crash-1.txt\n",
    ];
    let log = read_stream(lines.join("\n").as_bytes()).unwrap();
    let named = [
        Cause::Mod("examplemod".into()),
        Cause::DataPack("retro 1.zip".into()),
        Cause::UnknownId("retro:meadow".into()),
    ];
    assert_eq!(log.causes, [&named[..], &[Cause::SavedData("raids".into()), Cause::UnnamedFile]].concat());
    assert_eq!(log.crash.unwrap().report.as_deref(), Some("crash-1.txt"));
    assert_eq!(
        read_stream((lines.join("\n") + "[INFO]: Starting minecraft server version 1").as_bytes()).unwrap().crash,
        None
    );
}
