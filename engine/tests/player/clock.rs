//! The editor's own clock.

use tactus_engine::{Beats, Driver, HostTime, TempoSource, Timeline};

use crate::rig::{BEAT, Rig, peak};
use crate::score::{Write, score};

fn two_notes() -> Timeline {
    score(&[(0.0, 1.0, 60.0), (2.0, 3.0, 64.0)]).tempo(0.0, 60.0)
}

fn stopped(score: Timeline) -> Rig {
    let mut rig = Rig::new(score);
    rig.time.playing = false;
    rig
}

#[test]
fn plays_at_the_hosts_tempo_while_the_host_rests() {
    let mut rig = stopped(two_notes());
    rig.seek(37.0);
    rig.publisher.play(Beats(0.0));
    rig.run(60_000);
    assert_eq!(rig.publisher.status().driver, Driver::Editor);
    rig.publisher.stop();
    rig.run(4 * BEAT);
    assert_eq!(rig.log(), "0 on 60, 24000 off 60, 48000 on 64, 60000 off 64");
    assert_eq!(rig.publisher.status().driver, Driver::Stopped);
}

#[test]
fn plays_at_the_scores_tempo_where_there_is_no_host() {
    let mut rig = Rig::new(two_notes());
    rig.time = HostTime::default();
    rig.publisher.play(Beats(2.5));
    rig.run(3 * BEAT);
    rig.block(1);
    assert_eq!(rig.log(), "0 on 64, 24000 off 64, 72000 on 60");
    let status = rig.publisher.status();
    assert_eq!((status.beats_per_minute, status.tempo), (60.0, TempoSource::Score));
    assert!(status.beat.0.abs() < 1e-9, "{status:?}");
}

#[test]
fn gives_way_when_the_host_starts_and_does_not_come_back() {
    let mut rig = stopped(two_notes());
    rig.publisher.play(Beats(0.0));
    rig.run(1000);
    rig.time.playing = true;
    rig.seek(2.0);
    rig.run(1000);
    assert_eq!(rig.publisher.status().driver, Driver::Host);
    rig.time.playing = false;
    rig.run(4 * BEAT);
    assert_eq!(rig.log(), "0 on 60, 1000 off 60, 1000 on 64, 2000 off 64");
}

#[test]
fn playing_again_is_a_seek() {
    let mut rig = stopped(two_notes());
    for _ in 0..2 {
        rig.publisher.play(Beats(0.0));
        rig.run(100);
    }
    assert_eq!(rig.log(), "0 on 60, 100 off 60, 100 on 60");
}

#[test]
fn stops_at_the_end_of_a_score_that_does_not_loop() {
    let mut rig = stopped(two_notes());
    rig.settings.looping = false;
    rig.publisher.play(Beats(0.0));
    rig.run(3 * BEAT + 2000);
    assert_eq!(rig.log_from(2 * BEAT), "48000 on 64, 72000 off 64");
    assert_eq!(rig.publisher.status().driver, Driver::Stopped);
}

#[test]
fn keeps_its_place_when_an_edit_changes_the_tempo_and_the_length() {
    let mut rig = Rig::new(two_notes());
    rig.time = HostTime::default();
    rig.publisher.play(Beats(0.0));
    rig.run(9 * BEAT);
    rig.edit(two_notes().tempo(0.0, 120.0).lasting(8.0));
    rig.run(2 * BEAT);
    let frames: Vec<_> = rig.events.iter().map(|(frame, _)| *frame).skip(4).collect();
    assert_eq!(frames.len(), 3, "{}", rig.log());
    for (found, wanted) in frames.into_iter().zip([192_000, 228_000, 252_000]) {
        assert!(found.abs_diff(wanted) <= 1, "{}", rig.log());
    }
}

#[test]
fn plays_on_through_a_change_of_rate() {
    let mut rig = stopped(two_notes());
    rig.publisher.play(Beats(0.0));
    rig.run(BEAT / 2);
    rig.player.set_rate(96_000.0);
    rig.run(2 * BEAT);
    assert_eq!(rig.log(), "0 on 60, 12000 off 60, 12000 on 60, 36001 off 60");
}

#[test]
fn the_status_tells_the_place_in_the_score() {
    let mut rig = Rig::new(two_notes());
    rig.settings.start_bar = 2;
    for (host, score) in [(1.0, -3.0), (5.5, 1.5), (10.0, 2.0)] {
        rig.seek(host);
        rig.run(512);
        assert_eq!(rig.publisher.status().beat, Beats(score));
    }
    assert_eq!(rig.publisher.status().beats_per_minute, 120.0);
    assert_eq!(rig.publisher.status().notes_sent, 1);
}

#[test]
fn peaks_are_held_until_they_are_read() {
    let mut rig = Rig::new(two_notes());
    rig.run(3 * BEAT / 2);
    assert_eq!(rig.publisher.take_peaks()[0], peak(&rig.audio));
    assert!(peak(&rig.audio) > 0.01);
    rig.run(512);
    assert_eq!(rig.publisher.take_peaks(), [0.0; 2]);
}
