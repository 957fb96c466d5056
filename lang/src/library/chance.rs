//! Chance, which the seed decides.

use super::mix::within;
use super::time::text_of;
use super::{Either, Same, declare};
use crate::base::{Buffer, fail};
use crate::core::{List, Number, Text, Value};
use crate::music::Music;

declare! {
    /// With no arguments, a number from 0 and below 1. With two, `from` plus a whole number,
    /// below `to`.
    #[example = "play repeat(8, i => [{random(1, 8)}:8])"]
    fn random(run, from: Option<Number>, to: Option<Number>) -> Number {
        let draw = run.performance.chance.uniform();
        let (from, to) = match (from, to) {
            (None, None) => return Ok(Number::Float(draw)),
            (Some(from), Some(to)) => (from, to),
            _ => fail!("`random` takes two numbers or none"; hint: "`random(0, 6)` gives 0 to 5"),
        };
        if to < from {
            fail!(
                "there is no number from {from} and below {to}";
                hint: "the second number is left out, so it must be the larger"
            );
        }
        let reach = match (from, to) {
            (Number::Exact(from), Number::Exact(to)) => to.minus(from)?.to_f64(),
            _ => to.to_f64() - from.to_f64(),
        };
        let above = Number::finite(draw * reach)?.floor()?;
        match from {
            Number::Exact(from) => from.plus(above.into()).map(Number::Exact),
            Number::Float(from) => Ok(Number::Float(from + above as f64)),
        }
    }

    /// One item of a list, or one step of music.
    #[example = "play repeat(8, i => choose((c4, e4, g4)))"]
    fn choose(run, list: Either<List, Music>) -> Value {
        let chance = &mut run.performance.chance;
        match list {
            Either::Left(list) if !list.is_empty() => Ok(list[chance.below(list.len())].clone()),
            Either::Right(music) if music.step_count()? > 0 => {
                music.step(chance.below(music.step_count()?)).map(Value::Music)
            }
            _ => fail!("there is nothing to choose from: this is empty"),
        }
    }

    /// The items of a list, the steps of music or the characters of a text, in a new order.
    #[example = "play shuffle([c:8 d e f g a b c5])"]
    fn shuffle(run, x: Either<Either<List, Text>, Music>) -> Same {
        let chance = &mut run.performance.chance;
        Ok(Same(match x {
            Either::Left(Either::Left(mut list)) => {
                chance.shuffle(list.edit()?)?;
                Value::List(list)
            }
            Either::Left(Either::Right(text)) => {
                let mut characters = Buffer::collect(text.chars())?;
                chance.shuffle(&mut characters)?;
                text_of(characters.into_iter())?
            }
            Either::Right(music) => Value::Music(music.shuffled(chance)?),
        }))
    }

    /// Turns each note into a rest with a probability from 0 to 1.
    #[example = "play [hat:16*16].thin(0.3)"]
    fn thin(run, music: Music, probability: f64) -> Music {
        let probability = within("a probability", probability, 0.0..=1.0)?;
        music.thinned(probability, &mut run.performance.chance)
    }
}
