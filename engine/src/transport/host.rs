//! What a host says of its transport, and what we make of the gaps in it.

use std::ops::RangeInclusive;

use super::SEEK_SECONDS;

const TEMPOS: RangeInclusive<f64> = 0.1..=10_000.0;

/// Positions that would mean a tempo outside this range mean a seek.
const LIKELY_TEMPOS: RangeInclusive<f64> = 10.0..=1000.0;

/// In beats or seconds. Years of music, and still exact to a small part of a frame.
const POSITIONS: RangeInclusive<f64> = -1e9..=1e9;

/// In beats or seconds.
const SHORTEST_LOOP: f64 = 1.0 / 256.0;

/// The transport at a block's first frame. Give only what the host gives, and derive nothing.
/// A value that makes no sense counts as missing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct HostTime {
    pub playing: bool,
    pub beats_per_minute: Option<f64>,
    /// Quarter notes from the host's first bar.
    pub beats: Option<f64>,
    pub seconds: Option<f64>,
    /// The upper and the lower number.
    pub meter: Option<(i32, i32)>,
    /// The number of the present bar, from 0, and its start in beats.
    pub bar: Option<(i32, f64)>,
    /// The start and the end of the host's loop, if that is on.
    pub loop_beats: Option<(f64, f64)>,
    pub loop_seconds: Option<(f64, f64)>,
}

/// The host's time with nothing missing.
#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    pub(super) beats: f64,
    pub(super) seconds: f64,
    pub(super) beats_per_second: f64,
    pub(super) loop_beats: Option<(f64, f64)>,
    pub(super) loop_seconds: Option<(f64, f64)>,
    /// Whether the host has ever given a tempo, or gives beats to tell one from.
    pub(super) has_tempo: bool,
    /// Whether the host's own count of seconds goes on from the last block.
    pub(super) is_unbroken: bool,
}

#[derive(Default)]
pub(super) struct Reader {
    /// The last block and its length in seconds, if the host played it.
    last: Option<(Reading, f64)>,
    beats_per_minute: Option<f64>,
}

impl Reader {
    /// `usual_tempo` stands in until the host's is known.
    pub(super) fn read(&mut self, host: &HostTime, duration: f64, usual_tempo: f64) -> Reading {
        let (beats, seconds) = (position(host.beats), position(host.seconds));
        let last = self.last.filter(|_| host.playing);
        let measured = || {
            let ((last, elapsed), beats) = last.zip(beats)?;
            Some((beats - last.beats) / elapsed * 60.0).filter(|it| LIKELY_TEMPOS.contains(it))
        };
        let given = host.beats_per_minute.filter(|tempo| TEMPOS.contains(tempo));
        self.beats_per_minute = given.or_else(measured).or(self.beats_per_minute);
        let speed = self.beats_per_minute.unwrap_or(usual_tempo) / 60.0;

        let (next_beats, next_seconds) = last.map_or((0.0, 0.0), |(last, elapsed)| {
            (last.beats + elapsed * last.beats_per_second, last.seconds + elapsed)
        });
        let is_next = |seconds: f64| (seconds - next_seconds).abs() < SEEK_SECONDS;
        let is_unbroken = last.is_some() && seconds.is_some_and(is_next);
        let has_position = beats.or(seconds).is_some();
        let has_tempo = self.beats_per_minute.or(beats).is_some();
        // Dividing by the tempo would make a jump of each change of it, so that is for seeks only.
        let (beats, seconds) = match (beats, seconds) {
            (Some(beats), Some(seconds)) => (beats, seconds),
            (Some(beats), None) => {
                let seconds = next_seconds + (beats - next_beats) / speed;
                (beats, if last.is_some() && is_next(seconds) { next_seconds } else { beats / speed })
            }
            (None, Some(seconds)) if is_unbroken => {
                (next_beats + (seconds - next_seconds) * speed, seconds)
            }
            (None, Some(seconds)) => (seconds * speed, seconds),
            (None, None) => (next_beats, next_seconds),
        };

        let [in_beats, in_seconds] = [host.loop_beats, host.loop_seconds]
            .map(|range| range.filter(|&range| has_position && is_loop(range)));
        let to_beats = |at: f64| beats + (at - seconds) * speed;
        let to_seconds = |at: f64| seconds + (at - beats) / speed;
        let reading = Reading {
            beats,
            seconds,
            beats_per_second: speed,
            loop_beats: in_beats.or(in_seconds.map(|(from, to)| (to_beats(from), to_beats(to)))),
            loop_seconds: in_seconds
                .or(in_beats.map(|(from, to)| (to_seconds(from), to_seconds(to)))),
            has_tempo,
            is_unbroken,
        };
        self.last = host.playing.then_some((reading, duration));
        reading
    }
}

pub(super) fn position(given: Option<f64>) -> Option<f64> {
    given.filter(|position| POSITIONS.contains(position))
}

fn is_loop((start, end): (f64, f64)) -> bool {
    POSITIONS.contains(&start) && POSITIONS.contains(&end) && end - start >= SHORTEST_LOOP
}
