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
    /// A host whose tempo knob is turned keeps its beat and moves its seconds. This undoes that,
    /// until it next jumps.
    slip: f64,
}

impl Reader {
    /// `usual_tempo` stands in until the host's is known.
    pub(super) fn read(&mut self, host: &HostTime, duration: f64, usual_tempo: f64) -> Reading {
        self.last.take_if(|_| !host.playing);
        let (beats, seconds) = (position(host.beats), position(host.seconds));
        let given = host.beats_per_minute.filter(|tempo| TEMPOS.contains(tempo));
        let measured = || self.measure_tempo(beats?);
        self.beats_per_minute = given.or_else(measured).or(self.beats_per_minute);
        let speed = self.beats_per_minute.unwrap_or(usual_tempo) / 60.0;

        let mut now = self.locate(beats, seconds, speed);
        now.has_tempo = self.beats_per_minute.or(beats).is_some();
        if beats.or(seconds).is_some() {
            let [in_beats, in_seconds] = [host.loop_beats, host.loop_seconds].map(loop_range);
            let in_seconds = in_seconds.map(|(start, end)| (start, end + self.slip));
            let to_beats = |at: f64| now.beats + (at - now.seconds) * speed;
            let to_seconds = |at: f64| now.seconds + (at - now.beats) / speed;
            let as_beats = in_seconds.map(|(start, end)| (to_beats(start), to_beats(end)));
            let as_seconds = in_beats.map(|(start, end)| (to_seconds(start), to_seconds(end)));
            now.loop_beats = loop_range(in_beats.or(as_beats));
            now.loop_seconds = loop_range(in_seconds.or(as_seconds));
        }
        self.last = host.playing.then_some((now, duration));
        now
    }

    fn measure_tempo(&self, beats: f64) -> Option<f64> {
        let (last, elapsed) = self.last?;
        Some((beats - last.beats) / elapsed * 60.0).filter(|tempo| LIKELY_TEMPOS.contains(tempo))
    }

    /// Deriving one position from the other would make a jump of each change of tempo, so that
    /// is done only where the host has jumped.
    fn locate(&mut self, beats: Option<f64>, seconds: Option<f64>, speed: f64) -> Reading {
        let (next_beats, next_seconds) = self.last.map_or((0.0, 0.0), |(last, elapsed)| {
            (last.beats + elapsed * last.beats_per_second, last.seconds + elapsed)
        });
        let is_small = |error: f64| self.last.is_some() && error.abs() < SEEK_SECONDS;
        let is_unbroken = seconds.is_some_and(|at| is_small(at + self.slip - next_seconds));
        let keeps_beat = beats.is_some_and(|at| is_small((at - next_beats) / speed));
        if !is_unbroken {
            self.slip = seconds.filter(|_| keeps_beat).map_or(0.0, |at| next_seconds - at);
        }
        let (beats, seconds) = match (beats, seconds) {
            (Some(beats), Some(seconds)) => (beats, seconds + self.slip),
            (Some(beats), None) => (beats, if keeps_beat { next_seconds } else { beats / speed }),
            (None, Some(at)) if is_unbroken => (next_beats + (at - next_seconds) * speed, at),
            (None, Some(seconds)) => (seconds * speed, seconds),
            (None, None) => (next_beats, next_seconds),
        };
        Reading { beats, seconds, beats_per_second: speed, is_unbroken, ..Reading::default() }
    }
}

pub(super) fn position(given: Option<f64>) -> Option<f64> {
    given.filter(|position| POSITIONS.contains(position))
}

fn loop_range(given: Option<(f64, f64)>) -> Option<(f64, f64)> {
    given.filter(|(start, end)| {
        POSITIONS.contains(start) && POSITIONS.contains(end) && end - start >= SHORTEST_LOOP
    })
}
