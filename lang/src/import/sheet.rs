//! A whole score: its heading, a phrase for each voice, and a `play` for each part.

use super::bars::{Section, bars};
use super::lanes::{controls, lane};
use super::names::{Names, quoted};
use super::pen::{Pen, wrapped};
use super::spelling::{Keys, key_name};
use super::touch::{is_writable, round_off};
use super::voices::{Voice, voices};
use crate::base::budget::MOST_TEXT_BYTES;
use crate::base::{Fraction, Outcome, fail};
use crate::formats::midi::{DRUM_CHANNEL, Patch, Song, Strand};

const USUAL_TEMPO: f64 = 120.0;

const LOOSE_TIMES: &str =
    "// These times are as they were played. `tactus import --quantize 1/16` makes them round.\n";

const NO_NOTES: &str = "// The file has no notes.\nplay []\n";

struct Phrase {
    name: String,
    voice: Voice,
    is_drums: bool,
}

#[derive(Default)]
struct Sheet {
    names: Names,
    phrases: Vec<Phrase>,
    lanes: String,
    plays: String,
}

pub(super) fn write(mut song: Song) -> Outcome<String> {
    let mut sheet = Sheet::default();
    for strands in song.strands.chunk_by_mut(|a, b| a.track == b.track) {
        let is_whole_track = strands.len() == 1;
        strands.iter_mut().try_for_each(|strand| sheet.add_strand(strand, is_whole_track))?;
    }
    let last_end =
        sheet.phrases.iter().filter_map(|phrase| phrase.voice.last()).map(|chord| chord.end);
    let end = last_end.fold(song.length, Fraction::max);
    song.tempos.retain(|(at, _)| *at < end);
    song.meters.retain(|(at, _)| *at < end);
    let sections = Section::all(&song.meters);
    sheet.add_maps(&song, &sections, end)?;

    let pitched = song.strands.iter().filter(|strand| strand.patch != Patch::Drums);
    let keys = Keys::of(pitched.flat_map(|strand| strand.notes.iter()), &song.keys);
    let key = keys.at(Fraction::ZERO);
    let tempo = song
        .tempos
        .first()
        .filter(|(at, _)| *at == Fraction::ZERO)
        .map_or(USUAL_TEMPO, |(_, tempo)| *tempo);
    let mut text = String::from(if is_loose(&song) { LOOSE_TIMES } else { "" });
    text += &format!("tempo {tempo}\nmeter {}\nkey {}\n", sections[0].meter, key_name(key));
    sheet.write_phrases(&sections, end, &keys, &mut text)?;
    let plays = if sheet.plays.is_empty() { NO_NOTES } else { &sheet.plays };
    text += &format!("{}\n{plays}", sheet.lanes);
    require_room(&text).map(|()| text)
}

impl Sheet {
    fn add_strand(&mut self, strand: &mut Strand, is_whole_track: bool) -> Outcome<()> {
        if strand.notes.is_empty() && strand.controls.is_empty() {
            return Ok(());
        }
        let instrument = strand.patch.instrument()?.unwrap_or_default();
        let has_own_name = !strand.name.is_empty() && strand.name != instrument.name();
        let name = self.names.add(if has_own_name && is_whole_track {
            &strand.name
        } else {
            instrument.name()
        });
        let touch = round_off(strand)?;
        let mut layers = Vec::new();
        let voices = voices(&mut strand.notes)?;
        let is_single = voices.len() == 1;
        for (number, voice) in (1..).zip(voices) {
            let name = if is_single {
                name.clone()
            } else {
                self.names.add_exact(format!("{name}_{number}"))
            };
            layers.push(name.clone());
            self.phrases.push(Phrase { name, voice, is_drums: strand.patch == Patch::Drums });
        }
        let controls = controls(&strand.controls)?;
        for (word, lane) in &controls.lanes {
            layers.push(self.add_lane(format!("{name}_{word}"), lane));
        }
        let mut calls = vec![touch, controls.settings];
        if strand.patch != Patch::Unset {
            calls.push(format!(".on({})", quoted(instrument.name())));
        }
        if (strand.patch, strand.channel) != (Patch::Drums, DRUM_CHANNEL) {
            calls.push(format!(".channel({})", strand.channel + 1));
        }
        calls.extend((strand.mix.volume != 1.0).then(|| format!(".volume({})", strand.mix.volume)));
        calls.extend((strand.mix.pan != 0.0).then(|| format!(".pan({})", strand.mix.pan)));
        calls.extend(has_own_name.then(|| format!(".named({})", quoted(&strand.name))));
        self.add_play(&layers, &calls);
        Ok(())
    }

