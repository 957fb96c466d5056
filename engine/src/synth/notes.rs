//! Starting, changing and ending notes and clips.

use std::sync::Arc;

use super::effects::Sends;
use super::onset::{Onset, lane_count};
use super::voices::{Stage, Voice, VoiceId};
use super::{Instrument, Synth, within};
use crate::timeline::{Clip, Mix};
use crate::units::Semitones;

/// General MIDI's drums that stop one another: hats, whistles, guiros, cuicas and triangles.
const CHOKES: [&[u8]; 5] = [&[42, 44, 46], &[71, 72], &[73, 74], &[78, 79], &[80, 81]];

/// A note to start.
#[derive(Clone, Copy)]
pub(crate) struct NoteOn<'a> {
    pub(crate) instrument: &'a Arc<Instrument>,
    /// Whose controllers and bend it obeys.
    pub(crate) part: u32,
    pub(crate) mix: Mix,
    pub(crate) pitch: Semitones,
    pub(crate) velocity: u8,
    /// Above 0 for a note that is picked up in its middle, which then fades in.
    pub(crate) age_seconds: f64,
}

impl NoteOn<'_> {
    fn shares_instrument_with(&self, voice: &Voice) -> bool {
        voice.instrument.as_ref().is_some_and(|other| Arc::ptr_eq(other, self.instrument))
    }
}

impl Synth {
    pub(crate) fn note_on(&mut self, note: NoteOn) -> VoiceId {
        let layers = note.instrument.layers_at(note.pitch);
        let pitch = within(note.pitch.0, -256.0, 256.0);
        let force = f32::from(note.velocity.min(127)) / 100.0;
        let mut onset = Onset { pitch, force, ..self.onset(&note.mix, note.age_seconds) };
        let rings_on = layers.clone().all(|layer| layer.is_drum() && !layer.patch.sustains());
        let voice = Voice {
            stage: if rings_on { Stage::Ringing } else { Stage::Held },
            instrument: Some(Arc::clone(note.instrument)),
            part: note.part,
            mix: note.mix,
            pitch,
            loudness: force * force.sqrt(),
            since: self.voices.now,
        };
        if layers.clone().any(|layer| layer.is_drum()) {
            self.choke(&note);
        } else if let Some(glide) = layers.clone().find_map(|layer| layer.patch.glide) {
            let frames = onset.frames(glide);
            let sustains = layers.clone().any(|layer| layer.patch.sustains());
            match self.make_way(&note) {
                Some((last, from)) if sustains && from != pitch => {
                    return self.slur(last, voice, frames);
                }
                Some((last, from)) => {
                    self.cut(last);
                    onset.glide = Some((from - pitch, frames));
                }
                None => {}
            }
        }
        let lanes = layers.clone().map(|layer| lane_count(&layer.patch)).sum();
        self.voices.make_room(lanes, &mut self.bank);
        let starts = layers.enumerate().flat_map(|(at, layer)| {
            (0..lane_count(&layer.patch)).map(move |index| onset.lane(&layer.patch, at, index))
        });
        self.voices.start(voice, starts, &self.parts, &mut self.bank)
    }

    /// A clip ends by itself.
    pub(crate) fn clip_on(
        &mut self,
        clip: &Clip,
        part: u32,
        mix: Mix,
        age_seconds: f64,
    ) -> VoiceId {
        self.voices.make_room(2, &mut self.bank);
        let (stage, since) = (Stage::Clip, self.voices.now);
        let voice = Voice { stage, instrument: None, part, mix, pitch: 0.0, loudness: 1.0, since };
        let starts = self.onset(&mix, age_seconds).clip(clip);
        self.voices.start(voice, starts, &self.parts, &mut self.bank)
    }

    fn onset(&self, mix: &Mix, age_seconds: f64) -> Onset {
        let (clock, sends) = (self.bank.clock, Sends::of(mix));
        Onset { clock, sends, pitch: 0.0, force: 1.0, age_seconds, glide: None }
    }

    /// Releases a note, once its part's pedal is up. A clip is cut.
    pub(crate) fn note_off(&mut self, id: VoiceId) {
        let now = self.voices.now;
        let Some((slot, voice)) = self.voices.find(id) else { return };
        match voice.stage {
            Stage::Held | Stage::Pedalled if self.parts.get(voice.part).is_pedal_down => {
                voice.stage = Stage::Pedalled;
            }
            Stage::Held | Stage::Pedalled => {
                (voice.stage, voice.since) = (Stage::Released, now);
                self.bank.each_lane_of(slot, |mut lane| lane.release());
            }
            Stage::Clip => self.cut(id),
            Stage::Released | Stage::Ringing | Stage::Cut => {}
        }
    }

    /// Ends any voice within a few milliseconds.
    pub(crate) fn cut(&mut self, id: VoiceId) {
        self.voices.cut(id, &mut self.bank);
    }

    /// Lets a voice go on after an edit, in another part or with another mix.
    pub(crate) fn update(&mut self, id: VoiceId, part: u32, mix: Mix) {
        let Some((slot, voice)) = self.voices.find(id) else { return };
        let is_rerouted = Sends::of(&voice.mix) != Sends::of(&mix);
        (voice.part, voice.mix) = (part, mix);
        self.parts.have_changed = true;
        if is_rerouted {
            let copies = self.bank.reroute(slot, Sends::of(&mix));
            self.voices.add_lanes(slot, copies);
        }
    }

    /// Does `act` to every voice that `wanted` accepts.
    pub(super) fn each_voice(
        &mut self,
        wanted: impl Fn(&Voice) -> bool,
        act: fn(&mut Self, VoiceId),
    ) {
        let mut last = None;
        while let Some(id) = self.voices.next(last, &wanted) {
            act(self, id);
            last = Some(id);
        }
    }

    /// Drums that are struck together both sound.
    fn choke(&mut self, note: &NoteOn) {
        let key_of = |pitch: f32| Semitones(pitch).nearest_key().map_or(0, |(key, _)| key);
        let (key, now) = (key_of(note.pitch.0), self.voices.now);
        let Some(rivals) = CHOKES.iter().find(|keys| keys.contains(&key)) else { return };
        let is_choked = |voice: &Voice| {
            (voice.since < now || voice.stage == Stage::Released)
                && rivals.contains(&key_of(voice.pitch))
                && note.shares_instrument_with(voice)
        };
        self.each_voice(is_choked, Self::cut);
    }

    /// For an instrument that plays one note at a time. Gives the last note and its pitch if the
    /// two touch, and otherwise cuts it.
    fn make_way(&mut self, note: &NoteOn) -> Option<(VoiceId, f32)> {
        let is_same_line =
            |last: &Voice| last.part == note.part && note.shares_instrument_with(last);
        let (id, now) = (self.voices.next(None, is_same_line)?, self.voices.now);
        let (_, last) = self.voices.find(id)?;
        let touches =
            if last.stage == Stage::Released { last.since + 1 >= now } else { last.since < now };
        if touches {
            return Some((id, last.pitch));
        }
        self.cut(id);
        None
    }

    fn slur(&mut self, id: VoiceId, next: Voice, frames: f32) -> VoiceId {
        self.update(id, next.part, next.mix);
        let Some((slot, voice)) = self.voices.find(id) else { return VoiceId::default() };
        let semitones = next.pitch - voice.pitch;
        *voice = next;
        self.bank.each_lane_of(slot, |mut lane| lane.slur(semitones, frames));
        self.voices.rename(slot)
    }
}
