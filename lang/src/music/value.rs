//! The value: events in order, and a length.

use std::cell::RefCell;
use std::rc::Rc;

use super::event::{Event, allow, pay};
use super::steps::StepIndex;
use crate::base::{Buffer, Fraction, Outcome};

/// Behaves as a copy, and changes in place when nothing shares it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Music(Rc<Passage>);

#[derive(Debug, Default)]
pub(super) struct Passage {
    /// In the order of their starts, and at one start in the order written.
    pub(super) events: Buffer<Event>,
    /// Where what follows begins. Events may hang over both ends.
    pub(super) length: Fraction,
    /// The rising indexes of the notes whose tie is open, so that appending needs no search.
    pub(super) open_ties: Vec<usize>,
    pub(super) steps: RefCell<StepIndex>,
}

impl Passage {
    /// Restores the order, the open ties and the steps after events from `first` on have changed.
    pub(super) fn settle(&mut self, mut first: usize) -> Outcome<()> {
        if !self.events[first.saturating_sub(1)..].is_sorted_by_key(|event| event.start) {
            if let Some(earliest) = self.events[first..].iter().map(|event| event.start).min() {
                first = self.events[..first].partition_point(|event| event.start <= earliest);
            }
            pay(2 * (self.events.len() - first))?;
            self.events[first..].sort_by_key(|event| event.start);
        }
        self.open_ties.truncate(self.open_ties.partition_point(|index| *index < first));
        let events = &self.events;
        self.open_ties.extend((first..events.len()).filter(|index| events[*index].has_open_tie()));
        self.steps.get_mut().forget_from(first);
        Ok(())
    }

    /// Checks the limit, and takes the memory, for more events.
    #[inline]
    pub(super) fn make_room(&mut self, more: usize) -> Outcome<()> {
        allow(self.events.len().saturating_add(more))?;
        self.events.reserve(more)
    }
}

impl From<Passage> for Music {
    fn from(passage: Passage) -> Self {
        Self(Rc::new(passage))
    }
}

impl Music {
    /// The events may come in any order.
    pub(super) fn of_events(mut events: Buffer<Event>, length: Fraction) -> Outcome<Self> {
        allow(events.len())?;
        // Empty music has a box too, which its buffer must pay for.
        events.reserve(events.is_empty().into())?;
        let mut passage = Passage { events, length, ..Passage::default() };
        passage.settle(0)?;
        Ok(passage.into())
    }

    #[inline]
    pub(crate) fn length(&self) -> Fraction {
        self.0.length
    }

    /// In the order of their starts.
    #[inline]
    pub(crate) fn events(&self) -> &[Event] {
        &self.0.events
    }

    /// The events themselves, if nothing shares them.
    pub(crate) fn take_events(&mut self) -> Option<Buffer<Event>> {
        Rc::get_mut(&mut self.0).map(|passage| std::mem::take(passage).events)
    }

    pub(super) fn passage(&self) -> &Passage {
        &self.0
    }

    /// These very events if nothing shares them, and else a copy.
    pub(super) fn passage_mut(&mut self) -> Outcome<&mut Passage> {
        if Rc::strong_count(&self.0) > 1 {
            let mut events = Buffer::with_capacity(self.events().len().max(1))?;
            events.extend_from_slice(self.events())?;
            *self = Self::from(Passage {
                events,
                length: self.length(),
                open_ties: self.0.open_ties.clone(),
                steps: RefCell::default(),
            });
        }
        Ok(Rc::get_mut(&mut self.0).expect("a fresh copy is not shared"))
    }

    /// Changes every event in any way, and keeps those for which `edit` says so.
    pub(super) fn sifted(
        mut self,
        mut edit: impl FnMut(&mut Event) -> Outcome<bool>,
    ) -> Outcome<Self> {
        let passage = self.passage_mut()?;
        let mut kept = 0;
        for index in 0..passage.events.len() {
            pay(1)?;
            if edit(&mut passage.events[index])? {
                if kept < index {
                    passage.events.swap(kept, index);
                }
                kept += 1;
            }
        }
        passage.events.truncate(kept);
        passage.settle(0)?;
        Ok(self)
    }

    /// Changes every event in any way.
    pub(super) fn edited(self, mut edit: impl FnMut(&mut Event) -> Outcome<()>) -> Outcome<Self> {
        self.sifted(|event| edit(event).map(|()| true))
    }

    /// Sets where what follows begins, and leaves the events as they are.
    pub(super) fn lasting(mut self, length: Fraction) -> Outcome<Self> {
        self.passage_mut()?.length = length;
        Ok(self)
    }
}
