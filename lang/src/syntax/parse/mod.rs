//! Text to a tree, with all of its syntax errors at once.

mod build;
mod explain;
mod feed;
mod habits;

use std::cell::RefCell;

use self::build::Build;
use self::feed::Feed;
use super::tree::{ExprId, Tree};
use crate::base::{Message, Span};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/syntax/parse/grammar.rs"
);

/// A text, and where it stands among the texts of a compile.
#[derive(Clone, Copy)]
pub(super) struct Page<'a> {
    pub(super) text: &'a str,
    pub(super) start: usize,
}

impl<'a> Page<'a> {
    #[inline]
    pub(super) fn span(self, start: usize, end: usize) -> Span {
        Span::new(self.start + start, self.start + end.max(start))
    }

    pub(super) fn at(self, span: Span) -> &'a str {
        &self.text[span.start as usize - self.start..span.end as usize - self.start]
    }
}

/// Adds the page to `tree`. Gives its block of statements, or `None` after an error.
pub(super) fn parse(page: Page, tree: &mut Tree, messages: &mut Vec<Message>) -> Option<ExprId> {
    let shared = RefCell::default();
    let mut build = Build::new(page, tree, &shared);
    let block = grammar::ScoreParser::new().parse(&mut build, Feed::new(page, &shared));
    let block = block.map_err(|error| build.report(error)).ok();
    let mut found = shared.into_inner().messages;
    found.sort_by_key(|message| message.span.start);
    let is_sound = !found.iter().any(|message| message.severity == crate::Severity::Error);
    messages.append(&mut found);
    block.filter(|_| is_sound)
}
