//! What many notes have in common: their key, instrument, channel and mix.

use std::collections::HashMap;
use std::rc::Rc;

use super::Key;
use super::counted::Counted;
use crate::base::{Fraction, Outcome};
use crate::instrument::Instrument;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Settings {
    /// The key that the notes were written in.
    pub(crate) key: Key,
    /// Written as drums, so that only a kit can play them.
    pub(crate) is_drum: bool,
    /// From 0 to 15.
    pub(crate) channel: Option<u8>,
    /// The track of a MIDI file that the notes came from.
    pub(crate) track: u16,
    pub(crate) mix: Mix,
    pub(crate) name: Option<Rc<str>>,
    pub(crate) instrument: Option<Instrument>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mix {
    pub(crate) volume: f64,
    pub(crate) pan: f32,
    pub(crate) reverb: f32,
    pub(crate) echo: Option<Echo>,
}

impl Default for Mix {
    fn default() -> Self {
        Self { volume: 1.0, pan: 0.0, reverb: 0.0, echo: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Echo {
    pub(crate) length: Fraction,
    pub(crate) feedback: f32,
    pub(crate) amount: f32,
}

impl Settings {
    /// The instrument that plays, whether or not the score names one.
    pub(crate) fn player(&self) -> Instrument {
        match &self.instrument {
            Some(instrument) => instrument.clone(),
            None if self.is_drum => Instrument::DRUMS,
            None => Instrument::default(),
        }
    }

    /// Whether keys choose drums rather than pitches.
    pub(crate) fn is_on_kit(&self) -> bool {
        self.is_drum || self.instrument.as_ref().is_some_and(Instrument::is_kit)
    }

    pub(super) fn has_player_of(&self, other: &Self) -> bool {
        (self.is_drum == other.is_drum && self.instrument == other.instrument)
            || self.player() == other.player()
    }

    pub(super) fn has_part_of(&self, other: &Self) -> bool {
        self.channel == other.channel && self.has_player_of(other)
    }

    pub(super) fn sounds_like(&self, other: &Self) -> bool {
        self.mix == other.mix && self.has_part_of(other)
    }
}

/// Shared settings, which cost a note one pointer.
#[derive(Clone, Debug)]
pub(crate) struct Style(Counted<Settings>);

impl Style {
    pub(crate) fn new(settings: Settings) -> Outcome<Self> {
        Counted::new(settings).map(Self)
    }

    pub(crate) fn in_key(key: &Key) -> Outcome<Self> {
        Self::new(Settings { key: key.clone(), ..Settings::default() })
    }

    pub(super) fn plain() -> Outcome<Self> {
        Self::new(Settings::default())
    }

    pub(super) fn changed(&self, change: impl FnOnce(&mut Settings)) -> Outcome<Self> {
        let mut settings = Settings::clone(self);
        change(&mut settings);
        Self::new(settings)
    }

    #[inline]
    pub(super) fn address(&self) -> usize {
        self.0.address()
    }
}

impl std::ops::Deref for Style {
    type Target = Settings;

    #[inline]
    fn deref(&self) -> &Settings {
        &self.0
    }
}

impl PartialEq for Style {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address() || **self == **other
    }
}

/// Works something out once for each style, however many notes share it.
pub(crate) struct PerStyle<T> {
    /// Holding each style keeps its address from being used again.
    answers: Vec<(Style, T)>,
    /// Left empty while there are so few styles that looking through them is quicker.
    places: HashMap<usize, usize>,
}

impl<T: Clone> PerStyle<T> {
    const FEW: usize = 8;

    pub(crate) fn new() -> Self {
        Self { answers: Vec::new(), places: HashMap::new() }
    }

    #[inline]
    pub(crate) fn get(&mut self, style: &Style, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let address = style.address();
        let mut first = self.answers.iter().take(Self::FEW);
        let known = first.position(|(known, _)| known.address() == address);
        if let Some(place) = known.or_else(|| self.places.get(&address).copied()) {
            return Ok(self.answers[place].1.clone());
        }
        let answer = work()?;
        if self.answers.len() >= Self::FEW {
            self.places.insert(address, self.answers.len());
        }
        self.answers.push((style.clone(), answer.clone()));
        Ok(answer)
    }
}
