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
        let is_plain = !tones.is_empty() && tones.iter().all(|tone| !tone.is_drum && !tone.is_tied);
        if !is_plain || !self.is_flush || !self.passage.open_ties.is_empty() {
            return self.join_chord(tones, length);
        }
        self.passage.make_room(tones.len())?;
        let (start, style) = (self.passage.length, &self.style);
        self.passage.length = start.plus(length)?;
        self.passage
            .events
            .extend(tones.iter().map(|tone| tone.event(start, length, style.clone())))
    }

    #[inline(never)]
    fn join_chord(&mut self, tones: &[Tone], length: Fraction) -> Outcome<()> {
        let mut event = |tone: &Tone| Ok(tone.event(Fraction::ZERO, length, self.style_of(tone)?));
        match tones {
            [] => self.rest(length),
            [tone] => {
                let events = [event(tone)?];
                self.append(&events, length)
            }
            _ => {
                let events = Buffer::try_collect(tones.iter().map(event))?;
                self.append(&events, length)
            }
        }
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
