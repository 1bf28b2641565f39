//! The top-level modules that a Rust file names through `crate::` and `super::`.

use std::collections::HashMap;

use super::{Import, Source};

/// The module that each name at the crate's root comes from.
pub(super) struct Exports(HashMap<String, String>);

impl Exports {
    pub(super) fn of(lib: &str) -> Self {
        let tokens = tokens(lib);
        let mut exports = HashMap::new();
        for at in (0..tokens.len()).filter(|&at| tokens[at].text == "use") {
            for path in paths(&tokens, &mut (at + 1), &[]) {
                let mut names =
                    path.iter().map(|token| token.text).skip_while(|&name| matches!(name, "crate" | "self"));
                if let (Some(module), Some(name)) = (names.next(), names.last()) {
                    exports.insert(name.to_owned(), module.to_owned());
                }
            }
        }
        Self(exports)
    }

    fn module_of(&self, name: &str) -> String {
        self.0.get(name).map_or(name, String::as_str).to_owned()
    }
}

#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    line: usize,
}

/// The top-level modules that a file uses.
pub(super) fn imports(source: &Source, exports: &Exports) -> Vec<Import> {
    let import =
        |path: Vec<Token>| path.first().map(|name| Import { line: name.line, module: exports.module_of(name.text) });
    paths_from_root(source).into_iter().filter_map(import).collect()
}

/// The modules directly inside `module` that a file uses.
pub(super) fn imports_from(source: &Source, module: &str) -> Vec<Import> {
    let import = |path: Vec<Token>| match path[..] {
        [first, second, ..] if first.text == module => Some(Import { line: second.line, module: second.text.into() }),
        _ => None,
    };
    paths_from_root(source).into_iter().filter_map(import).collect()
}

/// Every path that starts with `crate` or `super`, as it reads from the crate's root.
fn paths_from_root(source: &Source) -> Vec<Vec<Token<'_>>> {
    let tokens = tokens(&source.text);
    let modules = source.path.split('/').filter(|part| !matches!(*part, "mod.rs" | "lib.rs" | "main.rs"));
    let modules: Vec<_> = modules.map(|part| part.trim_end_matches(".rs")).collect();
    // For each open brace, whether it is that of an inline module.
    let mut braces = Vec::new();
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        match token.text {
            "{" => braces.push(at >= 2 && tokens[at - 2].text == "mod"),
            "}" => drop(braces.pop()),
            "crate" | "super" => {
                let depth = modules.len() + braces.iter().filter(|&&is_module| is_module).count();
                found.extend(paths(&tokens, &mut at, &[]).iter().map(|path| from_root(path, &modules, depth)));
                continue;
            }
            _ => {}
        }
        at += 1;
    }
    found
}

/// `modules` lead to the path's file, and the path stands `depth` modules down.
fn from_root<'a>(path: &[Token<'a>], modules: &[&'a str], depth: usize) -> Vec<Token<'a>> {
    let climbed = path.iter().take_while(|token| token.text == "super").count();
    let above = if climbed == 0 { 0 } else { depth.saturating_sub(climbed) };
    let above = modules.iter().take(above).map(|&text| Token { text, line: path[0].line });
    above.chain(path[climbed.max(1)..].iter().copied()).collect()
}

/// Reads the path at `at` and moves past it. A group gives one path for each of its members.
fn paths<'a>(tokens: &[Token<'a>], at: &mut usize, prefix: &[Token<'a>]) -> Vec<Vec<Token<'a>>> {
    let mut path = prefix.to_vec();
    while let Some(&token) = tokens.get(*at) {
        *at += 1;
        if token.text == "{" {
            return group(tokens, at, &path);
        }
        path.push(token);
        if tokens.get(*at).is_none_or(|next| next.text != "::") {
            break;
        }
        *at += 1;
    }
    vec![path]
}

fn group<'a>(tokens: &[Token<'a>], at: &mut usize, prefix: &[Token<'a>]) -> Vec<Vec<Token<'a>>> {
    let mut members = Vec::new();
    while let Some(token) = tokens.get(*at) {
        match token.text {
            "}" => break,
            "," => *at += 1,
            "as" => *at += 2,
            _ => members.extend(paths(tokens, at, prefix)),
        }
    }
    *at += 1;
    members
}

/// Words, `::` and single marks. Comments and literals are left out.
fn tokens(mut rest: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut line) = (Vec::new(), 1);
    while let Some(first) = rest.chars().next() {
        let skipped = comment_length(rest).or_else(|| literal_length(rest));
        let length = match skipped {
            Some(length) => length,
            None if rest.starts_with("::") => 2,
            None if is_word(first) => rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()),
            None => first.len_utf8(),
        };
        let (text, after) = rest.split_at(length);
        if skipped.is_none() && !first.is_whitespace() {
            tokens.push(Token { text, line });
        }
        line += text.matches('\n').count();
        rest = after;
    }
    tokens
}

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The length of `text` up to the end of the first `closer` from `start` on.
fn through(text: &str, start: usize, closer: &str) -> usize {
    text.get(start..).and_then(|rest| rest.find(closer)).map_or(text.len(), |at| start + at + closer.len())
}

fn comment_length(text: &str) -> Option<usize> {
    match text.get(..2)? {
        "//" => Some(through(text, 2, "\n")),
        "/*" => Some(through(text, 2, "*/")),
        _ => None,
    }
}

/// The length of the string or character at the start of `text`. A lifetime is neither.
fn literal_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix("br").or_else(|| text.strip_prefix('r')) {
        let quoted = raw.trim_start_matches('#');
        let closer = format!("\"{}", &raw[..raw.len() - quoted.len()]);
        return quoted.starts_with('"').then(|| through(text, text.len() - quoted.len() + 1, &closer));
    }
    let mut letters = text.char_indices();
    let quote = letters.next()?.1;
    let is_character = quote == '\'' && (text[1..].starts_with('\\') || text.chars().nth(2) == Some('\''));
    if quote != '"' && !is_character {
        return None;
    }
    while let Some((at, letter)) = letters.next() {
        if letter == quote {
            return Some(at + 1);
        } else if letter == '\\' {
            letters.next();
        }
    }
    Some(text.len())
}
