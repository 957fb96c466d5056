//! What one track has told one channel so far.

use std::collections::{BTreeMap, VecDeque};

use super::codes::{
    DATA, DATA_DOWN, DATA_FINE, DATA_UP, REGISTERED, REGISTERED_FINE, UNREGISTERED,
    UNREGISTERED_FINE,
};

/// In semitones.
pub(super) const USUAL_BEND_RANGE: f32 = 2.0;

/// The number of a registered parameter.
const BEND_RANGE: [u8; 2] = [0, 0];

#[derive(Default)]
pub(super) struct Channel {
    pub(super) program: Option<u8>,
    /// In semitones.
    pub(super) bend_range: Option<f32>,
    /// The registered parameter that data goes to, if any is selected.
    parameter: Option<[u8; 2]>,
    /// For each key, the notes that are waiting for their end, oldest first.
    held: BTreeMap<u8, VecDeque<usize>>,
}

/// What becomes of a controller message.
pub(super) enum Use {
    Keep,
    /// It is data for this registered parameter, which must be selected before it.
    KeepFor([u8; 2]),
    /// Bends become semitones, and a file that we write sets a range of its own.
    SetsBendRange(f32),
    Nothing,
}

impl Channel {
    pub(super) fn press(&mut self, key: u8, note: usize) {
        self.held.entry(key).or_default().push_back(note);
    }

    pub(super) fn release(&mut self, key: u8) -> Option<usize> {
        self.held.get_mut(&key)?.pop_front()
    }

    pub(super) fn into_held(self) -> impl Iterator<Item = usize> {
        self.held.into_values().flatten()
    }

    pub(super) fn control(&mut self, number: u8, value: u8) -> Use {
        match (number, self.parameter) {
            (REGISTERED | REGISTERED_FINE, _) => {
                self.parameter.get_or_insert_default()[usize::from(REGISTERED - number)] = value;
                Use::Nothing
            }
            (UNREGISTERED | UNREGISTERED_FINE, _) => {
                self.parameter = None;
                Use::Keep
            }
            (DATA, Some(BEND_RANGE)) => Use::SetsBendRange(*self.bend_range.insert(value.into())),
            (DATA_FINE, Some(BEND_RANGE)) => {
                let semitones = self.bend_range.unwrap_or(USUAL_BEND_RANGE).floor();
                Use::SetsBendRange(*self.bend_range.insert(semitones + f32::from(value) / 100.0))
            }
            (DATA_UP | DATA_DOWN, Some(BEND_RANGE)) => Use::Nothing,
            (DATA | DATA_FINE | DATA_UP | DATA_DOWN, Some(parameter)) => Use::KeepFor(parameter),
            _ => Use::Keep,
        }
    }
}
