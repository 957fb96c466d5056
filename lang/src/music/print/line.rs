//! One voice as notation, with octaves, lengths and dynamics only where they change.

use super::page::Page;
use crate::base::{Fraction, Outcome};
use crate::music::drums::drum_word;
use crate::music::event::{Event, pay};
use crate::music::{Pitch, USUAL_LENGTH, USUAL_VELOCITY};

pub(super) struct Line<'a> {
    page: &'a mut Page,
    now: Fraction,
    octave: i32,
    length: Fraction,
    velocity: u8,
    is_empty: bool,
    is_on_kit: bool,
    has_only_drum_words: bool,
}

impl<'a> Line<'a> {
    pub(super) fn open(page: &'a mut Page, now: Fraction, is_on_kit: bool) -> Outcome<Self> {
        page.push("[")?;
        Ok(Self {
            page,
            now,
            octave: 4,
            length: USUAL_LENGTH,
            velocity: USUAL_VELOCITY,
            is_empty: true,
            is_on_kit,
            has_only_drum_words: is_on_kit,
        })
    }

    /// Notes that share their start, length and velocity. A tie is shown if it is open at `end`.
    pub(super) fn chord(&mut self, events: &[&Event], end: Fraction) -> Outcome<()> {
        pay(4 * events.len())?;
        let mut notes = events.iter().filter_map(|event| event.note()).peekable();
        let (Some(first), Some(velocity)) =
            (events.first(), notes.peek().map(|note| note.velocity))
        else {
            return Ok(());
        };
        self.rest_until(first.start)?;
        self.begin_item()?;
        if velocity != std::mem::replace(&mut self.velocity, velocity) {
            self.page.write(format_args!("!{velocity} "))?;
        }
        let (open, close) = if events.len() > 1 { ("<", ">") } else { ("", "") };
        for (number, note) in notes.enumerate() {
            self.page.push(if number == 0 { open } else { " " })?;
            self.pitch(note.pitch)?;
        }
        self.page.push(close)?;
        self.end_item(first.length)?;
        let is_tied = self.now == end && events.iter().all(|event| event.has_open_tie());
        self.page.push(if is_tied { "~" } else { "" })
    }

    /// Rests until `end` if there is one, and tells whether every note was a drum word.
    pub(super) fn close(mut self, end: Option<Fraction>) -> Outcome<bool> {
        self.rest_until(end.unwrap_or(self.now))?;
        self.page.push("]")?;
        Ok(self.has_only_drum_words)
    }

    fn pitch(&mut self, pitch: Pitch) -> Outcome<()> {
        if let Some(word) = drum_word(pitch.semitones()).filter(|_| self.is_on_kit) {
            return self.page.push(word);
        }
        self.has_only_drum_words = false;
        match pitch.spelling() {
            Some((name, octave)) if octave == self.octave => self.page.push(name),
            Some((name, octave)) => {
                self.octave = octave;
                self.page.write(format_args!("{name}{octave}"))
            }
            None => self.page.write(format_args!("{{{pitch}}}")),
        }
    }

    fn rest_until(&mut self, time: Fraction) -> Outcome<()> {
        if time <= self.now {
            return Ok(());
        }
        self.begin_item()?;
        self.page.push("r")?;
        self.end_item(time.minus(self.now)?)
    }

    fn begin_item(&mut self) -> Outcome<()> {
        self.page.push(if std::mem::take(&mut self.is_empty) { "" } else { " " })
    }

    fn end_item(&mut self, length: Fraction) -> Outcome<()> {
        self.now = self.now.plus(length)?;
        if length == std::mem::replace(&mut self.length, length) {
            return Ok(());
        }
        let (above, below) = (length.numerator(), length.denominator());
        let is_dottable = below.count_ones() == 1 && below > above / 2;
        match above {
            1 => self.page.write(format_args!(":{below}")),
            3 if is_dottable => self.page.write(format_args!(":{}.", below / 2)),
            7 if is_dottable => self.page.write(format_args!(":{}..", below / 4)),
            _ => self.page.write(format_args!(":{above}/{below}")),
        }
    }
}
