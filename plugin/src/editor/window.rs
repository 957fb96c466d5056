//! The editor as the plugin framework sees it.

use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{self, HandlerError};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier};

use super::embedding::{self, Handle, Resizer};
use super::look::style;
use super::{Editor, shape};
use crate::model::Model;
use crate::params::Parameters;

/// Opens the editor. The framework asks for this before a project is loaded and cannot change a
/// window's size later, so its own editor is made anew for each window.
#[derive(Clone)]
pub(crate) struct Window {
    model: Arc<Model>,
    parameters: Arc<Parameters>,
    /// Made with the first window.
    editor: Arc<Mutex<Option<Editor>>>,
    /// Pixels of the screen to a logical one.
    screen_scale: Arc<AtomicF64>,
}

impl Window {
    pub(crate) fn new(model: Arc<Model>, parameters: Arc<Parameters>) -> Self {
        let screen_scale = Arc::new(AtomicF64::new(1.0));
        Self { model, parameters, editor: Arc::default(), screen_scale }
    }

    fn new_editor(&self) -> Editor {
        Editor::new(self.model.clone(), self.parameters.clone())
    }

    fn editor(&self) -> MutexGuard<'_, Option<Editor>> {
        self.editor.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl nice_plug::editor::Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        host_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let repaint = RepaintNotifier::new();
        let notifier = repaint.clone();
        self.model.on_change(move || notifier.request_repaint());
        let stored = self.model.window();
        let size = shape::size_of(stored);
        let state = EguiEditorState::from_size(LogicalSize::new(size.x, size.y), stored.zoom);
        let settings = EguiNiceSettings::new().with_tile("Tactus").with_resize_hint(resizable());
        let (host, shares) = host.map(embedding::share).unzip();
        let (resizer, callbacks) = shares.unzip();
        let resizer = resizer.filter(|_| embedding::ASKS_FIRST);
        let app = App { window: self.clone(), host: host_context.clone(), resizer };
        nice_plug_egui::create_egui_editor(state, repaint, settings, app)
            .ok_or("the editor cannot be made")?
            .spawn(parent, wait_for_parent, fallback_scale_factor, host_context, host)
            .map(|spawned| Handle::around(spawned, callbacks))
    }

    fn size(&self) -> NativeSize<u32> {
        let stored = self.model.window();
        let size = shape::size_of(stored) * stored.zoom;
        let scale = self.screen_scale.load(Ordering::Relaxed);
        NativeSize::from_size(LogicalSize::new(size.x, size.y).into(), scale)
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint { can_resize: embedding::host_may_drag_edges(), ..resizable() }
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller makes the same promise that baseview asks for.
        unsafe { baseview::assume_standalone_in_process() }
    }
}

fn resizable() -> ResizeHint {
    ResizeHint::resizable()
        .with_min_logical_size(LogicalSize::new(shape::SMALLEST.x, shape::SMALLEST.y))
}

/// One open window.
struct App {
    window: Window,
    host: GuiContext,
    resizer: Option<Resizer>,
}

impl App {
    fn pass_on_resize(&mut self, context: &egui::Context, scale: f64) {
        let size = context.viewport(|viewport| {
            viewport.commands.iter().rev().find_map(|command| match command {
                egui::ViewportCommand::InnerSize(size) => Some(*size),
                _ => None,
            })
        });
        if let (Some(resizer), Some(size)) = (&mut self.resizer, size) {
            let size = (size * context.zoom_factor()).max(shape::SMALLEST);
            resizer.ask_for(LogicalSize::new(size.x, size.y).into(), scale);
        }
    }
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        _: GuiContext,
        #[cfg_attr(not(target_os = "linux"), expect(unused_variables))] frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        // If this fails, the window may well work all the same.
        #[cfg(target_os = "linux")]
        super::x11::listen_for_frames(frame.baseview_window()).ok();
        style::install(&context);
        self.window.editor().get_or_insert_with(|| self.window.new_editor()).open();
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let scale = frame.baseview_window().scale_factor();
        self.window.screen_scale.store(scale, Ordering::Relaxed);
        if let Some(editor) = &mut *self.window.editor() {
            // A panic must not take the host with it. The model has the text, so little is lost.
            if catch_unwind(AssertUnwindSafe(|| editor.show(ui, &self.host.param_setter())))
                .is_err()
            {
                *editor = self.window.new_editor();
                editor.open();
            }
        }
        self.pass_on_resize(ui.ctx(), scale);
    }
}
