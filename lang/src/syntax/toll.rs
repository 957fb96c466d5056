//! How a walk over the tree pays for its work, and so notices a cancel or the limit of steps.

use crate::base::{Fault, Outcome, Span, budget};

/// What one stage costs for an expression, a link or a statement.
const STEPS_A_NODE: u64 = 16;

/// Keeps the first refusal, so that a walk can unwind with no error of its own.
#[derive(Default)]
pub(super) struct Toll(Option<Fault>);

impl Toll {
    /// Pays for the node at `span`. Says whether the walk may go on.
    #[inline]
    pub(super) fn pay(&mut self, span: Span) -> bool {
        if self.0.is_none()
            && let Err(fault) = budget::spend(STEPS_A_NODE)
        {
            self.0 = Some(fault.at(span));
        }
        self.0.is_none()
    }

    pub(super) fn finish(self) -> Outcome<()> {
        self.0.map_or(Ok(()), Err)
    }
}
