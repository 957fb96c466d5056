//! Our files, as `midicsv` reads them.

use tactus_lang::formats::midi;

use crate::{lines_with, listing, notes, read, score, write};

#[test]
fn a_file_has_a_track_of_maps_and_one_for_each_part() {
    let text = "tempo 96\nmeter 6/8\nkey g minor\n\
        play [c:4. r].on(\"flute\").named(\"Lead\").volume(0.25).pan(-1)\nplay [kick:8]";
    assert_eq!(
        listing(&write(text)),
        [
            "0 0 Header 1 3 480",
            "1 0 Start_track",
            "1 0 Key_signature -2 \"minor\"",
            "1 0 Time_signature 6 3 36 8",
            "1 0 Tempo 625000",
            "1 1440 End_track",
            "2 0 Start_track",
            "2 0 Title_t \"Lead\"",
            "2 0 Program_c 0 73",
            "2 0 Control_c 0 7 50",
            "2 0 Control_c 0 10 0",
            "2 0 Note_on_c 0 60 100",
            "2 720 Note_off_c 0 60 64",
            "2 1440 End_track",
            "3 0 Start_track",
            "3 0 Title_t \"drums\"",
            "3 0 Note_on_c 9 36 100",
            "3 240 Note_off_c 9 36 64",
            "3 1440 End_track",
            "0 0 End_of_file",
        ]
    );
}

#[test]
fn tuplets_are_exact_where_ticks_can_hold_them() {
    for lengths in ["c:28 d:20 e:12", "c:44 d:52 e:12", "c:1024 d:36"] {
        let text = format!("play [{lengths}] * 50");
        assert_eq!(notes(&read(&write(&text))), notes(&score(&text)));
    }
}

#[test]
fn tuplets_that_no_ticks_can_hold_do_not_drift() {
    let file = write("play [c:11*11 c:13*13 c:17*17 c:19*19] * 100 + [d]");
    assert_eq!(notes(&read(&file)).last().unwrap(), "62@400:1/4 v100 ch1");
}

#[test]
fn overlapping_notes_of_one_key_are_on_off_on_off() {
    assert_eq!(
        lines_with(&write("play [c:1 c:4] & [r !90 c] & [!110 c:8]"), &["Note_"]),
        [
            "2 0 Note_on_c 0 60 110",
            "2 480 Note_off_c 0 60 64",
            "2 480 Note_on_c 0 60 90",
            "2 1920 Note_off_c 0 60 64",
            "2 1920 Note_on_c 0 60 100",
            "2 2400 Note_off_c 0 60 64",
        ]
    );
}

#[test]
fn a_pitch_between_the_keys_is_bent_for_as_long_as_it_lasts() {
    assert_eq!(
        lines_with(&write("play [{pitch(60.25)} d {pitch(63.5)}]"), &["bend", "Note_on"]),
        [
            "2 0 Pitch_bend_c 0 9216",
            "2 0 Note_on_c 0 60 100",
            "2 480 Pitch_bend_c 0 8192",
            "2 480 Note_on_c 0 62 100",
            "2 960 Pitch_bend_c 0 6144",
            "2 960 Note_on_c 0 64 100",
            "2 1440 Pitch_bend_c 0 8192",
        ]
    );
}

#[test]
fn a_wide_bend_sets_the_range() {
    let file = write("play [c].bend(-6)");
    assert_eq!(lines_with(&file, &["Control_c 0 6 "]), ["2 0 Control_c 0 6 6"]);
    assert_eq!(lines_with(&file, &["bend"])[0], "2 0 Pitch_bend_c 0 0");
}

#[test]
fn instruments_that_share_a_channel_take_turns() {
    let file = write("play ([c].on(41) + [d].on(74) + [e].on(41)).channel(3)");
    assert_eq!(
        lines_with(&file, &["Program"]),
        ["2 0 Program_c 2 40", "2 960 Program_c 2 40", "3 480 Program_c 2 73"]
    );
}

#[test]
fn a_very_long_rest_is_kept_or_refused() {
    assert_eq!(notes(&read(&write("play [r:1000000/1 c:4]"))), ["60@1000000:1/4 v100 ch1"]);
    assert!(midi::encode(&score("play [r:100000000/1 c:4]")).unwrap_err().contains("too long"));
}
