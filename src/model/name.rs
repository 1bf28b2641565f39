//! What a path hints at. Names are often changed by browsers, Windows and backups, so this is lenient.

use super::{Layer, Position};

/// Larger region coordinates would overflow a chunk's 32-bit position.
const MAX_REGION: i32 = 1 << 26;

pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Everything before the file name, with its closing separator.
pub(crate) fn folder(path: &str) -> &str {
    &path[..path.len() - file_name(path).len()]
}

/// Whether `extension` is one of the name's parts, as in `r.0.0.mca` or `r.0.0.mca.1.backup`.
pub(crate) fn has_extension(path: &str, extension: &str) -> bool {
    let parts = file_name(path).split('.').skip(1);
    parts
        .filter_map(|part| part.split([' ', '_', '-', '(', '~']).next())
        .any(|part| part.eq_ignore_ascii_case(extension))
}

pub(crate) fn layer_of_folder(path: &str) -> Option<Layer> {
    let parent = file_name(folder(path).trim_end_matches(['/', '\\']));
    Layer::KNOWN.into_iter().find(|layer| layer.folder().is_some_and(|name| name.eq_ignore_ascii_case(parent)))
}

/// The folder above `region`, `entities`, `poi` or `sectors`; otherwise the file's own.
pub(crate) fn dimension_folder(path: &str) -> &str {
    let own = folder(path).trim_end_matches(['/', '\\']);
    let is_layer = layer_of_folder(path).is_some() || file_name(own).eq_ignore_ascii_case("sectors");
    if is_layer { folder(own) } else { folder(path) }
}

/// The integers at the start of `text`, separated by dots, and what follows them.
fn integers(mut text: &str) -> (Vec<i32>, &str) {
    let mut values = Vec::new();
    loop {
        let Some(rest) = (if values.is_empty() { Some(text) } else { text.strip_prefix('.') }) else {
            return (values, text);
        };
        let sign = usize::from(rest.starts_with('-'));
        let end = sign + rest[sign..].bytes().take_while(u8::is_ascii_digit).count();
        let Ok(value) = rest[..end].parse() else { return (values, text) };
        values.push(value);
        text = &rest[end..];
    }
}

/// The coordinates in `r.X.Z.mca`, `X.Z.sf` or `r.X.Y.Z.vxr`, with any text before and after.
pub(crate) fn coordinates(path: &str) -> Vec<i32> {
    let name = file_name(path).to_ascii_lowercase();
    let after_prefix = ["r.", "region."].into_iter().flat_map(|prefix| {
        let whole_word = |&(at, _): &(usize, &str)| !name[..at].ends_with(|c: char| c.is_ascii_alphabetic());
        name.match_indices(prefix).filter(whole_word).map(|(at, prefix)| at + prefix.len())
    });
    let bare = has_extension(&name, "sf").then_some(0);
    let usable = |values: &Vec<i32>| values.len() >= 2 && values.iter().all(|v| (-MAX_REGION..MAX_REGION).contains(v));
    after_prefix.chain(bare).map(|at| integers(&name[at..]).0).find(usable).unwrap_or_default()
}

/// The region of a flat format.
pub(crate) fn region(path: &str) -> Option<[i32; 3]> {
    match coordinates(path)[..] {
        [x, z, ..] => Some([x, 0, z]),
        _ => None,
    }
}

/// The chunk that `c.X.Z.mcc` or `X.Z-TYPE.sfe` holds. Only the second states a layer.
pub(crate) fn side_file(path: &str) -> Option<(Position, Option<Layer>)> {
    let name = file_name(path).to_ascii_lowercase();
    let (values, rest) = integers(name.strip_prefix("c.").unwrap_or(&name));
    let [x, z] = values[..] else { return None };
    let layer = if name.starts_with("c.") && rest.ends_with(".mcc") {
        None
    } else if rest.ends_with(".sfe") {
        Some(Layer(u8::try_from(*integers(rest.strip_prefix('-')?).0.first()?).ok()?))
    } else {
        return None;
    };
    Some((Position { x, z }, layer))
}

/// The region and the rest of a name such as `r.0.0.oversized.nbt` or `r.0.0_oversized_1_0.nbt`.
fn oversized(path: &str) -> Option<([i32; 3], String)> {
    let name = file_name(path).to_ascii_lowercase();
    let (_, rest) = integers(name.strip_prefix("r.")?);
    Some((region(path)?, rest.strip_suffix(".nbt")?.strip_prefix(['.', '_'])?.strip_prefix("oversized")?.to_owned()))
}

/// The region and table index of the chunk that `r.X.Z_oversized_x_z.nbt` is the annex of.
pub(crate) fn annex(path: &str) -> Option<([i32; 3], u32)> {
    let (region, rest) = oversized(path)?;
    let (x, z) = rest.strip_prefix('_')?.split_once('_')?;
    Some((region, ((x.parse::<i32>().ok()? & 31) + 32 * (z.parse::<i32>().ok()? & 31)) as u32))
}

/// The region that a side file of any kind belongs to.
pub(crate) fn side_file_region(path: &str) -> Option<[i32; 3]> {
    let list = || oversized(path).filter(|(_, rest)| rest.is_empty()).map(|(region, _)| region);
    side_file(path).map(|(chunk, _)| [chunk.x >> 5, 0, chunk.z >> 5]).or_else(|| Some(annex(path)?.0)).or_else(list)
}

pub(crate) fn mcc([x, _, z]: [i64; 3]) -> String {
    format!("c.{x}.{z}.mcc")
}

pub(crate) fn sfe([x, _, z]: [i64; 3], layer: Layer) -> String {
    format!("{x}.{z}-{}.sfe", layer.0)
}

/// The name under which a side file is looked up: `C.1.2 (1).MCC` counts as `c.1.2.mcc`.
pub(crate) fn side_key(path: &str) -> String {
    match side_file(path) {
        Some((Position { x, z }, None)) => mcc([x.into(), 0, z.into()]),
        Some((Position { x, z }, Some(layer))) => sfe([x.into(), 0, z.into()], layer),
        None if has_extension(path, "vxrm") => "meta.vxrm".into(),
        None => file_name(path).to_ascii_lowercase(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn renamed_files_keep_their_coordinates() {
        for name in
            ["r.-1.2.mca", "R.-1.2.MCA", "r.-1.2 (1).mca", "a\\r.-1.2.mca.-48.backup", "Copy of r.-1.2.mcr", "-1.2.sf"]
        {
            assert_eq!(region(name), Some([-1, 0, 2]), "{name}");
        }
        for name in ["download", "server.1.20.mca", "r.1.mca", "r.99999999999.0.mca", "1.20.mca"] {
            assert_eq!(region(name), None, "{name}");
        }
    }

    #[test]
    fn side_files_give_their_chunk() {
        assert_eq!(side_file("-91.-87-2.sfe"), Some((Position { x: -91, z: -87 }, Some(Layer::ENTITY))));
        assert_eq!(side_key("x/C.-10.3 (1).MCC"), "c.-10.3.mcc");
        assert_eq!(side_file("1.2-0.sfe.tmp"), None);
    }
}
