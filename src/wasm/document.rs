//! One open file, which answers the page's questions about its layout.

use super::jobs::Checked;
use super::source::Source;
use super::{Reply, argument, progress, reply};
use crate::analysis::space::{self, Extent};
use crate::analysis::{recompress, verdict, verify};
use crate::codec::Decoder;
use crate::game::terrain::catalog::BlockCatalog;
use crate::game::volume::Volume;
use crate::model::Record;
use crate::view::header::Header;
use crate::view::map::MapData;
use crate::view::outline::Outline;
use crate::view::{detail, hex, numbering, overview, summary};
use crate::world::facts::inspection::Inspections;
use crate::{Layer, Region};
use js_sys::Function;
use std::cell::OnceCell;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct OpenFile {
    pub(super) region: Region,
    verified: bool,
    inspections: Inspections,
    extents: OnceCell<Vec<Extent>>,
    header: OnceCell<Header>,
    /// The tree that was asked for last, by record number.
    pub(super) outline: Option<(usize, Outline)>,
    /// What can be drawn of that tree.
    pub(super) volumes: OnceCell<Vec<Volume>>,
}

impl OpenFile {
    fn extents(&self) -> &[Extent] {
        self.extents.get_or_init(|| space::extents(&self.region))
    }

    fn header(&self) -> &Header {
        self.header.get_or_init(|| Header::of(&self.region))
    }

    pub(super) fn numbered(&self, record: usize) -> Option<&Record> {
        self.region.record(numbering::id_of(&self.region, record))
    }
}

#[wasm_bindgen]
impl OpenFile {
    /// Reads the file and its layout.
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue) -> Result<Self, JsError> {
        let region = verify::lay_out(argument::<Source>(source)?.read()?)?;
        let (inspections, extents, header, outline, volumes) = Default::default();
        Ok(Self { region, verified: false, inspections, extents, header, outline, volumes })
    }

    pub fn verify(&mut self, #[wasm_bindgen(unchecked_param_type = "(fraction: number) => void")] report: &Function) {
        if !std::mem::replace(&mut self.verified, true) {
            self.inspections = Inspections::while_verifying(&mut self.region, &mut progress(report));
            (self.extents, self.header, self.outline) = Default::default();
        }
    }

    /// Takes the place of `verify`, and also draws the region at `side` pixels.
    #[wasm_bindgen(js_name = verifyForMap, unchecked_return_type = "MapData")]
    pub fn verify_for_map(&mut self, side: usize) -> Reply {
        self.verified = true;
        reply(MapData::while_verifying(&mut self.region, side, &mut self.inspections))
    }

    #[wasm_bindgen(unchecked_return_type = "Overview")]
    pub fn overview(&self) -> Reply {
        reply(overview::of(&self.region, self.verified))
    }

    /// The result of the file's check, with its records that are heavier than `floor`.
    #[wasm_bindgen(unchecked_return_type = "Checked")]
    pub fn checked(&self, floor: usize) -> Reply {
        reply(Checked::of(&self.region, &self.inspections, floor)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Float64Array")]
    pub fn measured(&self, #[wasm_bindgen(unchecked_param_type = "Measure")] measure: JsValue) -> Reply {
        reply(summary::measured(&self.region, argument(measure)?))
    }

    /// The terrain of these records as square RGBA.
    pub fn terrain(&self, records: &[u32], cut: Option<i32>) -> Vec<u8> {
        let records = records.iter().filter_map(|&number| self.numbered(number as usize));
        crate::render::draw(&self.region, records, cut, &mut Decoder::default())
    }

    /// One chunk from above, as 16 by 16 RGBA.
    pub fn thumbnail(&self, record: usize) -> Option<Vec<u8>> {
        let record = self.numbered(record).filter(|record| record.layer == Layer::BLOCK)?;
        crate::render::thumbnail(&self.region.tree(record)?, BlockCatalog::of(&self.region.input))
    }

    /// A record's stream as stored or, where it has none, its sectors.
    #[wasm_bindgen(js_name = storedBytes)]
    pub fn stored_bytes(&self, record: usize) -> Vec<u8> {
        let stored = |record: &Record| match &record.best().stream {
            Some(stream) => stream.bytes(&self.region.input).to_vec(),
            None => self.region.bytes()[record.claim.clone()].to_vec(),
        };
        self.numbered(record).map(stored).unwrap_or_default()
    }

    pub fn report(&self) -> String {
        self.region.report().to_json()
    }

    #[wasm_bindgen(js_name = tryCodecs, unchecked_return_type = "Trial[]")]
    pub fn try_codecs(
        &self,
        #[wasm_bindgen(unchecked_param_type = "(fraction: number) => void")] report: &Function,
    ) -> Reply {
        reply(recompress::try_codecs(&self.region, &mut progress(report)))
    }

    #[wasm_bindgen(unchecked_return_type = "FindingView[]")]
    pub fn findings(&self, group: usize, start: usize, count: usize) -> Reply {
        let findings = verdict::groups(&self.region).get(group).map_or(&[][..], |group| group.findings);
        reply(
            findings
                .iter()
                .skip(start)
                .take(count)
                .map(|finding| detail::finding_view(&self.region, finding))
                .collect::<Vec<_>>(),
        )
    }

    #[wasm_bindgen(unchecked_return_type = "RecordDetail | undefined")]
    pub fn detail(&self, record: usize) -> Reply {
        reply(detail::of(&self.region, numbering::id_of(&self.region, record)))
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
}
