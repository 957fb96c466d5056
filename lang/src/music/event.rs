//! What music is made of: notes, rests, clips and marks, each at an exact time.

use std::sync::Arc;

use tactus_engine::Samples;

use super::counted::Counted;
use super::{Meter, Pitch, Style};
use crate::base::{Fraction, Outcome, Span, budget, fail};

/// What handling one event costs, in the evaluator's steps.
const STEPS_AN_EVENT: u64 = 10;

#[derive(Clone, Debug)]
pub(crate) struct Event {
    /// Below zero in a pickup.
    pub(crate) start: Fraction,
    pub(crate) length: Fraction,
    pub(crate) kind: Kind,
    pub(crate) style: Style,
    pub(crate) span: Span,
}

// A million notes must fit in memory several times over.
const _: () = assert!(size_of::<Event>() <= 64);

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Note(Note),
    /// Silent, but a step of its own.
    Rest,
    Clip(Counted<Clip>),
    Mark(Counted<Mark>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Note {
    pub(crate) pitch: Pitch,
    pub(crate) velocity: u8,
    pub(super) link: Link,
    /// The root of a chord symbol.
    pub(super) is_root: bool,
}

/// How a note leads to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Link {
    Apart,
    /// Written with `~`, and nothing follows it yet.
    OpenTie,
    /// Written with `~`, and another pitch followed.
    Slur,
}

/// A sound, which plays at its own speed however long its event is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clip {
    pub(crate) samples: Arc<Samples>,
    pub(crate) offset_seconds: f64,
    pub(crate) seconds: f64,
    /// At the tempo when it became music, which is how cuts find their place in it.
    pub(super) seconds_a_whole_note: f64,
}

/// Something that holds for a passage. Two values make a straight ramp across it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    /// Its last value holds afterwards.
    Controller {
        number: u8,
        from: f64,
        to: f64,
    },
    /// In semitones. It ends with its passage, but one without a length holds until the next.
    Bend {
        from: f64,
        to: f64,
    },
    Tempo {
        from: f64,
        to: f64,
    },
    Meter(Meter),
}

/// What a mark sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Target {
    Controller(u8),
    Bend,
    Tempo,
    Meter,
}

impl Mark {
    pub(super) fn target(self) -> Target {
        match self {
            Self::Controller { number, .. } => Target::Controller(number),
            Self::Bend { .. } => Target::Bend,
            Self::Tempo { .. } => Target::Tempo,
            Self::Meter(_) => Target::Meter,
        }
    }

    /// Whether it belongs to one part, rather than to the whole piece.
    pub(crate) fn is_control(self) -> bool {
        matches!(self, Self::Controller { .. } | Self::Bend { .. })
    }

    /// The stretch of a ramp between two shares of its length. From 1 to 0 turns it round.
    pub(super) fn between(mut self, first: f64, last: f64) -> Self {
        if let Self::Controller { from, to, .. }
        | Self::Bend { from, to }
        | Self::Tempo { from, to } = &mut self
        {
            (*from, *to) = (along(*from, *to, first), along(*from, *to, last));
        }
        self
    }
}

/// The value at a share of the way, and exactly `to` at the end.
pub(crate) fn along(from: f64, to: f64, share: f64) -> f64 {
    if share == 1.0 { to } else { from + (to - from) * share }
}

impl Event {
    pub(super) fn rest(start: Fraction, length: Fraction, style: &Style) -> Self {
        Self { start, length, kind: Kind::Rest, style: style.clone(), span: Span::default() }
    }

    #[inline]
    pub(crate) fn end(&self) -> Outcome<Fraction> {
        self.start.plus(self.length)
    }

    #[inline]
    pub(crate) fn note(&self) -> Option<&Note> {
        if let Kind::Note(note) = &self.kind { Some(note) } else { None }
    }

    #[inline]
    pub(super) fn note_mut(&mut self) -> Option<&mut Note> {
        if let Kind::Note(note) = &mut self.kind { Some(note) } else { None }
    }

    /// The note, unless it is a drum's.
    pub(super) fn pitched(&self) -> Option<&Note> {
        self.note().filter(|_| !self.style.is_on_kit())
    }

    pub(crate) fn mark(&self) -> Option<Mark> {
        if let Kind::Mark(mark) = &self.kind { Some(**mark) } else { None }
    }

    pub(super) fn is_mark(&self) -> bool {
        matches!(self.kind, Kind::Mark(_))
    }

    pub(crate) fn is_rest(&self) -> bool {
        matches!(self.kind, Kind::Rest)
    }

    /// Whether it is a note or a clip.
    pub(super) fn sounds(&self) -> bool {
        matches!(self.kind, Kind::Note(_) | Kind::Clip(_))
    }

    #[inline]
    pub(super) fn has_open_tie(&self) -> bool {
        self.note().is_some_and(|note| note.link == Link::OpenTie)
    }

    /// Turns an open tie into something else.
    pub(super) fn close_tie(&mut self, link: Link) {
        if let Some(note) = self.note_mut().filter(|note| note.link == Link::OpenTie) {
            note.link = link;
        }
    }

    pub(super) fn moved(&self, by: Fraction) -> Outcome<Self> {
        Ok(Self { start: self.start.plus(by)?, ..self.clone() })
    }
}

/// Pays for handling some events.
#[inline]
pub(crate) fn pay(events: usize) -> Outcome<()> {
    budget::spend((events as u64).saturating_mul(STEPS_AN_EVENT))
}

/// Refuses a number of events above the limit.
#[inline]
pub(crate) fn allow(events: usize) -> Outcome<()> {
    if events > budget::MOST_EVENTS {
        fail!(
            "this makes too many notes: the limit is 5,000,000 events";
            hint: "in a DAW the score loops by itself, so one time through is enough"
        );
    }
    Ok(())
}
