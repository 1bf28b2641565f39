//! English for what a log or a crash report blames.

use crate::words::count;
use crate::world::layout::placement::Family;
use crate::world::logs::culprits::CulpritResult;
use crate::world::logs::{Culprit, Lead};

pub(crate) fn describe(lead: &Lead) -> String {
    let ticking = lead.culprit.map(|culprit| match culprit {
        Culprit::Entity => "ticking entity".to_owned(),
        Culprit::BlockEntity => "ticking block entity".to_owned(),
    });
    let region = lead.chunk.map(|[x, z]| {
        let folder = lead.layer.map_or(String::new(), |layer| Family::Anvil.layer_folder(layer));
        format!("{folder}{}", Family::Anvil.file_name([x >> 5, z >> 5]))
    });
    let parts = [
        ticking,
        lead.id.clone(),
        lead.block.map(|[x, y, z]| format!("block ({x}, {y}, {z})")),
        lead.chunk.map(|[x, z]| format!("chunk ({x}, {z})")),
        lead.dimension.as_ref().map(|dimension| dimension.short()),
        lead.file.clone().or(region),
        lead.world.as_ref().map(|world| format!("world \"{world}\"")),
        Some(count(lead.count, "time")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

/// What a place is blamed for. `None` for what was being ticked in a crash, which its description says.
pub(crate) fn reason(lead: &Lead) -> Option<String> {
    let alike = if lead.alike > 0 {
        format!(" The same is said {} elsewhere.", count(lead.alike, "more time"))
    } else {
        String::new()
    };
    let of_report = lead.culprit.is_none().then(|| "The game was working there when it crashed.".into());
    lead.message.as_ref().map(|message| format!("\u{201c}{message}\u{201d}{alike}")).or(of_report)
}

/// What the user must know before a culprit is removed, or why it cannot be.
pub(crate) fn doubt(found: &CulpritResult) -> Option<String> {
    match found {
        CulpritResult::One { culprit, .. } if culprit.is_exact() => None,
        CulpritResult::One { culprit, .. } => Some(format!(
            "The nearest of its kind was saved {:.1} blocks from there. It may have moved since, or be another.",
            culprit.distance
        )),
        CulpritResult::Removed => Some("It is gone from the working copy. Download it when you are done.".into()),
        CulpritResult::Several => {
            Some("The text does not say in which dimension or world, and more than one has such a thing there.".into())
        }
        CulpritResult::Nothing => Some(
            "It is not in these files: it has been removed, or came after the last save, or is of another world."
                .into(),
        ),
    }
}
