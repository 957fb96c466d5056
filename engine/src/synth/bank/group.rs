//! Up to sixteen lanes that run the same code and feed the same effects.

use fearless_simd::prelude::*;

use super::bus::Bus;
use super::kernel::{Saws, Work};
use super::lane::{Lane, Lanes, Widen};
use super::oscillator::Shape;
use super::sinc::Kernels;
use super::tape::{Tape, WINDOW};
use super::vector::{LANES, Row, apart};
use super::{Clock, TICK};
use crate::synth::effects::Sends;
use crate::synth::{Cycle, Pass};

/// What the lanes of a group have in common.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::synth) struct Kind {
    pub(in crate::synth) shape: Shape,
    pub(in crate::synth) has_fm: bool,
    pub(in crate::synth) pass: Option<Pass>,
    pub(in crate::synth) sends: Sends,
}

/// For how many more frames each side of a sound changes. What stands still is not planned.
#[derive(Clone, Copy, Default)]
pub(in crate::synth) struct Motion {
    pub(in crate::synth) level: f32,
    pub(in crate::synth) pitch: f32,
    pub(in crate::synth) filter: f32,
    pub(in crate::synth) steering: f32,
}

impl Motion {
    /// For a lane that fades in among others.
    pub(super) fn renewed(self, clock: Clock) -> Self {
        let level = self.level.max(clock.fade_frames);
        Self { level, pitch: self.pitch.max(1.0), filter: self.filter.max(1.0), ..self }
    }
}

/// What a lane has besides the numbers that are worked on as vectors.
#[derive(Clone)]
pub(in crate::synth) struct Seat {
    pub(in crate::synth) gain: f32,
    pub(in crate::synth) pan: f32,
    /// Whether a slur moves its pitch.
    pub(in crate::synth) follows_keys: bool,
    pub(in crate::synth) reader: Reader,
}

#[derive(Clone)]
pub(in crate::synth) enum Reader {
    None,
    Cycle(Cycle),
    Tape(Tape),
}

/// Room that every group works in.
pub(super) struct Scratch {
    phases: [Row<i32>; TICK],
    waves: [Row; TICK],
    window: [f32; WINDOW],
    kernels: &'static Kernels,
}

impl Scratch {
    pub(super) fn new() -> Self {
        let (phases, waves) = Default::default();
        Self { phases, waves, window: [0.0; WINDOW], kernels: Kernels::shared() }
    }
}

#[derive(Default)]
pub(super) struct Group {
    pub(super) kind: Kind,
    pub(super) motion: Motion,
    /// A bit for each lane that is taken.
    taken: u16,
    /// A bit for each lane that ends with this tick.
    ending: u16,
    needs_plan: bool,
    /// Whether any lane has left the middle.
    pub(super) is_wide: bool,
    /// Whether lanes without a filter have had their brightness lowered.
    pub(super) is_dimmed: bool,
    /// The voice of each lane that is taken.
    voices: [u16; LANES],
    pub(super) lanes: Lanes,
    pub(super) seats: [Option<Seat>; LANES],
}

/// The places of the bits that are set.
fn bits(mut mask: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = mask.trailing_zeros() as usize;
        mask &= mask.checked_sub(1)?;
        Some(place)
    })
}

impl Group {
    pub(super) fn new(kind: Kind) -> Self {
        Self { kind, ..Self::default() }
    }

    pub(super) fn voice(&self, lane: usize) -> Option<u16> {
        (self.taken >> lane & 1 == 1).then_some(self.voices[lane])
    }

    pub(super) fn lanes_of(&self, voice: u16) -> impl Iterator<Item = usize> + use<> {
        let owned = (0..LANES).map(|lane| u16::from(self.voices[lane] == voice) << lane);
        bits(owned.fold(0, |mask, bit| mask | bit) & self.taken)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.taken == 0
    }

    pub(super) fn free_lane(&self) -> Option<usize> {
        Some(self.taken.trailing_ones() as usize).filter(|lane| *lane < LANES)
    }

    pub(super) fn seat(&mut self, index: usize, voice: u16, lane: Lane, seat: Seat) {
        self.voices[index] = voice;
        lane.put(&mut self.lanes, index);
        self.seats[index] = Some(seat);
        self.taken |= 1 << index;
    }

    pub(super) fn vacate(&mut self, index: usize) {
        Lane::default().put(&mut self.lanes, index);
        self.taken &= !(1 << index);
        self.ending &= !(1 << index);
        self.seats[index] = None;
    }

    /// Frees the lanes that have ended, and says whether there were any.
    #[inline]
    pub(super) fn retire(&mut self, ended: &mut dyn FnMut(u16)) -> bool {
        let ending = self.ending;
        for lane in bits(ending) {
            self.vacate(lane);
            ended(self.voices[lane]);
        }
        ending != 0
    }

