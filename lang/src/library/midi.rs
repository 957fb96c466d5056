//! MIDI files as music.

use super::declare;
use crate::base::{Buffer, Fault, Outcome};
use crate::core::{Run, Text};
use crate::formats::midi::{encode, load};
use crate::music::Music;
use crate::output::Content;

declare! {
    /// The music in a MIDI file, with its channels, instruments, controllers, names and tempos.
    #[example = "save([c e g], \"tune.mid\")\nplay midi(\"tune.mid\").transpose(2)"]
    fn midi(run, path: Text) -> Music {
        load_midi(run, &path)
    }

    /// The tracks of a MIDI file that have notes, or the parts of other music. Each is as long as
    /// the whole.
    #[example = "let band = [c e].on(\"flute\") & [kick snare]\nplay tracks(band)[0]"]
    fn tracks(_, m: Music) -> Buffer<Music> {
        m.tracks()
    }
}

pub(crate) fn load_midi(run: &Run, path: &str) -> Outcome<Music> {
    let music = load(&run.read(path)?, run.span());
    music.map_err(|cause| Fault::new(format!("cannot read `{path}`: {cause}")))
}

/// What to save at `path`, which an error names.
pub(crate) fn midi_content(run: &mut Run, music: &Music, path: &str) -> Outcome<Content> {
    let bytes = encode(&run.score_of(music)?);
    bytes.map(Content::Bytes).map_err(|cause| Fault::new(format!("cannot save `{path}`: {cause}")))
}
