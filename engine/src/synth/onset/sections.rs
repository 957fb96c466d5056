//! The starting state of each section of a lane.

use std::f32::consts::{SQRT_2, TAU};

use super::{MIDDLE_C, Onset, Unison, phase, semitones};
use crate::synth::bank::{Contour, Lane, Level, Modulator, Motion, NEVER, Sieve, Tuning};
use crate::synth::{Envelope, Filter, Pass, Patch, within};

/// A note that ended faster would click.
const SHORTEST_RELEASE_SECONDS: f32 = 0.002;

/// Where the low-pass of a patch without a filter starts, when its brightness is lowered.
const DIMMING_HERTZ: f32 = 12_000.0;

impl Onset {
    fn contour(&self, envelope: Envelope, haste: f32) -> Contour {
        Contour {
            attack: self.frames(envelope.attack),
            attack_rate: self.frames(envelope.attack).recip(),
            decay_rate: haste / self.frames(envelope.decay),
            sustain: within(envelope.sustain, 0.0, 1.0),
            release_rate: self.frames(envelope.release.max(SHORTEST_RELEASE_SECONDS)).recip(),
        }
    }

    pub(super) fn level(&self, patch: &Patch, haste: f32, age: f64) -> Level {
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

    pub(super) fn tuning(&self, patch: &Patch, speed: f32, unison: Unison, age: f64) -> Tuning {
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

    pub(super) fn modulator(&self, patch: &Patch, speed: f32, haste: f32, turns: f64) -> Modulator {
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

    pub(super) fn sieve(&self, filter: Option<Filter>, key: f32, haste: f32) -> Sieve {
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
    pub(super) fn motion(&self, lane: &Lane) -> Motion {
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
