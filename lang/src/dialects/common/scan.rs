//! Text to signs. Space, comments and quoted text are alike in every dialect, and are read here.

use std::ops::Range;

use logos::Logos;

use crate::syntax::lex::chars::{first_line, is_line_break, is_quote, is_space};
use crate::syntax::{Class, Token};

/// The tokens of one dialect. Its logos patterns leave out space, comments and quoted text.
pub(crate) trait Lexicon:
    for<'a> Logos<'a, Source = str, Extras = (), Error = ()> + Copy + PartialEq
{
    /// The sign for text in double quotes.
    const TEXT: Self;
    /// The sign for a line break, if that is more than space.
    const LINE_BREAK: Option<Self> = None;
    const COMMENTS_NEST: bool = false;

    /// [`Class::Open`] and [`Class::Close`] are also how brackets are matched.
    fn class(self) -> Class;
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind<S> {
    Sign(S),
    Comment,
    EndlessComment,
    EndlessText,
    StrayCharacter,
}

/// Never fails, so that broken text has colours too.
pub(super) fn scan<S: Lexicon>(text: &str) -> impl Iterator<Item = (Kind<S>, Range<usize>)> {
    let is_skipped = |c| is_space(c) && !(S::LINE_BREAK.is_some() && is_line_break(c));
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(is_skipped);
        let (kind, length) = first_lexeme(rest)?;
        let start = text.len() - rest.len();
        rest = &rest[length..];
        Some((kind, start..start + length))
    })
}

fn first_lexeme<S: Lexicon>(text: &str) -> Option<(Kind<S>, usize)> {
    let first = text.chars().next()?;
    Some(match S::LINE_BREAK {
        Some(_) if text.starts_with("\r\n") => (Kind::Sign(S::LINE_BREAK?), 2),
        Some(sign) if is_line_break(first) => (Kind::Sign(sign), first.len_utf8()),
        _ if text.starts_with("//") => (Kind::Comment, first_line(text).len()),
        _ if text.starts_with("/*") => match comment_length(text.as_bytes(), S::COMMENTS_NEST) {
            Some(length) => (Kind::Comment, length),
            None => (Kind::EndlessComment, text.len()),
        },
        _ if is_quote(first) => match quoted_length(text, first) {
            Some(length) => (Kind::Sign(S::TEXT), length),
            None => (Kind::EndlessText, first_line(text).len()),
        },
        _ => {
            let mut lexer = S::lexer(text);
            match lexer.next() {
                Some(Ok(sign)) => (Kind::Sign(sign), lexer.span().end),
                _ => (Kind::StrayCharacter, first.len_utf8()),
            }
        }
    })
}

fn comment_length(bytes: &[u8], nests: bool) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        let change = match bytes.get(at..at + 2)? {
            b"/*" if nests => 1,
            b"*/" => -1,
            _ => 0,
        };
        depth += change;
        at += if change == 0 { 1 } else { 2 };
    }
    Some(at)
}

/// Curly quotes end only a text that one of them began.
fn quoted_length(text: &str, opener: char) -> Option<usize> {
    let mut chars = text.char_indices().skip(1).take_while(|(_, c)| !is_line_break(*c));
    loop {
        match chars.next()? {
            (_, '\\') => drop(chars.next()?),
            (at, c) if c == '"' || (opener != '"' && is_quote(c)) => {
                return Some(at + c.len_utf8());
            }
            _ => {}
        }
    }
}

/// Colours, from the real lexer. A name that touches a `(` is a function.
pub(crate) fn highlight<S: Lexicon>(text: &str) -> Vec<Token> {
    let coloured = scan::<S>(text).filter_map(|(kind, range)| {
        let class = match kind {
            Kind::Sign(sign) if Some(sign) == S::LINE_BREAK => return None,
            Kind::Sign(sign) => match sign.class() {
                Class::Name if text[range.end..].starts_with('(') => Class::Function,
                class => class,
            },
            Kind::Comment | Kind::EndlessComment => Class::Comment,
            Kind::EndlessText => Class::Text,
            Kind::StrayCharacter => Class::Invalid,
        };
        Some(Token::new(range, class))
    });
    coloured.collect()
}
