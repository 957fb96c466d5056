//! The built-in instruments, which are written in Tactus.
//!
//! Each is compiled alone, once, when it first has to sound. So checking a score, or making a MIDI
//! file of it, never pays for them.

use std::sync::{Arc, OnceLock};

use tactus_engine::synth;

use super::names::{self, DRUMS, PROGRAMS};
use crate::{Language, Options, compile};

/// A paragraph an instrument, which needs nothing outside it.
const FAMILIES: [&str; 6] = [
    include_str!("../../instruments/keys.tactus"),
    include_str!("../../instruments/plucked.tactus"),
    include_str!("../../instruments/strings.tactus"),
    include_str!("../../instruments/winds.tactus"),
    include_str!("../../instruments/synths.tactus"),
    include_str!("../../instruments/effects.tactus"),
];

pub(super) const DRUMS_TEXT: &str = include_str!("../../instruments/drums.tactus");

/// The name that a program has in its paragraph, and that paragraph.
pub(super) fn definition(program: u8) -> Option<(&'static str, &'static str)> {
    let wanted = PROGRAMS.get(usize::from(program))?;
    FAMILIES.into_iter().find_map(|family| {
        family.match_indices("let ").find_map(|(at, keyword)| {
            let (name, _) = family[at + keyword.len()..].split_once(' ')?;
            let text = names::is_same(name, wanted).then_some(&family[at..])?;
            // A checkout on Windows may have changed the line ends.
            let lines = text.split_inclusive('\n').take_while(|line| !line.trim().is_empty());
            Some((name, &text[..lines.map(str::len).sum()]))
        })
    })
}

pub(super) fn program(program: u8) -> Arc<synth::Instrument> {
    static MADE: [OnceLock<Arc<synth::Instrument>>; 128] = [const { OnceLock::new() }; 128];
    let make = || definition(program).and_then(|(name, text)| evaluate(name, text));
    Arc::clone(MADE[usize::from(program)].get_or_init(|| make().unwrap_or_default()))
}

pub(super) fn drums() -> Arc<synth::Instrument> {
    static MADE: OnceLock<Arc<synth::Instrument>> = OnceLock::new();
    Arc::clone(MADE.get_or_init(|| evaluate(DRUMS, DRUMS_TEXT).unwrap_or_default()))
}

/// On an account of its own, so that a score's limits do not depend on what ran before it.
fn evaluate(name: &str, text: &str) -> Option<Arc<synth::Instrument>> {
    let text = format!("{text}\nplay [c].on({name})");
    let score = compile(&text, &Options::new(Language::Tactus))?.score?;
    Some(score.parts().first()?.instrument.sound())
}
