//! The lexer's modes, and its brackets.
//!
//! Brackets always balance on the way out: one that is left open is closed where that hurts
//! least, so that a mistake colours and confuses nothing below it.

use std::ops::Range;

use logos::Logos;

use super::chars::{first_line, glimpse, is_line_break, is_quote, is_space};
use super::layout::looks_like_statement;
use super::{Mark, Sign};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    pub(crate) kind: Kind,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Lexeme {
    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Sign(Sign),
    Mark(Mark),
    Comment,
    Flaw(Flaw),
    /// Takes up no text, and stands for the missing end of a bracket.
    Unclosed {
        bracket: Bracket,
        opened_at: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    Character,
    StrayCloser,
    EndlessComment,
    /// The rest of a line that starts as a comment of another language does.
    ForeignComment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Paren,
    Index,
    Block,
    Notation,
    Text,
    /// `{ }` in notation.
    Splice,
    /// `{ }` in text.
    Hole,
}

impl Bracket {
    pub(crate) fn closer(self) -> Sign {
        match self {
            Self::Paren => Sign::ParenClose,
            Self::Index => Sign::IndexClose,
            Self::Block => Sign::BlockClose,
            Self::Notation => Sign::NotationClose,
            Self::Text => Sign::TextClose,
            Self::Splice | Self::Hole => Sign::SpliceClose,
        }
    }

    pub(crate) fn closing_char(self) -> char {
        match self {
            Self::Paren => ')',
            Self::Index | Self::Notation => ']',
            Self::Block | Self::Splice | Self::Hole => '}',
            Self::Text => '"',
        }
    }
}

struct Frame {
    bracket: Bracket,
    opened_at: u32,
    /// Open `(` in notation, or open curly quotes in text.
    groups: u32,
    /// Open `[` in notation.
    inner: u32,
}

/// How many brackets a wrong closer may skip to find its own.
const MOST_SKIPPED: usize = 4;

pub(crate) struct Scanner<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    frames: Vec<Frame>,
    /// The last token of code.
    pub(super) previous: Sign,
    /// Where the last lexeme but a comment ended.
    pub(super) previous_end: usize,
    /// Whether a line has ended since then.
    pub(super) on_new_line: bool,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let frames = Vec::new();
        Self { text, at: 0, frames, previous: Sign::End, previous_end: 0, on_new_line: false }
    }

    /// How many brackets are open, those of groups in notation apart.
    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }

    pub(crate) fn innermost(&self) -> Option<Bracket> {
        self.frames.last().map(|frame| frame.bracket)
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    pub(super) fn take(&mut self, kind: Kind, length: usize) -> Lexeme {
        let start = self.at;
        self.at += length;
        self.previous_end = self.at;
        self.on_new_line = false;
        if let Kind::Sign(sign) = kind {
            self.previous = sign;
        }
        Lexeme { kind, start, end: self.at }
    }

    pub(super) fn open(&mut self, bracket: Bracket, sign: Sign, length: usize) -> Lexeme {
        self.frames.push(Frame { bracket, opened_at: self.at as u32, groups: 0, inner: 0 });
        self.take(Kind::Sign(sign), length)
    }

    /// Closes the innermost bracket, which the text does not.
    pub(super) fn abandon(&mut self) -> Option<Lexeme> {
        let Frame { bracket, opened_at, .. } = self.frames.pop()?;
        self.previous = bracket.closer();
        let kind = Kind::Unclosed { bracket, opened_at };
        Some(Lexeme { kind, start: self.previous_end, end: self.previous_end })
    }

    pub(super) fn close(&mut self, closer: char) -> Option<Lexeme> {
        match self.innermost() {
            Some(bracket) if bracket.closing_char() == closer => {
                self.frames.pop();
                Some(self.take(Kind::Sign(bracket.closer()), 1))
            }
            _ if self.closes_outer(closer) => self.abandon(),
            _ => Some(self.take(Kind::Flaw(Flaw::StrayCloser), 1)),
        }
    }

    /// Whether `closer` belongs to a bracket further out, and those inside that were left open.
    fn closes_outer(&self, closer: char) -> bool {
        let mut brackets = self.frames.iter().rev().map(|frame| frame.bracket.closing_char());
        let closes_later = brackets.next().is_some_and(|own| glimpse(self.rest()).contains(own));
        !closes_later && brackets.take(MOST_SKIPPED).any(|outer| outer == closer)
    }

    #[inline]
    fn skip_space(&mut self) {
        while let Some(&byte) = self.text.as_bytes().get(self.at) {
            match byte {
                b' ' => self.at += 1,
                b'!'..=b'~' => return,
                _ => {
                    let Some(c) = self.rest().chars().next().filter(|c| is_space(*c)) else {
                        return;
                    };
                    self.on_new_line |= is_line_break(c);
                    self.at += c.len_utf8();
                }
            }
        }
    }

    fn comment(&mut self) -> Option<Lexeme> {
        let rest = self.rest();
        let (kind, length) = match rest.as_bytes() {
            [b'/', b'/', ..] => (Kind::Comment, first_line(rest).len()),
            [b'/', b'*', ..] => match block_comment_length(rest.as_bytes()) {
                Some(length) => (Kind::Comment, length),
                None => (Kind::Flaw(Flaw::EndlessComment), rest.len()),
            },
            [first @ (b'#' | b'%'), ..] if self.starts_foreign_comment(*first) => {
                (Kind::Flaw(Flaw::ForeignComment), first_line(rest).len())
            }
            _ => return None,
        };
        let start = self.at;
        self.at += length;
        self.on_new_line |= rest.starts_with("/*") && rest[..length].contains(is_line_break);
        Some(Lexeme { kind, start, end: self.at })
    }

    fn starts_foreign_comment(&self, sign: u8) -> bool {
        let starts_line = self.on_new_line || self.previous_end == 0;
        match self.innermost() {
            Some(Bracket::Notation) => {
                starts_line || (self.at > self.previous_end && !glimpse(self.rest()).contains(']'))
            }
            None | Some(Bracket::Block) => sign == b'#' || starts_line,
            _ => sign == b'#' && self.at > self.previous_end,
        }
    }

    #[inline]
    fn notation(&mut self) -> Option<Lexeme> {
        let rest = self.rest();
        // No note is followed by a letter but `b`, so most lines need no closer look.
        if self.on_new_line && rest.as_bytes().get(1) != Some(&b' ') && looks_like_statement(rest) {
            return self.abandon();
        }
        let mut lexer = Mark::lexer(rest);
        let Some(Ok(mark)) = lexer.next() else {
            return match rest.chars().next()? {
                '{' => Some(self.open(Bracket::Splice, Sign::SpliceOpen, 1)),
                '}' if self.closes_outer('}') => self.abandon(),
                other => Some(self.take(Kind::Mark(Mark::Other), other.len_utf8())),
            };
        };
        let frame = self.frames.last_mut()?;
        match mark {
            Mark::GroupOpen => frame.groups += 1,
            Mark::InnerOpen => frame.inner += 1,
            Mark::GroupClose if frame.groups > 0 => frame.groups -= 1,
            Mark::InnerClose if frame.inner > 0 => frame.inner -= 1,
            Mark::InnerClose => return self.close(']'),
            Mark::GroupClose if self.closes_outer(')') => return self.abandon(),
            _ => {}
        }
        Some(self.take(Kind::Mark(mark), lexer.span().end))
    }

    /// Inside quotes. A `“` opens a quotation in the text, whose own end then ends nothing.
    fn quoted(&mut self) -> Option<Lexeme> {
        let rest = self.rest();
        let frame = self.frames.last_mut()?;
        let is_german = self.text[frame.opened_at as usize..].starts_with('„');
        let mut chars = rest.char_indices();
        let (length, stop) = loop {
            match chars.next() {
                None => break (rest.len(), '\n'),
                Some((at, '\\')) if !rest[at + 1..].starts_with(is_line_break) => _ = chars.next(),
                Some((at, c)) if is_line_break(c) => break (at, '\n'),
                Some((at, c @ ('"' | '{'))) => break (at, c),
                Some((_, '”' | '“')) if frame.groups > 0 => frame.groups -= 1,
                Some((at, '“')) if is_german || !glimpse(&rest[at + 3..]).contains(is_quote) => {
                    break (at, '“');
                }
                Some((_, '“' | '„')) => frame.groups += 1,
                Some((at, '”')) => break (at, '”'),
                Some(_) => {}
            }
        };
        match stop {
            _ if length > 0 => Some(self.take(Kind::Sign(Sign::TextPart), length)),
            '\n' => self.abandon(),
            '{' => Some(self.open(Bracket::Hole, Sign::SpliceOpen, 1)),
            quote => {
                self.frames.pop();
                Some(self.take(Kind::Sign(Sign::TextClose), quote.len_utf8()))
            }
        }
    }
}

impl Iterator for Scanner<'_> {
    type Item = Lexeme;

    #[inline]
    fn next(&mut self) -> Option<Lexeme> {
        let innermost = self.innermost();
        if innermost == Some(Bracket::Text) {
            return if self.on_new_line { self.abandon() } else { self.quoted() };
        }
        self.skip_space();
        let Some(first) = self.text.as_bytes().get(self.at) else { return self.abandon() };
        if matches!(first, b'/' | b'#' | b'%')
            && let Some(comment) = self.comment()
        {
            return Some(comment);
        }
        if innermost == Some(Bracket::Notation) { self.notation() } else { self.code() }
    }
}

fn block_comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        let change = match bytes.get(at..at + 2)? {
            b"/*" => 1,
            b"*/" => -1,
            _ => 0,
        };
        depth += change;
        at += if change == 0 { 1 } else { 2 };
    }
    Some(at)
}
