//! Hands the parser its tokens, and the marks of notation to their own reader.

use std::cell::RefCell;
use std::collections::HashMap;

use super::{Page, explain};
use crate::base::Message;
use crate::base::budget::{self, MOST_NESTING};
use crate::syntax::lex::chars::glimpse;
use crate::syntax::lex::{Bracket, Kind, Lexeme, Scanner, Sign};
use crate::syntax::notation::{Notation, Reader};

/// A text with more errors than this is no score at all.
const MOST_MESSAGES: usize = 500;

/// The feed pays for this many lexemes at a time, which is also when it notices a cancel.
const BATCH: u32 = 1024;
const STEPS_A_LEXEME: u64 = 16;

/// What the parser takes beyond that, for one that is not notation.
const STEPS_A_TOKEN: u64 = 84;

/// Ends the parse. The reason is among the messages.
#[derive(Debug)]
pub(crate) struct Halt;

/// What the feed leaves for the builder, which runs a token behind it.
#[derive(Default)]
pub(super) struct Shared {
    pub(super) messages: Vec<Message>,
    /// By the offset of the `[`.
    pub(super) notations: HashMap<usize, Notation>,
    /// Where the lexer found flaws. What the parser makes of those lines is only their echo.
    pub(super) flaws: Vec<Lexeme>,
}

pub(super) struct Feed<'a> {
    page: Page<'a>,
    shared: &'a RefCell<Shared>,
    scanner: Scanner<'a>,
    /// One for each open `[`, with its offset.
    readers: Vec<(usize, Reader<'a>)>,
    lexemes: u32,
    unpaid_tokens: u64,
}

impl<'a> Feed<'a> {
    pub(super) fn new(page: Page<'a>, shared: &'a RefCell<Shared>) -> Self {
        let scanner = Scanner::new(page.text);
        Self { page, shared, scanner, readers: Vec::new(), lexemes: 0, unpaid_tokens: 0 }
    }

    #[cold]
    fn halt(&self, message: Message) -> Halt {
        self.shared.borrow_mut().messages.push(message);
        Halt
    }

    #[cold]
    fn flaw(&self, lexeme: Lexeme, message: Message) {
        let mut shared = self.shared.borrow_mut();
        // A run of strange characters is one mistake, and so is a line of unclosed brackets.
        let is_echo = shared.flaws.last().is_some_and(|last| {
            let between = self.page.text.get(last.start..lexeme.start).unwrap_or_default();
            glimpse(between).len() == between.len()
        });
        if !is_echo {
            shared.messages.push(message);
        }
        shared.flaws.push(lexeme);
    }

    fn keep_limits(&mut self, lexeme: Lexeme) -> Result<(), Halt> {
        let span = self.page.span(lexeme.start, lexeme.end);
        let pending: usize = self.readers.iter().map(|(_, reader)| reader.message_count()).sum();
        if self.shared.borrow().messages.len() + pending > MOST_MESSAGES {
            while !self.readers.is_empty() {
                self.close_notation(false);
            }
            return Err(self.halt(Message::error(span, "there are too many errors to read on")));
        }
        let tokens = std::mem::take(&mut self.unpaid_tokens);
        budget::spend(u64::from(BATCH) * STEPS_A_LEXEME + tokens * STEPS_A_TOKEN)
            .map_err(|fault| self.halt(fault.at(span).into()))
    }

    fn close_notation(&mut self, is_closed: bool) {
        if let Some((start, reader)) = self.readers.pop() {
            let mut shared = self.shared.borrow_mut();
            let notation = reader.finish(is_closed, &mut shared.messages);
            shared.notations.insert(start, notation);
        }
    }

    /// The token that `lexeme` is to the parser, if any.
    #[inline]
    fn route(&mut self, lexeme: Lexeme) -> Option<Sign> {
        match lexeme.kind {
            Kind::Mark(mark) => {
                self.readers.last_mut()?.1.mark(mark, lexeme.start, lexeme.end);
                None
            }
            Kind::Sign(sign) => {
                self.follow(sign, lexeme);
                Some(sign)
            }
            Kind::Comment => None,
            Kind::Flaw(flaw) => {
                self.flaw(lexeme, explain::flaw(self.page, flaw, lexeme));
                None
            }
            Kind::Unclosed { bracket, opened_at } => {
                self.flaw(lexeme, explain::unclosed(self.page, bracket, opened_at as usize));
                match bracket {
                    Bracket::Notation => self.close_notation(false),
                    _ => self.follow(bracket.closer(), lexeme),
                }
                Some(bracket.closer())
            }
        }
    }

    fn follow(&mut self, sign: Sign, lexeme: Lexeme) {
        let in_notation = match sign {
            Sign::NotationOpen => {
                return self.readers.push((lexeme.start, Reader::new(self.page, lexeme.end)));
            }
            Sign::NotationClose => return self.close_notation(true),
            Sign::SpliceOpen => self.scanner.innermost() == Some(Bracket::Splice),
            Sign::SpliceClose => self.scanner.innermost() == Some(Bracket::Notation),
            _ => return,
        };
        match self.readers.last_mut().filter(|_| in_notation) {
            Some((_, reader)) if sign == Sign::SpliceOpen => reader.open_splice(lexeme.start),
            Some((_, reader)) => reader.close_splice(lexeme.end),
            None => {}
        }
    }
}

impl Iterator for Feed<'_> {
    type Item = Result<(usize, Sign, usize), Halt>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let lexeme = self.scanner.next()?;
            self.lexemes += 1;
            if self.lexemes.is_multiple_of(BATCH)
                && let Err(halt) = self.keep_limits(lexeme)
            {
                return Some(Err(halt));
            }
            if let Some(sign) = self.route(lexeme) {
                if self.scanner.depth() > MOST_NESTING {
                    let span = self.page.span(lexeme.start, lexeme.end);
                    return Some(Err(self.halt(crate::syntax::too_deep(span))));
                }
                self.unpaid_tokens += 1;
                return Some(Ok((lexeme.start, sign, lexeme.end)));
            }
        }
    }
}
