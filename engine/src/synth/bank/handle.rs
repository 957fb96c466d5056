//! What can be done to one lane while it sounds.

use super::Clock;
use super::group::{Group, Motion, Reader, Seat};
use super::lane::{NEVER, Smooths};

/// What the mix and the part's controllers ask of a voice.
#[derive(Clone, Copy)]
pub(in crate::synth) struct Course {
    pub(in crate::synth) gain: f32,
    pub(in crate::synth) pan: f32,
    pub(in crate::synth) bend: f32,
    pub(in crate::synth) wheel: f32,
    pub(in crate::synth) brightness: f32,
}

pub(in crate::synth) struct Handle<'a> {
    pub(super) group: &'a mut Group,
    pub(super) lane: usize,
    pub(super) clock: Clock,
}

impl Seat {
    /// The middle leaves a sound as it is, and the power is the same everywhere.
    fn gains(&self, course: Course) -> [f32; 2] {
        let pan = (self.pan + course.pan).clamp(-1.0, 1.0);
        let [left, right] =
            [1.0 - pan, 1.0 + pan].map(|side| side.sqrt() * self.gain * course.gain);
        match &self.reader {
            Reader::Tape(tape) if tape.side == 1 => [0.0, right],
            Reader::Tape(tape) if tape.samples.channels > 1 => [left, 0.0],
            _ => [left, right],
        }
    }
}

impl Handle<'_> {
    pub(in crate::synth) fn release(&mut self) {
        let (lanes, lane, left) = (&mut self.group.lanes, self.lane, self.clock.left as f32);
        lanes.held_for.0[lane] = lanes.age.0[lane] - left;
        lanes.since_release.0[lane] = left;
        let level = lanes.level.contour.release_rate.0[lane].recip();
        let filter = if lanes.sieve.octaves.0[lane] == 0.0 { 0.0 } else { level };
        self.group.stir(Motion { level, filter, ..Motion::default() });
    }

    /// Fades out too quickly to be heard as a fade, and too slowly to click.
    pub(in crate::synth) fn cut(&mut self) {
        let (level, lane) = (&mut self.group.lanes.level, self.lane);
        let (left, step) = (self.clock.left as f32, -self.clock.fade_frames.recip());
        level.fade.0[lane] = (level.fade.0[lane] + step * left).max(0.0);
        level.fade_step.0[lane] = step;
        self.group.stir(Motion { level: self.clock.fade_frames, ..Motion::default() });
    }

    /// Goes on to another note, over `frames`, without a new attack.
    pub(in crate::synth) fn slur(&mut self, semitones: f32, frames: f32) {
        let (lanes, lane) = (&mut self.group.lanes, self.lane);
        lanes.held_for.0[lane] = NEVER;
        lanes.since_release.0[lane] = -NEVER;
        if self.group.seats[lane].as_ref().is_some_and(|seat| seat.follows_keys) {
            let tuning = &mut lanes.tuning;
            let behind = tuning.glide_slope.0[lane] * tuning.glide_left.0[lane] - semitones;
            tuning.shift.0[lane] += semitones;
            tuning.glide_slope.0[lane] = behind / frames;
            tuning.glide_left.0[lane] = (frames - self.clock.left as f32).max(0.0);
        }
        self.group.stir(Motion { pitch: frames, filter: frames, ..Motion::default() });
    }

    /// Heads for a course, or with `at_once` is on it.
    pub(in crate::synth) fn steer(&mut self, course: Course, at_once: bool) {
        let (group, lane) = (&mut *self.group, self.lane);
        let Some([left, right]) = group.seats[lane].as_ref().map(|seat| seat.gains(course)) else {
            return;
        };
        let mut is_off_course = false;
        let mut aim = |smooth: &mut Smooths, goal: f32| {
            smooth.goal.0[lane] = goal;
            if at_once {
                smooth.now.0[lane] = goal;
            }
            is_off_course |= smooth.now.0[lane] != goal;
        };
        let steering = &mut group.lanes.steering;
        aim(&mut steering.left, left);
        aim(&mut steering.right, right);
        aim(&mut steering.bend, course.bend);
        aim(&mut steering.wheel, course.wheel);
        aim(&mut steering.brightness, course.brightness);
        group.is_wide |= left != right;
        group.is_dimmed |= course.brightness < 0.0;
        if is_off_course {
            group.stir(Motion { steering: self.clock.settling_frames, ..Motion::default() });
        }
        if course.wheel > 0.0 {
            group.stir(Motion { pitch: NEVER, ..Motion::default() });
        }
    }
}
