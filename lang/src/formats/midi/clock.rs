//! Choosing ticks that hit every time exactly.

use num_integer::Integer;

use crate::base::Fraction;
use crate::score::Note;

const MOST_TICKS_A_WHOLE: u64 = 4 * 0x7FFF;

/// What sequencers are used to, as far as the music leaves room for it.
const USUAL_TICKS_A_WHOLE: [i64; 4] = [4 * 480, 4 * 96, 4 * 24, 4 * 4];

#[derive(Clone, Copy)]
pub(super) struct Clock {
    ticks_a_whole: u64,
    hits_every_note: bool,
}

impl Clock {
    /// For times too finely divided for any ticks. It still hits tuplets of 3, 5, 7 and 9.
    const FINE: Self = Self { ticks_a_whole: 4 * 20_160, hits_every_note: false };

    /// Hits every note if any clock can, and then as many of `wanted` as it can.
    pub(super) fn fitting(notes: &[Note], wanted: impl Iterator<Item = Fraction>) -> Self {
        let quarters = Self { ticks_a_whole: 4, hits_every_note: true };
        let refined = |clock: Self, note: &Note| clock.refined(note.start)?.refined(note.length);
        let Some(exact) = notes.iter().try_fold(quarters, refined) else { return Self::FINE };
        let usual = USUAL_TICKS_A_WHOLE
            .into_iter()
            .find_map(|ticks| exact.refined(Fraction::one_over(ticks)));
        wanted.fold(usual.unwrap_or(exact), |clock, time| clock.refined(time).unwrap_or(clock))
    }

    #[inline]
    fn refined(self, time: Fraction) -> Option<Self> {
        let ticks_a_whole = match time.denominator() as u64 {
            parts if divide(self.ticks_a_whole, parts) * parts == self.ticks_a_whole => {
                return Some(self);
            }
            parts if parts > MOST_TICKS_A_WHOLE => return None,
            parts => self.ticks_a_whole.lcm(&parts),
        };
        (ticks_a_whole <= MOST_TICKS_A_WHOLE).then_some(Self { ticks_a_whole, ..self })
    }

    pub(super) fn ticks_a_quarter(self) -> u16 {
        (self.ticks_a_whole / 4) as u16
    }

    /// A note's start and end, at least a tick apart.
    #[inline]
    pub(super) fn ticks(self, note: &Note) -> (u64, u64) {
        let start = self.tick(note.start);
        // Two roundings could push the end past the start of the next note.
        let end = if !self.hits_every_note
            && let Ok(end) = note.start.plus(note.length)
        {
            self.tick(end)
        } else {
            start.saturating_add(self.tick(note.length))
        };
        (start, end.max(start.saturating_add(1)))
    }

    /// Each time is rounded alone, so that no error adds up.
    #[inline]
    pub(super) fn tick(self, time: Fraction) -> u64 {
        let (above, below) = (time.numerator().max(0) as u64, time.denominator() as u64);
        match above.checked_mul(self.ticks_a_whole).and_then(|scaled| scaled.checked_add(below / 2))
        {
            Some(scaled) => divide(scaled, below),
            None => (time.to_f64() * self.ticks_a_whole as f64).round() as u64,
        }
    }
}

/// Most denominators in music are powers of two, and a shift is far quicker than a division.
#[inline]
fn divide(number: u64, by: u64) -> u64 {
    if by.is_power_of_two() { number >> by.trailing_zeros() } else { number / by }
}
