//! From a file to a song: ticks become times, and events are sorted into strands.

use std::collections::BTreeMap;

use tactus_engine::{Control, Semitones};

use super::channel::USUAL_BEND_RANGE;
use super::chunks::layout;
use super::codes::{BEND_CENTRE, CHANNELS, DRUM_CHANNEL};
use super::gather::{Change, Gathered, Origin};
use super::song::{Note, Patch, Song, Strand, settle};
use crate::base::{Fraction, Outcome};

/// Track, channel and patch.
type Address = (u16, u8, Patch);

pub(crate) fn read(file: &[u8]) -> Outcome<Song> {
    let layout = layout(file)?;
    let mut gathered = Gathered::default();
    for track in layout.tracks {
        gathered.add_track(track, if layout.is_sequence { gathered.end } else { 0 })?;
    }
    if layout.is_clock_time {
        gathered.tempos.clear();
    }
    gathered.programs.iter_mut().for_each(settle);
    gathered.bend_ranges.iter_mut().for_each(settle);
    let strands =
        Sorter { gathered: &gathered, tick: layout.tick, strands: BTreeMap::new() }.sort()?;
    let last_tick = gathered.strokes.iter().map(|stroke| stroke.origin.tick + 1).max();
    Ok(Song {
        strands,
        tempos: timed(gathered.tempos, layout.tick)?,
        meters: timed(gathered.meters, layout.tick)?,
        keys: timed(gathered.keys, layout.tick)?,
        length: layout.tick.times(gathered.end.max(last_tick.unwrap_or(0)).into())?,
    })
}

fn timed<T: PartialEq + Copy>(
    mut changes: Vec<(i64, T)>,
    tick: Fraction,
) -> Outcome<Vec<(Fraction, T)>> {
    settle(&mut changes);
    changes.into_iter().map(|(at, value)| Ok((tick.times(at.into())?, value))).collect()
}

struct Sorter<'a> {
    gathered: &'a Gathered,
    tick: Fraction,
    strands: BTreeMap<Address, Strand>,
}

impl Sorter<'_> {
    fn sort(mut self) -> Outcome<Vec<Strand>> {
        self.add_notes()?;
        self.add_controls()?;
        let mut strands: Vec<_> = self.strands.into_values().collect();
        for strand in &mut strands {
            strand.controls.sort_by_key(|(at, _)| *at);
        }
        strands.sort_by_key(|strand| {
            (strand.track, strand.channel, strand.notes.first().map(|note| note.start))
        });
        Ok(strands)
    }

    fn add_notes(&mut self) -> Outcome<()> {
        for stroke in self.gathered.strokes.iter() {
            // Drum machines release a key as they press it, and that still is a note.
            let ticks = (stroke.end - stroke.origin.tick).max(1);
            let note = Note {
                start: self.tick.times(stroke.origin.tick.into())?,
                length: self.tick.times(ticks.into())?,
                pitch: stroke.key.into(),
                velocity: stroke.velocity,
            };
            self.strand(self.address(stroke.origin)).notes.push(note)?;
        }
        Ok(())
    }

    /// Controls join notes that they affect, since they often come before the program, or in a
    /// track of their own.
    fn add_controls(&mut self) -> Outcome<()> {
        let mut first_on_channel = [None; CHANNELS];
        for address in self.strands.keys() {
            first_on_channel[usize::from(address.1)].get_or_insert(*address);
        }
        for (origin, change) in self.gathered.changes.iter() {
            let own @ (track, channel, _) = self.address(*origin);
            let mut in_track =
                self.strands.range((track, channel, Patch::Unset)..=(track, channel, Patch::Drums));
            let near = self.strands.get_key_value(&own).or_else(|| in_track.next());
            let address = match near {
                Some((address, _)) => *address,
                None => *first_on_channel[usize::from(channel)].get_or_insert(own),
            };
            let control = match *change {
                Change::Controller { number, value } => Control::Controller { number, value },
                Change::Bend { value, range } => {
                    let range = range.or_else(|| in_effect(&self.gathered.bend_ranges, *origin));
                    let share = f32::from(value) / f32::from(BEND_CENTRE) - 1.0;
                    Control::Bend(Semitones(share * range.unwrap_or(USUAL_BEND_RANGE)))
                }
            };
            let at = self.tick.times(origin.tick.into())?;
            self.strand(address).controls.push((at, control))?;
        }
        Ok(())
    }

    fn address(&self, origin: Origin) -> Address {
        let patch = match origin.program.or_else(|| in_effect(&self.gathered.programs, origin)) {
            _ if origin.channel == DRUM_CHANNEL => Patch::Drums,
            Some(program) => Patch::Program(program),
            None => Patch::Unset,
        };
        (origin.track, origin.channel, patch)
    }

    fn strand(&mut self, address @ (track, channel, patch): Address) -> &mut Strand {
        let track = usize::from(track);
        let name = &self.gathered.names[track];
        let new = || Strand { track, name: name.clone(), channel, patch, ..Strand::default() };
        self.strands.entry(address).or_insert_with(new)
    }
}

/// What any track has last set on the channel.
fn in_effect<T: Copy>(channels: &[Vec<(i64, T)>], origin: Origin) -> Option<T> {
    let changes = &channels[usize::from(origin.channel)];
    let past = changes.partition_point(|(tick, _)| *tick <= origin.tick);
    changes[..past].last().map(|(_, value)| *value)
}
