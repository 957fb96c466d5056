//! Chords: their roots, their voicings, and arpeggios of them.

use super::event::{Event, Link, pay};
use super::pitch::SAME_PITCH;
use super::scale::OCTAVE;
use super::tone::above_zero;
use super::{Chance, Collage, Music, Pitch};
use crate::base::{Buffer, Fraction, Outcome, Span, fail};

/// The order in which an arpeggio takes a chord's notes.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    Up,
    Down,
    UpDown,
    Random,
}

impl Order {
    pub(crate) fn named(name: &str) -> Outcome<Self> {
        Ok(match name {
            "up" => Self::Up,
            "down" => Self::Down,
            "updown" => Self::UpDown,
            "random" => Self::Random,
            _ => fail!(
                "\"{name}\" is not an order for an arpeggio";
                hint: "the orders are \"up\", \"down\", \"updown\" and \"random\""
            ),
        })
    }

    /// Which of at least two notes, from the lowest, comes at a turn.
    fn pick(self, turn: usize, notes: usize, chance: &mut Chance) -> usize {
        match self {
            Self::Up => turn % notes,
            Self::Down => notes - 1 - turn % notes,
            Self::UpDown => (notes - 1) - (turn % (2 * notes - 2)).abs_diff(notes - 1),
            Self::Random => chance.below(notes),
        }
    }
}

fn height(event: &Event) -> f64 {
    event.note().map_or(0.0, |note| note.pitch.semitones())
}

impl Music {
    /// The root of the first chord if it was written as a symbol, and else its lowest note.
    pub(crate) fn root(&self) -> Outcome<(Pitch, Span)> {
        for events in self.events().chunk_by(|a, b| a.start == b.start) {
            pay(events.len())?;
            let notes = || events.iter().filter(|event| event.pitched().is_some());
            let marked = notes().find(|event| event.note().is_some_and(|note| note.is_root));
            let root = marked.or_else(|| notes().min_by(|a, b| height(a).total_cmp(&height(b))));
            if let Some(root) = root
                && let Some(note) = root.note()
            {
                return Ok((note.pitch, root.span));
            }
        }
        fail!("this music has no pitches, so it has no root")
    }

    /// Rewrites each chord, given from its lowest note up. Single notes and drums stay.
    fn rechorded(
        &self,
        mut rewrite: impl FnMut(&mut [Event], &mut Collage) -> Outcome<()>,
    ) -> Outcome<Self> {
        let mut collage = Collage::default();
        let mut chord = Buffer::new();
        for events in self.events().chunk_by(|a, b| a.start == b.start) {
            let is_chord = events.iter().filter_map(Event::pitched).nth(1).is_some();
            for event in events {
                match event.pitched() {
                    Some(_) if is_chord => chord.push(event.clone())?,
                    _ => collage.add(event.clone())?,
                }
            }
            if is_chord {
                pay(chord.len())?;
                chord.sort_by(|a, b| height(a).total_cmp(&height(b)));
                rewrite(&mut chord, &mut collage)?;
                chord.truncate(0);
            }
        }
        collage.finish(self.length())
    }

    pub(crate) fn arpeggiated(
        &self,
        order: Order,
        step: Fraction,
        chance: &mut Chance,
    ) -> Outcome<Self> {
        above_zero("a step", step)?;
        self.rechorded(|chord, collage| {
            let length = chord.iter().map(|event| event.length).max().unwrap_or_default();
            let turns = length.over(step)?.ceil() as usize;
            collage.expect(turns)?;
            let (mut start, end) = (chord[0].start, chord[0].start.plus(length)?);
            for turn in 0..turns {
                let picked = chord[order.pick(turn, chord.len(), chance)].clone();
                let mut event = Event { start, length: step.min(end.minus(start)?), ..picked };
                if let Some(note) = event.note_mut() {
                    note.link = Link::Apart;
                }
                start = event.end()?;
                collage.add(event)?;
            }
            Ok(())
        })
    }

    /// The first chord stays, and each later one moves as near to the one before as it can.
    pub(crate) fn voiced(&self) -> Outcome<Self> {
        let mut last_mean = None;
        self.rechorded(|chord, collage| {
            if let Some(target) = last_mean {
                let heights = nearest_voicing(&Buffer::collect(chord.iter().map(height))?, target)?;
                for (note, height) in chord.iter_mut().filter_map(Event::note_mut).zip(heights) {
                    note.pitch = Pitch::new(height)?;
                }
            }
            last_mean = Some(chord.iter().map(height).sum::<f64>() / chord.len() as f64);
            chord.iter().try_for_each(|event| collage.add(event.clone()))
        })
    }
}

/// New heights for a chord's notes: the close inversion whose mean is nearest, the lower of two.
fn nearest_voicing(heights: &[f64], target: f64) -> Outcome<Buffer<f64>> {
    let (mut best, mut best_mean) = (Buffer::new(), f64::INFINITY);
    for bass in heights {
        pay(heights.len().saturating_mul(heights.len()) / 8)?;
        let mut voicing = Buffer::<f64>::with_capacity(heights.len())?;
        for height in heights {
            let close = height - OCTAVE * ((height - bass + SAME_PITCH) / OCTAVE).floor();
            // A doubled note goes an octave up, since one key cannot be struck twice at once.
            let is_double =
                |other: &&f64| (*other - close + SAME_PITCH).rem_euclid(OCTAVE) < 2.0 * SAME_PITCH;
            let doubles = voicing.iter().filter(is_double).count();
            voicing.push(close + OCTAVE * doubles as f64)?;
        }
        let mean = voicing.iter().sum::<f64>() / voicing.len() as f64;
        let shift = OCTAVE * ((target - mean) / OCTAVE - 0.5 - SAME_PITCH).ceil();
        let gain = (best_mean - target).abs() - (mean + shift - target).abs();
        if gain > SAME_PITCH || (gain > -SAME_PITCH && mean + shift < best_mean) {
            voicing.iter_mut().for_each(|height| *height += shift);
            (best, best_mean) = (voicing, mean + shift);
        }
    }
    Ok(best)
}
