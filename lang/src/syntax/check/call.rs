//! Checks the arguments of calls.

use super::expr::Operand;
use super::{Checker, Identity, Known, MOST_MESSAGES, MOST_PARAMETERS, advised, common};
use crate::base::{Fault, Message, Span, nearest_name};
use crate::core::{Gives, Kind, Kinds, Native, Type};
use crate::instrument::Instrument;
use crate::library;
use crate::syntax::brief;
use crate::syntax::tree::{Argument, ExprId, ExprKind, FunctionId, Name};

struct Given {
    name: Option<Name>,
    known: Known,
    text: Option<ExprId>,
}

struct Slot<'a> {
    name: &'a str,
    accepts: Type,
    shown: Kinds,
    is_optional: bool,
    annotation: Option<ExprId>,
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        callee: Operand,
        receiver: Option<Operand>,
        arguments: &[Argument],
        span: Span,
    ) -> Known {
        let mut given = Vec::with_capacity(arguments.len() + 1);
        given.extend(receiver.map(|(known, text)| Given { name: None, known, text }));
        for &Argument { name, value } in arguments {
            given.push(Given { name, known: self.expr(value), text: Some(value) });
        }
        callee.1.into_iter().for_each(|text| self.demand(text, Kinds::of(Kind::Function)));
        if let Some(found) = callee.0.misfit(Kinds::of(Kind::Function)) {
            return self.report(self.not_a_function(callee.1, found, span));
        }
        let result = match callee.0.identity {
            Some(Identity::Native(native)) => self.call_native(native, &given, span),
            Some(Identity::Function(function)) => {
                self.call_defined(function, callee.1, &given, span)
            }
            _ => Known::ANY,
        };
        let is_open = |given: &Given| given.text.is_some_and(|text| self.tree.is_open(text));
        if given.iter().any(is_open) { Known::of(Kind::Function) } else { result }
    }

    fn not_a_function(&self, callee: Option<ExprId>, found: Kind, span: Span) -> Message {
        let name = brief(callee.map_or("", |callee| self.tree.name(callee)));
        if name.is_empty() {
            let message =
                Message::error(span, format!("this is {}, and cannot be called", found.noun()));
            return message.hint("put an operator, such as `+` or `*`, before the `(`");
        }
        let message = Message::error(span, format!("`{name}` is {}, not a function", found.noun()));
        message.hint(match library::find(&name) {
            Some(_) => {
                format!("your `{name}` hides the library's: rename it, or write `value.{name}(…)`")
            }
            None => "leave out the `( )`, or put an operator before it".into(),
        })
    }

    fn call_native(&mut self, native: &'static Native, given: &[Given], span: Span) -> Known {
        let slots = native.parameters.iter().map(|parameter| Slot {
            name: parameter.name,
            accepts: parameter.accepts,
            shown: parameter.shown,
            is_optional: parameter.is_optional,
            annotation: None,
        });
        let slots: Vec<_> = slots.collect();
        let filled = match self.fill(native.name, &slots, given, span) {
            Ok(filled) => filled,
            Err(fault) => {
                return self.report(fault.hint(format!("it is `{}`", native.signature())));
            }
        };
        match (native.gives, filled.first().copied().flatten().zip(slots.first())) {
            (Gives::Type(gives), _) => Known::typed(gives),
            (Gives::Same, Some((first, slot))) => match common(first.kinds, slot.accepts.kinds) {
                Kinds::NONE => Known::ANY,
                kinds if kinds.overlaps(Kinds::PLAYABLE) => Known::any_of(kinds.with(Kind::Music)),
                kinds => Known::any_of(kinds),
            },
            (Gives::Same, None) => Known::ANY,
        }
    }

    fn call_defined(
        &mut self,
        id: FunctionId,
        callee: Option<ExprId>,
        given: &[Given],
        span: Span,
    ) -> Known {
        let (tree, result) = (self.tree, self.gives(id));
        if tree[id].parameters.len() > MOST_PARAMETERS {
            return result;
        }
        let slots = tree[id].parameters.iter().map(|parameter| {
            let demand = self
                .names
                .binding_id(parameter.name)
                .map(|binding| self.demands[binding.0 as usize]);
            let shown = self
                .annotated(parameter.annotation)
                .map(|known| known.kinds)
                .or(demand)
                .unwrap_or(Kinds::ANY);
            Slot {
                name: tree.name(parameter.name),
                accepts: Type::any_of(if parameter.annotation.is_some() {
                    shown.with_stand_ins()
                } else {
                    shown
                }),
                shown: if shown == Kinds::PLAYABLE { Kinds::of(Kind::Music) } else { shown },
                is_optional: parameter.value.is_some(),
                annotation: parameter.annotation,
            }
        });
        let slots: Vec<_> = slots.collect();
        let name = tree[id].name.or(callee).and_then(|name| tree.symbol(name));
        let name = name.map_or("fn", |name| &tree[name]);
        if let Err(fault) = self.fill(name, &slots, given, span) {
            let names: Vec<_> = slots.iter().map(|slot| slot.name).collect();
            self.report(fault.hint(format!("it is `{name}({})`", names.join(", "))));
        }
        result
    }

    /// Gives what is known of each parameter. An error is about which arguments there are.
    fn fill(
        &mut self,
        function: &str,
        slots: &[Slot],
        given: &[Given],
        call: Span,
    ) -> Result<Vec<Option<Known>>, Fault> {
        let mut filled = vec![None; slots.len()];
        let (named, unnamed): (Vec<_>, Vec<_>) =
            given.iter().partition(|given| given.name.is_some());
        for (position, argument) in unnamed.iter().chain(&named).enumerate() {
            let span = argument.text.map_or(call, |text| self.tree[text].span);
            let index = match argument.name {
                Some(name) => self.slot_named(function, slots, name)?,
                None if position < slots.len() => position,
                None => {
                    let (most, count) = (slots.len(), unnamed.len());
                    let plural = if most == 1 { "" } else { "s" };
                    let text =
                        format!("`{function}` takes {most} argument{plural}, but got {count}");
                    return Err(Fault::new(text).at(span));
                }
            };
            if filled[index].replace(argument.known).is_some() {
                let text = format!("`{function}` is given `{}` twice", slots[index].name);
                return Err(Fault::new(text).at(argument.name.map_or(span, |name| name.span)));
            }
            self.argument(function, &slots[index], argument, span);
        }
        match slots.iter().zip(&filled).find(|(slot, known)| !slot.is_optional && known.is_none()) {
            Some((slot, _)) => {
                Err(Fault::new(format!("`{function}` needs a value for `{}`", slot.name)).at(call))
            }
            None => Ok(filled),
        }
    }

    fn slot_named(&self, function: &str, slots: &[Slot], name: Name) -> Result<usize, Fault> {
        let word = &self.tree[name.symbol];
        slots.iter().position(|slot| slot.name == word).ok_or_else(|| {
            let fault =
                Fault::new(format!("`{function}` has no parameter called `{}`", brief(word)));
            let names =
                slots.iter().map(|slot| slot.name).filter(|_| self.messages.len() < MOST_MESSAGES);
            let hint = nearest_name(word, names).map(|near| format!("did you mean `{near}`?"));
            hint.into_iter().fold(fault.at(name.span), Fault::hint)
        })
    }

    fn argument(&mut self, function: &str, slot: &Slot, argument: &Given, span: Span) {
        let Slot { name, accepts, shown, .. } = *slot;
        argument.text.into_iter().for_each(|text| self.demand(text, accepts.kinds));
        if let Some(found) = argument.known.misfit(accepts.kinds) {
            let text = format!(
                "`{function}` needs {} for `{name}`, but got {}",
                shown.noun(),
                found.noun()
            );
            self.report(advised(Fault::new(text), shown, found).at(span));
        } else if let Some(text) = argument.text {
            self.conform(argument.known, text, slot.annotation);
            // Only a list that is written out is sure to have any items.
            if matches!(self.tree[text].kind, ExprKind::List(_))
                && let Some(found) = Known::any_of(argument.known.items).misfit(accepts.items)
            {
                let text =
                    format!("`{function}` cannot take {} as an item of `{name}`", found.noun());
                self.report(advised(Fault::new(text), accepts.items, found).at(span));
            }
            if let ExprKind::Text(word) = &self.tree[text].kind
                && shown == Kinds::of(Kind::Instrument)
                && self.messages.len() < MOST_MESSAGES
                && let Err(fault) = Instrument::named(word)
            {
                self.report(fault.at(span));
            }
        }
    }
}
