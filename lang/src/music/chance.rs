//! Chance that gives the same numbers on every machine, in every release.

use super::event::{Kind, pay};
use super::{Music, Phrase, Style};
use crate::base::{Buffer, Outcome};

/// SplitMix64, seeded with 0 by default.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chance(u64);

impl Chance {
    pub(crate) fn seeded(seed: i64) -> Self {
        Self(seed.cast_unsigned())
    }

    pub(crate) fn next_bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// From 0, and below 1.
    pub(crate) fn uniform(&mut self) -> f64 {
        (self.next_bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// From 0, and below `count`.
    pub(crate) fn below(&mut self, count: usize) -> usize {
        ((self.uniform() * count as f64) as usize).min(count.saturating_sub(1))
    }

    /// Fisher-Yates, from the end.
    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) -> Outcome<()> {
        for last in (1..items.len()).rev() {
            pay(1)?;
            items.swap(last, self.below(last + 1));
        }
        Ok(())
    }
}

impl Music {
    /// The steps in a new order. Marks stay where they are.
    pub(crate) fn shuffled(self, chance: &mut Chance) -> Outcome<Self> {
        let (bare, marks) = self.parted_from_marks()?;
        let mut order = Buffer::collect(0..bare.step_count()?)?;
        chance.shuffle(&mut order)?;
        let bare = bare.without_open_ties()?;
        let mut phrase = Phrase::styled(Style::plain()?);
        for number in order {
            phrase.music(&bare.step(number)?)?;
        }
        phrase.finish().with(&marks)
    }

    /// Turns each note into a rest with this probability.
    pub(crate) fn thinned(self, probability: f64, chance: &mut Chance) -> Outcome<Self> {
        self.edited(|event| {
            if event.note().is_some() && chance.uniform() < probability {
                event.kind = Kind::Rest;
            }
            Ok(())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Chance;

    #[test]
    fn the_generator_is_splitmix64() {
        let mut chance = Chance::default();
        assert_eq!(chance.next_bits(), 0xe220_a839_7b1d_cdaf);
        assert_eq!(chance.next_bits(), 0x6e78_9e6a_a1b9_65f4);
    }
}
