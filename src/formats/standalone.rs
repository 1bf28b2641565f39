//! An [`NbtFile`] shown as a region of one record.

use super::nbt_file::{Encoding, NbtFile};
use super::{Reader, Region};
use crate::Error;
use crate::bytes::ByteOrder;
use crate::model::{Content, Format, Geometry, HeaderRow, HeaderSection, Input, Layout, Record, Stream};
use crate::nbt::{Dialect, Tree, TreeFault};

pub(super) fn read(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    let encoding = NbtFile::open(input).encoding;
    let mut layout = Layout::new(Format::Nbt, Geometry { grid: [1; 3], ..Geometry::flat(4096) }, None);
    layout.headers.push(0..encoding.header);
    let stream = encoding.header..input.bytes.len();
    let record = Record {
        index: Some(0),
        claim: stream.clone(),
        codec: Some(encoding.codec),
        stored_bytes: stream.len(),
        stream: Some(Stream::inline(stream)),
        ..Record::default()
    };
    layout.push(record, None);
    Ok((Box::new(Standalone { encoding }), layout))
}

struct Standalone {
    encoding: Encoding,
}

impl Reader for Standalone {
    fn title(&self, _region: &Region) -> String {
        match self.encoding.dialect {
            Dialect::Java => "NBT",
            Dialect::Console | Dialect::Wide => "Console NBT",
            Dialect::Bedrock => "Bedrock NBT",
        }
        .into()
    }

    fn header(&self, region: &Region) -> Vec<HeaderSection> {
        let word =
            |at, label| Some(HeaderRow::new(at, 4, label, ByteOrder::Little.u32(region.bytes(), at)?.to_string()));
        let rows = [word(0, "version"), word(4, "length")].into_iter().flatten().collect();
        (self.encoding.header > 0).then(|| HeaderSection { title: "Bedrock header".into(), rows }).into_iter().collect()
    }

    fn examine(&self, _record: &Record, plain: &[u8]) -> Result<Content, TreeFault> {
        self.encoding.examine(plain)
    }

    fn tree(&self, plain: Vec<u8>, _most_tags: usize) -> Tree {
        self.encoding.tree(plain)
    }
}
