//! Moving, cutting and reshaping music in time.

use std::ops::Range;

use super::{Either, Same, declare};
use crate::base::{Buffer, Fraction, Outcome, budget};
use crate::core::{List, Number, Text, Value};
use crate::music::{Beat, Mark, Meter, Music, tempo};
use crate::sound::Sound;

/// Whatever has a first and a last.
pub(super) type Row = Either<Either<List, Text>, Either<Music, Sound>>;

/// Music, or a list of lengths.
type Rhythm = Either<Music, Buffer<Fraction>>;

declare! {
    /// Music, a sound, a list or a text, backwards.
    #[example = "play [c:2 d:8 e f:4].reverse()"]
    fn reverse(_, x: Row) -> Same {
        Ok(Same(match x {
            Either::Left(Either::Left(mut list)) => {
                budget::spend(list.len() as u64)?;
                list.edit()?.reverse();
                Value::List(list)
            }
            Either::Left(Either::Right(text)) => text_of(text.chars().rev())?,
            Either::Right(Either::Left(music)) => Value::Music(music.reversed()?),
            Either::Right(Either::Right(sound)) => Value::Sound(sound.reversed()?),
        }))
    }

    /// Multiplies every time and length: 2 is twice as slow.
    #[example = "play [c d e f].stretch(1/2)"]
    fn stretch(_, music: Music, factor: Fraction) -> Music {
        music.stretched(factor)
    }

    /// Stretches music to a length.
    #[example = "play [c d e f g].fit(1)"]
    fn fit(_, music: Music, length: Fraction) -> Music {
        music.fitted(length)
    }

    /// What lies from `from` and before `to`: whole notes of music, whose notes are cut at both
    /// ends, seconds of a sound, or indexes of a list or a text.
    #[example = "play [c:2 d e f].slice(1/4, 5/4)"]
    fn slice(_, x: Row, from: Number, to: Number) -> Same {
        Ok(Same(match x {
            Either::Left(Either::Left(list)) => {
                Value::List(List::new(Buffer::from_slice(&list[indexes(from, to, list.len())?])?)?)
            }
            Either::Left(Either::Right(text)) => {
                let range = indexes(from, to, text.count()?)?;
                text_of(text.chars().skip(range.start).take(range.len()))?
            }
            Either::Right(Either::Left(music)) => {
                Value::Music(music.sliced(from.to_fraction()?, to.to_fraction()?)?)
            }
            Either::Right(Either::Right(sound)) => Value::Sound(sound.sliced(from.to_f64(), to.to_f64())?),
        }))
    }

    /// Loops music, and cuts it at a length.
    #[example = "play [c:8 e g].fill(2)"]
    fn fill(_, music: Music, length: Fraction) -> Music {
        music.filled(length)
    }

    /// Puts a rest before music.
    #[example = "let tune = [c d e c]\nplay tune & tune.delay(1/2)"]
    fn delay(_, music: Music, length: Fraction) -> Music {
        music.delayed(length)
    }

    /// Moves a length from the start to the end, or from the end to the start if it is negative.
    #[example = "play [c d e f].rotate(1/4)"]
    fn rotate(_, music: Music, length: Fraction) -> Music {
        music.rotated(length)
    }

    /// Hangs the first `length` of music before its start, over what precedes it. If anything
    /// hangs before time 0, the whole score starts a bar later.
    #[example = "play [g3 | c4:1].pickup(1/4)"]
    fn pickup(_, music: Music, length: Fraction) -> Music {
        music.with_pickup(length)
    }

    /// Overwrites the start of music with `m`. The length stays.
    #[example = "play ([hat:8] * 8).start_with([crash])"]
    fn start_with(_, music: Music, m: Music) -> Music {
        music.starting_with(&m)
    }

    /// Overwrites the end of music with `m`. The length stays.
    #[example = "play ([kick snare] * 4).end_with([snare:16*4])"]
    fn end_with(_, music: Music, m: Music) -> Music {
        music.ending_with(&m)
    }

    /// Gives the steps of music the lengths of `r`, which is music or a list. Its rests stay rests
    /// and use no step. The shorter of the two repeats until both have been used once.
    #[example = "play [c d e f].rhythm([x:4. x:8])"]
    fn rhythm(_, music: Music, r: Rhythm) -> Music {
        music.in_rhythm(&beats(r, Music::beats)?)
    }

    /// Plays each chord in the rhythm `r`, with its accents, looped through the chord's length.
    #[example = "play [\"Dm7\":1 \"G7\"].comp([x:4. x:8 r:2])"]
    fn comp(_, music: Music, r: Rhythm) -> Music {
        music.comped(&beats(r, Music::stressed_beats)?)
    }

    /// Warps each pair of steps so that its middle falls at `amount`. Tuplets stay.
    #[example = "play [c:8 d e f g a b c5].swing()"]
    fn swing(_, music: Music, amount: Fraction = "2/3", step: Fraction = "1/8") -> Music {
        music.swung(amount, step)
    }

    /// Moves each start to the nearest step. Lengths stay.
    #[example = "play [c:5 d e f g].quantize(1/8)"]
    fn quantize(_, music: Music, step: Fraction) -> Music {
        music.quantized(step)
    }

    /// Multiplies how long each note sounds, and leaves its start. Slurred notes stay whole.
    #[example = "play [c d~ e f].gate(1/2)"]
    fn gate(_, music: Music, factor: Fraction) -> Music {
        music.gated(factor)
    }

    /// Gives this passage its own tempo, or a steady change from one tempo to another.
    #[example = "play [c d e f] + [g a b c5].bpm(120, 70)"]
    fn bpm(run, music: Music, from: f64, to: f64 = "from") -> Music {
        music.marked(Mark::Tempo { from: tempo(from)?, to: tempo(to)? }, run.span())
    }

    /// Gives this passage its own meter.
    #[example = "play [c d e f] + [g a b].in_meter(3, 4)"]
    fn in_meter(run, music: Music, upper: i64, lower: i64) -> Music {
        music.marked(Mark::Meter(Meter::new(upper, lower)?), run.span())
    }
}

fn beats(rhythm: Rhythm, of_music: fn(&Music) -> Outcome<Buffer<Beat>>) -> Outcome<Buffer<Beat>> {
    match rhythm {
        Either::Left(music) => of_music(&music),
        Either::Right(lengths) => Buffer::try_collect(lengths.into_iter().map(Beat::hit)),
    }
}

/// A negative index counts from the end, and one past either end counts as that end.
fn indexes(from: Number, to: Number, count: usize) -> Outcome<Range<usize>> {
    let count = count as i64;
    let place = |index: i64| if index < 0 { index + count } else { index }.clamp(0, count) as usize;
    let (from, to) = (place(from.to_whole()?), place(to.to_whole()?));
    Ok(from..to.max(from))
}

pub(super) fn text_of(characters: impl Iterator<Item = char>) -> Outcome<Value> {
    let mut text = Text::new("")?;
    for character in characters {
        text.push(character.encode_utf8(&mut [0; 4]))?;
    }
    Ok(Value::Text(text))
}
