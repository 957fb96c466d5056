//! Loudness, feel, controllers and bends.

use super::build::returned_music;
use super::declare;
use super::mix::within;
use crate::base::{Fraction, fail};
use crate::core::{Function, Value};
use crate::music::{self, Mark, Music};

/// MIDI's widest bend range.
const WIDEST_BEND: f64 = 127.0;

declare! {
    /// Gives every note one velocity, from 1 to 127.
    #[example = "play [c d e].velocity(60)"]
    fn velocity(_, music: Music, v: f64) -> Music {
        let velocity = music::velocity(v)?;
        music.with_dynamics(velocity, velocity)
    }

    /// Changes the velocity steadily, up or down, from the first onset to the last.
    #[example = "play [snare:16*16].crescendo(30, 120)"]
    fn crescendo(_, music: Music, from: f64, to: f64) -> Music {
        music.with_dynamics(music::velocity(from)?, music::velocity(to)?)
    }

    /// Changes each note's start and velocity by chance, by at most these amounts.
    #[example = "play [hat:16*16].humanize(velocity: 20)"]
    fn humanize(run, music: Music, time: Fraction = "1/128", velocity: f64 = "8") -> Music {
        let velocity = within("a change of velocity", velocity, 0.0..=127.0)?;
        music.humanized(time, velocity, &mut run.performance.chance)
    }

    /// Sets a MIDI controller at the start of this passage, or moves it steadily across it. The
    /// last value holds afterwards.
    #[example = "play [c:1].on(\"strings\").cc(11, 30, 127)"]
    fn cc(run, music: Music, number: i64, from: f64, to: f64 = "from") -> Music {
        let Ok(number @ ..=127) = u8::try_from(number) else {
            fail!(
                "controllers are numbered from 0 to 127, but this is {number}";
                hint: "1 is the modulation wheel, 11 is expression and 64 is the sustain pedal"
            );
        };
        let value = |value| within("a controller's value", value, 0.0..=127.0);
        music.marked(Mark::Controller { number, from: value(from)?, to: value(to)? }, run.span())
    }

    /// Bends this passage by a number of semitones, or steadily from one number to another.
    #[example = "play [g:2].bend(-2, 0) + [e:2]"]
    fn bend(run, music: Music, from: f64, to: f64 = "from") -> Music {
        let value = |value| within("a bend in semitones", value, -WIDEST_BEND..=WIDEST_BEND);
        music.marked(Mark::Bend { from: value(from)?, to: value(to)? }, run.span())
    }

    /// Gives every note, as music, to a function, and puts the result at that note's start. The
    /// length stays.
    #[example = "play [c e g].each(n => n & n.octave(1))"]
    fn each(run, music: Music, f: Function) -> Music {
        music.each(|note| {
            let result = run.call(&f, [Value::Music(note)])?;
            returned_music(run, result, "each")
        })
    }
}
