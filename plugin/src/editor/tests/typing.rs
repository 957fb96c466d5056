use egui::{Event, Key, Modifiers, Shape, vec2};
use proptest::prelude::*;
use tactus_lang::Language;
use tactus_lang::assist::Class;

use super::{CTRL, Seat};
use crate::editor::document::{Document, Motion, Selection};
use crate::editor::look::color;

#[test]
fn the_text_has_the_focus_and_what_is_typed_is_played() {
    let mut seat = Seat::new("");
    seat.model.save_project();
    seat.type_in("play [c e♭ f♯]");
    assert_eq!(seat.keys(), [60, 63, 66]);
    assert!(seat.shows("This text is ready to play"));
    assert!(seat.told().contains(&"begin Edits".into()), "the project is marked as changed");
}

#[test]
fn a_paste_gets_our_line_ends() {
    let mut seat = Seat::new("");
    seat.paste("\u{FEFF}play [c\r\n d]\r");
    assert_eq!(seat.text(), "play [c\n d]\n");
}

#[test]
fn lines_are_numbered_and_coloured() {
    let seat = Seat::new("// hello\nplay [c]");
    assert_eq!(seat.ink_of("hello"), Some(color::of_class(Class::Comment)));
    assert_eq!(seat.ink_of("play"), Some(color::of_class(Class::Keyword)));
    assert_eq!(seat.ink_of("c"), Some(color::of_class(Class::Note)));
    assert!(seat.ink_of("2").is_some() && seat.ink_of("3").is_none());
}

#[test]
fn a_long_text_is_coloured_too_and_only_its_visible_lines_are_drawn() {
    let mut seat = Seat::new(&format!("// first\n{}play [c] // last", "// filler\n".repeat(5000)));
    seat.wait_until(|seat| seat.ink_of("last") == Some(color::of_class(Class::Comment)));
    assert!(seat.shapes().filter(|shape| matches!(shape, Shape::Text(_))).count() < 200);
    assert_eq!(seat.ink_of("first"), None);
    seat.press_with(CTRL, Key::Home);
    assert!(seat.ink_of("first").is_some());
}

#[test]
fn the_cursor_stays_in_view_at_the_end_of_a_growing_line() {
    let mut seat = Seat::new(&format!("// {}", "long ".repeat(30)));
    seat.paste(&format!("{}end", "longer ".repeat(30)));
    seat.harness.run_steps(20);
    assert!(seat.harness.state().text.grid.view.contains_rect(seat.place_of("end")));
}

#[test]
fn the_partner_of_a_bracket_is_marked() {
    let seat = Seat::new("play [c (d e) f]");
    let is_marked = |bracket| {
        let center = seat.place_of(bracket).center();
        seat.rects().any(|it| it.stroke.color == color::FAINT && it.rect.contains(center))
    };
    assert_eq!(["[", "(", ")", "]"].map(is_marked), [true, false, false, true]);
}

#[test]
fn new_lines_are_indented_and_closing_brackets_go_back_out() {
    let mut seat = Seat::new("play [");
    for line in ["c", "d", "]"] {
        seat.press(Key::Enter);
        seat.type_in(line);
    }
    assert_eq!(seat.text(), "play [\n  c\n  d\n]");
}

#[test]
fn selected_lines_are_indented_commented_and_duplicated() {
    let mut seat = Seat::new("play [c]\nplay [d]");
    seat.press_with(CTRL, Key::A);
    seat.press(Key::Tab);
    seat.press_with(CTRL, Key::K);
    assert_eq!(seat.text(), "  // play [c]\n  // play [d]");
    seat.choose("Edit", "Toggle comment");
    seat.press_with(Modifiers::SHIFT, Key::Tab);
    seat.press_with(CTRL, Key::D);
    assert_eq!(seat.text(), "play [c]\nplay [d]\nplay [c]\nplay [d]");
}

#[test]
fn the_mouse_places_the_cursor_and_selects() {
    let mut seat = Seat::new("let tune = [c d]\nplay tune");
    seat.click_at(seat.place_of("d]").left_center() + vec2(1.0, 0.0), 1);
    seat.type_in("g ");
    assert_eq!(seat.keys(), [60, 67, 62]);
    seat.click_at(seat.place_of("tune").center(), 2);
    assert_eq!(seat.document().selected_text(), "tune");
    seat.drag(seat.place_of("[").left_center(), seat.place_of("play").right_center());
    assert_eq!(seat.copied(Event::Cut), "[c g d]\nplay");
    assert_eq!(seat.copied(Event::Copy), "let tune =  tune", "no selection takes the line");
}

