//! Choosing ticks that hit every time exactly.

use num_integer::Integer;

use crate::base::Fraction;
use crate::score::Note;

const MOST_TICKS_A_WHOLE: i64 = 4 * 0x7FFF;

/// What sequencers are used to, as far as the music leaves room for it.
const USUAL_TICKS_A_WHOLE: [i64; 4] = [4 * 480, 4 * 96, 4 * 24, 4 * 4];

/// For times too finely divided for any ticks. It still hits tuplets of 3, 5, 7 and 9.
const FINE_TICKS_A_WHOLE: i64 = 4 * 20_160;

#[derive(Clone, Copy)]
pub(super) struct Clock {
    ticks_a_whole: i64,
}

impl Clock {
    /// Hits all of `needed` if any clock can, and then as many of `wanted` as it can.
    pub(super) fn fitting(
        mut needed: impl Iterator<Item = Fraction>,
        wanted: impl Iterator<Item = Fraction>,
    ) -> Self {
        let Some(exact) = needed.try_fold(Self { ticks_a_whole: 4 }, Self::refined) else {
            return Self { ticks_a_whole: FINE_TICKS_A_WHOLE };
        };
        let usual = USUAL_TICKS_A_WHOLE
            .into_iter()
            .find_map(|ticks| exact.refined(Fraction::one_over(ticks)));
        wanted.fold(usual.unwrap_or(exact), |clock, time| clock.refined(time).unwrap_or(clock))
    }

    fn refined(self, time: Fraction) -> Option<Self> {
        let ticks_a_whole = match time.denominator() {
            parts if self.ticks_a_whole % parts == 0 => return Some(self),
            parts if parts > MOST_TICKS_A_WHOLE => return None,
            parts => self.ticks_a_whole.lcm(&parts),
        };
        (ticks_a_whole <= MOST_TICKS_A_WHOLE).then_some(Self { ticks_a_whole })
    }

    pub(super) fn ticks_a_quarter(self) -> u16 {
        (self.ticks_a_whole / 4) as u16
    }

    /// A note's start and end, at least a tick apart.
    pub(super) fn ticks(self, note: &Note) -> (u64, u64) {
        let start = self.tick(note.start);
        let end = match note.start.plus(note.length) {
            Ok(end) => self.tick(end),
            Err(_) => start.saturating_add(self.tick(note.length)),
        };
        (start, end.max(start.saturating_add(1)))
    }

    /// Each time is rounded alone, so that no error adds up.
    pub(super) fn tick(self, time: Fraction) -> u64 {
        let (above, below) = (time.numerator().max(0) as u64, time.denominator() as u64);
        match above
            .checked_mul(self.ticks_a_whole as u64)
            .and_then(|scaled| scaled.checked_add(below / 2))
        {
            Some(scaled) => scaled / below,
            None => (time.to_f64() * self.ticks_a_whole as f64).round() as u64,
        }
    }
}
