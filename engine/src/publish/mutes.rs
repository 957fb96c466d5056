//! Which parts the user has muted or soloed.

use std::collections::{HashMap, HashSet};

use super::Edition;
use crate::timeline::Part;

/// Outlasts an edit, unlike an index: a part's name, and how many parts before it have the same.
type Label = (String, usize);

#[derive(Default)]
pub(super) struct Mutes {
    /// Of the latest schedule's parts.
    labels: Vec<Label>,
    muted: HashSet<Label>,
    soloed: HashSet<Label>,
}

impl Mutes {
    /// Forgets parts that are gone, whose solo the user could no longer turn off.
    pub(super) fn follow(&mut self, parts: &[Part]) {
        self.labels = labels(parts).collect();
        for marked in [&mut self.muted, &mut self.soloed] {
            marked.retain(|label| self.labels.contains(label));
        }
    }

    pub(super) fn apply(&self, edition: &Edition) {
        for (part, label) in labels(edition.schedule().parts()).enumerate() {
            let is_chosen = self.soloed.is_empty() || self.soloed.contains(&label);
            edition.set_audible(part, is_chosen && !self.muted.contains(&label));
        }
    }

    pub(super) fn set_muted(&mut self, part: usize, muted: bool) {
        mark(&mut self.muted, self.labels.get(part), muted);
    }

    pub(super) fn set_soloed(&mut self, part: usize, soloed: bool) {
        mark(&mut self.soloed, self.labels.get(part), soloed);
    }

    pub(super) fn is_muted(&self, part: usize) -> bool {
        self.labels.get(part).is_some_and(|label| self.muted.contains(label))
    }

    pub(super) fn is_soloed(&self, part: usize) -> bool {
        self.labels.get(part).is_some_and(|label| self.soloed.contains(label))
    }
}

fn labels(parts: &[Part]) -> impl Iterator<Item = Label> {
    let mut counts = HashMap::new();
    parts.iter().map(move |part| {
        let earlier = counts.entry(&part.name).and_modify(|count| *count += 1).or_insert(0);
        (part.name.clone(), *earlier)
    })
}

fn mark(marked: &mut HashSet<Label>, label: Option<&Label>, on: bool) {
    match label {
        Some(label) if on => marked.insert(label.clone()),
        Some(label) => marked.remove(label),
        None => false,
    };
}
