//! Meters and tempos.

use std::fmt;

use crate::base::{Fraction, Outcome, fail};

const MOST_BEATS: i64 = 255;
const SHORTEST_BEAT: i64 = 256;
const SLOWEST_TEMPO: f64 = 0.01;
const FASTEST_TEMPO: f64 = 100_000.0;

/// A time signature, never reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Meter {
    pub(crate) upper: u16,
    pub(crate) lower: u16,
}

impl Meter {
    pub(crate) fn new(upper: i64, lower: i64) -> Outcome<Self> {
        if !(1..=MOST_BEATS).contains(&upper) || !(1..=SHORTEST_BEAT).contains(&lower) {
            fail!(
                "{upper}/{lower} is not a meter";
                hint: "a bar has 1 to {MOST_BEATS} beats, and the lower number is from 1 to \
                       {SHORTEST_BEAT}, as in 3/4 or 6/8"
            );
        }
        Ok(Self { upper: upper as u16, lower: lower as u16 })
    }

    /// The length of a bar.
    pub(crate) fn bar(self) -> Fraction {
        Fraction::new(self.upper.into(), self.lower.into()).unwrap_or(Fraction::ONE)
    }
}

impl Default for Meter {
    fn default() -> Self {
        Self { upper: 4, lower: 4 }
    }
}

impl fmt::Display for Meter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.upper, self.lower)
    }
}

/// Checks a number of quarter notes a minute.
pub(crate) fn tempo(beats_per_minute: f64) -> Outcome<f64> {
    if !(SLOWEST_TEMPO..=FASTEST_TEMPO).contains(&beats_per_minute) {
        fail!(
            "a tempo of {beats_per_minute} cannot be played";
            hint: "a tempo counts quarter notes a minute, from {SLOWEST_TEMPO} to {FASTEST_TEMPO}"
        );
    }
    Ok(beats_per_minute)
}
