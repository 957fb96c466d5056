//! The front end of Scandal, in which sound is computed sample by sample.

mod builtins;
mod expression;
mod lambda;
mod link;
mod samples;
mod sign;
mod statement;
mod tree;
mod types;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/dialects/scandal/grammar.rs"
);

use super::common::{self, Draft, Id, Tree};
use crate::base::{Outcome, Source};
use crate::core::{Program, Session};
use crate::syntax::Token;

pub(crate) fn lower(session: &mut Session, source: &Source) -> Option<Program> {
    let lowered = link::link(session, source)
        .and_then(|linked| statement::lower(session, &linked.tree, &linked.statements));
    lowered.map_err(|fault| session.report(fault)).ok()
}

pub(crate) fn parses(text: &str) -> bool {
    parse(&mut Tree::new(), text, 0).is_ok()
}

pub(crate) fn highlight(text: &str) -> Vec<Token> {
    common::highlight::<sign::Sign>(text)
}

fn parse(tree: &mut Tree<tree::Node>, text: &str, start: usize) -> Outcome<Vec<Id>> {
    let mut draft = Draft::new(tree, text, start);
    let signs = draft.signs::<sign::Sign>()?.into_iter().map(Ok);
    let parsed = grammar::ProgramParser::new().parse(&mut draft, signs);
    parsed.map_err(|mistake| draft.explain(mistake))
}
