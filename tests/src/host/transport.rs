//! The host's transport, which a test changes between blocks.

use clack_host::events::EventFlags;
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::prelude::EventHeader;
use clack_host::utils::{BeatTime, SecondsTime};

/// The part of a frame that summing the position block by block may be out by.
const ROUNDING: f64 = 1e-4;

#[derive(Clone, Debug)]
pub struct Transport {
    pub playing: bool,
    /// The position, which each block moves on while playing. Setting it is a seek.
    pub beats: f64,
    pub tempo: f64,
    pub meter: (u16, u16),
    /// Where the meter started: the beat, and the number of bars before it.
    pub meter_start: (f64, i32),
    /// The host's loop, in beats.
    pub cycle: Option<(f64, f64)>,
    pub wrap: Wrap,
    /// What the plugin is told. With no flag at all, it gets no transport.
    pub gives: TransportFlags,
    /// From the true position to the one that is reported: a host's rounding, or its jitter.
    pub distort: fn(f64) -> f64,
}

/// What a host does with a block that crosses the end of its loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wrap {
    /// Makes two blocks of it.
    Split,
    /// Leaves it whole, and starts the next one inside the loop.
    MidBlock,
    /// Leaves it whole, and sends a transport event on the frame of the jump.
    Announced,
}

impl Default for Transport {
    fn default() -> Self {
        Self {
            playing: true,
            beats: 0.0,
            tempo: 120.0,
            meter: (4, 4),
            meter_start: (0.0, 0),
            cycle: None,
            wrap: Wrap::Split,
            gives: TransportFlags::HAS_TEMPO
                | TransportFlags::HAS_BEATS_TIMELINE
                | TransportFlags::HAS_SECONDS_TIMELINE
                | TransportFlags::HAS_TIME_SIGNATURE,
            distort: |beats| beats,
        }
    }
}

impl Transport {
    /// The frames until the loop jumps, if that is sooner than `frames`.
    pub(super) fn frames_to_jump(&self, frames: u32, rate: f64) -> Option<u32> {
        let (_, end) = self.cycle.filter(|(_, end)| self.playing && self.beats < *end)?;
        let left = ((end - self.beats) * 60.0 / self.tempo * rate - ROUNDING).ceil() as u32;
        (1..frames).contains(&left).then_some(left)
    }

    pub(super) fn advance(&mut self, frames: u32, rate: f64) {
        if !self.playing {
            return;
        }
        let (before, frame) = (self.beats, self.tempo / 60.0 / rate);
        self.beats += f64::from(frames) * frame;
        if let Some((start, end)) = self.cycle
            && before < end
            && self.beats >= end - ROUNDING * frame
        {
            self.beats = start + (self.beats - end).max(0.0) % (end - start);
        }
    }

    pub(super) fn event(&self, frame: u32) -> TransportEvent {
        let beats = (self.distort)(self.beats);
        let seconds = |beats: f64| SecondsTime::from_float(beats * 60.0 / self.tempo);
        let bar_length = 4.0 * f64::from(self.meter.0) / f64::from(self.meter.1);
        let bars = ((beats - self.meter_start.0) / bar_length).floor();
        let (loop_start, loop_end) = self.cycle.unwrap_or_default();
        let mut flags = self.gives;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::IS_LOOP_ACTIVE, self.cycle.is_some());
        TransportEvent {
            header: EventHeader::new_core(frame, EventFlags::empty()),
            flags,
            song_pos_beats: BeatTime::from_float(beats),
            song_pos_seconds: seconds(beats),
            tempo: self.tempo,
            tempo_inc: 0.0,
            loop_start_beats: BeatTime::from_float(loop_start),
            loop_end_beats: BeatTime::from_float(loop_end),
            loop_start_seconds: seconds(loop_start),
            loop_end_seconds: seconds(loop_end),
            bar_start: BeatTime::from_float(self.meter_start.0 + bars * bar_length),
            bar_number: self.meter_start.1 + bars as i32,
            time_signature_numerator: self.meter.0,
            time_signature_denominator: self.meter.1,
        }
    }
}
