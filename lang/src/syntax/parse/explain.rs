//! Syntax errors, in a musician's words.

use std::ops::Range;

use super::{Page, habits};
use crate::base::{Message, Span};
use crate::syntax::brief;
use crate::syntax::lex::chars::{glimpse, glimpse_back, trailing_name};
use crate::syntax::lex::{Bracket, Flaw, Lexeme, Sign};
use crate::syntax::spelling::{Spelling, respell};

pub(super) fn flaw(page: Page, flaw: Flaw, lexeme: Lexeme) -> Message {
    let (found, span) = (&page.text[lexeme.range()], page.span(lexeme.start, lexeme.end));
    match flaw {
        Flaw::EndlessComment => {
            Message::error(page.span(lexeme.start, lexeme.start + 2), "this comment never ends")
                .hint("end it with `*/`; a `/*` inside it needs its own")
        }
        Flaw::ForeignComment => {
            Message::error(span, format!("`{}` does not start a comment", &found[..1]))
                .hint("a comment starts with `//`")
        }
        Flaw::StrayCloser => Message::error(span, format!("this `{found}` closes nothing"))
            .hint("remove it, or add the bracket that opens it"),
        Flaw::Character => {
            let shown = match found.chars().next().filter(|c| c.is_control()) {
                Some(control) => format!("the character U+{:04X}", u32::from(control)),
                None => format!("`{found}`"),
            };
            let before = glimpse_back(&page.text[..lexeme.start]);
            let hint = habits::of_character(before, glimpse(&page.text[lexeme.start..]));
            hint.into_iter()
                .fold(Message::error(span, format!("{shown} means nothing here")), Message::hint)
        }
    }
}

pub(super) fn unclosed(page: Page, bracket: Bracket, opened_at: usize) -> Message {
    let length = page.text[opened_at..].chars().next().map_or(0, char::len_utf8);
    let span = page.span(opened_at, opened_at + length);
    let message = Message::error(span, format!("this `{}` is never closed", page.at(span)));
    match bracket {
        Bracket::Notation => message.hint("add `]` after the last note"),
        Bracket::Text => message.hint("add `\"` at the end of the text, on the same line"),
        Bracket::Hole => message.hint("add `}`, or write `\\{` for a brace in text"),
        _ => message.hint(format!("add a `{}`", bracket.closing_char())),
    }
}

pub(super) fn bad_escape(span: Span) -> Message {
    Message::error(span, "in text, `\\` stands only before `n`, `t`, `\"`, `{`, `}` or `\\`")
        .hint("write `\\\\` for the sign itself; in a path, `/` works on every system")
}

pub(super) fn bad_tonic(word: &str, span: Span) -> Message {
    let message =
        Message::error(span, format!("`{}` is not a note that a key can start on", brief(word)));
    let before =
        |ending: &str| word.strip_suffix(ending).filter(|note| Spelling::read(note).is_some());
    let scale = [
        ("minor", "minor"),
        ("min", "minor"),
        ("m", "minor"),
        ("major", "major"),
        ("maj", "major"),
    ]
    .into_iter()
    .find_map(|(ending, scale)| Some(format!("{} {scale}", before(ending)?.trim_end_matches('_'))));
    match scale.or_else(|| respell(word)) {
        Some(fixed) => message.hint(format!("write `key {}`", fixed.to_lowercase())),
        None => message.hint("write the tonic, then the scale: `key d minor`").hint(format!(
            "a pitch that has a name goes in braces: `key {{{}}} minor`",
            brief(word)
        )),
    }
}

/// `expected` names the tokens that the parser could have taken, each in quotes.
pub(super) fn unexpected(page: Page, sign: Sign, at: Range<usize>, expected: &[String]) -> Message {
    let (before, after) = (glimpse_back(&page.text[..at.start]), glimpse(&page.text[at.start..]));
    let (found, span) = (brief(&page.text[at.clone()]), page.span(at.start, at.end));
    let expects = |token: &str| expected.iter().any(|name| name.trim_matches('"') == token);
    let last = last_token(before);
    let wants_value = expects("whole") && !expects("let");
    let text = match sign {
        _ if sign.is_keyword() && expects("name") && !expects("let") && is_naming(last, after) => {
            let message =
                Message::error(span, format!("`{found}` is a keyword, and cannot be a name"));
            return message.hint(format!("choose another name, such as `my_{found}`"));
        }
        _ if wants_value && !last.is_empty() => format!("a value is missing after `{last}`"),
        _ if expects("name") && !expects("whole") => format!("a name is missing after `{last}`"),
        Sign::End if expects("=") && !expects("+") => {
            format!("`=` and a value are missing after `{last}`")
        }
        Sign::End if expects("{") => "a block in `{ }` is missing here".into(),
        Sign::End => "this statement is not finished".into(),
        _ if expects("let") => format!("a statement cannot start with `{found}`"),
        _ => format!("`{found}` cannot follow `{last}`"),
    };
    let general = match sign {
        _ if wants_value || !starts_value(sign) => None,
        _ if expects(",") => Some("put a `,` between values"),
        _ if expects("{") => Some("the statements that belong to this go in `{ }`"),
        _ if expects("=") && !expects("+") => Some("put `=` between the name and its value"),
        _ if sign.is_keyword() => Some("start a new line, or put `;` before it"),
        _ if expects("+") => Some("join music with `+` (one after the other) or `&` (together)"),
        _ => None,
    };
    let hint = habits::of_statement(before, after).or(general.map(String::from));
    hint.into_iter().fold(Message::error(span, text), Message::hint)
}

/// Whether a keyword between `last` and the rest of `after` was meant as a name.
fn is_naming(last: &str, after: &str) -> bool {
    let next = after.trim_start_matches(char::is_alphabetic).trim_start();
    matches!(last, "let" | "var" | "fn" | "for") || next.starts_with([',', ')', '=', ':'])
}

fn starts_value(sign: Sign) -> bool {
    use Sign::*;
    sign.is_keyword() || matches!(sign, Name | Pitch | Whole | Float | TextOpen | NotationOpen)
}

fn last_token(before: &str) -> &str {
    let before = before.trim_end();
    let operator = &before[before.trim_end_matches(|c| "+-*/%^&=<>.!".contains(c)).len()..];
    match (trailing_name(before), operator) {
        ("", "") => &before[before.char_indices().next_back().map_or(0, |(at, _)| at)..],
        ("", token) | (token, _) => token,
    }
}
