//! Turns the host's transport, or our own clock, into spans of even time.

mod follower;
mod host;
mod origin;
mod span;

use std::ops::Range;

use follower::{Follower, Sighting};
pub use host::HostTime;
use host::Reader;
use origin::Origin;
pub(crate) use span::{Jump, Moment, Span};

use crate::publish::Driver;
use crate::schedule::Schedule;
use crate::settings::{Settings, TempoSource};
use crate::units::Beats;

/// Ardour rounds its position to this share of a beat.
const TICK: f64 = 1.0 / 1920.0;

/// A host that is nearer than this to where we expect it has not jumped.
const SEEK_SECONDS: f64 = 0.01;

/// How time runs in one block.
#[derive(Clone, Copy)]
pub(crate) struct Motion {
    pub(crate) driver: Driver,
    /// Positions are beats under the host's tempo, and seconds under the score's.
    pub(crate) tempo: TempoSource,
    pub(crate) host_beats_per_minute: f64,
    /// At the block's first frame.
    pub(crate) position: f64,
    /// Whether our own clock has started again, from position 0.
    pub(crate) has_restarted: bool,
}

#[derive(Default)]
pub(crate) struct Transport {
    reader: Reader,
    origin: Origin,
    follower: Follower,
    /// What the follower's position means, if it runs.
    running: Option<(Driver, TempoSource)>,
    plays_alone: bool,
    seconds: f64,
}

impl Transport {
    /// Starts or restarts our own clock, or stops it.
    pub(crate) fn play_alone(&mut self, play: bool) {
        self.plays_alone = play;
        self.running.take_if(|(driver, _)| *driver == Driver::Editor);
    }

    /// Forgets the host's past. Our own clock plays on.
    pub(crate) fn reset(&mut self) {
        (self.reader, self.running) = (Reader::default(), None);
    }

    /// Call it once for each block that has frames, before [`Self::next_span`].
    pub(crate) fn begin(
        &mut self,
        host: &HostTime,
        settings: &Settings,
        schedule: &Schedule,
        frames: usize,
        rate: f64,
    ) -> Motion {
        let usual_tempo = schedule.tempo().beats_per_minute_at(Beats(0.0));
        let now = self.reader.read(host, frames as f64 / rate, usual_tempo);
        self.origin.update(settings.start_bar, host, &now, schedule.meter().bar(0).length().0);
        // A host that plays may give its tempo a block late, and a change of unit would be a jump.
        let tempo = if now.has_tempo || host.playing { settings.tempo } else { TempoSource::Score };
        let (position, origin, looped, per_second) = match tempo {
            TempoSource::Host => {
                (now.beats, self.origin.beats, now.loop_beats, now.beats_per_second)
            }
            TempoSource::Score => (now.seconds, self.origin.seconds, now.loop_seconds, 1.0),
        };
        let sighting = Sighting {
            position: position - origin,
            speed: per_second / rate,
            looped: looped.map(|(start, end)| (start - origin, end - origin)),
            beat: per_second / now.beats_per_second,
            is_unbroken: now.is_unbroken,
        };

        self.plays_alone &= !host.playing;
        let driver = match (host.playing, self.plays_alone) {
            (true, _) => Driver::Host,
            (false, true) => Driver::Editor,
            (false, false) => Driver::Stopped,
        };
        let is_new = self.running.replace((driver, tempo)) != Some((driver, tempo));
        match driver {
            Driver::Editor if is_new => self.follower.start(0.0, sighting.speed),
            Driver::Editor => self.follower.run(sighting.speed),
            Driver::Stopped => self.follower.start(sighting.position, sighting.speed),
            Driver::Host => {
                if is_new {
                    self.follower.start(sighting.position, sighting.speed);
                }
                self.follower.follow(&sighting, rate);
            }
        }
        Motion {
            driver,
            tempo,
            host_beats_per_minute: now.beats_per_second * 60.0,
            position: self.follower.position(),
            has_restarted: is_new && driver == Driver::Editor,
        }
    }

    /// The span that `frames` start with. It ends early where the host's loop does.
    pub(crate) fn next_span(&mut self, frames: Range<usize>, rate: f64) -> Span {
        let span = self.follower.next_span(frames, self.seconds, rate);
        self.seconds += span.frames.len() as f64 / rate;
        span
    }

    /// See [`Moment::seconds`].
    pub(crate) fn seconds(&self) -> f64 {
        self.seconds
    }
}
