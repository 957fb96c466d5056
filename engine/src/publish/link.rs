//! All that a publisher and its player share.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use atomic_float::AtomicF64;
use crossbeam_utils::atomic::AtomicCell;

use super::Edition;
use super::ledger::Ledger;
use super::status::SharedStatus;
use crate::units::Beats;

type Mailbox = AtomicCell<Option<Arc<Edition>>>;

const _: () = assert!(Mailbox::is_lock_free());

/// For the player's own clock.
#[derive(Clone, Copy)]
pub(crate) enum Request {
    Play(Beats),
    Stop,
}

/// A request is one number, so that it cannot be read half written: these, or the beat to play.
const NO_REQUEST: f64 = -1.0;
const STOP: f64 = -2.0;

pub(crate) struct Link {
    mailbox: Mailbox,
    request: AtomicF64,
    panic: AtomicBool,
    new_mutes: AtomicBool,
    pub(crate) status: SharedStatus,
    /// Here rather than in the publisher, so that it lives for as long as the player does.
    ledger: Mutex<Ledger>,
}

impl Default for Link {
    fn default() -> Self {
        Self {
            mailbox: Mailbox::new(None),
            request: AtomicF64::new(NO_REQUEST),
            panic: AtomicBool::new(false),
            new_mutes: AtomicBool::new(false),
            status: SharedStatus::default(),
            ledger: Mutex::default(),
        }
    }
}

/// Not for the audio thread.
impl Link {
    pub(super) fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn latest(&self) -> Arc<Edition> {
        Arc::clone(self.ledger().latest())
    }

    pub(super) fn post(&self, edition: Arc<Edition>) {
        self.mailbox.store(Some(edition));
    }

    pub(super) fn request(&self, request: Request) {
        let number = match request {
            Request::Play(from) => {
                if from.0 > 0.0 {
                    from.0.min(1e9)
                } else {
                    0.0
                }
            }
            Request::Stop => STOP,
        };
        self.request.store(number, Release);
    }

    pub(super) fn ask_for_panic(&self) {
        self.panic.store(true, Relaxed);
    }

    pub(super) fn announce_mutes(&self) {
        self.new_mutes.store(true, Release);
    }
}

/// For the audio thread.
impl Link {
    pub(crate) fn take_edition(&self) -> Option<Arc<Edition>> {
        self.mailbox.take()
    }

    pub(crate) fn take_request(&self) -> Option<Request> {
        match self.request.swap(NO_REQUEST, Acquire) {
            NO_REQUEST => None,
            STOP => Some(Request::Stop),
            beat => Some(Request::Play(Beats(beat))),
        }
    }

    pub(crate) fn take_panic(&self) -> bool {
        self.panic.swap(false, Relaxed)
    }

    pub(crate) fn take_new_mutes(&self) -> bool {
        self.new_mutes.swap(false, Acquire)
    }
}
