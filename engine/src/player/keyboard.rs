//! The user's keys, which play the score's first instrument or transpose the score.

use std::sync::Arc;

use arrayvec::ArrayVec;

use super::outputs::{Held, Outputs, Tone};
use crate::midi::KeyEvent;
use crate::publish::Edition;
use crate::settings::Keys;
use crate::synth::Instrument;
use crate::units::Semitones;

const MIDDLE_C: i32 = 60;

/// A part of their own keeps the score's bends and pedal off the user's notes.
const LIVE_PART: u32 = u32::MAX;

struct Pressed {
    channel: u8,
    key: u8,
    held: Held,
}

pub(super) struct Keyboard {
    mode: Keys,
    pressed: ArrayVec<Pressed, 128>,
    transpose: i32,
    plain: Arc<Instrument>,
}

impl Keyboard {
    pub(super) fn new() -> Self {
        Self { mode: Keys::Play, pressed: ArrayVec::new(), transpose: 0, plain: Arc::default() }
    }

    /// In semitones. It holds after the key is released.
    pub(super) fn transpose(&self) -> i32 {
        self.transpose
    }

    pub(super) fn set_mode(&mut self, mode: Keys, outputs: &mut Outputs) {
        if std::mem::replace(&mut self.mode, mode) != mode {
            self.reset(outputs);
        }
    }

    pub(super) fn play(&mut self, event: KeyEvent, edition: &Edition, outputs: &mut Outputs) {
        let KeyEvent { channel, key, velocity, .. } = event;
        let same = self.pressed.iter().position(|old| (old.channel, old.key) == (channel, key));
        if let Some(same) = same {
            outputs.end(&mut self.pressed.remove(same).held);
        }
        match self.mode {
            _ if velocity == 0 || key > 127 => {}
            Keys::Play if !self.pressed.is_full() => {
                let held = outputs.start(self.tone(edition, key, velocity.min(127)), 0.0);
                self.pressed.push(Pressed { channel, key, held });
            }
            Keys::Transpose => self.transpose = i32::from(key) - MIDDLE_C,
            Keys::Play | Keys::Off => {}
        }
    }

    /// Ends the notes in the outputs that are off.
    pub(super) fn leave(&mut self, outputs: &mut Outputs) {
        self.pressed.iter_mut().for_each(|key| outputs.leave(&mut key.held));
    }

    pub(super) fn end_all(&mut self, outputs: &mut Outputs) {
        self.pressed.drain(..).for_each(|mut key| outputs.end(&mut key.held));
    }

    pub(super) fn reset(&mut self, outputs: &mut Outputs) {
        self.end_all(outputs);
        self.transpose = 0;
    }

    fn tone(&self, edition: &Edition, key: u8, velocity: u8) -> Tone {
        let strip = edition.schedule().first_played_strip();
        let tone = strip.and_then(|it| Tone::new(edition, it, Semitones(key.into()), velocity));
        let mut tone = tone.unwrap_or_else(|| Tone::plain(&self.plain, key, velocity));
        tone.part = LIVE_PART;
        tone
    }
}
