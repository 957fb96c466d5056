//! What the editor is given to show.

use std::ops::Range;

/// Words that could finish the one at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// The bytes that a chosen word takes the place of. Empty if nothing of it is typed yet.
    pub replace: Range<usize>,
    /// The likeliest first. Never empty.
    pub items: Vec<Completion>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// What is listed, and inserted.
    pub text: String,
    pub kind: CompletionKind,
    /// A signature, or the line that defines the name.
    pub detail: String,
    /// A sentence, or nothing.
    pub help: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CompletionKind {
    Function,
    Variable,
    Parameter,
    Keyword,
    Instrument,
    Scale,
    Drum,
}

/// What to say about the word under the pointer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Help {
    /// The word, in bytes.
    pub range: Range<usize>,
    /// Code: a signature, or the line that defines the name.
    pub title: String,
    /// A sentence, or nothing.
    pub text: String,
    /// A whole score.
    pub example: Option<String>,
}

/// One line of the short reference.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    pub group: String,
    pub name: String,
    /// How it is written.
    pub signature: String,
    pub help: String,
    /// A whole score.
    pub example: String,
}
