//! Numbers, exact or not.

use std::cmp::Ordering;
use std::fmt;

use crate::base::{Fraction, Outcome, budget, fail};

/// Finding the simplest fraction near a float takes about as long as this many instructions.
const STEPS_A_SEARCH: u64 = 24;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Number {
    Exact(Fraction),
    Float(f64),
}

impl Number {
    /// Refuses infinity and NaN, so that neither reaches a note or a sound.
    pub(crate) fn finite(float: f64) -> Outcome<Self> {
        if float.is_nan() {
            fail!("this has no answer among the real numbers");
        }
        if float.is_infinite() {
            fail!("this number is too large");
        }
        Ok(Self::Float(float))
    }

    pub(crate) fn to_f64(self) -> f64 {
        match self {
            Self::Exact(fraction) => fraction.to_f64(),
            Self::Float(float) => float,
        }
    }

    /// A float becomes the simplest fraction near it.
    pub(crate) fn to_fraction(self) -> Outcome<Fraction> {
        match self {
            Self::Exact(fraction) => Ok(fraction),
            Self::Float(float) => {
                budget::spend(STEPS_A_SEARCH).and_then(|()| Fraction::from_float(float))
            }
        }
    }

    pub(crate) fn to_whole(self) -> Outcome<i64> {
        match self.to_fraction()?.to_whole() {
            Some(whole) => Ok(whole),
            None => fail!(
                "this needs a whole number, but got {self}";
                hint: "`round(…)` and `floor(…)` give one"
            ),
        }
    }

    pub(crate) fn floor(self) -> Outcome<i64> {
        self.rounded(Fraction::floor, libm::floor)
    }

    pub(crate) fn ceil(self) -> Outcome<i64> {
        self.rounded(Fraction::ceil, libm::ceil)
    }

    /// Halves go away from zero.
    pub(crate) fn round(self) -> Outcome<i64> {
        self.rounded(Fraction::round, libm::round)
    }

    fn rounded(self, exact: fn(Fraction) -> i64, float: fn(f64) -> f64) -> Outcome<i64> {
        match self {
            Self::Exact(fraction) => Ok(exact(fraction)),
            Self::Float(value) if value.abs() < i64::MAX as f64 => Ok(float(value) as i64),
            Self::Float(_) => fail!("{self} is too large for a whole number"),
        }
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Exact(left), Self::Exact(right)) => Some(left.cmp(right)),
            _ => self.to_f64().partial_cmp(&other.to_f64()),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Exact(fraction) => fraction.fmt(formatter),
            // Negative zero would only puzzle.
            Self::Float(0.0) => formatter.write_str("0"),
            Self::Float(float) if (1e-7..1e16).contains(&float.abs()) => float.fmt(formatter),
            Self::Float(float) => write!(formatter, "{float:e}"),
        }
    }
}
