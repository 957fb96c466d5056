use egui::epaint::ColorMode;
use egui::{Color32, Event, Key, Modifiers, Shape};
use tactus_lang::Language;

use super::{CTRL, Seat};
use crate::editor::look::color;

impl Seat {
    fn is_underlined(&self, words: &str, ink: Color32) -> bool {
        let place = self.place_of(words);
        self.shapes().any(|shape| {
            matches!(shape, Shape::Path(line) if line.stroke.color == ColorMode::Solid(ink)
                && place.expand(1.0).contains_rect(egui::Rect::from_points(&line.points)))
        })
    }
}

#[test]
fn an_error_is_underlined_and_listed_and_the_last_good_text_plays() {
    let mut seat = Seat::new("let tune = [c d]\nplay tune\n");
    seat.paste("play tuen\n// end");
    assert!(seat.shows("you hear the last text that worked"));
    assert_eq!(seat.keys(), [60, 62]);
    assert!(seat.is_underlined("tuen", color::ERROR));
    seat.click_on_words("error 3:6");
    assert_eq!(seat.document().selected_text(), "tuen");
    seat.type_in("tune");
    assert!(seat.shows("This text is ready to play") && !seat.shows("error"));
}

#[test]
fn the_list_of_problems_does_not_hide_the_line_that_is_being_typed() {
    let mut seat = Seat::new(&"play [c]\n".repeat(40));
    seat.paste("\nplay oops\nplay again");
    assert!(seat.shows("error"));
    assert!(seat.harness.state().text.grid.view.contains_rect(seat.place_of("again")));
}

#[test]
fn a_warning_is_underlined_and_explained_and_its_text_plays() {
    let mut seat = Seat::new("let spare = [d]\nplay [c]");
    assert!(seat.is_underlined("spare", color::WARNING));
    assert!(seat.shows("warning 1:5") && seat.shows("This text is ready to play"));
    let words = seat.model.snapshot().report.messages[0].text.replace('`', "");
    seat.hover(seat.place_of("spare").center());
    egui_kittest::kittest::Queryable::get_by_label(&seat.harness, &words);
}

#[test]
fn an_error_in_another_file_is_listed_with_its_name() {
    let mut seat = Seat::new("");
    seat.write("parts.tactus", "\nlet tune = nonsense");
    seat.write("song.tactus", "use \"parts.tactus\"\nplay tune");
    seat.model.open(&seat.path("song.tactus"));
    seat.settle();
    assert!(seat.shows("parts.tactus:2:12"));
}

#[test]
fn a_slow_score_shows_that_it_is_compiling_and_takes_more_keys() {
    let mut seat = Seat::new("play [c]\n");
    seat.harness.event(Event::Text("var n = 0\nwhile n >= 0 { n = (n + 1) % 7 }".into()));
    seat.harness.run_steps(2);
    assert!(seat.shows("Compiling…"));
    seat.harness.key_press_modifiers(CTRL, Key::Z);
    seat.settle();
    assert!(seat.shows("This text is ready to play"));
}

#[test]
fn functions_names_instruments_and_scales_are_completed() {
    for (start, typed, whole) in [
        ("play [c]", ".transp", "play [c].transpose"),
        ("let chorus = [c]\nplay ", "choru", "let chorus = [c]\nplay chorus"),
        ("play [c].on(", "\"marim", "play [c].on(\"marimba"),
        ("key d ", "dori", "key d dorian"),
    ] {
        let mut seat = Seat::new(start);
        seat.type_in(typed);
        seat.press(Key::Tab);
        assert_eq!(seat.text().trim_end_matches('"'), whole);
    }
}

#[test]
fn completion_leaves_enter_and_space_alone_until_a_row_is_chosen() {
    let mut seat = Seat::new("play [c]");
    seat.type_in(".transp");
    assert!(seat.shows("transpose"));
    seat.press(Key::Enter);
    seat.type_in(".transp ");
    assert_eq!(seat.text(), "play [c].transp\n.transp ");
    seat.press(Key::Backspace);
    seat.press_with(Modifiers::CTRL, Key::Space);
    seat.press(Key::ArrowDown);
    seat.press(Key::Enter);
    assert_eq!(seat.text(), "play [c].transp\n.transpose");
}

#[test]
fn a_completion_can_be_clicked_or_dismissed() {
    let mut seat = Seat::new("play [c]");
    seat.type_in(".reve");
    seat.click("reverse");
    seat.type_in("().oct");
    seat.press(Key::Escape);
    seat.type_in("(");
    assert_eq!(seat.text(), "play [c].reverse().oct(");
}

#[test]
fn hovering_explains_a_function_and_a_note() {
    let mut seat = Seat::new("play [c:1 r:4. f#].transpose(2)");
    seat.hover(seat.place_of("transpose").center());
    assert!(seat.shows("semitones"));
    seat.hover(seat.place_of("f#").center());
    assert!(seat.shows("a♭4 · MIDI 68 · bar 2, beat 2.5"));
}

#[test]
fn the_reference_inserts_examples_and_signs() {
    let mut seat = Seat::new("");
    seat.choose("Reference", "Search");
    seat.type_in("euclid");
    seat.choose("euclid", "Insert the example");
    assert!(seat.text().contains("euclid(") && !seat.keys().is_empty());
    seat.type_in("// ");
    for sign in ["^", "<", ">", "|"] {
        seat.click(&format!("Type {sign}"));
    }
    assert!(seat.text().ends_with("// ^<>|"));
}

#[test]
fn the_language_is_chosen_and_undone() {
    let mut seat = Seat::new("play [c]");
    seat.choose("Language", "MIDILC");
    assert_eq!(seat.model.snapshot().draft.language, Language::Midilc);
    assert!(seat.shows("This text looks like Tactus."));
    seat.press_with(CTRL, Key::Z);
    assert_eq!(seat.value("Language"), "Tactus");
}

#[test]
fn a_pasted_dialect_brings_an_offer_to_switch() {
    let program = "fun Twice x = x * 2\nPrintInt (Twice 21)\n";
    let mut seat = Seat::new("");
    seat.paste(program);
    seat.click("No, thanks");
    assert!(!seat.shows("looks like"));
    seat.press_with(CTRL, Key::A);
    seat.paste("play [c]");
    seat.press_with(CTRL, Key::Z);
    seat.click("Switch to Note-Hashtag");
    assert!(seat.shows("This text is ready to play"));
    assert_eq!(seat.model.snapshot().report.printed.trim(), "42");
}
