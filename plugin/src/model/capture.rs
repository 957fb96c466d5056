//! Turning a phrase that is played on a keyboard into notation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use atomic_float::AtomicF64;
use rtrb::{Consumer, Producer, RingBuffer};
use tactus_engine::{Beats, Driver, KeyEvent, MeterMap, Status};
use tactus_lang::import::{self, Grid, PlayedNote};

use super::Model;

const QUEUE_KEYS: usize = 1024;
/// A capture that is left running must not fill the memory.
const MOST_NOTES: usize = 10_000;

#[derive(Clone, Copy)]
struct TimedKey {
    event: KeyEvent,
    /// On a clock that never stops or jumps.
    at: Beats,
    /// Where the score was then, if it was playing.
    in_score: Option<Beats>,
}

#[derive(Default)]
struct Signals {
    is_capturing: AtomicBool,
    clock: AtomicF64,
}

/// The audio thread's end.
pub(crate) struct KeySender {
    queue: Producer<TimedKey>,
    signals: Arc<Signals>,
    beats_per_frame: f64,
    /// At the start of the block.
    clock: f64,
    /// How far the score is ahead of the clock, if it is playing.
    score_lead: Option<f64>,
}

pub(super) struct Capture {
    queue: Consumer<TimedKey>,
    signals: Arc<Signals>,
    phrase: Option<Phrase>,
}

#[derive(Default)]
struct Phrase {
    first: Option<TimedKey>,
    held: Vec<TimedKey>,
    notes: Vec<PlayedNote>,
}

pub(super) fn channel() -> (KeySender, Capture) {
    let (queue, consumer) = RingBuffer::new(QUEUE_KEYS);
    let signals = Arc::<Signals>::default();
    let capture = Capture { queue: consumer, signals: signals.clone(), phrase: None };
    (KeySender { queue, signals, beats_per_frame: 0.0, clock: 0.0, score_lead: None }, capture)
}

impl KeySender {
    pub(crate) fn send(&mut self, event: KeyEvent) {
        if self.signals.is_capturing.load(Relaxed) {
            let at = self.clock + f64::from(event.frame) * self.beats_per_frame;
            let in_score = self.score_lead.map(|lead| Beats(at + lead));
            self.queue.push(TimedKey { event, at: Beats(at), in_score }).ok();
        }
    }

    /// After each block, with the player's status at the block's start.
    pub(crate) fn advance(&mut self, frames: usize, rate: f64, status: Status) {
        self.score_lead = (status.driver != Driver::Stopped).then_some(status.beat.0 - self.clock);
        self.beats_per_frame = status.beats_per_minute / 60.0 / rate;
        self.clock += frames as f64 * self.beats_per_frame;
        self.signals.clock.store(self.clock, Relaxed);
    }
}

impl Capture {
    pub(super) fn note_count(&self) -> Option<usize> {
        self.phrase.as_ref().map(Phrase::note_count)
    }

    pub(super) fn collect(&mut self) {
        while let Ok(key) = self.queue.pop() {
            if let Some(phrase) = &mut self.phrase {
                phrase.add(key);
            }
        }
    }

    fn replace(&mut self, phrase: Option<Phrase>) -> Option<Phrase> {
        self.collect();
        self.signals.is_capturing.store(phrase.is_some(), Relaxed);
        std::mem::replace(&mut self.phrase, phrase)
    }
}

impl Phrase {
    fn note_count(&self) -> usize {
        self.notes.len() + self.held.len()
    }

    fn add(&mut self, new: TimedKey) {
        let address = |event: KeyEvent| (event.channel, event.key);
        self.release(new.at, |held| address(held) == address(new.event));
        if new.event.velocity > 0 && self.note_count() < MOST_NOTES {
            self.first.get_or_insert(new);
            self.held.push(new);
        }
    }

    fn release(&mut self, end: Beats, is_meant: impl Fn(KeyEvent) -> bool) {
        let released = self.held.extract_if(.., |held| is_meant(held.event));
        self.notes.extend(released.map(|TimedKey { event, at, .. }| PlayedNote {
            start: at,
            end: Beats(end.0.max(at.0)),
            key: event.key,
            velocity: event.velocity,
        }));
    }

    /// A phrase played along with the score keeps its place in the bar. Any other starts one.
    fn notation(mut self, end: Beats, meter: &MeterMap, grid: Grid) -> Option<String> {
        self.release(end, |_| true);
        let first = self.first?;
        let in_score = first.in_score.unwrap_or_default();
        let bar = meter.bar_at(in_score);
        let bar_line = first.at.0 - (in_score.0 - bar.start.0);
        self.notes.sort_by(|a, b| a.start.0.total_cmp(&b.start.0));
        for note in &mut self.notes {
            note.start.0 -= bar_line;
            note.end.0 -= bar_line;
        }
        Some(import::phrase(&self.notes, grid, (bar.upper, bar.lower)))
    }
}

impl Model {
    pub(crate) fn start_capture(&self) {
        self.core.change(|state| state.capture.replace(Some(Phrase::default())));
    }

    /// The phrase in Tactus notation, unless no key was played.
    pub(crate) fn finish_capture(&self, grid: Grid) -> Option<String> {
        let (phrase, end, playing) = self.core.change(|state| {
            let phrase = state.capture.replace(None);
            (phrase, Beats(state.capture.signals.clock.load(Relaxed)), state.playing.clone())
        });
        let schedule = playing.map_or_else(super::silent_schedule, |it| it.schedule.clone());
        phrase?.notation(end, schedule.meter(), grid)
    }
}
