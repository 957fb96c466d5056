//! Once a tick: envelopes, pitches and filter coefficients, for sixteen lanes at a time.
//!
//! A plan aims at the end of the tick. It is made again when a note starts or ends in mid-tick,
//! which leaves the other lanes on their course.

use fearless_simd::prelude::*;

use super::TICK;
use super::lane::{Contours, Lanes, Ramps, Smooths, Steerings, Tunings};
use super::oscillator::{EDGE_FRAMES, Shape};
use super::vector::{Floats, HALF_TURN, Row, exp2, fall, quarter_sine, sine, unit};

/// Above this share of the sample rate a filter grows unstable, and a wave folds back.
const HIGHEST_SPEED: f32 = 0.49;

/// 140 dB down. Less would lead to denormal numbers, which are slow.
const FAINTEST: f32 = 1e-7;

impl Ramps {
    /// The value when `left` frames of the tick remain.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, simd: S, left: f32) -> Floats<S> {
        self.step.load(simd).mul_add(-left, self.end.load(simd))
    }

    #[inline(always)]
    fn aim<S: Simd>(&mut self, from: Floats<S>, end: Floats<S>, left: f32) {
        self.step.store((end - from) * left.recip());
        self.end.store(end);
    }
}

impl Smooths {
    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, share: f32) {
        let (now, goal) = (self.now.load(simd), self.goal.load(simd));
        let is_there = (goal - now).abs().simd_lt(1e-5);
        self.now.store(is_there.select(goal, (goal - now).mul_add(share, now)));
    }
}

impl Contours {
    #[inline(always)]
    fn decay_progress<S: Simd>(&self, simd: S, age: Floats<S>) -> Floats<S> {
        (age - self.attack.load(simd)) * self.decay_rate.load(simd)
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, age: Floats<S>, since_release: Floats<S>) -> Floats<S> {
        let sustain = self.sustain.load(simd);
        let decay = fall(self.decay_progress(simd, age)).mul_add(-sustain + 1.0, sustain);
        let release = fall(since_release * self.release_rate.load(simd));
        unit(age * self.attack_rate.load(simd)) * decay * release
    }
}

impl Tunings {
    /// The distance from the note that the lane started on.
    #[inline(always)]
    fn travel<S: Simd>(&self, simd: S) -> Floats<S> {
        self.glide_slope.load(simd).mul_add(self.glide_left.load(simd), self.shift.load(simd))
    }
}

impl Lanes {
    /// Moves on to the next tick. `follow` is the share of their way that controllers go in it.
    #[inline(always)]
    pub(super) fn advance<S: Simd>(&mut self, simd: S, follow: Option<f32>) {
        let tick = TICK as f32;
        let Self { level, tuning, sieve, .. } = self;
        self.age.store(self.age.load(simd) + tick);
        self.since_release.store(self.since_release.load(simd) + tick);
        level.fade.store(unit(level.fade_step.load(simd).mul_add(tick, level.fade.load(simd))));
        tuning.glide_left.store((tuning.glide_left.load(simd) - tick).max(0.0));
        let turn = tuning.vibrato_step.load(simd) << TICK.ilog2();
        tuning.vibrato_phase.store(tuning.vibrato_phase.load(simd) + turn);
        level.left.step = Row::default();
        level.right.step = Row::default();
        self.modulator.depth.step = Row::default();
        sieve.band_keep.step = Row::default();
        sieve.band_feed.step = Row::default();
        sieve.low_feed.step = Row::default();
        if let Some(share) = follow {
            let Steerings { left, right, bend, wheel, brightness } = &mut self.steering;
            for smooth in [left, right, bend, wheel, brightness] {
                smooth.follow(simd, share);
            }
        }
    }

