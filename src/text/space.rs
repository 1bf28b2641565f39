//! How well a file uses its space, in one sentence.

use crate::analysis::space::{self, Space};
use crate::formats::Region;
use crate::model::Format;
use crate::words::{number, percent, size};

/// From these shares of a file on, its fragmentation is moderate and high.
const MODERATE: f64 = 0.1;
const HIGH: f64 = 0.25;

/// `None` for a file that is empty or no region.
pub(crate) fn judgement(region: &Region, space: &Space) -> Option<String> {
    let (format, length) = (region.layout.format, region.bytes().len() as u64);
    format.abilities().game.filter(|_| length > 0)?;
    let Some(sector) = region.sector_size() else {
        return Some("Its chunks are compressed together, so it has no padding and no fragmentation, and compaction saves nothing.".into());
    };
    if !region.is_healthy() || region.has_unlisted() {
        return Some(
            "Its space cannot be judged until it is repaired: what looks unused may be all that is left of something."
                .into(),
        );
    }
    let shares = space::shares(region, space);
    let level = match shares.fragmentation.ratio() {
        ..MODERATE => "low",
        ..HIGH => "moderate",
        _ => "high",
    };
    let saving = match shares.saving {
        space::Share(0, _) => "compaction would save nothing".into(),
        space::Share(saved, of) => format!("compaction would save {} ({})", size(saved), percent(saved, of)),
    };
    let packed = match format {
        Format::Lce if region.input.packed.is_some() => " As it is stored, its zeros take no room.",
        Format::Lce if shares.saving.0 > 0 => " A save is compressed as a whole, and shrinks by less.",
        _ => "",
    };
    Some(format!(
        "Fragmentation is {level}, at {} of the file, and {saving}; it cannot save the {} of padding, which comes with sectors of {} bytes.{packed}",
        percent(shares.fragmentation.0, length),
        percent(space.padding, length),
        number(sector),
    ))
}
