//! What is said about the character under the pointer.

use egui::{Response, RichText, Ui};
use tactus_engine::Note;
use tactus_lang::assist::{self, Help};

use super::Marks;
use crate::editor::derived::Derived;
use crate::editor::document::Document;
use crate::editor::heard::Heard;
use crate::editor::look::{self, color};

const MOST_NOTES: usize = 6;

/// A version of the text, an offset in it, and the address of the schedule.
type Spot = (u64, usize, usize);

#[derive(Default)]
pub(super) struct Hover {
    search: Derived<Spot, Found>,
    found: Option<(Spot, Found)>,
}

struct Found {
    help: Option<Help>,
    /// The first few of `note_count`.
    notes: Vec<Note>,
    note_count: usize,
}

impl Hover {
    pub(super) fn show(
        &mut self,
        response: &Response,
        offset: usize,
        document: &Document,
        marks: &Marks,
    ) {
        let (text, language) = (document.text().clone(), document.language());
        let schedule = marks.heard.schedule.clone();
        let spot = (document.version(), offset, std::sync::Arc::as_ptr(&schedule).addr());
        let (size, pick) =
            (text.len().max(schedule.notes().len()), marks.heard.pick(offset..offset + 1));
        let search = move || {
            let mut picked = schedule.notes().iter().filter(|note| pick.holds(note.place));
            let notes: Vec<_> = picked.by_ref().take(MOST_NOTES).copied().collect();
            let note_count = notes.len() + picked.count();
            let help = assist::help(&text, offset, language);
            Found { help: help.filter(|help| help.range.contains(&offset)), notes, note_count }
        };
        if let Some(found) = self.search.poll(&response.ctx, spot, size, search) {
            self.found = Some((spot, found));
        }
        let Some((_, found)) = self.found.as_ref().filter(|(at, _)| *at == spot) else { return };
        let problem = marks
            .problems
            .in_text()
            .find(|(_, range)| range.start == offset || range.contains(&offset));
        if problem.is_none() && found.help.is_none() && found.notes.is_empty() {
            return;
        }
        response.clone().on_hover_ui_at_pointer(|ui| {
            ui.set_max_width(ui.spacing().tooltip_width);
            if let Some((message, _)) = problem {
                ui.label(look::prose(&message.text, 13.0, color::of_severity(message.severity)));
                for hint in &message.hints {
                    ui.label(look::prose(hint, 13.0, color::DIM));
                }
            }
            if let Some(help) = &found.help {
                show_help(ui, help);
            }
            for note in &found.notes {
                show_note(ui, marks.heard, note);
            }
            if found.note_count > found.notes.len() {
                ui.weak(format!("and {} more", found.note_count - found.notes.len()));
            }
        });
    }
}

fn show_help(ui: &mut Ui, help: &Help) {
    ui.label(look::code(&help.title));
    if !help.text.is_empty() {
        ui.label(look::prose(&help.text, 13.0, color::TEXT));
    }
    if let Some(example) = &help.example {
        ui.label(look::caption("Example"));
        ui.label(look::code(example));
    }
}

pub(crate) fn show_note(ui: &mut Ui, heard: &Heard, note: &Note) {
    ui.spacing_mut().interact_size.y = 14.0;
    ui.horizontal(|ui| {
        ui.label(RichText::new(heard.describe(note)).color(color::BRIGHT));
        let part = heard.schedule.part_index(note.strip);
        ui.colored_label(color::of_part(part), heard.part_name(note));
    });
}
