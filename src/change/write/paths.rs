//! The names and folders that the game expects.

use crate::formats::Region;
use crate::model::{Format, Layer, name};

/// The name for a region's data in a format. Without coordinates, the input's own stem is kept.
pub(crate) fn file_name(source: &Region, format: Format, region: Option<[i32; 3]>) -> String {
    let own = name::file_name(&source.input.path);
    let (prefix, extension) = match format {
        Format::SectorFile => ("", "sf"),
        _ if name::has_extension(own, "mcapm") => ("r.", "mcapm"),
        _ if source.is_mcregion() && !name::has_extension(own, "mca") => ("r.", "mcr"),
        _ => ("r.", "mca"),
    };
    let stem = own.rsplit_once('.').map_or(if own.is_empty() { "region" } else { own }, |(stem, _)| stem);
    match region {
        Some([x, _, z]) => format!("{prefix}{x}.{z}.{extension}"),
        None => format!("{stem}.{extension}"),
    }
}

/// The path of `file_name` in the source's own folder and format.
pub(crate) fn beside(source: &Region, region: Option<[i32; 3]>) -> String {
    format!("{}{}", name::folder(&source.input.path), file_name(source, source.layout.format, region))
}

/// Where a layer of a region goes after conversion: beside the folder that it came from.
pub(crate) fn converted(source: &Region, format: Format, layer: Layer, region: Option<[i32; 3]>) -> String {
    let folder = format.container().ok().and_then(|container| container.folder(layer)).unwrap_or("region");
    format!("{}{folder}/{}", name::dimension_folder(&source.input.path), file_name(source, format, region))
}

/// What a result is called when it keeps its format.
#[derive(Debug, Clone, Copy, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Naming {
    #[default]
    AsInput,
    /// As the game would name it, whatever the input was called.
    Proper,
}
