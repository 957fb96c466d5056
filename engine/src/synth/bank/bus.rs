//! Sums groups lane by lane, so that the slow sum across lanes is taken only once for them all.

use fearless_simd::prelude::*;

use super::kernel::Sums;
use super::vector::Row;
use super::{Frame, TICK};

#[derive(Default)]
pub(super) struct Bus {
    middle: [[Row; 1]; TICK],
    sides: [[Row; 2]; TICK],
    has_sides: bool,
}

impl Bus {
    #[inline(always)]
    pub(super) fn sums(&mut self, is_wide: bool, frames: usize) -> Sums<'_> {
        self.has_sides |= is_wide;
        if is_wide {
            Sums::Sides(&mut self.sides[..frames])
        } else {
            Sums::Middle(&mut self.middle[..frames])
        }
    }

    /// Writes all that was added, and starts again.
    #[inline(always)]
    pub(super) fn drain<S: Simd>(&mut self, simd: S, out: &mut [Frame]) {
        let has_sides = std::mem::take(&mut self.has_sides);
        for ((frame, [middle]), sides) in out.iter_mut().zip(&mut self.middle).zip(&mut self.sides)
        {
            let middle = std::mem::take(middle).load(simd);
            *frame = if has_sides {
                let [left, right] = std::mem::take(sides);
                [(middle + left.load(simd)).reduce_sum(), (middle + right.load(simd)).reduce_sum()]
            } else {
                [middle.reduce_sum(); 2]
            };
        }
    }
}
