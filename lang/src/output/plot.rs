//! A picture that a score wants drawn.

use tactus_engine::Schedule;

use crate::base::{Buffer, Outcome};
use crate::sound::Sound;

/// Finer than any screen. A longer line keeps the lowest and the highest point of each column.
const COLUMNS: usize = 4096;
const MOST_LINES: usize = 8;
const BEATS_A_WHOLE_NOTE: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plot {
    /// May be empty.
    pub title: String,
    /// What runs from left to right: "seconds", "index" or "whole notes".
    pub x_label: &'static str,
    /// The picture runs from 0 to here.
    pub x_end: f64,
    pub figure: Figure,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Figure {
    /// Points to be joined, from left to right: a line for each channel. All are finite.
    Lines(Vec<Vec<[f64; 2]>>),
    /// A piano roll, in the order of the starts.
    Notes(Vec<PlottedNote>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlottedNote {
    pub start: f64,
    pub end: f64,
    /// A MIDI key, which may lie between the keys.
    pub pitch: f32,
    pub velocity: u8,
    /// Counted from 0.
    pub part: usize,
}

impl Plot {
    pub(crate) fn of_sound(title: &str, sound: &Sound) -> Outcome<Self> {
        let figure = lines(sound, f64::from(sound.rate()))?;
        Ok(Self { title: title.into(), x_label: "seconds", x_end: sound.seconds(), figure })
    }

    /// Each sample stands at its index.
    pub(crate) fn of_numbers(title: &str, numbers: &Sound) -> Outcome<Self> {
        let x_end = numbers.frames().saturating_sub(1) as f64;
        Ok(Self { title: title.into(), x_label: "index", x_end, figure: lines(numbers, 1.0)? })
    }

    pub(crate) fn of_notes(title: &str, schedule: &Schedule) -> Outcome<Self> {
        let notes = Buffer::collect(schedule.notes().iter().map(|note| PlottedNote {
            start: note.start.0 / BEATS_A_WHOLE_NOTE,
            end: note.end.0 / BEATS_A_WHOLE_NOTE,
            pitch: note.pitch.0,
            velocity: note.velocity,
            part: schedule.part_index(note.strip),
        }))?;
        let length = schedule.length().0 / BEATS_A_WHOLE_NOTE;
        let x_end = notes.iter().map(|note| note.end).fold(length, f64::max);
        let figure = Figure::Notes(notes.into_vec());
        Ok(Self { title: title.into(), x_label: "whole notes", x_end, figure })
    }

    pub(super) fn booked_bytes(&self) -> u64 {
        let figure = match &self.figure {
            Figure::Lines(lines) => lines.iter().map(|line| size_of_val(&line[..])).sum(),
            Figure::Notes(notes) => size_of_val(&notes[..]),
        };
        (figure + self.title.len()) as u64
    }
}

/// The lowest and the highest sample of a column, each with its frame.
#[derive(Clone, Copy)]
struct Extremes {
    low: (usize, f64),
    high: (usize, f64),
}

impl Extremes {
    const NONE: Self = Self { low: (0, f64::INFINITY), high: (0, f64::NEG_INFINITY) };

    fn include(&mut self, frame: usize, sample: f64) {
        if sample < self.low.1 {
            self.low = (frame, sample);
        }
        if sample > self.high.1 {
            self.high = (frame, sample);
        }
    }

    fn in_order(self) -> impl Iterator<Item = (usize, f64)> {
        let Self { low, high } = self;
        let pair = if low.0 <= high.0 { [low, high] } else { [high, low] };
        let distinct = if low.0 == high.0 { 1 } else { 2 };
        pair.into_iter().take(distinct).filter(|(_, sample)| sample.is_finite())
    }
}

fn lines(sound: &Sound, frames_a_unit: f64) -> Outcome<Figure> {
    let width = usize::from(sound.channels());
    let column_frames = sound.frames().div_ceil(COLUMNS).max(1);
    let columns = vec![Extremes::NONE; sound.frames().div_ceil(column_frames)];
    let mut channels = vec![columns; width.min(MOST_LINES)];
    sound.each_block(|first, block| {
        for (frame, samples) in (first..).zip(block.chunks_exact(width)) {
            for (columns, sample) in channels.iter_mut().zip(samples) {
                columns[frame / column_frames].include(frame, *sample);
            }
        }
    })?;
    let line = |columns: Vec<Extremes>| {
        let points = columns.into_iter().flat_map(Extremes::in_order);
        points.map(|(frame, sample)| [frame as f64 / frames_a_unit, sample]).collect()
    };
    Ok(Figure::Lines(channels.into_iter().map(line).collect()))
}

#[cfg(test)]
mod tests {
    use super::{COLUMNS, Figure, Plot, Sound};
    use crate::base::Buffer;

    fn points(numbers: &[f64]) -> Vec<[f64; 2]> {
        let numbers = Sound::from_list(Buffer::from_slice(numbers).unwrap());
        match Plot::of_numbers("", &numbers).unwrap().figure {
            Figure::Lines(mut lines) => lines.remove(0),
            Figure::Notes(_) => panic!("numbers are drawn as a line"),
        }
    }

    #[test]
    fn a_short_list_keeps_every_point() {
        assert_eq!(points(&[3.0, 1.0, 2.0]), [[0.0, 3.0], [1.0, 1.0], [2.0, 2.0]]);
    }

    #[test]
    fn a_long_line_is_thinned_but_keeps_a_lone_click() {
        let mut numbers = vec![0.0; 100_000];
        (numbers[54_321], numbers[54_322]) = (1.0, -0.5);
        let points = points(&numbers);
        assert!(points.len() <= 2 * COLUMNS);
        assert!(points.contains(&[54_321.0, 1.0]) && points.contains(&[54_322.0, -0.5]));
        assert!(points.is_sorted_by(|a, b| a[0] < b[0]));
    }
}
