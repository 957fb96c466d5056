//! A file as music.

use tactus_engine::Control;

use super::read::read;
use super::song::{KeySignature, Patch, Strand, passages};
use crate::base::{Fraction, Outcome, Span};
use crate::music::{Collage, Key, Mark, Music, Pitch, Scale, Settings, Style, Tone};

/// `span` is the call, which lights up for every note. An error is the cause alone.
pub(crate) fn load(file: &[u8], span: Span) -> Outcome<Music> {
    let song = read(file)?;
    let key = key(song.keys.first().map(|(_, key)| *key).unwrap_or_default())?;
    let mut collage = Collage::default();
    let plain = Style::in_key(&key)?;
    for (start, length, tempo) in passages(&song.tempos, song.length)? {
        collage.mark(start, length, Mark::Tempo { from: tempo, to: tempo }, &plain, span)?;
    }
    for (start, length, meter) in passages(&song.meters, song.length)? {
        collage.mark(start, length, Mark::Meter(meter), &plain, span)?;
    }
    // Format 0 has its parts on the channels of one track, so each channel counts as a track.
    let tracks = song.strands.chunk_by(|a, b| (a.track, a.channel) == (b.track, b.channel));
    for (number, strands) in (1..).zip(tracks) {
        for strand in strands {
            let style = Style::new(Settings {
                key: key.clone(),
                is_drum: strand.patch == Patch::Drums,
                channel: Some(strand.channel),
                track: u16::try_from(number).unwrap_or(u16::MAX),
                name: (!strand.name.is_empty()).then(|| strand.name.as_str().into()),
                instrument: strand.patch.instrument()?,
                ..Settings::default()
            })?;
            add_strand(&mut collage, strand, &style, span)?;
        }
    }
    collage.finish(song.length)
}

fn add_strand(collage: &mut Collage, strand: &Strand, style: &Style, span: Span) -> Outcome<()> {
    for &(at, control) in strand.controls.iter() {
        let mark = match control {
            Control::Controller { number, value } => {
                Mark::Controller { number, from: value.into(), to: value.into() }
            }
            Control::Bend(bend) => Mark::Bend { from: bend.0.into(), to: bend.0.into() },
        };
        collage.mark(at, Fraction::ZERO, mark, style, span)?;
    }
    for note in strand.notes.iter() {
        let tone = Tone::new(Pitch::new(note.pitch)?, note.velocity, span);
        collage.note(note.start, note.length, tone, style)?;
    }
    Ok(())
}

/// So that `step` and `in_key` work in the file's own key.
fn key(signature: KeySignature) -> Outcome<Key> {
    let scale = Scale::named(if signature.is_minor { "minor" } else { "major" })?;
    Ok(Key::new(Pitch::of_key(60 + i32::from(signature.tonic())), scale))
}
