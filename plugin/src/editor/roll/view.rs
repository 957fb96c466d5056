//! Which beats and pitches the piano roll shows, and where.

use egui::{Rangef, Rect, Vec2};
use tactus_engine::{Beats, Note, Schedule};

/// A longer score is shown a page at a time, until the user asks for all of it.
const MOST_BEATS_AT_FIRST: f64 = 64.0;
const FEWEST_BEATS: f64 = 0.5;
const FEWEST_KEYS: f32 = 14.0;
const ALL_KEYS: Rangef = Rangef { min: -1.0, max: 128.0 };

/// What the user has chosen. The rest follows the score.
#[derive(Default)]
pub(super) struct Zoom {
    start: f64,
    beats: Option<f64>,
    pitches: Option<Rangef>,
}

/// All that a score covers.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    beats: f64,
    pitches: Rangef,
}

impl Extent {
    pub(super) fn of(schedule: &Schedule) -> Self {
        let pitches = schedule.notes().iter().map(|note| Rangef::point(note.pitch.0));
        let used = pitches.reduce(|a, b| Rangef::new(a.min.min(b.min), a.max.max(b.max)));
        let used = used.unwrap_or(Rangef::point(66.0)).expand(2.0);
        let pitches = used.expand((FEWEST_KEYS - used.span()).max(0.0) / 2.0);
        Self { beats: schedule.loop_length().0, pitches: pitches.intersection(ALL_KEYS) }
    }
}

impl Zoom {
    pub(super) fn view(&mut self, rect: Rect, extent: Extent) -> View {
        let beats = self.beats.unwrap_or(MOST_BEATS_AT_FIRST).min(extent.beats);
        self.start = self.start.min(extent.beats - beats).max(0.0);
        View { rect, start: self.start, beats, pitches: self.pitches.unwrap_or(extent.pitches) }
    }

    pub(super) fn fit(&mut self) {
        *self = Self { start: 0.0, beats: Some(f64::INFINITY), pitches: None };
    }

    /// The beat at `x` stays where it is.
    pub(super) fn zoom_time(&mut self, view: &View, factor: f32, x: f32) {
        let (fixed, beats) =
            (view.beat_at(x).0, (view.beats / f64::from(factor)).max(FEWEST_BEATS));
        self.start = fixed - (fixed - view.start) * beats / view.beats;
        self.beats = Some(beats);
    }

    pub(super) fn zoom_pitch(&mut self, view: &View, factor: f32, y: f32) {
        let factor = factor.min(view.pitches.span() / FEWEST_KEYS);
        let fixed = view.pitch_at(y);
        let moved = |pitch: f32| fixed + (pitch - fixed) / factor;
        let pitches = Rangef::new(moved(view.pitches.min), moved(view.pitches.max));
        self.pitches = Some(pitches.intersection(ALL_KEYS));
    }

    /// Pitches move only once the user has zoomed them: until then all notes are in view.
    pub(super) fn pan(&mut self, view: &View, points: Vec2) {
        self.start -= f64::from(points.x) / view.beat_width();
        if let Some(pitches) = &mut self.pitches {
            let up = (points.y / view.key_height()).min(ALL_KEYS.max - pitches.max);
            let up = up.max(ALL_KEYS.min - pitches.min);
            *pitches = Rangef::new(pitches.min + up, pitches.max + up);
        }
    }

    pub(super) fn turn_to(&mut self, beat: Beats) {
        self.start = beat.0;
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    pub(super) rect: Rect,
    start: f64,
    beats: f64,
    pub(super) pitches: Rangef,
}

impl View {
    pub(crate) fn start(&self) -> Beats {
        Beats(self.start)
    }

    pub(crate) fn end(&self) -> Beats {
        Beats(self.start + self.beats)
    }

    pub(super) fn shows(&self, beat: Beats) -> bool {
        self.start() <= beat && beat < self.end()
    }

    pub(super) fn beat_width(&self) -> f64 {
        f64::from(self.rect.width()) / self.beats
    }

    pub(super) fn key_height(&self) -> f32 {
        self.rect.height() / self.pitches.span()
    }

    /// Never far outside the view, however long a note is.
    pub(super) fn x(&self, beat: Beats) -> f32 {
        let x = self.rect.left() + ((beat.0 - self.start) * self.beat_width()) as f32;
        x.max(self.rect.left() - 8.0).min(self.rect.right() + 8.0)
    }

    pub(super) fn row(&self, pitch: f32) -> Rangef {
        let y = self.rect.bottom() - (pitch - self.pitches.min) * self.key_height();
        Rangef::point(y).expand(self.key_height() / 2.0)
    }

    /// With a gap to its neighbours, and large enough to see.
    pub(crate) fn note_rect(&self, note: &Note) -> Rect {
        let (left, row) = (self.x(note.start), self.row(note.pitch.0));
        let height = (row.span() - 1.0).max(3.0);
        let across = Rangef::new(left, (self.x(note.end) - 1.0).max(left + 1.5));
        Rect::from_x_y_ranges(across, Rangef::point(row.center()).expand(height / 2.0))
    }

    pub(super) fn beat_at(&self, x: f32) -> Beats {
        Beats(self.start + f64::from(x - self.rect.left()) / self.beat_width())
    }

    fn pitch_at(&self, y: f32) -> f32 {
        self.pitches.min + (self.rect.bottom() - y) / self.key_height()
    }
}
