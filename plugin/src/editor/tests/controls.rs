use egui::{Key, vec2};
use tactus_engine::{HostTime, KeyEvent};
use tactus_lang::Options;

use super::{CTRL, Seat};
use crate::editor::shape::SMALLEST;
use crate::model::WindowShape;

#[test]
fn play_panic_and_stop_reach_the_player() {
    let mut seat = Seat::new("play [c:1 d]");
    seat.press_with(CTRL, Key::Enter);
    seat.let_beats_pass(2.5);
    assert_eq!(seat.port.sounding, [60]);
    assert_eq!(seat.value("Position"), "1.3 own clock");
    assert_eq!(seat.value("Tempo in use"), "120 score tempo");
    seat.click("Panic");
    seat.let_beats_pass(0.5);
    assert!(seat.port.sounding.is_empty());
    seat.let_beats_pass(2.0);
    assert_eq!(seat.port.sounding, [62]);
    seat.click("Stop");
    seat.let_beats_pass(0.5);
    assert!(seat.port.sounding.is_empty());
    assert_eq!(seat.text(), "play [c:1 d]");
}

#[test]
fn the_position_and_tempo_of_a_host_are_shown_as_its_own() {
    let mut seat = Seat::new("tempo 80\nplay [c:1 d]");
    let (beats, beats_per_minute) = (Some(5.0), Some(120.0));
    seat.time = HostTime { playing: true, beats, beats_per_minute, ..HostTime::default() };
    seat.let_beats_pass(0.5);
    assert_eq!(
        [seat.value("Position"), seat.value("Tempo in use")],
        ["2.2 host", "120 host tempo"]
    );
    seat.choose("Tempo", "Score");
    seat.let_beats_pass(0.5);
    assert_eq!(seat.value("Tempo in use"), "80 score tempo");
}

#[test]
fn choices_and_switches_reach_the_host_in_gestures() {
    let mut seat = Seat::new("");
    for (name, choice, value) in [
        ("Output", Some("MIDI"), "MIDI"),
        ("Edits start", Some("Next beat"), "Next beat"),
        ("Keys", Some("Off"), "Off"),
        ("Loop", None, "Off"),
        ("Send programs", None, "On"),
    ] {
        seat.click(name);
        choice.into_iter().for_each(|choice| seat.click(choice));
        assert_eq!(seat.told(), [format!("begin {name}"), value.into(), format!("end {name}")]);
    }
}

#[test]
fn a_drag_is_one_gesture_and_a_right_click_resets() {
    let mut seat = Seat::new("");
    for (name, value) in [("Gain", "12.0 dB"), ("Transpose", "5 st"), ("Start bar", "6")] {
        let start = seat.node(name).rect().center();
        seat.drag(start, start - vec2(0.0, 40.0));
        let told = seat.told();
        assert_eq!([&told[0], &told[3]], [&format!("begin {name}"), &format!("end {name}")]);
        assert_eq!((told.len(), &*seat.value(name)), (4, value));
    }
    seat.node("Transpose").click_secondary();
    seat.settle();
    assert_eq!(seat.told(), ["begin Transpose", "0 st", "end Transpose"]);
}

#[test]
fn a_number_is_typed_and_nonsense_changes_nothing() {
    let mut seat = Seat::new("");
    for typed in ["-7.5", "loud", "NaN"] {
        seat.click_at(seat.node("Gain").rect().center(), 2);
        seat.type_in(typed);
        seat.press(Key::Enter);
    }
    assert_eq!(seat.told(), ["begin Gain", "-7.5 dB", "end Gain"]);
    seat.type_in("play");
    assert_eq!(seat.text(), "play");
}

#[test]
fn a_captured_phrase_is_inserted_at_the_cursor_inside_notation_or_outside() {
    let mut seat = Seat::new("play ");
    for (key, keys) in [(64, &[64][..]), (67, &[64, 67])] {
        seat.click("Capture");
        for velocity in [100, 0] {
            seat.port.keys.push_back(KeyEvent { frame: 0, channel: 0, key, velocity });
            seat.let_beats_pass(1.05);
        }
        seat.wait_until(|seat| seat.shows("Captured 1 note."));
        seat.click("Insert at the cursor");
        assert!(seat.shows("This text is ready to play"), "{}", seat.text());
        assert_eq!(seat.keys(), keys);
        assert_eq!(seat.model.publisher().schedule().notes()[0].end.0, 1.0);
        seat.press(Key::ArrowLeft);
    }
}

#[test]
fn a_take_is_recorded_for_the_score_and_removed() {
    let mut seat = Seat::new("print(peak(record(0.1)))");
    seat.click("Record");
    assert!(seat.shows("Recording a take"));
    seat.let_beats_pass(1.0);
    seat.click("Keep the take");
    assert_eq!(seat.model.snapshot().report.printed, "0.25\n");
    seat.choose("File", "Remove the take");
    assert_eq!(seat.model.snapshot().take_seconds, None);
}

#[test]
fn the_step_limit_is_raised() {
    let mut seat = Seat::new("");
    seat.click("Edit");
    seat.click_on_words("Step limit");
    seat.click("10 times as many");
    assert_eq!(seat.model.snapshot().step_limit, 10 * Options::DEFAULT_STEPS);
}

#[test]
fn size_and_zoom_are_remembered_and_follow_a_loaded_project() {
    let mut seat = Seat::new("play [c]");
    seat.drag(seat.node("Resize the window").rect().center(), egui::pos2(892.0, 592.0));
    let resized = WindowShape { width: 900.0, height: 600.0, zoom: 1.0 };
    assert_eq!(seat.model.window(), resized);
    let project = seat.model.save_project();
    seat.choose("View", "Zoom 125%");
    assert_eq!(seat.model.window().zoom, 1.25);
    seat.model.load_project(&project);
    seat.settle();
    assert_eq!((seat.harness.ctx.zoom_factor(), seat.model.window()), (1.0, resized));
}

#[test]
fn everything_fits_the_smallest_window_and_a_host_may_force_any_size() {
    let mut seat = Seat::new("play [c");
    seat.harness.set_size(SMALLEST);
    seat.settle();
    seat.click("Reference");
    for name in ["Level", "Send programs", "Language", "Show the whole score"] {
        assert!(seat.harness.ctx.content_rect().contains_rect(seat.node(name).rect()), "{name}");
    }
    assert!(seat.node("Record").rect().right() <= seat.node("Presets").rect().left());
    seat.press_with(CTRL, Key::F);
    for size in [vec2(300.0, 200.0), vec2(20.0, 20.0), SMALLEST] {
        seat.harness.set_size(size);
        seat.settle();
    }
    assert_eq!(seat.text(), "play [c");
}
