//! The built CLAP, in a scripted host.

mod keys;
mod notes;
mod parameters;
mod playing;
mod state;
mod time;
