//! Players, and the search in plain words.

use super::source::{Items, Source};
use super::{Reply, argument, reply, unseal};
use crate::formats::NbtFile;
use crate::game::Level;
use crate::view::explore::{DocumentFinds, Finds, PlacesView, Possessions};
use crate::world::explore::directory::Directory;
use crate::world::explore::find::Finder;
use crate::world::explore::wanted::Wanted;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = readDirectory, unchecked_return_type = "PlacesView")]
pub fn read_directory(directory: &str, #[wasm_bindgen(unchecked_param_type = "Item[]")] items: JsValue) -> Reply {
    reply(PlacesView::of(&unseal(directory)?, &Items(argument(items)?)))
}

#[wasm_bindgen(js_name = possessionsOf, unchecked_return_type = "Possessions | undefined")]
pub fn possessions_of(#[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue) -> Reply {
    let input = argument::<Source>(source)?.read()?;
    let tree = NbtFile::open(&input).into_tree();
    reply(Level::of(&tree).and_then(Level::player).map(|player| Possessions::of(player, &input.registry)))
}

/// Throws the reason if a text is nothing to find.
#[wasm_bindgen(js_name = checkWords)]
pub fn check_words(words: &str) -> Result<(), JsError> {
    Ok(Wanted::words(words, None).map(drop)?)
}

#[wasm_bindgen(js_name = findInRegion, unchecked_return_type = "Finds")]
pub fn find_in_region(
    #[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue,
    words: &str,
    limit: usize,
) -> Reply {
    let wanted = Wanted::words(words, None)?;
    let mut finder = Finder::new(&wanted, None, limit);
    finder.search_region(argument::<Source>(source)?.read()?)?;
    reply(Finds::of(&finder))
}

/// Returns the files with hits, and how many cannot be read. Each file lists at most `limit`.
#[wasm_bindgen(js_name = findInDirectory, unchecked_return_type = "[DocumentFinds[], number]")]
pub fn find_in_directory(
    directory: &str,
    #[wasm_bindgen(unchecked_param_type = "Item[]")] items: JsValue,
    words: &str,
    limit: usize,
) -> Reply {
    let (directory, store, wanted) =
        (unseal::<Directory>(directory)?, Items(argument(items)?), Wanted::words(words, None)?);
    let (mut found, names) = (Vec::new(), directory.user_cache(&store).unwrap_or_default());
    let unread =
        directory.search(&store, &names, &|| Finder::new(&wanted, None, limit), &mut |dimension, file, finder| {
            if finder.total > 0 {
                found.push(DocumentFinds {
                    dimension: dimension.to_string(),
                    file: file.id,
                    finds: Finds::of(&finder),
                });
            }
        });
    reply((found, unread))
}
