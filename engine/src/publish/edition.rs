//! A schedule as one publisher hands it to its player.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::schedule::Schedule;
use crate::synth::Instrument;
use crate::timeline::Samples;

/// The ledger holds every edition, and the instruments and samples that it gives out, so the
/// audio thread may clone and drop them freely.
#[derive(Default)]
pub(crate) struct Edition {
    schedule: Arc<Schedule>,
    /// One a part.
    instruments: Vec<Arc<Instrument>>,
    audible: Vec<AtomicBool>,
    /// One a clip.
    samples: Vec<Arc<Samples>>,
}

impl Edition {
    pub(super) fn new(
        schedule: Arc<Schedule>,
        instruments: Vec<Arc<Instrument>>,
        samples: Vec<Arc<Samples>>,
    ) -> Self {
        let audible = instruments.iter().map(|_| AtomicBool::new(true)).collect();
        Self { schedule, instruments, audible, samples }
    }

    pub(crate) fn schedule(&self) -> &Arc<Schedule> {
        &self.schedule
    }

    pub(crate) fn instrument(&self, part: usize) -> Option<&Arc<Instrument>> {
        self.instruments.get(part)
    }

    pub(crate) fn samples(&self, clip: usize) -> Option<&Arc<Samples>> {
        self.samples.get(clip)
    }

    pub(crate) fn is_audible(&self, part: usize) -> bool {
        self.audible.get(part).is_some_and(|audible| audible.load(Relaxed))
    }

    pub(super) fn set_audible(&self, part: usize, audible: bool) {
        if let Some(flag) = self.audible.get(part) {
            flag.store(audible, Relaxed);
        }
    }
}
