//! The place that typed coordinates, a file name or a pasted log refers to.

use super::Lead;
use crate::model::dimension::DimensionId;
use crate::model::{Layer, name};
use crate::words::count;
use crate::world::layout::paths::DimensionFolders;
use crate::world::layout::placement::{self, Family};
use crate::world::layout::{bukkit, paths};
use crate::world::logs;
use serde::Serialize;

/// A longer text was not typed, and is read only as a log.
const LONGEST_TYPED: usize = 300;

/// The places of a log that the box lists.
const LISTED: usize = 20;

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct LogPlace {
    /// How the text was understood.
    pub label: String,
    pub region: [i32; 2],
    /// A 3D region's y.
    pub height: Option<i32>,
    pub chunk: Option<[i32; 2]>,
    /// Three typed numbers, which in a Godot world are a block.
    pub point: Option<[i32; 3]>,
    pub layer: Option<u8>,
    pub dimension: Option<String>,
    /// The world's folder or name, as the text gives it.
    pub world: Option<String>,
    /// The file to look in, from the world's folder.
    pub file: String,
}

/// A number that stands by itself, not inside a name, a version or a time.
struct Number {
    value: f64,
    start: usize,
    end: usize,
}

fn numbers(text: &str) -> Vec<Number> {
    let is_part = |c: char| c.is_alphanumeric() || "-._".contains(c);
    let mut found = Vec::new();
    let mut start = 0;
    for word in text.split(|c| !is_part(c)) {
        let end = start + word.len();
        let in_a_time =
            text[end..].strip_prefix(':').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
                || text[..start].strip_suffix(':').is_some_and(|before| before.ends_with(|c: char| c.is_ascii_digit()));
        let value = word.trim_end_matches('.').parse::<f64>().ok().filter(|value| value.abs() < 2e9 && !in_a_time);
        found.extend(value.map(|value| Number { value, start, end }));
        start = end + text[end..].chars().next().map_or(0, char::len_utf8);
    }
    found
}

/// The first two or three numbers that only separators and axis names lie between.
fn first_tuple(text: &str) -> Option<(Vec<i32>, usize)> {
    let all = numbers(text);
    let joined = |a: &Number, b: &Number| text[a.end..b.start].chars().all(|c| " ,;/=:yz".contains(c));
    let is_date = |tuple: &[Number]| {
        let parts: Vec<_> = text[tuple[0].start..tuple[tuple.len() - 1].end].split([' ', '/']).map(str::len).collect();
        text[tuple[0].end..].starts_with('/') && matches!(parts[..], [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4])
    };
    let tuple = all
        .chunk_by(joined)
        .filter(|tuple| !is_date(tuple))
        .find(|tuple| matches!(tuple.len(), 2 | 3) || (tuple.len() == 5 && text.contains("tp ")))?;
    Some((tuple.iter().take(3).map(|number| number.value.floor() as i32).collect(), tuple[0].start))
}

fn after<'a>(text: &'a str, marker: &str) -> Option<&'a str> {
    Some(text.split_once(marker)?.1.trim_start_matches([':', ' ', '=']))
}

/// What the text says besides coordinates.
fn hints(text: &str, path: Option<&str>) -> LogPlace {
    let layer = path.and_then(name::layer_of_folder);
    let mut place = LogPlace { layer: layer.map(|layer| layer.0), ..LogPlace::default() };
    if let Some(folder) = path.map(name::dimension_folder).filter(|folder| !folder.is_empty()) {
        let (world, dimension) = placement::split_dimension(folder, Family::Anvil);
        let world = name::file_name(world.trim_end_matches(['/', '.']));
        (place.world, place.dimension) =
            (Some(world.to_owned()).filter(|world| !world.is_empty()), Some(dimension.short()));
    }
    let quoted = ["world:", "world "]
        .iter()
        .find_map(|marker| after(text, marker)?.strip_prefix(['\'', '"'])?.split(['\'', '"']).next());
    let world = place.world.take().or(quoted.map(Into::into));
    let id =
        ["minecraft:overworld", "minecraft:the_nether", "minecraft:the_end"].into_iter().find(|id| text.contains(id));
    let suffixed = world.as_deref().and_then(bukkit::split);
    let typed = ["nether", "end", "overworld"]
        .into_iter()
        .find(|word| text.len() < 60 && text.split(' ').any(|typed| typed == *word));
    let implied = suffixed.as_ref().map(|(_, id)| id.short()).or(typed.or(quoted.map(|_| "overworld")).map(Into::into));
    place.dimension = place.dimension.or(id.map(|id| DimensionId::named(id).short())).or(implied);
    place.world = suffixed.map(|(main, _)| main).or(world).filter(|world| !world.contains(':'));
    place
}

