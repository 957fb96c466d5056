//! Rhythms on a grid: drawn as text, or spread evenly.

use super::Music;
use super::event::{allow, pay};
use super::rhythm::Beat;
use super::tone::{ACCENT, above_zero};
use crate::base::{Buffer, Fraction, Outcome, fail};

impl Music {
    /// Plays the steps in turn on the hits of a pattern such as `X..x`.
    pub(crate) fn patterned(self, pattern: &str, step: Fraction) -> Outcome<Self> {
        let length = above_zero("a step", step)?;
        let mut beats = Buffer::<Beat>::new();
        for sign in pattern.chars() {
            pay(1)?;
            allow(beats.len())?;
            match (sign, beats.last_mut()) {
                ('x', _) => beats.push(Beat { length, stress: Some(0) })?,
                ('X', _) => beats.push(Beat { length, stress: Some(ACCENT.into()) })?,
                ('-', Some(last)) => last.length = last.length.plus(length)?,
                ('.' | '-', _) => beats.push(Beat { length, stress: None })?,
                _ if sign == '|' || sign.is_whitespace() => {}
                _ => fail!(
                    "`{sign}` means nothing in a pattern";
                    hint: "`x` is a hit, `X` an accented one, `.` a rest, and `-` holds"
                ),
            }
        }
        self.struck(&beats, 0)
    }

    /// Plays the steps in turn on `hits` of `slots`, spread as evenly as can be.
    pub(crate) fn euclidean(self, hits: usize, slots: usize, step: Fraction) -> Outcome<Self> {
        let length = above_zero("a step", step)?;
        if hits > slots {
            fail!("{hits} hits do not fit in {slots} steps"; hint: "the number of hits comes first");
        }
        allow(slots)?;
        let beat = |is_hit: bool| Beat { length, stress: is_hit.then_some(0) };
        self.struck(&Buffer::collect(bjorklund(hits, slots).into_iter().map(beat))?, 0)
    }
}

/// Deals the shorter row of groups out behind the longer, until at most one group is left over.
fn bjorklund(hits: usize, slots: usize) -> Vec<bool> {
    let (mut front, mut fronts) = (vec![true], hits);
    let (mut back, mut backs) = (vec![false], slots - hits);
    while fronts > 0 && backs > 0 {
        let (dealt, old_length) = (fronts.min(backs), front.len());
        front.extend_from_slice(&back);
        if fronts > backs {
            back = front[..old_length].to_vec();
        }
        (fronts, backs) = (dealt, fronts.abs_diff(backs));
        if backs <= 1 {
            break;
        }
    }
    [front.repeat(fronts), back.repeat(backs)].concat()
}
