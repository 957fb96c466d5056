//! One compile, with all that it needs, so that any thread can run it without the model's lock.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use tactus_engine::Samples;
use tactus_lang::{Compiled, Message, Options, Span, compile};

use super::copies::{Copies, Reach, Reader};
use super::{Draft, Playing, Report};

pub(super) struct Request {
    pub(super) draft: Draft,
    /// Plays if `draft` does not compile.
    pub(super) fallback: Option<Draft>,
    /// What messages call the text.
    pub(super) name: String,
    pub(super) copies: Copies,
    pub(super) reach: Reach,
    pub(super) take: Option<Arc<Samples>>,
    pub(super) steps: u64,
    /// Set by a newer request.
    pub(super) cancel: Arc<AtomicBool>,
}

pub(super) struct Finished {
    pub(super) report: Report,
    /// Of the draft, or else of its fallback.
    pub(super) playing: Option<Playing>,
    pub(super) read: Copies,
    pub(super) missing: Vec<PathBuf>,
}

impl Request {
    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    /// `None` if it is cancelled.
    pub(super) fn run(&self) -> Option<Finished> {
        self.run_with(None)
    }

    /// Also `None` if it needs more time, or the disk, which may take any time.
    pub(super) fn run_until(&self, deadline: Instant) -> Option<Finished> {
        self.run_with(Some(deadline))
    }

    fn run_with(&self, deadline: Option<Instant>) -> Option<Finished> {
        let mut finished = self.compile(&self.draft, &self.reach, deadline)?;
        if let (None, Some(fallback)) = (&finished.playing, &self.fallback) {
            // The user cannot see this text, so no action of theirs lets it read the disk.
            finished.playing = self.compile(fallback, &Reach::Project, deadline)?.playing;
        }
        Some(finished)
    }

    fn compile(&self, draft: &Draft, reach: &Reach, deadline: Option<Instant>) -> Option<Finished> {
        let defers_disk = deadline.is_some() && matches!(reach, Reach::Disk(_));
        let reach = if defers_disk { &Reach::Project } else { reach };
        let reader = Reader::new(&self.copies, reach);
        let mut options = Options::new(draft.language);
        options.name = &self.name;
        options.files = &reader;
        options.take = self.take.clone();
        options.steps = self.steps;
        options.cancel = Some(self.cancel.clone());
        options.deadline = deadline;
        let Compiled { score, mut messages, sources, printed, output, .. } =
            compile(&draft.text, &options)?;
        if self.is_cancelled() || defers_disk && reader.wanted_disk() {
            return None;
        }
        let (read, missing) = reader.finish();
        let playing = score.and_then(|score| {
            let Ok(schedule) = catch_unwind(AssertUnwindSafe(|| score.schedule())) else {
                let text = "a fault in Tactus keeps this score from being played";
                messages.push(Message::error(Span::default(), text));
                return None;
            };
            let (draft, copies) = (draft.clone(), read.clone());
            Some(Playing { draft, schedule: Arc::new(schedule), score, output, copies })
        });
        let report = Report { draft: draft.clone(), messages, sources, printed };
        Some(Finished { report, playing, read, missing })
    }
}
