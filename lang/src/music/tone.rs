//! A note as it is written, before it has a time.

use super::event::{Event, Kind, Link, Note};
use super::{Pitch, Style};
use crate::base::{Fraction, Outcome, Span, fail};

pub(crate) const USUAL_LENGTH: Fraction = Fraction::one_over(4);
pub(crate) const USUAL_VELOCITY: u8 = 100;
pub(super) const LOUDEST: u8 = 127;
pub(super) const ACCENT: u8 = 20;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tone {
    pub(crate) pitch: Pitch,
    /// From 1 to 127.
    pub(crate) velocity: u8,
    pub(crate) span: Span,
    /// A drum word, whose pitch is its key.
    pub(crate) is_drum: bool,
    /// The root of a chord symbol.
    pub(crate) is_root: bool,
    /// Followed by `~`.
    pub(crate) is_tied: bool,
}

impl Tone {
    #[inline]
    pub(crate) fn new(pitch: Pitch, velocity: u8, span: Span) -> Self {
        Self { pitch, velocity, span, is_drum: false, is_root: false, is_tied: false }
    }

    #[inline]
    pub(super) fn event(self, start: Fraction, length: Fraction, style: Style) -> Event {
        let Self { pitch, velocity, span, is_root, .. } = self;
        let link = if self.is_tied { Link::OpenTie } else { Link::Apart };
        Event {
            start,
            length,
            kind: Kind::Note(Note { pitch, velocity, link, is_root }),
            style,
            span,
        }
    }
}

/// Checks a velocity, and rounds it.
pub(crate) fn velocity(value: f64) -> Outcome<u8> {
    if !(1.0..=LOUDEST.into()).contains(&value.round()) || value < 1.0 {
        fail!(
            "a velocity is from 1 to {LOUDEST}, but this is {value}";
            hint: "64 is fairly soft and 100 is usual; `.volume(0.5)` scales the loudness"
        );
    }
    Ok(value.round() as u8)
}

/// The velocity of a note with `!` after it.
pub(crate) fn accent(velocity: u8) -> u8 {
    velocity.saturating_add(ACCENT).min(LOUDEST)
}

/// Refuses a length that takes no time. `what` names it, as in "a step".
pub(crate) fn above_zero(what: &str, length: Fraction) -> Outcome<Fraction> {
    if !length.is_positive() {
        fail!(
            "{what} must be longer than 0, but this is {length}";
            hint: "lengths count whole notes, so an eighth is 1/8"
        );
    }
    Ok(length)
}

/// Refuses a negative length. `what` names it, as in "a delay".
pub(super) fn from_zero(what: &str, length: Fraction) -> Outcome<Fraction> {
    if length < Fraction::ZERO {
        fail!("{what} cannot be below 0, but this is {length}");
    }
    Ok(length)
}
