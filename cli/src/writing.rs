//! Writing files: a progress bar when it takes long, and no half-written file after Ctrl+C.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use tactus_lang::formats::audio::Progress;

use crate::console::{Failure, Outcome, printable};

/// Work that is over sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);
const BAR_STEPS: u64 = 1000;

/// While one exists, a signal to stop cancels the write, which then removes its draft.
pub(crate) struct Writing {
    stop: Arc<AtomicBool>,
}

impl Writing {
    pub(crate) fn start() -> Self {
        // Without a handler the signal ends the process, which leaves the old file whole too.
        let stop = Arc::<AtomicBool>::default();
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, stop.clone()).ok();
        }
        // Once this is caught, a limit on the size of files is an ordinary error.
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default()).ok();
        Self { stop }
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub(crate) fn replace(
        &self,
        path: &Path,
        write: impl FnOnce(&mut File, Progress) -> io::Result<()>,
    ) -> Outcome {
        let name = path.display().to_string();
        tactus_disk::replace_with(path, |file| self.watch(&name, |progress| write(file, progress)))
            .map_err(|cause| Failure::cannot("write", name, &cause))
    }

    /// Does `work` under a bar, which is drawn only on a terminal.
    pub(crate) fn watch(
        &self,
        name: &str,
        work: impl FnOnce(Progress) -> io::Result<()>,
    ) -> Result<(), String> {
        let started = Instant::now();
        let mut shown = None;
        let mut progress = |done: f64| {
            if started.elapsed() > PATIENCE {
                let bar = shown.get_or_insert_with(|| bar(name));
                bar.set_position((done * BAR_STEPS as f64) as u64);
            }
            !self.is_stopped()
        };
        work(&mut progress).map_err(tactus_disk::cause)
    }
}

fn bar(name: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta:>4} left");
    ProgressBar::new(BAR_STEPS)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(printable(name))
        .with_finish(ProgressFinish::AndClear)
}
