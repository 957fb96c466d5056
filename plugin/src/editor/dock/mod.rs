//! The panel under the text: the piano roll, the console or the plots.

mod console;
mod plots;

use egui::{Align, CentralPanel, Layout, Panel, RichText, Ui};

use super::Frame;
use super::command::{Command, FileTask};
use super::look::{self, color, style};
use super::roll::{Request, Roll, Scene};
use console::Console;

const TABS_HEIGHT: f32 = 32.0;
const USUAL_SHARE: f32 = 0.35;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Roll,
    Console,
    Plots,
}

#[derive(Default)]
pub(super) struct Dock {
    tab: Tab,
    is_folded: bool,
    /// The height that it shared with the text in the last frame.
    room: f32,
    /// How much of that the user has dragged it to. It keeps this share as the window is resized.
    share: Option<f32>,
    pub(super) roll: Roll,
    console: Console,
}

impl Dock {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        frame: &mut Frame,
        scene: &Scene,
    ) -> Option<Request> {
        self.console.update(&frame.desk.snapshot.report);
        let room = ui.available_height();
        let was_folded = self.is_folded;
        let has_same_room = !was_folded && std::mem::replace(&mut self.room, room) == room;
        let heights = 100.0..=(room - 220.0).max(100.0);
        let panel = if self.is_folded {
            Panel::bottom("folded dock").exact_size(TABS_HEIGHT)
        } else if has_same_room {
            Panel::bottom("dock").resizable(true).size_range(heights)
        } else {
            let height = self.share.unwrap_or(USUAL_SHARE) * room;
            Panel::bottom("dock").exact_size(height.clamp(*heights.start(), *heights.end()).round())
        };
        let shown = panel.frame(style::panel(color::WELL, 0, 0)).show(ui, |ui| {
            let tabs = Panel::top("tabs").exact_size(TABS_HEIGHT);
            tabs.frame(style::panel(color::PANEL, 6, 0)).show(ui, |ui| {
                ui.horizontal_centered(|ui| self.show_tabs(ui, frame));
            });
            if was_folded {
                return None;
            }
            CentralPanel::no_frame().show(ui, |ui| self.show_page(ui, frame, scene)).inner
        });
        if has_same_room && ui.input(|input| input.pointer.is_decidedly_dragging()) {
            self.share = Some(shown.response.rect.height() / room);
        }
        shown.inner
    }

    fn show_page(&mut self, ui: &mut Ui, frame: &Frame, scene: &Scene) -> Option<Request> {
        match (self.tab, plots_of(frame)) {
            (Tab::Roll, _) => return self.roll.show(ui, scene),
            (Tab::Console, _) if self.console.line_count() == 0 => {
                show_emptiness(
                    ui,
                    "What the score prints appears here. Try `print(count([c e g]))`.",
                );
            }
            (Tab::Console, _) => self.console.show(ui),
            (Tab::Plots, []) => {
                show_emptiness(
                    ui,
                    "What the score plots appears here. Try `plot([c e g], \"a triad\")`.",
                );
            }
            (Tab::Plots, plots) => plots::show(ui, plots),
        }
        None
    }

    fn show_tabs(&mut self, ui: &mut Ui, frame: &mut Frame) {
        for (tab, title, count) in [
            (Tab::Roll, "Piano roll", 0),
            (Tab::Console, "Console", self.console.line_count()),
            (Tab::Plots, "Plots", plots_of(frame).len()),
        ] {
            let title = if count == 0 { title.into() } else { format!("{title} ({count})") };
            let is_shown = self.tab == tab && !self.is_folded;
            if look::tab(ui, &title, is_shown).clicked() {
                (self.tab, self.is_folded) = (tab, is_shown);
            }
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().interact_size.y = 24.0;
            match self.tab {
                _ if self.is_folded => {}
                Tab::Roll => self.roll.show_tools(ui),
                Tab::Console => self.console.show_tools(ui),
                Tab::Plots => {}
            }
            offer_saves(ui, frame);
        });
    }
}

fn plots_of<'a>(frame: &Frame<'a>) -> &'a [tactus_lang::output::Plot] {
    frame.desk.snapshot.playing.as_ref().map_or(&[], |playing| &playing.output.plots)
}

/// A score's `save` does nothing by itself, which would puzzle whoever has just written one.
fn offer_saves(ui: &mut Ui, frame: &mut Frame) {
    let snapshot = &frame.desk.snapshot;
    let title = match snapshot.playing.as_ref().map_or(0, |playing| playing.output.saves.len()) {
        0 => return,
        1 => "Save 1 file…".into(),
        count => format!("Save {count} files…"),
    };
    let button = egui::Button::new(RichText::new(title).size(12.0).color(color::ACCENT));
    if ui.add_enabled(snapshot.job.is_none(), button).clicked() {
        frame.commands.push(Command::Choose(FileTask::RunSaves));
    }
}

fn show_emptiness(ui: &mut Ui, advice: &str) {
    ui.centered_and_justified(|ui| ui.label(look::prose(advice, 13.0, color::DIM)));
}
