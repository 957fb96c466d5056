//! The text being edited, with its selection and its history. Nothing here draws.

mod buffer;
mod editing;
mod history;
mod motion;
mod trail;

use std::ops::Range;
use std::sync::Arc;

use tactus_lang::Language;

pub(super) use buffer::Buffer;
use history::{Batch, Change, History, Kind, Setting, Step};
pub(super) use motion::Motion;
pub(super) use trail::{Shift, Trail};

/// Offsets in bytes. The cursor is the end that moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Selection {
    pub(super) anchor: usize,
    pub(super) cursor: usize,
}

impl Selection {
    pub(super) fn at(offset: usize) -> Self {
        Self { anchor: offset, cursor: offset }
    }

    pub(super) fn of(range: Range<usize>) -> Self {
        Self { anchor: range.start, cursor: range.end }
    }

    pub(super) fn range(self) -> Range<usize> {
        self.anchor.min(self.cursor)..self.anchor.max(self.cursor)
    }

    pub(super) fn is_empty(self) -> bool {
        self.anchor == self.cursor
    }
}

pub(super) struct Document {
    buffer: Buffer,
    language: Language,
    selection: Selection,
    /// The column that moving up and down aims for, even across shorter lines.
    goal_column: Option<usize>,
    history: History,
    version: u64,
    shifts: Vec<Shift>,
}

impl Document {
    pub(super) fn new(text: Arc<str>, language: Language) -> Self {
        Self {
            buffer: Buffer::new(text),
            language,
            selection: Selection::default(),
            goal_column: None,
            history: History::default(),
            version: 0,
            shifts: Vec::new(),
        }
    }

    pub(super) fn buffer(&self) -> &Buffer {
        &self.buffer
    }

    pub(super) fn text(&self) -> &Arc<str> {
        self.buffer.text()
    }

    pub(super) fn language(&self) -> Language {
        self.language
    }

    /// Goes up whenever the text or the language changes.
    pub(super) fn version(&self) -> u64 {
        self.version
    }

    /// The edits since this was last called, in the order in which they apply.
    pub(super) fn take_shifts(&mut self) -> Vec<Shift> {
        std::mem::take(&mut self.shifts)
    }

    pub(super) fn selection(&self) -> Selection {
        self.selection
    }

    pub(super) fn selected_text(&self) -> &str {
        &self.text()[self.selection.range()]
    }

    /// Takes any offsets, and keeps the nearest that are in the text.
    pub(super) fn select(&mut self, selection: Selection) {
        let inside = |offset| self.text().floor_char_boundary(offset);
        self.selection =
            Selection { anchor: inside(selection.anchor), cursor: inside(selection.cursor) };
        self.goal_column = None;
    }

    pub(super) fn set_language(&mut self, language: Language) {
        self.replace_all(&self.text().clone(), language);
    }

    /// One step that can be undone. The cursor stays with the text around it.
    pub(super) fn replace_all(&mut self, text: &str, language: Language) {
        let shift = Shift::between(self.text(), text);
        if shift.is_none() && language == self.language {
            return;
        }
        let batch = shift.map(|Shift { start, removed, inserted }| {
            self.change(start..start + removed, &text[start..start + inserted])
        });
        let cursor = match (shift, self.selection.cursor) {
            (Some(shift), cursor) if cursor > shift.start + shift.removed => shift.offset(cursor),
            (Some(shift), cursor) => cursor.min(shift.start + shift.inserted),
            (None, cursor) => cursor,
        };
        let after = Setting { selection: Selection::at(cursor), language };
        self.commit(Kind::Alone, batch.into_iter().collect(), after);
    }

    pub(super) fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub(super) fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    pub(super) fn undo(&mut self) {
        if let Some(step) = self.history.undo() {
            self.take(&step);
        }
    }

    pub(super) fn redo(&mut self) {
        if let Some(step) = self.history.redo() {
            self.take(&step);
        }
    }

    fn change(&self, range: Range<usize>, text: &str) -> Change {
        Change { start: range.start, removed: self.text()[range].into(), inserted: text.into() }
    }

    fn edit(&mut self, kind: Kind, batch: Batch, selection: Selection) {
        if batch.iter().any(|change| change.removed != change.inserted) {
            self.commit(kind, batch, Setting { selection, language: self.language });
        } else {
            self.select(selection);
        }
    }

    fn commit(&mut self, kind: Kind, batch: Batch, after: Setting) {
        let before = Setting { selection: self.selection, language: self.language };
        let step = Step { kind, batches: vec![batch], before, after };
        self.take(&step);
        self.history.record(step);
    }

    fn take(&mut self, step: &Step) {
        for batch in &step.batches {
            self.apply(batch);
        }
        self.language = step.after.language;
        self.select(step.after.selection);
        self.version += 1;
    }

    fn apply(&mut self, batch: &Batch) {
        let old = self.buffer.text();
        let inserted_bytes: usize = batch.iter().map(|change| change.inserted.len()).sum();
        let mut new = String::with_capacity(old.len() + inserted_bytes);
        let mut copied = 0;
        for change in batch {
            new.push_str(&old[copied..change.start]);
            self.shifts.push(Shift { start: new.len(), ..change.shift() });
            new.push_str(&change.inserted);
            copied = change.start + change.removed.len();
        }
        new.push_str(&old[copied..]);
        self.buffer = Buffer::new(new.into());
    }
}
