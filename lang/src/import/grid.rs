//! Quantizing.

use std::fmt;
use std::str::FromStr;

use crate::base::{Fraction, Outcome};
use crate::formats::midi::{Note, Song, settle};

/// The step that the starts and ends of notes move to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid(Fraction);

impl Grid {
    pub const SIXTEENTH: Self = Self(Fraction::one_over(16));

    /// 12 gives triplet eighths. There is no grid of no steps.
    pub fn per_whole_note(steps: u32) -> Option<Self> {
        (steps > 0).then(|| Self(Fraction::one_over(steps.into())))
    }

    pub(super) fn nearest(self, time: Fraction) -> Outcome<Fraction> {
        self.0.times(time.over(self.0)?.round().into())
    }

    /// No note is lost: the shortest lasts one step.
    pub(super) fn tidy_note(self, note: &mut Note) -> Outcome<()> {
        let end = self.nearest(note.start.plus(note.length)?)?;
        note.start = self.nearest(note.start)?;
        note.length = end.minus(note.start)?.max(self.0);
        Ok(())
    }

    pub(super) fn tidy(self, song: &mut Song) -> Outcome<()> {
        for strand in &mut song.strands {
            strand.notes.iter_mut().try_for_each(|note| self.tidy_note(note))?;
        }
        for (at, _) in &mut song.tempos {
            *at = self.nearest(*at)?;
        }
        settle(&mut song.tempos);
        song.length = self.nearest(song.length)?;
        Ok(())
    }
}

/// Reads `1/16`, or `16` as in notation.
impl FromStr for Grid {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (above, below) = text.split_once('/').unwrap_or(("1", text));
        let number = |text: &str| text.trim().parse::<u16>().ok().filter(|number| *number > 0);
        let step = number(above).zip(number(below));
        step.and_then(|(above, below)| Fraction::new(above.into(), below.into()).ok())
            .map(Self)
            .ok_or_else(|| "a step is a part of a whole note, such as `1/16`".into())
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.0.numerator(), self.0.denominator())
    }
}
