//! Counts the messages about each place, and puts the likeliest cause first.

use super::{Lead, Weight};
use crate::limits::MAX_LEADS;
use std::cmp::Reverse;
use std::collections::HashMap;

/// The key that groups leads which may be one place: a chunk and a block, or else a file.
#[derive(PartialEq, Eq, Hash)]
enum Spot {
    Chunk([i32; 2], Option<[i32; 3]>),
    Elsewhere(Option<String>),
}

/// Leads at one spot differ by their dimension, their layer or their entity. This bounds the search among them.
const MOST_AT_A_SPOT: usize = 64;

/// Of the places that one wording names, this many are listed, unless it tells of damage.
const MOST_ALIKE: usize = 5;
/// The words that a message starts with, which tell its kind.
const WORDS_OF_A_KIND: usize = 4;

struct Counted {
    lead: Lead,
    weight: Weight,
    /// The number of the last crash that blames it, or 0.
    crash: usize,
}

#[derive(Default)]
pub(super) struct LeadCounter {
    /// In the order in which they were first named.
    counted: Vec<Counted>,
    spots: HashMap<Spot, Vec<usize>>,
    /// For each wording, the first lead that has it, and how many do.
    wordings: HashMap<String, (usize, usize)>,
    /// Each weight has its own room, so that a flood of warnings cannot keep out the crash after it.
    taken: [usize; 4],
    crashes: usize,
}

fn agree<T: PartialEq>(one: &Option<T>, other: &Option<T>) -> bool {
    one.is_none() || other.is_none() || one == other
}

impl Lead {
    /// Whether two leads may be the same place: they agree wherever both have a value.
    fn may_be(&self, other: &Self) -> bool {
        agree(&self.dimension, &other.dimension)
            && agree(&self.layer, &other.layer)
            && agree(&self.world, &other.world)
            && agree(&self.uuid, &other.uuid)
            && agree(&self.culprit, &other.culprit)
            && (agree(&self.id, &other.id) || self.culprit.is_none() || other.culprit.is_none())
    }

    fn absorb(&mut self, other: Self) {
        // A crash names the very thing, and other messages perhaps only its block.
        let is_surer = other.culprit.is_some();
        self.id = if is_surer { other.id.or(self.id.take()) } else { self.id.take().or(other.id) };
        self.exact = if is_surer { other.exact.or(self.exact) } else { self.exact.or(other.exact) };
        self.dimension = self.dimension.take().or(other.dimension);
        self.world = self.world.take().or(other.world);
        self.file = self.file.take().or(other.file);
        self.layer = self.layer.or(other.layer);
        self.uuid = self.uuid.or(other.uuid);
        self.culprit = self.culprit.or(other.culprit);
        self.message = self.message.take().or(other.message).filter(|_| !is_surer);
        self.count += 1;
    }
}

impl LeadCounter {
    pub(super) fn start_crash(&mut self) {
        self.crashes += 1;
    }

    pub(super) fn add(&mut self, lead: Lead, weight: Weight) {
        let spot =
            lead.chunk.map_or_else(|| Spot::Elsewhere(lead.file.clone()), |chunk| Spot::Chunk(chunk, lead.block));
        let crash = if weight == Weight::Crash { self.crashes + 1 } else { 0 };
        let here = self.spots.get(&spot).map_or(&[][..], Vec::as_slice);
        if let Some(&index) = here.iter().find(|&&index| self.counted[index].lead.may_be(&lead)) {
            let known = &mut self.counted[index];
            known.lead.absorb(lead);
            (known.weight, known.crash) = (known.weight.min(weight), known.crash.max(crash));
        } else if self.taken[weight as usize] < MAX_LEADS && here.len() < MOST_AT_A_SPOT && !self.fold(&lead, weight) {
            self.taken[weight as usize] += 1;
            self.spots.entry(spot).or_default().push(self.counted.len());
            self.counted.push(Counted { lead: Lead { count: 1, ..lead }, weight, crash });
        }
    }

    /// Counts a new place with the first of its wording, if enough of those are listed. Returns whether it did.
    fn fold(&mut self, lead: &Lead, weight: Weight) -> bool {
        let Some(message) = lead.message.as_ref().filter(|_| weight > Weight::Damage) else { return false };
        let words = message.split(' ').filter(|word| !word.is_empty() && word.chars().all(char::is_alphabetic));
        let (first, listed) =
            self.wordings.entry(words.take(WORDS_OF_A_KIND).collect()).or_insert((self.counted.len(), 0));
        *listed += 1;
        if *listed > MOST_ALIKE {
            self.counted[*first].lead.alike += 1;
        }
        *listed > MOST_ALIKE
    }

    /// The leads, the likeliest cause first. The last crash comes before earlier ones, since it is still unsolved.
    pub(super) fn into_leads(mut self) -> Vec<Lead> {
        self.counted.sort_by_cached_key(|Counted { lead, weight, crash }| {
            (*weight, Reverse(*crash), lead.culprit.is_none(), Reverse(lead.count))
        });
        self.counted.into_iter().map(|counted| counted.lead).collect()
    }
}
