//! The keys that the user holds down. Audio thread.

use nice_plug::midi::{Channel, Key, NoteEvent, VoiceID};
use tactus_engine::KeyEvent;

const MOST_HELD: usize = 256;

/// CLAP may release many keys with one event, by a wildcard or by a note's id alone.
pub(super) struct Keyboard {
    held: Vec<Held>,
    release: Option<Release>,
}

struct Held {
    channel: u8,
    key: u8,
    id: VoiceID,
}

#[derive(Clone, Copy)]
struct Release {
    frame: u32,
    channel: Channel,
    key: Key,
    id: VoiceID,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self { held: Vec::with_capacity(MOST_HELD), release: None }
    }
}

impl Keyboard {
    /// The next key that the host's events press or release.
    pub(super) fn next<S>(
        &mut self,
        mut events: impl FnMut() -> Option<NoteEvent<S>>,
    ) -> Option<KeyEvent> {
        loop {
            if let Some(released) = self.next_released() {
                return Some(released);
            }
            match events()? {
                NoteEvent::NoteOn {
                    timing: frame,
                    voice_id: id,
                    channel: Channel::Number(channel @ ..16),
                    key: Key::Number(key @ ..128),
                    velocity,
                } if self.press(Held { channel, key, id }) => {
                    // In CLAP, a note-on without velocity is still a note-on.
                    let velocity = ((velocity * 127.0).round() as u8).clamp(1, 127);
                    return Some(KeyEvent { frame, channel, key, velocity });
                }
                NoteEvent::NoteOff { timing: frame, voice_id: id, channel, key, .. }
                | NoteEvent::Choke { timing: frame, voice_id: id, channel, key } => {
                    self.release = Some(Release { frame, channel, key, id });
                }
                _ => {}
            }
        }
    }

    pub(super) fn forget(&mut self) {
        self.held.clear();
    }

    /// `false` if there is no room, and the key could then never be released.
    fn press(&mut self, new: Held) -> bool {
        self.held.retain(|held| (held.channel, held.key) != (new.channel, new.key));
        let has_room = self.held.len() < MOST_HELD;
        if has_room {
            self.held.push(new);
        }
        has_room
    }

    fn next_released(&mut self) -> Option<KeyEvent> {
        let release = self.release.take()?;
        let index = self.held.iter().position(|held| release.is_of(held))?;
        let Held { channel, key, .. } = self.held.swap_remove(index);
        self.release = Some(release);
        Some(KeyEvent { frame: release.frame, channel, key, velocity: 0 })
    }
}

impl Release {
    /// A key is trusted over an id, which not every host repeats in its note-off.
    fn is_of(self, held: &Held) -> bool {
        self.channel.number().is_none_or(|channel| channel == held.channel)
            && match self.key {
                Key::Number(key) => key == held.key,
                Key::Wildcard => self.id.is_wildcard() || self.id == held.id,
            }
    }
}
