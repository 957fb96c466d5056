//! The Tactus compiler: text to a schedule and messages.
//!
//! Files are read only through the caller's [`Files`], and never written.

pub mod assist;
mod base;
mod compile;
mod core;
mod dialects;
pub mod formats;
mod front_end;
pub mod import;
mod instrument;
mod language;
mod library;
mod music;
pub mod output;
pub mod score;
mod sound;
mod syntax;

pub use base::{Files, Fraction, Location, Message, NO_SUCH_FILE, Severity, Sources, Span, decode};
pub use compile::{Compiled, Options, compile};
pub use language::Language;
