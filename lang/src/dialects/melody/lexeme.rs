//! The lexer of Melody.

use logos::{Lexer, Logos};
use unicode_normalization::UnicodeNormalization;

use crate::dialects::c_like::{Literal, Sign, key_of};
use crate::dialects::common::Placed;

#[derive(Clone, Copy, Logos, PartialEq)]
pub(super) enum Lexeme {
    #[regex("[A-Za-z_][A-Za-z0-9_]*", word)]
    #[regex("[0-9]+", |_| Sign::Whole)]
    #[regex("~[b#♯♭]?[A-Ga-g][1-7]?", note, priority = 10)]
    #[regex("~[A-Za-z0-9#♯♭]*", |_| Sign::Literal(Literal::Misspelt))]
    #[regex("[0-9]{0,3}[¼-¾⅐-⅞]", fraction)]
    #[regex(r"[-+*=!<>]=?|\+\+|--|<-|&&?|\|\||[/%^.,;(){}\[\]]", |lexer| Sign::spelt(lexer.slice()))]
    Sign(Sign),
}

fn word(lexer: &mut Lexer<Lexeme>) -> Option<Sign> {
    match lexer.slice() {
        word @ ("if" | "else" | "while" | "for" | "in" | "break" | "continue" | "return") => {
            Sign::spelt(word)
        }
        word @ ("true" | "false") => Sign::spelt(word),
        "function" => Some(Sign::Function),
        "null" => Some(Sign::Literal(Literal::Null)),
        "Int" | "String" | "Bool" | "Note" | "Bar" | "Rhythm" | "Rythm" | "Track" | "Tempo"
        | "Melody" | "void" => Some(Sign::Type),
        _ => Some(Sign::Name),
    }
}

fn note(lexer: &mut Lexer<Lexeme>) -> Option<Sign> {
    let text = &lexer.slice()[1..];
    let octave = text.chars().find_map(|c| c.to_digit(10)).unwrap_or(4) as i32;
    let mut name = text.trim_end_matches(|c: char| c.is_ascii_digit()).chars();
    let key = Some(key_of(name.next_back()?, name.as_str(), octave)?);
    Some(Sign::Literal(Literal::Note { key, sixteenths: 0 }))
}

/// Unicode itself spells `¾` out, as `3⁄4`.
fn fraction(lexer: &mut Lexer<Lexeme>) -> Option<Sign> {
    let text = lexer.slice();
    let (whole, part) = text.split_at(text.find(|c: char| !c.is_ascii())?);
    let spelt: String = part.nfkd().collect();
    let (upper, lower) = spelt.split_once('⁄')?;
    let [whole, upper, lower] = [whole, upper, lower].map(|digits| digits.parse().unwrap_or(0));
    Some(Sign::Literal(Literal::Length(whole * lower + upper, lower)))
}

/// A `{` opens a block where a statement can start, and a bar or a track anywhere else.
pub(super) fn tell_braces_apart(
    signs: impl Iterator<Item = Placed<Sign>>,
) -> impl Iterator<Item = Placed<Sign>> {
    use Sign::{BraceClose, BraceOpen, Else, ParenClose, Semicolon, ValueOpen};
    signs.scan(Semicolon, |previous, (left, sign, right)| {
        let starts_statement =
            matches!(previous, ParenClose | Else | Semicolon | BraceOpen | BraceClose);
        *previous = if sign == BraceOpen && !starts_statement { ValueOpen } else { sign };
        Some((left, *previous, right))
    })
}
