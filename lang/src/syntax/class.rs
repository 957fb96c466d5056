//! Text in the colours of an editor. Every front end gives these.

use std::ops::Range;

/// A stretch of text in one colour. Tokens come in order and never overlap; white space has none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// In bytes. A comment may cover several lines.
    pub range: Range<usize>,
    pub class: Class,
}

impl Token {
    pub(crate) fn new(range: Range<usize>, class: Class) -> Self {
        Self { range, class }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    Comment,
    Keyword,
    Name,
    /// A name that is being called or defined as a function.
    Function,
    Number,
    Text,
    /// Operators and punctuation.
    Operator,
    /// One of `( [ {`, or the `<` of a chord.
    Open,
    /// One of `) ] }`, or the `>` of a chord.
    Close,
    /// A note, degree, drum, chord symbol or pitch.
    Note,
    Rest,
    /// A length or a repeat.
    Length,
    /// A dynamic or an accent.
    Dynamic,
    /// A bar check.
    Bar,
    /// Text that means nothing.
    Invalid,
}
