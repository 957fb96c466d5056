//! Text to lexemes, in three modes: code, notation and quoted text.

pub(crate) mod chars;
mod code;
mod layout;
mod mark;
mod scanner;
mod sign;

pub(crate) use mark::Mark;
pub(crate) use scanner::{Bracket, Flaw, Kind, Lexeme, Scanner};
pub(crate) use sign::Sign;
