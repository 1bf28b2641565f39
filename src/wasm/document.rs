//! One open file, which answers the page's questions about it.

use super::source::Source;
use super::{Reply, argument, progress, reply};
use crate::Region;
use crate::analysis::space::Extent;
use crate::codec::Decoder;
use crate::view::header::Header;
use crate::view::hex;
use crate::view::outline::Outline;
use crate::view::picture::{Slice, VolumeView};
use crate::volume::Volume;
use js_sys::Function;
use std::cell::OnceCell;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = OpenFile)]
pub struct Document {
    region: Region,
    verified: bool,
    extents: OnceCell<Vec<Extent>>,
    header: OnceCell<Header>,
    /// The tree that was asked for last, by record number.
    outline: Option<(usize, Outline)>,
    /// What can be drawn of that tree.
    volumes: OnceCell<Vec<Volume>>,
}

impl Document {
    fn extents(&self) -> &[Extent] {
        self.extents.get_or_init(|| self.region.extents())
    }

    fn header(&self) -> &Header {
        self.header.get_or_init(|| Header::of(&self.region))
    }

    fn volumes_of(&mut self, record: usize) -> &[Volume] {
        self.outline(record);
        self.outline
            .as_ref()
            .map_or(&[], |(_, outline)| self.volumes.get_or_init(|| self.region.reader.volumes(&outline.tree)))
    }

    fn outline(&mut self, record: usize) -> Option<&mut Outline> {
        if self.outline.as_ref().is_none_or(|(number, _)| *number != record) {
            // Two large trees may not fit in memory together.
            (self.outline, self.volumes) = Default::default();
            let tree = match self.region.record(self.region.id_of(record)) {
                Some(record) => self.region.tree(record),
                None => self.region.reader.header_tree(&self.region),
            }?;
            self.outline = Some((record, Outline::new(tree)));
        }
        self.outline.as_mut().map(|(_, outline)| outline)
    }
}

