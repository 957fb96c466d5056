//! The front end of the Tactus language: lex, parse, resolve names, check, and lower to the core.

mod check;
mod class;
mod highlight;
pub(crate) mod lex;
mod load;
mod lower;
mod need;
mod notation;
mod parse;
mod resolve;
pub(crate) mod spelling;
mod toll;
mod tree;
mod words;

use std::borrow::Cow;

pub use class::{Class, Token};
pub(crate) use highlight::highlight;
pub(crate) use notation::DYNAMICS;
pub(crate) use words::KEYWORDS;

use self::load::Files;
use self::parse::Page;
use self::tree::Tree;
use crate::base::budget::MOST_NESTING;
use crate::base::{Message, Outcome, Source, Span};
use crate::core::{Program, Session};

/// Gives `None` after an error.
pub(crate) fn lower(session: &mut Session, source: &Source) -> Option<Program> {
    let mut tree = Tree::default();
    let files = load::load(session, source, &mut tree)?;
    translate(&tree, &files, session).map_err(|fault| session.report(fault)).ok()?
}

/// Gives `None` after errors in the score, and a fault if the work itself was stopped.
fn translate(tree: &Tree, files: &Files, session: &mut Session) -> Outcome<Option<Program>> {
    let names = resolve::resolve(tree, files, session)?;
    if !names.is_too_deep {
        check::check(tree, &names, files, session)?;
    }
    (!session.has_errors()).then(|| lower::lower(tree, &names, files)).transpose()
}

pub(crate) fn parses(text: &str) -> bool {
    parse::parse(Page { text, start: 0 }, &mut Tree::default(), &mut Vec::new()).is_some()
}

fn too_deep(span: Span) -> Message {
    Message::error(span, format!("this is nested more than {MOST_NESTING} deep"))
        .hint("give the inner parts names with `let`")
}

/// `word` as a message can show it, however long and strange it is.
fn brief(word: &str) -> Cow<'_, str> {
    const MOST_BYTES: usize = 40;
    if word.len() <= MOST_BYTES && !word.contains(char::is_control) {
        return word.into();
    }
    let head = &word[..word.floor_char_boundary(MOST_BYTES)];
    let shown = head.replace(char::is_control, "\u{FFFD}");
    if head.len() < word.len() { shown + "…" } else { shown }.into()
}
