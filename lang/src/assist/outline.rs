//! The names that a score declares, and what surrounds a place in it.
//!
//! This reads lexemes and no tree, since a text that is being typed seldom parses.

use super::CompletionKind;
use crate::syntax::lex::chars::{glimpse, glimpse_back, is_line_break};
use crate::syntax::lex::{Bracket, Kind, Lexeme, Scanner, Sign};

/// A name, where the score declares it.
#[derive(Clone, Copy)]
pub(super) struct Declared<'a> {
    pub(super) name: &'a str,
    pub(super) kind: CompletionKind,
    pub(super) start: usize,
    /// How many brackets are open around its scope.
    depth: usize,
}

/// An open bracket.
#[derive(Clone, Copy)]
pub(super) struct Opening<'a> {
    pub(super) sign: Sign,
    /// The function that a `(` calls or declares, and whether it follows a dot.
    pub(super) callee: Option<(&'a str, bool)>,
    /// The arguments before the present one.
    pub(super) commas: usize,
    /// The name of the present argument.
    pub(super) label: Option<&'a str>,
    declares: bool,
}

#[derive(Default)]
pub(super) struct Outline<'a> {
    /// Those in scope, the nearest first, and then the file's own further down.
    pub(super) names: Vec<Declared<'a>>,
    /// The innermost last.
    pub(super) openings: Vec<Opening<'a>>,
    /// The last two tokens before the place, the nearest first.
    pub(super) before: [Option<Lexeme>; 2],
    /// The lexeme that holds the byte at the place.
    pub(super) here: Option<Lexeme>,
    pub(super) is_in_comment: bool,
}

impl<'a> Outline<'a> {
    /// What is known at `place`, from the lexemes that end there or before.
    pub(super) fn at(text: &'a str, place: usize) -> Self {
        let (mut reading, mut found) = (Self::default(), None::<Self>);
        for lexeme in Scanner::new(text) {
            // What the lexer makes up to close a bracket or a line is not there yet for a typist.
            let is_past = lexeme.end > place
                || (lexeme.start == lexeme.end
                    && !text[lexeme.end..place]
                        .contains(|c: char| is_line_break(c) || !c.is_whitespace()));
            if found.is_none() && is_past {
                found = Some(reading.snapshot());
            }
            if let Some(found) = &mut found
                && lexeme.range().contains(&place)
            {
                found.here = Some(lexeme);
                found.is_in_comment = lexeme.kind == Kind::Comment && lexeme.start < place;
            }
            reading.read(text, lexeme);
        }
        let mut found = found.unwrap_or_else(|| reading.snapshot());
        let is_below = |declared: &&Declared| declared.depth == 0 && declared.start >= place;
        found.names.extend(reading.names.iter().filter(is_below));
        found.is_in_comment |= found.before[0].is_some_and(|last| {
            last.kind == Kind::Comment && last.end == place && text[last.range()].starts_with("//")
        });
        found
    }

    fn snapshot(&self) -> Self {
        let names = self.names.iter().rev().copied().collect();
        Self { names, openings: self.openings.clone(), before: self.before, ..Self::default() }
    }

    pub(super) fn sign_before(&self, back: usize) -> Option<Sign> {
        match self.before[back]?.kind {
            Kind::Sign(sign) => Some(sign),
            _ => None,
        }
    }

    /// Whether a name here would be a new one.
    pub(super) fn is_declaring(&self) -> bool {
        let starts_parameter = matches!(self.sign_before(0), Some(Sign::ParenOpen | Sign::Comma));
        matches!(
            self.sign_before(0),
            Some(Sign::Let | Sign::Var | Sign::Fn | Sign::For | Sign::Type)
        ) || (starts_parameter && self.openings.last().is_some_and(|opening| opening.declares))
    }

    fn read(&mut self, text: &'a str, lexeme: Lexeme) {
        let last_name = self.before[0].filter(|last| last.kind == Kind::Sign(Sign::Name));
        let (last_word, depth) = (last_name.map(|last| &text[last.range()]), self.openings.len());
        let sign = match lexeme.kind {
            Kind::Sign(sign) => Some(sign),
            Kind::Unclosed { bracket, .. } => Some(Bracket::closer(bracket)),
            _ => None,
        };
        match sign {
            Some(Sign::Name) if self.is_declaring() => {
                let (kind, depth) = match self.sign_before(0) {
                    Some(Sign::Fn | Sign::Type) => (CompletionKind::Function, depth),
                    Some(Sign::Let | Sign::Var) => (CompletionKind::Variable, depth),
                    Some(Sign::For) => (CompletionKind::Variable, depth + 1),
                    _ => (CompletionKind::Parameter, depth),
                };
                self.names.push(Declared {
                    name: &text[lexeme.range()],
                    kind,
                    start: lexeme.start,
                    depth,
                });
            }
            Some(Sign::Maps) => {
                let declared = |name: Lexeme| Declared {
                    name: &text[name.range()],
                    kind: CompletionKind::Parameter,
                    start: name.start,
                    depth: depth.max(1),
                };
                self.names.extend(last_name.map(declared));
            }
            Some(
                sign @ (Sign::ParenOpen
                | Sign::BlockOpen
                | Sign::IndexOpen
                | Sign::NotationOpen
                | Sign::SpliceOpen
                | Sign::TextOpen),
            ) => {
                let is_call = sign == Sign::ParenOpen;
                let declares =
                    is_call && self.sign_before(usize::from(last_word.is_some())) == Some(Sign::Fn);
                let callee = last_word
                    .filter(|_| is_call)
                    .map(|word| (word, self.sign_before(1) == Some(Sign::Dot)));
                self.openings.push(Opening { sign, callee, commas: 0, label: None, declares });
            }
            Some(
                Sign::ParenClose
                | Sign::BlockClose
                | Sign::IndexClose
                | Sign::NotationClose
                | Sign::SpliceClose
                | Sign::TextClose,
            ) => {
                // Parameters, and the name of a loop, go on into the block that follows.
                let opening = self.openings.pop();
                let goes_on = |declared: &Declared| match declared.kind {
                    CompletionKind::Parameter => opening.is_some_and(|opening| opening.declares),
                    _ => sign != Some(Sign::BlockClose),
                };
                while self
                    .names
                    .last()
                    .is_some_and(|last| last.depth >= depth && last.depth > 0 && !goes_on(last))
                {
                    self.names.pop();
                }
            }
            Some(Sign::End) if depth == 0 => {
                while self.names.last().is_some_and(|last| last.depth > 0) {
                    self.names.pop();
                }
            }
            Some(sign @ (Sign::Comma | Sign::Colon))
                if let Some(opening) = self.openings.last_mut() =>
            {
                opening.commas += usize::from(sign == Sign::Comma);
                opening.label = last_word.filter(|_| sign == Sign::Colon);
            }
            _ => {}
        }
        self.before = [Some(lexeme), self.before[0]];
    }
}

impl Declared<'_> {
    /// The line that declares it, and the comment on the line above.
    pub(super) fn description(&self, text: &str) -> (String, String) {
        let head = glimpse_back(&text[..self.start]);
        let line = format!("{head}{}", glimpse(&text[self.start..]));
        let above = text[..self.start - head.len()].trim_end_matches('\n').trim_end_matches('\r');
        let is_next_to_it = !text[above.len()..self.start].starts_with("\n\n");
        let comment = glimpse_back(above).trim().strip_prefix("//").filter(|_| is_next_to_it);
        (
            line.trim().trim_end_matches('{').trim_end().into(),
            comment.unwrap_or_default().trim().into(),
        )
    }
}
