//! Units of musical time and pitch.

/// Quarter notes, as hosts count them.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Beats(pub f64);

/// A pitch as a MIDI key that may lie between the keys, or a distance between pitches.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Semitones(pub f32);
