//! The text panel. Only what can be seen is laid out, so the length of a score costs little.

mod completion;
mod find;
mod grid;
mod hover;
mod keys;
mod paint;
mod pointer;
mod tokens;

use egui::{
    Context, CursorIcon, Event, EventFilter, FocusDirection, Id, Key, Panel, Rect, Response, Role,
    ScrollArea, Sense, Ui, Vec2, vec2,
};
use tactus_lang::assist;

use super::document::{Document, Shift};
use super::heard::{Heard, Light};
use super::look::{self, color, style};
use super::problems::Problems;
use completion::Completion;
use find::{Find, Outcome};
use grid::{Grid, PADDING};
use hover::Hover;
pub(super) use hover::show_note;
pub(super) use keys::{copy, cut};
use paint::Page;
use tokens::Tokens;

/// One very long line may hold millions.
const MOST_MARKED_MATCHES: usize = 2000;

/// What is drawn on the text.
pub(super) struct Marks<'a> {
    pub(super) problems: &'a Problems,
    /// The latest schedule.
    pub(super) heard: &'a Heard,
    /// The one that `lights` are from, which is older while an edit waits for its bar.
    pub(super) sounding: &'a Heard,
    pub(super) lights: &'a [Light],
}

#[derive(Default)]
pub(super) struct TextPanel {
    /// As in the last frame.
    pub(super) grid: Grid,
    tokens: Tokens,
    completion: Completion,
    hover: Hover,
    find: Find,
    scroll: Vec2,
    reveals_cursor: bool,
    wants_focus: bool,
    /// No help pops up under a pointer that was only left lying on the text.
    is_typing: bool,
}

fn id() -> Id {
    Id::unique("score")
}

impl TextPanel {
    pub(super) fn has_focus(context: &Context) -> bool {
        context.memory(|memory| memory.has_focus(id()))
    }

    /// Scrolls to the cursor and takes the keyboard.
    pub(super) fn go_to_cursor(&mut self) {
        (self.reveals_cursor, self.wants_focus) = (true, true);
    }

    pub(super) fn open_find(&mut self, context: &Context, document: &Document) {
        self.find.open(context, document);
    }

    pub(super) fn complete(&mut self, document: &Document) {
        self.completion.ask(document);
        self.go_to_cursor();
    }

    pub(super) fn follow(&mut self, shifts: &[Shift]) {
        self.tokens.follow(shifts);
    }

    /// Says whether the event was one for the text.
    pub(super) fn take_key(
        &mut self,
        context: &Context,
        event: &Event,
        document: &mut Document,
    ) -> bool {
        if self.completion.takes(event, document) {
            return true;
        }
        if let Event::Key { key: Key::Escape, pressed: true, .. } = event {
            if egui::Popup::is_any_open(context) {
                return false;
            } else if self.find.is_open() {
                self.find.close();
            } else {
                // The host gets the keys that nothing here wants, such as Space.
                context.memory_mut(|memory| memory.surrender_focus(id()));
            }
        } else if keys::apply(context, event, document, self.grid.lines_in_a_page()) {
            self.completion.after(event, document);
            (self.reveals_cursor, self.is_typing) = (true, true);
        } else {
            return false;
        }
        true
    }

