//! Sorting with one copy of the algorithm. The standard methods are compiled again for every
//! closure, which came to 70 kB of the gzipped download.

use std::cmp::Ordering;
use std::collections::BTreeSet;

pub(crate) trait Sort<T> {
    /// Stable, and works out each key once.
    fn order_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Sort<T> for [T] {
    fn order_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        rearrange(keys.len(), &|a, b| keys[a].cmp(&keys[b]), &mut |a, b| self.swap(a, b));
    }
}

#[inline(never)]
fn rearrange(length: usize, compare: &dyn Fn(usize, usize) -> Ordering, swap: &mut dyn FnMut(usize, usize)) {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for start in 0..length {
        // Follows one cycle of the permutation, and marks each place as settled.
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

/// Collecting a set would sort too.
pub(crate) trait Distinct: Iterator<Item: Ord> + Sized {
    fn distinct(self) -> BTreeSet<Self::Item> {
        let mut set = BTreeSet::new();
        set.extend(self);
        set
    }
}

impl<I: Iterator<Item: Ord>> Distinct for I {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 0..200 {
            let mut ours: Vec<_> = (0..length).map(|position| (random.u8(..20), position)).collect();
            let mut standard = ours.clone();
            ours.order_by(|item| item.0);
            standard.sort_by_key(|item| item.0);
            assert_eq!(ours, standard);
        }
    }
}
