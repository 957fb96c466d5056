//! Cutting music, and what is made of cuts.

use std::collections::HashSet;

use super::counted::Counted;
use super::event::{Clip, Event, Kind, Link, pay};
use super::tone::from_zero;
use super::{Collage, Mark, Music};
use crate::base::{Fraction, Outcome, fail};

impl Event {
    /// The part from `from` and before `to`, if any. An open side keeps all that hangs over it.
    fn within(&self, from: Option<Fraction>, to: Option<Fraction>) -> Outcome<Option<Self>> {
        let whole_end = self.end()?;
        let start = from.map_or(self.start, |from| from.max(self.start));
        let end = to.map_or(whole_end, |to| to.min(whole_end));
        if to.is_some_and(|to| start >= to) || (start > self.start && start >= end) {
            return Ok(None);
        }
        let mut part = Self { start, length: end.minus(start)?, ..self.clone() };
        if part.length == self.length {
            return Ok(Some(part));
        }
        let (skipped, reached) =
            (start.minus(self.start)?.to_f64(), end.minus(self.start)?.to_f64());
        match &mut part.kind {
            Kind::Note(note) if end < whole_end => note.link = Link::Apart,
            Kind::Note(_) | Kind::Rest => {}
            Kind::Mark(mark) => {
                let length = self.length.to_f64();
                *mark = Counted::new(mark.between(skipped / length, reached / length))?;
            }
            Kind::Clip(clip) => {
                let skipped = skipped * clip.seconds_a_whole_note;
                let reached = if end < whole_end {
                    reached * clip.seconds_a_whole_note
                } else {
                    clip.seconds
                };
                *clip = Counted::new(Clip {
                    offset_seconds: clip.offset_seconds + skipped,
                    seconds: (reached.min(clip.seconds) - skipped).max(0.0),
                    ..Clip::clone(clip)
                })?;
            }
        }
        Ok(Some(part))
    }

    /// The value that a control leaves behind it.
    fn lasting_value(&self) -> Option<Mark> {
        match self.mark()? {
            mark @ Mark::Controller { .. } => Some(mark.between(1.0, 1.0)),
            mark @ Mark::Bend { .. } if self.length == Fraction::ZERO => {
                Some(mark.between(1.0, 1.0))
            }
            _ => None,
        }
    }
}

impl Music {
    /// What lies between two times within the length, moved to start at 0.
    fn cut(&self, from: Option<Fraction>, to: Option<Fraction>) -> Outcome<Self> {
        let origin = from.unwrap_or_default();
        let back = origin.negated()?;
        let started = |time: Fraction| self.events().partition_point(|event| event.start < time);
        let events = &self.events()[..to.map_or(self.events().len(), started)];
        let mut collage = Collage::default();
        if let Some(from) = from {
            carry_controls(&events[..started(from).min(events.len())], from, &mut collage)?;
        }
        for event in events {
            pay(1)?;
            if let Some(mut part) = event.within(from, to)? {
                part.start = part.start.plus(back)?;
                collage.add(part)?;
            }
        }
        collage.finish(to.unwrap_or(self.length()).minus(origin)?)
    }

    /// Times past the end count as the end.
    pub(crate) fn sliced(&self, from: Fraction, to: Fraction) -> Outcome<Self> {
        if to < from_zero("the start of a slice", from)? {
            fail!(
                "this slice ends at {to}, before its start at {from}";
                hint: "give two times, not a time and a length"
            );
        }
        self.cut(Some(from.min(self.length())), Some(to.min(self.length())))
    }

    /// Looped, then cut to a length.
    pub(crate) fn filled(self, length: Fraction) -> Outcome<Self> {
        if from_zero("the length to fill", length)? == Fraction::ZERO {
            return Self::rest(length);
        }
        if self.length() == Fraction::ZERO {
            fail!("this music takes no time, so no number of repeats fills {length}");
        }
        let times = length.over(self.length())?.ceil();
        self.repeated(times as usize)?.cut(None, Some(length))
    }

    /// Moves a length from the start to the end, or back if it is negative.
    pub(crate) fn rotated(self, length: Fraction) -> Outcome<Self> {
        if self.length() == Fraction::ZERO {
            return Ok(self);
        }
        match length.modulo(self.length())? {
            Fraction::ZERO => Ok(self),
            seam => self.cut(Some(seam), None)?.then(&self.cut(None, Some(seam))?),
        }
    }

    pub(crate) fn starting_with(self, start: &Self) -> Outcome<Self> {
        let length = self.length();
        let (bare, marks) = self.parted_from_marks()?;
        let joined = if start.length() > length {
            start.cut(None, Some(length))?
        } else {
            start.clone().then(&bare.cut(Some(start.length()), None)?)?
        };
        marks.with(&joined)
    }

    pub(crate) fn ending_with(self, end: &Self) -> Outcome<Self> {
        let kept = self.length().minus(end.length())?;
        let (bare, marks) = self.parted_from_marks()?;
        let joined = if kept < Fraction::ZERO {
            end.cut(Some(kept.negated()?), None)?
        } else {
            bare.cut(None, Some(kept))?.then(end)?
        };
        marks.with(&joined)
    }
}

/// Starts a cut with the last value of each control that was set in what is cut away.
fn carry_controls(before: &[Event], from: Fraction, collage: &mut Collage) -> Outcome<()> {
    let mut seen = HashSet::new();
    let mut carried = Vec::new();
    for event in before.iter().rev() {
        if let Some(mark) = event.mark()
            && seen.insert((event.style.address(), mark.target()))
            && event.end()? <= from
            && let Some(value) = event.lasting_value()
        {
            carried.push((event, value));
        }
    }
    carried.into_iter().rev().try_for_each(|(event, value)| {
        collage.mark(Fraction::ZERO, Fraction::ZERO, value, &event.style, event.span)
    })
}
