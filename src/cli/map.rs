//! The command that saves a map as a picture.

use super::Failure;
use super::arguments::Extent;
use super::destination::Destination;
use super::runner::{Outcome, Status, Unread, run_all, run_quietly, worst};
use super::writing::Session;
use crate::analysis::verify;
use crate::model::area::{RegionKey, Shape};
use crate::model::{Input, Layer, Trust};
use crate::render::picture::{Frame, Picture, PictureRequest, Piece};
use crate::words::{count, number};
use crate::world::explore::directory::Directory;
use crate::world::layout::files::{Bundle, Store};
use crate::world::layout::placement::Family;
use std::path::Path;
use std::sync::{Arc, Mutex};

/// A file of terrain, and where it lies.
struct Tile {
    key: RegionKey,
    /// In blocks.
    side: i64,
    bundle: Bundle,
}

impl Tile {
    fn corner(&self) -> [i64; 2] {
        self.key.map(|axis| i64::from(axis) * self.side)
    }

    /// The first and the last block of each chunk that it holds, along x and z.
    fn corners(&self, store: &dyn Store) -> Vec<[i64; 2]> {
        let Ok(mut region) = self.bundle.read(store).and_then(verify::lay_out) else { return Vec::new() };
        if region.layout.trust != Trust::Sound || region.layout.records.is_empty() {
            verify::all(&mut region, &mut Default::default(), &mut |_, _| {});
        }
        let is_lost = region.layout.trust == Trust::Lost;
        let records = region.all_records().map(|(_, record)| record).filter(|record| record.layer == Layer::BLOCK);
        let chunks = records.filter(|record| {
            if is_lost { record.best().state.is_whole() } else { record.entry.is_some() || record.bucket.is_some() }
        });
        let [left, top] = self.corner();
        let places = chunks.filter_map(|record| record.index).map(|index| region.layout.geometry.local(index));
        let firsts = places.map(|[x, _, z]| [left + 16 * i64::from(x), top + 16 * i64::from(z)]);
        Vec::from_iter(bounds(firsts.flat_map(|first| [first, first.map(|axis| axis + 15)])).into_iter().flatten())
    }
}

/// The least and the greatest along each axis.
fn bounds(points: impl Iterator<Item = [i64; 2]>) -> Option<[[i64; 2]; 2]> {
    let join = |[low, high]: [[i64; 2]; 2], [point, _]: [[i64; 2]; 2]| {
        [[0, 1].map(|axis| low[axis].min(point[axis])), [0, 1].map(|axis| high[axis].max(point[axis]))]
    };
    points.map(|point| [point; 2]).reduce(join)
}

pub(super) fn map(path: &Path, output: &Path, extent: &Extent, blocks_per_pixel: u32) -> Result<Status, Failure> {
    let session = Session::open(path, None)?;
    let (files, store) = (session.workspace.files(), session.store());
    let tiles = tiles_of(&session, extent.dimension.as_deref())?;
    let [from, to] = match extent.area {
        Some(Shape::Box { from, to }) => [from, to],
        _ => bounds(run_quietly(&tiles, |tile| tile.corners(&store))?.into_iter().flatten())
            .ok_or(format!("{}: it has no terrain to draw.", path.display()))?
            .map(|corner| corner.map(|axis| axis.clamp(i32::MIN.into(), i32::MAX.into()) as i32)),
    };
    let frame = Frame { from, to, blocks_per_pixel };
    let picture = Picture::new(frame)
        .map_err(|error| format!("{error} Give --blocks-per-pixel {}, or a smaller --area.", frame.finest_scale()))?;
    let name = output.file_name().filter(|_| !output.is_dir()).ok_or("-o must name a file, such as map.png.")?;
    let destination = Destination::new(&Path::new(".").join(output.parent().unwrap_or(output)), [&session.inputs])?;
    destination.target(&name.to_string_lossy())?;
    let registry = files.catalog.worlds.first().map(|world| Directory::of(files, world).registry(&store));
    let (picture, registry) = (Mutex::new(picture), Arc::new(registry.unwrap_or_default()));
    let tiles: Vec<_> = tiles.into_iter().filter(|tile| frame.touches(tile.corner(), tile.side)).collect();
    let tally = run_all(&tiles, Unread::CarryOn, |Tile { key, bundle, .. }| {
        let order = PictureRequest { frame, region: *key, cut: None, is_wanted: &|_| true };
        let piece =
            bundle.read(&store).and_then(|input| Piece::of(Input { registry: registry.clone(), ..input }, order));
        let given = session.as_given(&bundle.file.path);
        let piece = piece.map_err(|error| format!("{given}: {error}"))?;
        picture.lock().map_err(|error| error.to_string())?.paste(&piece);
        let notice =
            format!("{given}: the blocks of {} cannot be decoded, and are not drawn.", count(piece.undrawn, "chunk"));
        Ok(Outcome { errors: Vec::from_iter((piece.undrawn > 0).then_some(notice)), ..Outcome::default() })
    });
    let png = picture.lock().map_err(|error| error.to_string())?.png().map_err(|error| error.to_string())?;
    destination.set(&name.to_string_lossy(), Some(&png))?;
    let ([width, height], mut outcome) = (frame.pixels().map(number), Outcome::default());
    let [left, top] = [0, 1].map(|axis| from[axis].min(to[axis]));
    outcome.line(&format!("{}: {width} by {height} pixels, with x {left}, z {top} at the top left.", output.display()));
    Ok(outcome.deliver()?.max(worst(tally)).max(session.inputs.status_after_reading()))
}

fn tiles_of(session: &Session, dimension: Option<&str>) -> Result<Vec<Tile>, Failure> {
    let files = session.workspace.files();
    if session.inputs.is_file && files.catalog.worlds.is_empty() {
        let lone = |listed| Tile {
            key: crate::world::layout::catalog::Listed::key(listed),
            side: 512,
            bundle: files.bundle(listed),
        };
        return Ok(files.regions().into_iter().map(lone).collect());
    }
    let dimension_ref = session.dimension_ref(dimension)?;
    let mut tiles = Vec::new();
    for (key, placed) in files.columns(&dimension_ref) {
        let Some(terrain) = placed.into_iter().find(|placed| placed.listed.may_hold_terrain()) else { continue };
        if terrain.dimension.family == Family::Voxel {
            return Err("a Godot Voxel world is a volume, and has no map from above.".into());
        }
        tiles.push(Tile { key, side: 16 * i64::from(terrain.dimension.span), bundle: files.bundle(terrain.listed) });
    }
    let path = session.inputs.path.display();
    Some(tiles)
        .filter(|tiles| !tiles.is_empty())
        .ok_or(format!("{path}: it has no terrain of {}.", dimension_ref.dimension))
}
