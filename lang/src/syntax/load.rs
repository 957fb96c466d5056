//! Parses a score, and the files that it uses.

use std::collections::HashMap;

use super::parse::{Page, parse};
use super::tree::{ExprId, ExprKind, StatementKind, Tree};
use crate::base::{Message, Source, budget};
use crate::core::Session;

/// Each file comes after all those that it uses, so the score itself is the last.
#[derive(Default)]
pub(super) struct Files {
    pub(super) blocks: Vec<ExprId>,
    /// By the path of each `use`.
    pub(super) uses: HashMap<ExprId, Use>,
}

#[derive(Clone, Copy)]
pub(super) struct Use {
    pub(super) file: usize,
    /// Whether this is the `use` that runs the file.
    pub(super) is_first: bool,
}

struct Loader<'a, 'f> {
    session: &'a mut Session<'f>,
    tree: &'a mut Tree,
    files: Files,
    /// By where their text starts.
    loaded: HashMap<usize, usize>,
}

/// Gives `None` after an error.
pub(super) fn load(session: &mut Session, source: &Source, tree: &mut Tree) -> Option<Files> {
    let mut loader = Loader { session, tree, files: Files::default(), loaded: HashMap::new() };
    loader.file(source);
    (!loader.session.has_errors()).then_some(loader.files)
}

impl Loader<'_, '_> {
    fn file(&mut self, source: &Source) {
        let mut messages = Vec::new();
        let block =
            parse(Page { text: &source.text, start: source.start }, self.tree, &mut messages);
        messages.into_iter().for_each(|message| self.session.report(message));
        let Some(block) = block else { return };
        let paths =
            self.tree.statements(block).iter().filter_map(|statement| match statement.kind {
                StatementKind::Use(path) => Some(path),
                _ => None,
            });
        for path in paths.collect::<Vec<_>>() {
            self.follow(source, path);
        }
        self.loaded.insert(source.start, self.files.blocks.len());
        self.files.blocks.push(block);
    }

    fn follow(&mut self, from: &Source, path: ExprId) {
        let span = self.tree[path].span;
        let ExprKind::Text(name) = &self.tree[path].kind else {
            let message = Message::error(span, "the name of a used file cannot hold `{ }`");
            return self.session.report(message.hint("files are read before the score runs"));
        };
        let (source, is_first) = match self.session.open(from, name) {
            Ok(opened) => opened,
            Err(fault) if name.contains('.') => return self.session.report(fault.at(span)),
            Err(fault) => {
                let hint = format!("write the whole name: `use \"{}.tactus\"`", super::brief(name));
                return self.session.report(fault.hint(hint).at(span));
            }
        };
        if is_first {
            budget::with_stack(|| self.file(&source));
            self.session.close();
        }
        if let Some(&file) = self.loaded.get(&source.start) {
            self.files.uses.insert(path, Use { file, is_first });
        }
    }
}
