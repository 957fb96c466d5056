//! The front end of Note-Hashtag, in which pitches are ranks in a key of any frequencies.

mod call;
mod expression;
mod foreign;
mod layout;
mod library;
mod link;
mod lowering;
mod operator;
mod record;
mod sign;
mod tree;
mod types;
mod variable;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/dialects/note_hashtag/grammar.rs"
);

use super::common::{self, Draft, Tree};
use crate::base::{Outcome, Source};
use crate::core::{Program, Session};
use crate::syntax::Token;

pub(crate) fn lower(session: &mut Session, source: &Source) -> Option<Program> {
    let lowered = link::link(session, source).and_then(|linked| lowering::lower(&linked));
    lowered.map_err(|fault| session.report(fault)).ok()
}

pub(crate) fn parses(text: &str) -> bool {
    parse(&mut Tree::new(), text, 0).is_ok()
}

pub(crate) fn highlight(text: &str) -> Vec<Token> {
    common::highlight::<sign::Sign>(text)
}

fn parse(tree: &mut Tree<tree::Node>, text: &str, start: usize) -> Outcome<Vec<tree::Item>> {
    let mut draft = Draft::new(tree, text, start);
    let signs = layout::arrange(&draft.signs()?, &draft).into_iter().map(Ok);
    let parsed = grammar::ProgramParser::new().parse(&mut draft, signs);
    parsed.map_err(|mistake| draft.explain(mistake))
}
