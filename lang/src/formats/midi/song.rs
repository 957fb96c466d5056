//! What a MIDI file holds, in exact times and with each note's end found.

use tactus_engine::{Control, Mix};

use crate::base::{Buffer, Fraction, Outcome};
use crate::instrument::Instrument;
use crate::music::Meter;

/// Every list is in the order of time.
#[derive(Debug, Default)]
pub(crate) struct Song {
    pub(crate) strands: Vec<Strand>,
    /// In quarter notes a minute.
    pub(crate) tempos: Vec<(Fraction, f64)>,
    pub(crate) meters: Vec<(Fraction, Meter)>,
    pub(crate) keys: Vec<(Fraction, KeySignature)>,
    pub(crate) length: Fraction,
}

/// What one track plays on one channel with one program.
#[derive(Debug, Default)]
pub(crate) struct Strand {
    /// Counted from 0.
    pub(crate) track: usize,
    /// May be empty.
    pub(crate) name: String,
    /// From 0 to 15.
    pub(crate) channel: u8,
    pub(crate) patch: Patch,
    /// A file has controllers in its place.
    pub(crate) mix: Mix,
    pub(crate) notes: Buffer<Note>,
    pub(crate) controls: Buffer<(Fraction, Control)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Patch {
    #[default]
    Unset,
    /// From 0 to 127.
    Program(u8),
    Drums,
}

impl Patch {
    pub(crate) fn instrument(self) -> Outcome<Option<Instrument>> {
        match self {
            Self::Unset => Ok(None),
            Self::Program(program) => Instrument::numbered(i64::from(program) + 1).map(Some),
            Self::Drums => Ok(Some(Instrument::DRUMS)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Note {
    pub(crate) start: Fraction,
    pub(crate) length: Fraction,
    pub(crate) pitch: f64,
    pub(crate) velocity: u8,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct KeySignature {
    /// From -7 to 7. Flats are negative.
    pub(crate) sharps: i8,
    pub(crate) is_minor: bool,
}

impl KeySignature {
    /// Every key, spelled with six accidentals at most.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        (-6..=6).flat_map(|sharps| [false, true].map(|is_minor| Self { sharps, is_minor }))
    }

    pub(crate) fn of(tonic: u8, is_minor: bool) -> Option<Self> {
        Self::all().find(|key| (key.tonic(), key.is_minor) == (tonic, is_minor))
    }

    /// In semitones above C.
    pub(crate) fn tonic(self) -> u8 {
        (self.sharps * 7 + if self.is_minor { 9 } else { 0 }).rem_euclid(12) as u8
    }
}

/// Each change with the time until the next, or until `end`.
pub(crate) fn passages<T: Copy>(
    changes: &[(Fraction, T)],
    end: Fraction,
) -> Outcome<Vec<(Fraction, Fraction, T)>> {
    let ends = changes.iter().skip(1).map(|(at, _)| *at).chain([end]);
    changes
        .iter()
        .zip(ends)
        .map(|(&(at, value), end)| Ok((at, end.max(at).minus(at)?, value)))
        .collect()
}

/// Puts changes in order, and leaves out those that are overruled at once or change nothing.
pub(crate) fn settle<Time: Ord + Copy, T: PartialEq + Copy>(changes: &mut Vec<(Time, T)>) {
    changes.sort_by_key(|(at, _)| *at);
    changes.dedup_by(|later, earlier| {
        let overrules = later.0 == earlier.0;
        if overrules {
            *earlier = *later;
        }
        overrules
    });
    changes.dedup_by(|later, earlier| later.1 == earlier.1);
}
