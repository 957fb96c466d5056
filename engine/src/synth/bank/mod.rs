//! The oscillator bank. Each oscillator of each note is a lane, and sixteen lanes are a vector.
//!
//! Time passes in ticks, which are counted from the first note and not from the host's blocks. So
//! the sound does not depend on where those fall.

mod bus;
mod group;
mod handle;
mod kernel;
mod lane;
mod oscillator;
mod plan;
mod sinc;
mod tape;
mod vector;

use fearless_simd::Simd;

use self::bus::Bus;
use self::group::{Group, Scratch};
pub(super) use self::group::{Kind, Motion, Reader, Seat};
pub(super) use self::handle::{Course, Handle};
use self::lane::Widen;
pub(super) use self::lane::{Contour, Lane, Level, Modulator, NEVER, Oscillator, Sieve, Tuning};
pub(super) use self::oscillator::Shape;
pub(super) use self::tape::Tape;
use self::vector::{LANES, with_vectors};
use super::Frame;
use super::effects::{Effects, Sends};

/// The frames between two plans. A power of two.
pub(super) const TICK: usize = 32;

const MOST_GROUPS: usize = 1024;

/// How long a note that is cut or picked up takes to fade.
const FADE_SECONDS: f32 = 0.005;

/// How long a controller takes to go two thirds of its way.
const FOLLOW_SECONDS: f32 = 0.004;

#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub(super) rate: f32,
    /// The frames that remain of this tick, from 1 to [`TICK`].
    pub(super) left: usize,
    pub(super) fade_frames: f32,
    /// The share of its way that a controller goes in a tick.
    follow: f32,
    settling_frames: f32,
}

/// A lane that is ready to start.
pub(super) struct Start {
    pub(super) kind: Kind,
    pub(super) lane: Lane,
    pub(super) seat: Seat,
    pub(super) motion: Motion,
}

pub(super) struct Bank {
    pub(super) processor: fearless_simd::Level,
    pub(super) clock: Clock,
    /// Grows within its capacity.
    groups: Vec<Group>,
    /// The groups that sound. Those with the same sends are neighbours.
    order: Vec<usize>,
    idle: Vec<usize>,
    scratch: Box<Scratch>,
    bus: Box<Bus>,
}

