//! Starts, seeks, and positions that are not quite what they seem.

use clack_host::events::event_types::TransportFlags;
use tactus_tests::sound::{CLICK, hertz, peak};
use tactus_tests::{Host, Message};

use super::DISTORTIONS;

#[test]
fn starting_or_seeking_exactly_onto_a_note_plays_it() {
    let mut host = Host::with_text("play [c d (kick snare hat):4 f]");
    for beat in [1.0, 2.0 + 1.0 / 3.0, 0.0, 7.0] {
        host.transport.beats = beat;
        host.run(1000);
    }
    assert_eq!(host.ons(), [(0, 62), (1000, 38), (2000, 60), (3000, 65)]);
}

#[test]
fn starting_inside_a_held_note_plays_the_rest_but_no_drum() {
    let mut host = Host::with_text(&format!("play [a4:2 r].on({CLICK})\nplay [crash:2]"));
    host.transport.beats = 1.5;
    host.run(24_000);
    assert_eq!((host.ons(), host.offs()), (vec![(0, 69)], vec![(12_000, 69)]));
    assert!((hertz(&host.left[1000..12_000], 48_000.0) - 440.0).abs() < 0.5);
    assert_eq!(peak(&host.left[13_000..]), 0.0);
}

#[test]
fn starting_inside_a_clip_plays_it_from_its_middle() {
    let [straight, late] = [0.0, 1.0].map(|beat| {
        let mut host = Host::with_text("play time(1) * 0.25");
        host.transport.beats = beat;
        host.run(40_000);
        host.left.clone()
    });
    assert!(straight[30_000] > 0.05);
    assert!((late[6000] - straight[30_000]).abs() < 1e-5);
    assert_eq!(peak(&late[25_000..]), 0.0);
}

#[test]
fn starting_late_restores_controllers_and_bends_before_the_note() {
    let mut host = Host::with_text("play [c:1].cc(74, 99).bend(1)");
    host.transport.beats = 2.5;
    host.run(512);
    let messages: Vec<_> = host.events.iter().map(|event| (event.frame, event.message)).collect();
    let wanted = [
        Message::Controller { channel: 0, number: 74, value: 99 },
        Message::Bend { channel: 0, value: 12_288 },
        Message::On { channel: 0, key: 60, velocity: 100 },
    ];
    assert_eq!(messages, wanted.map(|message| (0, message)));
}

#[test]
fn negative_pre_roll_is_silent_and_bar_one_is_not_missed() {
    let mut host = Host::with_text("play [kick d e f]");
    host.transport.beats = -4.5;
    host.run(110_000);
    assert_eq!(host.ons(), [(108_000, 36)]);
    assert_eq!(peak(&host.left[..108_000]), 0.0);
}

#[test]
fn a_position_that_jitters_or_is_rounded_is_no_seek() {
    for distort in DISTORTIONS {
        let mut host = Host::with_text("play [c:2 d]");
        host.transport.distort = distort;
        host.run(190_000);
        assert_eq!(host.ons(), [(0, 60), (48_000, 62), (96_000, 60), (144_000, 62)]);
        assert_eq!(host.offs(), [(48_000, 60), (96_000, 62), (144_000, 60)]);
    }
}

#[test]
fn a_missing_tempo_or_position_has_a_fallback() {
    let (tempo, beats) = (TransportFlags::HAS_TEMPO, TransportFlags::HAS_BEATS_TIMELINE);
    let seconds = TransportFlags::HAS_SECONDS_TIMELINE;
    // With neither a tempo nor beats to measure one by, the score's own tempo rules.
    let cases = [
        (tempo | beats, 32_000),
        (tempo | seconds, 32_000),
        (tempo, 32_000),
        (beats, 32_000),
        (seconds, 48_000),
        (TransportFlags::HAS_TIME_SIGNATURE, 48_000),
    ];
    for (gives, beat) in cases {
        let mut host = Host::with_text("tempo 60\nplay [c d e f]");
        (host.transport.tempo, host.transport.gives) = (90.0, gives);
        host.run(2 * beat + 100);
        assert_eq!(host.ons(), [(0, 60), (beat, 62), (2 * beat, 64)], "{gives:?}");
    }
}

#[test]
fn a_host_with_no_transport_hears_nothing() {
    let mut host = Host::with_text("play [c d e f]");
    host.transport.gives = TransportFlags::empty();
    host.run(48_000);
    assert_eq!((host.events.len(), peak(&host.left)), (0, 0.0));
}
