//! Annotations are checked as the score runs too, for where the checker could not tell.

use super::Lowering;
use crate::base::Span;
use crate::core::{Annotation, Kind, Node, NodeId, VariableId};
use crate::syntax::resolve::Meaning;
use crate::syntax::tree::ExprId;

impl Lowering<'_> {
    /// `None` where anything will do.
    pub(super) fn annotation(&self, name: Option<ExprId>) -> Option<Annotation> {
        let (kind, is_own) = match self.names.meaning(name?) {
            Meaning::Kind(kind) => (kind, false),
            Meaning::Binding(_) => (Kind::Record, true),
            _ => return None,
        };
        Some(Annotation { kind, name: self.tree.name(name?).into(), is_own })
    }

    /// `value`, as the type that is declared.
    pub(super) fn conform(
        &mut self,
        value: NodeId,
        annotation: Option<ExprId>,
        span: Span,
    ) -> NodeId {
        let Some(annotation) = self.annotation(annotation) else { return value };
        self.builder.intrinsic(vec![value], span, move |run, values| {
            annotation.conform(std::mem::take(&mut values[0]), run)
        })
    }

    /// Makes what a variable holds the type that is declared.
    pub(super) fn conform_variable(
        &mut self,
        variable: VariableId,
        annotation: Option<ExprId>,
        span: Span,
    ) -> NodeId {
        let held = self.add(Node::Variable(variable), span);
        let conformed = self.conform(held, annotation, span);
        self.add(Node::Set(variable, conformed), span)
    }
}
