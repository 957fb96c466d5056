//! MIDI, sound and Scala files, as bytes.

pub mod audio;
pub(crate) mod scala;