#[test]
fn undo_goes_back_by_words_and_redo_forward() {
    let mut seat = Seat::new("");
    seat.type_in("play [c]");
    seat.press_with(CTRL, Key::Z);
    assert_eq!(seat.text(), "play ");
    seat.press_with(CTRL, Key::Y);
    assert_eq!((seat.text(), seat.keys()), ("play [c]".into(), vec![60]));
}

#[test]
fn loading_a_preset_or_a_project_can_be_undone() {
    let mut seat = Seat::new("play [g]");
    let project = seat.model.save_project();
    seat.choose("Presets", tactus_presets::FIRST.title);
    assert_eq!(seat.text(), tactus_presets::FIRST.text);
    seat.model.load_project(&project);
    seat.settle();
    assert_eq!(seat.text(), "play [g]");
    seat.press_with(CTRL, Key::Z);
    assert_eq!(seat.text(), tactus_presets::FIRST.text);
    seat.press_with(CTRL, Key::Z);
    assert_eq!(seat.keys(), [67]);
}

#[test]
fn find_steps_through_matches_and_replaces_them() {
    let mut seat = Seat::new("play [e d E d e]");
    seat.press_with(CTRL, Key::F);
    seat.type_in("e");
    assert!(seat.shows("1 of 3"));
    seat.press(Key::Enter);
    assert_eq!(seat.document().selected_text(), "E");
    seat.click("Previous match");
    assert!(seat.shows("1 of 3"));
    seat.click("Replace with");
    seat.type_in("g");
    seat.click("Replace");
    assert_eq!(seat.text(), "play [g d E d e]");
    seat.click("All");
    assert_eq!(seat.keys(), [67, 62, 67, 62, 67]);
    seat.press(Key::Escape);
    assert!(!seat.shows("Next match"));
    seat.press_with(CTRL, Key::Z);
    assert_eq!(seat.text(), "play [g d E d e]");
}

#[test]
fn escape_leaves_the_keyboard_to_the_host_and_a_button_does_not() {
    let mut seat = Seat::new("play [c]");
    seat.click("Panic");
    assert!(seat.harness.ctx.egui_wants_keyboard_input());
    seat.press(Key::Escape);
    seat.type_in(" ");
    assert!(!seat.harness.ctx.egui_wants_keyboard_input());
    assert_eq!(seat.text(), "play [c]");
    seat.press(Key::Space);
    seat.let_beats_pass(0.5);
    assert_eq!(seat.shows("You hear this text"), cfg!(target_os = "linux"));
}

proptest! {
    #[test]
    fn any_edits_of_any_text_can_be_undone_and_redone(
        start in "[a \t\r\n/\\[\\]♯e\u{301}]{0,24}",
        edits in prop::collection::vec((0..11, 0..40_usize, 0..40_usize, "[a \n\\]♭]{0,3}"), 0..20),
    ) {
        let mut document = Document::new(start.as_str().into(), Language::Tactus);
        for (edit, anchor, cursor, text) in edits {
            if anchor < 30 {
                let cursor = if cursor < 20 { cursor } else { anchor };
                document.select(Selection { anchor, cursor });
            }
            match edit {
                0 => document.delete(Motion::Left),
                1 => document.delete(Motion::WordRight),
                2 => document.new_line(),
                3 => document.indent(),
                4 => document.outdent(),
                5 => document.toggle_comment(),
                6 => document.duplicate_lines(),
                7 => document.replace_all(&text, Language::Tactus),
                8 => document.move_cursor(Motion::Lines(1), true),
                9 => document.insert_notation("[c]"),
                _ => document.type_text(&text),
            }
        }
        let end = document.text().clone();
        while document.can_undo() {
            document.undo();
        }
        prop_assert_eq!(&**document.text(), &start);
        while document.can_redo() {
            document.redo();
        }
        prop_assert_eq!(document.text(), &end);
    }
}
