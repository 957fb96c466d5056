//! Placing things at given times, in any order.

use super::counted::Counted;
use super::event::{Clip, Event, Kind, allow, pay};
use super::join::share_styles;
use super::{Mark, Music, Style, Tone};
use crate::base::{Buffer, Fraction, Outcome, Span};
use crate::sound::Sound;

/// Music that is being pieced together. Nothing in it ties.
#[derive(Default)]
pub(crate) struct Collage {
    events: Buffer<Event>,
}

impl Collage {
    /// The style alone says whether the note is a drum.
    pub(crate) fn note(
        &mut self,
        start: Fraction,
        length: Fraction,
        tone: Tone,
        style: &Style,
    ) -> Outcome<()> {
        self.add(tone.event(start, length, style.clone()))
    }

    pub(crate) fn mark(
        &mut self,
        start: Fraction,
        length: Fraction,
        mark: Mark,
        style: &Style,
        span: Span,
    ) -> Outcome<()> {
        let kind = Kind::Mark(Counted::new(mark)?);
        self.add(Event { start, length, kind, style: style.clone(), span })
    }

    pub(crate) fn music(&mut self, start: Fraction, music: &Music) -> Outcome<()> {
        let first = self.events.len();
        music.events().iter().try_for_each(|event| self.add(event.moved(start)?))?;
        let (earlier, added) = self.events.split_at_mut(first);
        share_styles(earlier, added);
        Ok(())
    }

    #[inline]
    pub(super) fn add(&mut self, event: Event) -> Outcome<()> {
        pay(1)?;
        allow(self.events.len() + 1)?;
        self.events.push(event)
    }

    /// Refuses, before any of them is made, more events than there is room for.
    pub(super) fn expect(&self, more: usize) -> Outcome<()> {
        allow(self.events.len().saturating_add(more))
    }

    pub(crate) fn finish(self, length: Fraction) -> Outcome<Music> {
        Music::of_events(self.events, length)
    }
}

impl Music {
    /// A sound as music, as long as it lasts at a tempo.
    pub(crate) fn clip(sound: &Sound, beats_per_minute: f64, span: Span) -> Outcome<Self> {
        // A rounded tempo gives all clips small common denominators, so that any number add up.
        let whole_notes_a_second = Fraction::new((beats_per_minute * 1e3).round() as i64, 240_000)?;
        let seconds = Fraction::new(sound.frames() as i64, sound.rate().into())?;
        let length = seconds.times(whole_notes_a_second)?;
        let kind = Kind::Clip(Counted::new(Clip {
            samples: sound.to_samples()?,
            offset_seconds: 0.0,
            seconds: seconds.to_f64(),
            seconds_a_whole_note: 1.0 / whole_notes_a_second.to_f64(),
        })?);
        let mut collage = Collage::default();
        collage.add(Event { start: Fraction::ZERO, length, kind, style: Style::plain()?, span })?;
        collage.finish(length)
    }
}
