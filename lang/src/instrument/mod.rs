//! Instruments as values: the built-in ones, and those that a score makes.

mod built_in;
mod names;
mod wave;

use std::fmt;
use std::sync::Arc;

use tactus_engine::synth;

pub(crate) use self::wave::{cycle_of_harmonics, cycle_of_sound, named_wave};
use crate::base::{Fault, Outcome, budget, fail, nearest_name};

/// The most patches that one note may play.
const MOST_LAYERS: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Instrument(Kind);

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    /// Of General MIDI, from 0.
    Program(u8),
    Drums,
    Made(Made),
}

#[derive(Clone, Debug)]
struct Made(Arc<Details>);

#[derive(Debug, PartialEq)]
struct Details {
    name: String,
    program: Option<u8>,
    is_kit: bool,
    sound: Arc<synth::Instrument>,
}

impl PartialEq for Made {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Default for Instrument {
    fn default() -> Self {
        Self(Kind::Program(0))
    }
}

impl Instrument {
    pub(crate) const DRUMS: Self = Self(Kind::Drums);

    pub(crate) fn named(name: &str) -> Outcome<Self> {
        budget::spend(200 + name.len() as u64)?;
        if let Some(program) = names::program(name) {
            return Ok(Self(Kind::Program(program)));
        }
        if names::is_same(name, names::DRUMS) {
            return Ok(Self::DRUMS);
        }
        let lower = name.to_lowercase();
        let near = nearest_name(name, Self::names())
            .or_else(|| Self::names().find(|known| lower.len() > 2 && known.contains(&lower)));
        let shown: String = name.chars().take(40).collect();
        Err(Fault::new(format!("there is no instrument called \"{shown}\"")).hint(match near {
            Some(near) => format!("did you mean \"{near}\"?"),
            None => "try \"piano\", \"strings\", \"drums\" or any General MIDI name".to_owned(),
        }))
    }

    /// By General MIDI's count, from 1.
    pub(crate) fn numbered(number: i64) -> Outcome<Self> {
        match u8::try_from(number) {
            Ok(number @ 1..=128) => Ok(Self(Kind::Program(number - 1))),
            _ => fail!("there is no instrument {number}"; hint: "their numbers run from 1 to 128"),
        }
    }

    /// Every name, the short ones first.
    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        [names::DRUMS].into_iter().chain(names::SHORT.map(|(name, _)| name)).chain(names::PROGRAMS)
    }

    /// Both at once. MIDI gets the first one's program.
    pub(crate) fn layered(&self, other: &Self) -> Outcome<Self> {
        let name = format!("{} & {}", self.name(), other.name());
        let program = self.program().or(other.program());
        let is_kit = self.is_kit() && other.is_kit();
        Self::made(name, program, is_kit, self.sound().layered(&other.sound()))
    }

    /// `name` is that of the function that made it.
    pub(crate) fn from_patch(name: &str, patch: synth::Patch) -> Outcome<Self> {
        Self::made(name.to_owned(), None, false, patch.into())
    }

    pub(crate) fn kit(drums: &[(u8, Self)], others: &Self) -> Outcome<Self> {
        let sounds: Vec<_> = drums.iter().map(|(key, drum)| (*key, drum.sound())).collect();
        let keys = sounds.iter().map(|(key, sound)| (*key, &**sound));
        Self::made("kit".to_owned(), None, true, synth::Instrument::kit(keys, &others.sound()))
    }

    /// The Tactus text that defines a built-in instrument.
    pub(crate) fn text(&self) -> Option<&'static str> {
        match &self.0 {
            Kind::Program(program) => built_in::definition(*program).map(|(_, text)| text),
            Kind::Drums => Some(built_in::DRUMS_TEXT),
            Kind::Made(_) => None,
        }
    }

    fn made(
        name: String,
        program: Option<u8>,
        is_kit: bool,
        sound: synth::Instrument,
    ) -> Outcome<Self> {
        let depth = sound.depth();
        if depth > MOST_LAYERS {
            fail!("an instrument can have {MOST_LAYERS} layers, and this one has {depth}");
        }
        // A step a byte, so that the limit on steps limits their memory too.
        let layers = if is_kit { 128 * depth } else { depth + 1 };
        budget::spend((layers * size_of::<synth::Patch>()) as u64)?;
        let details = Details { name, program, is_kit, sound: Arc::new(sound) };
        Ok(Self(Kind::Made(Made(Arc::new(details)))))
    }

    /// What to call a part that has no name of its own.
    pub(crate) fn name(&self) -> &str {
        match &self.0 {
            Kind::Program(program) => {
                let short = names::SHORT[..10].iter().find(|(_, number)| number - 1 == *program);
                short.map_or(names::PROGRAMS[usize::from(*program)], |(name, _)| name)
            }
            Kind::Drums => names::DRUMS,
            Kind::Made(made) => &made.0.name,
        }
    }

    /// The General MIDI program, from 0.
    pub(crate) fn program(&self) -> Option<u8> {
        match &self.0 {
            Kind::Program(program) => Some(*program),
            Kind::Drums => None,
            Kind::Made(made) => made.0.program,
        }
    }

    pub(crate) fn is_kit(&self) -> bool {
        match &self.0 {
            Kind::Program(_) => false,
            Kind::Drums => true,
            Kind::Made(made) => made.0.is_kit,
        }
    }

    /// What the engine plays. A built-in one is made when it is first asked for.
    pub(crate) fn sound(&self) -> Arc<synth::Instrument> {
        match &self.0 {
            Kind::Program(program) => built_in::program(*program),
            Kind::Drums => built_in::drums(),
            Kind::Made(made) => Arc::clone(&made.0.sound),
        }
    }
}

impl fmt::Display for Instrument {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
