//! Standard MIDI Files: any of them in, and format 1 out.

mod band;
mod channel;
mod chunks;
mod clock;
mod codes;
mod events;
mod gather;
mod load;
mod read;
mod setup;
mod song;
mod track;
mod write;

pub(crate) use codes::{DRUM_CHANNEL, is_parameter_entry};
pub(crate) use load::load;
pub(crate) use read::read;
pub(crate) use song::{KeySignature, Note, Patch, Song, Strand, passages, settle};
pub use write::encode;
