//! The schedule, and all that runs on the audio thread. No files, no text, no host types.

pub mod synth;
mod timeline;
mod units;

pub use timeline::{
    Clip, Control, ControlChange, Echo, MeterChange, Mix, Note, Part, Place, Samples, Strip,
    TempoChange, Timeline,
};
pub use units::{Beats, Semitones};
