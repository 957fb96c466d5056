//! Writing music from left to right.

use super::event::Event;
use super::tone::from_zero;
use super::value::Passage;
use super::{Key, Music, Style, Tone};
use crate::base::{Buffer, Fraction, Outcome};

/// Music that is being written, each item after the last.
pub(crate) struct Phrase {
    passage: Passage,
    style: Style,
    drum_style: Option<Style>,
    /// Whether nothing starts after the end, so that an event can simply be pushed.
    is_flush: bool,
}

impl Phrase {
    pub(crate) fn new(key: &Key) -> Outcome<Self> {
        let mut phrase = Self::styled(Style::in_key(key)?);
        phrase.passage.make_room(1)?;
        Ok(phrase)
    }

    pub(crate) fn styled(style: Style) -> Self {
        Self { passage: Passage::default(), style, drum_style: None, is_flush: true }
    }

    #[inline]
    pub(crate) fn length(&self) -> Fraction {
        self.passage.length
    }

    /// The caller has checked that the length is above zero.
    #[inline]
    pub(crate) fn note(&mut self, tone: Tone, length: Fraction) -> Outcome<()> {
        self.chord(&[tone], length)
    }

    /// The caller has checked that the length is above zero. No tones make a rest.
    #[inline]
    pub(crate) fn chord(&mut self, tones: &[Tone], length: Fraction) -> Outcome<()> {
        if tones.is_empty() || !self.is_flush || !self.passage.open_ties.is_empty() {
            return self.join_chord(tones, length);
        }
        self.passage.make_room(tones.len())?;
        let start = self.passage.length;
        for tone in tones {
            if tone.is_tied {
                self.passage.open_ties.push(self.passage.events.len());
            }
            let style = self.style_of(tone)?;
            self.passage.events.push(tone.event(start, length, style))?;
        }
        self.passage.length = start.plus(length)?;
        Ok(())
    }

    #[inline(never)]
    fn join_chord(&mut self, tones: &[Tone], length: Fraction) -> Outcome<()> {
        if tones.is_empty() {
            return self.rest(length);
        }
        let events =
            tones.iter().map(|tone| Ok(tone.event(Fraction::ZERO, length, self.style_of(tone)?)));
        let events = Buffer::try_collect(events)?;
        self.append(&events, length)
    }

    pub(crate) fn rest(&mut self, length: Fraction) -> Outcome<()> {
        if from_zero("the length of a rest", length)? == Fraction::ZERO {
            return Ok(());
        }
        self.append(&[Event::rest(Fraction::ZERO, length, &self.style)], length)
    }

    pub(crate) fn music(&mut self, music: &Music) -> Outcome<()> {
        self.append(music.events(), music.length())
    }

    pub(crate) fn finish(self) -> Music {
        self.passage.into()
    }

    fn append(&mut self, events: &[Event], length: Fraction) -> Outcome<()> {
        self.passage.append(events, length)?;
        self.is_flush = self.passage.events.last().is_none_or(|last| last.start <= self.length());
        Ok(())
    }

    #[inline]
    fn style_of(&mut self, tone: &Tone) -> Outcome<Style> {
        match (tone.is_drum, &self.drum_style) {
            (false, _) => Ok(self.style.clone()),
            (true, Some(style)) => Ok(style.clone()),
            (true, None) => {
                let style = self.style.changed(|settings| settings.is_drum = true)?;
                Ok(self.drum_style.insert(style).clone())
            }
        }
    }
}

impl Music {
    /// One note or chord.
    pub(crate) fn chord(tones: &[Tone], length: Fraction, key: &Key) -> Outcome<Self> {
        let mut phrase = Phrase::new(key)?;
        phrase.chord(tones, length)?;
        Ok(phrase.finish())
    }

    pub(crate) fn rest(length: Fraction) -> Outcome<Self> {
        Self::chord(&[], length, &Key::default())
    }
}