impl Bank {
    pub(super) fn new(rate: f32) -> Self {
        Self {
            processor: fearless_simd::Level::new(),
            clock: Clock {
                rate,
                left: TICK,
                fade_frames: FADE_SECONDS * rate,
                follow: 1.0 - (-(TICK as f32) / (FOLLOW_SECONDS * rate)).exp(),
                settling_frames: 20.0 * FOLLOW_SECONDS * rate,
            },
            groups: Vec::with_capacity(MOST_GROUPS),
            order: Vec::with_capacity(MOST_GROUPS),
            idle: Vec::with_capacity(MOST_GROUPS),
            scratch: Box::new(Scratch::new()),
            bus: Box::default(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// Whether voices should make way, so that there is always a group for a new one.
    pub(super) fn is_crowded(&self) -> bool {
        self.order.len() > MOST_GROUPS * 3 / 4
    }

    pub(super) fn clear(&mut self) {
        self.groups.clear();
        self.order.clear();
        self.idle.clear();
        self.clock.left = TICK;
    }

    /// Gives `None` if there is no room.
    pub(super) fn start(&mut self, voice: u16, start: Start) -> Option<Handle<'_>> {
        let has_room = |group: &Group| group.free_lane().is_some() && group.kind == start.kind;
        let known = self.order.iter().copied().find(|index| has_room(&self.groups[*index]));
        let index = known.or_else(|| self.open(start.kind))?;
        let group = &mut self.groups[index];
        let lane = group.free_lane()?;
        group.seat(lane, voice, start.lane, start.seat);
        group.stir(start.motion);
        Some(Handle { group, lane, clock: self.clock })
    }

    fn open(&mut self, kind: Kind) -> Option<usize> {
        let index = self.idle.pop().unwrap_or(self.groups.len());
        let group = Group::new(kind);
        match self.groups.get_mut(index) {
            Some(idle) => *idle = group,
            None if index < MOST_GROUPS => self.groups.push(group),
            None => return None,
        }
        let alike = self.order.iter().rposition(|at| self.groups[*at].kind.sends == kind.sends);
        self.order.insert(alike.map_or(self.order.len(), |at| at + 1), index);
        Some(index)
    }

    /// Shows every lane to `visit`, with its voice.
    pub(super) fn each_lane(&mut self, mut visit: impl FnMut(u16, Handle)) {
        for index in &self.order {
            let group = &mut self.groups[*index];
            for lane in 0..LANES {
                if let Some(voice) = group.voice(lane) {
                    visit(voice, Handle { group, lane, clock: self.clock });
                }
            }
        }
    }

    pub(super) fn each_lane_of(&mut self, voice: u16, mut visit: impl FnMut(Handle)) {
        for index in &self.order {
            let group = &mut self.groups[*index];
            for lane in group.lanes_of(voice) {
                visit(Handle { group, lane, clock: self.clock });
            }
        }
    }

    /// Takes out a voice that has not sounded yet.
    pub(super) fn remove(&mut self, voice: u16) {
        for index in &self.order {
            let group = &mut self.groups[*index];
            for lane in group.lanes_of(voice) {
                group.vacate(lane);
            }
        }
        self.close_empty_groups();
    }

    /// Fades a voice over to copies with other sends. Gives the number of new lanes.
    pub(super) fn reroute(&mut self, voice: u16, sends: Sends) -> u16 {
        let mut copies = 0;
        for index in 0..self.groups.len() {
            for at in self.groups[index].lanes_of(voice) {
                let group = &mut self.groups[index];
                let mut lane = Lane::get(&group.lanes, at);
                let is_due = group.kind.sends != sends && lane.level.fade_step >= 0.0;
                let Some(seat) = group.seats[at].clone().filter(|_| is_due) else { continue };
                let (is_wide, is_dimmed) = (group.is_wide, group.is_dimmed);
                let (kind, motion) =
                    (Kind { sends, ..group.kind }, group.motion.renewed(self.clock));
                Handle { group, lane: at, clock: self.clock }.cut();
                lane.level.fade_in(self.clock.fade_frames, self.clock);
                if let Some(copy) = self.start(voice, Start { kind, lane, seat, motion }) {
                    copy.group.is_wide |= is_wide;
                    copy.group.is_dimmed |= is_dimmed;
                    copies += 1;
                }
            }
        }
        copies
    }

    /// Feeds up to `clock.left` frames to the effects. `ended` is told each ended lane's voice.
    pub(super) fn render(&mut self, frames: usize, out: &mut Effects, ended: &mut dyn FnMut(u16)) {
        if !self.is_empty() {
            with_vectors!(self.processor, simd => self.render_with(simd, frames, out, ended));
        }
    }

    #[inline(always)]
    fn render_with<S: Simd>(
        &mut self,
        simd: S,
        frames: usize,
        out: &mut Effects,
        ended: &mut dyn FnMut(u16),
    ) {
        let mut sum: [Frame; TICK] = Default::default();
        let span = (frames, self.clock.left as f32);
        for (at, index) in self.order.iter().enumerate() {
            self.groups[*index].render(simd, span, &mut self.scratch, &mut self.bus);
            let sends = &self.groups[*index].kind.sends;
            if self.order.get(at + 1).is_none_or(|next| self.groups[*next].kind.sends != *sends) {
                self.bus.drain(simd, &mut sum[..frames]);
                out.add(&sum[..frames], sends);
            }
        }
        self.clock.left -= frames;
        if self.clock.left == 0 {
            self.clock.left = TICK;
            let mut has_endings = false;
            for index in &self.order {
                let group = &mut self.groups[*index];
                has_endings |= group.retire(ended);
                group.advance(simd, self.clock.follow);
            }
            if has_endings {
                self.close_empty_groups();
            }
        }
    }

    fn close_empty_groups(&mut self) {
        self.idle.extend(self.order.extract_if(.., |index| self.groups[*index].is_empty()));
    }
}
