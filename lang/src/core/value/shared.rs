//! Values that are shared by reference, for the languages that have them.

use std::cell::{Ref, RefCell, RefMut};
use std::rc::Rc;

use super::Value;

/// A change through one holder is seen by all. Indexes, fields and `for` reach what it holds.
///
/// A front end must not let one come to hold itself, or nest them deeply: nothing frees a cycle.
#[derive(Clone, Debug)]
pub(crate) struct Shared(Rc<RefCell<Value>>);

impl Shared {
    pub(crate) fn new(value: Value) -> Self {
        Self(Rc::new(RefCell::new(value)))
    }

    #[inline]
    pub(crate) fn get(&self) -> Ref<'_, Value> {
        self.0.borrow()
    }

    #[inline]
    pub(crate) fn edit(&self) -> RefMut<'_, Value> {
        self.0.borrow_mut()
    }

    /// The same for all holders of one value, and for no others.
    pub(crate) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}
