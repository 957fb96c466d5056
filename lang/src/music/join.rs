//! Music after music, music beside music, and the ties between them.

use super::Music;
use super::event::{Event, Link, allow, pay};
use super::value::Passage;

use crate::base::{Fraction, Outcome};

/// How many events back an appended note looks for an equal style to share.
const STYLE_MEMORY: usize = 24;

impl Passage {
    /// Adds sorted events whose times count from the end, and ties what is open to them.
    pub(super) fn append(&mut self, events: &[Event], length: Fraction) -> Outcome<()> {
        self.make_room(events.len())?;
        let (seam, first) = (self.length, self.events.len());
        // Empty music, or a controller that takes no time, does not come between tied notes.
        let is_passed = length == Fraction::ZERO && events.iter().all(Event::is_mark);
        let mut waiting = if is_passed { Vec::new() } else { std::mem::take(&mut self.open_ties) };
        for &index in &waiting {
            self.events[index].close_tie(Link::Slur);
        }
        for event in events {
            pay(1)?;
            if waiting.is_empty() || !self.tie(&mut waiting, event)? {
                self.events.push(event.moved(seam)?)?;
            }
        }
        let (earlier, added) = self.events.split_at_mut(first);
        share_styles(earlier, added);
        self.length = seam.plus(length)?;
        if !is_passed {
            self.open_ties.sort_unstable();
        }
        self.settle(first)
    }

    /// Lengthens the waiting note that `next` carries on, if there is one.
    fn tie(&mut self, waiting: &mut Vec<usize>, next: &Event) -> Outcome<bool> {
        let Some(note) = next.note().filter(|_| next.start == Fraction::ZERO) else {
            return Ok(false);
        };
        pay(waiting.len())?;
        let Some(place) = waiting.iter().position(|index| {
            let held = &self.events[*index];
            held.note().is_some_and(|held| held.pitch.is_same_as(note.pitch))
                && held.end() == Ok(self.length)
                && held.style.has_part_of(&next.style)
        }) else {
            return Ok(false);
        };
        let index = waiting.remove(place);
        let held = &mut self.events[index];
        held.length = held.length.plus(next.length)?;
        if let Some(held) = held.note_mut() {
            held.link = note.link;
        }
        if next.has_open_tie() {
            self.open_ties.push(index);
        }
        Ok(true)
    }
}

/// Gives a few added events the equal styles of those just before them. Each time round a loop
/// makes its own style, which would outweigh the note that has it.
pub(super) fn share_styles(earlier: &[Event], added: &mut [Event]) {
    if added.len() > STYLE_MEMORY {
        return;
    }
    for events in added.chunk_by_mut(|a, b| a.style.address() == b.style.address()) {
        let mut recent = earlier.iter().rev().take(STYLE_MEMORY).map(|event| &event.style);
        if let Some(shared) = recent.find(|style| **style == events[0].style) {
            events.iter_mut().for_each(|event| event.style = shared.clone());
        }
    }
}

impl Music {
    /// `self + next`.
    pub(crate) fn then(mut self, next: &Self) -> Outcome<Self> {
        allow(self.events().len() + next.events().len())?;
        self.passage_mut()?.append(next.events(), next.length())?;
        Ok(self)
    }

    /// `self & other`.
    pub(crate) fn with(mut self, other: &Self) -> Outcome<Self> {
        allow(self.events().len() + other.events().len())?;
        pay(other.events().len())?;
        // A rest where a step already starts adds nothing, and `m & late.delay(t)` in a loop would
        // have to move every event to make room for it.
        let is_needless = |event: &&Event| event.is_rest() && self.has_step_at(event.start);
        let needless = other.events().iter().take_while(is_needless).count();
        let passage = self.passage_mut()?;
        let first = passage.events.len();
        passage.events.extend_from_slice(&other.events()[needless..])?;
        let (earlier, added) = passage.events.split_at_mut(first);
        share_styles(earlier, added);
        passage.length = passage.length.max(other.length());
        passage.settle(first)?;
        Ok(self)
    }

    /// `self * times`.
    pub(crate) fn repeated(self, times: usize) -> Outcome<Self> {
        if times == 1 {
            return Ok(self);
        }
        let mut passage = Passage::default();
        passage.make_room(self.events().len().saturating_mul(times).max(1))?;
        if self.events().is_empty() {
            let times = i64::try_from(times).unwrap_or(i64::MAX);
            passage.length = self.length().times(times.into())?;
        } else {
            for _ in 0..times {
                passage.append(self.events(), self.length())?;
            }
        }
        Ok(passage.into())
    }

    /// Opens a tie on the notes that reach the end, as `~` does.
    pub(crate) fn tied(self) -> Outcome<Self> {
        let length = self.length();
        self.edited(|event| {
            let is_last = event.end()? == length;
            if let Some(note) = event.note_mut().filter(|_| is_last) {
                note.link = Link::OpenTie;
            }
            Ok(())
        })
    }
}
