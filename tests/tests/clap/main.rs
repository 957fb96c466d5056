//! The built CLAP, in a scripted host.

mod keys;
mod parameters;
mod playing;
mod state;
