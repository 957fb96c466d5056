//! Giving steps the lengths of a rhythm.

use super::event::{Event, Link};
use super::steps::Step;
use super::tone::{LOUDEST, USUAL_VELOCITY, above_zero};
use super::{Collage, Music, Style};
use crate::base::{Buffer, Fraction, Outcome, fail};

/// One step of a rhythm.
#[derive(Clone, Copy)]
pub(crate) struct Beat {
    pub(super) length: Fraction,
    /// What a hit adds to the velocity of its notes. `None` is a rest.
    pub(super) stress: Option<i16>,
}

impl Beat {
    pub(crate) fn hit(length: Fraction) -> Outcome<Self> {
        Ok(Self { length: above_zero("each length of a rhythm", length)?, stress: Some(0) })
    }
}

impl Collage {
    /// Adds a step's notes, rests and clips, fitted to a hit. Short notes stay as short in proportion.
    fn hit(&mut self, start: Fraction, length: Fraction, stress: i16, step: &Step) -> Outcome<()> {
        for event in step.events.iter().filter(|event| !event.is_mark()) {
            let length = if event.length >= step.length {
                length
            } else {
                length.times(event.length.over(step.length)?)?
            };
            let mut event = Event { start, length, ..event.clone() };
            if let Some(note) = event.note_mut() {
                note.velocity = (i16::from(note.velocity) + stress).clamp(1, LOUDEST.into()) as u8;
            }
            self.add(event)?;
        }
        Ok(())
    }
}

impl Music {
    /// Its steps as a rhythm, in which notes louder or softer than usual are stressed so.
    pub(crate) fn stressed_beats(&self) -> Outcome<Buffer<Beat>> {
        Buffer::try_collect(self.steps()?.map(|step| {
            let step = step?;
            let velocities = step.events.iter().filter_map(Event::note).map(|note| note.velocity);
            let stress =
                i16::from(velocities.max().unwrap_or(USUAL_VELOCITY)) - i16::from(USUAL_VELOCITY);
            Ok(Beat { length: step.length, stress: step.sounds().then_some(stress) })
        }))
    }

    /// The lengths of its steps as a rhythm.
    pub(crate) fn beats(&self) -> Outcome<Buffer<Beat>> {
        let mut beats = self.stressed_beats()?;
        beats.iter_mut().for_each(|beat| beat.stress = beat.stress.and(Some(0)));
        Ok(beats)
    }

    /// The shorter of the steps and the rhythm repeats until both have been used once.
    pub(crate) fn in_rhythm(self, beats: &[Beat]) -> Outcome<Self> {
        if beats.iter().all(|beat| beat.stress.is_none()) {
            fail!("this rhythm has no hits to give the notes"; hint: "write one as `[x:4. x:8 r x]`");
        }
        let steps = self.step_count()?;
        self.struck(beats, steps)
    }

    /// Goes through the rhythm at least once, and on until `least_hits` are struck. Hits take the
    /// steps in turn, and marks are stretched to the new length.
    pub(super) fn struck(self, beats: &[Beat], least_hits: usize) -> Outcome<Self> {
        let (count, silence) = (self.step_count()?, Style::plain()?);
        let mut collage = Collage::default();
        let (mut now, mut hits) = (Fraction::ZERO, 0);
        for (number, beat) in beats.iter().cycle().enumerate() {
            if number >= beats.len() && hits >= least_hits {
                break;
            }
            let step = match beat.stress {
                Some(stress) if count > 0 => Some((stress, self.step_at(hits % count)?)),
                _ => None,
            };
            hits += usize::from(step.is_some());
            match step {
                Some((stress, step)) if step.sounds() => {
                    collage.hit(now, beat.length, stress, &step)?
                }
                _ => collage.add(Event::rest(now, beat.length, &silence))?,
            }
            now = now.plus(beat.length)?;
        }
        if self.length().is_positive() && now.is_positive() {
            let factor = now.over(self.length())?;
            collage.music(Fraction::ZERO, &self.parted_from_marks()?.1.stretched(factor)?)?;
        }
        collage.finish(now)
    }

    /// Loops a rhythm through each step, from its start.
    pub(crate) fn comped(&self, beats: &[Beat]) -> Outcome<Self> {
        let cycle = beats.iter().try_fold(Fraction::ZERO, |sum, beat| sum.plus(beat.length))?;
        if cycle == Fraction::ZERO {
            fail!("this rhythm is empty"; hint: "write one as `[x:4. x:8 r x]`");
        }
        let mut collage = Collage::default();
        for step in self.steps()? {
            let step = step?;
            let is_struck = step.sounds() && step.length.is_positive();
            for event in step.events.iter().filter(|event| event.is_mark() || !is_struck) {
                collage.add(event.clone())?;
            }
            if is_struck {
                collage.expect(
                    (step.length.over(cycle)?.floor() as usize).saturating_mul(beats.len()),
                )?;
                comp_step(&mut collage, &step, beats)?;
            }
        }
        collage.finish(self.length())
    }
}

fn comp_step(collage: &mut Collage, step: &Step, beats: &[Beat]) -> Outcome<()> {
    let mut chord = Buffer::collect(step.events.iter().filter(|event| event.sounds()).cloned())?;
    for note in chord.iter_mut().filter_map(Event::note_mut) {
        note.link = Link::Apart;
    }
    let mut struck = *step;
    struck.events = &chord;
    let (mut now, end) = (step.start, step.start.plus(step.length)?);
    for beat in beats.iter().cycle() {
        if now >= end {
            break;
        }
        let length = beat.length.min(end.minus(now)?);
        match beat.stress {
            Some(stress) => collage.hit(now, length, stress, &struck)?,
            None => collage.add(Event::rest(now, length, &chord[0].style))?,
        }
        now = now.plus(length)?;
    }
    Ok(())
}
