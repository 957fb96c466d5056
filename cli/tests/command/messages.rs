//! How errors and warnings are shown.

use serde_json::{Value, json};

use crate::Desk;

#[test]
fn a_message_shows_its_place_without_colours_in_a_pipe() {
    let answer = Desk::with_score("// 序\n\tlet 歌 = 1; fail(\"stop\"); print(歌)")
        .call("check song.tactus");
    assert_eq!(answer.status, Some(1));
    assert_eq!(
        answer.stderr,
        "error: stop\n  song.tactus:2:13\n2 |  let 歌 = 1; fail(\"stop\"); print(歌)\n  |              ^^^^^^^^^^^^\n"
    );
}

#[test]
fn a_warning_does_not_fail() {
    let answer =
        Desk::with_score("meter 3/4\nplay [c d e | f g:8 a b | c]").call("check song.tactus");
    assert_eq!((answer.status, answer.stdout.as_str()), (Some(0), ""));
    assert!(answer.stderr.starts_with("warning: ") && answer.stderr.contains("song.tactus:2:"));
}

#[test]
fn a_long_line_is_cut_and_cannot_command_the_terminal() {
    let notes = "c ".repeat(5000);
    let desk =
        Desk::with_score(&format!("play [{notes}{{nowhere}} /* \u{1b}]0;x\u{7} */ {notes}]"));
    let answer = desk.call("check song.tactus");
    answer.assert_fails(1, "song.tactus:1:10008");
    assert!(answer.stderr.len() < 600 && !answer.stderr.contains('\u{7}'), "{}", answer.stderr);
}

#[test]
fn check_goes_through_every_file() {
    let desk = Desk::with_score("play [c]");
    desk.write("bad.tactus", "play tune");
    let answer = desk.call("check missing.tactus bad.tactus . song.tactus");
    for words in
        ["`missing.tactus`: there is no such file", "bad.tactus:1:6", "`.`: it is a folder"]
    {
        answer.assert_fails(1, words);
    }
}

#[test]
fn json_holds_the_messages_of_every_file() {
    let desk = Desk::with_score("print(1)");
    assert_eq!(desk.output("check --format json song.tactus"), "[]\n");
    desk.write("bad.tactus", "\nfail(\"no\")");
    let answer = desk.call("check --format json bad.tactus missing.tactus");
    let messages: Value = serde_json::from_str(&answer.stdout).unwrap();
    assert_eq!((answer.status, answer.stderr.as_str()), (Some(1), ""));
    assert_eq!(
        messages[0],
        json!({
            "severity": "error", "file": "bad.tactus", "message": "no", "hints": [],
            "line": 2, "column": 1, "end_line": 2, "end_column": 11,
        })
    );
    assert_eq!(messages[1]["file"], "missing.tactus");
}

#[test]
fn a_sound_file_is_not_taken_for_a_score() {
    let desk = Desk::with_score("play [c]");
    desk.output("render song.tactus -o song.wav");
    for verb in ["check", "import"] {
        desk.call(&format!("{verb} song.wav")).assert_fails(1, "`song.wav`: it is a sound");
    }
}
