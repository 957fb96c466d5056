//! MIDI files as music.

use super::declare;
use crate::base::{Buffer, Fault};
use crate::core::Text;
use crate::formats::midi::load;
use crate::music::Music;

declare! {
    /// The music in a MIDI file, with its channels, instruments, controllers, names and tempos.
    #[example = "save([c e g], \"tune.mid\")\nplay midi(\"tune.mid\").transpose(2)"]
    fn midi(run, path: Text) -> Music {
        let file = run.read(&path)?;
        load(&file, run.span()).map_err(|cause| Fault::new(format!("cannot read `{}`: {cause}", &*path)))
    }

    /// The tracks of a MIDI file that have notes, or the parts of other music. Each is as long as
    /// the whole.
    #[example = "let band = [c e].on(\"flute\") & [kick snare]\nplay tracks(band)[0]"]
    fn tracks(_, m: Music) -> Buffer<Music> {
        m.tracks()
    }
}
