//! Scandal's types, and the conversions between them.

use std::mem::take;

use super::statement::Lowering;
use super::tree::Declared;
use crate::base::budget::MOST_NESTING;
use crate::base::{Fault, Outcome, Span};
use crate::core::{Kind, Node, NodeId, Unary};
use crate::dialects::common::error;

#[derive(Clone, Copy)]
pub(super) enum Type {
    /// For a lambda, one of which nothing more is known, as of a parameter.
    Plain(Declared),
    /// A lambda, as an index into [`Lowering::arrows`].
    Known(usize),
    /// What a plain lambda gives: only the place where it is put can tell.
    Open,
}

/// A lambda takes one argument, and gives a lambda if it needs more.
#[derive(Clone, Copy)]
pub(super) struct Arrow {
    pub(super) takes: Declared,
    pub(super) gives: Type,
}

/// An expression that has been checked and lowered.
#[derive(Clone, Copy)]
pub(super) struct Typed {
    pub(super) node: NodeId,
    pub(super) ty: Type,
    pub(super) span: Span,
}

impl Declared {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Int => "an int",
            Self::Float => "a float",
            Self::Bool => "a bool",
            Self::Text => "a string",
            Self::Array => "an array",
            Self::Lambda => "a lambda",
        }
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Float)
    }

    pub(super) fn mismatch(self, found: Self, span: Span) -> Fault {
        let fault =
            error(span, format!("this is {}, where {} is needed", found.noun(), self.noun()));
        match (self, found) {
            (Self::Bool, Self::Int | Self::Float) => fault.hint("compare it, as in `x != 0`"),
            (_, Self::Lambda) => {
                fault.hint("a lambda gives its result once it has all its arguments")
            }
            _ => fault,
        }
    }
}

impl Type {
    pub(super) fn declared(self) -> Option<Declared> {
        match self {
            Self::Plain(declared) => Some(declared),
            Self::Known(_) => Some(Declared::Lambda),
            Self::Open => None,
        }
    }

    /// The check that can be made before the run.
    pub(super) fn require(self, wanted: Declared, span: Span) -> Outcome<()> {
        match self.declared() {
            Some(found) if found != wanted && !(found.is_number() && wanted.is_number()) => {
                Err(wanted.mismatch(found, span))
            }
            _ => Ok(()),
        }
    }
}

impl Typed {
    /// For a place that does not say what type it needs.
    pub(super) fn declared(self) -> Outcome<Declared> {
        self.ty.declared().ok_or_else(|| {
            error(self.span, "nothing says what type this lambda gives")
                .hint("put its result into a variable first, as in `float y = f(x)`")
        })
    }
}

impl Lowering<'_, '_> {
    pub(super) fn convert(&mut self, value: Typed, wanted: Declared) -> Outcome<NodeId> {
        value.ty.require(wanted, value.span)?;
        Ok(match value.ty.declared() {
            Some(found) if found == wanted => value.node,
            _ => self.convert_as_it_runs(value.node, wanted, value.span),
        })
    }

    pub(super) fn convert_as_it_runs(&mut self, node: NodeId, to: Declared, span: Span) -> NodeId {
        let kind = match to {
            Declared::Int => return self.core.add(Node::Unary(Unary::Truncate, node), span),
            Declared::Float => return self.core.add(Node::Unary(Unary::ToSingle, node), span),
            Declared::Bool => Kind::Bool,
            Declared::Text => Kind::Text,
            Declared::Array => Kind::Sound,
            Declared::Lambda => Kind::Function,
        };
        self.core.intrinsic(vec![node], span, move |_, values| match take(&mut values[0]) {
            value if value.kind() == kind => Ok(value),
            value => Err(value.unexpected(to.noun())),
        })
    }

    /// The type of a lambda with these parameters.
    pub(super) fn arrow(&mut self, parameters: &[Declared], result: Type) -> Type {
        parameters.iter().rfold(result, |gives, &takes| {
            self.arrows.push(Arrow { takes, gives });
            Type::Known(self.arrows.len() - 1)
        })
    }

    /// As many parameters of a lambda as are known, and what it gives after those.
    pub(super) fn signature(&self, mut ty: Type) -> (Vec<Declared>, Type) {
        let mut parameters = Vec::new();
        while let Type::Known(index) = ty
            && parameters.len() < MOST_NESTING
        {
            parameters.push(self.arrows[index].takes);
            ty = self.arrows[index].gives;
        }
        (parameters, ty)
    }
}
