//! Moving and scaling a whole passage in time.

use super::counted::Counted;
use super::event::{Event, Kind, Link, pay};
use super::tone::{above_zero, from_zero};
use super::{Mark, Music};
use crate::base::{Fraction, Outcome, fail};

impl Music {
    /// The mirror image in time. A clip still plays forwards.
    pub(crate) fn reversed(self) -> Outcome<Self> {
        let length = self.length();
        self.edited(|event| {
            event.start = length.minus(event.end()?)?;
            event.close_tie(Link::Apart);
            if let Some(mark) = event.mark() {
                event.kind = Kind::Mark(Counted::new(mark.between(1.0, 0.0))?);
            }
            Ok(())
        })
    }

    pub(crate) fn stretched(self, factor: Fraction) -> Outcome<Self> {
        if !factor.is_positive() {
            fail!(
                "music can only be stretched by a factor above 0, but this is {factor}";
                hint: "2 is twice as slow, 1/2 is twice as fast, and `.reverse()` plays it backwards"
            );
        }
        let length = self.length().times(factor)?;
        let stretched = self.edited(|event| {
            pay(2)?;
            event.start = event.start.times(factor)?;
            event.length = event.length.times(factor)?;
            Ok(())
        })?;
        stretched.lasting(length)
    }

    /// Stretched to a length. Empty music becomes a rest.
    pub(crate) fn fitted(self, length: Fraction) -> Outcome<Self> {
        above_zero("the length to fit", length)?;
        if self.length() == Fraction::ZERO {
            return self.with(&Self::rest(length)?);
        }
        let factor = length.over(self.length())?;
        self.stretched(factor)
    }

    pub(crate) fn delayed(self, length: Fraction) -> Outcome<Self> {
        let hint = "`.pickup(length)` starts music early";
        Self::rest(from_zero("a delay", length).map_err(|fault| fault.hint(hint))?)?.then(&self)
    }

    /// Hangs its first `length` before its start.
    pub(crate) fn with_pickup(self, length: Fraction) -> Outcome<Self> {
        let rest = self.length().minus(from_zero("a pickup", length)?)?;
        if rest < Fraction::ZERO {
            fail!("a pickup of {length} is longer than this music, which lasts {}", self.length());
        }
        let moved = self.sifted(|event| {
            event.start = event.start.minus(length)?;
            // The first full bar, not the pickup, is where its meter begins.
            if matches!(event.mark(), Some(Mark::Meter(_))) && event.start < Fraction::ZERO {
                (event.start, event.length) = (Fraction::ZERO, event.end()?);
                return Ok(event.length.is_positive());
            }
            Ok(true)
        })?;
        moved.lasting(rest)
    }

    /// The music without its marks, and the marks alone, which take no time.
    pub(super) fn parted_from_marks(self) -> Outcome<(Self, Self)> {
        if !self.events().iter().any(Event::is_mark) {
            return Ok((self, Self::default()));
        }
        let marks = self.clone().sifted(|event| Ok(event.is_mark()))?.lasting(Fraction::ZERO)?;
        Ok((self.sifted(|event| Ok(!event.is_mark()))?, marks))
    }

    pub(super) fn without_open_ties(self) -> Outcome<Self> {
        self.edited(|event| {
            event.close_tie(Link::Apart);
            Ok(())
        })
    }
}