#[wasm_bindgen(js_class = OpenFile)]
impl Document {
    /// Reads the file and its layout.
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue) -> Result<Self, JsError> {
        let region = Region::lay_out(argument::<Source>(source)?.read()?)?;
        Ok(Self {
            region,
            verified: false,
            extents: OnceCell::new(),
            header: OnceCell::new(),
            volumes: OnceCell::new(),
            outline: None,
        })
    }

    pub fn verify(&mut self, #[wasm_bindgen(unchecked_param_type = "(fraction: number) => void")] report: &Function) {
        if !std::mem::replace(&mut self.verified, true) {
            self.region.verify(&mut Decoder::default(), &mut progress(report));
            (self.extents, self.header, self.outline) = Default::default();
        }
    }

    #[wasm_bindgen(unchecked_return_type = "Overview")]
    pub fn overview(&self) -> Reply {
        reply(self.region.overview(self.verified))
    }

    #[wasm_bindgen(unchecked_return_type = "Summary")]
    pub fn summary(&self) -> Reply {
        reply(self.region.summary())
    }

    #[wasm_bindgen(unchecked_return_type = "Heavy[]")]
    pub fn heaviest(&self, floor: usize) -> Reply {
        reply(self.region.heaviest(floor))
    }

    #[wasm_bindgen(unchecked_return_type = "Float64Array")]
    pub fn measured(&self, #[wasm_bindgen(unchecked_param_type = "Measure")] measure: JsValue) -> Reply {
        reply(self.region.measured(argument(measure)?))
    }

    /// The terrain of these records as square RGBA.
    pub fn terrain(&self, records: &[u32], cut: Option<i32>) -> Vec<u8> {
        let records = records.iter().filter_map(|&number| self.region.record(self.region.id_of(number as usize)));
        crate::terrain::draw(&self.region, records, cut, &mut Decoder::default())
    }

    /// One chunk from above, as 16 by 16 RGBA.
    pub fn thumbnail(&self, record: usize) -> Option<Vec<u8>> {
        let record =
            self.region.record(self.region.id_of(record)).filter(|record| record.layer == crate::Layer::BLOCK)?;
        crate::terrain::thumbnail(&self.region.tree(record)?)
    }

    /// A record's bytes as stored, or decompressed as far as they go.
    #[wasm_bindgen(js_name = recordBytes)]
    pub fn record_bytes(&self, record: usize, decompressed: bool) -> Vec<u8> {
        self.region
            .record(self.region.id_of(record))
            .map_or(Vec::new(), |record| self.region.record_bytes(record, decompressed))
    }

    pub fn report(&self) -> String {
        self.region.report().to_json()
    }

    #[wasm_bindgen(js_name = tryCodecs, unchecked_return_type = "Trial[]")]
    pub fn try_codecs(
        &self,
        #[wasm_bindgen(unchecked_param_type = "(fraction: number) => void")] report: &Function,
    ) -> Reply {
        reply(self.region.try_codecs(&mut progress(report)))
    }

    #[wasm_bindgen(unchecked_return_type = "FindingView[]")]
    pub fn findings(&self, group: usize, start: usize, count: usize) -> Reply {
        let findings = self.region.groups().get(group).map_or(&[][..], |group| group.findings);
        reply(
            findings
                .iter()
                .skip(start)
                .take(count)
                .map(|finding| self.region.finding_view(finding))
                .collect::<Vec<_>>(),
        )
    }

    #[wasm_bindgen(unchecked_return_type = "RecordDetail | undefined")]
    pub fn detail(&self, record: usize) -> Reply {
        reply(self.region.detail(self.region.id_of(record)))
    }

    #[wasm_bindgen(js_name = headerSections, unchecked_return_type = "HeaderSummary[]")]
    pub fn header_sections(&self) -> Reply {
        reply(self.header().summaries())
    }

    #[wasm_bindgen(js_name = headerFields, unchecked_return_type = "HeaderField[]")]
    pub fn header_fields(
        &self,
        section: usize,
        #[wasm_bindgen(unchecked_param_type = "HeaderFilter")] filter: JsValue,
        start: usize,
        count: usize,
    ) -> Reply {
        reply(self.header().fields(section, argument(filter)?).skip(start).take(count).collect::<Vec<_>>())
    }

    #[wasm_bindgen(js_name = headerFind, unchecked_return_type = "[section: number, row: number] | undefined")]
    pub fn header_find(
        &self,
        #[wasm_bindgen(unchecked_param_type = "HeaderFilter")] filter: JsValue,
        offset: usize,
    ) -> Reply {
        reply(self.header().find(argument(filter)?, offset))
    }

    #[wasm_bindgen(js_name = fileBytes, unchecked_return_type = "HexWindow")]
    pub fn file_bytes(&self, start: usize, length: usize) -> Reply {
        reply(hex::of_file(self.region.bytes(), self.extents(), start, length))
    }

    #[wasm_bindgen(unchecked_return_type = "Located | undefined")]
    pub fn locate(&self, offset: usize) -> Reply {
        reply(hex::locate(&self.region, self.extents(), offset))
    }

    #[wasm_bindgen(unchecked_return_type = "TreeState | undefined")]
    pub fn tree(&mut self, record: usize) -> Reply {
        reply(self.outline(record).map(|outline| outline.state()))
    }

    #[wasm_bindgen(js_name = treeRows, unchecked_return_type = "TreeRow[]")]
    pub fn tree_rows(&mut self, record: usize, start: usize, count: usize) -> Reply {
        reply(self.outline(record).map(|outline| outline.rows(start, count)).unwrap_or_default())
    }

    #[wasm_bindgen(js_name = treeBytes, unchecked_return_type = "HexWindow | undefined")]
    pub fn tree_bytes(&mut self, record: usize, start: usize, length: usize) -> Reply {
        reply(self.outline(record).map(|outline| hex::of_tree(&outline.tree, start, length)))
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

    /// Describes a row, after unfolding or folding it if `open` is given.
    #[wasm_bindgen(unchecked_return_type = "TagDetail | undefined")]
    pub fn tag(&mut self, record: usize, row: usize, open: Option<bool>) -> Reply {
        reply(self.outline(record).and_then(|outline| {
            open.inspect(|&open| outline.set_open(row, open));
            outline.detail(row)
        }))
    }

    /// Unfolds down to the tag that holds a decompressed byte.
    #[wasm_bindgen(js_name = tagAt, unchecked_return_type = "TagDetail | undefined")]
    pub fn tag_at(&mut self, record: usize, offset: usize) -> Reply {
        reply(self.outline(record).and_then(|outline| outline.reveal_byte(offset).and_then(|row| outline.detail(row))))
    }
}
