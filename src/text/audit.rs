//! What the audit counted, in words: `3 zombies and 24 chests`.

use crate::change::audit::{Audit, TagChange};
use crate::game::id::{UNKNOWN, snake_case};
use crate::game::tally::{Category, Counts};
use crate::words::{count, listed, number};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// How many sorts of each category are named.
const NAMED: usize = 4;
/// Endings of names that have no plural of their own.
const UNCHANGED: [&str; 8] = ["sheep", "fish", "cod", "salmon", "squid", "drowned", "tnt", "bogged"];
const IRREGULAR: [(&str, &str); 3] = [("man", "men"), ("wolf", "wolves"), ("shelf", "shelves")];

/// The sorts of one category by name, the commonest first.
fn by_name(counts: &Counts, category: Category) -> Vec<(&str, u64)> {
    let mut sums: BTreeMap<&str, u64> = BTreeMap::new();
    counts.of(category).for_each(|(sort, amount)| *sums.entry(&sort.name).or_default() += amount);
    let mut sorts = Vec::from_iter(sums);
    sorts.sort_by_key(|&(_, amount)| Reverse(amount));
    sorts
}

/// `None` for a mod's id or a number, which stays as it is.
fn spoken(name: &str) -> Option<String> {
    name.chars().all(|letter| letter.is_ascii_alphabetic() || letter == '_').then(|| snake_case(name).replace('_', " "))
}

fn times(name: &str, amount: u64) -> String {
    format!("{} × {}", number(amount), spoken(name).unwrap_or(name.into()))
}

fn plural(name: &str, amount: u64) -> String {
    let Some(noun) = spoken(name) else { return times(name, amount) };
    let irregular = IRREGULAR.iter().find_map(|(one, many)| Some(format!("{}{many}", noun.strip_suffix(one)?)));
    match irregular {
        _ if amount == 1 || UNCHANGED.iter().any(|ending| noun.ends_with(ending)) => {
            format!("{} {noun}", number(amount))
        }
        Some(many) => format!("{} {many}", number(amount)),
        None if ["s", "x", "ch", "sh"].iter().any(|ending| noun.ends_with(ending)) => {
            format!("{} {noun}es", number(amount))
        }
        None if noun.ends_with("ey") => format!("{} {noun}s", number(amount)),
        None => count(amount as usize, &noun),
    }
}

/// The first few sorts, and a count of the rest.
fn parts(sorts: &[(&str, u64)], noun: &str, say: impl Fn(&str, u64) -> String) -> Vec<String> {
    let say = |name: &str, amount: u64| match name {
        UNKNOWN => format!("{} without an id", count(amount as usize, noun)),
        _ => say(name, amount),
    };
    let named = if sorts.len() == NAMED + 1 { sorts.len() } else { NAMED.min(sorts.len()) };
    let rest: u64 = sorts[named..].iter().map(|(_, amount)| amount).sum();
    let rest = (rest > 0).then(|| count(rest as usize, &format!("other {noun}")));
    sorts[..named].iter().map(|&(name, amount)| say(name, amount)).chain(rest).collect()
}

/// Entities and blocks, or whatever else there is. Empty if there are only items.
pub(super) fn things(counts: &Counts) -> Vec<String> {
    let [entities, blocks, mut block_entities] =
        [Category::Entity, Category::Block, Category::BlockEntity].map(|category| by_name(counts, category));
    let block = |name: &str, amount: u64| match spoken(name) {
        Some(stuff) if !name.ends_with("block") && block_entities.iter().all(|&(own, _)| own != name) => {
            format!("{} of {stuff}", count(amount as usize, "block"))
        }
        _ => plural(name, amount),
    };
    let mut all = [parts(&entities, "entity", plural), parts(&blocks, "block", block)].concat();
    // A chest is told once, as a block.
    block_entities.retain(|sort| !blocks.contains(sort));
    let others: u64 = block_entities.iter().map(|(_, amount)| amount).sum();
    match blocks.is_empty() {
        true => all.extend(parts(&block_entities, "block entity", plural)),
        false => all.extend((others > 0).then(|| count(others as usize, "block entity"))),
    }
    let poi = counts.total(Category::Poi) as usize;
    all.extend((poi > 0).then(|| format!("{} of interest", count(poi, "point"))));
    all
}

pub(super) fn items(counts: &Counts) -> Vec<String> {
    parts(&by_name(counts, Category::Item), "item", times)
}

/// `3 zombies and 24 chests. Their items: 64 × diamond.`
pub(super) fn sentence(counts: &Counts) -> String {
    match (listed(&things(counts)), listed(&items(counts))) {
        (things, items) if things.is_empty() || items.is_empty() => format!("{things}{items}."),
        (things, items) => format!("{things}. With them go these items: {items}."),
    }
}

/// `Remove 3 zombies and 24 chests`, if anything is gone.
pub(super) fn removal(audit: &Audit) -> Option<String> {
    let gone = audit.gone();
    let mut parts = things(&gone);
    if parts.is_empty() {
        parts = items(&gone);
    }
    (!parts.is_empty()).then(|| format!("Remove {}", listed(&parts)))
}

/// `Set allowCommands to 1`, if any tag differs.
pub(super) fn edit(audit: &Audit) -> Option<String> {
    Some(match (&audit.tags.first[..], removal(audit)) {
        ([TagChange { name, before: Some(_), after: Some(value) }], _) => format!("Set {name} to {value}"),
        (_, Some(removal)) if audit.in_chunks.new.is_empty() && audit.in_players.new.is_empty() => removal,
        ([], _) => return None,
        ([TagChange { name, after: None, .. }], _) => format!("Delete {name}"),
        ([TagChange { name, .. }], _) => format!("Add {name}"),
        _ => format!("Change {}", count(audit.tags.total, "tag")),
    })
}
