//! Annotations are checked as the score runs too, for where the checker could not tell.

use super::Lowering;
use crate::base::{Span, fail};
use crate::core::{Kind, Kinds, NodeId, Value};
use crate::syntax::check::standing_for;
use crate::syntax::resolve::Meaning;
use crate::syntax::tree::ExprId;

impl Lowering<'_> {
    /// `value`, as the type that is declared. So a pitch becomes music, and a name an instrument.
    pub(super) fn conform(
        &mut self,
        value: NodeId,
        annotation: Option<ExprId>,
        span: Span,
    ) -> NodeId {
        let Some(annotation) = annotation else { return value };
        let (kind, is_own) = match self.names.meaning(annotation) {
            Meaning::Kind(kind) => (kind, false),
            Meaning::Binding(_) => (Kind::Record, true),
            _ => return value,
        };
        let name = self.tree.name(annotation).to_owned();
        let accepted = standing_for(Kinds::of(kind));
        self.builder.intrinsic(vec![value], span, move |run, values| {
            match std::mem::take(&mut values[0]) {
                value if !accepted.contains(value.kind()) => {
                    fail!("this is declared as `{name}`, but is {}", value.kind().noun())
                }
                Value::Record(record) if is_own && *record.layout().name != *name => {
                    fail!("this is declared as `{name}`, but is a `{}`", record.layout().name)
                }
                value if kind == Kind::Music => value.into_music(run).map(Value::Music),
                value if kind == Kind::Instrument => value.into_instrument().map(Value::Instrument),
                value => Ok(value),
            }
        })
    }
}
