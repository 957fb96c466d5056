//! Never a stuck, lost or doubled note.

mod edits;
mod endings;
mod overlaps;

use tactus_tests::{Host, Message};

/// The events from a frame on, such as `0 on 60, 24000 cc 64=0`. Fails on a doubled note.
#[track_caller]
fn log_from(host: &Host, frame: u64) -> String {
    host.held();
    let events = host.events.iter().filter(|event| event.frame >= frame);
    let lines = events.map(|event| {
        let name = match event.message {
            Message::On { key, .. } => format!("on {key}"),
            Message::Off { key, .. } => format!("off {key}"),
            Message::Controller { number, value, .. } => format!("cc {number}={value}"),
            Message::Bend { value, .. } => format!("bend {value}"),
            other => format!("{other:?}"),
        };
        format!("{} {name}", event.frame)
    });
    lines.collect::<Vec<_>>().join(", ")
}
