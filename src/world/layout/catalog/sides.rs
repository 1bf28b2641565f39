//! Gives each side file to the regions that it may belong to.

use super::names::{is_litter, is_region_like};
use super::{Given, Listed};
use crate::model::name;
use std::collections::HashMap;

/// Where a region file lies, as far as its path tells.
#[derive(PartialEq, Eq, Hash)]
struct Address<'a> {
    folder: &'a str,
    region: Option<[i32; 3]>,
}

/// The regions that a side file may belong to, as indexes into the listing.
type Owners = Vec<usize>;

/// Every file to open, with its side files. A loose side file without an owner is listed itself.
pub(super) fn list(paths: &[String], given: Given) -> Vec<Listed> {
    if given == Given::OneFile && !paths.is_empty() {
        return vec![Listed { sides: (1..paths.len()).collect(), ..entry(paths, 0) }];
    }
    let present = (0..paths.len()).filter(|&file| !is_litter(&paths[file]));
    let (mut sides, mains): (Vec<_>, Vec<_>) = present.partition(|&file| is_side_file(&paths[file]));
    let mut listed: Vec<_> = mains.into_iter().map(|file| entry(paths, file)).collect();
    let regions = regions_by_address(paths, &listed);
    // A later side file replaces an earlier one, so the nearest meta.vxrm must come last.
    sides.sort_by_key(|&file| name::folder(&paths[file]).len());
    for file in sides {
        let folder = name::folder(&paths[file]);
        let owners = match name::side_file_region(&paths[file]) {
            Some(region) => regions_at(&regions, folder, region),
            None => voxel_regions_under(paths, &listed, folder),
        };
        for &owner in &owners {
            listed[owner].sides.push(file);
        }
        if owners.is_empty() && given != Given::Folder {
            listed.push(entry(paths, file));
        }
    }
    listed
}

fn is_side_file(path: &str) -> bool {
    name::side_file_region(path).is_some() || name::has_extension(path, "vxrm")
}

fn entry(paths: &[String], file: usize) -> Listed {
    let path = &paths[file];
    Listed {
        file,
        sides: Vec::new(),
        region: name::region(path),
        layer: name::layer_of_folder(path).map(|layer| layer.0),
    }
}

fn regions_by_address<'a>(paths: &'a [String], listed: &[Listed]) -> HashMap<Address<'a>, Owners> {
    let mut regions: HashMap<Address, Owners> = HashMap::new();
    for (position, entry) in listed.iter().enumerate() {
        let path = &paths[entry.file];
        if is_region_like(path) || !path.contains('.') {
            regions.entry(Address { folder: name::folder(path), region: entry.region }).or_default().push(position);
        }
    }
    regions
}

/// The files of this region in a folder or, without any, those whose names give no region.
fn regions_at(regions: &HashMap<Address, Owners>, folder: &str, region: [i32; 3]) -> Owners {
    let named = regions.get(&Address { folder, region: Some(region) });
    named.or(regions.get(&Address { folder, region: None })).cloned().unwrap_or_default()
}

/// A `meta.vxrm` describes every voxel region below its folder.
fn voxel_regions_under(paths: &[String], listed: &[Listed], folder: &str) -> Owners {
    let mut owners = Vec::new();
    for (position, entry) in listed.iter().enumerate() {
        let path = &paths[entry.file];
        if path.starts_with(folder) && name::has_extension(path, "vxr") {
            owners.push(position);
        }
    }
    owners
}
