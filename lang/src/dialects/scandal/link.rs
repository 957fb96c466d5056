//! A program and the files that it imports, as one list of statements.

use super::tree::Node;
use crate::base::{Outcome, Source, beside, budget};
use crate::core::Session;
use crate::dialects::common::{Id, Tree};

/// How far up a file is looked for.
const MOST_FOLDERS_ABOVE: usize = 8;

pub(super) struct Linked {
    pub(super) tree: Tree<Node>,
    /// Each file's come after those of the files that it imports.
    pub(super) statements: Vec<Id>,
}

pub(super) fn link(session: &mut Session, source: &Source) -> Outcome<Linked> {
    let mut linked = Linked { tree: Tree::new(), statements: Vec::new() };
    linked.add(session, source)?;
    Ok(linked)
}

impl Linked {
    fn add(&mut self, session: &mut Session, source: &Source) -> Outcome<()> {
        let mut own = Vec::new();
        for id in super::parse(&mut self.tree, &source.text, source.start)? {
            let Node::Import(path) = &self.tree[id] else {
                own.push(id);
                continue;
            };
            let path = nearest(path, |path| session.read(&beside(&source.folder, path)).is_ok());
            let opened = session.open(source, &path).map_err(|fault| fault.at(self.tree.span(id)));
            if let (imported, true) = opened? {
                budget::with_stack(|| self.add(session, &imported))?;
                session.close();
            }
        }
        self.statements.append(&mut own);
        Ok(())
    }
}

/// `path` beside the program or in the nearest folder above it that has it, or else as it is.
pub(super) fn nearest(path: &str, exists: impl Fn(&str) -> bool) -> String {
    let is_absolute = beside("folder", path) == beside("", path);
    let levels = if is_absolute { 0 } else { MOST_FOLDERS_ABOVE + 1 };
    let mut places = (0..levels).map(|level| "../".repeat(level) + path);
    places.find(|place| exists(place)).unwrap_or_else(|| path.into())
}
