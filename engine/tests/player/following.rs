//! Hosts with odd habits. The common ones are tested through the built plugin.

use tactus_engine::{HostTime, TempoSource};

use crate::rig::{BEAT, RATE, Rig};
use crate::score::{DRUMS, Write, score};

/// In frames, at 120.1.
const BAR: f64 = 4.0 * 60.0 / 120.1 * RATE;

/// Plays a host's one-bar loop ten times. `next` gives a block's length and the beat after it.
fn looped(bars: f64, tells: bool, next: impl Fn(f64) -> (usize, f64)) -> Vec<u64> {
    let mut rig = Rig::new(score(&[]).note(DRUMS, 0.0, 0.5, 36.0).lasting(4.0 * bars));
    rig.time.beats_per_minute = Some(120.1);
    rig.time.loop_beats = tells.then_some((0.0, 4.0));
    let mut frame = 0.0;
    while (rig.audio.len() as f64) < 9.5 * BAR {
        rig.seek(frame / BAR * 4.0);
        let (length, after) = next(frame);
        rig.block(length);
        frame = after;
    }
    assert_eq!(rig.held(), 0);
    rig.ons(36)
}

#[track_caller]
fn assert_once_a_pass(ons: &[u64], pass: f64, late: f64) {
    assert_eq!(ons.len(), 10, "{ons:?}");
    for (count, &on) in (0..).zip(ons) {
        assert!((on as f64 - f64::from(count) * pass).abs() <= late, "{ons:?}");
    }
}

#[test]
fn a_loop_that_is_rounded_to_frames_either_way_plays_its_first_note_once() {
    for pass in [BAR.floor(), BAR.ceil()] {
        let split = |frame: f64| {
            let length = (pass - frame).min(512.0);
            (length as usize, (frame + length) % pass)
        };
        for tells in [true, false] {
            assert_once_a_pass(&looped(1.0, tells, split), pass, 1.0);
            assert_once_a_pass(
                &looped(1.0, tells, |frame| (512, (frame + 512.0) % pass)),
                pass,
                512.0,
            );
        }
    }
}

#[test]
fn a_host_that_wraps_in_mid_block_and_tells_of_no_loop_loses_and_doubles_nothing() {
    let wrap = |frame: f64| (512, (frame + 512.0) % BAR);
    assert_once_a_pass(&looped(1.0, false, wrap), BAR, 1.0);
    assert_once_a_pass(&looped(2.0, false, wrap), BAR, 512.0);
}

#[test]
fn a_host_that_wraps_only_between_blocks_doubles_nothing() {
    let wrap = |frame: f64| (2048, if frame + 2048.0 < BAR { frame + 2048.0 } else { 0.0 });
    assert_once_a_pass(&looped(1.0, true, wrap), (BAR / 2048.0).ceil() * 2048.0, 2048.0);
}

#[test]
fn a_tempo_that_is_told_late_is_no_seek() {
    let mut rig = Rig::new(score(&[(0.0, 3.0, 60.0)]));
    rig.time.seconds = Some(0.0);
    rig.block(4000);
    // The host went at 240 through that block, and says so only after the next.
    rig.seek(8000.0 / 24_000.0);
    rig.block(4000);
    rig.time.beats_per_minute = Some(240.0);
    rig.seek(16_000.0 / 24_000.0);
    rig.run(30_000);
    assert_eq!(rig.log(), "0 on 60, 36000 off 60");
}

#[test]
fn a_missing_tempo_is_measured_from_the_position() {
    let mut rig = Rig::new(score(&[(0.0, 1.0, 60.0), (1.0, 2.0, 62.0)]).tempo(0.0, 200.0));
    rig.time.beats_per_minute = None;
    rig.run_in_blocks(3 * BEAT, 8192);
    assert_eq!(rig.log(), "0 on 60, 24000 off 60, 24000 on 62, 48000 off 62");
}

#[test]
fn a_first_block_without_tempo_or_beats_strikes_no_note_twice() {
    let mut rig = Rig::new(score(&[(0.0, 1.0, 60.0)]).tempo(0.0, 200.0));
    rig.time = HostTime { playing: true, seconds: Some(0.0), ..HostTime::default() };
    rig.block(1600);
    (rig.time.beats_per_minute, rig.time.beats) = (Some(90.0), Some(0.05));
    rig.run(2 * BEAT);
    assert_eq!(rig.log(), "0 on 60, 32000 off 60");
}

#[test]
fn seconds_alone_follow_a_change_of_tempo_without_a_jump() {
    let mut rig = Rig::new(score(&[(0.0, 2.0, 60.0)]));
    rig.time = HostTime { beats: None, seconds: Some(0.0), ..rig.time };
    rig.run(BEAT);
    rig.time.beats_per_minute = Some(60.0);
    rig.run(3 * BEAT);
    assert_eq!(rig.log(), "0 on 60, 72000 off 60");
}

#[test]
fn the_scores_tempo_ignores_a_turn_of_the_hosts_tempo_knob() {
    for gives_seconds in [true, false] {
        let mut rig = Rig::new(score(&[(0.0, 2.0, 60.0)]).tempo(0.0, 60.0));
        rig.settings.tempo = TempoSource::Score;
        rig.time.seconds = gives_seconds.then_some(0.0);
        rig.run(2 * BEAT);
        // The host keeps its beat, which now lies at another second.
        rig.time.beats_per_minute = Some(240.0);
        rig.time.seconds = gives_seconds.then_some(0.5);
        rig.run(3 * BEAT);
        assert_eq!(rig.log(), "0 on 60, 96000 off 60");
    }
}

#[test]
fn a_seek_that_the_host_rounds_plays_the_note_that_it_meant_and_no_other() {
    for miss in [-1.0 / 1920.0, -1e-9, 1e-9, 1.0 / 1920.0] {
        let mut rig = Rig::new(score(&[(0.0, 1.0, 60.0)]).note(DRUMS, 1.0, 2.0, 36.0));
        rig.seek(1.0 + miss);
        rig.run(1000);
        assert_eq!((rig.ons(36).len(), rig.events.len()), (1, 1), "{miss}");
    }
}

#[test]
fn a_note_that_rings_over_the_scores_end_is_picked_up_in_the_next_pass() {
    let mut rig = Rig::new(score(&[(3.0, 5.0, 60.0)]));
    rig.seek(4.5);
    rig.run(BEAT);
    assert_eq!(rig.log(), "0 on 60, 12000 off 60");
}

#[test]
fn a_note_shorter_than_a_frame_still_sounds_and_ends() {
    let mut rig = Rig::new(score(&[(1.0, 1.0, 60.0)]));
    rig.run(2 * BEAT);
    assert_eq!(rig.log(), "24000 on 60, 24001 off 60");
}
