//! Turns a patch and a note into lanes. Every number is held to its range here.

mod clip;
mod sections;
mod unison;

use std::sync::Arc;

use self::unison::Unison;
use super::bank::{Clock, Kind, Lane, NEVER, Oscillator, Reader, Seat, Shape, Start, Tape};
use super::effects::Sends;
use super::{Patch, Wave, within};
use crate::timeline::Samples;
use crate::units::Semitones;

const MIDDLE_C: f32 = 60.0;

/// Leaves room for a chord on each of several instruments.
const WAVE_GAIN: f32 = 0.2;
const RECORDING_GAIN: f32 = 0.5;

/// The start of one note.
#[derive(Clone, Copy)]
pub(super) struct Onset {
    pub(super) clock: Clock,
    pub(super) sends: Sends,
    pub(super) pitch: f32,
    /// 1 at velocity 100.
    pub(super) force: f32,
    pub(super) age_seconds: f64,
    /// How far away the note starts, and the frames that it takes to arrive.
    pub(super) glide: Option<(f32, f32)>,
}

/// The lanes that a note takes for this patch.
pub(super) fn lane_count(patch: &Patch) -> usize {
    copies(patch) * sides(&patch.wave)
}

fn copies(patch: &Patch) -> usize {
    patch.unison.clamp(1, Patch::MOST_UNISON).into()
}

fn sides(wave: &Wave) -> usize {
    match wave {
        Wave::Recording { samples, .. } if samples.channels > 1 => 2,
        _ => 1,
    }
}

fn semitones(distance: Semitones) -> f32 {
    within(distance.0, -256.0, 256.0)
}

fn phase(turns: f64) -> i32 {
    ((turns.rem_euclid(1.0) * 2_f64.powi(32)) as u32).cast_signed()
}

impl Onset {
    pub(super) fn frames(&self, seconds: f32) -> f32 {
        (within(seconds, 0.0, Patch::LONGEST_SECONDS) * self.clock.rate).max(1e-3)
    }

    fn age_frames(&self) -> f64 {
        (self.age_seconds.max(0.0) * f64::from(self.clock.rate)).round().min(1e14)
    }

    /// One of the [`lane_count`] lanes of the instrument's `layer`.
    pub(super) fn lane(&self, patch: &Patch, layer: usize, index: usize) -> Start {
        let (copy, side) = (index / sides(&patch.wave), index % sides(&patch.wave));
        let unison = Unison { copy, copies: copies(patch) };
        let key = patch.pitch.map_or(self.pitch, semitones);
        let pitch = key + semitones(patch.transpose) + unison.place() * semitones(patch.detune);
        let speed = self.speed(&patch.wave, pitch);
        let age = self.age_frames() - f64::from(self.frames(patch.delay)).floor();
        let turns = unison.turns() + age * speed;
        let haste = (within(patch.key_decay, -4.0, 4.0) * (key - MIDDLE_C) / 12.0).clamp(-8.0, 8.0);
        let haste = haste.exp2();

        let mut lane = Lane {
            age: (age + self.clock.left as f64) as f32,
            held_for: NEVER,
            since_release: -NEVER,
            level: self.level(patch, haste, age),
            tuning: self.tuning(patch, speed as f32, unison, age),
            oscillator: Oscillator { phase: phase(turns), ..Oscillator::default() },
            modulator: self.modulator(patch, speed as f32, haste, turns),
            sieve: self.sieve(patch.filter, key, haste),
            ..Lane::default()
        };
        let (shape, gain, reader) = match &patch.wave {
            Wave::Sine => (Shape::Sine, WAVE_GAIN, Reader::None),
            Wave::Triangle => (Shape::Triangle, WAVE_GAIN, Reader::None),
            Wave::Saw => (Shape::Saw, WAVE_GAIN, Reader::None),
            Wave::Pulse(width) => {
                lane.oscillator.width = phase(within(*width, 0.01, 0.99).into());
                (Shape::Pulse, WAVE_GAIN, Reader::None)
            }
            Wave::Noise => {
                lane.oscillator.phase = noise_seed(self.pitch, layer, copy);
                // At a higher rate, less of the noise falls within hearing.
                (Shape::Noise, WAVE_GAIN * (self.clock.rate / 48_000.0).sqrt(), Reader::None)
            }
            Wave::Cycle(cycle) => (Shape::Cycle, WAVE_GAIN, Reader::Cycle(cycle.clone())),
            Wave::Recording { samples, .. } => {
                (Shape::Recording, RECORDING_GAIN, tape(samples, side, age * speed))
            }
        };
        let seat = Seat {
            gain: gain * within(patch.gain, 0.0, 1e3) / (unison.copies as f32).sqrt(),
            pan: within(patch.pan, -1.0, 1.0) + unison.pan() * within(patch.spread, 0.0, 1.0),
            follows_keys: patch.pitch.is_none(),
            reader,
        };
        let (has_fm, pass) = (lane.modulator.peak > 0.0, patch.filter.map(|filter| filter.pass));
        let kind = Kind { shape, has_fm, pass, sends: self.sends };
        Start { kind, motion: self.motion(&lane), lane, seat }
    }

    fn speed(&self, wave: &Wave, pitch: f32) -> f64 {
        let (hertz, at) = match wave {
            Wave::Recording { samples, root } => (samples.rate.into(), semitones(*root)),
            _ => (440.0, 69.0),
        };
        let octaves = f64::from((pitch - at) / 12.0).clamp(-24.0, 24.0);
        hertz * octaves.exp2() / f64::from(self.clock.rate)
    }
}

fn tape(samples: &Arc<Samples>, side: usize, position: f64) -> Reader {
    Reader::Tape(Tape { samples: Arc::clone(samples), side, position, end: f64::INFINITY })
}

/// The same note has the same noise, wherever it is played from. Never 0, where xorshift stays.
fn noise_seed(pitch: f32, layer: usize, copy: usize) -> i32 {
    let place = u64::from(pitch.to_bits()) ^ ((layer as u64) << 8 | copy as u64) << 32;
    let mixed = (place ^ place >> 29).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed >> 32) as i32 | 1
}
