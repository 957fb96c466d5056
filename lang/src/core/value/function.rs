//! Functions as values.

use std::rc::Rc;

use super::Value;
use super::items::Items;
use crate::base::{Buffer, Outcome};
use crate::core::{FunctionId, Native};

#[derive(Clone, Debug)]
pub(crate) struct Function(Rc<Closure>);

#[derive(Debug)]
struct Closure {
    callable: Callable,
    held: Items,
}

/// What a function does with the values that it holds.
#[derive(Debug)]
pub(in crate::core) enum Callable {
    Native(&'static Native),
    /// Holds the copies that it captured.
    Defined(FunctionId),
    /// Holds the arguments, of which the open ones are missing, and last the function. The
    /// names are those of the arguments, if any has one.
    Partial(Rc<[Option<Rc<str>>]>),
    /// Holds the functions to call in turn.
    Composed,
}

impl Function {
    pub(crate) fn native(native: &'static Native) -> Self {
        Self::new(Callable::Native(native), Buffer::new())
    }

    pub(in crate::core) fn new(callable: Callable, held: Buffer<Value>) -> Self {
        Self(Rc::new(Closure { callable, held: Items(held) }))
    }

    /// This function, and then `next` of its result. A long chain stays flat.
    pub(crate) fn then(mut self, next: Self) -> Outcome<Self> {
        let mut stages = match (&self.0.callable, Rc::strong_count(&self.0)) {
            (Callable::Composed, 1) => {
                self.unshared_items().map(|items| std::mem::take(&mut items.0)).unwrap_or_default()
            }
            (Callable::Composed, _) => Buffer::from_slice(self.held())?,
            _ => Buffer::collect([Value::Function(self)])?,
        };
        match next.callable() {
            Callable::Composed => stages.extend_from_slice(next.held())?,
            _ => stages.push(Value::Function(next))?,
        }
        Ok(Self::new(Callable::Composed, stages))
    }

    pub(crate) fn as_native(&self) -> Option<&'static Native> {
        match self.0.callable {
            Callable::Native(native) => Some(native),
            _ => None,
        }
    }

    pub(in crate::core) fn callable(&self) -> &Callable {
        &self.0.callable
    }

    pub(in crate::core) fn held(&self) -> &[Value] {
        &self.0.held.0
    }

    pub(super) fn unshared_items(&mut self) -> Option<&mut Items> {
        Rc::get_mut(&mut self.0).map(|closure| &mut closure.held)
    }
}

impl PartialEq for Callable {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Native(left), Self::Native(right)) => left.name == right.name,
            (Self::Defined(left), Self::Defined(right)) => left == right,
            (Self::Partial(left), Self::Partial(right)) => left == right,
            (Self::Composed, Self::Composed) => true,
            _ => false,
        }
    }
}
