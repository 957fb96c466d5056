//! Giving music to an instrument, and taking it apart by who plays it.

use super::event::{Event, pay};
use super::style::PerStyle;
use super::{Collage, Music, Settings, Style};
use crate::base::{Buffer, Outcome};
use crate::instrument::Instrument;

impl Music {
    /// Drum words stay drums, unless the instrument is a kit.
    pub(crate) fn on(self, instrument: &Instrument) -> Outcome<Self> {
        self.restyled(|settings| {
            if !settings.is_drum || instrument.is_kit() {
                settings.instrument = Some(instrument.clone());
            }
        })
    }

    /// Sorts the events that `is_wanted` into groups of alike styles, in order of appearance.
    pub(super) fn grouped(
        &self,
        is_wanted: impl Fn(&Event) -> bool,
        are_alike: impl Fn(&Settings, &Settings) -> bool,
    ) -> Outcome<Vec<(Style, Buffer<&Event>)>> {
        let (mut groups, mut places) = (Vec::<(Style, Buffer<&Event>)>::new(), PerStyle::new());
        for event in self.events().iter().filter(|event| is_wanted(event)) {
            pay(1)?;
            let place = places.get(&event.style, || {
                pay(groups.len())?;
                let known = groups.iter().position(|(style, _)| are_alike(style, &event.style));
                Ok(known.unwrap_or_else(|| {
                    groups.push((event.style.clone(), Buffer::new()));
                    groups.len() - 1
                }))
            })?;
            groups[place].1.push(event)?;
        }
        Ok(groups)
    }

    /// The tracks of a MIDI file that have notes, or else the parts. Each is as long as the whole,
    /// and has its tempos and meters.
    pub(crate) fn tracks(&self) -> Outcome<Buffer<Self>> {
        let is_shared = |event: &Event| event.mark().is_some_and(|mark| !mark.is_control());
        let mut groups = self.grouped(
            |event| !event.is_rest() && !is_shared(event),
            |a, b| a.track == b.track && (a.track > 0 || (a.name == b.name && a.has_part_of(b))),
        )?;
        groups.retain(|(_, events)| events.iter().any(|event| event.sounds()));
        groups.sort_by_key(|(style, _)| style.track);
        let shared = Buffer::collect(self.events().iter().filter(|event| is_shared(event)))?;
        Buffer::try_collect(groups.iter().map(|(_, events)| {
            let mut collage = Collage::default();
            shared
                .iter()
                .chain(events.iter())
                .try_for_each(|event| collage.add(Event::clone(event)))?;
            collage.finish(self.length())
        }))
    }
}
