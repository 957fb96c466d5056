//! The one core that every language lowers to, and its evaluator.
//!
//! A front end builds a tree with a [`Builder`]. That is assembled into instructions for a
//! register machine, which a [`Run`] carries out.

mod access;
mod annotation;
mod arithmetic;
mod assemble;
mod code;
mod kind;
mod machine;
mod native;
mod operator;
mod run;
mod session;
mod tree;
mod value;

pub(crate) use annotation::Annotation;
pub(crate) use kind::{Kind, Kinds, Type};
pub(crate) use native::{Gives, Native, NativeParameter};
pub(crate) use operator::{Operator, Precision, Unary};
pub(crate) use run::Run;
pub(crate) use session::Session;
pub(crate) use tree::{
    Access, Builder, CallArgument, FunctionId, Globals, Node, NodeId, Parameter, Program,
    VariableId,
};
pub(crate) use value::{Function, Layout, List, Number, Record, Shared, Text, Value};
