//! The window's size and zoom.

use egui::{Area, Context, CursorIcon, Id, Order, Role, Sense, Ui, Vec2, ViewportCommand, vec2};

use super::look::{self, Icon, color};
use crate::model::{Model, WindowShape};

/// In points, which zoom makes larger.
pub(super) const SMALLEST: Vec2 = vec2(800.0, 480.0);
pub(super) const ZOOMS: [f32; 6] = [0.8, 1.0, 1.25, 1.5, 1.75, 2.0];
const GRIP: Vec2 = vec2(16.0, 16.0);

/// The size in points that a window opens with.
pub(super) fn size_of(shape: WindowShape) -> Vec2 {
    vec2(shape.width, shape.height).max(SMALLEST)
}

#[derive(Default)]
pub(super) struct ShapeKeeper {
    stored: Option<WindowShape>,
}

impl ShapeKeeper {
    /// Stores the shape in the project, and takes on that of a project that has just been loaded.
    pub(super) fn keep(&mut self, context: &Context, model: &Model) {
        let wanted = model.window();
        if self.stored.is_some_and(|stored| stored != wanted) {
            context.set_zoom_factor(wanted.zoom);
            context.send_viewport_cmd(ViewportCommand::InnerSize(size_of(wanted)));
        } else {
            let size = context.content_rect().size().round();
            model.set_window(WindowShape {
                width: size.x,
                height: size.y,
                zoom: context.zoom_factor(),
            });
        }
        self.stored = Some(model.window());
    }
}

/// Not every host lets the user drag the edges of a plugin's window.
pub(super) fn show_grip(ui: &Ui) {
    let corner = ui.ctx().content_rect().max;
    let area = Area::new(Id::unique("grip")).order(Order::Middle).fixed_pos(corner - GRIP);
    area.constrain(false).fade_in(false).show(ui.ctx(), |ui| {
        let (rect, response) = ui.allocate_exact_size(GRIP, Sense::DRAG);
        look::describe(&response, Role::Splitter, "Resize the window", String::new);
        Icon::Grip.paint(ui.painter(), rect.center(), color::FAINT);
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
        if let Some(point) = response.interact_pointer_pos()
            && response.drag_delta() != Vec2::ZERO
        {
            let size = (point.to_vec2() + GRIP / 2.0).max(SMALLEST).round();
            ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size));
        }
    });
}
