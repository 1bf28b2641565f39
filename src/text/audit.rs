//! What the audit counted, in words: `3 zombies and 24 chests`.

use crate::change::audit::{Audit, TagChange};
use crate::game::id::{UNKNOWN, snake_case};
use crate::game::tally::{Category, Counts};
use crate::words::{count, listed, number};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// How many sorts of each category are named.
const NAMED: usize = 4;
/// A longer list does not fit the list of changes, so it gives totals there.
const LONGEST_LABEL: usize = 70;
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
    let [entities, blocks, block_entities] =
        [Category::Entity, Category::Block, Category::BlockEntity].map(|category| by_name(counts, category));
    let block = |name: &str, amount: u64| match spoken(name) {
        Some(stuff) if !name.ends_with("block") && block_entities.iter().all(|&(own, _)| own != name) => {
            format!("{} of {stuff}", count(amount as usize, "block"))
        }
        _ => plural(name, amount),
    };
    let mut all = [parts(&entities, "entity", plural), parts(&blocks, "block", block)].concat();
    if blocks.is_empty() {
        all.extend(parts(&block_entities, "block entity", plural));
    } else if !block_entities.iter().all(|sort| blocks.contains(sort)) {
        // Where each is named like its block, as a chest is, it has been told already.
        all.push(count(counts.total(Category::BlockEntity) as usize, "block entity"));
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
    let sentence = match (listed(&things(counts)), listed(&items(counts))) {
        (things, items) if things.is_empty() || items.is_empty() => format!("{things}{items}."),
        (things, items) => format!("{things}. With them go these items: {items}."),
    };
    // A barrel or a storage cell keeps its count in tags of its mod's own.
    let can_store = counts.total(Category::BlockEntity) + counts.total(Category::Item) > 0;
    let is_modded = counts.0.keys().any(|sort| crate::game::id::namespace(&sort.name).is_some());
    if can_store && is_modded {
        format!("{sentence} A mod's storage may hold far more than could be counted.")
    } else {
        sentence
    }
}

/// `Remove 3 zombies and 24 chests`, if anything is gone.
pub(super) fn removal(audit: &Audit) -> Option<String> {
    let gone = audit.gone();
    let mut parts = things(&gone);
    if parts.is_empty() {
        parts = items(&gone);
    }
    if listed(&parts).len() > LONGEST_LABEL {
        parts = totals(&gone);
    }
    (!parts.is_empty()).then(|| format!("Remove {}", listed(&parts)))
}

/// `3 entities and 1,200 blocks`, and their mod if all are of one.
fn totals(counts: &Counts) -> Vec<String> {
    let total = |(category, noun)| {
        Some(counts.total(category) as usize).filter(|&amount| amount > 0).map(|amount| count(amount, noun))
    };
    let nouns = [(Category::Entity, "entity"), (Category::Block, "block"), (Category::BlockEntity, "block entity")];
    let mut parts = Vec::from_iter(nouns.into_iter().filter_map(total));
    parts.extend(total((Category::Item, "item")).filter(|_| parts.is_empty()));
    let things = counts.of(Category::Entity).chain(counts.of(Category::Block));
    let mods = BTreeSet::from_iter(things.map(|(sort, _)| crate::game::id::namespace(&sort.name)));
    if let (Some(last), [Some(only)]) = (parts.last_mut(), &Vec::from_iter(mods)[..]) {
        *last = format!("{last} of {only}");
    }
    parts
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
