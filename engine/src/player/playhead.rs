//! Plays each event of the score once, through jumps and edits.

use std::sync::Arc;

use super::chase::{Resend, restore_controls};
use super::clips::Clips;
use super::cursor::Cursor;
use super::notes::Notes;
use super::outputs::Outputs;
use super::track::{Layout, Track};
use crate::publish::{Driver, Edition};
use crate::settings::EditStart;
use crate::transport::{Jump, Moment};
use crate::units::Beats;

pub(super) struct Playhead {
    track: Track,
    cursor: Cursor,
    notes: Notes,
    clips: Clips,
    /// Every event before this position has been played, and no other.
    played_to: f64,
    driver: Driver,
    /// The layout that the track is to have.
    layout: Layout,
    /// The latest edition, until it takes over.
    waiting: Option<Arc<Edition>>,
    /// The position at which the track is laid out anew.
    change_at: f64,
    /// Whether what sounds may differ from what the track and the settings call for.
    is_stale: bool,
}

impl Playhead {
    pub(super) fn new(edition: Arc<Edition>, layout: Layout) -> Self {
        Self {
            track: Track::new(edition, layout),
            cursor: Cursor::default(),
            notes: Notes::new(),
            clips: Clips::new(),
            played_to: 0.0,
            driver: Driver::Stopped,
            layout,
            waiting: None,
            change_at: f64::INFINITY,
            is_stale: false,
        }
    }

    pub(super) fn track(&self) -> &Track {
        &self.track
    }

    pub(super) fn latest(&self) -> &Arc<Edition> {
        self.waiting.as_ref().unwrap_or(&self.track.edition)
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.waiting.is_some()
    }

    /// Where in the score it has played to.
    pub(super) fn beat(&self) -> Beats {
        self.track.locate(self.played_to).1
    }

    /// Whether a score that does not loop has been played to its end.
    pub(super) fn is_over(&self, seconds: f64) -> bool {
        let end = self.track.position(0, self.track.schedule().end());
        !self.layout.looping && self.played_to > end && self.clips.are_over(seconds)
    }

    pub(super) fn offer(&mut self, edition: Arc<Edition>) {
        self.waiting = Some(edition);
    }

    pub(super) fn set_transpose(&mut self, semitones: i32) {
        self.is_stale |= self.notes.set_transpose(semitones);
    }

    /// Has the sounding notes checked against the mutes and the outputs.
    pub(super) fn review(&mut self) {
        self.is_stale = true;
    }

    /// Call it at the start of each block.
    pub(super) fn begin(
        &mut self,
        driver: Driver,
        layout: Layout,
        edits: EditStart,
        outputs: &mut Outputs,
    ) {
        if self.driver != driver {
            self.halt(outputs);
        }
        (self.driver, self.layout) = (driver, layout);
        if driver == Driver::Stopped {
            self.lay_out();
        } else if layout != self.track.layout {
            self.change_at = self.played_to;
        } else if self.waiting.is_some() {
            self.change_at = self.track.edit_line(self.played_to, edits);
        }
    }

    /// Ends all that the score has started, and leaves the other end as it was before.
    pub(super) fn halt(&mut self, outputs: &mut Outputs) {
        self.release(outputs);
        outputs.wire.controls.forget_setup();
    }

    /// Our own clock starts at position 0, and `start` is the beat that is to lie there.
    pub(super) fn jump(
        &mut self,
        jump: Jump,
        start: Option<Beats>,
        now: &Moment,
        outputs: &mut Outputs,
    ) {
        let is_in_score = now.position >= 0.0;
        if let Some(back) =
            jump.hidden_loop.filter(|&it| is_in_score && self.track.repeats_after(it))
        {
            // What we played past the loop's end is just what its start holds.
            self.track.slide(-back);
            self.notes.slide(-back);
            self.played_to -= back;
            self.change_at -= back;
            return;
        }
        self.release(outputs);
        self.lay_out();
        if let Some(beat) = start {
            self.track.pin((0, beat), 0.0);
        }
        self.played_to = jump.from;
        self.settle(now.position + now.slack, Resend::All, now, outputs);
    }

    /// Plays all that belongs to one frame, and gives the position of the next thing to do.
    pub(super) fn step(&mut self, now: &Moment, outputs: &mut Outputs) -> f64 {
        if self.change_at < now.horizon {
            self.change_track();
        }
        if self.is_stale {
            self.settle(now.horizon.max(self.played_to), Resend::Changes, now, outputs);
        }
        self.notes.end_before(now.horizon, outputs);
        self.play_due(now, outputs);
        if self.track.end_of_pass(self.cursor.pass) < now.horizon {
            let pass = self.track.pass_at(now.horizon).max(self.cursor.pass.saturating_add(1));
            self.cursor = Cursor::seek(&self.track, pass, self.track.position(pass, Beats(0.0)));
            outputs.lift_pedals(self.track.schedule());
            self.restore_controls(Resend::Changes, now, outputs);
            self.play_due(now, outputs);
        }
        self.cursor.next_position(&self.track).min(self.notes.next_end()).min(self.change_at)
    }

    /// Tells it that there was nothing to do before `position`.
    pub(super) fn pass_to(&mut self, position: f64) {
        self.played_to = self.played_to.max(position);
    }

    fn play_due(&mut self, now: &Moment, outputs: &mut Outputs) {
        let Self { track, cursor, notes, clips, .. } = self;
        while let Some(beats_per_minute) = cursor.take_tempo(track, now.horizon) {
            outputs.synth.set_tempo(beats_per_minute);
        }
        while let Some(change) = cursor.take_control(track, now.horizon) {
            outputs.control(track.schedule(), change);
        }
        while let Some(note) = cursor.take_note(track, now.horizon) {
            notes.start(track, cursor.pass, note, outputs);
        }
        while let Some(clip) = cursor.take_clip(track, now.horizon) {
            clips.start(track, cursor.pass, clip, now, outputs);
        }
    }

    fn release(&mut self, outputs: &mut Outputs) {
        self.notes.end_all(outputs);
        self.clips.end_all(outputs);
        outputs.lift_pedals(self.track.schedule());
        outputs.wire.controls.let_go();
    }

    fn lay_out(&mut self) {
        let edition = self.waiting.take().unwrap_or_else(|| Arc::clone(&self.track.edition));
        self.track = Track::new(edition, self.layout);
        (self.change_at, self.is_stale) = (f64::INFINITY, true);
    }

    /// The host's position alone says where the new score is. Our own clock keeps its place.
    fn change_track(&mut self) {
        let (at, place) = (self.change_at, self.track.locate(self.change_at));
        self.lay_out();
        if self.driver == Driver::Editor {
            self.track.pin(place, at);
        }
    }

    /// Finds its place in the pass that holds `within`, and makes all sound as it does there.
    fn settle(&mut self, within: f64, resend: Resend, now: &Moment, outputs: &mut Outputs) {
        let pass = self.track.pass_at(within);
        self.cursor = Cursor::seek(&self.track, pass, self.played_to);
        self.restore_controls(resend, now, outputs);
        self.notes.match_track(&self.track, pass, self.played_to, now, outputs);
        self.clips.match_track(&self.track, pass, self.played_to, now, outputs);
        self.is_stale = false;
    }

    fn restore_controls(&self, resend: Resend, now: &Moment, outputs: &mut Outputs) {
        let is_due = |beat| self.cursor.is_due(&self.track, beat, now.horizon).is_some();
        let played = self.cursor.controls_played();
        restore_controls(outputs, self.track.schedule(), played, is_due, resend);
    }
}
