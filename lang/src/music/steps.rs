//! Music as a row of steps: each a rest, or all that starts at one time.

use super::Music;
use super::event::{Event, Link, pay};
use super::join::share_styles;
use crate::base::{Buffer, Fraction, Outcome, fail};

/// Where each step begins. Made when first needed, and extended as music is appended.
#[derive(Debug, Default)]
pub(super) struct StepIndex {
    /// The first note, rest or clip of each step.
    leaders: Buffer<u32>,
    /// How many events it covers.
    seen: usize,
}

impl StepIndex {
    #[inline]
    pub(super) fn forget_from(&mut self, first: usize) {
        if first < self.seen {
            self.seen = first;
            self.leaders
                .truncate(self.leaders.partition_point(|leader| (*leader as usize) < first));
        }
    }

    fn catch_up(&mut self, events: &[Event]) -> Outcome<()> {
        pay((events.len() - self.seen) / 4)?;
        while let Some(event) = events.get(self.seen) {
            let last = self.leaders.last().map(|leader| events[*leader as usize].start);
            if !event.is_mark() && last != Some(event.start) {
                self.leaders.push(self.seen as u32)?;
            }
            self.seen += 1;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Step<'a> {
    pub(super) start: Fraction,
    /// Until the next step, whatever the lengths of its notes.
    pub(crate) length: Fraction,
    /// With the marks that start during it.
    pub(super) events: &'a [Event],
    /// The index of its first event.
    first: usize,
}

impl Step<'_> {
    pub(super) fn sounds(&self) -> bool {
        self.events.iter().any(Event::sounds)
    }

    pub(crate) fn to_music(self) -> Outcome<Music> {
        let back = self.start.negated()?;
        let events = Buffer::try_collect(self.events.iter().map(|event| event.moved(back)))?;
        Music::of_events(events, self.length)
    }
}

impl Music {
    /// Silence before the first event is a step too.
    fn has_silent_lead(&self, leaders: &[u32]) -> bool {
        let first = leaders.first().map(|leader| self.events()[*leader as usize].start);
        first.unwrap_or(self.length()).is_positive()
    }

    pub(super) fn has_step_at(&self, time: Fraction) -> bool {
        let later = &self.events()[self.events().partition_point(|event| event.start < time)..];
        later.iter().find(|event| !event.is_mark()).is_some_and(|event| event.start == time)
    }

    pub(crate) fn step_count(&self) -> Outcome<usize> {
        let mut index = self.passage().steps.borrow_mut();
        index.catch_up(self.events())?;
        Ok(index.leaders.len() + usize::from(self.has_silent_lead(&index.leaders)))
    }

    pub(super) fn step_at(&self, number: usize) -> Outcome<Step<'_>> {
        let count = self.step_count()?;
        if number >= count {
            fail!("there is no step {number} in music of {count} steps"; hint: "steps count from 0");
        }
        pay(1)?;
        let (events, index) = (self.events(), self.passage().steps.borrow());
        let lead = count - index.leaders.len();
        let boundary = |number: usize| {
            let leader = *index.leaders.get(number.checked_sub(lead)?)? as usize;
            let start = events[leader].start;
            let marks = events[..leader].iter().rev().take_while(|event| event.start == start);
            Some((start, leader - marks.count()))
        };
        let (start, first) = boundary(number).unwrap_or((Fraction::ZERO, 0));
        let first = if number == 0 { 0 } else { first };
        let (end, past) = boundary(number + 1).unwrap_or((self.length().max(start), events.len()));
        Ok(Step { start, length: end.minus(start)?, events: &events[first..past], first })
    }

    pub(crate) fn steps(&self) -> Outcome<impl Iterator<Item = Outcome<Step<'_>>>> {
        Ok((0..self.step_count()?).map(|number| self.step_at(number)))
    }

    /// `self[number]`.
    pub(crate) fn step(&self, number: usize) -> Outcome<Self> {
        pay(2)?;
        self.step_at(number)?.to_music()
    }

    /// `self[number] = new`, which shifts what follows. The step's marks stay unless `new` has any.
    pub(crate) fn set_step(&mut self, number: usize, new: &Self) -> Outcome<()> {
        let old = self.step_at(number)?;
        let (first, past) = (old.first, old.first + old.events.len());
        let mut events = Buffer::new();
        if !new.events().iter().any(Event::is_mark) {
            events.extend(old.events.iter().filter(|event| event.is_mark()).cloned())?;
        }
        for event in new.events() {
            events.push(event.moved(old.start)?)?;
        }
        if past < self.events().len() {
            events.iter_mut().for_each(|event| event.close_tie(Link::Slur));
        }
        share_styles(&self.events()[..past], &mut events);
        let shift = new.length().minus(old.length)?;
        let shape = |event: &Event| (event.start, event.is_mark(), event.has_open_tie());
        let has_same_shape = events.iter().map(shape).eq(old.events.iter().map(shape));

        let passage = self.passage_mut()?;
        if has_same_shape && shift == Fraction::ZERO {
            passage.events[first..past].swap_with_slice(&mut events);
            return Ok(());
        }
        pay(passage.events.len() - first)?;
        let added = events.len();
        passage.make_room(added.saturating_sub(past - first))?;
        for event in &mut passage.events[past..] {
            event.start = event.start.plus(shift)?;
        }
        passage.events[first..].rotate_left(past - first);
        passage.events.truncate(passage.events.len() - (past - first));
        passage.events.extend(events)?;
        passage.events[first..].rotate_right(added);
        passage.length = passage.length.plus(shift)?.max(Fraction::ZERO);
        passage.settle(first)
    }
}
