//! MIDI, sound and Scala files, as bytes.

pub mod audio;
pub mod midi;
pub(crate) mod scala;
