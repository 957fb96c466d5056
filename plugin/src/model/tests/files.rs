use std::fs;

use tactus_lang::Language;

use super::Studio;
use crate::model::{Hearing, Keep, Link, Snapshot};

const USES_TUNE: &str = "use \"tune.tactus\"\nplay tune";

fn link(snapshot: &Snapshot) -> Link {
    snapshot.file.as_ref().unwrap().link.clone()
}

fn opened(text: &str) -> Studio {
    let studio = Studio::new();
    studio.write("tune.tactus", "let tune = [e]");
    studio.model.open(&studio.write("song.tactus", text));
    studio
}

#[test]
fn a_change_made_elsewhere_plays_with_no_window() {
    let studio = opened("play [c]\r\n");
    assert_eq!(&*studio.settled().draft.text, "play [c]\n");
    studio.write("song.tactus", "play [d e]");
    studio.wait_until(|now| &*now.draft.text == "play [d e]");
    assert_eq!(studio.keys(), [62, 64]);
    assert!(!studio.settled().is_unsaved);
}

#[test]
fn a_change_made_elsewhere_never_replaces_unsaved_text() {
    for (keep, key) in [(Keep::Text, 67), (Keep::File, 62)] {
        let studio = opened("play [c]");
        assert!(studio.type_in("play [g]").is_unsaved);
        studio.write("song.tactus", "play [d] ");
        studio.wait_until(|now| link(now) == Link::Conflict);
        assert_eq!(studio.keys(), [67]);

        studio.model.resolve_conflict(keep);
        assert_eq!((studio.keys(), link(&studio.settled())), (vec![key], Link::On));
    }
}

#[test]
fn saving_does_not_overwrite_a_change_that_was_not_yet_seen() {
    let studio = opened("play [c]");
    studio.type_in("play [g]");
    studio.write("song.tactus", "play [d] ");
    assert!(studio.model.save());
    assert!(studio.notice().is_error);
    assert_eq!(studio.read("song.tactus"), "play [d] ");

    studio.model.resolve_conflict(Keep::Text);
    studio.model.save();
    assert_eq!(studio.read("song.tactus"), "play [g]");
    assert!(!studio.settled().is_unsaved);
}

#[test]
fn the_link_outlasts_a_file_that_is_gone_for_a_while() {
    let studio = opened("play [c]");
    fs::remove_file(studio.path("song.tactus")).unwrap();
    studio.wait_until(|now| matches!(link(now), Link::Lost(_)));
    assert!(studio.settled().is_unsaved);
    studio.write("song.tactus", "play [a]");
    studio.wait_until(|now| link(now) == Link::On);
    assert_eq!(studio.keys(), [69]);
}

#[test]
fn a_loaded_project_neither_follows_nor_writes_its_file_until_it_is_linked() {
    let studio = opened("play [c]");
    let loaded = studio.reloaded();
    studio.write("song.tactus", "play [d] ");
    loaded.model.core.follow_file(|_| true);
    assert_eq!((loaded.keys(), link(&loaded.settled())), (vec![60], Link::Off));
    assert!(!loaded.model.save());
    assert_eq!(studio.read("song.tactus"), "play [d] ");

    loaded.model.set_linked(true);
    assert_eq!((loaded.keys(), link(&loaded.settled())), (vec![60], Link::Conflict));
}

#[test]
fn a_project_plays_the_same_after_its_files_are_deleted() {
    let studio = opened(USES_TUNE);
    assert_eq!(studio.keys(), [64]);
    fs::remove_file(studio.path("tune.tactus")).unwrap();
    let loaded = studio.reloaded();
    assert_eq!(loaded.keys(), [64]);

    loaded.type_in("play [c]");
    assert!(!loaded.model.save_project().contains("tune.tactus"));
    loaded.type_in(USES_TUNE);
    loaded.model.reload_files();
    assert_eq!(loaded.keys(), [64]);
}

#[test]
fn the_hidden_text_of_a_project_never_reads_the_disk() {
    let studio = Studio::new();
    studio.write("tune.tactus", "let tune = [e]");
    let project = serde_json::json!({
        "format": 1, "language": "tactus", "text": "play [", "path": studio.path("song.tactus"),
        "last_good": {"language": "tactus", "text": USES_TUNE},
    });
    studio.model.load_project(&project.to_string());
    assert_eq!(studio.type_in("play [c").hearing, Hearing::Nothing);
    assert!(!studio.model.save_project().contains("files"));
}

#[test]
fn a_file_that_the_score_reads_is_followed_too() {
    let studio = opened(USES_TUNE);
    assert_eq!(studio.keys(), [64]);
    let loaded = studio.reloaded();
    studio.write("tune.tactus", "let tune = [f g]");
    studio.wait_until(|now| now.playing.as_ref().unwrap().schedule.notes().len() == 2);
    assert_eq!(studio.keys(), [65, 67]);

    assert_eq!(loaded.keys(), [64]);
    loaded.model.reload_files();
    assert_eq!(loaded.keys(), [65, 67]);
}

#[test]
fn a_missing_file_plays_when_it_turns_up() {
    let studio = opened("use \"later.tactus\"\nplay tune");
    assert_eq!(studio.settled().hearing, Hearing::EarlierText);
    studio.write("later.tactus", "let tune = [b]");
    studio.wait_until(|now| now.hearing == Hearing::ThisText);
    assert_eq!(studio.keys(), [71]);
}

#[test]
fn a_path_starts_at_the_score_once_that_is_saved() {
    let studio = Studio::new();
    studio.write("tune.tactus", "let tune = [e]");
    assert!(studio.type_in(USES_TUNE).report.messages[0].text.contains("no folder yet"));
    assert!(!studio.model.save());
    studio.model.save_as(&studio.path("song.tactus"));
    assert_eq!(studio.keys(), [64]);
}

#[test]
fn a_file_too_large_for_a_project_is_an_error() {
    let studio = opened("");
    fs::File::create(studio.path("long.wav")).unwrap().set_len(200 << 20).unwrap();
    let snapshot = studio.type_in("play load(\"long.wav\")");
    assert!(snapshot.report.messages[0].text.contains("112 MiB"));
}

#[test]
fn the_extension_picks_the_language() {
    let studio = Studio::new();
    studio.model.open(&studio.write(&format!("a.{}", Language::Soul.extension()), ""));
    assert_eq!(studio.settled().draft.language, Language::Soul);
}

#[test]
fn what_cannot_be_opened_or_saved_changes_nothing() {
    let studio = opened("play [c]");
    let sound = studio.write("sound.wav", b"RIFF\x24\0\0\0WAVEfmt ");
    for path in [studio.path("missing.tactus"), studio.path(""), sound] {
        studio.model.open(&path);
        assert!(studio.notice().is_error, "{path:?}");
    }
    studio.model.dismiss_notice();
    studio.model.save_as(&studio.path("missing/song.tactus"));
    assert!(studio.notice().is_error);
    let snapshot = studio.settled();
    assert_eq!((&*snapshot.draft.text, snapshot.hearing), ("play [c]", Hearing::ThisText));
    assert_eq!(snapshot.file.unwrap().path, studio.path("song.tactus"));
}
