//! What a run has played: exact notes in parts, with controls, clips, tempos and meters.

mod assemble;
mod channels;
mod maps;
mod performance;
mod ramp;
mod schedule;

use tactus_engine::{Control, Strip};

use crate::base::{Fraction, Span};
use crate::instrument::Instrument;
pub(crate) use performance::Performance;

/// A whole piece. Times count whole notes from its start, and none is negative.
#[derive(Clone, Debug)]
pub struct Score {
    notes: Vec<Note>,
    parts: Vec<Part>,
    strips: Vec<Strip>,
    controls: Vec<ControlChange>,
    clips: Vec<tactus_engine::Clip>,
    tempos: Vec<TempoChange>,
    meters: Vec<MeterChange>,
    length: Fraction,
    key: Option<(u8, bool)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Note {
    pub start: Fraction,
    pub length: Fraction,
    /// A MIDI key, or a pitch between two.
    pub pitch: f64,
    /// From 1 to 127.
    pub velocity: u8,
    /// An index into [`Score::strips`].
    pub strip: u32,
    /// The text that wrote it.
    pub span: Span,
}

/// The notes of one `play` that share an instrument and a channel.
#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    /// From 0 to 15.
    pub channel: u8,
    /// The General MIDI program from 0 to 127, if the instrument has one.
    pub program: Option<u8>,
    pub is_drums: bool,
    pub(crate) instrument: Instrument,
}

/// A ramp is many small changes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ControlChange {
    pub at: Fraction,
    /// An index into [`Score::parts`].
    pub part: u32,
    pub control: Control,
}

/// A ramp is many small changes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TempoChange {
    pub at: Fraction,
    pub beats_per_minute: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeterChange {
    pub at: Fraction,
    pub upper: u16,
    pub lower: u16,
}

impl Score {
    /// In the order of their starts, and at one start in the order played.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// In the order played. Parts that hold only clips come last.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The mix settings of notes, each for one part.
    pub(crate) fn strips(&self) -> &[Strip] {
        &self.strips
    }

    /// The index in [`Self::parts`] of one of this score's notes.
    pub fn part_index(&self, note: &Note) -> usize {
        self.strips.get(note.strip as usize).map_or(0, |strip| strip.part as usize)
    }

    /// In order of time.
    pub fn controls(&self) -> &[ControlChange] {
        &self.controls
    }

    /// In order of time, with the first at 0.
    pub fn tempos(&self) -> &[TempoChange] {
        &self.tempos
    }

    /// In order of time, with the first at 0.
    pub fn meters(&self) -> &[MeterChange] {
        &self.meters
    }

    /// With closing rests. A note may ring on past it.
    pub fn length(&self) -> Fraction {
        self.length
    }

    /// The last key's tonic from 0 to 11, and whether it is minor. `None` for a key that is neither
    /// major nor minor, and for C major, which a score has without asking.
    pub(crate) fn key(&self) -> Option<(u8, bool)> {
        self.key.filter(|key| *key != (0, false))
    }

    /// Whether it plays any sound as a clip, which no MIDI file can hold.
    pub fn has_clips(&self) -> bool {
        !self.clips.is_empty()
    }
}
