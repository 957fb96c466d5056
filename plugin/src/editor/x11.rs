//! Keeps a window on X11 from staying blank for ever.
//!
//! baseview 0.4.2 listens for the screen's frames only once its window is mapped. If a repaint is
//! asked for before that, as when a host or a window manager is slow, it waits for an answer that
//! it has missed, and never draws. So we tell it that the window is mapped from the start.

use std::error::Error;

use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent};

/// Call before the window handles its first event.
pub(super) fn listen_for_frames(window: &impl HasWindowHandle) -> Result<(), Box<dyn Error>> {
    let window = match window.window_handle().map_err(|error| error.to_string())?.as_raw() {
        RawWindowHandle::Xcb(handle) => handle.window.get(),
        RawWindowHandle::Xlib(handle) => handle.window.try_into()?,
        _ => return Ok(()),
    };
    let mapped = MapNotifyEvent {
        response_type: MAP_NOTIFY_EVENT,
        event: window,
        window,
        ..MapNotifyEvent::default()
    };
    let (connection, _) = x11rb::connect(None)?;
    // With no mask, the event goes only to the client that made the window.
    connection.send_event(false, window, EventMask::NO_EVENT, mapped)?.check()?;
    Ok(())
}
