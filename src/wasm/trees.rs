//! The open file's answers about the data inside one record.

use super::document::OpenFile;
use super::{Reply, argument, reply};
use crate::Input;
use crate::change::ops::edit::{self, Revision};
use crate::codec::Decoder;
use crate::game::volume::Volume;
use crate::model::{RecordId, Refusal, Slot};
use crate::nbt::diff::differences;
use crate::nbt::edit::Edit;
use crate::nbt::{Notation, Tree};
use crate::view::outline::{Outline, Seek};
use crate::view::picture::{Slice, VolumeView};
use crate::view::{census, hex, numbering};
use wasm_bindgen::prelude::*;

/// An edit of one slot, which is not applied yet.
#[derive(serde::Serialize, tsify::Tsify)]
pub(crate) struct Change {
    key: u32,
    #[tsify(type = "unknown")]
    revision: Revision,
}

impl Change {
    pub(super) fn new(slot: Slot, revision: Revision) -> Self {
        Self { key: slot.key(), revision }
    }
}

impl OpenFile {
    /// The slot whose entry a record is. An orphan has none that could be edited.
    fn entry_slot(&self, record: usize) -> Option<Slot> {
        self.numbered(record)?.slot().filter(|_| matches!(numbering::id_of(&self.region, record), RecordId::Live(_)))
    }

    fn editable_slot(&self, record: usize) -> Result<Slot, Refusal> {
        edit::require_editable(&self.region)?;
        self.entry_slot(record).ok_or(Refusal::OldCopyEdited)
    }

    fn tree_of(&self, record: usize) -> Option<Tree> {
        match self.numbered(record) {
            Some(record) => self.region.tree(record),
            None => self.region.reader.header_tree(&self.region),
        }
    }

    fn outline(&mut self, record: usize) -> Option<&mut Outline> {
        if self.outline.as_ref().is_none_or(|(number, _)| *number != record) {
            // Two large trees may not fit in memory together.
            (self.outline, self.volumes) = Default::default();
            self.outline = Some((record, Outline::new(self.tree_of(record)?)));
        }
        self.outline.as_mut().map(|(_, outline)| outline)
    }

    fn volumes_of(&mut self, record: usize) -> &[Volume] {
        self.outline(record);
        self.outline.as_ref().map_or(&[], |(_, outline)| {
            self.volumes.get_or_init(|| crate::render::volumes_in(&self.region, &outline.tree))
        })
    }
}

#[wasm_bindgen]
impl OpenFile {
    /// Describes a record's tree, after sorting it if `order` is given.
    #[wasm_bindgen(unchecked_return_type = "TreeState | undefined")]
    pub fn tree(
        &mut self,
        record: usize,
        #[wasm_bindgen(unchecked_param_type = "TagOrder | undefined")] order: JsValue,
    ) -> Reply {
        let order: Option<crate::view::outline::TagOrder> = argument(order)?;
        reply(self.outline(record).map(|outline| {
            order.inspect(|&order| outline.sort(order));
            outline.state()
        }))
    }

    #[wasm_bindgen(js_name = treeRows, unchecked_return_type = "TreeRow[]")]
    pub fn tree_rows(&mut self, record: usize, start: usize, count: usize) -> Reply {
        reply(self.outline(record).map(|outline| outline.rows(start, count)).unwrap_or_default())
    }

    #[wasm_bindgen(js_name = treeBytes, unchecked_return_type = "HexWindow | undefined")]
    pub fn tree_bytes(&mut self, record: usize, start: usize, length: usize) -> Reply {
        reply(self.outline(record).map(|outline| hex::of_tree(&outline.tree, start, length)))
    }

    /// Describes a row, after unfolding or folding it if `open` is given.
    #[wasm_bindgen(unchecked_return_type = "TagDetail | undefined")]
    pub fn tag(&mut self, record: usize, row: usize, open: Option<bool>) -> Reply {
        reply(self.outline(record).and_then(|outline| {
            open.inspect(|&open| outline.set_open(row, open));
            outline.detail(row)
        }))
    }

    /// Unfolds down to a tag, and describes it.
    #[wasm_bindgen(unchecked_return_type = "TagDetail | undefined")]
    pub fn seek(&mut self, record: usize, #[wasm_bindgen(unchecked_param_type = "Seek")] seek: JsValue) -> Reply {
        let seek: Seek = argument(seek)?;
        reply(self.outline(record).and_then(|outline| outline.seek(seek).and_then(|row| outline.detail(row))))
    }

