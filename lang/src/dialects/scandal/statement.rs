//! Checking and lowering declarations and statements.

use super::samples::Playlist;
use super::tree::{Declared, Node as Syntax};
use super::types::{Arrow, Type};
use crate::base::{Outcome, Span, budget};
use crate::core::{Access, Builder, FunctionId, Node, NodeId, Program, Session, VariableId};
use crate::dialects::common::{Id, Name, Scopes, Tree, error, unknown};

pub(super) struct Lowering<'a, 'f> {
    pub(super) session: &'a mut Session<'f>,
    pub(super) tree: &'a Tree<Syntax>,
    pub(super) core: Builder,
    pub(super) scopes: Scopes<Binding>,
    pub(super) arrows: Vec<Arrow>,
    /// The function whose body is being lowered.
    pub(super) function: FunctionId,
    /// How many `-` and `!` are open. The parser has counted the brackets.
    pub(super) depth: usize,
    pub(super) playlist: Playlist,
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub(super) ty: Type,
    pub(super) home: Home,
}

#[derive(Clone, Copy)]
pub(super) enum Home {
    Local { variable: VariableId, owner: FunctionId },
    Field(VariableId),
    Literal(Literal),
}

/// A lambda whose body is written at its name.
#[derive(Clone, Copy)]
pub(super) struct Literal {
    /// Takes all its arguments at once, already converted.
    pub(super) direct: FunctionId,
    pub(super) parameter_count: usize,
    /// The lambda as a value: takes one argument at a time, and converts each.
    pub(super) curried: FunctionId,
}

pub(super) fn lower(
    session: &mut Session,
    tree: &Tree<Syntax>,
    program: &[Id],
) -> Outcome<Program> {
    let mut lowering = Lowering {
        session,
        tree,
        core: Builder::new(),
        scopes: Scopes::new(),
        arrows: Vec::new(),
        function: FunctionId::MAIN,
        depth: 0,
        playlist: Playlist::default(),
    };
    let mut nodes = lowering.statements(program)?;
    let Lowering { mut core, playlist, .. } = lowering;
    nodes.push(core.intrinsic(Vec::new(), Span::default(), move |run, _| playlist.perform(run)));
    let main = core.add(Node::Block(nodes), Span::default());
    Ok(core.finish(main))
}

impl Lowering<'_, '_> {
    pub(super) fn statements(&mut self, ids: &[Id]) -> Outcome<Vec<NodeId>> {
        ids.iter().map(|id| budget::with_stack(|| self.statement(*id))).collect()
    }

    fn statement(&mut self, id: Id) -> Outcome<NodeId> {
        let (tree, span) = (self.tree, self.tree.span(id));
        let node = match &tree[id] {
            &Syntax::Declare { is_field, declared, ref name, value } => {
                self.declaration(is_field, declared, name, value)?
            }
            Syntax::Assign(name, value) => {
                let (variable, declared) = self.changeable(name)?;
                Node::Set(variable, self.expression_as(*value, declared)?)
            }
            Syntax::AssignItem { array, index, value } => {
                self.find(array)?.ty.require(Declared::Array, array.span)?;
                let (variable, _) = self.changeable(array)?;
                let path = vec![Access::Element(self.expression_as(*index, Declared::Int)?)];
                let value = self.expression_as(*value, Declared::Float)?;
                return Ok(self.core.change(variable, path, None, value, span));
            }
            Syntax::If(condition, body) => {
                let condition = self.expression_as(*condition, Declared::Bool)?;
                Node::If(vec![(condition, self.block(body, span)?)], None)
            }
            Syntax::While(condition, body) => Node::While {
                condition: self.expression_as(*condition, Declared::Bool)?,
                body: self.block(body, span)?,
                step: None,
                tests_first: true,
            },
            Syntax::Command(command, arguments) => return self.command(*command, arguments, span),
            // Linking has taken out the imports that stand where they should.
            _ => return Err(error(span, "an `import` belongs outside all braces")),
        };
        Ok(self.core.add(node, span))
    }

    fn block(&mut self, statements: &[Id], span: Span) -> Outcome<NodeId> {
        self.scopes.open();
        let nodes = self.statements(statements)?;
        self.scopes.close();
        Ok(self.core.add(Node::Block(nodes), span))
    }

    fn declaration(
        &mut self,
        is_field: bool,
        declared: Declared,
        name: &Name,
        value: Id,
    ) -> Outcome<Node> {
        let tree = self.tree;
        if let Syntax::Lambda { parameters, body, result } = &tree[value]
            && self.scopes.is_outermost()
        {
            Type::Plain(Declared::Lambda).require(declared, tree.span(value))?;
            self.define_lambda(name, parameters, body, *result)?;
            return Ok(Node::Block(Vec::new()));
        }
        if is_field && !self.scopes.is_outermost() {
            return Err(error(name.span, "a field belongs outside all braces"));
        }
        let value = self.expression(value)?;
        let node = self.convert(value, declared)?;
        let ty = if let Type::Known(_) = value.ty { value.ty } else { Type::Plain(declared) };
        let (variable, owner) = (self.core.variable(&name.text, self.function), self.function);
        let home = if is_field { Home::Field(variable) } else { Home::Local { variable, owner } };
        self.declare(name, Binding { ty, home })?;
        Ok(Node::Set(variable, node))
    }

    pub(super) fn declare(&mut self, name: &Name, binding: Binding) -> Outcome<()> {
        match self.scopes.declare(&name.text, binding) {
            None => Ok(()),
            Some(_) => Err(error(name.span, format!("`{}` is declared already", name.text))),
        }
    }

    pub(super) fn find(&self, name: &Name) -> Outcome<Binding> {
        match self.scopes.find(&name.text) {
            None => Err(unknown("variable", name, self.scopes.names())),
            Some(Binding { home: Home::Local { owner, .. }, .. }) if *owner != self.function => {
                Err(error(name.span, format!("a lambda cannot see `{}`", name.text))
                    .hint("write `field` before its declaration, or pass it as an argument"))
            }
            Some(binding) => Ok(*binding),
        }
    }

    fn changeable(&self, name: &Name) -> Outcome<(VariableId, Declared)> {
        let Binding { ty, home } = self.find(name)?;
        match (home, ty.declared()) {
            (Home::Local { variable, .. } | Home::Field(variable), Some(declared)) => {
                Ok((variable, declared))
            }
            _ => Err(error(name.span, format!("the lambda `{}` cannot be changed", name.text))
                .hint(format!("a copy of it can: `lambda copy = {}`", name.text))),
        }
    }
}
