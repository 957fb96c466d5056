//! The waves, sixteen lanes at a time.

use fearless_simd::prelude::*;

use super::lane::Lanes;
use super::sinc::TOP_SPEED;
use super::vector::{Floats, HALF_TURN, Ints, Row, sine, zigzag};

/// Half the time that a saw's edge takes.
pub(super) const EDGE_FRAMES: f32 = 1.2;

/// The edge's odd powers: the minimax fit for the least aliasing under a quarter of the sample
/// rate. That is 69 dB under a `c7` at 48 kHz, at half the work of the usual cubic spline.
const EDGE: [f32; 3] = [1.744_983_4, -1.129_829_2, 0.384_845_7];

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::synth) enum Shape {
    #[default]
    Sine,
    Triangle,
    Saw,
    Pulse,
    Noise,
    Cycle,
    Recording,
}

impl Shape {
    /// The wave's height. Saws stay in units of phase, which saves a step a frame.
    pub(super) fn height(self) -> f32 {
        match self {
            Self::Saw | Self::Pulse | Self::Noise => HALF_TURN,
            Self::Sine | Self::Triangle | Self::Cycle | Self::Recording => 1.0,
        }
    }

    /// The speed at which it has faded out, since it would only alias.
    pub(super) fn top_speed(self) -> f32 {
        match self {
            Self::Noise => f32::MAX,
            Self::Recording => TOP_SPEED,
            _ => 0.5,
        }
    }
}

/// A falling ramp, whose jump at phase 0 is rounded.
#[inline(always)]
pub(super) fn saw<S: Simd>(phase: Ints<S>, sharpness: Floats<S>) -> Floats<S> {
    let ramp: Floats<S> = phase.to_float();
    let edge = (ramp * sharpness).max(-1.0).min(1.0);
    let squared = edge * edge;
    let series = squared.mul_add(EDGE[2] * HALF_TURN, EDGE[1] * HALF_TURN);
    series.mul_add(squared, EDGE[0] * HALF_TURN).mul_sub(edge, ramp)
}

impl Lanes {
    /// Writes each frame's phase, moved by the modulator if there is one.
    #[inline(always)]
    fn turn<S: Simd>(&mut self, simd: S, has_fm: bool, left: f32, phases: &mut [Row<i32>]) {
        let Self { oscillator, modulator, .. } = self;
        let (mut phase, step) = (oscillator.phase.load(simd), oscillator.step.load(simd));
        if has_fm {
            // A 256th of the scale at first, so that many turns do not overflow.
            let scale = HALF_TURN / 128.0;
            let (mut other, other_step) = (modulator.phase.load(simd), modulator.step.load(simd));
            let mut depth = modulator.depth.at(simd, left) * scale;
            let depth_step = modulator.depth.step.load(simd) * scale;
            for row in phases {
                row.store(phase + ((sine(other) * depth).to_int::<Ints<S>>() << 8));
                phase += step;
                other += other_step;
                depth += depth_step;
            }
            modulator.phase.store(other);
        } else {
            for row in phases {
                row.store(phase);
                phase += step;
            }
        }
        oscillator.phase.store(phase);
    }

    /// Fills `out` with a wave that is computed. For a cycle it leaves only the `phases`.
    #[inline(always)]
    pub(super) fn oscillate<S: Simd>(
        &mut self,
        simd: S,
        (shape, has_fm): (Shape, bool),
        left: f32,
        phases: &mut [Row<i32>],
        out: &mut [Row],
    ) {
        if !matches!(shape, Shape::Noise | Shape::Recording) {
            self.turn(simd, has_fm, left, phases);
        }
        let sharpness = self.oscillator.sharpness.load(simd);
        let frames = out.iter_mut().zip(phases);
        match shape {
            Shape::Sine => {
                for (out, phase) in frames {
                    out.store(sine(phase.load(simd)));
                }
            }
            Shape::Triangle => {
                let sharpness = (sharpness * (HALF_TURN / 2.0)).max(1.0);
                let depth = (sharpness * 3.0).recip();
                for (out, phase) in frames {
                    let sharp = zigzag(phase.load(simd));
                    let corner = (sharp.abs() - 1.0).mul_add(sharpness, 1.0).max(0.0);
                    out.store(sharp - (corner * corner * corner * depth).copysign(sharp));
                }
            }
            Shape::Saw => {
                for (out, phase) in frames {
                    out.store(saw(phase.load(simd), sharpness));
                }
            }
            Shape::Pulse => {
                let width = self.oscillator.width.load(simd);
                for (out, phase) in frames {
                    let phase = phase.load(simd);
                    out.store(saw(phase, sharpness) - saw(phase - width, sharpness));
                }
            }
            Shape::Noise => {
                // Marsaglia's xorshift.
                let mut state = self.oscillator.phase.load(simd).cast_unsigned();
                for (out, _) in frames {
                    state ^= state << 13;
                    state ^= state >> 17;
                    state ^= state << 5;
                    out.store::<S>(state.cast_signed().to_float());
                }
                self.oscillator.phase.store(state.cast_signed());
            }
            Shape::Cycle | Shape::Recording => out.fill(Row::default()),
        }
    }
}
