//! Making music from pitches, lists and patterns.

use super::{Either, declare};
use crate::base::{Buffer, Fraction, Outcome, fail};
use crate::core::{Function, Kinds, Run, Text, Value};
use crate::music::{
    self, Collage, Music, Phrase, Pitch, Tone, USUAL_VELOCITY, above_zero, chord_tones,
};
use crate::sound::Sound;

declare! {
    /// One note. Its length counts whole notes.
    #[example = "play note(c4 + 7, 3/8, velocity: 80)"]
    fn note(run, pitch: Pitch, length: Fraction = "1/4", velocity: f64 = "100") -> Music {
        let tone = Tone::new(pitch, music::velocity(velocity)?, run.span());
        Music::chord(&[tone], above_zero("a note", length)?, &run.performance.key)
    }

    /// A silence. Its length counts whole notes.
    #[example = "play [c] + rest(3/8) + [d]"]
    fn rest(_, length: Fraction) -> Music {
        Music::rest(length)
    }

    /// A chord symbol as a quarter note.
    #[example = "play chord(\"Am7\").fit(1)"]
    fn chord(run, symbol: Text) -> Music {
        music::pay(symbol.len() + 4)?;
        run.performance.chord(&chord_tones(&symbol, USUAL_VELOCITY, run.span())?)
    }

    /// The items of a list one after another. Sounds alone make a sound, and all else makes music.
    #[example = "play seq((c4, [d:8 e], g4))"]
    fn seq(run, list: Buffer<Either<Music, Sound>>) -> Either<Music, Sound> {
        let sounds = Buffer::collect(list.iter().map_while(|item| match item {
            Either::Left(_) => None,
            Either::Right(sound) => Some(sound.clone()),
        }))?;
        if !list.is_empty() && sounds.len() == list.len() {
            return Sound::joined(&sounds).map(Either::Right);
        }
        let mut phrase = Phrase::new(&run.performance.key)?;
        for item in list {
            phrase.music(&match item {
                Either::Left(music) => music,
                Either::Right(sound) => run.performance.clip(&sound, run.span())?,
            })?;
        }
        Ok(Either::Left(phrase.finish()))
    }

    /// The items of a list all together, as long as the longest.
    #[example = "play stack(([c:1], [e:2 f], [g a b c5]))"]
    fn stack(_, list: Buffer<Music>) -> Music {
        let mut collage = Collage::default();
        list.iter().try_for_each(|music| collage.music(Fraction::ZERO, music))?;
        collage.finish(list.iter().map(Music::length).max().unwrap_or_default())
    }

    /// Calls a function with 0, 1, 2 and so on, `n` times, and puts its results in a row.
    #[example = "play repeat(4, i => [1:8 3 5].step(i))"]
    fn repeat(run, n: i64, f: Function) -> Music {
        let mut phrase = Phrase::new(&run.performance.key)?;
        for turn in 0..amount("repeats", n)? {
            let result = run.call(&f, [Value::Int(turn as i64)])?;
            phrase.music(&returned_music(run, result, "repeat")?)?;
        }
        Ok(phrase.finish())
    }

    /// The key's notes from one pitch to another, up or down, in quarters.
    #[example = "key g major\nplay run(g3, g4)"]
    fn run(run, from: Pitch, to: Pitch) -> Music {
        Music::run(&run.performance.key, from, to, run.span())
    }

    /// A rhythm drawn as text: `x` is a hit, `X` an accented one, `.` a rest, and `-` holds.
    /// Spaces and `|` are ignored. The hits take the steps of `m` in turn.
    #[example = "play steps(\"X..x ..x- | X... x.x.\", [kick snare])"]
    fn steps(_, pattern: Text, m: Music, step: Fraction = "1/16") -> Music {
        m.patterned(&pattern, step)
    }

    /// Spreads `hits` as evenly as can be over `of` steps, starting on a hit. The hits take the
    /// steps of `m` in turn.
    #[example = "play euclid(3, 8, [kick], step: 1/8)"]
    fn euclid(_, hits: i64, of: i64, m: Music, step: Fraction = "1/16") -> Music {
        m.euclidean(amount("hits", hits)?, amount("steps", of)?, step)
    }
}

fn amount(things: &str, number: i64) -> Outcome<usize> {
    match usize::try_from(number) {
        Ok(number) => Ok(number),
        Err(_) => fail!("the number of {things} cannot be below 0, but this is {number}"),
    }
}

/// What the user's function gave to `caller`, which needs music.
pub(super) fn returned_music(run: &Run, result: Value, caller: &str) -> Outcome<Music> {
    if !Kinds::PLAYABLE.contains(result.kind()) {
        fail!(
            "the function given to `{caller}` must give music, but it gave {}", result.kind().noun();
            hint: "`map` makes a list of any values, and `[{{n}}]` makes a note of a degree"
        );
    }
    result.into_music(run)
}
