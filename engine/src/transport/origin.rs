//! Where the Start bar lies in the host's time.

use super::TICK;
use super::host::{HostTime, Reading, position};

/// Hosts tell only their present meter, so a bar that lies past a change of it is found by
/// playing up to it, and is then remembered.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    /// From 0.
    bar: u32,
    pub(super) beats: f64,
    pub(super) seconds: f64,
}

impl Origin {
    /// `usual_bar` is the length of a bar, in beats, if the host has no meter.
    pub(super) fn update(
        &mut self,
        start_bar: u32,
        host: &HostTime,
        now: &Reading,
        usual_bar: f64,
    ) {
        let bar = start_bar.saturating_sub(1);
        if bar == 0 {
            *self = Self::default();
            return;
        }
        let meter = host.meter.filter(|&(upper, lower)| upper.min(lower) > 0 && upper < 1000);
        let length =
            meter.map_or(usual_bar, |(upper, lower)| 4.0 * f64::from(upper) / f64::from(lower));
        let known = host.bar.and_then(|(number, start)| Some((number, position(Some(start))?)));
        let (number, start) = known.unwrap_or_default();
        let beats = start + (f64::from(bar) - f64::from(number)) * length;
        let has_one_meter = (beats - f64::from(bar) * length).abs() < TICK;

        let is_behind = bar == self.bar && now.beats > self.beats - TICK;
        // While the host rests, its user may change the meter or the tempo of the whole song.
        let is_stale = !host.playing && has_one_meter;
        if !is_behind || is_stale {
            let seconds = now.seconds + (beats - now.beats) / now.beats_per_second;
            *self = Self { bar, beats, seconds };
        }
    }
}
