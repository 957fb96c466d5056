//! The oscillator bank, its instruments and its effects.

/// How a part sounds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Instrument {}
