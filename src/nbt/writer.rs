//! A streaming writer of big-endian NBT, for trees that our own code makes up.

use super::{Tag, mutf8};

/// Appends named tags to the compound that is open. A string or list too long for its length
/// field is the caller's bug, and panics.
pub(crate) struct Writer {
    bytes: Vec<u8>,
}

impl Writer {
    /// A whole document: one compound with an empty name.
    pub(crate) fn root(fill: impl FnOnce(&mut Self)) -> Vec<u8> {
        let mut writer = Self { bytes: Vec::new() };
        writer.compound("", fill);
        writer.bytes
    }

    pub(crate) fn byte(&mut self, name: &str, value: i8) -> &mut Self {
        self.header(Tag::Byte, name).raw(&value.to_be_bytes())
    }

    pub(crate) fn short(&mut self, name: &str, value: i16) -> &mut Self {
        self.header(Tag::Short, name).raw(&value.to_be_bytes())
    }

    pub(crate) fn int(&mut self, name: &str, value: i32) -> &mut Self {
        self.header(Tag::Int, name).raw(&value.to_be_bytes())
    }

    pub(crate) fn long(&mut self, name: &str, value: i64) -> &mut Self {
        self.header(Tag::Long, name).raw(&value.to_be_bytes())
    }

    pub(crate) fn float(&mut self, name: &str, value: f32) -> &mut Self {
        self.header(Tag::Float, name).raw(&value.to_be_bytes())
    }

    pub(crate) fn double(&mut self, name: &str, value: f64) -> &mut Self {
        self.header(Tag::Double, name).raw(&value.to_be_bytes())
    }

    pub(crate) fn string(&mut self, name: &str, value: &str) -> &mut Self {
        self.header(Tag::String, name).text(value)
    }

    pub(crate) fn byte_array(&mut self, name: &str, values: &[u8]) -> &mut Self {
        self.header(Tag::ByteArray, name).raw(&count_field(values.len())).raw(values)
    }

    pub(crate) fn int_array(&mut self, name: &str, values: &[i32]) -> &mut Self {
        self.header(Tag::IntArray, name).raw(&count_field(values.len()));
        self.bytes.extend(values.iter().flat_map(|value| value.to_be_bytes()));
        self
    }

    pub(crate) fn long_array(&mut self, name: &str, values: &[i64]) -> &mut Self {
        self.header(Tag::LongArray, name).raw(&count_field(values.len()));
        self.bytes.extend(values.iter().flat_map(|value| value.to_be_bytes()));
        self
    }

    pub(crate) fn compound(&mut self, name: &str, fill: impl FnOnce(&mut Self)) -> &mut Self {
        fill(self.header(Tag::Compound, name));
        self.tag(Tag::End)
    }

    /// A list with one compound for each item.
    pub(crate) fn compounds<T>(
        &mut self,
        name: &str,
        items: impl IntoIterator<Item = T>,
        mut fill: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        self.list(name, Tag::Compound, items, |writer, item| {
            fill(writer, item);
            writer.tag(Tag::End)
        })
    }

    pub(crate) fn strings(&mut self, name: &str, values: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        self.list(name, Tag::String, values, |writer, value| writer.text(value.as_ref()))
    }

    pub(crate) fn doubles(&mut self, name: &str, values: &[f64]) -> &mut Self {
        self.list(name, Tag::Double, values, |writer, value| writer.raw(&value.to_be_bytes()))
    }

    pub(crate) fn floats(&mut self, name: &str, values: &[f32]) -> &mut Self {
        self.list(name, Tag::Float, values, |writer, value| writer.raw(&value.to_be_bytes()))
    }

    fn list<T>(
        &mut self,
        name: &str,
        element: Tag,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> &mut Self,
    ) -> &mut Self {
        let start = self.header(Tag::List, name).bytes.len();
        // Like the game, give an empty list no element type.
        self.tag(Tag::End).raw(&count_field(0));
        let mut count = 0;
        for item in items {
            write(self, item);
            count += 1;
        }
        if count > 0 {
            self.bytes[start] = element as u8;
            self.bytes[start + 1..start + 5].copy_from_slice(&count_field(count));
        }
        self
    }

    fn header(&mut self, tag: Tag, name: &str) -> &mut Self {
        self.tag(tag).text(name)
    }

    fn tag(&mut self, tag: Tag) -> &mut Self {
        self.raw(&[tag as u8])
    }

    fn text(&mut self, text: &str) -> &mut Self {
        let encoded = mutf8::encode(text);
        let length = u16::try_from(encoded.len()).expect("a string fits its 16-bit length");
        self.raw(&length.to_be_bytes()).raw(&encoded)
    }

    fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        self.bytes.extend_from_slice(bytes);
        self
    }
}

fn count_field(count: usize) -> [u8; 4] {
    i32::try_from(count).expect("a count fits its 32-bit field").to_be_bytes()
}