impl LogPlace {
    fn at(&self, region: [i32; 2], chunk: Option<[i32; 2]>, label: String) -> Self {
        let dimension = self.dimension.as_deref().map_or(DimensionId::Overworld, DimensionId::typed);
        // The layout that has been in use longest.
        let folder = paths::dimension_folder(&dimension, DimensionFolders::Numbered);
        let file = Family::Anvil.path(&folder, Layer(self.layer.unwrap_or(0)), region);
        Self { label, region, chunk, file, ..self.clone() }
    }

    fn chunk(&self, x: i32, z: i32) -> Self {
        self.at([x >> 5, z >> 5], Some([x, z]), format!("Chunk ({x}, {z})"))
    }

    fn block(&self, x: i32, z: i32) -> Self {
        Self { label: format!("Block x {x}, z {z}, in chunk ({}, {})", x >> 4, z >> 4), ..self.chunk(x >> 4, z >> 4) }
    }
}

/// `None` for a lead that lies in no region, such as `level.dat`.
fn place_of(lead: Lead) -> Option<LogPlace> {
    let world = lead.world.map(|world| bukkit::main_world(&world).to_lowercase());
    let dimension = lead.dimension.as_ref().map(DimensionId::short);
    let hints = LogPlace { layer: lead.layer.map(|layer| layer.0), dimension, world, ..LogPlace::default() };
    let mut place = match (lead.block, lead.chunk, lead.file.as_deref().and_then(name::region)) {
        (Some([x, _, z]), _, _) => hints.block(x, z),
        (_, Some([x, z]), _) => hints.chunk(x, z),
        (_, _, Some([x, _, z])) => hints.at([x, z], None, format!("Region ({x}, {z})")),
        _ => return None,
    };
    if let Some(file) = lead.file.filter(|file| file.contains('/') && name::region(file).is_some()) {
        place.file = file;
    }
    place.label.extend(lead.id.map(|id| format!(": {id}")));
    place.label.extend((lead.count > 1).then(|| format!(", {}", count(lead.count, "time"))));
    Some(place)
}

/// The readings of a text, the likeliest first. No two have the same label.
pub(crate) fn locate(text: &str) -> Vec<LogPlace> {
    let mut places: Vec<LogPlace> = Vec::new();
    for mut place in logs::read_pasted(text).unwrap_or_default().leads.into_iter().filter_map(place_of).take(LISTED) {
        let is_new = |label: &str| places.iter().all(|earlier| earlier.label != label);
        if !is_new(&place.label) {
            place.label = format!("{}, in {}", place.label, place.file);
        }
        if is_new(&place.label) {
            places.push(place);
        }
    }
    let is_typed = places.is_empty() && text.trim().len() <= LONGEST_TYPED && !logs::is_logged(text);
    if is_typed { typed(text) } else { places }
}

