//! The next events of a track. A block costs only as much as the events that it holds.

use super::track::Track;
use crate::settings::TempoSource;
use crate::timeline::{ControlChange, Note};
use crate::units::Beats;

#[derive(Default)]
pub(super) struct Cursor {
    pub(super) pass: u64,
    note: usize,
    clip: usize,
    control: usize,
    /// Where the score's tempo changes next, if that rules.
    tempo: Option<Beats>,
}

impl Cursor {
    /// At the first events of `pass` that lie at or after `position`.
    pub(super) fn seek(track: &Track, pass: u64, position: f64) -> Self {
        let schedule = track.schedule();
        let is_past = |beat| track.position(pass, beat) < position;
        let near = track.beat_at(pass, position);
        Self {
            pass,
            note: schedule.notes_past(near, is_past),
            clip: schedule.clips().partition_point(|clip| is_past(clip.start)),
            control: schedule.controls_past(near, is_past),
            tempo: (track.layout.tempo == TempoSource::Score).then_some(near),
        }
    }

    /// How many of the schedule's controls lie behind.
    pub(super) fn controls_played(&self) -> usize {
        self.control
    }

    /// The position of the next event, or of the next pass.
    pub(super) fn next_position(&self, track: &Track) -> f64 {
        let schedule = track.schedule();
        let beats = [
            schedule.notes().get(self.note).map(|note| note.start),
            schedule.clips().get(self.clip).map(|clip| clip.start),
            schedule.controls().get(self.control).map(|change| change.at),
            self.tempo,
        ];
        let positions = beats.into_iter().flatten().map(|beat| track.position(self.pass, beat));
        positions.fold(track.end_of_pass(self.pass), f64::min)
    }

    pub(super) fn take_note<'a>(&mut self, track: &'a Track, before: f64) -> Option<&'a Note> {
        let note = track.schedule().notes().get(self.note)?;
        self.is_due(track, note.start, before)?;
        self.note += 1;
        Some(note)
    }

    /// Gives the clip's index.
    pub(super) fn take_clip(&mut self, track: &Track, before: f64) -> Option<usize> {
        self.is_due(track, track.schedule().clips().get(self.clip)?.start, before)?;
        self.clip += 1;
        Some(self.clip - 1)
    }

    pub(super) fn take_control(&mut self, track: &Track, before: f64) -> Option<ControlChange> {
        let change = *track.schedule().controls().get(self.control)?;
        self.is_due(track, change.at, before)?;
        self.control += 1;
        Some(change)
    }

    /// Gives beats a minute.
    pub(super) fn take_tempo(&mut self, track: &Track, before: f64) -> Option<f64> {
        let beat = self.tempo?;
        self.is_due(track, beat, before)?;
        let tempo = track.schedule().tempo();
        self.tempo = tempo.change_from(Beats(beat.0.next_up()));
        Some(tempo.beats_per_minute_at(beat))
    }

    pub(super) fn is_due(&self, track: &Track, beat: Beats, before: f64) -> Option<()> {
        (track.position(self.pass, beat) < before).then_some(())
    }
}
