//! A compiled score as plain data, from which a schedule is built.

use std::sync::Arc;

use crate::synth::Instrument;
use crate::units::{Beats, Semitones};

/// Everything that a score plays, in any order. No time is negative.
#[derive(Clone, Debug, Default)]
pub struct Timeline {
    pub notes: Vec<Note>,
    pub controls: Vec<ControlChange>,
    pub clips: Vec<Clip>,
    pub parts: Vec<Part>,
    pub strips: Vec<Strip>,
    /// 120 until the first change.
    pub tempos: Vec<TempoChange>,
    /// 4/4 until the first change.
    pub meters: Vec<MeterChange>,
    /// With closing rests, and not yet rounded up to whole bars.
    pub length: Beats,
}

/// The bytes of the text that wrote a note. Offsets past the score's end lie in other files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    pub start: Beats,
    pub end: Beats,
    pub pitch: Semitones,
    /// From 1 to 127.
    pub velocity: u8,
    /// An index into [`Timeline::strips`].
    pub strip: u32,
    pub place: Place,
}

/// The notes of one `play` that share an instrument and a channel.
#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    /// From 0 to 15.
    pub channel: u8,
    /// The General MIDI program from 0 to 127, if the instrument has one.
    pub program: Option<u8>,
    /// Drums are not picked up in mid-note, and are never transposed.
    pub is_drums: bool,
    pub instrument: Arc<Instrument>,
}

/// The notes of one part that share their mix settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strip {
    /// An index into [`Timeline::parts`].
    pub part: u32,
    pub mix: Mix,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mix {
    pub volume: f32,
    /// From -1, left, to 1, right.
    pub pan: f32,
    /// From 0, dry, to 1.
    pub reverb: f32,
    pub echo: Option<Echo>,
}

impl Default for Mix {
    fn default() -> Self {
        Self { volume: 1.0, pan: 0.0, reverb: 0.0, echo: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Echo {
    pub length: Beats,
    pub feedback: f32,
    pub amount: f32,
}

/// Ramps arrive as many small changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ControlChange {
    pub at: Beats,
    /// An index into [`Timeline::parts`].
    pub part: u32,
    pub control: Control,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    Controller { number: u8, value: u8 },
    Bend(Semitones),
}

/// A sound that plays at its own speed, whatever the tempo.
#[derive(Clone, Debug)]
pub struct Clip {
    pub start: Beats,
    /// How much of the sound is skipped.
    pub offset_seconds: f64,
    /// How much of the sound plays.
    pub seconds: f64,
    pub samples: Arc<Samples>,
    /// An index into [`Timeline::strips`].
    pub strip: u32,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    /// Interleaved, and finite.
    pub data: Vec<f32>,
    /// At least 1.
    pub channels: u16,
    /// Frames a second.
    pub rate: u32,
}

/// The tempo holds until the next change. Ramps arrive as many small changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TempoChange {
    pub at: Beats,
    pub beats_per_minute: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeterChange {
    pub at: Beats,
    pub upper: u16,
    pub lower: u16,
}
