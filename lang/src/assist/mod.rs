//! Highlighting, completion and help for an editor.

mod brackets;
mod offer;

pub use brackets::matching_brackets;
pub use offer::{Completion, CompletionKind, Completions, Help};

pub use crate::syntax::{Class, Token};
