//! The path that a result takes.

use crate::formats::Region;
use crate::model::{Format, Layer, name};
use crate::world::layout::paths;
use crate::world::layout::placement::Family;

/// The family of files that a region belongs to once it is in `format`.
fn family(source: &Region, format: Format) -> Family {
    let own = &source.input.path;
    match format {
        Format::SectorFile => Family::SectorFile,
        Format::Linear => Family::Linear,
        _ if Family::of_name(own) == Family::PocketMine => Family::PocketMine,
        _ if source.is_mcregion() && !name::has_extension(own, "mca") => Family::McRegion,
        _ => Family::Anvil,
    }
}

/// The name for a region's data in a format. Without coordinates, the input's own stem is kept.
pub(crate) fn file_name(source: &Region, format: Format, region: Option<[i32; 3]>) -> String {
    let (own, family) = (name::file_name(&source.input.path), family(source, format));
    // These have several ways to name a file, so the result follows the source's.
    if format == source.layout.format && matches!(format, Format::Lce | Format::Vxr | Format::Libclod) {
        return region.and_then(|[x, _, z]| paths::sibling(own, [x, z])).unwrap_or(own.into());
    }
    let stem = own.rsplit_once('.').map_or(if own.is_empty() { "region" } else { own }, |(stem, _)| stem);
    region.map_or_else(|| format!("{stem}.{}", family.extension()), |[x, _, z]| family.file_name([x, z]))
}

/// The path of `file_name` in the source's own folder and format.
pub(crate) fn beside(source: &Region, region: Option<[i32; 3]>) -> String {
    format!("{}{}", name::folder(&source.input.path), file_name(source, source.layout.format, region))
}

/// Where a layer of a region goes after conversion: beside the folder that it came from.
pub(crate) fn converted(source: &Region, format: Format, layer: Layer, region: Option<[i32; 3]>) -> String {
    let folder = family(source, format).layer_folder(layer);
    format!("{}{folder}{}", name::dimension_folder(&source.input.path), file_name(source, format, region))
}

/// What a result is called when it keeps its format.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Naming {
    #[default]
    AsInput,
    /// As the game would name it, whatever the input was called.
    Proper,
}