    pub(super) fn show_find(&mut self, ui: &mut Ui, document: &mut Document) {
        if !self.find.is_open() {
            return;
        }
        let bar = Panel::top("find bar").frame(style::panel(color::PANEL, 10, 6));
        match bar.show(ui, |ui| self.find.show(ui, document)).inner {
            Outcome::Stayed => {}
            Outcome::Moved => self.reveals_cursor = true,
            Outcome::Closed => self.go_to_cursor(),
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, document: &mut Document, marks: &Marks) {
        self.tokens.update(ui.ctx(), document);
        self.find.update(document);
        self.completion.update(ui.ctx(), document);
        let whole = ui.available_rect_before_wrap();
        let (buffer, cell) = (document.buffer(), grid::cell_size(ui));
        let digits = buffer.line_count().ilog10().max(1) + 1;
        let view = whole.with_min_x(whole.left() + 30.0 + 7.5 * digits as f32);
        if view.size() != self.grid.view.size() {
            // The list of problems may have come up over the line that is being typed.
            let cursor = self.grid.cell_at(buffer, document.selection().cursor);
            self.reveals_cursor |= self.grid.view.intersects(cursor);
            // A panel finds its height a frame after it appears.
            ui.ctx().request_repaint();
        }
        if std::mem::take(&mut self.reveals_cursor) {
            let unscrolled = Grid { origin: PADDING.to_pos2(), cell, view };
            self.reveal(unscrolled.cell_at(buffer, document.selection().cursor), view.size());
        }
        let cells = vec2(buffer.longest_line_bytes() as f32 + 4.0, buffer.line_count() as f32);
        let size = cells * cell + 2.0 * PADDING + vec2(view.left() - whole.left(), 0.0);
        self.scroll = self.scroll.min(size - whole.size()).max(Vec2::ZERO);
        let area = ScrollArea::both().auto_shrink(false).scroll_offset(self.scroll);
        let output = area.id_salt("text").show_viewport(ui, |ui, viewport| {
            ui.set_min_size(size);
            self.grid = Grid { origin: view.min + PADDING - viewport.min.to_vec2(), cell, view };
            let response = ui.interact(whole, id(), Sense::click_and_drag());
            self.take_pointer(&response, document);
            self.paint(ui, &response, document, marks);
            response
        });
        self.scroll = output.state.clamped_offset();
        let response = output.inner.on_hover_cursor(CursorIcon::Text);
        look::describe(&response, Role::MultilineTextInput, "Score", || {
            document.text().to_string()
        });
        self.show_popups(ui, &response, document, marks);
        self.keep_focus(&response);
    }

    fn take_pointer(&mut self, response: &Response, document: &mut Document) {
        if pointer::select(response, &self.grid, document) {
            self.wants_focus = true;
            let is_outside = |point| !response.rect.contains(point);
            if response.interact_pointer_pos().is_some_and(is_outside) {
                self.reveals_cursor = true;
                response.ctx.request_repaint();
            }
        }
        self.is_typing &= response.ctx.input(|input| input.pointer.delta() == Vec2::ZERO);
    }

    fn paint(&self, ui: &Ui, response: &Response, document: &Document, marks: &Marks) {
        let (buffer, selection, grid) = (document.buffer(), document.selection(), self.grid);
        let (whole, line) = (ui.painter_at(response.rect), buffer.line_of(selection.cursor));
        let page = Page { painter: ui.painter_at(grid.view), grid, buffer };
        if selection.is_empty() {
            let row =
                Rect::from_x_y_ranges(response.rect.x_range(), grid.cells(line, 0..0).y_range());
            whole.rect_filled(row, 0, color::CURRENT_LINE);
            let pair =
                assist::matching_brackets(buffer.text(), self.tokens.all(), selection.cursor);
            pair.into_iter().flat_map(<[usize; 2]>::from).for_each(|at| page.bracket(at));
        }
        for found in
            self.find.matches_in(grid.visible_bytes(buffer)).iter().take(MOST_MARKED_MATCHES)
        {
            page.fill(found.clone(), color::FOUND);
        }
        if !selection.is_empty() {
            page.fill(selection.range(), color::SELECTION);
        }
        page.lights(marks.sounding, marks.lights);
        page.text(&self.tokens);
        page.underlines(marks.problems);
        if Self::has_focus(ui.ctx()) {
            page.cursor(selection.cursor);
        }
        page.line_numbers(&whole, line, marks.problems);
    }

    fn show_popups(
        &mut self,
        ui: &Ui,
        response: &Response,
        document: &mut Document,
        marks: &Marks,
    ) {
        if !Self::has_focus(ui.ctx()) && !self.wants_focus {
            self.completion.close();
        }
        if let Some(row) = self.completion.show(ui, &self.grid, document) {
            self.completion.accept(row, document);
            self.go_to_cursor();
        }
        let is_free = !self.is_typing && !self.completion.is_open();
        let point = response.hover_pos().filter(|point| is_free && self.grid.view.contains(*point));
        if let Some(offset) = point.and_then(|at| self.grid.character_under(document.buffer(), at))
        {
            self.hover.show(response, offset, document, marks);
        }
    }

    fn keep_focus(&mut self, response: &Response) {
        let context = &response.ctx;
        if std::mem::take(&mut self.wants_focus) && !Self::has_focus(context) {
            response.request_focus();
            context.request_repaint();
        }
        if Self::has_focus(context) {
            let all = EventFilter {
                tab: true,
                horizontal_arrows: true,
                vertical_arrows: true,
                escape: true,
            };
            context.memory_mut(|memory| {
                memory.set_focus_lock_filter(id(), all);
                // The filter starts a frame after the focus does.
                memory.move_focus(FocusDirection::None);
            });
        }
    }

    /// Scrolls as little as it takes to a cell nearby, and puts one that is far away in the middle.
    fn reveal(&mut self, cell: Rect, view: Vec2) {
        let wanted = cell.expand2(vec2(3.0 * cell.width(), PADDING.y));
        let nearest = self.scroll.max(wanted.max.to_vec2() - view).min(wanted.min.to_vec2());
        let is_far = (nearest.y - self.scroll.y).abs() > view.y;
        self.scroll =
            vec2(nearest.x, if is_far { cell.center().y - view.y / 2.0 } else { nearest.y });
    }
}
