//! Conversions that would overwrite each other's result, or an earlier one.

use super::Failure;
use super::inputs::{Key, Unopened};
use crate::model::name;
use crate::sorting::Distinct;
use crate::{Format, Input, Region};
use std::collections::HashMap;
use std::path::Path;

/// A copy under another name, or the `.mcr` that an upgraded world leaves beside its `.mca`.
fn is_leftover(file: &Unopened) -> bool {
    matches!(file.key, Key::Name(_)) || name::has_extension(&file.item.path, "mcr")
}

/// For each file that must not be converted, by path, the file that wants the same result.
pub(super) fn rivals(files: &[Unopened], to: Format) -> HashMap<&str, &Unopened> {
    let own_extensions: &[_] = if to == Format::SectorFile { &["sf"] } else { &["mca", "mcr"] };
    let keeps_its_name = |file: &Unopened| {
        is_leftover(file) && own_extensions.iter().any(|extension| name::has_extension(&file.item.path, extension))
    };
    let mut places: HashMap<_, Vec<&Unopened>> = HashMap::new();
    for file in files.iter().filter(|file| !keeps_its_name(file)) {
        if let Some(region) = name::region(&file.item.path) {
            places.entry((name::dimension_folder(&file.item.path), region)).or_default().push(file);
        }
    }
    let mut rivals = HashMap::new();
    for (file, others) in places.values().flat_map(|files| files.iter().map(move |file| (file, files))) {
        let outranks = |other: &&&Unopened| other.key != file.key && (is_leftover(file) || !is_leftover(other));
        rivals.extend(others.iter().find(outranks).map(|&rival| (file.item.path.as_str(), rival)));
    }
    rivals
}

/// Converting a region's layers one by one must not replace the SectorFile that holds the first.
pub(super) fn require_no_layer_lost(existing: &Path, replacement: &[u8]) -> Result<(), Failure> {
    let layers = |bytes: Vec<u8>| {
        let region = Region::lay_out(Input::new("", bytes)).ok().filter(|region| region.layout.layer.is_none())?;
        Some(region.layout.records.iter().map(|record| record.layer).distinct())
    };
    let Some(before) = std::fs::read(existing).ok().and_then(layers) else { return Ok(()) };
    match before.difference(&layers(replacement.to_vec()).unwrap_or_default()).next() {
        Some(layer) => Err(format!(
            "{} already holds {layer} data, which would be lost. Convert the folder that has all of the region's files.",
            existing.display()
        )),
        None => Ok(()),
    }
}
