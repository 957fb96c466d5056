//! A two-pole state-variable filter, with trapezoidal integrators.

use std::f64::consts::{PI, SQRT_2};

use super::Sound;
use super::arithmetic::Cost;
use crate::base::Outcome;

/// Keeps full resonance a ring that dies away.
const LEAST_DAMPING: f64 = 0.04;

/// Far below hearing, and far above the denormal numbers that slow a processor down.
const INAUDIBLE: f64 = 1e-100;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    Low,
    High,
}

#[derive(Clone, Copy, Default)]
struct Integrators {
    band: f64,
    low: f64,
}

impl Sound {
    /// With a `resonance` of 0 the response is Butterworth's, 3 dB down at the cutoff.
    pub(crate) fn filtered(self, pass: Pass, cutoff_hz: f64, resonance: f64) -> Outcome<Self> {
        let shape = self.shape();
        let cycles_a_frame = cutoff_hz / f64::from(shape.rate);
        if cycles_a_frame >= 0.5 {
            return if pass == Pass::Low { Ok(self) } else { Self::silence(shape) };
        }
        let gain = libm::tan(PI * cycles_a_frame);
        let damping = SQRT_2 + (LEAST_DAMPING - SQRT_2) * resonance;
        let scale = 1.0 / (1.0 + gain * (gain + damping));
        let mut channels = vec![Integrators::default(); shape.width()];
        self.rewrite(Cost::RECURSION, |_, block| {
            for (channel, kept) in channels.iter_mut().enumerate() {
                let mut state = *kept;
                for sample in block[channel..].iter_mut().step_by(shape.width()) {
                    let high = (*sample - state.low - (damping + gain) * state.band) * scale;
                    let band = gain * high + state.band;
                    let low = gain * band + state.low;
                    state = Integrators { band: band + gain * high, low: low + gain * band };
                    *sample = if pass == Pass::Low { low } else { high };
                }
                let has_died = state.band.abs() + state.low.abs() < INAUDIBLE;
                *kept = if has_died { Integrators::default() } else { state };
            }
        })
    }
}
