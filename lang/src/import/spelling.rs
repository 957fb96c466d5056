//! Finding the key, and naming notes to suit it.

use std::cmp::Reverse;

use crate::formats::midi::{KeySignature, Note};

/// How much a note speaks for a key, by its semitones above the tonic.
const MAJOR: [u64; 12] = [10, 0, 6, 0, 8, 6, 0, 8, 0, 6, 0, 6];
const MINOR: [u64; 12] = [10, 0, 6, 8, 0, 6, 0, 8, 6, 0, 4, 4];

/// A file's own key counts, unless it is the C major that sequencers write by themselves.
pub(super) fn key_of<'a>(
    notes: impl Iterator<Item = &'a Note>,
    written: Option<KeySignature>,
) -> KeySignature {
    if let Some(key) = written.filter(|key| *key != KeySignature::default()) {
        return key;
    }
    let mut counts = [0; 12];
    for note in notes {
        counts[note.pitch.round() as usize % 12] += 1;
    }
    let fit = |key: &KeySignature| {
        let weights = if key.is_minor { MINOR } else { MAJOR };
        let from_tonic = counts.iter().cycle().skip(key.tonic().into());
        let sum: u64 = from_tonic.zip(weights).map(|(count, weight)| count * weight).sum();
        (sum, Reverse(key.sharps.abs()), !key.is_minor)
    };
    KeySignature::all().max_by_key(fit).unwrap_or_default()
}

/// What follows `key`, such as "bb major".
pub(super) fn key_name(key: KeySignature) -> String {
    match key.is_minor {
        true => format!("{} minor", name(key.sharps + 3)),
        false => format!("{} major", name(key.sharps)),
    }
}

/// The names of the twelve keys of an octave, from C. White keys keep their plain names.
pub(super) fn note_names(key: KeySignature) -> [String; 12] {
    let flattest = match key.sharps {
        // A minor key with flats may still have a sharp as its leading note.
        sharps if key.is_minor || sharps == 0 => (sharps - 3).clamp(-6, -1),
        ..0 => -6,
        _ => -1,
    };
    std::array::from_fn(|semitones| {
        name(flattest + (semitones as i8 * 7 - flattest).rem_euclid(12))
    })
}

/// The note that lies so many fifths above C.
fn name(fifths: i8) -> String {
    let letter = ["f", "c", "g", "d", "a", "e", "b"][(fifths + 1).rem_euclid(7) as usize];
    let accidental = match fifths {
        ..-1 => "b",
        -1..=5 => "",
        _ => "#",
    };
    format!("{letter}{accidental}")
}

#[cfg(test)]
mod tests {
    use super::{KeySignature, key_name, note_names};

    #[test]
    fn names_suit_the_key() {
        for (sharps, is_minor, title, names) in [
            (0, false, "c major", "c c# d eb e f f# g g# a bb b"),
            (-2, false, "bb major", "c db d eb e f gb g ab a bb b"),
            (3, true, "f# minor", "c c# d d# e f f# g g# a a# b"),
            (-1, true, "d minor", "c c# d eb e f f# g ab a bb b"),
        ] {
            let key = KeySignature { sharps, is_minor };
            assert_eq!([key_name(key), note_names(key).join(" ")], [title, names]);
        }
    }
}
