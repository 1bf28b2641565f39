//! How a block looks, from the words in its name.

use crate::game::id::snake_case;
use std::collections::HashMap;
use std::sync::LazyLock;
use xxhash_rust::xxh32::xxh32;

pub(crate) type Rgb = [u8; 3];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Invisible,
    /// Plants, glass and fittings, which colour what lies under them.
    Sheer,
    Water,
    Lava,
    /// Opaque, but a cut through it is not underground.
    Leaves,
    Solid,
    Bedrock,
}

#[derive(Clone, Copy)]
pub(crate) struct Paint {
    pub form: Form,
    /// If tinted, the share of the biome's grass colour that each channel keeps.
    pub colour: Rgb,
    pub tinted: bool,
    /// The block is waterlogged.
    pub is_wet: bool,
}

/// Each phrase of the table with its line, since the earliest line that matches wins.
static PHRASES: LazyLock<HashMap<&str, (usize, Paint)>> = LazyLock::new(|| {
    let mut phrases = HashMap::new();
    for (rank, line) in include_str!("blocks.txt").lines().enumerate() {
        let mut words = line.split(' ');
        let form = match words.next() {
            Some("none") => Form::Invisible,
            Some("sheer") => Form::Sheer,
            Some("water") => Form::Water,
            Some("lava") => Form::Lava,
            Some("leaves") => Form::Leaves,
            Some("solid") => Form::Solid,
            Some("bedrock") => Form::Bedrock,
            _ => continue,
        };
        let colour = words.next().unwrap_or_default();
        let paint =
            Paint { form, colour: hex(colour.trim_start_matches('*')), tinted: colour.starts_with('*'), is_wet: false };
        for phrase in words {
            phrases.insert(phrase, (rank, paint));
        }
    }
    phrases
});

/// In the order of their numeric data values.
pub(crate) const DYES: [(&str, u32); 16] = [
    ("white", 0xe8eaea),
    ("orange", 0xe87a1e),
    ("magenta", 0xba48b2),
    ("light_blue", 0x48aad8),
    ("yellow", 0xf2c62e),
    ("lime", 0x74b624),
    ("pink", 0xea90ac),
    ("gray", 0x44484c),
    ("light_gray", 0x909088),
    ("cyan", 0x1c8890),
    ("purple", 0x7a30aa),
    ("blue", 0x38409c),
    ("brown", 0x724a2c),
    ("green", 0x566e22),
    ("red", 0xa62c26),
    ("black", 0x1a1a1e),
];

impl Paint {
    pub(crate) fn of(name: &str) -> Self {
        let path = snake_case(name.rsplit(':').next().unwrap_or(name));
        let (folders, path) =
            (path.rsplit_once('/').map(|(folders, _)| folders.replace('/', "_")), path.replace('/', "_"));
        if let Some(&(_, paint)) = PHRASES.get(format!("={path}").as_str()) {
            return paint;
        }
        let runs: Vec<&str> = runs_of(&path).collect();
        // Mods join words: limestone, darkwood.
        let mut endings =
            path.split('_').flat_map(|word| (1..word.len().saturating_sub(3)).filter_map(|at| word.get(at..)));
        // In `grass/granite` the folder says what it is, and the rest what it is made of.
        let material = folders.as_deref().and_then(|folders| best(&mut runs_of(folders)));
        let material = material.or_else(|| best(&mut runs.iter().copied())).or_else(|| best(&mut endings));
        let dye = DYES.iter().filter(|dye| runs.contains(&dye.0)).max_by_key(|dye| dye.0.len());
        let (phrase, paint) = material.unwrap_or_else(|| ("", Self::muted(hash(name))));
        match dye.filter(|dye| !phrase.contains(dye.0)).map(|dye| rgb(dye.1)) {
            None => paint,
            Some(dye) if phrase == "terracotta" => Self { colour: mix(paint.colour, dye, 42), ..paint },
            Some(dye) => Self { colour: dye, tinted: false, ..paint },
        }
    }

    /// A greyish colour that is always the same for one seed.
    pub(crate) fn muted(seed: u32) -> Self {
        let [light, red, green, blue] = xxh32(&seed.to_le_bytes(), 0).to_le_bytes();
        Self {
            form: Form::Solid,
            colour: [red, green, blue].map(|hue| 88 + light / 8 + hue / 8),
            tinted: false,
            is_wet: false,
        }
    }

    pub(crate) fn is_rock(self) -> bool {
        matches!(self.form, Form::Solid | Form::Bedrock)
    }

    /// The block's colour in a biome whose grass has the colour `grass`.
    pub(crate) fn beside(self, grass: Rgb) -> Rgb {
        let tint = |channel: usize| (u16::from(self.colour[channel]) * u16::from(grass[channel]) / 255) as u8;
        if self.tinted { [tint(0), tint(1), tint(2)] } else { self.colour }
    }
}

/// Every run of up to three words.
fn runs_of(words: &str) -> impl Iterator<Item = &str> {
    let starts = [0].into_iter().chain(words.match_indices('_').map(|(at, _)| at + 1));
    starts.flat_map(|start| leading_runs(&words[start..]))
}

/// The first word, the first two and the first three.
fn leading_runs(words: &str) -> impl Iterator<Item = &str> {
    words.match_indices('_').map(|(end, _)| &words[..end]).chain([words]).take(3)
}

fn best<'a>(phrases: &mut dyn Iterator<Item = &'a str>) -> Option<(&'a str, Paint)> {
    let known = phrases.filter_map(|phrase| Some((phrase, *PHRASES.get(phrase)?)));
    known.min_by_key(|(_, (rank, _))| *rank).map(|(phrase, (_, paint))| (phrase, paint))
}

pub(crate) fn hash(name: &str) -> u32 {
    xxh32(name.as_bytes(), 0)
}

pub(crate) fn hex(digits: &str) -> Rgb {
    rgb(u32::from_str_radix(digits, 16).unwrap_or(0))
}

fn rgb(number: u32) -> Rgb {
    let [_, colour @ ..] = number.to_be_bytes();
    colour
}

pub(crate) fn mix(from: Rgb, to: Rgb, percent: u16) -> Rgb {
    [0, 1, 2].map(|at| ((u16::from(from[at]) * (100 - percent) + u16::from(to[at]) * percent) / 100) as u8)
}
