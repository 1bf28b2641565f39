//! What a chunk says about itself, gathered while its tree is checked.

use super::palettes::Watcher;
use crate::model::{Content, Layer, Position};
use crate::nbt::{Dialect, Problem, Tag, Text, TreeFault, Value, Visitor, Walked, WalkedTag, walk};

/// Checks the compound at `start` and reads its facts.
pub(crate) fn of(bytes: &[u8], start: usize, dialect: Dialect) -> Result<Content, TreeFault> {
    if bytes.get(start).is_some_and(|&id| id != Tag::Compound as u8) {
        return Err(Problem::RootNotCompound.at(start));
    }
    let mut reader = FactReader::new(bytes, dialect);
    let walked = walk(bytes, start, dialect, &mut reader)?;
    let Walked { end, too_deep_at, raw_string_at } = walked;
    reader.palettes.close(bytes);
    let misfit = reader.palettes.misfit.filter(|_| dialect == Dialect::Java);
    let mut content = Content { end, too_deep_at, raw_string_at, misfit, ..reader.content };
    if let [Some(x), Some(z)] = reader.axes {
        content.layer = Some(Layer::BLOCK);
        content.position = Some(Position { x, z });
    }
    Ok(content)
}

/// Checks a tag of any type that is not a chunk, and so has no position to check.
pub(crate) fn of_any(bytes: &[u8], start: usize, dialect: Dialect) -> Result<Content, TreeFault> {
    let mut reader = FactReader::new(bytes, dialect);
    let walked = walk(bytes, start, dialect, &mut reader)?;
    let Walked { end, too_deep_at, raw_string_at } = walked;
    Ok(Content { end, too_deep_at, raw_string_at, data_version: reader.content.data_version, ..Content::default() })
}

/// Which child of the root is being walked.
#[derive(Clone, Copy, PartialEq)]
enum Inside {
    Level,
    /// What `level.dat` keeps everything under.
    Data,
    PoiSections,
    Other,
}

struct FactReader<'a> {
    bytes: &'a [u8],
    dialect: Dialect,
    content: Content,
    /// `xPos` and `zPos`.
    axes: [Option<i32>; 2],
    inside: Inside,
    palettes: Watcher,
}

impl<'a> FactReader<'a> {
    fn new(bytes: &'a [u8], dialect: Dialect) -> Self {
        let (content, palettes) = (Content::default(), Watcher::default());
        Self { bytes, dialect, content, axes: [None; 2], inside: Inside::Other, palettes }
    }

    fn integer(&self, found: &WalkedTag) -> Option<i64> {
        Value::read(found.tag, self.bytes, found.payload, self.dialect).integer()
    }

    fn element(&self, found: &WalkedTag, index: usize) -> i32 {
        self.dialect.order().i32(self.bytes, found.payload + 4 + 4 * index).unwrap_or(0)
    }

    #[inline(always)]
    fn visit(&mut self, found: &WalkedTag) {
        self.palettes.visit(found, self.bytes, found.depth == 1 || (found.depth == 2 && self.inside == Inside::Level));
        match (found.depth, self.inside) {
            (1, _) => self.root_child(found),
            (2, Inside::Level) => self.chunk_field(found),
            (2, Inside::Data) if found.name == b"DataVersion" => self.read_version(found),
            // Sections.<y>.Records[].pos
            (5, Inside::PoiSections) if found.name == b"pos" && found.tag == Tag::IntArray && found.count == 3 => {
                let position = Position { x: self.element(found, 0) >> 4, z: self.element(found, 2) >> 4 };
                self.content.position.get_or_insert(position);
            }
            _ => {}
        }
    }

    fn read_version(&mut self, found: &WalkedTag) {
        self.content.data_version = self.integer(found).map(|value| value as i32);
    }

    fn root_child(&mut self, found: &WalkedTag) {
        self.inside = Inside::Other;
        match (found.name, found.tag) {
            (b"Level", Tag::Compound) => (self.inside, self.content.has_level) = (Inside::Level, true),
            (b"Data", Tag::Compound) => self.inside = Inside::Data,
            (b"Sections", Tag::Compound) => {
                self.inside = Inside::PoiSections;
                self.content.layer = Some(Layer::POI);
            }
            (b"DataVersion", _) => self.read_version(found),
            (b"Position", Tag::IntArray) if found.count == 2 => {
                self.content.layer = Some(Layer::ENTITY);
                self.content.position = Some(Position { x: self.element(found, 0), z: self.element(found, 1) });
            }
            _ => self.chunk_field(found),
        }
    }

    /// A field that sits at the root from 1.18, and under `Level` before.
    fn chunk_field(&mut self, found: &WalkedTag) {
        match (found.name, found.tag) {
            (b"xPos" | b"zPos", _) => {
                self.axes[usize::from(found.name == b"zPos")] = self.integer(found).map(|value| value as i32);
            }
            (b"LastUpdate", _) => self.content.last_update = self.integer(found),
            (b"InhabitedTime", _) => self.content.inhabited_time = self.integer(found),
            (b"Status" | b"status", Tag::String) => {
                let text = Text::new(&self.bytes[found.payload + 2..found.end], self.dialect).decoded();
                self.content.status = Some(text.trim_start_matches("minecraft:").chars().take(40).collect());
            }
            (b"Entities" | b"entities", Tag::List) => self.content.entities = found.count,
            (b"TileEntities" | b"block_entities", Tag::List) => self.content.block_entities = found.count,
            (b"Blocks", Tag::ByteArray) => self.content.unsectioned = true,
            _ => {}
        }
    }
}

impl Visitor for FactReader<'_> {
    const NUMBERS_IN_LISTS: bool = false;

    #[inline(always)]
    fn tag(&mut self, found: &WalkedTag) -> Result<(), Problem> {
        if matches!(self.dialect, Dialect::Wide) && found.depth <= 2 {
            let name = Text::new(found.name, self.dialect).decoded();
            self.visit(&WalkedTag { name: name.as_bytes(), ..*found });
        } else {
            self.visit(found);
        }
        Ok(())
    }
}
