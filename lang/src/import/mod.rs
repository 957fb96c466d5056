//! Notes as a Tactus score that a musician would want to edit.

mod bars;
mod grid;
mod lanes;
mod names;
mod pen;
mod phrase;
mod rhythm;
mod sheet;
mod spelling;
mod touch;
mod voices;

pub use grid::Grid;
pub use phrase::{PlayedNote, phrase};

use crate::base::{Fraction, Outcome};
use crate::formats::midi::{self, KeySignature, Note, Patch, Song, Strand};
use crate::music::Meter;
use crate::score::Score;

/// The last cent that still belongs to key 127.
const HIGHEST_PITCH: f64 = 127.49;

/// A score with exactly the notes and channels of a MIDI file, or with them moved to a grid.
///
/// An error is the cause alone.
pub fn midi_file(file: &[u8], grid: Option<Grid>) -> Result<String, String> {
    midi::read(file).and_then(|song| text(song, grid)).map_err(|fault| fault.to_string())
}

/// The same for what a program has played, with its pitches to the cent.
pub fn score(score: &Score, grid: Option<Grid>) -> Result<String, String> {
    if score.notes().is_empty() {
        return Err("it plays no notes".into());
    }
    song_of(score).and_then(|song| text(song, grid)).map_err(|fault| fault.to_string())
}

fn text(mut song: Song, grid: Option<Grid>) -> Outcome<String> {
    if let Some(grid) = grid {
        grid.tidy(&mut song)?;
    }
    sheet::write(song)
}

/// Each of the score's strips is a strand.
fn song_of(score: &Score) -> Outcome<Song> {
    let strand = |track: usize, mix| {
        let part = &score.parts()[track];
        let patch = match part.program {
            _ if part.is_drums => Patch::Drums,
            Some(program) => Patch::Program(program),
            None => Patch::Unset,
        };
        Strand {
            track,
            name: part.name.clone(),
            channel: part.channel,
            patch,
            mix,
            ..Strand::default()
        }
    };
    let mut strands: Vec<_> =
        score.strips().iter().map(|strip| strand(strip.part as usize, strip.mix)).collect();
    for note in score.notes() {
        let crate::score::Note { start, length, pitch, velocity, strip, .. } = *note;
        // Nobody hears less than a cent, and a key given as a frequency should get its name.
        let pitch = ((pitch * 100.0).round() / 100.0).min(HIGHEST_PITCH);
        strands[strip as usize].notes.push(Note { start, length, pitch, velocity })?;
    }
    let mut homes = vec![None; score.parts().len()];
    for (index, strand) in strands.iter().enumerate() {
        homes[strand.track].get_or_insert(index);
    }
    for change in score.controls() {
        let home = *homes[change.part as usize].get_or_insert_with(|| {
            strands.push(strand(change.part as usize, Default::default()));
            strands.len() - 1
        });
        strands[home].controls.push((change.at, change.control))?;
    }
    strands.sort_by_key(|strand| strand.track);
    let meters = score
        .meters()
        .iter()
        .map(|change| (change.at, Meter { upper: change.upper, lower: change.lower }));
    let key = score.key().and_then(|(tonic, is_minor)| KeySignature::of(tonic, is_minor));
    Ok(Song {
        strands,
        tempos: score.tempos().iter().map(|change| (change.at, change.beats_per_minute)).collect(),
        meters: meters.collect(),
        keys: key.map(|key| (Fraction::ZERO, key)).into_iter().collect(),
        length: score.length(),
    })
}
