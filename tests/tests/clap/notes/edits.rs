//! Edits during play.

use tactus_tests::Host;
use tactus_tests::sound::peak;

use super::log_from;

#[test]
fn an_unchanged_note_sounds_on_without_a_click_or_a_retrigger() {
    let text = r#"play [c:1].on("strings").reverb(0.3)"#;
    let [mut edited, mut plain] = [(); 2].map(|()| Host::with_text(text));
    edited.run(24_000);
    edited.load_text(&format!(
        "// a comment, and a part before it\nplay [r:2. g:4].channel(5)\n{text}"
    ));
    edited.run(24_000);
    plain.run(48_000);
    assert_eq!(log_from(&edited, 0), "0 on 60");
    let apart: Vec<_> = edited.left.iter().zip(&plain.left).map(|(a, b)| a - b).collect();
    assert!(peak(&plain.left) > 0.02 && peak(&apart) < 1e-5);
}

#[test]
fn a_changed_chord_loses_and_gains_only_the_changed_notes() {
    let mut host = Host::with_text("play [<c e g>:2 r]");
    host.run(1000);
    host.load_text("play [<c eb g>:2 r]");
    host.run(10_000);
    assert_eq!(log_from(&host, 1), "1000 off 64, 1000 on 63");
}

#[test]
fn the_note_on_the_very_beat_or_bar_comes_from_the_new_score() {
    let cases = [
        ("At once", 24_000, "24000 off 60, 24000 on 69"),
        ("Next beat", 1000, "24000 off 60, 24000 on 69"),
        ("Next beat", 24_000, "24000 off 60, 24000 on 69"),
        ("Next beat", 24_001, "48000 off 62, 48000 on 71"),
        ("Next bar", 80_000, "96000 off 65, 96000 on 67"),
        ("Next bar", 96_000, "96000 off 65, 96000 on 67"),
    ];
    for (start, frame, wanted) in cases {
        let mut host = Host::with_text("play [c d e f]");
        host.set("Edits start", start);
        host.run(frame);
        host.load_text("play [g a b c5]");
        host.run(frame.next_multiple_of(24_000) - frame + 1000);
        assert_eq!(log_from(&host, frame), wanted, "{start} at {frame}");
    }
}

#[test]
fn a_waiting_edit_is_replaced_by_a_newer_one_and_starts_with_a_seek() {
    let mut host = Host::with_text("play [c:1]");
    host.set("Edits start", "Next bar");
    for text in ["play [d:1]", "play [e:1]"] {
        host.run(1000);
        host.load_text(text);
    }
    host.run(1000);
    host.transport.beats = 2.5;
    host.run(1000);
    assert_eq!(log_from(&host, 0), "0 on 60, 3000 off 60, 3000 on 64");
}
