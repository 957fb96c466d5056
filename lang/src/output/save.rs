//! A file that a score wants written.

use std::io::{self, Seek, Write};
use std::sync::Arc;

use tactus_engine::{Samples, Schedule};

use crate::base::{Buffer, Fault, Outcome, Span};
use crate::formats::audio::{self, Progress};
use crate::sound::{Shape, Sound};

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
    Bounce(Arc<Schedule>),
}

impl Content {
    /// Samples are booked by the sound that they came from.
    pub(super) fn booked_bytes(&self) -> u64 {
        match self {
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::Samples(_) => 0,
            Self::Bounce(schedule) => size_of_val(schedule.notes()) as u64,
        }
    }

    /// Refuses what could never be written, while the score can still point at its `save`.
    pub(super) fn require_room(&self, path: &str) -> Outcome<()> {
        let Self::Bounce(schedule) = self else { return Ok(()) };
        audio::require_room_to_bounce(schedule, Shape::USUAL_RATE).map_err(unwritable(path))
    }
}

impl Save {
    /// Writes the whole file, which may take long.
    pub fn write(&self, file: &mut (impl Write + Seek), progress: Progress) -> io::Result<()> {
        match &self.content {
            Content::Bytes(bytes) => file.write_all(bytes),
            Content::Samples(samples) => audio::write_samples(samples, file, progress),
            Content::Bounce(schedule) => {
                audio::write_bounce(Arc::clone(schedule), Shape::USUAL_RATE, file, progress)
            }
        }
    }

    pub(super) fn read_back(&self) -> Outcome<Vec<u8>> {
        let encode = |samples: &Samples| {
            // The file is no larger than its samples, and lives only until it has been read.
            drop(Buffer::<f32>::with_capacity(samples.data.len())?);
            audio::encode(samples).map_err(unwritable(&self.path))
        };
        match &self.content {
            Content::Bytes(bytes) => Ok(Buffer::from_slice(bytes)?.into_vec()),
            Content::Samples(samples) => encode(samples),
            Content::Bounce(schedule) => {
                let sound = Sound::rendered(Arc::clone(schedule))?;
                encode(&*sound.to_samples()?)
            }
        }
    }
}

fn unwritable(path: &str) -> impl Fn(io::Error) -> Fault {
    move |cause| Fault::new(format!("cannot save `{path}`: {cause}"))
}
