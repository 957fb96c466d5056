//! The front end of the Tactus language.

mod class;

pub use class::{Class, Token};
