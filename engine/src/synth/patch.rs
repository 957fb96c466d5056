//! The settings of one oscillator, its filter and its envelopes.

use std::sync::Arc;

use super::Cycle;
use crate::timeline::Samples;
use crate::units::Semitones;

/// One layer of an instrument. Times are in seconds. Any number is safe: a note holds each to the
/// range in which it makes sense.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    pub wave: Wave,
    pub gain: f32,
    /// From -1, left, to 1, right.
    pub pan: f32,
    /// The silence between the start of a note and the start of this layer.
    pub delay: f32,
    pub envelope: Envelope,
    /// At 1, every decay takes half as long an octave above middle C.
    pub key_decay: f32,
    pub filter: Option<Filter>,
    /// Copies of the oscillator.
    pub unison: u8,
    /// How far the outer copies lie from the pitch.
    pub detune: Semitones,
    /// How far the outer copies lie from the middle, from 0 to 1.
    pub spread: f32,
    /// How far a sine moves the oscillator's phase, in radians.
    pub fm: f32,
    /// That sine's frequency over the oscillator's.
    pub fm_ratio: f32,
    pub fm_decay: f32,
    pub fm_sustain: f32,
    pub vibrato: Semitones,
    /// How far the level dips, from 0 to 1, at the vibrato's rate.
    pub tremolo: f32,
    /// In hertz.
    pub vibrato_rate: f32,
    /// How long the vibrato takes to grow.
    pub vibrato_delay: f32,
    /// The pitch of every note, whatever is played.
    pub pitch: Option<Semitones>,
    pub transpose: Semitones,
    /// How far above its pitch a note starts.
    pub pitch_env: Semitones,
    pub pitch_decay: f32,
    /// Makes the instrument play one note at a time, and slide between notes that touch.
    pub glide: Option<f32>,
}

impl Patch {
    /// The most copies of an oscillator.
    pub const MOST_UNISON: u8 = 16;

    /// The longest that any of its times can be.
    pub const LONGEST_SECONDS: f32 = 100.0;

    /// Whether it sounds for as long as a note is held.
    pub(super) fn sustains(&self) -> bool {
        self.envelope.sustain > 0.0 && !matches!(self.wave, Wave::Recording { .. })
    }
}

impl Default for Patch {
    fn default() -> Self {
        Self {
            wave: Wave::Saw,
            gain: 1.0,
            pan: 0.0,
            delay: 0.0,
            envelope: Envelope { attack: 0.005, decay: 0.3, sustain: 1.0, release: 0.1 },
            key_decay: 0.0,
            filter: None,
            unison: 1,
            detune: Semitones(0.0),
            spread: 0.0,
            fm: 0.0,
            fm_ratio: 1.0,
            fm_decay: 0.0,
            fm_sustain: 1.0,
            vibrato: Semitones(0.0),
            tremolo: 0.0,
            vibrato_rate: 5.5,
            vibrato_delay: 0.0,
            pitch: None,
            transpose: Semitones(0.0),
            pitch_env: Semitones(0.0),
            pitch_decay: 0.0,
            glide: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Wave {
    Sine,
    Triangle,
    Saw,
    /// High for this share of each cycle: a square at one half.
    Pulse(f32),
    Noise,
    Cycle(Cycle),
    /// Plays once, and at its own speed at the pitch `root`.
    Recording {
        samples: Arc<Samples>,
        root: Semitones,
    },
}

impl Wave {
    /// Modulating any other wave would move it off centre.
    pub fn takes_fm(&self) -> bool {
        matches!(self, Self::Sine | Self::Triangle | Self::Saw | Self::Pulse(0.5))
    }
}

/// Rises to 1, falls to `sustain`, and falls to 0 once the note ends. Each takes exactly its time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Envelope {
    pub attack: f32,
    pub decay: f32,
    pub sustain: f32,
    pub release: f32,
}

/// Two poles, so 12 dB an octave.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Filter {
    pub pass: Pass,
    /// In hertz, for middle C at velocity 100.
    pub cutoff: f32,
    /// From 0, flat, to 1.
    pub resonance: f32,
    pub envelope: Envelope,
    /// The octaves by which the top of the envelope raises the cutoff.
    pub envelope_octaves: f32,
    /// At 1, the cutoff moves as far as the pitch.
    pub key_follow: f32,
    /// The octaves by which the cutoff falls from velocity 100 to 0.
    pub velocity_follow: f32,
}

impl Filter {
    /// A filter that nothing moves.
    pub fn new(pass: Pass, cutoff: f32) -> Self {
        Self {
            pass,
            cutoff,
            resonance: 0.0,
            envelope: Envelope { attack: 0.0, decay: 0.0, sustain: 0.0, release: 0.0 },
            envelope_octaves: 0.0,
            key_follow: 0.0,
            velocity_follow: 0.0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    Low,
    Band,
    High,
}
