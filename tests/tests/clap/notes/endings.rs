//! All that must end a note.

use tactus_tests::Host;
use tactus_tests::sound::{CLICK, hertz, peak};

use super::log_from;

const ALL_ENDED: &str = "6000 off 60, 6000 off 64, 6000 cc 64=0, 6000 bend 8192";

/// Holds a bent chord with the pedal down, makes a change at frame 6,000, and plays on.
fn interrupted(change: impl FnOnce(&mut Host)) -> Host {
    let notes = "[<c e>:1].cc(64, 127).bend(1) + [r:2. g:4].cc(64, 0)";
    let mut host = Host::with_text(&format!("play ({notes}).on({CLICK})"));
    host.run(6000);
    assert!(peak(&host.left[5000..]) > 0.05);
    change(&mut host);
    host.run(6000);
    host
}

#[track_caller]
fn assert_all_ended(host: &Host) {
    assert_eq!(log_from(host, 6000), ALL_ENDED);
    assert_eq!(peak(&host.left[8000..]), 0.0);
}

#[test]
fn a_stop_ends_all() {
    assert_all_ended(&interrupted(|host| host.transport.playing = false));
}

#[test]
fn a_seek_ends_all() {
    assert_all_ended(&interrupted(|host| host.transport.beats = 5.0));
}

#[test]
fn a_new_schedule_ends_all() {
    assert_all_ended(&interrupted(|host| host.load_text("play [r:2 g]")));
}

#[test]
fn a_reset_or_a_new_activation_ends_all_in_the_next_block() {
    for reset in [Host::reset, |host: &mut Host| host.activate(44_100.0)] {
        let host = interrupted(|host| {
            reset(host);
            host.transport.playing = false;
        });
        assert_all_ended(&host);
        assert_eq!(peak(&host.left[6000..]), 0.0);
    }
}

#[test]
fn turning_midi_off_ends_its_notes_and_turning_it_on_picks_them_up() {
    let mut host = interrupted(|host| host.set("Output", "Synth"));
    assert_eq!(log_from(&host, 6000), ALL_ENDED);
    assert!(host.left == interrupted(|_| ()).left, "the synth was disturbed");
    host.set("Output", "Synth and MIDI");
    host.run(512);
    let wanted = "12000 cc 64=127, 12000 bend 12288, 12000 on 60, 12000 on 64";
    assert_eq!(log_from(&host, 12_000), wanted);
}

#[test]
fn turning_the_synth_off_silences_it_and_leaves_midi_alone() {
    let host = interrupted(|host| host.set("Output", "MIDI"));
    assert_eq!(log_from(&host, 6000), "");
    assert_eq!(peak(&host.left[8000..]), 0.0);
}

#[test]
fn a_change_of_transpose_ends_the_old_key_and_plays_the_new() {
    let mut host = Host::with_text(&format!("play [a3:2 r].on({CLICK})"));
    host.run(6000);
    host.set("Transpose", "12");
    host.run(60_000);
    assert_eq!(log_from(&host, 0), "0 on 57, 6000 off 57, 6000 on 69, 48000 off 69");
    assert!((hertz(&host.left[8000..40_000], 48_000.0) - 440.0).abs() < 0.5);
}

#[test]
fn a_stop_touches_no_pedal_or_bend_that_the_score_did_not_move() {
    let mut host = Host::with_text("play [c:1]");
    host.run(6000);
    host.transport.playing = false;
    host.run(6000);
    assert_eq!(log_from(&host, 0), "0 on 60, 6000 off 60");
}