    #[wasm_bindgen(unchecked_return_type = "Population[]")]
    pub fn census(&mut self, record: usize) -> Reply {
        reply(self.outline(record).map(|outline| census::of(&outline.tree)).unwrap_or_default())
    }

    #[wasm_bindgen(unchecked_return_type = "VolumeView[]")]
    pub fn volumes(&mut self, record: usize) -> Reply {
        reply(self.volumes_of(record).iter().map(VolumeView::of).collect::<Vec<_>>())
    }

    #[wasm_bindgen(unchecked_return_type = "Slice | undefined")]
    pub fn slice(
        &mut self,
        record: usize,
        volume: usize,
        #[wasm_bindgen(unchecked_param_type = "Axis")] axis: JsValue,
        position: usize,
    ) -> Reply {
        let axis = argument(axis)?;
        reply(self.volumes_of(record).get(volume).map(|volume| Slice::of(volume, axis, position)))
    }

    /// One tag, or with no node the whole record. Raw, that includes what follows its tree or its fault.
    #[wasm_bindgen(js_name = exportTag)]
    pub fn export_tag(
        &mut self,
        record: usize,
        node: Option<u32>,
        #[wasm_bindgen(unchecked_param_type = "Notation")] notation: JsValue,
    ) -> Result<Vec<u8>, JsError> {
        let notation: Notation = argument(notation)?;
        let tree = self.outline(record).map(|outline| &outline.tree);
        let whole = tree.filter(|_| node.is_none() && notation == Notation::Raw).map(|tree| tree.bytes().to_vec());
        whole
            .or_else(|| Some(notation.write(tree?.node(node.unwrap_or(0))?)))
            .ok_or_else(|| JsError::new("There is no tag to export."))
    }

    /// Takes over from an earlier state of the same file, so that what was unfolded stays so.
    pub fn succeed(&mut self, earlier: Self) {
        let Some((record, outline)) = &earlier.outline else { return };
        let position = earlier.entry_slot(*record).and_then(|slot| self.region.layout.find(slot));
        let folds = outline.folds();
        // Two large trees may not fit in memory together.
        drop(earlier);
        self.outline = position.and_then(|record| Some((record, Outline::with_folds(self.tree_of(record)?, &folds))));
    }

    /// The change that an edit of a tag amounts to. It is not applied yet.
    #[wasm_bindgen(js_name = editTag, unchecked_return_type = "Change")]
    pub fn edit_tag(
        &mut self,
        record: usize,
        node: u32,
        element: Option<usize>,
        #[wasm_bindgen(unchecked_param_type = "Edit")] edit: JsValue,
    ) -> Reply {
        let (slot, edit): (Slot, Edit) = (self.editable_slot(record)?, argument(edit)?);
        let loads = self.numbered(record).is_some_and(|record| record.state.loads());
        let node = self.outline(record).filter(|_| loads).and_then(|outline| outline.tree.node(node));
        let node = node.ok_or(Refusal::RecordDamaged)?;
        reply(Change::new(slot, Revision::Patch(edit.patches(node, element).map_err(|reason| JsError::new(&reason))?)))
    }

    /// The change that replaces a record with a file's content or, with none, deletes it.
    #[wasm_bindgen(js_name = replaceRecord, unchecked_return_type = "Change")]
    pub fn replace_record(&self, record: usize, name: &str, file: Option<Vec<u8>>) -> Reply {
        let slot = self.editable_slot(record)?;
        let plain =
            file.map(|bytes| edit::replacement::read(&self.region, slot, Input::new(name, bytes))).transpose()?;
        reply(Change::new(slot, plain.map_or(Revision::Remove, Revision::Replace)))
    }

    /// The change that puts a copy from free space back in its slot.
    #[wasm_bindgen(js_name = takeCopy, unchecked_return_type = "Change")]
    pub fn take_copy(&self, copy: usize) -> Reply {
        edit::require_editable(&self.region)?;
        let (slot, record) = self
            .numbered(copy)
            .and_then(|record| Some((record.slot()?, record)))
            .ok_or_else(|| JsError::new("That copy belongs to no slot."))?;
        reply(Change::new(slot, Revision::Replace(self.region.plain(record, &mut Decoder::default())?.to_vec())))
    }

    #[wasm_bindgen(js_name = recordDifferences, unchecked_return_type = "Difference[]")]
    pub fn record_differences(&self, old: usize, new: usize) -> Reply {
        let (old, new) = (self.tree_of(old), self.tree_of(new));
        reply(differences(old.as_ref().and_then(Tree::root), new.as_ref().and_then(Tree::root)))
    }
}