    pub(super) fn stir(&mut self, more: Motion) {
        // The last plan must start where it ends, so that it leaves every ramp flat.
        let extend = |frames: &mut f32, more: f32| {
            if more > 0.0 {
                *frames = frames.max(more + 3.0 * TICK as f32);
            }
        };
        let pitch = more.pitch.max(more.steering);
        extend(&mut self.motion.steering, more.steering);
        extend(&mut self.motion.pitch, pitch);
        extend(&mut self.motion.filter, more.filter.max(more.steering));
        // Clocks run only while the level is planned.
        extend(&mut self.motion.level, more.level.max(pitch).max(more.filter));
        self.needs_plan = true;
    }

    #[inline(always)]
    pub(super) fn advance<S: Simd>(&mut self, simd: S, follow: f32) {
        let Motion { level, pitch, filter, steering } = &mut self.motion;
        if *level > 0.0 {
            self.lanes.advance(simd, (*steering > 0.0).then_some(follow));
            for frames in [level, pitch, filter, steering] {
                *frames -= TICK as f32;
            }
            self.needs_plan = true;
        }
    }

    #[inline(always)]
    fn plan<S: Simd>(&mut self, simd: S, left: f32) {
        if self.motion.pitch > 0.0 {
            self.lanes.plan_pitch(simd, self.kind.shape, left);
        }
        if self.motion.filter > 0.0 && (self.kind.pass.is_some() || self.is_dimmed) {
            self.lanes.plan_filter(simd, left);
            if self.kind.pass.is_none() {
                self.lanes.plan_dimming(simd);
            }
        }
        self.ending =
            self.taken & self.lanes.plan_level(simd, 0.5 / self.kind.shape.height(), left);
        self.needs_plan = false;
    }

    /// Adds `frames` frames to the bus, of the `left` that remain of the tick.
    #[inline(always)]
    pub(super) fn render<S: Simd>(
        &mut self,
        simd: S,
        (frames, left): (usize, f32),
        scratch: &mut Scratch,
        bus: &mut Bus,
    ) {
        if self.needs_plan {
            apart(
                simd,
                #[inline(always)]
                || self.plan(simd, left),
            );
        }
        let Kind { shape, has_fm, pass, .. } = self.kind;
        let work = match pass {
            None if !self.is_dimmed => Work::None,
            Some(Pass::Low) if self.motion.filter <= 0.0 => Work::Still,
            _ => Work::Full,
        };
        let sums = bus.sums(self.is_wide, frames);
        if shape == Shape::Saw && !has_fm {
            let oscillator = &self.lanes.oscillator;
            let mut saws = Saws {
                phase: oscillator.phase.load(simd),
                step: oscillator.step.load(simd),
                sharpness: oscillator.sharpness.load(simd),
            };
            self.lanes.mix(simd, &mut saws, work, left, sums);
            self.lanes.oscillator.phase.store(saws.phase);
        } else {
            let (phases, waves) = (&mut scratch.phases[..frames], &mut scratch.waves[..frames]);
            let lanes = &mut self.lanes;
            apart(
                simd,
                #[inline(always)]
                || lanes.oscillate(simd, (shape, has_fm), left, phases, waves),
            );
            if matches!(shape, Shape::Cycle | Shape::Recording) {
                self.read(simd, frames, scratch);
            }
            let waves = &scratch.waves[..frames];
            apart(
                simd,
                #[inline(always)]
                || self.lanes.mix(simd, &mut waves.iter(), work, left, sums),
            );
        }
    }

    /// Waves from memory go lane by lane, since gathering them into a vector is no faster.
    #[inline(always)]
    fn read<S: Simd>(&mut self, simd: S, frames: usize, scratch: &mut Scratch) {
        let Scratch { phases, waves, window, kernels } = scratch;
        let waves = &mut waves[..frames];
        for (lane, seat) in self.seats.iter_mut().enumerate() {
            let speed = self.lanes.oscillator.speed.0[lane];
            match seat.as_mut().map(|seat| &mut seat.reader) {
                Some(Reader::Cycle(cycle)) => {
                    let Some(table) = cycle.table(speed) else { continue };
                    for (wave, phase) in waves.iter_mut().zip(&*phases) {
                        wave.0[lane] = table.at(phase.0[lane]);
                    }
                }
                Some(Reader::Tape(tape)) => {
                    tape.play(simd, speed, (kernels, window), lane, waves);
                    self.ending |= u16::from(tape.is_over()) << lane;
                }
                Some(Reader::None) | None => {}
            }
        }
    }
}
