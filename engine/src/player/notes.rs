//! The score's sounding notes. They are kept apart from the schedule, so that each gets its end
//! whatever happens to that.

use super::outputs::{Held, Outputs, Tone};
use super::track::Track;
use crate::timeline::Note;
use crate::transport::Moment;
use crate::units::{Beats, Semitones};

/// Every key of every channel. Notes past this many at once are left out.
const MOST_NOTES: usize = 2048;

struct Sounding {
    held: Held,
    start: Beats,
    end: f64,
    /// While the table is compared with a schedule: whether that has this note too.
    is_found: bool,
}

pub(super) struct Notes {
    sounding: Vec<Sounding>,
    next_end: f64,
    /// In semitones.
    transpose: f32,
}

impl Notes {
    pub(super) fn new() -> Self {
        Self { sounding: Vec::with_capacity(MOST_NOTES), next_end: f64::INFINITY, transpose: 0.0 }
    }

    /// The position at which the first of them ends.
    pub(super) fn next_end(&self) -> f64 {
        self.next_end
    }

    /// Gives whether that is a change.
    pub(super) fn set_transpose(&mut self, semitones: i32) -> bool {
        std::mem::replace(&mut self.transpose, semitones as f32) != semitones as f32
    }

    pub(super) fn start(&mut self, track: &Track, pass: u64, note: &Note, outputs: &mut Outputs) {
        if let Some(tone) = self.tone(track, note) {
            self.add(tone, note.start, track.end_of_note(pass, note), 0.0, outputs);
        }
    }

    pub(super) fn end_before(&mut self, position: f64, outputs: &mut Outputs) {
        if self.next_end < position {
            self.end_if(outputs, |note| note.end < position);
        }
    }

    pub(super) fn end_all(&mut self, outputs: &mut Outputs) {
        self.end_if(outputs, |_| true);
    }

    pub(super) fn slide(&mut self, distance: f64) {
        self.sounding.iter_mut().for_each(|note| note.end += distance);
        self.next_end += distance;
    }

    /// Makes the table hold the notes that the track has across `played_to`. Those that it has
    /// already go on untouched, and others are picked up in their middle.
    pub(super) fn match_track(
        &mut self,
        track: &Track,
        pass: u64,
        played_to: f64,
        now: &Moment,
        outputs: &mut Outputs,
    ) {
        self.sounding.iter_mut().for_each(|note| note.is_found = false);
        for pass in pass.saturating_sub(1)..=pass {
            // With more than this, the search would take longer than a block may.
            for note in track.notes_across(pass, played_to).take(2 * MOST_NOTES) {
                let Some(tone) = self.tone(track, note) else { continue };
                let end = track.end_of_note(pass, note);
                let age = now.seconds_since(track.position(pass, note.start));
                let can_pick_up = !tone.is_drums && end > now.position + now.slack;
                let same = self.sounding.iter_mut().find(|old| {
                    old.start == note.start && !old.is_found && old.held.tone.can_become(&tone)
                });
                if let Some(same) = same {
                    (same.end, same.is_found) = (end, true);
                    outputs.change(&mut same.held, tone);
                    outputs.leave(&mut same.held);
                    if can_pick_up {
                        outputs.join(&mut same.held, age);
                    }
                } else if can_pick_up {
                    self.add(tone, note.start, end, age, outputs);
                }
            }
        }
        self.end_if(outputs, |note| !note.is_found);
    }

    /// Gives `None` for a note that is not to be heard.
    fn tone(&self, track: &Track, note: &Note) -> Option<Tone> {
        let part = track.schedule().part_index(note.strip);
        let is_drums = track.schedule().parts().get(part)?.is_drums;
        let pitch = Semitones(note.pitch.0 + if is_drums { 0.0 } else { self.transpose });
        track.edition.is_audible(part).then_some(())?;
        Tone::new(&track.edition, note.strip, pitch, note.velocity)
    }

    fn add(&mut self, tone: Tone, start: Beats, end: f64, age_seconds: f64, outputs: &mut Outputs) {
        if self.sounding.len() < MOST_NOTES {
            let held = outputs.start(tone, age_seconds);
            self.sounding.push(Sounding { held, start, end, is_found: true });
            self.next_end = self.next_end.min(end);
        }
    }

    fn end_if(&mut self, outputs: &mut Outputs, is_over: impl Fn(&Sounding) -> bool) {
        for mut note in self.sounding.extract_if(.., |note| is_over(note)) {
            outputs.end(&mut note.held);
        }
        self.next_end = self.sounding.iter().map(|note| note.end).fold(f64::INFINITY, f64::min);
    }
}
