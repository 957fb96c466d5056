//! From the music that was played to a score.

use std::sync::Arc;

use tactus_engine::{Control, Semitones};

use super::channels::Ensemble;
use super::maps::Passages;
use super::ramp::Ramp;
use super::schedule::{beats, place};
use super::{ControlChange, Note, Performance, Score};
use crate::base::{Buffer, Fault, Fraction, Message, Outcome};
use crate::music::{self, Event, Kind, Mark, Music, PerStyle, Pitch, allow, pay};

/// About 15 ms at the usual tempo, which is smooth to the ear and light on a MIDI cable.
const CONTROL_GAP: Fraction = Fraction::one_over(128);

pub(super) fn score(
    plays: Buffer<Music>,
    performance: &Performance,
    warnings: &mut Vec<Message>,
) -> Outcome<Score> {
    let (tempo, meter) = (performance.tempo(), performance.meter);
    let survey = Survey::of(&plays)?;
    let (tempos, meters) = (
        Passages::new(Buffer::collect(survey.tempos.iter())?, survey.length),
        Passages::new(Buffer::collect(survey.meters.iter())?, survey.length),
    );
    let bar = meters.first_meter(meter)?.bar();
    let lead = bar.times(survey.earliest.negated()?.over(bar)?.ceil().into())?;

    let mut assembly = Assembly { lead, ..Assembly::default() };
    let is_merged = plays.len() > 1;
    for (music, controls) in plays.into_iter().zip(survey.controls) {
        assembly.ensemble.begin_play();
        assembly.add_notes(music)?;
        assembly.add_controls(&controls)?;
    }
    let clips = assembly.clips(&survey.clips)?;
    let Assembly { mut notes, mut controls, ensemble, .. } = assembly;
    if is_merged {
        pay(notes.len())?;
        notes.sort_by_key(|note| note.start);
    }
    controls.sort_by_key(|change| change.at);
    let (parts, strips) = ensemble.finish(warnings)?;
    Ok(Score {
        notes: notes.into_vec(),
        parts,
        strips,
        controls: controls.into_vec(),
        clips,
        tempos: tempos.tempos(tempo, survey.earliest, lead)?,
        meters: meters.meters(meter, lead)?,
        length: survey.length.plus(lead)?,
        key: performance.key.signature(),
    })
}

/// What must be known of all the plays before any is placed.
#[derive(Default)]
struct Survey {
    /// Below zero if there is a pickup.
    earliest: Fraction,
    length: Fraction,
    /// For each play.
    controls: Buffer<Buffer<Event>>,
    tempos: Buffer<Event>,
    meters: Buffer<Event>,
    clips: Buffer<Event>,
}

impl Survey {
    fn of(plays: &[Music]) -> Outcome<Self> {
        let mut survey = Self::default();
        for music in plays {
            pay(music.events().len())?;
            let first = music.events().iter().find(|event| !event.is_rest());
            survey.earliest =
                first.map_or(survey.earliest, |first| first.start.min(survey.earliest));
            survey.length = survey.length.max(music.length());
            let mut controls = Buffer::new();
            for event in music.events() {
                match &event.kind {
                    Kind::Note(note) if note.pitch.is_playable() => {}
                    Kind::Note(note) => return Err(out_of_range(note.pitch).at(event.span)),
                    Kind::Rest => {}
                    Kind::Clip(_) => survey.clips.push(event.clone())?,
                    Kind::Mark(mark) => match **mark {
                        Mark::Tempo { .. } => survey.tempos.push(event.clone())?,
                        Mark::Meter(_) => survey.meters.push(event.clone())?,
                        Mark::Controller { .. } | Mark::Bend { .. } => {
                            controls.push(event.clone())?
                        }
                    },
                }
            }
            survey.controls.push(controls)?;
        }
        Ok(survey)
    }
}

fn out_of_range(pitch: Pitch) -> Fault {
    let key = (pitch.semitones() * 100.0).round() / 100.0;
    let (side, fix) = if key < 0.0 {
        ("low", "up with `.octave(1)`")
    } else {
        ("high", "down with `.octave(-1)`")
    };
    Fault::new(format!("this note is too {side}: it would be key {key}, and keys go from 0 to 127"))
        .hint(format!("notes reach from `c-1` to `g9`; write another octave, or move it {fix}"))
}

