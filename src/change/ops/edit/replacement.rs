//! Reads a file that the user gives in a record's place.

use crate::analysis::verify;
use crate::formats::{Region, nbt_file};
use crate::game::content;
use crate::model::{Format, Game, Input, Record, Refusal, Slot};
use crate::nbt::{Dialect, snbt};
use crate::words::decoded_text;

/// The tree in a file of NBT or SNBT, if it can go in this slot.
pub(crate) fn read(region: &Region, slot: Slot, file: Input) -> Result<Vec<u8>, Refusal> {
    if region.layout.format.is_of(Game::Console) || region.layout.format.is_of(Game::Godot) {
        let content = region.reader.examine(&Record::default(), &file.bytes).ok();
        let is_placed = content.is_some_and(|content| {
            content.position.is_some() == region.layout.format.is_on_a_map() && content.data_version.is_none()
        });
        return is_placed.then_some(file.bytes).ok_or(Refusal::ReplacementNotRaw);
    }
    let plain = if nbt_file::is_nbt(&file) { read_nbt(file) } else { read_snbt(&file.bytes) }?;
    let content = content::of(&plain, 0, Dialect::Java).map_err(|_| Refusal::ReplacementNotAChunk)?;
    match content.layer {
        _ if region.layout.format == Format::Nbt => Ok(plain),
        Some(theirs) if theirs != slot.layer => Err(Refusal::ReplacementOfOtherLayer { theirs, ours: slot.layer }),
        None if slot.layer.folder().is_some() => Err(Refusal::ReplacementNotAChunk),
        _ => Ok(plain),
    }
}

fn read_nbt(file: Input) -> Result<Vec<u8>, Refusal> {
    let opened = verify::open(file)?;
    let record = opened.layout.records.first().filter(|record| record.state.loads() && super::is_editable_nbt(&opened));
    let record = record.ok_or(Refusal::ReplacementNotNbt { fault: None })?;
    Ok(opened.plain(record, &mut Default::default())?.into_owned())
}

fn read_snbt(bytes: &[u8]) -> Result<Vec<u8>, Refusal> {
    let text = decoded_text(bytes).ok_or(Refusal::ReplacementNotNbt { fault: None })?;
    // Most JSON is valid SNBT too, in which every byte, long and array has become something else.
    if serde_json::from_str::<serde_json::Value>(&text)
        .is_ok_and(|json| json.as_object().is_some_and(|tags| !tags.is_empty()))
    {
        return Err(Refusal::ReplacementIsJson);
    }
    snbt::document(&text).map_err(|fault| Refusal::ReplacementNotNbt { fault: Some(fault) })
}
