//! The host's transport, as the engine takes it.

use nice_plug::prelude::Transport;
use tactus_engine::HostTime;

/// Passes on only what the host said. The framework's accessors fill gaps as if the tempo and the
/// meter had never changed, and the engine knows better.
pub(super) fn of(transport: &Transport) -> HostTime {
    let seconds = |frames: i64| frames as f64 / f64::from(transport.sample_rate);
    let loop_frames = transport.loop_range_samples;
    HostTime {
        playing: transport.playing,
        beats_per_minute: transport.tempo,
        beats: transport.pos_beats,
        seconds: transport.pos_samples.map(seconds).or(transport.pos_seconds),
        meter: transport.time_sig_numerator.zip(transport.time_sig_denominator),
        // The framework passes on CLAP's bar even when the host has no beats to count it in.
        bar: transport.pos_beats.and(transport.bar_number.zip(transport.bar_start_pos_beats)),
        loop_beats: transport.loop_range_beats,
        loop_seconds: loop_frames
            .map(|(start, end)| (seconds(start), seconds(end)))
            .or(transport.loop_range_seconds),
    }
}
