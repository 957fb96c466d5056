//! Where music goes: to the score, one piece after another, or to a MIDI file.

use crate::base::{Outcome, Span};
use crate::core::Run;
use crate::library::midi_content;
use crate::music::Music;

/// Played as one, so that a loop of a thousand notes is not a thousand parts.
#[derive(Default)]
pub(crate) struct Playlist(Option<(Music, Span)>);

impl Playlist {
    pub(crate) fn add(&mut self, run: &Run, music: &Music) -> Outcome<()> {
        let (earlier, _) = self.0.take().unwrap_or_default();
        self.0 = Some((earlier.then(music)?, run.span()));
        Ok(())
    }

    pub(crate) fn play(self, run: &mut Run) -> Outcome<()> {
        self.0.map_or(Ok(()), |(music, span)| run.performance.play(music, span))
    }
}

pub(crate) fn save_midi(run: &mut Run, music: &Music, path: &str) -> Outcome<()> {
    let content = midi_content(run, music, path)?;
    run.output.save(run.resolve(path), run.span(), content)
}
