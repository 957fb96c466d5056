//! The Rust types that a library function can give.

use super::Either;
use crate::base::{Buffer, Fraction, Outcome, Span};
use crate::core::{Function, Gives, Kind, List, Number, Record, Text, Type, Value};
use crate::instrument::Instrument;
use crate::music::{Music, Pitch};
use crate::sound::Sound;

pub(crate) trait Returned {
    const TYPE: Type;
    const GIVES: Gives = Gives::Type(Self::TYPE);

    /// `span` is the call, which lights up for a pitch that it made.
    fn into_value(self, span: Span) -> Outcome<Value>;
}

/// A result of the same type as the first argument.
pub(crate) struct Same(pub(crate) Value);

macro_rules! returned {
    ($($type:ty: $kind:ident, $convert:expr;)+) => {$(
        impl Returned for $type {
            const TYPE: Type = Type::of(Kind::$kind);

            fn into_value(self, _: Span) -> Outcome<Value> {
                Ok($convert(self))
            }
        }
    )+};
}

returned! {
    (): Nothing, |()| Value::Nothing;
    bool: Bool, Value::Bool;
    i64: Num, Value::Int;
    Fraction: Num, Value::from;
    Number: Num, Value::from;
    Text: Text, Value::Text;
    List: List, Value::List;
    Record: Record, Value::Record;
    Function: Function, Value::Function;
    Music: Music, Value::Music;
    Sound: Sound, Value::Sound;
    Instrument: Instrument, Value::Instrument;
}

impl Returned for f64 {
    const TYPE: Type = Type::of(Kind::Num);

    fn into_value(self, _: Span) -> Outcome<Value> {
        Number::finite(self).map(Value::from)
    }
}

impl Returned for Pitch {
    const TYPE: Type = Type::of(Kind::Pitch);

    fn into_value(self, span: Span) -> Outcome<Value> {
        Ok(Value::Pitch(self, span))
    }
}

impl Returned for Value {
    const TYPE: Type = Type::ANY;

    fn into_value(self, _: Span) -> Outcome<Value> {
        Ok(self)
    }
}

impl Returned for Same {
    const TYPE: Type = Type::ANY;
    const GIVES: Gives = Gives::Same;

    fn into_value(self, _: Span) -> Outcome<Value> {
        Ok(self.0)
    }
}

impl<A: Returned, B: Returned> Returned for Either<A, B> {
    const TYPE: Type = A::TYPE.union(B::TYPE);

    fn into_value(self, span: Span) -> Outcome<Value> {
        match self {
            Self::Left(left) => left.into_value(span),
            Self::Right(right) => right.into_value(span),
        }
    }
}

/// A list whose items are all of one type.
impl<T: Returned> Returned for Buffer<T> {
    const TYPE: Type = Type::list_of(T::TYPE.kinds);

    fn into_value(self, span: Span) -> Outcome<Value> {
        List::try_collect(self.into_iter().map(|item| item.into_value(span))).map(Value::List)
    }
}