#[derive(Default)]
struct Assembly {
    /// The bars that make room for a pickup.
    lead: Fraction,
    ensemble: Ensemble,
    notes: Buffer<Note>,
    controls: Buffer<ControlChange>,
}

impl Assembly {
    fn add_notes(&mut self, mut music: Music) -> Outcome<()> {
        let (lead, ensemble, mut strips) = (self.lead, &mut self.ensemble, PerStyle::new());
        let mut placed = |event: &Event, note: music::Note| {
            let strip = strips.get(&event.style, || {
                let part = ensemble.part(event)?;
                ensemble.strip(part, event.style.mix)
            })?;
            let start =
                if lead == Fraction::ZERO { event.start } else { event.start.plus(lead)? };
            let (pitch, velocity) = (note.pitch.semitones(), note.velocity);
            Ok(Note { start, length: event.length, pitch, velocity, strip, span: event.span })
        };
        let mut convert = |event: &Event| event.note().map(|note| placed(event, *note));
        if self.notes.is_empty()
            && let Some(events) = music.take_events()
        {
            // `collect` puts the notes in the events' own memory, which halves a large score's.
            let notes = events.into_vec().into_iter().filter_map(|event| convert(&event));
            self.notes = Buffer::adopt(notes.collect::<Outcome<_>>()?)?;
            return Ok(());
        }
        music.events().iter().filter_map(convert).try_for_each(|note| self.notes.push(note?))
    }

    fn add_controls(&mut self, events: &[Event]) -> Outcome<()> {
        let (with_notes, mut targets) = (self.ensemble.parts_of_play(), PerStyle::new());
        for event in events {
            let Some(mark) = event.mark() else { continue };
            let parts = targets.get(&event.style, || {
                // A control on a plain rest is meant for whatever plays beside it.
                let style = &event.style;
                let is_plain =
                    style.instrument.is_none() && style.channel.is_none() && !style.is_drum;
                if is_plain && !with_notes.is_empty() && self.ensemble.find_part(style)?.is_none() {
                    return Ok(with_notes.clone());
                }
                self.ensemble.part(event).map(|part| part..part + 1)
            })?;
            for part in parts {
                self.add_control(event, mark, part).map_err(|fault| fault.at(event.span))?;
            }
        }
        Ok(())
    }

    fn add_control(&mut self, event: &Event, mark: Mark, part: u32) -> Outcome<()> {
        let (Mark::Controller { from, to, .. } | Mark::Bend { from, to }) = mark else {
            return Ok(());
        };
        let ramp = Ramp { start: event.start.plus(self.lead)?, length: event.length, from, to };
        let end = ramp.start.plus(ramp.length)?;
        let mut last = None;
        let mut change = |at: Fraction, value: f64| {
            let control = match mark {
                Mark::Controller { number, .. } => {
                    Control::Controller { number, value: value.round() as u8 }
                }
                _ => Control::Bend(Semitones(value as f32)),
            };
            if last.replace(control) == Some(control) {
                return Ok(());
            }
            pay(1)?;
            allow(self.notes.len() + self.controls.len() + 1)?;
            self.controls.push(ControlChange { at, part, control })
        };
        ramp.points(CONTROL_GAP)?.between(ramp.start, end, &mut change)?;
        if matches!(mark, Mark::Bend { .. }) && ramp.length.is_positive() {
            change(end, 0.0)?;
        }
        Ok(())
    }

    fn clips(&mut self, events: &[Event]) -> Outcome<Vec<tactus_engine::Clip>> {
        let mut clips = Buffer::with_capacity(events.len())?;
        for event in events {
            let Kind::Clip(clip) = &event.kind else { continue };
            let part = self.ensemble.clip_part(&event.style)?;
            clips.push(tactus_engine::Clip {
                start: beats(event.start.plus(self.lead)?),
                offset_seconds: clip.offset_seconds,
                seconds: clip.seconds,
                samples: Arc::clone(&clip.samples),
                strip: self.ensemble.strip(part, event.style.mix)?,
                place: place(event.span),
            })?;
        }
        Ok(clips.into_vec())
    }
}