    #[inline(always)]
    pub(super) fn plan_pitch<S: Simd>(&mut self, simd: S, shape: Shape, left: f32) {
        let Self { steering, tuning, oscillator, modulator, .. } = self;
        let age = self.age.load(simd);
        let grown = unit(age * tuning.vibrato_growth.load(simd));
        let vibrato = tuning.vibrato.load(simd).mul_add(grown, steering.wheel.now.load(simd));
        let semitones = tuning.travel(simd)
            + steering.bend.now.load(simd)
            + tuning.sweep.load(simd) * fall(age * tuning.sweep_rate.load(simd))
            + vibrato * sine(tuning.vibrato_phase.load(simd));
        let speed = tuning.speed.load(simd) * exp2(semitones * (1.0 / 12.0));
        oscillator.speed.store(speed);
        self.level.audible.store(unit(speed.mul_add(-10.0 / shape.top_speed(), 10.0)));

        let step = (speed.min(HIGHEST_SPEED) * (2.0 * HALF_TURN)).max(1.0);
        oscillator.step.store::<S>(step.to_int());
        let ratio = modulator.ratio.load(simd);
        let modulator_step = (step * ratio).min(HIGHEST_SPEED * 2.0 * HALF_TURN);
        modulator.step.store::<S>(modulator_step.to_int());
        let sustain = modulator.sustain.load(simd);
        let decay = fall(age * modulator.decay_rate.load(simd)).mul_add(-sustain + 1.0, sustain);
        // Gently upwards, where the sidebands have little room.
        let brightness = steering.brightness.now.load(simd);
        let bright = exp2((brightness * 0.6).min(brightness * 0.2));
        let depth = modulator.peak.load(simd) * decay * bright;
        modulator.depth.aim(modulator.depth.at(simd, left), depth, left);

        // Modulation hurries the phase through an edge, which must be that much wider.
        let fastest = step * (depth * ratio).mul_add(std::f32::consts::TAU, 1.0);
        oscillator.sharpness.store((fastest * EDGE_FRAMES).min(HALF_TURN).recip());
    }

    /// `scale` brings the filter's output to 1. Gives a bit for each lane that ends with the tick.
    #[inline(always)]
    pub(super) fn plan_level<S: Simd>(&mut self, simd: S, scale: f32, left: f32) -> u16 {
        let Self { steering, level, tuning, .. } = self;
        let age = self.age.load(simd).min(self.held_for.load(simd));
        let since_release = self.since_release.load(simd);
        let dip = sine(tuning.vibrato_phase.load(simd)).mul_add(0.5, -0.5);
        let height = level.contour.at(simd, age, since_release)
            * level.fade.load(simd)
            * level.tremolo.load(simd).mul_add(dip, 1.0);
        let height = height.simd_lt(FAINTEST).select(Floats::splat(simd, 0.0), height);
        let (jump, scale) = (level.jump.load(simd), level.audible.load(simd) * scale);
        level.jump = Row::default();
        for (ramp, side) in [(&mut level.left, &steering.left), (&mut level.right, &steering.right)]
        {
            let gain = side.now.load(simd) * scale;
            ramp.aim(jump.mul_add(gain, ramp.at(simd, left)), height * gain, left);
        }

        let contour = &level.contour;
        let has_decayed = contour.decay_progress(simd, age).simd_ge(1.0)
            & contour.sustain.load(simd).simd_le(0.0);
        let has_faded = level.fade.load(simd).simd_le(0.0);
        let has_released = (since_release * contour.release_rate.load(simd)).simd_ge(1.0);
        (has_decayed | has_faded | has_released).to_bitmask() as u16
    }

    /// Andrew Simper's trapezoidal filter, multiplied out so that a frame waits for fewer steps.
    #[inline(always)]
    pub(super) fn plan_filter<S: Simd>(&mut self, simd: S, left: f32) {
        let sieve = &mut self.sieve;
        let age = self.age.load(simd).min(self.held_for.load(simd));
        let height = sieve.contour.at(simd, age, self.since_release.load(simd));
        let octaves = sieve.octaves.load(simd).mul_add(height, sieve.cutoff.load(simd))
            + sieve.key_follow.load(simd) * self.tuning.travel(simd)
            + self.steering.brightness.now.load(simd);
        let angle = exp2(octaves.max(-14.0)).min(0.92);
        let (sin, cos) = (quarter_sine(angle), quarter_sine(-angle + 1.0));
        let twice = (sin * sin + cos * cos + sieve.damping.load(simd) * sin * cos).recip() * 2.0;
        let is_tuned = sieve.is_tuned.load(simd).simd_gt(0.0);
        sieve.is_tuned.store(Floats::splat(simd, 1.0));
        for (ramp, end) in [
            (&mut sieve.band_keep, cos * cos * twice - 1.0),
            (&mut sieve.band_feed, sin * cos * twice),
            (&mut sieve.low_feed, sin * sin * twice),
        ] {
            ramp.aim(is_tuned.select(ramp.at(simd, left), end), end, left);
        }
    }

    /// Blends a low-pass into lanes that have no filter of their own, as their brightness falls.
    #[inline(always)]
    pub(super) fn plan_dimming<S: Simd>(&mut self, simd: S) {
        let share = unit(-self.steering.brightness.now.load(simd));
        self.sieve.low_share.store(share);
        self.sieve.input_share.store(share.mul_add(-2.0, 2.0));
    }
}
