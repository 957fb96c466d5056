//! The steps and the memory that one compile may use.
//!
//! The account belongs to the thread, since values give their memory back as they are dropped,
//! where nothing can be passed to them. Outside [`within`] nothing is limited.

use std::cell::{Cell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::{Outcome, fail};

pub(crate) const MOST_TEXT_BYTES: usize = 16 << 20;
pub(crate) const MOST_NESTING: usize = 256;
pub(crate) const MOST_CALL_DEPTH: usize = 10_000;
pub(crate) const MOST_EVENTS: usize = 5_000_000;
const MOST_VALUE_BYTES: u64 = 2 << 30;

/// About five seconds' work. A step is one simple instruction, of about 2.5 ns.
pub(crate) const DEFAULT_STEPS: u64 = 2_000_000_000;

/// About a tenth of a millisecond, so that a deadline of a few is kept.
pub(crate) const STEPS_BETWEEN_POLLS: u64 = 1 << 15;

/// Ways to end a compile early.
#[derive(Clone, Default)]
pub(crate) struct Interrupt {
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    pub(crate) deadline: Option<Instant>,
}

struct Account {
    steps_left: Cell<u64>,
    next_poll: Cell<u64>,
    bytes: Cell<u64>,
    interrupted: Cell<bool>,
}

thread_local! {
    static ACCOUNT: Account = const { Account {
        steps_left: Cell::new(u64::MAX),
        next_poll: Cell::new(0),
        bytes: Cell::new(0),
        interrupted: Cell::new(false),
    } };
    static INTERRUPT: RefCell<Interrupt> =
        const { RefCell::new(Interrupt { cancel: None, deadline: None }) };
}

/// Puts back the outer account, after a panic too.
struct Restore {
    steps_left: u64,
    next_poll: u64,
    bytes: u64,
    interrupted: bool,
    interrupt: Interrupt,
}

impl Drop for Restore {
    fn drop(&mut self) {
        INTERRUPT.set(std::mem::take(&mut self.interrupt));
        ACCOUNT.with(|account| {
            account.steps_left.set(self.steps_left);
            account.next_poll.set(self.next_poll);
            account.bytes.set(self.bytes);
            account.interrupted.set(self.interrupted);
        });
    }
}

/// Does `work` on a fresh account. Gives `None` if it was interrupted.
pub(crate) fn within<T>(steps: u64, interrupt: Interrupt, work: impl FnOnce() -> T) -> Option<T> {
    let _restore = ACCOUNT.with(|account| Restore {
        steps_left: account.steps_left.replace(steps),
        next_poll: account.next_poll.replace(steps),
        bytes: account.bytes.replace(0),
        interrupted: account.interrupted.replace(false),
        interrupt: INTERRUPT.replace(interrupt),
    });
    let result = work();
    (!ACCOUNT.with(|account| account.interrupted.get())).then_some(result)
}

/// Pays for work. Long work pays in pieces, since this is also where a cancel is noticed.
#[inline]
pub(crate) fn spend(steps: u64) -> Outcome<()> {
    ACCOUNT.with(|account| {
        let left = account.steps_left.get().saturating_sub(steps);
        account.steps_left.set(left);
        if left > account.next_poll.get() { Ok(()) } else { poll(account) }
    })
}

#[cold]
fn poll(account: &Account) -> Outcome<()> {
    let interrupted = INTERRUPT.with_borrow(|Interrupt { cancel, deadline }| {
        cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed))
            || deadline.is_some_and(|deadline| Instant::now() >= deadline)
    });
    if interrupted || account.interrupted.get() {
        account.interrupted.set(true);
        fail!("the compile was cancelled");
    }
    let left = account.steps_left.get();
    if left == 0 {
        fail!(
            "the score is still working after its limit of steps";
            hint: "look for a loop that never ends";
            hint: "if it needs this much work, raise the limit with `--steps` or in the editor"
        );
    }
    account.next_poll.set(left.saturating_sub(STEPS_BETWEEN_POLLS));
    Ok(())
}

/// Books memory before it is taken.
#[inline]
pub(crate) fn claim(bytes: u64) -> Outcome<()> {
    ACCOUNT.with(|account| {
        let total = account.bytes.get().saturating_add(bytes);
        if total > MOST_VALUE_BYTES {
            fail!("this needs more than the 2 GiB of memory that a score may use");
        }
        account.bytes.set(total);
        Ok(())
    })
}

#[inline]
pub(crate) fn release(bytes: u64) {
    ACCOUNT.with(|account| account.bytes.set(account.bytes.get().saturating_sub(bytes)));
}

/// Does `work` with stack to spare, however little the host's thread has.
///
/// Recursion over text or values goes through here once a level.
#[inline]
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}
