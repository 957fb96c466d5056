//! Choosing a file or a folder, inside our own window.
//!
//! The system's dialog needs a desktop portal on Linux, and blocks a thread that could not be
//! ended when the host unloads the plugin.

mod listing;

use std::path::{Path, PathBuf};

use egui::{Align, Button, Context, Id, Key, Label, Layout, Modal, RichText, ScrollArea, Ui, vec2};

use super::look::{self, Icon, IconButton, color, style};
use listing::Entry;

const ROW_HEIGHT: f32 = 24.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    ExistingFile,
    NewFile,
    Folder,
}

pub(super) struct Question {
    pub(super) title: &'static str,
    /// On the button.
    pub(super) verb: &'static str,
    pub(super) wanted: Wanted,
    /// A new file with none of these gets the first.
    pub(super) extensions: Vec<&'static str>,
}

pub(super) enum Answer {
    Chosen(PathBuf),
    Cancelled,
}

pub(super) struct Chooser {
    question: Question,
    places: Vec<(String, PathBuf)>,
    folder: PathBuf,
    entries: Vec<Entry>,
    /// A name in the folder, or a whole path.
    name: String,
    complaint: Option<String>,
    /// The file that the user has been warned of replacing.
    warned_of: Option<PathBuf>,
}

impl Chooser {
    pub(super) fn new(question: Question, folder: Option<&Path>, name: String) -> Self {
        let mut chooser = Self {
            question,
            places: listing::places(),
            folder: listing::home(),
            entries: Vec::new(),
            name,
            complaint: None,
            warned_of: None,
        };
        chooser.enter(folder.filter(|it| it.is_dir()).map_or_else(listing::home, Path::to_owned));
        chooser
    }

    /// Shows why the chosen file would not do.
    pub(super) fn complain(&mut self, complaint: String) {
        self.complaint = Some(complaint);
    }

    pub(super) fn show(&mut self, context: &Context) -> Option<Answer> {
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(16);
        let modal = Modal::new(Id::unique("chooser")).frame(frame).show(context, |ui| {
            ui.set_width(560.0);
            ui.heading(self.question.title);
            self.show_path(ui);
            let height = (context.content_rect().height() - 260.0).clamp(96.0, 300.0);
            let opened = ui.horizontal_top(|ui| {
                ui.allocate_ui_with_layout(vec2(120.0, height), rows(), |ui| self.show_places(ui));
                let well = style::panel(color::WELL, 4, 4).corner_radius(style::RADIUS);
                well.show(ui, |ui| ui.with_layout(rows(), |ui| self.show_entries(ui, height))).inner
            });
            let answer = self.show_foot(ui);
            answer.or(opened.inner.inner)
        });
        if modal.should_close() { Some(Answer::Cancelled) } else { modal.inner }
    }

    fn show_path(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let up = ui.add(IconButton::new(Icon::Up, "Enclosing folder"));
            if let (true, Some(parent)) = (up.clicked(), self.folder.parent()) {
                self.enter(parent.into());
            }
            ui.add(Label::new(RichText::new(self.folder.to_string_lossy()).weak()).truncate());
        });
    }

    fn show_places(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 0.0;
        for (name, path) in self.places.clone() {
            if ui.selectable_label(path == self.folder, name).clicked() {
                self.enter(path);
            }
        }
    }

    fn show_entries(&mut self, ui: &mut Ui, height: f32) -> Option<Answer> {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.spacing_mut().interact_size.y = ROW_HEIGHT;
        let mut clicked = None;
        let area = ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
        let area = area.max_height(height).min_scrolled_height(height);
        area.show_rows(ui, ROW_HEIGHT, self.entries.len(), |ui, rows| {
            for index in rows {
                let Entry { name, is_folder, .. } = &self.entries[index];
                let text = match is_folder {
                    true => RichText::new(format!("{name}/")).color(color::NEWS),
                    false => RichText::new(name),
                };
                let row = ui.add(Button::selectable(*name == self.name, text).truncate());
                clicked = clicked.or(row.clicked().then(|| (index, row.double_clicked())));
            }
        });
        let (index, is_double) = clicked?;
        let Entry { name, path, is_folder } = &self.entries[index];
        // The second half of a double click on a folder lands on whatever is in it.
        match (is_folder, is_double) {
            (true, false) => self.enter(path.clone()),
            (false, false) => (self.name, self.complaint) = (name.clone(), None),
            (false, true) if *name == self.name => return self.confirm(),
            _ => {}
        }
        None
    }

    fn show_foot(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.label(look::prose(self.complaint.as_deref().unwrap_or(" "), 13.0, color::WARNING));
        let is_warned = self.warned_of.as_ref() == Some(&self.path());
        let row = vec2(ui.available_width(), style::CONTROL_HEIGHT);
        let foot = ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), |ui| {
            let verb = if is_warned { "Replace" } else { self.question.verb };
            let is_confirmed = ui.add(look::primary(verb)).clicked();
            let is_cancelled = ui.button("Cancel").clicked();
            let width = ui.available_width();
            let field = ui.add(look::field(&mut self.name, "Name or path", width));
            if field.changed() {
                self.complaint = None;
            }
            let is_entered = field.has_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if !field.has_focus() {
                field.request_focus();
            }
            match is_cancelled {
                true => Some(Answer::Cancelled),
                false => (is_confirmed || is_entered).then(|| self.confirm()).flatten(),
            }
        });
        foot.inner
    }

    fn path(&self) -> PathBuf {
        let name = self.name.trim();
        let mut path = match name.strip_prefix("~/") {
            Some(rest) => listing::home().join(rest),
            None => self.folder.join(name),
        };
        let Question { wanted, extensions, .. } = &self.question;
        let is_whole = path.is_dir() || listing::has_extension(&path, extensions);
        if let (Wanted::NewFile, false, Some(extension)) = (wanted, is_whole, extensions.first()) {
            path.add_extension(extension);
        }
        path
    }

    fn confirm(&mut self) -> Option<Answer> {
        let path = self.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        match self.question.wanted {
            Wanted::Folder if path.is_dir() => return Some(Answer::Chosen(path)),
            Wanted::Folder => self.complain(format!("There is no folder “{name}” here.")),
            _ if path.is_dir() => {
                self.name.clear();
                self.enter(path);
            }
            Wanted::NewFile if path.exists() && self.warned_of.as_ref() != Some(&path) => {
                self.complain(format!("“{name}” is there already. Replace it?"));
                self.warned_of = Some(path);
            }
            Wanted::NewFile | Wanted::ExistingFile => return Some(Answer::Chosen(path)),
        }
        None
    }

    fn enter(&mut self, folder: PathBuf) {
        match listing::list(&folder, &self.question.extensions) {
            Ok(entries) => (self.folder, self.entries, self.complaint) = (folder, entries, None),
            Err(cause) => self.complain(format!("Cannot look into {}: {cause}.", folder.display())),
        }
    }
}

fn rows() -> Layout {
    Layout::top_down_justified(Align::Min)
}
