//! Turns a patch and a note into lanes. Every number is held to its range here.

use std::f32::consts::{SQRT_2, TAU};
use std::sync::Arc;

use super::bank::{
    Clock, Contour, Kind, Lane, Level, Modulator, Motion, NEVER, Oscillator, Reader, Seat, Shape,
    Sieve, Start, Tape, Tuning,
};
use super::effects::Sends;
use super::{Envelope, Filter, Pass, Patch, Wave, within};
use crate::timeline::{Clip, Samples};
use crate::units::Semitones;

const MIDDLE_C: f32 = 60.0;

/// A note that ended faster would click.
const SHORTEST_RELEASE_SECONDS: f32 = 0.002;

/// Leaves room for a chord on each of several instruments.
const WAVE_GAIN: f32 = 0.2;
const RECORDING_GAIN: f32 = 0.5;

/// Where the low-pass of a patch without a filter starts, when its brightness is lowered.
const DIMMING_HERTZ: f32 = 12_000.0;

/// A clip that starts in mid-wave fades in, but keeps its punch.
const SLICE_FADE_SECONDS: f32 = 0.001;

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
        (self.age_seconds.max(0.0).min(1e9) * f64::from(self.clock.rate)).round()
    }

    /// A clip is a recording at its own speed and level, without an envelope.
    pub(super) fn clip(self, clip: &Clip) -> impl Iterator<Item = Start> {
        let samples = &clip.samples;
        let patch = Patch {
            wave: Wave::Recording { samples: Arc::clone(samples), root: Semitones(self.pitch) },
            gain: RECORDING_GAIN.recip(),
            envelope: Envelope { attack: 0.0, decay: 0.0, sustain: 1.0, release: 0.0 },
            ..Patch::default()
        };
        let frames = |seconds: f64| (seconds * f64::from(samples.rate)).round();
        let (first, end) =
            (frames(clip.offset_seconds), frames(clip.offset_seconds + clip.seconds));
        let is_cut_short = end * f64::from(samples.channels) < samples.data.len() as f64;
        (0..lane_count(&patch)).map(move |index| {
            let mut start = self.lane(&patch, 0, index);
            if let Reader::Tape(tape) = &mut start.seat.reader {
                tape.position += first;
                tape.end = if is_cut_short { end } else { tape.end };
            }
            if first > 0.0 && self.age_frames() == 0.0 {
                start.lane.level.fade_in(self.frames(SLICE_FADE_SECONDS), self.clock);
            }
            start
        })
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

    fn contour(&self, envelope: Envelope, haste: f32) -> Contour {
        Contour {
            attack: self.frames(envelope.attack),
            attack_rate: self.frames(envelope.attack).recip(),
            decay_rate: haste / self.frames(envelope.decay),
            sustain: within(envelope.sustain, 0.0, 1.0),
            release_rate: self.frames(envelope.release.max(SHORTEST_RELEASE_SECONDS)).recip(),
        }
    }

    fn level(&self, patch: &Patch, haste: f32, age: f64) -> Level {
        let contour = self.contour(patch.envelope, haste);
        let tremolo = within(patch.tremolo, 0.0, 1.0);
        let mut level = Level { contour, tremolo, fade: 1.0, ..Level::default() };
        if self.age_frames() > 0.0 {
            level.fade_in(self.clock.fade_frames, self.clock);
        } else if contour.attack < 1.0 && age == 0.0 {
            level.jump = if contour.decay_rate > 1.0 { contour.sustain } else { 1.0 };
        }
        level
    }

    fn tuning(&self, patch: &Patch, speed: f32, unison: Unison, age: f64) -> Tuning {
        let (distance, frames) = self.glide.filter(|_| patch.pitch.is_none()).unwrap_or((0.0, 1.0));
        // The players of a section do not shake in step.
        let hertz = within(patch.vibrato_rate, 0.0, 100.0) * (1.0 + 0.08 * unison.place());
        let turns = f64::from(hertz / self.clock.rate);
        let start = unison.copy as f64 * 0.38;
        Tuning {
            speed,
            shift: 0.0,
            glide_slope: distance / frames,
            glide_left: (frames - self.clock.left as f32).max(0.0),
            sweep: semitones(patch.pitch_env),
            sweep_rate: self.frames(patch.pitch_decay).recip(),
            vibrato: semitones(patch.vibrato),
            vibrato_growth: self.frames(patch.vibrato_delay).recip(),
            vibrato_phase: phase(start + turns * (age + self.clock.left as f64)),
            vibrato_step: phase(turns),
        }
    }

    fn modulator(&self, patch: &Patch, speed: f32, haste: f32, turns: f64) -> Modulator {
        let ratio = within(patch.fm_ratio, 0.01, 64.0);
        // Well within Carson's rule, so that the sidebands of a high note do not fold back.
        let room = 0.6 * ((0.55 / speed - 1.0) / ratio - 1.5).max(0.0);
        let index = (within(patch.fm, 0.0, 100.0) * (0.4 + 0.6 * self.force)).min(room);
        let mut modulator = Modulator {
            phase: phase(turns * f64::from(ratio)),
            ratio,
            peak: if patch.wave.takes_fm() { index / TAU } else { 0.0 },
            sustain: within(patch.fm_sustain, 0.0, 1.0),
            decay_rate: haste / self.frames(patch.fm_decay),
            ..Modulator::default()
        };
        modulator.depth.end = modulator.peak;
        modulator
    }

    fn sieve(&self, filter: Option<Filter>, key: f32, haste: f32) -> Sieve {
        let filter = filter.unwrap_or(Filter::new(Pass::Low, DIMMING_HERTZ));
        // From a flat response to a Q of 20.
        let damping = SQRT_2 * (-4.8 * within(filter.resonance, 0.0, 1.0)).exp2();
        let [input_share, band_share, low_share] = match filter.pass {
            Pass::Low => [0.0, 0.0, 1.0],
            Pass::Band => [0.0, damping, 0.0],
            Pass::High => [2.0, -damping, -1.0],
        };
        let key_follow = within(filter.key_follow, -4.0, 4.0) / 12.0;
        Sieve {
            cutoff: (within(filter.cutoff, 1.0, 1e6) * 2.0 / self.clock.rate).log2()
                + key_follow * (key - MIDDLE_C)
                + within(filter.velocity_follow, -16.0, 16.0) * (self.force - 1.0),
            damping,
            contour: self.contour(filter.envelope, haste),
            octaves: within(filter.envelope_octaves, -16.0, 16.0),
            key_follow,
            input_share,
            band_share,
            low_share,
            ..Sieve::default()
        }
    }

    /// Everything is planned at least once.
    fn motion(&self, lane: &Lane) -> Motion {
        let Lane { level, tuning, modulator, sieve, .. } = lane;
        let until = |matters: bool, age: f32| if matters { (age - lane.age).max(1.0) } else { 1.0 };
        let settled = |contour: &Contour| {
            contour.attack + if contour.sustain < 1.0 { contour.decay_rate.recip() } else { 0.0 }
        };
        let glide = if tuning.glide_slope == 0.0 { 0.0 } else { tuning.glide_left };
        Motion {
            level: until(true, settled(&level.contour))
                .max(until(level.tremolo > 0.0, NEVER))
                .max(self.clock.fade_frames),
            pitch: until(tuning.sweep != 0.0, tuning.sweep_rate.recip())
                .max(until(modulator.peak > 0.0, modulator.decay_rate.recip()))
                .max(until(tuning.vibrato != 0.0, NEVER))
                .max(glide),
            filter: until(sieve.octaves != 0.0, settled(&sieve.contour)).max(glide),
            steering: 0.0,
        }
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

#[derive(Clone, Copy)]
struct Unison {
    copy: usize,
    copies: usize,
}

impl Unison {
    /// From -1 to 1.
    fn place(self) -> f32 {
        (2.0 * self.copy as f32 - (self.copies - 1) as f32) / (self.copies - 1).max(1) as f32
    }

    /// Every other pair changes sides, so that neither side is flat.
    fn pan(self) -> f32 {
        let pair = self.copy.min(self.copies - 1 - self.copy);
        if pair.is_multiple_of(2) { self.place() } else { -self.place() }
    }

    /// Schroeder's phases, with which copies neither pile up nor cancel at the start.
    fn turns(self) -> f64 {
        (self.copy * (self.copy + self.copies % 2)) as f64 / (2 * self.copies) as f64
    }
}
