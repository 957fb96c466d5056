//! The plugin's parameters, as plain values.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub output: Output,
    /// A factor, not decibels.
    pub gain: f32,
    /// Semitones. Drums and clips stay as they are.
    pub transpose: i32,
    /// Whether the score repeats, its length rounded up to whole bars.
    pub looping: bool,
    /// The host's bar, from 1, in which the score starts.
    pub start_bar: u32,
    pub tempo: TempoSource,
    pub edit_start: EditStart,
    pub keys: Keys,
    pub send_programs: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            output: Output::SynthAndMidi,
            gain: 1.0,
            transpose: 0,
            looping: true,
            start_bar: 1,
            tempo: TempoSource::Host,
            edit_start: EditStart::AtOnce,
            keys: Keys::Play,
            send_programs: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    SynthAndMidi,
    Synth,
    Midi,
}

impl Output {
    pub(crate) fn has_synth(self) -> bool {
        self != Self::Midi
    }

    pub(crate) fn has_midi(self) -> bool {
        self != Self::Synth
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TempoSource {
    Host,
    Score,
}

/// When a schedule that is published during play takes over. Beats and bars are the score's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditStart {
    AtOnce,
    NextBeat,
    NextBar,
}

/// What the user's keyboard does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keys {
    /// Plays the score's first instrument.
    Play,
    /// Moves the score by the last key's distance from middle C.
    Transpose,
    Off,
}
