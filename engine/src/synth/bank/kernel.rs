//! The innermost loop: filters sixteen lanes, and adds them to the mix.

use fearless_simd::prelude::*;

use super::lane::Lanes;
use super::oscillator::saw;
use super::vector::{Floats, Ints, Row};

/// Keeps a filter whose input stands still out of the denormal numbers, at no cost.
const TRICKLE: f32 = 1e-12;

/// How much of the filter has to run.
#[derive(Clone, Copy)]
pub(super) enum Work {
    None,
    /// A low-pass that nothing moves.
    Still,
    Full,
}

/// Where a frame's wave comes from.
pub(super) trait Source<S: Simd> {
    fn next(&mut self, simd: S) -> Floats<S>;
}

impl<S: Simd> Source<S> for std::slice::Iter<'_, Row> {
    #[inline(always)]
    fn next(&mut self, simd: S) -> Floats<S> {
        match Iterator::next(self) {
            Some(row) => row.load(simd),
            None => Floats::splat(simd, 0.0),
        }
    }
}

/// The commonest wave is made inside the loop, in the time that the filter spends waiting.
pub(super) struct Saws<S: Simd> {
    pub(super) phase: Ints<S>,
    pub(super) step: Ints<S>,
    pub(super) sharpness: Floats<S>,
}

impl<S: Simd> Source<S> for Saws<S> {
    #[inline(always)]
    fn next(&mut self, _: S) -> Floats<S> {
        let wave = saw(self.phase, self.sharpness);
        self.phase += self.step;
        wave
    }
}

/// Sums that still have a column for each lane: one if all are in the middle, or else two.
pub(super) enum Sums<'a> {
    Middle(&'a mut [[Row; 1]]),
    Sides(&'a mut [[Row; 2]]),
}

impl Lanes {
    /// Picks the loop that does no more than these lanes need.
    #[inline(always)]
    pub(super) fn mix<S: Simd>(
        &mut self,
        simd: S,
        source: &mut impl Source<S>,
        work: Work,
        left: f32,
        sums: Sums,
    ) {
        match (work, sums) {
            (Work::None, Sums::Middle(sums)) => self.run(simd, source, Work::None, left, sums),
            (Work::None, Sums::Sides(sums)) => self.run(simd, source, Work::None, left, sums),
            (Work::Still, Sums::Middle(sums)) => self.run(simd, source, Work::Still, left, sums),
            (Work::Still, Sums::Sides(sums)) => self.run(simd, source, Work::Still, left, sums),
            (Work::Full, Sums::Middle(sums)) => self.run(simd, source, Work::Full, left, sums),
            (Work::Full, Sums::Sides(sums)) => self.run(simd, source, Work::Full, left, sums),
        }
    }

    /// The filter's outputs are twice their true size, which the gains make up for.
    #[inline(always)]
    fn run<S: Simd, const SIDES: usize>(
        &mut self,
        simd: S,
        source: &mut impl Source<S>,
        work: Work,
        left: f32,
        sums: &mut [[Row; SIDES]],
    ) {
        let Self { level, sieve, .. } = self;
        let doubling = if matches!(work, Work::None) { 2.0 } else { 1.0 };
        let mut gains =
            [level.left.at(simd, left) * doubling, level.right.at(simd, left) * doubling];
        let gain_steps =
            [level.left.step.load(simd) * doubling, level.right.step.load(simd) * doubling];
        let (mut band, mut low) = (sieve.band.load(simd), sieve.low.load(simd));
        let mut band_keep = sieve.band_keep.at(simd, left);
        let mut band_feed = sieve.band_feed.at(simd, left);
        let mut low_feed = sieve.low_feed.at(simd, left);
        for frame in sums {
            let mut sample = source.next(simd);
            if !matches!(work, Work::None) {
                let rise = sample - low;
                let next_band = rise.mul_add(band_feed, band.mul_add(band_keep, TRICKLE));
                let next_low = rise.mul_add(low_feed, band.mul_add(band_feed, low));
                if matches!(work, Work::Full) {
                    sample *= sieve.input_share.load(simd);
                    sample = (band + next_band).mul_add(sieve.band_share.load(simd), sample);
                    sample = (low + next_low).mul_add(sieve.low_share.load(simd), sample);
                    band_keep += sieve.band_keep.step.load(simd);
                    band_feed += sieve.band_feed.step.load(simd);
                    low_feed += sieve.low_feed.step.load(simd);
                } else {
                    sample = low + next_low;
                }
                (band, low) = (next_band, next_low);
            }
            for side in 0..SIDES {
                frame[side].store(sample.mul_add(gains[side], frame[side].load(simd)));
                gains[side] += gain_steps[side];
            }
        }
        sieve.band.store(band);
        sieve.low.store(low);
    }
}
