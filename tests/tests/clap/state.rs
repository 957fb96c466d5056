//! What a project stores, and what comes of loading one.

use std::fs;

use serde_json::{Value, json};
use tactus_tests::Host;
use tactus_tests::sound::peak;

/// Saved by the first release. Never change it: every later release must open it.
const FORMAT_1: &str = include_str!("../../fixtures/state-format-1.json");

fn saved_score(host: &mut Host) -> Value {
    serde_json::from_str(&host.save_field()).unwrap()
}

#[test]
fn the_state_of_the_first_release_opens() {
    let mut host = Host::active();
    assert!(host.load(FORMAT_1));
    let values: Vec<_> = host.parameters().into_iter().map(|it| it.value).take(9).collect();
    assert_eq!(
        values,
        ["Synth and MIDI", "-6.0 dB", "2 st", "Off", "2", "Score", "Next bar", "Off", "On"]
    );

    // The last good text plays: its take at the second bar, and then a tune from a copied file.
    host.run(96_000 + 3 * 48_000);
    assert_eq!(host.ons(), [(144_000, 62), (192_000, 66)]);
    assert_eq!(peak(&host.left[..96_000]), 0.0);
    assert!(peak(&host.left[96_000..96_100]) > 0.01);

    let fixture: Value = serde_json::from_str(FORMAT_1).unwrap();
    let score: Value = serde_json::from_str(fixture["fields"]["score"].as_str().unwrap()).unwrap();
    assert_eq!(saved_score(&mut host), score);
}

#[test]
fn a_saved_project_sounds_the_same_in_another_instance() {
    let mut first = Host::with_text("// “Brücke” \\ \"♯\"\r\nplay [c e g].on(\"marimba\")");
    first.set("Transpose", "3");
    first.run(48_000);
    let (state, mut second) = (first.save(), Host::inactive());
    assert!(second.load(&state));
    second.activate(48_000.0);
    second.run(48_000);
    assert_eq!(second.keys(), [63, 67]);
    assert!(second.left == first.left);
    assert_eq!(second.save(), state);
}

#[test]
fn a_broken_text_is_kept_and_silences_the_score_before_it() {
    let mut host = Host::with_text("play [c]");
    host.load_text("play [d");
    host.run(4096);
    assert_eq!(host.events, []);
    let score = saved_score(&mut host);
    assert_eq!((&score["text"], &score["last_good"]), (&json!("play [d"), &Value::Null));
}

#[test]
fn damaged_or_newer_state_is_silent_and_saved_back_untouched() {
    let with = |field: &str, value: Value| {
        let mut score = json!({"format": 1, "language": "tactus", "text": "play [c]"});
        score[field] = value;
        format!("{score:#}")
    };
    for field in [
        with("format", json!(2)),
        with("format", json!("1")),
        with("language", json!("klingon")),
        with("text", json!(5)),
        with("files", json!({"a.wav": "?"})),
        with("take", json!({"rate": 48_000, "channels": 0, "samples": ""})),
        with("take", json!({"rate": 48_000, "channels": 1, "samples": "AADAfw=="})),
        r#"{"format": 1, "language": "tactus", "text": "play ["#.into(),
        "[".repeat(100_000),
        String::new(),
    ] {
        let mut host = Host::active();
        host.load_field(&field);
        host.run(1024);
        assert_eq!((host.events.len(), peak(&host.left)), (0, 0.0), "{field}");
        assert_eq!(host.save_field(), field);

        host.load_text("play [c]");
        assert_eq!(saved_score(&mut host)["text"], "play [c]");
    }
}

#[test]
fn a_state_that_the_framework_refuses_leaves_the_score() {
    let mut host = Host::with_text("play [a]");
    assert!(!host.load("{\"params\": "));
    host.run(512);
    assert_eq!(host.keys(), [69]);
}

#[test]
fn loading_reads_no_file_and_writes_none() {
    let folder = tempfile::tempdir().unwrap();
    let [tune, song, out] =
        ["tune.tactus", "song.tactus", "out.mid"].map(|it| folder.path().join(it));
    fs::write(&tune, "let tune = [c]").unwrap();
    fs::write(&song, "play [d]").unwrap();
    for (text, keys) in [
        (format!("use {tune:?}\nplay tune"), &[][..]),
        ("use \"tune.tactus\"\nplay tune".into(), &[]),
        (format!("save([e], {out:?})\nsave([e], \"out.mid\")\nplay [e]"), &[64]),
    ] {
        let mut host = Host::active();
        let score = json!({"format": 1, "language": "tactus", "text": text, "path": song});
        host.load_field(&score.to_string());
        host.run(512);
        assert_eq!(host.keys(), keys, "{text}");
        assert_eq!(saved_score(&mut host)["files"], Value::Null);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

/// Without the limit on loading, or without a cancel, this would run for many minutes.
#[test]
fn an_endless_score_holds_up_neither_loading_nor_destroying() {
    let text = "var n = 0\nwhile n >= 0 { n = (n + 1) % 7 }\nplay [c]";
    let score = json!({"format": 1, "language": "tactus", "text": text, "steps": u64::MAX});
    let mut host = Host::active();
    host.load_field(&score.to_string());
    host.run(4096);
    assert_eq!(host.events, []);
    assert_eq!(saved_score(&mut host)["text"], text);
}

#[test]
fn thirty_two_instances_share_nothing() {
    let mut hosts: Vec<_> = (0..32).map(|_| Host::active()).collect();
    for (key, host) in (40..).zip(&mut hosts) {
        host.load_text(&format!("play pitch({key})"));
    }
    hosts[0].set("Transpose", "-12");
    hosts.iter_mut().for_each(|host| host.run(512));
    let keys: Vec<u8> = hosts.iter().flat_map(Host::keys).collect();
    assert_eq!(keys, [28].into_iter().chain(41..72).collect::<Vec<_>>());
}
