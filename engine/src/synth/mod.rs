//! The oscillator bank, its instruments and its effects.
#![allow(dead_code, unused_variables)]

mod cycle;
mod instrument;
mod patch;

use std::sync::Arc;

pub use cycle::Cycle;
pub use instrument::Instrument;
pub use patch::{Envelope, Filter, Pass, Patch, Wave};

use crate::timeline::{Clip, Control, Mix, Samples};
use crate::units::Semitones;

/// A note to start.
#[derive(Clone, Copy)]
pub(crate) struct NoteOn<'a> {
    pub(crate) instrument: &'a Instrument,
    /// Whose controllers and bend it obeys.
    pub(crate) part: u32,
    pub(crate) mix: Mix,
    pub(crate) pitch: Semitones,
    pub(crate) velocity: u8,
    /// Above 0 for a note that is picked up in its middle, which then fades in.
    pub(crate) age_seconds: f64,
}

/// A note or clip that was started. Using it after its sound has ended does nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct VoiceId(u64);

/// Only `new` allocates. Every call takes effect at the next frame that is rendered.
pub(crate) struct Synth {}

impl Synth {
    pub(crate) fn new(rate: f64) -> Self {
        Self {}
    }
    pub(crate) fn note_on(&mut self, note: NoteOn) -> VoiceId {
        VoiceId(0)
    }
    pub(crate) fn clip_on(&mut self, clip: &Clip, part: u32, mix: Mix, age_seconds: f64) -> VoiceId {
        VoiceId(0)
    }
    pub(crate) fn note_off(&mut self, voice: VoiceId) {}
    pub(crate) fn cut(&mut self, voice: VoiceId) {}
    pub(crate) fn update(&mut self, voice: VoiceId, part: u32, mix: Mix) {}
    pub(crate) fn control(&mut self, part: u32, control: Control) {}
    pub(crate) fn reset_controls(&mut self) {}
    pub(crate) fn set_tempo(&mut self, beats_per_minute: f64) {}
    pub(crate) fn set_gain(&mut self, gain: f32) {}
    pub(crate) fn silence(&mut self) {}
    pub(crate) fn reset(&mut self) {}
    pub(crate) fn is_silent(&self) -> bool {
        true
    }
    pub(crate) fn keep_sounds(&mut self) {}
    pub(crate) fn spare_sound(&mut self) -> Option<Arc<Samples>> {
        None
    }
    pub(crate) fn render(&mut self, left: &mut [f32], right: &mut [f32]) {
        left.fill(0.0);
        right.fill(0.0);
    }
}
