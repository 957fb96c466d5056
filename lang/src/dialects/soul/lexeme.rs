//! The lexer of SouL.

use logos::{Lexer, Logos};

use crate::dialects::c_like::{Literal, Sign, key_of};

const DURATIONS: [&str; 7] =
    ["WHOLE", "HALF", "QUARTER", "EIGHTH", "SIXTEENTH", "THIRTYSECOND", "SIXTYFOURTH"];

#[derive(Clone, Copy, Logos, PartialEq)]
pub(super) enum Lexeme {
    #[regex("[A-Za-z_][A-Za-z0-9_]*", word)]
    #[regex("[0-9]+", |_| Sign::Whole)]
    #[regex(r"([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+", |_| Sign::Decimal)]
    #[regex("['`‘’][A-G][#b♯♭]?(-1|[0-9])['’]", pitch)]
    #[regex("['`‘’][A-Za-z0-9#♯♭-]+['’]", |_| Sign::Literal(Literal::Misspelt), priority = 1)]
    #[regex(r"[-+*/%^=!<>]=?|\+\+|--|[.,;(){}]", |lexer| Sign::spelt(lexer.slice()))]
    Sign(Sign),
}

fn word(lexer: &mut Lexer<Lexeme>) -> Option<Sign> {
    match lexer.slice() {
        word @ ("if" | "else" | "while" | "for" | "and" | "or" | "true" | "false") => {
            Sign::spelt(word)
        }
        "int" | "decimal" | "boolean" | "string" | "pitch" | "velocity" | "duration"
        | "instrument" | "Note" | "Chord" | "Track" | "Sequence" | "Midi" => Some(Sign::Type),
        word => Some(match DURATIONS.iter().position(|duration| *duration == word) {
            Some(halvings) => Sign::Literal(Literal::Length(64 >> halvings, 64)),
            None => Sign::Name,
        }),
    }
}

fn pitch(lexer: &mut Lexer<Lexeme>) -> Option<Sign> {
    let mut inner = lexer.slice().trim_matches(['\'', '`', '‘', '’']).chars();
    let (letter, rest) = (inner.next()?, inner.as_str());
    let (accidental, octave) = rest.split_at(rest.find(|c: char| c == '-' || c.is_ascii_digit())?);
    let key = Some(key_of(letter, accidental, octave.parse().ok()?)?);
    Some(Sign::Literal(Literal::Note { key, sixteenths: 0 }))
}
