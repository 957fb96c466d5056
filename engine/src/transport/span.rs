//! A run of frames through which time moves evenly.
//!
//! Positions count from the score's start, in beats, or in seconds where its own tempo rules.

use std::ops::Range;

use super::TICK;

/// An event halfway between two frames falls on the later, whichever way its sum was rounded.
const HALF_FRAME: f64 = 0.499;

#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub(crate) frames: Range<usize>,
    /// At the first frame.
    pub(super) position: f64,
    /// A frame's worth of position.
    pub(super) speed: f64,
    /// Nothing from here on is played, since the host's loop ends.
    pub(super) limit: f64,
    /// See [`Moment::seconds`].
    pub(super) seconds: f64,
    pub(super) rate: f64,
    /// Set unless this span goes on from the last.
    pub(crate) jump: Option<Jump>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Jump {
    /// Events from here on are played, though it may lie a little before the span.
    pub(crate) from: f64,
    /// The length of a loop that the host did not tell of, and whose end we have played past.
    pub(crate) hidden_loop: Option<f64>,
}

/// The time at one frame.
pub(crate) struct Moment {
    pub(crate) position: f64,
    /// Events before this position belong to this frame, or to an earlier one.
    pub(crate) horizon: f64,
    /// How far the host may have missed the position that it means.
    pub(crate) slack: f64,
    /// How long the player has run, whatever the transport did.
    pub(crate) seconds: f64,
    speed: f64,
    rate: f64,
}

impl Moment {
    /// In whole frames, at the present tempo.
    pub(crate) fn seconds_since(&self, position: f64) -> f64 {
        ((self.position - position) / self.speed + HALF_FRAME).floor().max(0.0) / self.rate
    }
}

impl Span {
    pub(crate) fn moment(&self, frame: usize) -> Moment {
        let Self { speed, rate, .. } = *self;
        let offset = (frame - self.frames.start) as f64;
        let position = self.position + offset * speed;
        let horizon = (position + HALF_FRAME * speed).min(self.limit);
        let seconds = self.seconds + offset / rate;
        Moment { position, horizon, slack: slack(speed), seconds, speed, rate }
    }

    /// The frame nearest to `position`, kept within this span and its end.
    pub(crate) fn frame_of(&self, position: f64) -> usize {
        if position >= self.limit {
            return self.frames.end;
        }
        let offset = ((position - self.position) / self.speed + 1.0 - HALF_FRAME) as usize;
        self.frames.start + offset.min(self.frames.len())
    }
}

/// How far a host may miss the position that it means, by rounding it to a tick and to a frame.
pub(super) fn slack(speed: f64) -> f64 {
    TICK + speed
}
