//! The model's end on the audio thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tactus_engine::{HostTime, KeyEvent, MidiEvent, MidiPort, Player, Publisher, Settings};

use crate::model::{KeySender, TakeSender};

/// Until a host says otherwise.
const FIRST_RATE: f64 = 48_000.0;
const INAUDIBLE: f32 = 1e-4;

pub(crate) struct Processor {
    player: Player,
    /// Only for its status, which is read without a lock.
    publisher: Publisher,
    take: TakeSender,
    keys: KeySender,
    /// Set by each block that is not silent, so that a window at rest wakes to show its level.
    has_sounded: Arc<AtomicBool>,
    rate: f64,
    input_channels: u32,
}

/// A port whose keys also reach the capture.
struct Tapped<'a, Port> {
    port: &'a mut Port,
    keys: &'a mut KeySender,
}

impl Processor {
    pub(crate) fn new(
        publisher: Publisher,
        take: TakeSender,
        keys: KeySender,
        has_sounded: Arc<AtomicBool>,
    ) -> Self {
        let player = Player::new(&publisher, FIRST_RATE);
        Self { player, publisher, take, keys, has_sounded, rate: FIRST_RATE, input_channels: 0 }
    }

    /// Allocates.
    pub(crate) fn activate(&mut self, rate: f64, input_channels: u32) {
        self.player.set_rate(rate);
        self.take.set_rate((input_channels > 0).then_some(rate.round() as u32));
        self.rate = rate;
        self.input_channels = input_channels;
    }

    pub(crate) fn reset(&mut self) {
        self.player.reset();
    }

    /// `left` and `right` hold the audio input, which is recorded but never passed on.
    pub(crate) fn process(
        &mut self,
        time: &HostTime,
        settings: &Settings,
        left: &mut [f32],
        right: &mut [f32],
        port: &mut impl MidiPort,
    ) {
        match self.input_channels {
            0 => {}
            1 => self.take.send(left, left),
            _ => self.take.send(left, right),
        }
        let mut port = Tapped { port, keys: &mut self.keys };
        self.player.process(time, settings, left, right, &mut port);
        self.keys.advance(left.len(), self.rate, self.publisher.status());
        if left.iter().chain(&*right).any(|sample| sample.abs() > INAUDIBLE) {
            self.has_sounded.store(true, Ordering::Relaxed);
        }
    }
}

impl<Port: MidiPort> MidiPort for Tapped<'_, Port> {
    fn receive(&mut self) -> Option<KeyEvent> {
        self.port.receive().inspect(|key| self.keys.send(*key))
    }

    fn send(&mut self, frame: u32, event: MidiEvent) -> bool {
        self.port.send(frame, event)
    }

    fn tunes_notes(&self) -> bool {
        self.port.tunes_notes()
    }
}
