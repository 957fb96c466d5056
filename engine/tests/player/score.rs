//! Short ways to write a timeline. Times are in beats.

use std::sync::Arc;

use tactus_engine::synth::{Envelope, Patch, Wave};
use tactus_engine::{
    Beats, Clip, Control, ControlChange, Mix, Note, Part, Place, Samples, Semitones, Strip,
    TempoChange, Timeline,
};

/// The parts, and the strips, that every score here has.
pub(crate) const LEAD: u32 = 0;
pub(crate) const BASS: u32 = 1;
pub(crate) const DRUMS: u32 = 2;

/// With these starts, ends and pitches in the lead. It lasts one bar, unless they start later.
pub(crate) fn score(notes: &[(f64, f64, f32)]) -> Timeline {
    let mut sine = Patch::default();
    sine.wave = Wave::Sine;
    sine.envelope = Envelope { attack: 0.0, decay: 0.0, sustain: 1.0, release: 0.005 };
    let part = |name: &str, channel, program: Option<u8>| Part {
        name: name.into(),
        channel,
        program,
        is_drums: program.is_none(),
        instrument: Arc::new(sine.clone().into()),
    };
    let empty = Timeline {
        parts: vec![part("lead", 0, Some(81)), part("bass", 1, Some(38)), part("drums", 9, None)],
        strips: [LEAD, BASS, DRUMS].map(|part| Strip { part, mix: Mix::default() }).into(),
        ..Timeline::default()
    };
    notes.iter().fold(empty, |score, &(start, end, pitch)| score.note(LEAD, start, end, pitch))
}

/// A second at 48 kHz that rises from 0 to a quarter, so that a sample tells its own time.
pub(crate) fn ramp() -> Arc<Samples> {
    let data = (0..48_000_u16).map(|frame| f32::from(frame) / 192_000.0).collect();
    Arc::new(Samples { data, channels: 1, rate: 48_000 })
}

pub(crate) trait Write {
    fn note(self, strip: u32, start: f64, end: f64, pitch: f32) -> Self;
    fn cc(self, at: f64, number: u8, value: u8) -> Self;
    fn bend(self, at: f64, semitones: f32) -> Self;
    fn clip(self, start: f64, samples: Arc<Samples>) -> Self;
    fn tempo(self, at: f64, beats_per_minute: f64) -> Self;
    fn lasting(self, beats: f64) -> Self;
}

impl Write for Timeline {
    fn note(mut self, strip: u32, start: f64, end: f64, pitch: f32) -> Self {
        let (start, end, pitch) = (Beats(start), Beats(end), Semitones(pitch));
        self.notes.push(Note { start, end, pitch, velocity: 100, strip, place: Place::default() });
        self
    }

    fn cc(mut self, at: f64, number: u8, value: u8) -> Self {
        let control = Control::Controller { number, value };
        self.controls.push(ControlChange { at: Beats(at), part: LEAD, control });
        self
    }

    fn bend(mut self, at: f64, semitones: f32) -> Self {
        let control = Control::Bend(Semitones(semitones));
        self.controls.push(ControlChange { at: Beats(at), part: LEAD, control });
        self
    }

    fn clip(mut self, start: f64, samples: Arc<Samples>) -> Self {
        let (start, place) = (Beats(start), Place::default());
        self.clips.push(Clip {
            start,
            offset_seconds: 0.0,
            seconds: 1.0,
            samples,
            strip: BASS,
            place,
        });
        self
    }

    fn tempo(mut self, at: f64, beats_per_minute: f64) -> Self {
        self.tempos.push(TempoChange { at: Beats(at), beats_per_minute });
        self
    }

    fn lasting(self, beats: f64) -> Self {
        Self { length: Beats(beats), ..self }
    }
}
