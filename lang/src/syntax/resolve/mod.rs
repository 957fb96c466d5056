//! Finds what each name means, before anything runs.

mod lookup;
mod unknown;
mod walk;

use std::collections::{HashMap, HashSet};

use super::load::Files;
use super::toll::Toll;
use super::tree::{ExprId, FunctionId, StatementKind, Symbol, Tree};
use crate::base::{Message, Outcome};
use crate::core::{Kind, Native, Session};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BindingId(pub(super) u32);

#[derive(Clone, Copy, Default)]
pub(super) enum Meaning {
    /// After an error, and for `_` and the annotation `Any`.
    #[default]
    Unknown,
    Binding(BindingId),
    Native(&'static Native),
    /// A MIDI number.
    Pitch(i32),
    Pi,
    Scale(&'static [u8]),
    /// In an annotation.
    Kind(Kind),
    /// After a dot: a field that holds a function.
    Field,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Let,
    Var,
    Parameter,
    Loop,
    Definition(FunctionId),
}

/// One declaration of a name.
pub(super) struct Binding {
    pub(super) name: ExprId,
    pub(super) origin: Origin,
    /// `None` outside every function.
    pub(super) owner: Option<FunctionId>,
    pub(super) annotation: Option<ExprId>,
    pub(super) is_assigned: bool,
    /// Whether its text shows that it holds a function.
    is_function: bool,
    is_used: bool,
}

pub(super) struct Names {
    meanings: Vec<Meaning>,
    pub(super) bindings: Vec<Binding>,
    /// For each function, whether it sees the globals themselves, and not copies.
    is_live: Vec<bool>,
    /// If so, no other stage may walk the tree.
    pub(super) is_too_deep: bool,
}

impl Names {
    pub(super) fn meaning(&self, name: ExprId) -> Meaning {
        self.meanings[name.0 as usize]
    }

    pub(super) fn binding_id(&self, name: ExprId) -> Option<BindingId> {
        match self.meaning(name) {
            Meaning::Binding(id) => Some(id),
            _ => None,
        }
    }

    pub(super) fn binding(&self, id: BindingId) -> &Binding {
        &self.bindings[id.0 as usize]
    }

    /// The `fn` or `type` that `name` means.
    pub(super) fn definition(&self, name: ExprId) -> Option<FunctionId> {
        match self.binding(self.binding_id(name)?).origin {
            Origin::Definition(function) => Some(function),
            _ => None,
        }
    }

    pub(super) fn is_live(&self, function: FunctionId) -> bool {
        self.is_live[function.0 as usize]
    }
}

struct Resolver<'a, 'f> {
    tree: &'a Tree,
    session: &'a mut Session<'f>,
    names: Names,
    /// For each name, its declarations that are in scope, the innermost last.
    visible: HashMap<Symbol, Vec<BindingId>>,
    /// All that are in scope, in order.
    declared: Vec<BindingId>,
    /// The file's globals, which its functions may use above their `let`.
    globals: HashMap<Symbol, BindingId>,
    fields: HashSet<Symbol>,
    /// The functions around the text that is being read, the innermost last.
    functions: Vec<FunctionId>,
    loops: usize,
    nesting: usize,
    errors: usize,
    toll: Toll,
}

pub(super) fn resolve(tree: &Tree, files: &Files, session: &mut Session) -> Outcome<Names> {
    let names = Names {
        meanings: vec![Meaning::Unknown; tree.exprs.len()],
        bindings: Vec::new(),
        is_live: vec![false; tree.functions.len()],
        is_too_deep: false,
    };
    let types = tree.functions.iter().filter(|function| function.body.is_none());
    let fields =
        types.flat_map(|record| &record.parameters).filter_map(|field| tree.symbol(field.name));
    let mut resolver = Resolver {
        tree,
        session,
        names,
        visible: HashMap::new(),
        declared: Vec::new(),
        globals: HashMap::new(),
        fields: fields.collect(),
        functions: Vec::new(),
        loops: 0,
        nesting: 0,
        errors: 0,
        toll: Toll::default(),
    };
    let mut exports = Vec::new();
    for (index, block) in files.blocks.iter().enumerate() {
        let is_used = index + 1 < files.blocks.len();
        exports.push(resolver.file(*block, files, &exports, is_used));
    }
    std::mem::take(&mut resolver.toll).finish()?;
    resolver.warn_of_unused();
    Ok(resolver.names)
}

impl Resolver<'_, '_> {
    /// Gives what a file that uses this one can see.
    fn file(
        &mut self,
        block: ExprId,
        files: &Files,
        exports: &[Vec<BindingId>],
        is_used: bool,
    ) -> Vec<BindingId> {
        let statements = self.tree.statements(block);
        let (mut files_seen, mut imported) = (HashSet::new(), HashSet::new());
        for statement in statements {
            match statement.kind {
                StatementKind::Use(path) => {
                    let file = files.uses.get(&path).filter(|used| files_seen.insert(used.file));
                    for id in file.map_or(&[][..], |used| &exports[used.file]) {
                        if imported.insert(*id) {
                            self.show(*id);
                        }
                    }
                }
                StatementKind::Let(variable) => self.foresee(variable, Origin::Let),
                StatementKind::Var(variable) => self.foresee(variable, Origin::Var),
                _ => {}
            }
        }
        self.statements(statements, true);
        let exported = self.declared.clone();
        for id in exported.iter().filter(|_| is_used) {
            self.binding(*id).is_used = true;
        }
        self.leave_scope(0);
        self.globals.clear();
        exported
    }

    fn binding(&mut self, id: BindingId) -> &mut Binding {
        &mut self.names.bindings[id.0 as usize]
    }

    fn mean(&mut self, name: ExprId, meaning: Meaning) {
        self.names.meanings[name.0 as usize] = meaning;
    }

    fn error(&mut self, message: Message) {
        self.errors += 1;
        self.session.report(message);
    }

    /// After an error, a name may only seem unused because its use is misspelt.
    fn warn_of_unused(&mut self) {
        let mut unused: Vec<_> = self
            .names
            .bindings
            .iter()
            .filter(|binding| !binding.is_used && self.errors == 0)
            .collect();
        unused.sort_by_key(|binding| self.tree[binding.name].span);
        for binding in unused.into_iter().take(unknown::MOST_EXPLAINED) {
            self.session.report(unknown::unused(self.tree, binding));
        }
    }
}
