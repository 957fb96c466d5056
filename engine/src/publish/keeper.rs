//! Keeps instruments and sounds alive while voices use them, one copy of each.
//!
//! Every compile makes them anew. With one copy, the audio thread can tell by an address alone
//! that an edit has left a note's instrument as it was.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// Keeps publishing quick for a score with thousands of instruments.
const MOST_COMPARISONS: usize = 64;

pub(super) struct Keeper<T> {
    /// Only items of one group are compared.
    groups: HashMap<u64, Vec<Arc<T>>>,
}

impl<T> Default for Keeper<T> {
    fn default() -> Self {
        Self { groups: HashMap::new() }
    }
}

impl<T: PartialEq> Keeper<T> {
    /// Gives the kept copy for each item, which comes with the number of its group.
    pub(super) fn keep<'a>(&mut self, items: impl Iterator<Item = (&'a Arc<T>, u64)>) -> Vec<Arc<T>>
    where
        T: 'a,
    {
        let mut seen = HashMap::new();
        let copy = |(item, group): (&Arc<T>, u64)| {
            let kept = seen.entry(Arc::as_ptr(item)).or_insert_with(|| self.keep_one(item, group));
            Arc::clone(kept)
        };
        items.map(copy).collect()
    }

    fn keep_one(&mut self, item: &Arc<T>, group: u64) -> Arc<T> {
        let group = self.groups.entry(group).or_default();
        let same = |kept: &&Arc<T>| Arc::ptr_eq(kept, item) || *kept == item;
        group.iter().take(MOST_COMPARISONS).find(same).cloned().unwrap_or_else(|| {
            group.push(Arc::clone(item));
            Arc::clone(item)
        })
    }

    pub(super) fn sweep(&mut self) {
        // An item may be kept twice, and would then keep itself alive.
        let mut seen = HashSet::new();
        self.groups.retain(|_, group| {
            group.retain(|item| Arc::strong_count(item) > 1 && seen.insert(Arc::as_ptr(item)));
            !group.is_empty()
        });
    }
}
