//! The state of one oscillator, and of sixteen side by side. Times are in frames.
//!
//! Whatever changes with time holds the value that it will have at the end of the present tick.

use super::Clock;
use super::vector::Row;

/// A value that has a form with one for each lane.
pub(in crate::synth) trait Widen: Copy {
    type Wide: Default;

    fn get(wide: &Self::Wide, lane: usize) -> Self;
    fn put(self, wide: &mut Self::Wide, lane: usize);
}

macro_rules! widen {
    ($($number:ty),+) => {$(
        impl Widen for $number {
            type Wide = Row<$number>;

            fn get(wide: &Self::Wide, lane: usize) -> Self {
                wide.0[lane]
            }

            fn put(self, wide: &mut Self::Wide, lane: usize) {
                wide.0[lane] = self;
            }
        }
    )+};
    ($($(#[$about:meta])* struct $one:ident / $wide:ident {
        $($(#[$comment:meta])* $field:ident: $type:ty,)+
    })+) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Default)]
        pub(in crate::synth) struct $one {
            $($(#[$comment])* pub(in crate::synth) $field: $type,)+
        }

        #[derive(Default)]
        pub(in crate::synth) struct $wide {
            $(pub(super) $field: <$type as Widen>::Wide,)+
        }

        impl Widen for $one {
            type Wide = $wide;

            fn get(wide: &$wide, lane: usize) -> Self {
                Self { $($field: Widen::get(&wide.$field, lane),)+ }
            }

            fn put(self, wide: &mut $wide, lane: usize) {
                $(self.$field.put(&mut wide.$field, lane);)+
            }
        }
    )+};
}

widen!(f32, i32);

widen! {
    /// A straight line through the present tick.
    struct Ramp / Ramps {
        end: f32,
        step: f32,
    }

    /// Follows a controller without a click.
    struct Smooth / Smooths {
        now: f32,
        goal: f32,
    }

    /// An envelope. A rate is one over a time.
    struct Contour / Contours {
        attack: f32,
        attack_rate: f32,
        decay_rate: f32,
        sustain: f32,
        release_rate: f32,
    }

    /// What the mix and the part's controllers ask of a lane.
    struct Steering / Steerings {
        left: Smooth,
        right: Smooth,
        /// In semitones.
        bend: Smooth,
        /// Added vibrato, in semitones.
        wheel: Smooth,
        /// In octaves.
        brightness: Smooth,
    }

    struct Level / Levels {
        contour: Contour,
        tremolo: f32,
        /// From 0 to 1, for a note that is picked up or cut.
        fade: f32,
        fade_step: f32,
        /// Where a lane without an attack starts. 0 once it has.
        jump: f32,
        /// Falls to 0 as the pitch passes what the sample rate can carry.
        audible: f32,
        left: Ramp,
        right: Ramp,
    }

    /// Distances are in semitones.
    struct Tuning / Tunings {
        /// Cycles a frame, or for a recording its frames a frame, before anything bends it.
        speed: f32,
        /// How far slurs have led from the first note.
        shift: f32,
        glide_slope: f32,
        glide_left: f32,
        sweep: f32,
        sweep_rate: f32,
        vibrato: f32,
        vibrato_growth: f32,
        vibrato_phase: i32,
        vibrato_step: i32,
    }

    struct Oscillator / Oscillators {
        /// For noise, the generator's state.
        phase: i32,
        step: i32,
        speed: f32,
        /// One over the phase in which half of an edge passes.
        sharpness: f32,
        width: i32,
    }

    /// Depths are in turns.
    struct Modulator / Modulators {
        phase: i32,
        step: i32,
        ratio: f32,
        peak: f32,
        sustain: f32,
        decay_rate: f32,
        depth: Ramp,
    }

    /// A state-variable filter.
    struct Sieve / Sieves {
        /// In octaves above half the sample rate.
        cutoff: f32,
        /// One over Q.
        damping: f32,
        contour: Contour,
        octaves: f32,
        /// Octaves a semitone.
        key_follow: f32,
        /// 0 until there are coefficients to ramp from, and then 1.
        is_tuned: f32,
        band_keep: Ramp,
        band_feed: Ramp,
        low_feed: Ramp,
        band: f32,
        low: f32,
        input_share: f32,
        band_share: f32,
        low_share: f32,
    }

    /// All zeros is a silent lane.
    struct Lane / Lanes {
        /// Below 0 during a delay. It stands still once nothing depends on it.
        age: f32,
        /// The age at the note's release, or [`NEVER`].
        held_for: f32,
        /// Minus [`NEVER`] until then.
        since_release: f32,
        steering: Steering,
        level: Level,
        tuning: Tuning,
        oscillator: Oscillator,
        modulator: Modulator,
        sieve: Sieve,
    }
}

/// So long that a tick makes no difference, yet finite, so that no product is a NaN.
pub(in crate::synth) const NEVER: f32 = 1e20;

impl Level {
    /// Starts from silence now, and is whole after `frames`.
    pub(in crate::synth) fn fade_in(&mut self, frames: f32, clock: Clock) {
        self.fade_step = frames.recip();
        self.fade = (clock.left as f32 / frames).min(1.0);
        (self.jump, self.left, self.right) = Default::default();
    }
}
