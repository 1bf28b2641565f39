//! Bindings for the page, and nothing else.

mod bench;
mod data;
mod document;
mod explore;
mod jobs;
mod library;
mod logs;
mod map;
mod source;
mod stage;
mod trees;
mod unpack;
mod workspaces;
mod world;
mod zip;

use crate::sample::Example;
use crate::view::{NamedBytes, Typed};
use js_sys::Function;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use wasm_bindgen::prelude::*;

type Reply = Result<JsValue, JsError>;

fn reply(value: impl Serialize) -> Reply {
    value.serialize(&serde_wasm_bindgen::Serializer::new()).map_err(|error| JsError::new(&error.to_string()))
}

fn argument<T: DeserializeOwned>(value: JsValue) -> Result<T, JsError> {
    serde_wasm_bindgen::from_value(value).map_err(|error| JsError::new(&error.to_string()))
}

/// Serialises a value that the page only carries from one worker to another.
fn seal(value: &impl Serialize) -> Result<String, JsError> {
    Ok(serde_json::to_string(value)?)
}

fn unseal<T: DeserializeOwned>(text: &str) -> Result<T, JsError> {
    Ok(serde_json::from_str(text)?)
}

/// Passes progress on as a fraction, at most once for each percent.
fn progress(report: &Function) -> impl FnMut(usize, usize) {
    let mut last = 0;
    move |done, total| {
        let percent = (done as u64 * 100 / total.max(1) as u64) as u32;
        if std::mem::replace(&mut last, percent) != percent {
            let _ = report.call1(&JsValue::NULL, &(f64::from(percent) / 100.0).into());
        }
    }
}

macro_rules! typed_arrays {
    ($($element:ty => $array:ident),*) => {$(
        impl Serialize for Typed<$element> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serde_wasm_bindgen::preserve::serialize(&js_sys::$array::from(&self.0[..]), serializer)
            }
        }
    )*};
}

typed_arrays!(u8 => Uint8Array, i32 => Int32Array, u32 => Uint32Array, f64 => Float64Array);

impl<'de> Deserialize<'de> for Typed<u8> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde_wasm_bindgen::preserve::deserialize(deserializer).map(|bytes: js_sys::Uint8Array| Self(bytes.to_vec()))
    }
}

/// A file to verify while the page is idle. Browsers optimise wasm only once it has run for a while.
#[wasm_bindgen(js_name = practiceFile)]
pub fn practice_file() -> Vec<u8> {
    crate::sample::small_region()
}

#[wasm_bindgen(js_name = previewFile)]
pub fn preview_file() -> Vec<u8> {
    crate::sample::preview_region()
}

#[wasm_bindgen(unchecked_return_type = "NamedBytes[]")]
pub fn example(
    #[wasm_bindgen(unchecked_param_type = "Example")] which: JsValue,
    #[wasm_bindgen(unchecked_param_type = "(fraction: number) => void")] report: &Function,
) -> Reply {
    let files = argument::<Example>(which)?.files(&mut progress(report));
    reply(files.into_iter().map(|(path, bytes)| NamedBytes { path, bytes: Typed(bytes) }).collect::<Vec<_>>())
}
