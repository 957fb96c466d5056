//! The tree that front ends build. Names are resolved already, and types are checked as it runs.

use std::rc::Rc;

use super::{Function, Layout, List, Native, Operator, Precision, Record, Run, Text, Unary, Value};
use crate::base::{Outcome, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VariableId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FunctionId(pub(super) u32);

impl FunctionId {
    /// The program itself. Its variables are the globals.
    pub(crate) const MAIN: Self = Self(0);
}

/// Rust code over the values of its arguments, which it may take. It must not call a function
/// of the score: the assembler counts on its leaving every variable alone.
pub(super) type Intrinsic = Rc<dyn Fn(&mut Run, &mut [Value]) -> Outcome<Value>>;

/// Every node has a value, which for a statement is [`Value::Nothing`]. Operands are evaluated
/// from left to right. A node may be used in several places, and is then evaluated in each.
pub(crate) enum Node {
    Constant(Value),
    Variable(VariableId),
    /// The function as a value, with copies of the outer variables that it uses, made here.
    Function(FunctionId),
    Unary(Unary, NodeId),
    Binary(Operator, NodeId, NodeId),
    /// [`Node::Binary`] at a given precision.
    Arithmetic(Precision, Operator, NodeId, NodeId),
    /// Lazy, as `Or` is.
    And(NodeId, NodeId),
    Or(NodeId, NodeId),
    Get(NodeId, Access),
    Call(NodeId, Vec<CallArgument>),
    /// A function that waits for the arguments which are `Constant(Value::Missing)`.
    Partial(NodeId, Vec<CallArgument>),
    /// Made by [`Builder::intrinsic`].
    Intrinsic(Intrinsic, Vec<NodeId>),
    /// A function of one number, as a float. Fast enough to call for every sample.
    Math(fn(f64) -> f64, NodeId),
    /// Gives a variable a value, for the first time or again.
    Set(VariableId, NodeId),
    /// Made by [`Builder::change`].
    Change(Box<Change>),
    /// Has the value of its last node.
    Block(Vec<NodeId>),
    /// Conditions with their branches, and the branch for when none holds.
    If(Vec<(NodeId, NodeId)>, Option<NodeId>),
    /// `step` runs after each round, after a `Continue` too.
    While {
        condition: NodeId,
        body: NodeId,
        step: Option<NodeId>,
        tests_first: bool,
    },
    /// Runs `body` for each item. A range is counted through, and never becomes a list.
    For {
        variable: VariableId,
        items: NodeId,
        body: NodeId,
    },
    /// Only inside a loop of the same function, as `Continue` is.
    Break,
    Continue,
    Return(Option<NodeId>),
}

/// A way to a part of a value.
#[derive(Clone)]
pub(crate) enum Access {
    /// A negative index counts from the end.
    Index(NodeId),
    /// A negative index is an error.
    Element(NodeId),
    Field(Rc<str>),
}

#[derive(Clone)]
pub(crate) struct CallArgument {
    pub(crate) name: Option<Rc<str>>,
    pub(crate) value: NodeId,
}

pub(crate) struct Change {
    pub(super) variable: VariableId,
    pub(super) path: Vec<Access>,
    pub(super) operator: Option<Operator>,
    pub(super) value: NodeId,
}

pub(crate) struct Parameter {
    /// Arguments are named by the variable's name.
    pub(crate) variable: VariableId,
    /// Evaluated inside the function, so it may use the parameters before it.
    pub(crate) default: Option<NodeId>,
}

/// How a function sees the globals. Other outer variables are always copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Globals {
    /// As they are when it runs, and it may change them.
    Live,
    /// As they were when its [`Node::Function`] ran.
    Copied,
}

pub(super) struct Definition {
    pub(super) name: Rc<str>,
    pub(super) globals: Globals,
    pub(super) parameters: Vec<Parameter>,
    pub(super) body: Option<NodeId>,
}

pub(super) struct Variable {
    pub(super) name: Rc<str>,
    pub(super) owner: FunctionId,
}

/// A whole program, ready to run.
pub(crate) struct Program(pub(super) Builder);

pub(crate) struct Builder {
    pub(super) nodes: Vec<Node>,
    pub(super) spans: Vec<Span>,
    pub(super) variables: Vec<Variable>,
    pub(super) functions: Vec<Definition>,
}

