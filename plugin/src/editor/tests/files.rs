use std::fs;

use egui::Key;

use super::{CTRL, Seat};

impl Seat {
    fn enter_name(&mut self, name: &str) {
        self.press_with(CTRL, Key::A);
        self.paste(name);
        self.press(Key::Enter);
    }

    fn with_linked_file(text: &str) -> Self {
        let mut seat = Self::new("");
        seat.write("song.tactus", text);
        seat.press_with(CTRL, Key::O);
        seat.choose("song.tactus", "Open");
        seat
    }
}

#[test]
fn the_first_save_asks_for_a_name_and_the_next_does_not() {
    let mut seat = Seat::new("play [c]");
    seat.press_with(CTRL, Key::S);
    seat.enter_name("tune");
    assert!(seat.shows("Saved tune.tactus") && seat.shows("Linked"));
    seat.type_in(" * 2");
    assert!(seat.shows("not saved"));
    seat.press_with(CTRL, Key::S);
    assert_eq!(seat.read("tune.tactus"), "play [c] * 2");
    assert!(!seat.shows("not saved"));
}

#[test]
fn undoing_an_open_lets_the_file_go() {
    let mut seat = Seat::with_linked_file("play [c]");
    seat.press_with(CTRL, Key::Z);
    seat.press_with(CTRL, Key::S);
    assert!(seat.shows("Save the score"));
    assert_eq!(seat.read("song.tactus"), "play [c]");
}

#[test]
fn save_as_asks_before_it_replaces_a_file() {
    let mut seat = Seat::new("play [c]");
    seat.write("old.tactus", "precious");
    seat.choose("File", "Save as…");
    seat.enter_name("old");
    assert_eq!(seat.read("old.tactus"), "precious");
    seat.click("Replace");
    assert_eq!(seat.read("old.tactus"), "play [c]");
}

#[test]
fn the_chooser_walks_folders_and_lists_only_what_fits() {
    let mut seat = Seat::new("");
    fs::create_dir(seat.path("songs")).unwrap();
    seat.write("songs/a.tactus", "play [a]");
    seat.write("songs/photo.png", "");
    seat.choose("File", "Open…");
    seat.choose("songs/", "Enclosing folder");
    seat.click("songs/");
    assert!(!seat.shows("photo.png"));
    seat.click_at(seat.node("a.tactus").rect().center(), 2);
    assert_eq!(seat.keys(), [69]);
}

#[test]
fn a_wrong_name_is_explained_and_cancelling_changes_nothing() {
    let mut seat = Seat::new("play [c]");
    seat.press_with(CTRL, Key::O);
    seat.enter_name("missing.tactus");
    assert!(seat.shows("Cannot open") && seat.shows("Open a score"));
    seat.press(Key::Escape);
    assert!(!seat.shows("Open a score"));
    seat.type_in(" ");
    assert_eq!(seat.text(), "play [c] ");
}

#[test]
fn a_change_to_the_linked_file_shows_and_can_be_undone() {
    let mut seat = Seat::with_linked_file("play [c]");
    seat.write("song.tactus", "play [d e]");
    seat.wait_until(|seat| seat.text() == "play [d e]");
    seat.press_with(CTRL, Key::Z);
    assert_eq!(seat.keys(), [60]);
}

#[test]
fn unsaved_text_gives_way_to_the_file_only_when_the_user_says_so() {
    for (answer, key) in [("Keep my text", 67), ("Take the file", 62)] {
        let mut seat = Seat::with_linked_file("play [c]");
        seat.press_with(CTRL, Key::A);
        seat.paste("play [g]");
        seat.write("song.tactus", "play [d] ");
        seat.wait_until(|seat| seat.shows("was changed elsewhere"));
        assert_eq!(seat.text(), "play [g]");
        seat.click(answer);
        assert_eq!(seat.keys(), [key]);
    }
}

#[test]
fn the_link_of_a_loaded_project_is_off_until_it_is_clicked() {
    let mut seat = Seat::with_linked_file("play [c]");
    seat.model.load_project(&seat.model.save_project());
    seat.settle();
    seat.click("Link off");
    seat.write("song.tactus", "play [d e]");
    seat.wait_until(|seat| seat.keys() == [62, 64]);
    assert!(seat.shows("Linked"));
}

#[test]
fn a_new_score_lets_go_of_the_file() {
    let mut seat = Seat::with_linked_file("play [c]");
    seat.choose("File", "New");
    seat.press_with(CTRL, Key::S);
    assert!(seat.shows("Save the score"));
    assert_eq!((seat.text(), seat.read("song.tactus")), (String::new(), "play [c]".into()));
}

#[test]
fn exported_midi_is_imported_as_text() {
    let mut seat = Seat::new("play [c e g]");
    seat.choose("File", "Export MIDI…");
    seat.click("Export");
    seat.choose("File", "New");
    seat.click("File");
    seat.click_on_words("Import MIDI");
    seat.click("As it is…");
    seat.choose("Untitled.mid", "Import");
    seat.wait_until(|seat| seat.keys() == [60, 64, 67] && seat.text().contains("play"));
}

#[test]
fn a_wav_is_exported_and_a_long_export_shows_progress_and_is_cancelled() {
    let mut seat = Seat::new("play [c e g]");
    seat.choose("File", "Export WAV…");
    seat.enter_name("short");
    assert!(fs::read(seat.path("short.wav")).unwrap().starts_with(b"RIFF"));

    seat.paste(" * 4000");
    seat.choose("File", "Export WAV…");
    seat.harness.key_press(Key::Enter);
    seat.harness.run_steps(3);
    assert!(seat.shows("Progress"));
    seat.click("Cancel");
    assert!(!seat.shows("Progress") && !seat.path("Untitled.wav").exists());
}

#[test]
fn the_saves_of_a_score_wait_for_the_user() {
    let mut seat = Seat::new("save([c e g], \"triad.mid\")");
    seat.click("Save 1 file…");
    assert!(!seat.path("triad.mid").exists());
    seat.click("Save here");
    assert!(fs::read(seat.path("triad.mid")).unwrap().starts_with(b"MThd"));
}

#[test]
fn a_project_that_cannot_be_read_is_shown_as_an_error() {
    let mut seat = Seat::new("play [c]");
    seat.model.load_project(r#"{"format": 999}"#);
    seat.settle();
    assert!(seat.shows("newer"));
}
