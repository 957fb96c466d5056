//! Colours, from the real lexer.

use super::lex::{Flaw, Kind, Lexeme, Mark, Scanner, Sign};
use super::spelling::pitch_of_name;
use super::{Class, Token};
use crate::music::drum_key;

pub(crate) fn highlight(text: &str) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(text.len() / 3);
    let mut previous = Kind::Comment;
    for lexeme in Scanner::new(text) {
        if lexeme.start < lexeme.end {
            tokens.push(Token::new(lexeme.range(), class_of(lexeme, previous, text)));
        }
        previous = lexeme.kind;
    }
    tokens
}

fn class_of(lexeme: Lexeme, previous: Kind, text: &str) -> Class {
    match lexeme.kind {
        Kind::Sign(Sign::Name) if previous == Kind::Sign(Sign::Key) => Class::Note,
        Kind::Sign(Sign::Name) if text.as_bytes().get(lexeme.end) == Some(&b'(') => Class::Function,
        Kind::Sign(Sign::Name) if pitch_of_name(&text[lexeme.range()]).is_some() => Class::Note,
        Kind::Sign(sign) => class_of_sign(sign),
        Kind::Mark(Mark::Word) if drum_key(&text[lexeme.range()]).is_some() => Class::Note,
        Kind::Mark(mark) => class_of_mark(mark),
        Kind::Comment | Kind::Flaw(Flaw::EndlessComment) => Class::Comment,
        Kind::Flaw(_) | Kind::Unclosed { .. } => Class::Invalid,
    }
}

fn class_of_sign(sign: Sign) -> Class {
    use Sign::*;
    match sign {
        Name => Class::Name,
        Pitch => Class::Note,
        Whole | Float => Class::Number,
        TextOpen | TextPart | TextClose => Class::Text,
        ParenOpen | BlockOpen | IndexOpen | NotationOpen | SpliceOpen => Class::Open,
        ParenClose | BlockClose | IndexClose | NotationClose | SpliceClose => Class::Close,
        _ if sign.is_keyword() => Class::Keyword,
        _ => Class::Operator,
    }
}

fn class_of_mark(mark: Mark) -> Class {
    match mark {
        Mark::Note | Mark::Degree | Mark::Symbol | Mark::Octaves => Class::Note,
        Mark::Rest => Class::Rest,
        Mark::Length | Mark::Repeat | Mark::Tie => Class::Length,
        Mark::Dynamic | Mark::Accent => Class::Dynamic,
        Mark::Bar => Class::Bar,
        Mark::GroupOpen | Mark::ChordOpen | Mark::InnerOpen => Class::Open,
        Mark::GroupClose | Mark::ChordClose | Mark::InnerClose => Class::Close,
        Mark::Word | Mark::Other => Class::Invalid,
    }
}
