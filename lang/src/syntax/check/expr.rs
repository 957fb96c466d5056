//! Infers the types of expressions.

use super::{Checker, Identity, Known, MOST_MESSAGES, MOST_PARAMETERS};
use crate::base::{Fault, Message, Span, budget};
use crate::core::{Kind, Kinds, Layout, Operator, Type};
use crate::library;
use crate::syntax::brief;
use crate::syntax::need::Need;
use crate::syntax::resolve::Meaning;
use crate::syntax::tree::{ExprId, ExprKind, Infix, Link, LinkKind, Name};

/// A value, with its text if that is one expression.
pub(super) type Operand = (Known, Option<ExprId>);

impl Checker<'_> {
    pub(super) fn expr(&mut self, id: ExprId) -> Known {
        let tree = self.tree;
        if !self.toll.pay(tree[id].span) {
            return Known::ANY;
        }
        budget::with_stack(|| match &tree[id].kind {
            ExprKind::Whole(_) | ExprKind::Float(_) => Known::of(Kind::Num),
            ExprKind::Bool(_) => Known::of(Kind::Bool),
            ExprKind::Pitch(_) => Known::of(Kind::Pitch),
            ExprKind::Text(_) => Known::of(Kind::Text),
            ExprKind::Name(_) => self.name(id),
            ExprKind::Template(pieces) => {
                pieces.iter().for_each(|piece| _ = self.expr(*piece));
                Known::of(Kind::Text)
            }
            ExprKind::List(items) => {
                let kinds = items.iter().map(|item| self.expr(*item).kinds);
                Known::typed(Type::list_of(kinds.fold(Kinds::NONE, Kinds::union)))
            }
            ExprKind::Parenthesized(inner) => self.expr(*inner),
            ExprKind::Notation(notation, splices) => {
                for (splice, (role, _)) in splices.iter().zip(&notation.splices) {
                    self.expect(*splice, Need::Splice(*role));
                }
                Known::of(Kind::Music)
            }
            ExprKind::Chain(first, links) => self.chain(*first, links),
            ExprKind::If(arms, otherwise) => self.choice(arms, *otherwise, true),
            ExprKind::Lambda(function) => {
                self.function(*function);
                Known::exactly(Identity::Function(*function))
            }
            ExprKind::Block(statements) => self.block(statements, true),
            ExprKind::Broken => Known::ANY,
        })
    }

    pub(super) fn chain(&mut self, first: ExprId, links: &[Link]) -> Known {
        let start = (self.expr(first), Some(first));
        links.iter().fold(start, |value, link| (self.link(value, link), None)).0
    }

    fn name(&self, id: ExprId) -> Known {
        match self.names.meaning(id) {
            Meaning::Binding(binding) => match self.names.definition(id) {
                Some(function) => Known::exactly(Identity::Function(function)),
                None => self.values[binding.0 as usize].unwrap_or(Known::ANY),
            },
            Meaning::Native(native) => Known::exactly(Identity::Native(native)),
            Meaning::Pitch(_) => Known::of(Kind::Pitch),
            Meaning::Pi => Known::of(Kind::Num),
            Meaning::Scale(_) => Known::typed(Type::list_of(Kinds::of(Kind::Num))),
            Meaning::Unknown | Meaning::Kind(_) | Meaning::Field => Known::ANY,
        }
    }

    pub(super) fn choice(
        &mut self,
        arms: &[(ExprId, ExprId)],
        otherwise: Option<ExprId>,
        is_wanted: bool,
    ) -> Known {
        let branch = |checker: &mut Self, block| match is_wanted {
            true => checker.expr(block),
            false => checker.block(checker.tree.statements(block), false),
        };
        self.expect(arms[0].0, Need::Condition);
        self.perhaps(|checker| {
            let mut value = branch(checker, arms[0].1);
            for (condition, block) in &arms[1..] {
                checker.expect(*condition, Need::Condition);
                value = value.or(branch(checker, *block));
            }
            value.or(otherwise.map_or(Known::NOTHING, |block| branch(checker, block)))
        })
    }

    fn fits(&mut self, (known, text): Operand, need: Need, span: Span) -> Known {
        text.into_iter().for_each(|text| self.demand(text, need.accepts()));
        match known.misfit(need.accepts()) {
            Some(found) => self.report(need.fault(found).at(span)),
            None => known,
        }
    }

    fn link(&mut self, value: Operand, link: &Link) -> Known {
        let span = self.tree.place(link);
        if !self.toll.pay(span) {
            return Known::ANY;
        }
        match &link.kind {
            LinkKind::Infix(Infix::And | Infix::Or, right) => {
                self.fits(value, Need::Condition, span);
                self.perhaps(|checker| checker.expect(*right, Need::Condition));
                Known::of(Kind::Bool)
            }
            LinkKind::Infix(Infix::Core(operator), right) => {
                let right = (self.expr(*right), Some(*right));
                self.operate(*operator, value, right, span)
            }
            LinkKind::ExponentOf(base) => {
                let base = (self.expr(*base), Some(*base));
                self.operate(Operator::Power, base, value, span)
            }
            LinkKind::Negate => self.fits(value, Need::Negation, span),
            LinkKind::Not => {
                self.fits(value, Need::Condition, span);
                Known::of(Kind::Bool)
            }
            LinkKind::Index(index) => {
                self.expect(*index, Need::Index);
                self.fits(value, Need::Items, span).item()
            }
            LinkKind::Field(name) => self.field(value.0, *name),
            LinkKind::Call(arguments) => self.call(value, None, arguments, span),
            LinkKind::Method(name, arguments) => match self.names.meaning(*name) {
                Meaning::Field => self.call((Known::ANY, None), None, arguments, span),
                _ => self.call((self.name(*name), Some(*name)), Some(value), arguments, span),
            },
        }
    }

    pub(super) fn operate(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
        span: Span,
    ) -> Known {
        let (mut lefts, mut rights, mut results) = (Kinds::NONE, Kinds::NONE, Kinds::NONE);
        for one in left.0.kinds.iter() {
            for other in right.0.kinds.iter() {
                if let Some(result) = operator.result(one, other) {
                    (lefts, rights, results) =
                        (lefts.with(one), rights.with(other), results.with(result));
                }
            }
        }
        if results == Kinds::NONE {
            return match left.0.kinds.iter().next().zip(right.0.kinds.iter().next()) {
                Some((one, other)) => {
                    self.report(mismatch(operator, (one, left.0), (other, right.0)).at(span))
                }
                None => Known::NEVER,
            };
        }
        left.1.into_iter().for_each(|text| self.demand(text, lefts));
        right.1.into_iter().for_each(|text| self.demand(text, rights));
        let items = match operator {
            Operator::Until | Operator::Through => Kinds::of(Kind::Num),
            _ if results.contains(Kind::List) => left.0.items.union(right.0.items),
            _ => Kinds::NONE,
        };
        Known::typed(Type { kinds: results, items })
    }

    pub(super) fn field(&mut self, record: Known, name: Name) -> Known {
        let word = &self.tree[name.symbol];
        if let Some(found) = record.misfit(Kinds::of(Kind::Record)) {
            let text = format!("{} has no field called `{}`", found.noun(), brief(word));
            let is_defined = || {
                self.tree
                    .functions
                    .iter()
                    .any(|function| function.name.is_some_and(|name| self.tree.name(name) == word))
            };
            let hint = match self.messages.len() < MOST_MESSAGES
                && (library::find(word).is_some() || is_defined())
            {
                true => format!("to call the function, add parentheses: `.{}()`", brief(word)),
                false => "only a record has fields; a function after a dot needs its `( )`".into(),
            };
            return self.report(Message::error(name.span, text).hint(hint));
        }
        if let Some(Identity::Record(id)) = record.identity
            && self.tree[id].parameters.len() <= MOST_PARAMETERS
        {
            let mut fields =
                self.tree[id].parameters.iter().map(|field| self.tree.name(field.name));
            if !fields.clone().any(|field| field == word)
                && let Err(fault) = Layout::new(self.function_name(id), &mut fields).position(word)
            {
                self.report(fault.at(name.span));
            }
        }
        self.annotated(self.field_annotation(record, name)).unwrap_or(Known::ANY)
    }

    pub(super) fn field_annotation(&self, record: Known, name: Name) -> Option<ExprId> {
        let Identity::Record(id) = record.identity? else { return None };
        let mut fields = self.tree[id].parameters.iter().take(MOST_PARAMETERS);
        fields.find(|field| self.tree.symbol(field.name) == Some(name.symbol))?.annotation
    }
}

/// Where one side may be anything, the other alone is at fault.
fn mismatch(operator: Operator, left: (Kind, Known), right: (Kind, Known)) -> Fault {
    match (left.1.kinds, right.1.kinds) {
        (Kinds::ANY, _) => Fault::new(format!(
            "`{}` does not work with {} on its right",
            operator.sign(),
            right.0.noun()
        )),
        (_, Kinds::ANY) => Fault::new(format!(
            "`{}` does not work with {} on its left",
            operator.sign(),
            left.0.noun()
        )),
        _ => operator.mismatch(left.0, right.0),
    }
}
