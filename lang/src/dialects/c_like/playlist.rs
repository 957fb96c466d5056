//! Where music goes: to the score, one piece after another, or to a MIDI file.

use crate::base::{Fault, Outcome, Span};
use crate::core::Run;
use crate::formats::midi;
use crate::music::Music;
use crate::output::Content;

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
    let bytes = midi::encode(&run.score_of(music)?);
    let bytes = bytes.map_err(|cause| Fault::new(format!("cannot save `{path}`: {cause}")))?;
    run.output.save(run.resolve(path), run.span(), Content::Bytes(bytes))
}
