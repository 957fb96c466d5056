//! The state of a channel that a note needs, and the messages that bring it about.

use tactus_engine::{BendRange, Mix, Semitones};

use super::codes::{BEND_CENTRE, PAN, VOLUME};
use super::track::Track;

/// Program, volume and pan, as a synth is sent them.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Setup {
    program: Option<u8>,
    volume: u8,
    pan: u8,
}

impl Default for Setup {
    /// What a General MIDI synth starts with.
    fn default() -> Self {
        Self { program: None, volume: 100, pan: 64 }
    }
}

impl Setup {
    /// This setup, which a score's own controllers made, under a program and a mix.
    pub(super) fn mixed(self, program: Option<u8>, mix: Mix) -> Self {
        let byte = |value: f32| value.round().clamp(0.0, 127.0) as u8;
        Self {
            program,
            // General MIDI's gain is the square of the controller.
            volume: byte(f32::from(self.volume) * mix.volume.abs().sqrt()),
            pan: byte(f32::from(self.pan) + mix.pan * 64.0),
        }
    }

    /// The value of a controller, if it is one of those kept here.
    pub(super) fn controller(&mut self, number: u8) -> Option<&mut u8> {
        match number {
            VOLUME => Some(&mut self.volume),
            PAN => Some(&mut self.pan),
            _ => None,
        }
    }

    /// Sends whatever differs from any of `known`.
    pub(super) fn send(self, known: &[Self], track: &mut Track, tick: u64) {
        if let Some(program) = self.program
            && known.iter().any(|known| known.program != self.program)
        {
            track.program(tick, program);
        }
        if known.iter().any(|known| known.volume != self.volume) {
            track.controller(tick, VOLUME, self.volume);
        }
        if known.iter().any(|known| known.pan != self.pan) {
            track.controller(tick, PAN, self.pan);
        }
    }
}

/// A channel's bend: what the score asks for, plus the distance of the last note from its key.
#[derive(Clone, Copy)]
pub(super) struct Wheel {
    pub(super) bend: f32,
    pub(super) tuning: f32,
    range: BendRange,
    sent: u16,
}

impl Wheel {
    pub(super) fn reaching(widest: f32) -> Self {
        Self {
            bend: 0.0,
            tuning: 0.0,
            range: BendRange::covering(Semitones(widest)),
            sent: BEND_CENTRE,
        }
    }

    /// Sends the range, unless it is the one that synths start with.
    pub(super) fn introduce(self, track: &mut Track) {
        if self.range != Self::reaching(0.0).range {
            for (number, value) in self.range.controllers() {
                track.controller(0, number, value);
            }
        }
    }

    pub(super) fn send(&mut self, track: &mut Track, tick: u64) {
        let value = self.range.value(Semitones(self.bend + self.tuning));
        if std::mem::replace(&mut self.sent, value) != value {
            track.bend(tick, value);
        }
    }
}