    fn add_maps(&mut self, song: &Song, sections: &[Section], end: Fraction) -> Outcome<()> {
        let mut layers = Vec::new();
        if song.tempos.last().is_some_and(|(at, _)| at.is_positive()) {
            layers.push(self.add_lane(
                "tempos".into(),
                &lane(&song.tempos, end, |tempo| format!(".bpm({tempo})"))?,
            ));
        }
        if sections.len() > 1 {
            let changes: Vec<_> =
                sections.iter().map(|section| (section.start, section.meter)).collect();
            let lane = lane(&changes, end, |meter| {
                format!(".in_meter({}, {})", meter.upper, meter.lower)
            })?;
            layers.push(self.add_lane("meters".into(), &lane));
        }
        if !layers.is_empty() {
            self.plays += &format!("play {}\n", layers.join(" & "));
        }
        Ok(())
    }

    fn add_lane(&mut self, title: String, lane: &str) -> String {
        let name = self.names.add_exact(title);
        let gap = if lane.contains('\n') { "\n  " } else { " " };
        self.lanes += &format!("\nlet {name} ={gap}{lane}\n");
        name
    }

    fn add_play(&mut self, layers: &[String], calls: &[String]) {
        let music = match layers {
            [] => "rest(0)".into(),
            [only] => only.clone(),
            _ => format!("({})", wrapped(layers.join(" & ").split(' '), " ", "\n  ")),
        };
        let calls = calls.iter().filter(|call| !call.is_empty());
        let line = wrapped([&music].into_iter().chain(calls), "", "\n  ");
        self.plays += &format!("play {line}\n");
    }

    /// Bar checks know one meter at a time, so where it changes, each phrase is added to.
    fn write_phrases(
        &self,
        sections: &[Section],
        end: Fraction,
        keys: &Keys,
        text: &mut String,
    ) -> Outcome<()> {
        let mut going_on: Vec<_> = self.phrases.iter().collect();
        for section in sections {
            let is_first = section.start == Fraction::ZERO;
            if !is_first && !going_on.is_empty() {
                *text += &format!("\nmeter {}\n", section.meter);
            }
            for Phrase { name, voice, is_drums } in going_on.iter().copied() {
                let last_end = voice.last().map_or(section.start, |last| last.end);
                let stop = section.close(end)?.max(section.end.unwrap_or(last_end));
                let bars = bars(voice, *section, stop)?;
                let notation = Pen::new(keys, section.start, *is_drums).phrase(&bars)?;
                *text += &match (is_first, outlasts(voice, section)) {
                    (true, false) => format!("\nlet {name} = {notation}\n"),
                    (true, true) => format!("\nvar {name} = {notation}\n"),
                    (false, _) => format!("{name} += {notation}\n"),
                };
                require_room(text)?;
            }
            going_on.retain(|phrase| outlasts(&phrase.voice, section));
        }
        Ok(())
    }
}

fn outlasts(voice: &Voice, section: &Section) -> bool {
    voice.last().zip(section.end).is_some_and(|(last, end)| last.end > end)
}

/// Whether more times are off any grid than tuplets would explain.
fn is_loose(song: &Song) -> bool {
    let notes = song.strands.iter().flat_map(|strand| strand.notes.iter());
    let loose =
        notes.clone().filter(|note| !is_writable(note.start) || !is_writable(note.length)).count();
    4 * loose > notes.count()
}

fn require_room(text: &str) -> Outcome<()> {
    if text.len() > MOST_TEXT_BYTES {
        fail!(
            "as text it would be longer than the 16 MiB that a score can have; `midi(path)` can still play it"
        );
    }
    Ok(())
}
