//! A scripted CLAP host, and the means to check what a plugin plays in it.

mod built;
mod host;
pub mod sound;

pub use built::built;
pub use host::{Event, Host, Message, Parameter, Transport, Wrap};
