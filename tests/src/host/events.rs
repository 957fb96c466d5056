//! What the plugin sends to the host.

use std::collections::BTreeSet;

use clack_host::events::io::{OutputEventBuffer, TryPushError};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::{Pckn, UnknownEvent};

use super::Host;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// Counted over all the blocks so far.
    pub frame: u64,
    pub message: Message,
}

/// Channels count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message {
    On { channel: u8, key: u8, velocity: u8 },
    Off { channel: u8, key: u8 },
    Tuning { channel: u8, key: u8, semitones: f64 },
    Controller { channel: u8, number: u8, value: u8 },
    Bend { channel: u8, value: u16 },
    Program { channel: u8, program: u8 },
}

/// The host's queue for one block.
pub(super) struct Queue {
    pub(super) first_frame: u64,
    pub(super) room: usize,
    pub(super) events: Vec<Event>,
}

impl OutputEventBuffer for Queue {
    fn try_push(&mut self, event: &UnknownEvent) -> Result<(), TryPushError> {
        self.room = self.room.checked_sub(1).ok_or(TryPushError::new())?;
        let frame = self.first_frame + u64::from(event.header().time());
        self.events.extend(message(event).map(|message| Event { frame, message }));
        Ok(())
    }
}

fn message(event: &UnknownEvent) -> Option<Message> {
    let address = |target: Pckn| (target.raw_channel() as u8, target.raw_key() as u8);
    Some(match event.as_core_event()? {
        CoreEventSpace::NoteOn(on) => {
            let (channel, key) = address(on.pckn());
            Message::On { channel, key, velocity: (on.velocity() * 127.0).round() as u8 }
        }
        CoreEventSpace::NoteOff(off) => {
            let (channel, key) = address(off.pckn());
            Message::Off { channel, key }
        }
        CoreEventSpace::NoteExpression(tuning) => {
            let (channel, key) = address(tuning.pckn());
            Message::Tuning { channel, key, semitones: tuning.value() }
        }
        CoreEventSpace::Midi(midi) => {
            let [status, first, second] = midi.data();
            let channel = status & 0x0F;
            match status & 0xF0 {
                0xB0 => Message::Controller { channel, number: first, value: second },
                0xC0 => Message::Program { channel, program: first },
                0xE0 => Message::Bend { channel, value: u16::from(second) << 7 | u16::from(first) },
                _ => return None,
            }
        }
        _ => return None,
    })
}

impl Host {
    /// The frame and the key of each note-on so far.
    pub fn ons(&self) -> Vec<(u64, u8)> {
        let on = |event: &Event| match event.message {
            Message::On { key, .. } => Some((event.frame, key)),
            _ => None,
        };
        self.events.iter().filter_map(on).collect()
    }

    /// The frame and the key of each note-off so far.
    pub fn offs(&self) -> Vec<(u64, u8)> {
        let off = |event: &Event| match event.message {
            Message::Off { key, .. } => Some((event.frame, key)),
            _ => None,
        };
        self.events.iter().filter_map(off).collect()
    }

    /// The key of each note-on so far.
    pub fn keys(&self) -> Vec<u8> {
        self.ons().into_iter().map(|(_, key)| key).collect()
    }

    /// The channels and keys that are still on. Fails on a doubled note-on or a stray note-off.
    #[track_caller]
    pub fn held(&self) -> Vec<(u8, u8)> {
        let mut held = BTreeSet::new();
        for event in &self.events {
            let is_in_turn = match event.message {
                Message::On { channel, key, .. } => held.insert((channel, key)),
                Message::Off { channel, key } => held.remove(&(channel, key)),
                _ => true,
            };
            assert!(is_in_turn, "{event:?} is out of turn");
        }
        held.into_iter().collect()
    }
}
