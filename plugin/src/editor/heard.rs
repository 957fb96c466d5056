//! A schedule, and where its notes stand in the text on screen.

use std::ops::Range;
use std::sync::Arc;

use tactus_engine::{Beats, Note, Place, Schedule, Semitones};

use super::document::{Shift, Trail};

/// A light stays this long after its note, so that the shortest note is still seen.
const AFTERGLOW: Beats = Beats(0.2);
/// More than an eye can follow.
const MOST_LIGHTS: usize = 512;

#[derive(Clone, Default)]
pub(super) struct Heard {
    pub(super) schedule: Arc<Schedule>,
    /// Of the text that was compiled.
    text_bytes: usize,
    trail: Trail,
}

/// A note that sounds, or has only just ended.
pub(super) struct Light {
    pub(super) note: Note,
    pub(super) part: usize,
    /// From 1 at the note's start down to 0.
    pub(super) strength: f32,
}

impl Heard {
    pub(super) fn new(schedule: Arc<Schedule>, compiled: &str, on_screen: &str) -> Self {
        Self { schedule, text_bytes: compiled.len(), trail: Trail::between(compiled, on_screen) }
    }

    pub(super) fn follow(&mut self, shifts: &[Shift]) {
        self.trail.extend(shifts);
    }

    /// The characters that wrote a note, unless they are gone or in another file.
    pub(super) fn range_of(&self, place: Place) -> Option<Range<usize>> {
        let range = place.start as usize..place.end as usize;
        if range.is_empty() || range.end > self.text_bytes {
            return None;
        }
        self.trail.forward(range)
    }

    /// What a cursor or a selection on screen picks out of the compiled text.
    pub(super) fn pick(&self, range: Range<usize>) -> Pick {
        Pick(self.trail.backward(range))
    }

    pub(super) fn lights(&self, now: Beats, is_audible: impl Fn(usize) -> bool) -> Vec<Light> {
        let light = |note: &Note| {
            let held = 0.55 + 0.45 * (-3.0 * (now.0 - note.start.0)).exp();
            let fade = 1.0 - ((now.0 - note.end.0) / AFTERGLOW.0).max(0.0);
            let part = self.schedule.part_index(note.strip);
            Light { note: *note, part, strength: (held * fade) as f32 }
        };
        let notes = self.schedule.notes_in(Beats(now.0 - AFTERGLOW.0), now);
        notes.take(MOST_LIGHTS).map(light).filter(|light| is_audible(light.part)).collect()
    }

    /// Such as `c♯4 · MIDI 61 · bar 2, beat 1.5`.
    pub(super) fn describe(&self, note: &Note) -> String {
        let bar = self.schedule.meter().bar_at(note.start);
        let beat = 1.0 + (note.start.0 - bar.start.0).max(0.0) / bar.beat_length().0;
        let (name, number) = (pitch_name(note.pitch), two_decimals(note.pitch.0.into()));
        format!("{name} · MIDI {number} · bar {}, beat {}", bar.index + 1, two_decimals(beat))
    }

    pub(super) fn part_name(&self, note: &Note) -> &str {
        let part = self.schedule.parts().get(self.schedule.part_index(note.strip));
        part.map_or("", |part| &part.name)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pick(Option<Range<usize>>);

impl Pick {
    /// A cursor picks what it touches, and a selection what it overlaps.
    pub(super) fn holds(&self, place: Place) -> bool {
        let (start, end) = (place.start as usize, place.end as usize);
        match &self.0 {
            Some(cursor) if cursor.is_empty() => {
                start < end && (start..=end).contains(&cursor.start)
            }
            Some(range) => start < range.end && range.start < end,
            None => false,
        }
    }
}

/// The name of the nearest key.
pub(super) fn pitch_name(pitch: Semitones) -> String {
    const NAMES: [&str; 12] = ["c", "c♯", "d", "e♭", "e", "f", "f♯", "g", "a♭", "a", "b♭", "b"];
    let key = pitch.0.round() as i32;
    format!("{}{}", NAMES[key.rem_euclid(12) as usize], key.div_euclid(12) - 1)
}

/// Without zeros at the end.
pub(super) fn two_decimals(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}
