//! A tag's value in a few words.

use super::{Node, Tag, Value};
use crate::words::count;

const PREVIEW_CHARACTERS: usize = 200;
/// A compound with more tags than this is not searched for an id, which keeps a row's cost bounded.
const IDENTIFIED_UP_TO: usize = 256;

impl Node<'_> {
    pub(crate) fn preview(self) -> String {
        match self.value() {
            Value::Integer(value) => value.to_string(),
            Value::Float(value) => format!("{value:?}"),
            Value::Double(value) => format!("{value:?}"),
            Value::Text(text) => text.visible().chars().take(PREVIEW_CHARACTERS).collect(),
            Value::Array(array) => count(array.len(), "value"),
            Value::Container if self.is_field() => {
                self.summary().map_or_else(|| count(self.child_count(), "field"), Into::into)
            }
            Value::Container if self.tag() == Tag::List => count(self.child_count(), "item"),
            Value::Container => {
                let tags = count(self.child_count(), "tag");
                // An id tells one entity or block from the next without unfolding it.
                let keys = ["id", "Name"].into_iter().filter(|_| self.child_count() <= IDENTIFIED_UP_TO);
                let identity = keys.filter_map(|key| self.get(key)).find(|child| child.tag() == Tag::String);
                identity.map_or(tags.clone(), |identity| format!("{} · {tags}", identity.preview()))
            }
        }
    }
}
