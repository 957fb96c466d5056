//! The list of words that could finish the one being typed.

use egui::{Align2, Context, Event, FontId, Id, Key, Popup, Role, Sense, Ui, WidgetInfo, vec2};
use tactus_lang::assist::{self, CompletionKind, Completions};

use super::grid::Grid;
use crate::editor::derived::Derived;
use crate::editor::document::Document;
use crate::editor::look::{self, color, style};

const ROWS: usize = 7;
const WIDTH: f32 = 340.0;

/// A version of the text, and the cursor in it.
type Spot = (u64, usize);

fn spot(document: &Document) -> Spot {
    (document.version(), document.selection().cursor)
}

#[derive(Default)]
pub(super) struct Completion {
    request: Option<Request>,
    requests: u64,
    found: Derived<u64, Option<Completions>>,
    offer: Option<(Spot, Completions)>,
    /// The row that the user has gone to with an arrow key.
    chosen: Option<usize>,
}

#[derive(Clone, Copy)]
struct Request {
    spot: Spot,
    is_asked_for: bool,
}

impl Completion {
    pub(super) fn ask(&mut self, document: &Document) {
        self.request(document, true);
    }

    /// Typing a word, or the dot or quote before one, opens the list. All else closes it.
    pub(super) fn after(&mut self, event: &Event, document: &Document) {
        let goes_on = |it: char| it.is_alphanumeric() || matches!(it, '_' | '.' | '"');
        let is_asked_for = self.request.is_some_and(|request| request.is_asked_for);
        match event {
            Event::Text(text) if text.chars().count() == 1 && text.chars().all(goes_on) => {
                self.request(document, is_asked_for);
            }
            Event::Key { key: Key::Backspace, .. } if self.offer.is_some() => {
                self.request(document, is_asked_for);
            }
            _ => self.close(),
        }
    }

    /// Takes Tab, Escape and the arrows. Enter stays a new line unless a row has been chosen.
    pub(super) fn takes(&mut self, event: &Event, document: &mut Document) -> bool {
        let Event::Key { key, pressed: true, modifiers, .. } = event else { return false };
        let offer = self.offer.as_ref().filter(|(at, _)| *at == spot(document));
        let Some((_, offer)) = offer.filter(|_| modifiers.is_none()) else { return false };
        let count = offer.items.len();
        match (key, self.chosen) {
            (Key::ArrowDown, row) => self.chosen = Some(row.map_or(0, |row| (row + 1) % count)),
            (Key::ArrowUp, Some(row)) => self.chosen = Some((row + count - 1) % count),
            (Key::Tab, row) | (Key::Enter, row @ Some(_)) => {
                self.accept(row.unwrap_or(0), document);
            }
            (Key::Escape, _) => self.close(),
            _ => return false,
        }
        true
    }

    pub(super) fn update(&mut self, context: &Context, document: &Document) {
        let Some(request) = self.request.filter(|request| request.spot == spot(document)) else {
            return self.close();
        };
        let (text, language) = (document.text().clone(), document.language());
        let bytes = text.len();
        let complete = move || {
            assist::complete(&text, request.spot.1, language)
                .filter(|offer| request.is_asked_for || is_worth_showing(&text, offer))
        };
        if let Some(found) = self.found.poll(context, self.requests, bytes, complete) {
            self.offer = found.map(|offer| (request.spot, offer));
        }
    }

    pub(super) fn is_open(&self) -> bool {
        self.offer.is_some()
    }

    /// Gives the row that is clicked.
    pub(super) fn show(&self, ui: &Ui, grid: &Grid, document: &Document) -> Option<usize> {
        let (_, offer) = self.offer.as_ref()?;
        let word = grid.cell_at(document.buffer(), offer.replace.start);
        if !grid.view.intersects(word) {
            return None;
        }
        let anchor = word.translate(vec2(-28.0, 0.0));
        let popup = Popup::new(Id::unique("completion"), ui.ctx().clone(), anchor, ui.layer_id());
        popup.gap(2.0).show(|ui| self.list(ui, offer))?.inner
    }

    fn list(&self, ui: &mut Ui, offer: &Completions) -> Option<usize> {
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = 0.0;
        let (current, mut clicked) = (self.chosen.unwrap_or(0), None);
        let first = (current + 1).saturating_sub(ROWS);
        for (row, item) in offer.items.iter().enumerate().skip(first).take(ROWS) {
            let (rect, response) = ui.allocate_exact_size(vec2(WIDTH, 24.0), Sense::CLICK);
            let is_current = row == current;
            response
                .widget_info(|| WidgetInfo::selected(Role::Button, true, is_current, &item.text));
            let painter = ui.painter_at(rect);
            if is_current || response.hovered() {
                let fill = if self.chosen == Some(row) { color::SELECTION } else { color::CONTROL };
                painter.rect_filled(rect, style::RADIUS, fill);
            }
            let (kind, tint) = kind(item.kind);
            painter.circle_filled(rect.left_center() + vec2(10.0, 0.0), 3.0, tint);
            let (start, end) = (rect.left_center() + vec2(20.0, 0.0), rect.right_center());
            let font = FontId::monospace(13.5);
            painter.text(start, Align2::LEFT_CENTER, &item.text, font, color::BRIGHT);
            let (aside, font) = (if is_current { "Tab" } else { kind }, FontId::proportional(11.5));
            painter.text(end - vec2(8.0, 0.0), Align2::RIGHT_CENTER, aside, font, color::DIM);
            clicked = clicked.or(response.clicked().then_some(row));
        }
        let item = offer.items.get(current)?;
        ui.spacing_mut().item_spacing.y = 4.0;
        if !item.detail.is_empty() {
            ui.separator();
            ui.label(look::code(&item.detail));
        }
        if !item.help.is_empty() {
            ui.label(look::prose(&item.help, 12.0, color::DIM));
        }
        clicked
    }

    pub(super) fn accept(&mut self, row: usize, document: &mut Document) {
        let offer = self.offer.take().filter(|(at, _)| *at == spot(document));
        if let Some((_, offer)) = offer
            && let Some(item) = offer.items.get(row)
        {
            document.replace(offer.replace.clone(), &item.text);
        }
        self.close();
    }

    pub(super) fn close(&mut self) {
        (self.request, self.offer, self.chosen) = (None, None, None);
    }

    fn request(&mut self, document: &Document, is_asked_for: bool) {
        self.request = Some(Request { spot: spot(document), is_asked_for });
        self.requests += 1;
        self.chosen = None;
    }
}

/// One letter is most often a note, and a word that is whole needs no finishing.
fn is_worth_showing(text: &str, offer: &Completions) -> bool {
    let typed = &text[offer.replace.clone()];
    let is_whole = offer.items.iter().all(|item| item.text == typed);
    !is_whole && (typed.len() > 1 || text[..offer.replace.start].ends_with(['.', '"']))
}

fn kind(kind: CompletionKind) -> (&'static str, egui::Color32) {
    use assist::Class;
    let (name, class) = match kind {
        CompletionKind::Function => ("function", Class::Function),
        CompletionKind::Parameter => ("parameter", Class::Name),
        CompletionKind::Keyword => ("keyword", Class::Keyword),
        CompletionKind::Instrument => ("instrument", Class::Text),
        CompletionKind::Scale => ("scale", Class::Length),
        CompletionKind::Drum => ("drum", Class::Note),
        _ => ("name", Class::Name),
    };
    (name, color::of_class(class))
}
