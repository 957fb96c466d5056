//! The colours of the text, from the language's own lexer.

use egui::Context;
use tactus_lang::assist::{self, Token};

use crate::editor::derived::Derived;
use crate::editor::document::{Document, Shift};

/// Moving every token for each of more edits takes longer than lexing again.
const MOST_SHIFTS: usize = 8;

#[derive(Default)]
pub(super) struct Tokens {
    tokens: Vec<Token>,
    lexed: Derived<u64, Vec<Token>>,
}

impl Tokens {
    /// Keeps the colours on their characters until a long text has been lexed again.
    pub(super) fn follow(&mut self, shifts: &[Shift]) {
        if shifts.len() > MOST_SHIFTS {
            return self.tokens.clear();
        }
        for shift in shifts {
            let first = self.tokens.partition_point(|token| token.range.end <= shift.start);
            for token in &mut self.tokens[first..] {
                let start = shift.offset(token.range.start);
                token.range = shift.range(token.range.clone()).unwrap_or(start..start);
            }
        }
    }

    pub(super) fn update(&mut self, context: &Context, document: &Document) {
        let (text, language) = (document.text().clone(), document.language());
        let bytes = text.len();
        let lex = move || assist::highlight(&text, language);
        if let Some(tokens) = self.lexed.poll(context, document.version(), bytes, lex) {
            self.tokens = tokens;
        }
    }

    pub(super) fn all(&self) -> &[Token] {
        &self.tokens
    }

    /// The tokens that end after an offset.
    pub(super) fn after(&self, offset: usize) -> &[Token] {
        &self.tokens[self.tokens.partition_point(|token| token.range.end <= offset)..]
    }
}
