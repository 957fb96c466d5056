//! Making pitches, and moving those of music.

use super::{Either, declare};
use crate::base::{Buffer, Fraction, Outcome, fail};
use crate::core::{List, Record, Text, Value};
use crate::music::{Key, Music, OCTAVE, Order, Pitch, Scale};

declare! {
    /// The pitch with a MIDI number, which may lie between the keys: 60 is `c4`.
    #[example = "play pitch(60) + 0.5"]
    fn pitch(_, number: f64) -> Pitch {
        Pitch::new(number)
    }

    /// The pitch of a degree of the present key, counted from 1.
    #[example = "key d minor\nplay degree(3)"]
    fn degree(run, n: i64) -> Pitch {
        run.performance.key.degree(n)
    }

    /// The pitch with a frequency in hertz.
    #[example = "play hz(432)"]
    fn hz(_, frequency: f64) -> Pitch {
        Pitch::from_hertz(frequency)
    }

    /// Moves every note, and its key, by a number of semitones. Drums stay where they are.
    #[example = "play [c e g].transpose(2)"]
    fn transpose(_, music: Music, semitones: f64) -> Music {
        music.transposed(semitones)
    }

    /// Moves every note by a number of octaves.
    #[example = "play [c e g].octave(-1)"]
    fn octave(_, music: Music, n: i64) -> Music {
        music.octaved(n)
    }

    /// Moves every note by a number of degrees, in the key that it was written in. A note outside
    /// the key keeps its distance from the degree below.
    #[example = "let tune = [c d e f]\nplay tune & tune.step(2)"]
    fn step(_, music: Music, n: i64) -> Music {
        music.stepped(n)
    }

    /// Mirrors every note around a pitch, so that what rose now falls as far.
    #[example = "play [c e g].invert(c4)"]
    fn invert(_, music: Music, axis: Pitch) -> Music {
        music.inverted(axis)
    }

    /// The same degrees in another key.
    #[example = "play [1 3 5].in_key(a3, minor)"]
    fn in_key(_, music: Music, tonic: Pitch, scale: Either<List, Either<Record, Text>>) -> Music {
        let scale = Scale::from_value(&match scale {
            Either::Left(steps) => Value::List(steps),
            Either::Right(Either::Left(scala)) => Value::Record(scala),
            Either::Right(Either::Right(name)) => Value::Text(name),
        })?;
        music.in_key(&Key::new(tonic, scale))
    }

    /// Fills each chord's length with its notes one at a time: `"up"`, `"down"`, `"updown"` or
    /// `"random"`. Single notes stay as they are.
    #[example = "play [\"Am\":2 \"F\"].arp(\"updown\")"]
    fn arp(run, music: Music, order: Text = "\"up\"", step: Fraction = "1/16") -> Music {
        music.arpeggiated(Order::named(&order)?, step, &mut run.performance.chance)
    }

    /// Puts each chord after the first in the close inversion that is nearest to the one before.
    #[example = "play [\"C\":2 \"F\" \"G7\" \"C\"].voiced()"]
    fn voiced(_, music: Music) -> Music {
        music.voiced()
    }
}

impl Scale {
    /// From a list of semitones, the record that `scala` gives, or a built-in scale's name.
    pub(crate) fn from_value(value: &Value) -> Outcome<Self> {
        let number = |value: &Value| Ok(value.to_number()?.to_f64());
        let (steps, period) = match value {
            Value::Text(name) => return Self::named(name),
            Value::Record(scala) => (scala.field("steps")?, number(scala.field("period")?)?),
            _ => (value, OCTAVE),
        };
        let Value::List(steps) = steps else {
            fail!(
                "this needs a scale, but got {}", steps.kind().noun();
                hint: "name one, such as `minor`, or list its semitones: `(0, 2, 3, 7, 8)`"
            );
        };
        Self::new(Buffer::try_collect(steps.iter().map(number))?, period)
    }
}