/// Two bare numbers may be a chunk or a block.
fn typed(text: &str) -> Vec<LogPlace> {
    let plain = |c: char| match c {
        '\u{2212}' | '\u{2013}' => '-',
        '\\' => '/',
        '\u{ff0c}' => ',',
        _ if c.is_whitespace() => ' ',
        _ => c.to_ascii_lowercase(),
    };
    let text: String = text.chars().filter(|&c| c != '\u{feff}').map(plain).collect();
    let text = text.trim();
    let words =
        || text.split([' ', '\'', '"', '(', ')', '[', ']', ',', ';']).map(|word| word.trim_end_matches(['.', ':']));
    let path = words().find(|word| name::side_file(word).is_some() || name::region(word).is_some());
    let place = hints(text, path);
    if let Some((chunk, layer)) = path.and_then(name::side_file) {
        return vec![LogPlace { layer: layer.map(|layer| layer.0).or(place.layer), ..place }.chunk(chunk.x, chunk.z)];
    }
    if let Some(&[x, y, z]) = path.map(name::coordinates).as_deref() {
        let (label, file) = (format!("Region ({x}, {y}, {z})"), format!("r.{x}.{y}.{z}.vxr"));
        return vec![LogPlace { label, region: [x, z], height: Some(y), file, ..LogPlace::default() }];
    }
    let region = path.map(name::coordinates).and_then(|axes| Some([*axes.first()?, *axes.last()?]));
    let index = after(text, "index")
        .and_then(|rest| numbers(rest).first().filter(|number| number.start == 0).map(|number| number.value as i32));
    if let (Some([x, z]), Some(index @ 0..1024)) = (region, index) {
        return vec![place.chunk(32 * x + index % 32, 32 * z + index / 32)];
    }
    match (first_tuple(text), region) {
        (Some((tuple, _)), None) if tuple.len() == 3 => {
            vec![LogPlace { point: tuple[..].try_into().ok(), ..place.block(tuple[0], tuple[2]) }]
        }
        (Some((tuple, start)), _)
            if tuple.len() == 2 && region.is_none_or(|region| region == [tuple[0] >> 5, tuple[1] >> 5]) =>
        {
            let (x, z, before) = (tuple[0], tuple[1], &text[..start]);
            match before.trim_end() {
                "region" if x.abs().max(z.abs()) < 1 << 26 => {
                    vec![place.at([x, z], None, format!("Region ({x}, {z})"))]
                }
                _ if before.contains("chunk") || before.ends_with(['(', '[']) || region.is_some() => {
                    vec![place.chunk(x, z)]
                }
                _ if before.contains("block") || before.contains('x') => vec![place.block(x, z)],
                _ => vec![place.chunk(x, z), place.block(x, z)],
            }
        }
        (_, Some([x, z])) => vec![place.at([x, z], None, format!("Region ({x}, {z})"))],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn log_lines_give_their_chunk_and_file() {
        let lines = [
            (
                "[12:01:02] [Server thread/ERROR]: Chunk file at [-236, -120] is in the wrong location; relocating. (Expected [-236, -120], got [1, 2])",
                Some([-236, -120]),
                "region/r.-8.-4.mca",
            ),
            (
                "2014-03-02 10:11:12 [SEVERE] Chunk file at 69,-30 is in the wrong location; relocating. (Expected 69, -30, got 70, -30)",
                Some([69, -30]),
                "region/r.2.-1.mca",
            ),
            (
                "[WARN]: Region file .\\world\\DIM-1\\entities\\r.-1.2.mca has invalid sector at index: 428; sector 1 overlaps with header",
                Some([-20, 77]),
                "DIM-1/entities/r.-1.2.mca",
            ),
            ("Region file ./world/poi/r.3.4.mca has truncated header: 3000", None, "poi/r.3.4.mca"),
            (
                "[09:00:00 ERROR]: Chunk [40, -7] stream is truncated: expected 5120 but read 4091",
                Some([40, -7]),
                "region/r.1.-1.mca",
            ),
            (
                "Saving oversized chunk [33, 1] (1200000 bytes} to external file ./world/entities/c.33.1.mcc",
                Some([33, 1]),
                "entities/r.1.0.mca",
            ),
            (
                "Large Chunk Detected: (12, -34) Size: 300 ./world/region/r.0.-2.mca",
                Some([12, -34]),
                "region/r.0.-2.mca",
            ),
            (
                "Failed to read chunk data for task: Task for world: 'world_the_end' at (-5,64) type: ENTITY_DATA, hash: 12",
                Some([-5, 64]),
                "DIM1/entities/r.-1.2.mca",
            ),
            (
                "Failed to decompress chunk data for task: Task for world: 'minecraft:the_nether' at (1,2) type: CHUNK_DATA",
                Some([1, 2]),
                "DIM-1/region/r.0.0.mca",
            ),
        ];
        for (line, chunk, file) in lines {
            let places = locate(line);
            assert_eq!((places.len(), places[0].chunk, places[0].file.as_str()), (1, chunk, file), "{line}");
        }
        assert_eq!(locate("Task for world: 'Hub_nether' at (1,2)")[0].world.as_deref(), Some("hub"));
    }

    #[test]
    fn a_pasted_log_is_read_to_its_end_and_a_date_is_no_block() {
        let login = "[07:08:09 INFO]: Kim logged in with entity id 7 at (1.5, 64.0, 2.5)";
        let failure = "[07:08:10 ERROR]: Failed to load chunk 3,4";
        for end in ["\n", " "] {
            let log = [vec![login; 500], vec![failure; 2]].concat().join(end);
            assert_eq!(Vec::from_iter(locate(&log).into_iter().map(|place| place.label)), ["Chunk (3, 4), 2 times"]);
        }
        for text in [login, "2031/05/06", "Time: 5/6/2031", "2031/05/06 07:08:09 Starting"] {
            assert_eq!(locate(text), [], "{text}");
        }
    }

    #[test]
    fn typed_coordinates_are_chunks_or_blocks() {
        let chunks = |text| locate(text).into_iter().map(|place| place.chunk.unwrap()).collect::<Vec<_>>();
        assert_eq!(chunks("100 -1"), [[100, -1], [6, -1]]);
        assert_eq!(chunks(" Chunk\u{a0}\u{2212}3, 4 "), [[-3, 4]]);
        assert_eq!(chunks("(3, -25)"), [[3, -25]]);
        for blocks in [
            "x=100 z=-0.5",
            "block 100 -1",
            "XYZ: 100.5 / 64.00000 / -0.2",
            "/execute in minecraft:overworld run tp @s 100.5 64.0 -3.0 90.0 1.5",
        ] {
            assert_eq!(chunks(blocks), [[6, -1]], "{blocks}");
        }
        assert_eq!(locate("R.-1.2.MCA")[0].region, [-1, 2]);
        assert_eq!(
            (locate("r.1.-2.3.vxr")[0].height, locate("Block (1, -2, 3)")[0].point),
            (Some(-2), Some([1, -2, 3]))
        );
        assert_eq!(locate("[12:00:01] Done (3.2s)! nan inf"), []);
    }
}
