//! What a run has played and set so far.

use super::maps::Passages;
use super::{Score, assemble};
use crate::base::{Buffer, Fraction, Message, Outcome, Span};
use crate::music::{
    self, Chance, Event, Key, Mark, Meter, Music, Pitch, Tone, USUAL_LENGTH, USUAL_VELOCITY,
};
use crate::sound::Sound;

const USUAL_TEMPO: f64 = 120.0;

#[derive(Debug)]
pub(crate) struct Performance {
    pub(crate) key: Key,
    pub(crate) meter: Meter,
    pub(crate) chance: Chance,
    beats_per_minute: f64,
    plays: Buffer<Music>,
    event_count: usize,
    /// The last `play`, where an error of the whole score points.
    span: Span,
}

impl Default for Performance {
    fn default() -> Self {
        Self {
            key: Key::default(),
            meter: Meter::default(),
            chance: Chance::default(),
            beats_per_minute: USUAL_TEMPO,
            plays: Buffer::new(),
            event_count: 0,
            span: Span::default(),
        }
    }
}

impl Performance {
    /// Quarter notes a minute.
    pub(crate) fn tempo(&self) -> f64 {
        self.beats_per_minute
    }

    pub(crate) fn set_tempo(&mut self, beats_per_minute: f64) -> Outcome<()> {
        self.beats_per_minute = music::tempo(beats_per_minute)?;
        Ok(())
    }

    /// A pitch where music is needed: a quarter note in the present key.
    pub(crate) fn note(&self, pitch: Pitch, span: Span) -> Outcome<Music> {
        self.chord(&[Tone::new(pitch, USUAL_VELOCITY, span)])
    }

    /// A quarter note's worth of tones in the present key.
    pub(crate) fn chord(&self, tones: &[Tone]) -> Outcome<Music> {
        Music::chord(tones, USUAL_LENGTH, &self.key)
    }

    /// How many bars music lasts, in the present meter wherever it has none of its own.
    pub(crate) fn bars(&self, music: &Music) -> Outcome<Fraction> {
        music::pay(music.events().len() / 4)?;
        let meters =
            music.events().iter().filter(|event| matches!(event.mark(), Some(Mark::Meter(_))));
        Passages::new(Buffer::collect(meters)?, music.length()).bars(self.meter)
    }

    /// A sound where music is needed: a clip, as long as it lasts at the present tempo.
    pub(crate) fn clip(&self, sound: &Sound, span: Span) -> Outcome<Music> {
        Music::clip(sound, self.tempo(), span)
    }

    /// Adds music at time 0.
    pub(crate) fn play(&mut self, music: Music, span: Span) -> Outcome<()> {
        self.event_count += music.events().len();
        self.span = span;
        music::allow(self.event_count)
            .and_then(|()| self.plays.push(music))
            .map_err(|fault| fault.at(span))
    }

    /// Whether nothing but rests has been played.
    pub(crate) fn is_silent(&self) -> bool {
        self.plays.iter().flat_map(Music::events).all(Event::is_rest)
    }

    /// The score that this music alone makes, at the present tempo and meter.
    pub(crate) fn alone(&self, music: &Music, warnings: &mut Vec<Message>) -> Outcome<Score> {
        assemble::score(Buffer::collect([music.clone()])?, self, warnings)
    }

    pub(crate) fn finish(mut self, warnings: &mut Vec<Message>) -> Outcome<Score> {
        assemble::score(std::mem::take(&mut self.plays), &self, warnings)
            .map_err(|fault| fault.at(self.span))
    }
}
