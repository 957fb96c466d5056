//! Music as text that reads back equal.

mod line;
mod page;

use std::fmt;

use super::event::{Event, Kind, pay};
use super::{Mark, Mix, Music, Settings};
use crate::base::{Buffer, Fraction, Outcome};
use line::Line;
use page::Page;

/// The time that is written out: the length, and all that hangs over either end.
#[derive(Clone, Copy)]
struct Extent {
    start: Fraction,
    end: Fraction,
}

impl Music {
    /// One `[ ]` for each voice, joined by `&`, with calls for what notation cannot say.
    pub(crate) fn notation(&self) -> Outcome<String> {
        let mut extent = Extent { start: Fraction::ZERO, end: self.length() };
        for event in self.events().iter().filter(|event| !event.is_rest()) {
            extent =
                Extent { start: extent.start.min(event.start), end: extent.end.max(event.end()?) };
        }
        let (before, after) = (extent.start.negated()?, extent.end.minus(self.length())?);
        let mut page = Page::default();
        let terms = self.write_terms(&mut page, extent)?;
        if terms > 1 && (before.is_positive() || after.is_positive()) {
            page.put_in_parentheses()?;
        }
        if after.is_positive() {
            page.write(format_args!(".reverse().pickup({after}).reverse()"))?;
        }
        if before.is_positive() {
            page.write(format_args!(".pickup({before})"))?;
        }
        Ok(page.finish())
    }

    /// Gives the number of terms.
    fn write_terms(&self, page: &mut Page, extent: Extent) -> Outcome<usize> {
        let are_alike = |a: &Settings, b: &Settings| a.sounds_like(b) && a.name == b.name;
        let mut terms = 0;
        for (style, notes) in self.grouped(|event| event.note().is_some(), are_alike)? {
            for voice in voices(&notes)? {
                page.push(if terms == 0 { "" } else { " & " })?;
                let mut line = Line::open(page, extent.start, style.is_on_kit())?;
                for chord in voice.chunk_by(|a, b| a.start == b.start) {
                    line.chord(chord, extent.end)?;
                }
                // One voice is enough to give the length.
                let has_only_drum_words = line.close((terms == 0).then_some(extent.end))?;
                write_settings(page, &style, has_only_drum_words)?;
                terms += 1;
            }
        }
        if terms == 0 {
            Line::open(page, extent.start, false)?.close(Some(extent.end))?;
            terms += 1;
        }
        for event in self.events().iter().filter(|event| event.note().is_none() && !event.is_rest())
        {
            page.push(" & ")?;
            write_passage(page, event, extent)?;
            terms += 1;
        }
        Ok(terms)
    }
}

impl fmt::Display for Music {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.notation().as_deref().unwrap_or("[…]"))
    }
}

/// Deals notes into rows in which they follow one another, or form chords of one length and velocity.
fn voices<'a>(notes: &[&'a Event]) -> Outcome<Vec<Buffer<&'a Event>>> {
    let velocity = |event: &Event| event.note().map(|note| note.velocity);
    let mut voices = Vec::<(Fraction, Buffer<&Event>)>::new();
    for &note in notes {
        pay(1 + voices.len())?;
        let end = note.end()?;
        let joins = |(voice_end, voice): &(Fraction, Buffer<&Event>)| {
            *voice_end == end
                && voice.last().is_some_and(|last| {
                    last.start == note.start && velocity(last) == velocity(note)
                })
        };
        let is_free = |(voice_end, voice): &(Fraction, Buffer<&Event>)| {
            *voice_end <= note.start && voice.last().is_some_and(|last| last.start < note.start)
        };
        let place = voices.iter().position(joins).or_else(|| voices.iter().position(is_free));
        let place = place.unwrap_or_else(|| {
            voices.push((end, Buffer::new()));
            voices.len() - 1
        });
        voices[place].0 = end;
        voices[place].1.push(note)?;
    }
    Ok(voices.into_iter().map(|(_, voice)| voice).collect())
}

/// A mark or a clip. No text can give back a clip's samples, so that one only describes.
fn write_passage(page: &mut Page, event: &Event, extent: Extent) -> Outcome<()> {
    let ramp =
        |from: f64, to: f64| if from == to { format!("{from}") } else { format!("{from}, {to}") };
    match &event.kind {
        Kind::Clip(clip) => {
            page.write(format_args!("Sound({} s)", (clip.seconds * 1e6).round() / 1e6))?
        }
        _ => page.write(format_args!("rest({})", event.length))?,
    }
    match event.mark() {
        Some(Mark::Controller { number, from, to }) => {
            page.write(format_args!(".cc({number}, {})", ramp(from, to)))?
        }
        Some(Mark::Bend { from, to }) => page.write(format_args!(".bend({})", ramp(from, to)))?,
        Some(Mark::Tempo { from, to }) => page.write(format_args!(".bpm({})", ramp(from, to)))?,
        Some(Mark::Meter(meter)) => {
            page.write(format_args!(".in_meter({}, {})", meter.upper, meter.lower))?
        }
        None => write_mix(page, event.style.mix)?,
    }
    if event.mark().is_some_and(Mark::is_control) {
        write_part(page, &event.style, false)?;
    }
    match event.start.minus(extent.start)? {
        Fraction::ZERO => Ok(()),
        delay => page.write(format_args!(".delay({delay})")),
    }
}

fn write_settings(page: &mut Page, settings: &Settings, has_only_drum_words: bool) -> Outcome<()> {
    write_part(page, settings, has_only_drum_words)?;
    if let Some(name) = &settings.name {
        page.push(".named(")?;
        page.quote(name)?;
        page.push(")")?;
    }
    write_mix(page, settings.mix)
}

fn write_part(page: &mut Page, settings: &Settings, has_only_drum_words: bool) -> Outcome<()> {
    let unsaid = Settings { is_drum: has_only_drum_words, ..Settings::default() };
    if !settings.has_player_of(&unsaid) {
        page.push(".on(")?;
        page.quote(settings.player().name())?;
        page.push(")")?;
    }
    match settings.channel {
        Some(channel) => page.write(format_args!(".channel({})", channel + 1)),
        None => Ok(()),
    }
}

fn write_mix(page: &mut Page, Mix { volume, pan, reverb, echo }: Mix) -> Outcome<()> {
    if volume != 1.0 {
        page.write(format_args!(".volume({volume})"))?;
    }
    for (name, amount) in [("pan", pan), ("reverb", reverb)] {
        if amount != 0.0 {
            page.write(format_args!(".{name}({amount})"))?;
        }
    }
    match echo {
        Some(echo) => {
            page.write(format_args!(".echo({}, {}, {})", echo.length, echo.feedback, echo.amount))
        }
        None => Ok(()),
    }
}
