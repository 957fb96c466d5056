//! A file that a score wants written.

use std::io::{self, Cursor, Seek, Write};
use std::sync::Arc;

use tactus_engine::Samples;

use crate::base::{Fault, Outcome, Span, budget};
use crate::formats::audio::{self, Progress};

#[derive(Clone, Debug)]
pub struct Save {
    /// With `/` between its parts. It may lead anywhere: the caller keeps it inside a folder.
    pub path: String,
    /// The call that asked for it.
    pub span: Span,
    pub(super) content: Content,
}

/// Sound is encoded only when it is written, so a `save` does not slow down every edit.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Bytes(Vec<u8>),
    Samples(Arc<Samples>),
}

impl Content {
    /// Samples are booked by the sound that they came from.
    pub(super) fn booked_bytes(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::Samples(_) => 0,
        }
    }
}

impl Save {
    /// Writes the whole file, which may take long.
    pub fn write(&self, file: &mut (impl Write + Seek), progress: Progress) -> io::Result<()> {
        match &self.content {
            Content::Bytes(bytes) => file.write_all(bytes),
            Content::Samples(samples) => audio::write_samples(samples, file, progress),
        }
    }

    pub(super) fn read_back(&self) -> Outcome<Vec<u8>> {
        let size = match &self.content {
            Content::Bytes(bytes) => bytes.len() as u64,
            Content::Samples(samples) => size_of_val(&samples.data[..]) as u64,
        };
        budget::claim(size)?;
        budget::release(size);
        budget::spend(size / 4)?;
        let mut file = Cursor::new(Vec::new());
        let written = self.write(&mut file, &mut |_| budget::spend(1).is_ok());
        budget::spend(1)?;
        written.map_err(|cause| Fault::new(format!("cannot save \"{}\": {cause}", self.path)))?;
        Ok(file.into_inner())
    }
}
