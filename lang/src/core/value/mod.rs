//! What a score computes with. Every value but a [`Shared`] one behaves as a copy.

mod compare;
mod function;
mod items;
mod list;
mod number;
mod print;
mod record;
mod shared;
mod text;

pub(super) use function::Callable;
pub(crate) use function::Function;
pub(crate) use list::List;
pub(crate) use number::Number;
pub(crate) use record::{Layout, Record};
pub(crate) use shared::Shared;
pub(crate) use text::Text;

use super::{Kind, Run};
use crate::base::{Fault, Fraction, Outcome, Span};
use crate::instrument::Instrument;
use crate::music::{Music, Pitch};
use crate::sound::Sound;

/// Cheap to clone. The variants that own nothing come first, so that one comparison finds them.
#[derive(Clone, Debug, Default)]
#[repr(u8)]
pub(crate) enum Value {
    /// An argument that was left out, or a variable that has no value yet. No score can hold it.
    #[default]
    Missing,
    Nothing,
    Bool(bool),
    Int(i64),
    /// Never whole: build one with `From`.
    Fraction(Fraction),
    /// Finite, unless a [`Precision`](super::Precision) other than the exact one made it.
    Float(f64),
    /// With the text that lights up when it is played.
    Pitch(Pitch, Span),
    Text(Text),
    List(List),
    Record(Record),
    Function(Function),
    Shared(Shared),
    Music(Music),
    Sound(Sound),
    Instrument(Instrument),
}

impl Value {
    pub(crate) fn kind(&self) -> Kind {
        match self {
            Self::Missing | Self::Nothing => Kind::Nothing,
            Self::Bool(_) => Kind::Bool,
            Self::Int(_) | Self::Fraction(_) | Self::Float(_) => Kind::Num,
            Self::Pitch(..) => Kind::Pitch,
            Self::Text(_) => Kind::Text,
            Self::List(_) => Kind::List,
            Self::Record(_) => Kind::Record,
            Self::Function(_) => Kind::Function,
            Self::Shared(shared) => shared.get().kind(),
            Self::Music(_) => Kind::Music,
            Self::Sound(_) => Kind::Sound,
            Self::Instrument(_) => Kind::Instrument,
        }
    }

    /// Whether it can be overwritten without being dropped.
    #[inline(always)]
    pub(super) fn owns_nothing(&self) -> bool {
        use Value::{Bool, Float, Fraction, Int, Missing, Nothing, Pitch};
        matches!(self, Missing | Nothing | Bool(_) | Int(_) | Fraction(_) | Float(_) | Pitch(..))
    }

    pub(crate) fn is_missing(&self) -> bool {
        matches!(self, Self::Missing)
    }

    /// The error for this value where `wanted`, such as "a number", is needed.
    #[cold]
    pub(crate) fn unexpected(&self, wanted: &str) -> Fault {
        Fault::new(format!("this needs {wanted}, but got {}", self.kind().noun()))
    }

    pub(crate) fn to_number(&self) -> Outcome<Number> {
        match *self {
            Self::Int(whole) => Ok(Number::Exact(whole.into())),
            Self::Fraction(fraction) => Ok(Number::Exact(fraction)),
            Self::Float(float) => Ok(Number::Float(float)),
            _ => Err(self.unexpected("a number")),
        }
    }

    #[inline]
    pub(crate) fn to_whole(&self) -> Outcome<i64> {
        match self {
            Self::Int(whole) => Ok(*whole),
            _ => self.to_number()?.to_whole(),
        }
    }

    pub(crate) fn to_bool(&self) -> Outcome<bool> {
        match self {
            Self::Bool(truth) => Ok(*truth),
            _ => Err(self.unexpected("true or false")),
        }
    }

    /// A pitch becomes a quarter note, and a sound a clip that lights up at the running call.
    pub(crate) fn into_music(self, run: &Run) -> Outcome<Music> {
        match self {
            Self::Music(music) => Ok(music),
            Self::Pitch(pitch, place) => run.performance.note(pitch, place),
            Self::Sound(sound) => run.performance.clip(&sound, run.span()),
            _ => Err(self.unexpected("music")),
        }
    }

    /// A text or a number names one.
    pub(crate) fn into_instrument(self) -> Outcome<Instrument> {
        match self {
            Self::Instrument(instrument) => Ok(instrument),
            Self::Text(name) => Instrument::named(&name),
            _ if self.kind() == Kind::Num => Instrument::numbered(self.to_whole()?),
            _ => Err(self.unexpected("an instrument")),
        }
    }
}

impl From<Fraction> for Value {
    fn from(fraction: Fraction) -> Self {
        fraction.to_whole().map_or(Self::Fraction(fraction), Self::Int)
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Exact(fraction) => fraction.into(),
            Number::Float(float) => Self::Float(float),
        }
    }
}
