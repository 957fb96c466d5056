//! Brings the host's MIDI output in line with what should sound.
//!
//! Changes gather until [`Wire::flush`], which sends an instant's note-offs, then its controls,
//! then its note-ons. What the host refuses stays owed, so no note-off is ever lost.

use arrayvec::ArrayVec;

use super::controls::Controls;
use super::{CHANNELS, MidiEvent, MidiPort, controller};
use crate::units::Semitones;

const KEYS: usize = 128;

/// A note as MIDI can send it. The channel and the key must be in range.
#[derive(Clone, Copy)]
pub(crate) struct Strike {
    pub(crate) channel: u8,
    pub(crate) key: u8,
    pub(crate) velocity: u8,
    pub(crate) detune: Semitones,
    pub(crate) program: Option<u8>,
}

#[derive(Clone, Copy, Default)]
struct Key {
    /// How many notes hold it.
    holders: u16,
    /// Whether the host has had its note-on, and no note-off since.
    is_down: bool,
    /// Whether it is in the list of releases.
    is_released: bool,
    /// Where it is in the list of strikes.
    strike: Option<u16>,
}

pub(crate) struct Wire {
    keys: [[Key; KEYS]; CHANNELS],
    /// Each list holds a key at most once, so neither can overflow.
    releases: ArrayVec<(u8, u8), { CHANNELS * KEYS }>,
    strikes: ArrayVec<Strike, { CHANNELS * KEYS }>,
    pub(crate) controls: Controls,
    /// One bit for each channel that has had a note.
    used_channels: u16,
    notes_sent: u32,
}

impl Wire {
    pub(crate) fn new() -> Self {
        Self {
            keys: [[Key::default(); KEYS]; CHANNELS],
            releases: ArrayVec::new(),
            strikes: ArrayVec::new(),
            controls: Controls::new(),
            used_channels: 0,
            notes_sent: 0,
        }
    }

    pub(crate) fn notes_sent(&self) -> u32 {
        self.notes_sent
    }

    /// Strikes the key anew if it is down. Notes that start together are one, at the loudest.
    pub(crate) fn press(&mut self, strike: Strike) {
        let next = self.strikes.len() as u16;
        let key = key_of(&mut self.keys, strike.channel, strike.key);
        key.holders += 1;
        match self.strikes.get_mut(usize::from(*key.strike.get_or_insert(next))) {
            Some(earlier) if key.holders > 1 && earlier.velocity >= strike.velocity => {}
            Some(earlier) => *earlier = strike,
            None => self.strikes.push(strike),
        }
        self.release(strike.channel, strike.key);
    }

    /// The key comes up when the last note that holds it ends.
    pub(crate) fn lift(&mut self, channel: u8, number: u8) {
        let key = key_of(&mut self.keys, channel, number);
        key.holders = key.holders.saturating_sub(1);
        if key.holders == 0 {
            self.release(channel, number);
        }
    }

    /// For notes that a synth holds though we do not.
    pub(crate) fn send_all_notes_off(&mut self) {
        for channel in (0..CHANNELS as u8).filter(|channel| self.used_channels >> channel & 1 == 1)
        {
            self.controls.set(channel, controller::ALL_NOTES_OFF, 0);
        }
    }

    /// Stops at the first event that the host refuses, so that the order holds.
    pub(crate) fn flush(&mut self, frame: usize, port: &mut impl MidiPort) {
        let tunes_notes = port.tunes_notes();
        let mut send = |event| port.send(frame as u32, event);
        if self.send_releases(&mut send) && self.controls.send(&mut send) {
            self.send_strikes(tunes_notes, &mut send);
        }
    }

    fn release(&mut self, channel: u8, number: u8) {
        let key = key_of(&mut self.keys, channel, number);
        if key.is_down && !key.is_released {
            key.is_released = true;
            self.releases.push((channel, number));
        }
    }

    fn send_releases(&mut self, send: &mut impl FnMut(MidiEvent) -> bool) -> bool {
        let mut has_room = true;
        self.releases.retain(|&mut (channel, number)| {
            has_room = has_room && send(MidiEvent::NoteOff { channel, key: number });
            if has_room {
                let key = key_of(&mut self.keys, channel, number);
                (key.is_down, key.is_released) = (false, false);
            }
            !has_room
        });
        has_room
    }

    /// A note that has ended while it waited for room is left out.
    fn send_strikes(&mut self, tunes_notes: bool, send: &mut impl FnMut(MidiEvent) -> bool) {
        let (mut has_room, mut waiting) = (true, 0);
        self.strikes.retain(|&mut Strike { channel, key: number, velocity, detune, program }| {
            let key = key_of(&mut self.keys, channel, number);
            key.strike = None;
            if key.holders == 0 {
                return false;
            }
            if has_room {
                let bent = if tunes_notes { Semitones(0.0) } else { detune };
                self.controls.prepare_note(channel, program, bent);
                has_room = self.controls.send(send)
                    && send(MidiEvent::NoteOn { channel, key: number, velocity });
            }
            if has_room {
                key.is_down = true;
                self.used_channels |= 1 << channel;
                self.notes_sent = self.notes_sent.wrapping_add(1);
                if tunes_notes && detune.0 != 0.0 {
                    send(MidiEvent::Tuning { channel, key: number, semitones: detune.0 });
                }
            } else {
                key.strike = Some(waiting);
                waiting += 1;
            }
            !has_room
        });
    }
}

fn key_of(keys: &mut [[Key; KEYS]; CHANNELS], channel: u8, number: u8) -> &mut Key {
    &mut keys[usize::from(channel) % CHANNELS][usize::from(number) % KEYS]
}
