//! Kinds of characters, as word processors and web pages leave them.

use unicode_normalization::char::is_combining_mark;

pub(crate) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Includes what cannot be seen at all: a byte-order mark, a soft hyphen, marks of direction.
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{FEFF}' | '\u{AD}' | '\u{2060}' | '\u{200B}'..='\u{200F}')
        || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

pub(crate) fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„')
}

pub(crate) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Persian and the scripts of India spell words with the two joiners.
pub(crate) fn continues_name(c: char) -> bool {
    c.is_alphanumeric()
        || c == '_'
        || (!c.is_ascii() && (is_combining_mark(c) || matches!(c, '\u{200C}' | '\u{200D}')))
}

/// The name at the start of `text`, or nothing.
pub(crate) fn leading_name(text: &str) -> &str {
    &text[..text.find(|c| !continues_name(c)).unwrap_or(text.len())]
}

/// The name at the end of `text`, or nothing.
pub(crate) fn trailing_name(text: &str) -> &str {
    &text[text.trim_end_matches(continues_name).len()..]
}

/// `text` up to its first line break.
pub(crate) fn first_line(text: &str) -> &str {
    &text[..text.find(is_line_break).unwrap_or(text.len())]
}

/// The start of the first line of `text`. Looking no further keeps a long line linear.
pub(crate) fn glimpse(text: &str) -> &str {
    first_line(&text[..text.floor_char_boundary(200)])
}

/// The end of the last line of `text`.
pub(crate) fn glimpse_back(text: &str) -> &str {
    let near = &text[text.floor_char_boundary(text.len().saturating_sub(200))..];
    near.rsplit(is_line_break).next().unwrap_or_default()
}
