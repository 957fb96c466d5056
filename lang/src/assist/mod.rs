//! Highlighting, completion and help for an editor.

mod brackets;
mod complete;
mod help;
mod offer;
mod outline;
mod reference;

pub use brackets::matching_brackets;
pub use complete::complete;
pub use help::help;
pub use offer::{Completion, CompletionKind, Completions, Entry, Help};
pub use reference::reference;

pub use crate::syntax::{Class, Token};
use crate::{Language, front_end};

/// The colours of a text, from its language's own lexer.
pub fn highlight(text: &str, language: Language) -> Vec<Token> {
    (front_end::of(language).highlight)(text)
}

/// The first language, from Tactus on, in which the text has no syntax error.
pub fn guess_language(text: &str) -> Option<Language> {
    Language::ALL.iter().copied().find(|language| (front_end::of(*language).parses)(text))
}
