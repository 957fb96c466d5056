//! Playing a score's parts into their tracks.

use tactus_engine::{Control, Mix, Semitones};

use super::clock::Clock;
use super::codes::{CHANNELS, MOST_NAME_BYTES, TRACK_NAME};
use super::setup::{Setup, Wheel};
use super::track::Track;
use crate::score::{ControlChange, Note, Part, Score};

pub(super) fn part_tracks(score: &Score, clock: Clock) -> impl Iterator<Item = Track> {
    Band::new(score, clock).play().into_iter().map(|player| player.track)
}

/// One part on its way into its track.
struct Player<'a> {
    part: &'a Part,
    track: Track,
    /// That of its latest note, or else its first.
    strip: Option<u32>,
    mix: Mix,
    /// What the score's own controllers have set.
    asked: Setup,
    /// That under its program and mix.
    setup: Setup,
    /// What this track has sent. A DAW gives each track an instrument of its own.
    sent: Setup,
    last_start: Option<u64>,
}

/// What a synth that plays the whole file knows of a channel, which parts may share.
struct Channel {
    setup: Setup,
    wheel: Wheel,
    busy_until: u64,
    last_player: usize,
}

struct Band<'a> {
    score: &'a Score,
    clock: Clock,
    players: Vec<Player<'a>>,
    channels: [Channel; CHANNELS],
}

impl<'a> Band<'a> {
    fn new(score: &'a Score, clock: Clock) -> Self {
        let channels = widest_bends(score).map(|widest| Channel {
            setup: Setup::default(),
            wheel: Wheel::reaching(widest),
            busy_until: 0,
            last_player: 0,
        });
        let player = |part: &'a Part| {
            let mut track = Track::new(part.channel);
            track.meta(
                0,
                TRACK_NAME,
                &part.name.as_bytes()[..part.name.floor_char_boundary(MOST_NAME_BYTES)],
            );
            channels[usize::from(part.channel)].wheel.introduce(&mut track);
            let (mix, asked, setup, sent) = Default::default();
            Player { part, track, strip: None, mix, asked, setup, sent, last_start: None }
        };
        let players = score.parts().iter().map(player).collect();
        Self { score, clock, players, channels }
    }

    fn play(mut self) -> Vec<Player<'a>> {
        let (score, clock) = (self.score, self.clock);
        let entrances = self.entrances();
        let mut controls = score.controls().iter().peekable();
        let mut control_until = |band: &mut Self, tick: u64| {
            while let Some(change) = controls.next_if(|change| clock.tick(change.at) <= tick) {
                band.control(change);
            }
        };
        // A bank is chosen before its program.
        control_until(&mut self, 0);
        self.tune_up(&entrances);
        for note in score.notes() {
            let (start, end) = clock.ticks(note);
            control_until(&mut self, start);
            self.note(note, start, end);
        }
        control_until(&mut self, u64::MAX);
        for channel in self.channels.iter_mut().filter(|channel| channel.wheel.tuning != 0.0) {
            channel.wheel.tuning = 0.0;
            channel.wheel.send(&mut self.players[channel.last_player].track, channel.busy_until);
        }
        self.players
    }

    /// The parts that have notes, in the order in which they come in. Each takes its first mix.
    fn entrances(&mut self) -> Vec<usize> {
        let mut order = Vec::new();
        for note in self.score.notes() {
            let index = self.score.part_index(note);
            if self.players[index].strip.is_none() {
                self.players[index].take_mix(note, self.score);
                order.push(index);
            }
            if order.len() == self.players.len() {
                break;
            }
        }
        order
    }

    /// Sets each part up at the start, unless that would disturb an earlier one on its channel.
    fn tune_up(&mut self, entrances: &[usize]) {
        let mut first_setups = [None; CHANNELS];
        for index in entrances {
            let player = &mut self.players[*index];
            let (setup, channel) = (player.setup, usize::from(player.part.channel));
            if *first_setups[channel].get_or_insert(setup) == setup {
                setup.send(&[player.sent], &mut player.track, 0);
                (player.sent, self.channels[channel].setup) = (setup, setup);
            }
        }
    }

    fn control(&mut self, change: &ControlChange) {
        let (player, tick) = (&mut self.players[change.part as usize], self.clock.tick(change.at));
        let channel = &mut self.channels[usize::from(player.part.channel)];
        match change.control {
            Control::Controller { number, mut value } => {
                if let Some(asked) = player.asked.controller(number) {
                    *asked = value;
                    player.remix();
                    value = player.setup.controller(number).map_or(value, |mixed| *mixed);
                    let known = [&mut player.sent, &mut channel.setup];
                    known
                        .into_iter()
                        .filter_map(|setup| setup.controller(number))
                        .for_each(|known| *known = value);
                }
                player.track.controller(tick, number, value);
            }
            Control::Bend(bend) => {
                channel.wheel.bend = bend.0;
                channel.wheel.send(&mut player.track, tick);
            }
        }
    }

    fn note(&mut self, note: &Note, start: u64, end: u64) {
        let Some((key, tuning)) = nearest_key(note) else { return };
        let index = self.score.part_index(note);
        let player = &mut self.players[index];
        let channel = &mut self.channels[usize::from(player.part.channel)];
        if player.last_start.replace(start) != Some(start) {
            player.take_mix(note, self.score);
            let setup = player.setup;
            // A part takes its channel back only in a silence, or two would fight at every note.
            if setup != player.sent || (setup != channel.setup && channel.busy_until <= start) {
                setup.send(&[player.sent, channel.setup], &mut player.track, start);
                (player.sent, channel.setup) = (setup, setup);
            }
        }
        if channel.wheel.tuning != tuning.0 {
            channel.wheel.tuning = tuning.0;
            channel.wheel.send(&mut player.track, start);
        }
        (channel.busy_until, channel.last_player) = (channel.busy_until.max(end), index);
        player.track.note(start, end, key, note.velocity);
    }
}

impl Player<'_> {
    fn take_mix(&mut self, note: &Note, score: &Score) {
        if self.strip.replace(note.strip) != Some(note.strip) {
            self.mix = score.strips()[note.strip as usize].mix;
            self.remix();
        }
    }

    fn remix(&mut self) {
        self.setup = self.asked.mixed(self.part.program, self.mix);
    }
}

/// Within half a cent, as a frequency with two decimals is.
fn is_on_key(note: &Note) -> bool {
    (f64::from(key_near(note)) - note.pitch).abs() < 0.005
}

fn key_near(note: &Note) -> u8 {
    (note.pitch + 0.5) as u8
}

fn nearest_key(note: &Note) -> Option<(u8, Semitones)> {
    if is_on_key(note) {
        Some((key_near(note), Semitones(0.0)))
    } else {
        Semitones(note.pitch as f32).nearest_key()
    }
}

/// For each channel, the most that a bend and a pitch between the keys may add up to.
fn widest_bends(score: &Score) -> [f32; CHANNELS] {
    let channel = |part: usize| usize::from(score.parts()[part].channel);
    let (mut bends, mut tunings) = ([0.0_f32; CHANNELS], [0.0; CHANNELS]);
    for change in score.controls() {
        if let Control::Bend(bend) = change.control {
            let widest = &mut bends[channel(change.part as usize)];
            *widest = widest.max(bend.0.abs());
        }
    }
    for note in score.notes().iter().filter(|note| !is_on_key(note)) {
        tunings[channel(score.part_index(note))] = 0.5;
    }
    std::array::from_fn(|channel| bends[channel] + tunings[channel])
}
