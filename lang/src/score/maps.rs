//! The tempo and meter maps, from the passages that have their own.

use super::ramp::Ramp;
use super::{MeterChange, TempoChange};
use crate::base::{Buffer, Fraction, Outcome};
use crate::music::{Event, Mark, Meter, allow, pay};

const TEMPO_GAP: Fraction = Fraction::one_over(64);

/// A stretch of time in which one passage rules, or none does.
struct Reign<'a> {
    start: Fraction,
    /// The last has no end, and no passage.
    ruler: Option<(&'a Event, Fraction)>,
}

/// Divides time from `origin` on. Where passages overlap, the one that began last rules.
fn reigns<'a>(passages: &[&'a Event], origin: Fraction) -> Outcome<Buffer<Reign<'a>>> {
    let mut reigns = Buffer::new();
    let mut begun: Vec<(&Event, Fraction)> = Vec::new();
    let mut coming = passages.iter().peekable();
    let mut now = origin;
    loop {
        pay(1)?;
        while let Some(passage) = coming.next_if(|passage| passage.start <= now) {
            begun.push((passage, passage.end()?));
        }
        while begun.pop_if(|(_, end)| *end <= now).is_some() {}
        let ends = begun.last().map(|(_, end)| *end);
        let next = ends.into_iter().chain(coming.peek().map(|passage| passage.start)).min();
        reigns.push(Reign {
            start: now,
            ruler: begun.last().map(|(passage, _)| *passage).zip(next),
        })?;
        match next {
            Some(next) => now = next,
            None => return Ok(reigns),
        }
    }
}

/// Passages of one kind from all plays, in the order of their starts.
pub(super) struct Passages<'a> {
    events: Buffer<&'a Event>,
    /// Where the music ends. Nothing changes back there, so a closing ritardando rings out slowly.
    end: Fraction,
}

impl<'a> Passages<'a> {
    pub(super) fn new(mut events: Buffer<&'a Event>, end: Fraction) -> Self {
        events.retain(|event| event.length.is_positive());
        events.sort_by_key(|event| event.start);
        Self { events, end }
    }

    /// The meter of the first full bar.
    pub(super) fn first_meter(&self, usual: Meter) -> Outcome<Meter> {
        Ok(reigns(&self.events, Fraction::ZERO)?
            .first()
            .map_or(usual, |reign| meter_of(reign, usual)))
    }

    pub(super) fn bars(&self, usual: Meter) -> Outcome<Fraction> {
        let (mut bars, mut end) = (Fraction::ZERO, self.end);
        for reign in self.reigns_from(Fraction::ZERO)?.iter().rev() {
            bars = bars.plus(end.minus(reign.start)?.over(meter_of(reign, usual).bar())?)?;
            end = reign.start;
        }
        Ok(bars)
    }

    /// The bars of `lead`, which make room for a pickup, are in the first meter.
    pub(super) fn meters(&self, usual: Meter, lead: Fraction) -> Outcome<Vec<MeterChange>> {
        let mut changes = Buffer::<MeterChange>::new();
        for reign in self.reigns_from(Fraction::ZERO)? {
            let Meter { upper, lower } = meter_of(&reign, usual);
            match changes.last() {
                None => changes.push(MeterChange { at: Fraction::ZERO, upper, lower })?,
                Some(last) if (last.upper, last.lower) == (upper, lower) => {}
                Some(_) => {
                    changes.push(MeterChange { at: reign.start.plus(lead)?, upper, lower })?
                }
            }
        }
        Ok(changes.into_vec())
    }

    /// The silence before `earliest`, where the music starts, is at the first tempo.
    pub(super) fn tempos(
        &self,
        usual: f64,
        earliest: Fraction,
        lead: Fraction,
    ) -> Outcome<Vec<TempoChange>> {
        let mut changes = Buffer::<TempoChange>::new();
        let mut change = |at: Fraction, beats_per_minute: f64| match changes.last() {
            None => changes.push(TempoChange { at: Fraction::ZERO, beats_per_minute }),
            Some(last) if last.beats_per_minute == beats_per_minute => Ok(()),
            Some(_) => {
                allow(changes.len())?;
                changes.push(TempoChange { at: at.plus(lead)?, beats_per_minute })
            }
        };
        for Reign { start, ruler } in self.reigns_from(earliest)? {
            if let Some((passage, end)) = ruler
                && let Some(Mark::Tempo { from, to }) = passage.mark()
            {
                let ramp = Ramp { start: passage.start, length: passage.length, from, to };
                ramp.points(TEMPO_GAP)?.between(start, end, &mut change)?;
            } else {
                change(start, usual)?;
            }
        }
        Ok(changes.into_vec())
    }

    fn reigns_from(&self, origin: Fraction) -> Outcome<Buffer<Reign<'a>>> {
        let mut reigns = reigns(&self.events, origin)?;
        reigns.retain(|reign| reign.start == origin || reign.start < self.end);
        Ok(reigns)
    }
}

fn meter_of(reign: &Reign, usual: Meter) -> Meter {
    match reign.ruler.and_then(|(passage, _)| passage.mark()) {
        Some(Mark::Meter(meter)) => meter,
        _ => usual,
    }
}
