//! The lexer's mode for code.

use logos::Logos;

use super::chars::{leading_name, starts_name};
use super::layout::{carries_on, looks_like_statement, must_start_statement, soft_keyword};
use super::{Bracket, Flaw, Kind, Lexeme, Scanner, Sign};

impl Scanner<'_> {
    #[inline]
    pub(super) fn code(&mut self) -> Option<Lexeme> {
        if self.on_new_line
            && let Some(end) = self.line_break()
        {
            return Some(end);
        }
        let rest = self.rest();
        let mut lexer = Sign::lexer(rest);
        let Some(Ok(sign)) = lexer.next() else {
            let first = rest.chars().next()?;
            return Some(match starts_name(first) {
                true => self.take(Kind::Sign(Sign::Name), leading_name(rest).len()),
                false => self.take(Kind::Flaw(Flaw::Character), first.len_utf8()),
            });
        };
        let length = lexer.span().end;
        Some(match sign {
            Sign::ParenOpen => self.open(Bracket::Paren, sign, length),
            Sign::BlockOpen => self.open(Bracket::Block, sign, length),
            Sign::TextOpen => self.open(Bracket::Text, sign, length),
            Sign::IndexOpen if self.at == self.previous_end && self.previous.takes_index() => {
                self.open(Bracket::Index, sign, length)
            }
            Sign::IndexOpen => self.open(Bracket::Notation, Sign::NotationOpen, length),
            Sign::ParenClose => return self.close(')'),
            Sign::BlockClose => return self.close('}'),
            Sign::IndexClose => return self.close(']'),
            _ if sign == Sign::Name || sign.is_keyword() => self.word(sign, length),
            _ => self.take(Kind::Sign(sign), length),
        })
    }

    /// `length` covers the part that is ASCII.
    #[inline]
    fn word(&mut self, mut sign: Sign, mut length: usize) -> Lexeme {
        let rest = self.rest();
        if rest.as_bytes().get(length).is_some_and(|byte| !byte.is_ascii()) {
            let whole = leading_name(rest).len();
            if whole > length {
                (sign, length) = (Sign::Name, whole);
            }
        }
        if matches!(self.previous, Sign::End | Sign::BlockOpen) {
            sign = soft_keyword(&rest[..length], &rest[length..]).unwrap_or(sign);
        }
        self.take(Kind::Sign(sign), length)
    }

    /// What the line break before the next token ends, if anything.
    fn line_break(&mut self) -> Option<Lexeme> {
        let rest = self.rest();
        let is_complete = self.previous.ends_operand();
        match self.innermost() {
            None | Some(Bracket::Block) => {
                let ends = match self.previous {
                    Sign::End | Sign::BlockOpen => false,
                    Sign::Play | Sign::Return | Sign::Break | Sign::Continue | Sign::Let => true,
                    _ if is_complete => !carries_on(rest),
                    _ => must_start_statement(rest),
                };
                ends.then(|| {
                    self.previous = Sign::End;
                    let kind = Kind::Sign(Sign::End);
                    Lexeme { kind, start: self.previous_end, end: self.previous_end }
                })
            }
            Some(Bracket::Hole) => self.abandon(),
            _ if must_start_statement(rest) || (is_complete && looks_like_statement(rest)) => {
                self.abandon()
            }
            _ => None,
        }
    }
}
