use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tactus_engine::{Beats, Driver, HostTime};
use tactus_lang::Options;

use super::{ENDLESS, Studio};
use crate::model::{Draft, Hearing, WindowShape};

#[test]
fn a_broken_edit_leaves_the_last_good_score_playing() {
    let studio = Studio::new();
    assert_eq!(studio.type_in("play [c e]").hearing, Hearing::ThisText);
    let broken = studio.type_in("play [c e");
    assert_eq!(broken.hearing, Hearing::EarlierText);
    assert!(!broken.report.messages.is_empty());
    assert_eq!(&*broken.playing.unwrap().draft.text, "play [c e]");
    assert_eq!(studio.keys(), [60, 64]);
}

#[test]
fn a_slow_score_goes_to_the_worker_where_a_newer_edit_cancels_it() {
    let studio = Studio::new();
    studio.model.set_step_limit(u64::MAX);
    studio.model.edit(Draft::tactus(ENDLESS));
    assert_eq!(studio.model.snapshot().hearing, Hearing::Compiling);

    // Too long for the GUI thread, so it needs the worker to have let go.
    let newer = studio.type_in(&format!("play [d]{}", "\n".repeat(20_000)));
    assert_eq!(newer.hearing, Hearing::ThisText);
    assert_eq!(studio.keys(), [62]);
}

#[test]
fn closing_during_a_compile_ends_every_thread() {
    let studio = Studio::new();
    studio.model.set_step_limit(u64::MAX);
    studio.model.edit(Draft::tactus(ENDLESS));
    let core = Arc::downgrade(&studio.model.core);
    drop(studio);
    assert_eq!(core.strong_count(), 0);
}

#[test]
fn a_project_saved_in_a_broken_edit_has_both_texts() {
    let studio = Studio::new();
    studio.type_in("play [g]");
    studio.type_in("play [g");
    let loaded = studio.reloaded();
    let snapshot = loaded.model.snapshot();
    assert_eq!((&*snapshot.draft.text, snapshot.hearing), ("play [g", Hearing::EarlierText));
    assert_eq!(loaded.keys(), [67]);
}

#[test]
fn the_host_is_told_of_an_edit_once_between_saves() {
    let studio = Studio::new();
    assert!(!studio.model.take_change());
    studio.type_in("play [c]");
    assert!(studio.model.take_change());
    studio.type_in("play [d]");
    assert!(!studio.model.take_change());
    assert!(!studio.reloaded().model.take_change());
    studio.type_in("play [e]");
    assert!(studio.model.take_change());
}

#[test]
fn an_unreadable_project_is_reported_and_kept_until_the_user_writes() {
    let (studio, newer) = (Studio::new(), r#"{"format": 2, "tracks": []}"#);
    studio.model.load_project(newer);
    assert!(studio.model.snapshot().unreadable.unwrap().contains("newer version"));
    assert_eq!(studio.model.save_project(), newer);

    assert_eq!(studio.type_in("play [c]").unreadable, None);
    assert_eq!(studio.reloaded().keys(), [60]);
    studio.type_in("");
    assert_eq!(studio.model.save_project(), newer);
}

#[test]
fn a_project_remembers_the_window_and_the_step_limit() {
    let (studio, shape) = (Studio::new(), WindowShape { width: 700.0, height: 500.0, zoom: 1.5 });
    studio.model.set_window(shape);
    studio.model.set_step_limit(10 * Options::DEFAULT_STEPS);
    let loaded = studio.reloaded();
    assert_eq!(loaded.model.window(), shape);
    assert_eq!(loaded.model.snapshot().step_limit, 10 * Options::DEFAULT_STEPS);
}

#[test]
fn the_editor_plays_while_the_host_is_stopped_and_then_gives_way() {
    let mut studio = Studio::new();
    studio.type_in("play [c d e f]");
    studio.model.publisher().play(Beats(0.0));
    studio.wait_beats(1.5);
    assert_eq!(studio.port.played, [60, 62]);

    let host = HostTime { playing: true, beats: Some(3.0), ..HostTime::default() };
    studio.process(&host, &[0.0; 64]);
    assert_eq!(studio.model.publisher().status().driver, Driver::Host);
    studio.wait_beats(2.0);
    assert_eq!(studio.port.played, [60, 62, 65]);
}

#[test]
fn a_window_at_rest_is_woken_when_the_host_starts() {
    let (mut studio, is_woken) = (Studio::new(), Arc::<AtomicBool>::default());
    let flag = is_woken.clone();
    studio.model.on_change(move || flag.store(true, Ordering::Relaxed));
    studio
        .process(&HostTime { playing: true, beats: Some(0.0), ..HostTime::default() }, &[0.0; 64]);
    studio.wait_until(|_| is_woken.load(Ordering::Relaxed));
    assert_eq!(studio.model.publisher().status().driver, Driver::Host);
}
