//! Checks statements and functions.

use super::{Checker, Frame, Identity, Known, MOST_CALLS_FOLLOWED, MOST_MESSAGES, Progress};
use crate::base::{Message, budget};
use crate::core::{Kind, Kinds, Operator};
use crate::syntax::need::Need;
use crate::syntax::tree::{
    ExprId, ExprKind, FunctionId, Infix, Link, LinkKind, Statement, StatementKind,
};

impl Checker<'_> {
    /// Gives the value of the last statement, if that is wanted.
    pub(super) fn block(&mut self, statements: &[Statement], is_wanted: bool) -> Known {
        let mut value = Known::NOTHING;
        for (index, statement) in statements.iter().enumerate() {
            value = match statement.kind {
                StatementKind::Expr(last) if is_wanted && index + 1 == statements.len() => {
                    self.expr(last)
                }
                _ => self.statement(statement),
            };
        }
        // A function waits until here, or its first call, so that more of its names are known.
        for statement in statements {
            if let StatementKind::Define(function) = statement.kind {
                self.function(function);
            }
        }
        value
    }

    /// Checks an expression whose value goes nowhere.
    pub(super) fn discard(&mut self, id: ExprId) {
        let tree = self.tree;
        let known = budget::with_stack(|| match &tree[id].kind {
            ExprKind::Block(statements) => self.block(statements, false),
            ExprKind::If(arms, otherwise) => self.choice(arms, *otherwise, false),
            _ => self.expr(id),
        });
        let (first, links) = tree.chain(id);
        let mut callees = links.iter().filter_map(|link| match link.kind {
            LinkKind::Method(name, _) => Some(name),
            _ => None,
        });
        let plays = |name| {
            self.names.definition(name).is_some_and(|function| self.plays[function.0 as usize])
        };
        let (text, hint) = match links.last().map(|link| &link.kind) {
            _ if self.messages.len() == MOST_MESSAGES => return,
            _ if !links.is_empty() && (plays(first) || callees.any(plays)) => return,
            _ if known.kinds == Kinds::of(Kind::Music) || known.kinds == Kinds::of(Kind::Pitch) => {
                ("this music is not played", "write `play` before it, or give it a name with `let`")
            }
            None if known.kinds == Kinds::of(Kind::Function) => {
                ("this function is not called", "call it with `()` after its name")
            }
            Some(LinkKind::Infix(Infix::Core(Operator::Equal), _)) => {
                ("this comparison is not used", "to set a variable, write a single `=`")
            }
            Some(
                LinkKind::Negate
                | LinkKind::Infix(
                    Infix::Core(Operator::Add | Operator::Subtract | Operator::Multiply),
                    _,
                ),
            ) => (
                "this value is not used",
                "to go on from the line above, end that line with the operator; to change a variable, write `+=`",
            ),
            _ => return,
        };
        self.report(Message::warning(tree[id].span, text).hint(hint));
    }

    fn statement(&mut self, statement: &Statement) -> Known {
        if !self.toll.pay(statement.span) {
            return Known::ANY;
        }
        match statement.kind {
            StatementKind::Expr(value) => self.discard(value),
            StatementKind::Let(variable) | StatementKind::Var(variable) => {
                if let Some(value) = variable.value {
                    let known = self.expr(value);
                    let known = self.conform(known, value, variable.annotation);
                    self.declare(variable.name, known);
                }
            }
            StatementKind::Assign { target, operator, value } => {
                self.assign(target, operator, value, statement)
            }
            StatementKind::Define(_) => {}
            StatementKind::For { name, items, body } => {
                let item = self.expect(items, Need::Items).item();
                self.declare(name, item);
                self.perhaps(|checker| checker.discard(body));
            }
            StatementKind::While { condition, body } => {
                self.expect(condition, Need::Condition);
                self.perhaps(|checker| checker.discard(body));
            }
            StatementKind::Return(value) => {
                let known = value.map_or(Known::NOTHING, |value| self.result(value));
                self.frame.returned = self.frame.returned.or(known);
                (self.frame.may_have_returned, self.frame.is_certain) = (true, false);
                return Known::NEVER;
            }
            StatementKind::Break | StatementKind::Continue => return Known::NEVER,
            StatementKind::Play(music) => {
                self.expect(music, Need::Play);
                if let Some(function) = self.frame.function {
                    self.plays[function.0 as usize] = true;
                }
            }
            StatementKind::Tempo(tempo) => _ = self.expect(tempo, Need::Tempo),
            StatementKind::Seed(seed) => _ = self.expect(seed, Need::Seed),
            StatementKind::Meter(upper, lower) => {
                self.expect(upper, Need::Meter);
                self.expect(lower, Need::Meter);
            }
            StatementKind::Key { tonic, scale } => {
                self.expect(tonic, Need::Tonic);
                scale.map(|scale| self.expect(scale, Need::Scale));
            }
            StatementKind::Use(path) => {
                if let Some(used) = self.files.uses.get(&path).filter(|used| used.is_first) {
                    self.discard(self.files.blocks[used.file]);
                }
            }
        }
        Known::NOTHING
    }

    fn declare(&mut self, name: ExprId, known: Known) {
        if let Some(id) = self.names.binding_id(name) {
            self.values[id.0 as usize] = Some(known.or(self.assigned[id.0 as usize]));
        }
    }

    fn assign(
        &mut self,
        target: ExprId,
        operator: Option<Operator>,
        value: ExprId,
        statement: &Statement,
    ) {
        let (name, links) = self.tree.chain(target);
        let (old, annotation) = match links {
            [path @ .., Link { kind: LinkKind::Field(field), .. }] => {
                let record = self.chain(name, path);
                (self.field(record, *field), self.field_annotation(record, *field))
            }
            _ => (self.expr(target), None),
        };
        let mut new = self.expr(value);
        if let Some(operator) = operator {
            new = self.operate(operator, (old, None), (new, Some(value)), statement.span);
        }
        self.conform(new, value, annotation);
        let Some(id) = self.names.binding_id(name) else { return };
        let whole = self.expr(name);
        let after = match links {
            [] => self.conform(new, value, self.names.binding(id).annotation),
            [only]
                if matches!(only.kind, LinkKind::Index(_)) && whole.kinds.contains(Kind::List) =>
            {
                Known { items: whole.items.union(new.kinds), ..whole }
            }
            _ => whole,
        };
        let index = id.0 as usize;
        self.assigned[index] = self.assigned[index].or(after);
        if let Some(current) = &mut self.values[index] {
            self.has_learnt |= current.or(after) != *current;
            *current = current.or(after);
        }
    }

    fn result(&mut self, value: ExprId) -> Known {
        let known = self.expr(value);
        let place = match self.tree.statements(value).last() {
            Some(Statement { kind: StatementKind::Expr(last), .. }) => *last,
            _ => value,
        };
        self.conform(
            known,
            place,
            self.frame.function.and_then(|function| self.tree[function].result),
        )
    }

    /// What a call of the function gives, as far as is known.
    pub(super) fn gives(&mut self, id: FunctionId) -> Known {
        if self.calls_followed < MOST_CALLS_FOLLOWED {
            self.calls_followed += 1;
            self.function(id);
            self.calls_followed -= 1;
        }
        match self.progress[id.0 as usize] {
            Progress::Gives(known) => known,
            _ => self.annotated(self.tree[id].result).unwrap_or(Known::ANY),
        }
    }

    pub(super) fn function(&mut self, id: FunctionId) {
        if !matches!(self.progress[id.0 as usize], Progress::Unseen) {
            return;
        }
        self.progress[id.0 as usize] = Progress::Underway;
        let outer = std::mem::replace(&mut self.frame, Frame::new(Some(id)));
        let function = &self.tree[id];
        for parameter in &function.parameters {
            if let Some(default) = parameter.value {
                let known = self.perhaps(|checker| checker.expr(default));
                self.conform(known, default, parameter.annotation);
            }
            self.declare(
                parameter.name,
                self.annotated(parameter.annotation).unwrap_or(Known::ANY),
            );
        }
        let last =
            function.body.map_or(Known::exactly(Identity::Record(id)), |body| self.result(body));
        self.progress[id.0 as usize] = Progress::Gives(last.or(self.frame.returned));
        self.frame = outer;
    }
}
