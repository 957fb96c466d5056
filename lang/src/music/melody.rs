//! Moving pitches, by semitones or by the degrees of a key. Drums never move.

use super::event::allow;
use super::key::Position;
use super::pitch::SAME_PITCH;
use super::style::PerStyle;
use super::tone::{USUAL_LENGTH, USUAL_VELOCITY};
use super::{Key, Music, OCTAVE, Phrase, Pitch, Tone};
use crate::base::{Outcome, Span};

impl Music {
    /// `change` is given each pitch with the key that it was written in.
    fn repitched(self, change: impl Fn(Pitch, &Key) -> Outcome<Pitch>) -> Outcome<Self> {
        self.edited(|event| {
            let Some(note) = event.pitched() else { return Ok(()) };
            let pitch = change(note.pitch, &event.style.key)?;
            if let Some(note) = event.note_mut() {
                note.pitch = pitch;
            }
            Ok(())
        })
    }

    fn rekeyed(self, change: impl Fn(&Key) -> Outcome<Key>) -> Outcome<Self> {
        let mut styles = PerStyle::new();
        self.edited(|event| {
            let style = &event.style;
            event.style = styles.get(style, || {
                let key = change(&style.key)?;
                style.changed(|settings| settings.key = key)
            })?;
            Ok(())
        })
    }

    pub(crate) fn transposed(self, semitones: f64) -> Outcome<Self> {
        self.repitched(|pitch, _| pitch.moved(semitones))?.rekeyed(|key| key.moved(semitones))
    }

    /// The notes' key stays where it is, so that `in_key` keeps them in their new octave. Only a
    /// scale with another period goes along, since the notes would fall off its degrees.
    pub(crate) fn octaved(self, octaves: i64) -> Outcome<Self> {
        let semitones = octaves as f64 * OCTAVE;
        self.repitched(|pitch, _| pitch.moved(semitones))?
            .rekeyed(|key| key.moved(if key.repeats_at_octave() { 0.0 } else { semitones }))
    }

    pub(crate) fn stepped(self, degrees: i64) -> Outcome<Self> {
        self.repitched(|pitch, key| {
            let position = key.position(pitch);
            key.pitch_at(Position { step: position.step.saturating_add(degrees), ..position })
        })
    }

    pub(crate) fn inverted(self, axis: Pitch) -> Outcome<Self> {
        self.repitched(|pitch, _| axis.moved(axis.semitones() - pitch.semitones()))
    }

    pub(crate) fn in_key(self, new: &Key) -> Outcome<Self> {
        self.repitched(|pitch, old| new.pitch_at(old.position(pitch)))?.rekeyed(|_| Ok(new.clone()))
    }

    /// The key's notes from one pitch to another, both included, in quarters.
    pub(crate) fn run(key: &Key, from: Pitch, to: Pitch, span: Span) -> Outcome<Self> {
        let is_falling = to < from;
        let (low, high) = if is_falling { (to, from) } else { (from, to) };
        let below = key.position(low);
        let (lowest, highest) =
            (below.step + i64::from(below.above > SAME_PITCH), key.position(high).step);
        let count = (highest + 1 - lowest).max(0);
        allow(count as usize)?;
        let mut phrase = Phrase::new(key)?;
        for number in 0..count {
            let step = if is_falling { highest - number } else { lowest + number };
            let pitch = key.pitch_at(Position { step, above: 0.0 })?;
            phrase.note(Tone::new(pitch, USUAL_VELOCITY, span), USUAL_LENGTH)?;
        }
        Ok(phrase.finish())
    }
}
