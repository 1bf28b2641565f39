//! The place that typed coordinates, a file name or a line of a server log refers to.

use super::dimension::DimensionId;
use super::placement::{self, Family};
use crate::model::{Layer, name};
use serde::Serialize;

/// A pasted stack trace names its place near the top.
const READ: usize = 4096;

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Place {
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
    let tuple = all
        .chunk_by(joined)
        .find(|tuple| matches!(tuple.len(), 2 | 3) || (tuple.len() == 5 && text.contains("tp ")))?;
    Some((tuple.iter().take(3).map(|number| number.value.floor() as i32).collect(), tuple[0].start))
}

fn after<'a>(text: &'a str, marker: &str) -> Option<&'a str> {
    Some(text.split_once(marker)?.1.trim_start_matches([':', ' ', '=']))
}

/// What the text says besides coordinates.
fn hints(text: &str, path: Option<&str>) -> Place {
    let by_words = [
        ("entity_data", Layer::ENTITY),
        ("entity chunk", Layer::ENTITY),
        ("poi_data", Layer::POI),
        ("poi chunk", Layer::POI),
    ];
    let layer = path
        .and_then(name::layer_of_folder)
        .or(by_words.into_iter().find(|(word, _)| text.contains(word)).map(|(_, layer)| layer));
    let mut place = Place { layer: layer.map(|layer| layer.0), ..Place::default() };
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
    let suffixed = [("_nether", "nether"), ("_the_end", "end")]
        .into_iter()
        .find_map(|(suffix, dimension)| Some((world.as_ref()?.strip_suffix(suffix)?, dimension)));
    let typed = ["nether", "end", "overworld"]
        .into_iter()
        .find(|word| text.len() < 60 && text.split(' ').any(|typed| typed == *word));
    let implied = suffixed.map(|(_, dimension)| dimension).or(typed).or(quoted.map(|_| "overworld"));
    place.dimension = place.dimension.or(id.map(|id| DimensionId::named(id).short())).or(implied.map(Into::into));
    place.world = suffixed.map(|(main, _)| main.to_owned()).or(world).filter(|world| !world.contains(':'));
    place
}

impl Place {
    fn at(&self, region: [i32; 2], chunk: Option<[i32; 2]>, label: String) -> Self {
        let dimension = match self.dimension.as_deref() {
            Some("nether") => "DIM-1/",
            Some("end") => "DIM1/",
            _ => "",
        };
        let folder = Layer(self.layer.unwrap_or(0)).folder().unwrap_or("region");
        Self {
            label,
            region,
            chunk,
            file: format!("{dimension}{folder}/r.{}.{}.mca", region[0], region[1]),
            ..self.clone()
        }
    }

    fn chunk(&self, x: i32, z: i32) -> Self {
        self.at([x >> 5, z >> 5], Some([x, z]), format!("Chunk ({x}, {z})"))
    }

    fn block(&self, x: i32, z: i32) -> Self {
        Self { label: format!("Block x {x}, z {z}, in chunk ({}, {})", x >> 4, z >> 4), ..self.chunk(x >> 4, z >> 4) }
    }
}

/// The readings of a text, the likeliest first. Two bare numbers may be a chunk or a block.
pub(crate) fn locate(text: &str) -> Vec<Place> {
    let plain = |c: char| match c {
        '\u{2212}' | '\u{2013}' => '-',
        '\\' => '/',
        '\u{ff0c}' => ',',
        _ if c.is_whitespace() => ' ',
        _ => c.to_ascii_lowercase(),
    };
    let text: String = text.chars().take(READ).filter(|&c| c != '\u{feff}').map(plain).collect();
    let text = text.trim();
    let words =
        || text.split([' ', '\'', '"', '(', ')', '[', ']', ',', ';']).map(|word| word.trim_end_matches(['.', ':']));
    let path = words().find(|word| name::side_file(word).is_some() || name::region(word).is_some());
    let place = hints(text, path);
    if let Some((chunk, layer)) = path.and_then(name::side_file) {
        return vec![Place { layer: layer.map(|layer| layer.0).or(place.layer), ..place }.chunk(chunk.x, chunk.z)];
    }
    if let Some(&[x, y, z]) = path.map(name::coordinates).as_deref() {
        let (label, file) = (format!("Region ({x}, {y}, {z})"), format!("r.{x}.{y}.{z}.vxr"));
        return vec![Place { label, region: [x, z], height: Some(y), file, ..Place::default() }];
    }
    let region = path.map(name::coordinates).and_then(|axes| Some([*axes.first()?, *axes.last()?]));
    let index = after(text, "index")
        .and_then(|rest| numbers(rest).first().filter(|number| number.start == 0).map(|number| number.value as i32));
    if let (Some([x, z]), Some(index @ 0..1024)) = (region, index) {
        return vec![place.chunk(32 * x + index % 32, 32 * z + index / 32)];
    }
    match (first_tuple(text), region) {
        (Some((tuple, _)), None) if tuple.len() == 3 => {
            vec![Place { point: tuple[..].try_into().ok(), ..place.block(tuple[0], tuple[2]) }]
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
