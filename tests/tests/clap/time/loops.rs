//! The host's loop.

use tactus_tests::sound::{CLICK, onsets};
use tactus_tests::{Host, Wrap};

use super::{DISTORTIONS, assert_frames};

const WRAPS: [Wrap; 3] = [Wrap::Split, Wrap::MidBlock, Wrap::Announced];
const PASSES: u32 = 40;

/// In frames, at 120.1.
const BAR: f64 = 4.0 * 60.0 / 120.1 * 48_000.0;

/// Stops in the middle of the last pass.
fn looped(text: &str, wrap: Wrap, distort: fn(f64) -> f64) -> Host {
    let mut host = Host::with_text(text);
    (host.transport.tempo, host.transport.cycle) = (120.1, Some((0.0, 4.0)));
    (host.transport.wrap, host.transport.distort) = (wrap, distort);
    host.run(((f64::from(PASSES) - 0.5) * BAR) as u64);
    host
}

fn bars(from: u32, offset: f64) -> impl Iterator<Item = f64> {
    (from..PASSES).map(move |pass| (f64::from(pass) + offset) * BAR)
}

#[test]
fn the_first_note_sounds_once_each_time_round() {
    for wrap in WRAPS {
        // The second score has a note just past the end of the loop, which must never sound.
        for notes in ["[a4:16 r:8. r:2.]", "[a4:16 r:8. r:2. c:1]"] {
            let host = looped(&format!("play {notes}.on({CLICK})"), wrap, |beats| beats);
            assert_frames(&host.ons(), bars(0, 0.0));
            assert_eq!(onsets(&host.left).len(), PASSES as usize, "{wrap:?}");
            assert_eq!(host.held(), []);
        }
    }
}

#[test]
fn rounding_and_jitter_neither_double_nor_lose_the_first_drum() {
    for wrap in WRAPS {
        for distort in DISTORTIONS {
            let host = looped("play [kick:1]", wrap, distort);
            assert_eq!(host.keys(), [36; PASSES as usize], "{wrap:?}");
            assert_eq!(host.held(), [(9, 36)]);
        }
    }
}

#[test]
fn a_note_that_crosses_the_end_is_released_there() {
    for wrap in WRAPS {
        let host = looped("play [r:2. c:2 r:2.]", wrap, |beats| beats);
        assert_frames(&host.ons(), bars(1, -0.25));
        assert_frames(&host.offs(), bars(1, 0.0));
    }
}

#[test]
fn a_loop_that_is_switched_on_does_not_mean_playing() {
    let mut host = Host::with_text("play [c d e f]");
    (host.transport.playing, host.transport.cycle) = (false, Some((0.0, 4.0)));
    host.run(100_000);
    assert_eq!((host.events.len(), onsets(&host.left).len()), (0, 0));
}

#[test]
fn a_loop_behind_the_playhead_does_not_hold_it() {
    let mut host = Host::with_text("play [c d e f]");
    (host.transport.beats, host.transport.cycle) = (2.0, Some((0.0, 2.0)));
    host.run(72_000);
    assert_eq!(host.ons(), [(0, 64), (24_000, 65), (48_000, 60)]);
}

#[test]
fn the_loop_is_followed_at_the_scores_own_tempo() {
    for wrap in WRAPS {
        let mut host = Host::with_text("tempo 60\nplay [c d e f]");
        host.set("Tempo", "Score");
        (host.transport.cycle, host.transport.wrap) = (Some((0.0, 4.0)), wrap);
        host.run(192_000);
        assert_eq!(host.ons(), [(0, 60), (48_000, 62), (96_000, 60), (144_000, 62)], "{wrap:?}");
    }
}
