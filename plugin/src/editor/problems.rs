//! The errors and warnings of the latest compile, and their list under the text.

use std::ops::Range;

use egui::text::LayoutJob;
use egui::{Button, ScrollArea, Ui, vec2};
use tactus_lang::{Message, Severity, Sources};

use super::document::{Buffer, Shift, Trail};
use super::look::{self, color};

/// Nobody reads more, and each costs time in every frame.
const MOST_PROBLEMS: usize = 100;

pub(super) struct Problem {
    pub(super) message: Message,
    pub(super) site: Site,
}

pub(super) enum Site {
    /// In the text on screen.
    Here(Range<usize>),
    /// A file that the score uses, with the line and column.
    Elsewhere(String),
}

#[derive(Default)]
pub(super) struct Problems(Vec<Problem>);

impl Problems {
    pub(super) fn new(
        messages: &[Message],
        sources: &Sources,
        compiled: &str,
        on_screen: &str,
    ) -> Self {
        let of = |severity| messages.iter().filter(move |message| message.severity == severity);
        let problem = |message: &Message| {
            let site = if message.span.start as usize <= compiled.len() {
                Site::Here(message.span.range())
            } else {
                let place = sources.locate(message.span.start);
                Site::Elsewhere(format!("{}:{}:{}", place.file, place.line, place.column))
            };
            Problem { message: message.clone(), site }
        };
        let worst_first = of(Severity::Error).chain(of(Severity::Warning));
        let mut problems = Self(worst_first.take(MOST_PROBLEMS).map(problem).collect());
        problems.follow(Trail::between(compiled, on_screen).shifts());
        problems
    }

    pub(super) fn follow(&mut self, shifts: &[Shift]) {
        for problem in &mut self.0 {
            let Site::Here(range) = &mut problem.site else { continue };
            for shift in shifts {
                *range = shift.range(range.clone()).unwrap_or(shift.start..shift.start);
            }
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Errors come before warnings.
    pub(super) fn in_text(&self) -> impl DoubleEndedIterator<Item = (&Message, Range<usize>)> {
        self.0.iter().filter_map(|problem| match &problem.site {
            Site::Here(range) => Some((&problem.message, range.clone())),
            Site::Elsewhere(_) => None,
        })
    }

    /// Gives the place of the one that is clicked.
    pub(super) fn show(&self, ui: &mut Ui, buffer: &Buffer, height: f32) -> Option<Range<usize>> {
        let mut clicked = None;
        let area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
        area.auto_shrink([false, true]).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for Problem { message, site } in &self.0 {
                let place = match site {
                    Site::Here(range) => {
                        let (line, column) =
                            (buffer.line_of(range.start), buffer.column_of(range.start));
                        format!("{}:{}", line + 1, column + 1)
                    }
                    Site::Elsewhere(place) => place.clone(),
                };
                let row = Button::new(row(message, &place)).wrap().frame_when_inactive(false);
                let response = ui.add(row.right_text("").min_size(vec2(ui.available_width(), 0.0)));
                if let (true, Site::Here(range)) = (response.clicked(), site) {
                    clicked = Some(range.clone());
                }
            }
        });
        clicked
    }
}

fn row(message: &Message, place: &str) -> LayoutJob {
    let heading = format!("{} {place}    ", message.severity);
    let mut job = look::prose(&heading, 13.0, color::of_severity(message.severity));
    look::sentence(&mut job, &message.text, 13.0, color::BRIGHT);
    for hint in &message.hints {
        look::sentence(&mut job, &format!("  ·  {hint}"), 13.0, color::DIM);
    }
    job
}
