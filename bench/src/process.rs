//! What a whole command costs.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    /// Of processor time, which other work on the machine disturbs least.
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
}

impl Cost {
    pub(crate) const WORST: Self = Self { seconds: f64::INFINITY, megabytes: f64::INFINITY };

    pub(crate) fn best(self, other: Self) -> Self {
        Self {
            seconds: self.seconds.min(other.seconds),
            megabytes: self.megabytes.min(other.megabytes),
        }
    }
}

/// `words` are split at spaces. What the program prints is left in the file `printed`.
pub(crate) fn cost(program: impl AsRef<OsStr>, words: &str) -> Result<Cost> {
    let name = program.as_ref().display().to_string();
    let mut command = Command::new(program);
    command.args(words.split(' ')).stdout(File::create("printed")?).stderr(File::create("errors")?);
    let used = command.spawn().with_context(|| format!("cannot start {name}"))?.wait4()?;
    ensure!(used.status.success(), "{name} failed: {}", fs::read_to_string("errors")?);
    Ok(Cost {
        seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        megabytes: used.rusage.maxrss as f64 / 1e6,
    })
}

/// Guards against a command that is fast because it did nothing.
pub(crate) fn require_bytes(file: &str, least: u64) -> Result<()> {
    ensure!(fs::metadata(file)?.len() >= least, "{file} is too short to hold the work");
    Ok(())
}