impl Builder {
    pub(crate) fn new() -> Self {
        let mut builder =
            Self { nodes: vec![], spans: vec![], variables: vec![], functions: vec![] };
        builder.function("", Globals::Live);
        builder
    }

    /// An error while the node runs points at `span`.
    pub(crate) fn add(&mut self, node: Node, span: Span) -> NodeId {
        let node = self.folded(&node).map_or(node, Node::Constant);
        self.nodes.push(node);
        self.spans.push(span);
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// Works out `1/16` and `-1` once, and not each time round a loop.
    fn folded(&self, node: &Node) -> Option<Value> {
        let number = |id: &NodeId| match self.node(*id) {
            Node::Constant(value) => value.to_number().ok(),
            _ => None,
        };
        match node {
            Node::Unary(unary, operand) => unary.apply(number(operand)?.into()).ok(),
            Node::Binary(operator, left, right) if operator.is_arithmetic() => {
                operator.on_numbers(number(left)?, number(right)?).ok().map(Value::from)
            }
            _ => None,
        }
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    /// A variable of its own, whatever the name. It has no value until it is set.
    pub(crate) fn variable(&mut self, name: &str, owner: FunctionId) -> VariableId {
        self.variables.push(Variable { name: name.into(), owner });
        VariableId(self.variables.len() as u32 - 1)
    }

    /// A function that can be named before it is [defined](Self::define). A lambda's name is "".
    pub(crate) fn function(&mut self, name: &str, globals: Globals) -> FunctionId {
        let name = name.into();
        self.functions.push(Definition { name, globals, parameters: vec![], body: None });
        FunctionId(self.functions.len() as u32 - 1)
    }

    /// The value of `body` is the function's result.
    pub(crate) fn define(&mut self, id: FunctionId, parameters: Vec<Parameter>, body: NodeId) {
        let definition = &mut self.functions[id.0 as usize];
        (definition.parameters, definition.body) = (parameters, Some(body));
    }

    pub(crate) fn finish(mut self, main: NodeId) -> Program {
        self.define(FunctionId::MAIN, vec![], main);
        Program(self)
    }

    pub(crate) fn constant(&mut self, value: Value, span: Span) -> NodeId {
        self.add(Node::Constant(value), span)
    }

    pub(crate) fn native(&mut self, native: &'static Native, span: Span) -> NodeId {
        self.constant(Value::Function(Function::native(native)), span)
    }

    /// A call whose arguments have no names.
    pub(crate) fn call(&mut self, callee: NodeId, arguments: Vec<NodeId>, span: Span) -> NodeId {
        let arguments = arguments.into_iter().map(|value| CallArgument { name: None, value });
        self.add(Node::Call(callee, arguments.collect()), span)
    }

    /// `variable[i].field += value`: the indexes are evaluated first, then the value, and only
    /// then is the variable read. The path may be empty.
    pub(crate) fn change(
        &mut self,
        variable: VariableId,
        path: Vec<Access>,
        operator: Option<Operator>,
        value: NodeId,
        span: Span,
    ) -> NodeId {
        self.add(Node::Change(Box::new(Change { variable, path, operator, value })), span)
    }

    /// Runs `work` on the values of `arguments`, which it may take with [`std::mem::take`].
    pub(crate) fn intrinsic(
        &mut self,
        arguments: Vec<NodeId>,
        span: Span,
        work: impl Fn(&mut Run, &mut [Value]) -> Outcome<Value> + 'static,
    ) -> NodeId {
        self.add(Node::Intrinsic(Rc::new(work), arguments), span)
    }

    pub(crate) fn list(&mut self, items: Vec<NodeId>, span: Span) -> NodeId {
        self.intrinsic(items, span, |_, items| {
            List::collect(items.iter_mut().map(std::mem::take)).map(Value::List)
        })
    }

    pub(crate) fn record(&mut self, layout: Rc<Layout>, fields: Vec<NodeId>, span: Span) -> NodeId {
        self.intrinsic(fields, span, move |_, fields| {
            Record::new(&layout, fields.iter_mut().map(std::mem::take)).map(Value::Record)
        })
    }

    /// One text of all the pieces, each as `print` shows it.
    pub(crate) fn template(&mut self, pieces: Vec<NodeId>, span: Span) -> NodeId {
        self.intrinsic(pieces, span, |_, pieces| {
            let mut text = Text::new("")?;
            pieces.iter().try_for_each(|piece| text.push(&piece.to_text()?))?;
            Ok(Value::Text(text))
        })
    }
}
