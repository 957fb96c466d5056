//! The master gain, and a limiter that looks at nothing ahead, so that it has no latency.

use super::one_pole;
use crate::synth::{Frame, within};

/// Anything quieter passes untouched.
const KNEE: f32 = 0.9;

/// What the loudest sound comes near.
const CEILING: f32 = 0.99;

/// Longer than half a cycle of the lowest note, which the gain would otherwise follow and distort.
const HOLD_SECONDS: f32 = 0.03;
const RELEASE_HERTZ: f32 = 1.5;
const GAIN_HERTZ: f32 = 30.0;

pub(in crate::synth) struct Limiter {
    gain: f32,
    wanted_gain: f32,
    gain_share: f32,
    /// The recent peak.
    peak: f32,
    held_frames: u32,
    hold_frames: u32,
    release: f32,
}

impl Limiter {
    pub(super) fn new(rate: f32) -> Self {
        Self {
            gain: 1.0,
            wanted_gain: 1.0,
            gain_share: one_pole(GAIN_HERTZ, rate),
            peak: 0.0,
            held_frames: 0,
            hold_frames: (HOLD_SECONDS * rate) as u32,
            release: 1.0 - one_pole(RELEASE_HERTZ, rate),
        }
    }

    pub(in crate::synth) fn set_gain(&mut self, gain: f32, at_once: bool) {
        self.wanted_gain = within(gain, 0.0, 1e3);
        if at_once {
            self.gain = self.wanted_gain;
        }
    }

    /// In silence there is nothing to be gentle with.
    pub(in crate::synth) fn rest(&mut self) {
        (self.gain, self.peak) = (self.wanted_gain, 0.0);
    }

    pub(super) fn apply(&mut self, frames: &mut [Frame]) {
        if self.gain == self.wanted_gain {
            frames.as_flattened_mut().iter_mut().for_each(|sample| *sample *= self.gain);
        } else {
            frames.iter_mut().for_each(|frame| self.glide(frame));
        }
        let samples = frames.as_flattened().iter();
        let is_calm = samples.fold(true, |is_calm, sample| is_calm & (sample.abs() <= KNEE));
        if !is_calm || self.peak > KNEE {
            frames.iter_mut().for_each(|frame| self.limit(frame));
        }
    }

    fn glide(&mut self, frame: &mut Frame) {
        let next = self.gain + (self.wanted_gain - self.gain) * self.gain_share;
        self.gain = if (next - self.gain).abs() < 1e-8 { self.wanted_gain } else { next };
        *frame = frame.map(|sample| sample * self.gain);
    }

    fn limit(&mut self, frame: &mut Frame) {
        debug_assert!(frame.iter().all(|sample| sample.is_finite()));
        *frame = frame.map(|sample| within(sample, -1e9, 1e9));
        let height = frame[0].abs().max(frame[1].abs());
        if height > KNEE && height >= self.peak * 0.99 {
            (self.peak, self.held_frames) = (self.peak.max(height), 0);
        } else if self.held_frames < self.hold_frames {
            self.held_frames += 1;
        } else if self.peak > KNEE {
            self.peak *= self.release;
        }
        if self.peak > KNEE {
            let (excess, room) = (self.peak - KNEE, CEILING - KNEE);
            let gain = (KNEE + room * excess / (excess + room)) / self.peak;
            *frame = frame.map(|sample| sample * gain);
        }
    }
}
