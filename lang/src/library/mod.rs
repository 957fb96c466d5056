//! The functions that every score can call, each declared once.

mod argument;
mod ask;
mod build;
mod chance;
mod console;
mod declare;
mod expression;
mod files;
mod instruments;
mod lists;
mod midi;
mod mix;
mod numbers;
mod pitch;
mod reference;
mod returned;
mod settings;
mod sounds;
mod time;

use std::collections::HashMap;
use std::sync::LazyLock;

use argument::next_argument;
pub(crate) use argument::{Argument, Either};
use declare::{declare, unraw, with_run};
pub(crate) use midi::{load_midi, midi_content};
pub(crate) use returned::{Returned, Same};
pub(crate) use sounds::{load_sound, recorded_sound};

use crate::core::Native;

/// The groups of the reference, in its order.
pub(crate) const GROUPS: &[(&str, &[Native])] = &[
    ("Asking", ask::FUNCTIONS),
    ("Building", build::FUNCTIONS),
    ("Pitch", pitch::FUNCTIONS),
    ("Time", time::FUNCTIONS),
    ("Expression", expression::FUNCTIONS),
    ("Mix", mix::FUNCTIONS),
    ("Chance", chance::FUNCTIONS),
    ("Lists", lists::FUNCTIONS),
    ("Numbers", numbers::FUNCTIONS),
    ("Instruments", instruments::FUNCTIONS),
    ("Sounds", sounds::FUNCTIONS),
    ("Files and plots", files::FUNCTIONS),
    ("MIDI files", midi::FUNCTIONS),
    ("Console", console::FUNCTIONS),
];

pub(crate) fn all() -> impl Iterator<Item = &'static Native> + Clone {
    GROUPS.iter().flat_map(|(_, functions)| *functions)
}

pub(crate) fn find(name: &str) -> Option<&'static Native> {
    static BY_NAME: LazyLock<HashMap<&str, &Native>> =
        LazyLock::new(|| all().map(|native| (native.name, native)).collect());
    BY_NAME.get(name).copied()
}
