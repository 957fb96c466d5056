//! Who plays music, and how it is mixed.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::declare;
use crate::base::{Fraction, Outcome, fail};
use crate::core::Text;
use crate::instrument::Instrument;
use crate::music::{Echo, Music, above_zero};

/// 60 dB, which also keeps the product of many volumes finite.
const MOST_GAIN: f64 = 1000.0;

/// Far more than a track's header can show.
const LONGEST_NAME_BYTES: usize = 256;

declare! {
    /// Gives music to an instrument. Drum words stay drums unless it is a kit.
    #[example = "play [c e g].on(\"marimba\")"]
    fn on(_, music: Music, instrument: Instrument) -> Music {
        music.on(&instrument)
    }

    /// Sends music on a MIDI channel, from 1 to 16.
    #[example = "play [c e g].channel(3)"]
    fn channel(_, music: Music, n: i64) -> Music {
        let Ok(number @ 1..=16) = u8::try_from(n) else {
            fail!("there is no channel {n}"; hint: "MIDI channels are numbered from 1 to 16");
        };
        music.restyled(|settings| settings.channel = Some(number - 1))
    }

    /// Names the part, in the editor and in MIDI files.
    #[example = "play [c e g].named(\"lead\")"]
    fn named(_, music: Music, name: Text) -> Music {
        if name.len() > LONGEST_NAME_BYTES {
            fail!("this name is too long for a part"; hint: "the limit is {LONGEST_NAME_BYTES} bytes");
        }
        let name = Rc::<str>::from(&*name);
        music.restyled(|settings| settings.name = Some(Rc::clone(&name)))
    }

    /// Multiplies the loudness: 0.5 is half, and so is `db(-6)`, nearly.
    #[example = "play [c e g].volume(0.5)"]
    fn volume(_, music: Music, gain: f64) -> Music {
        let hint = "1 leaves it as it is; for decibels, write `db(-6)`";
        let gain = within("a volume", gain, 0.0..=MOST_GAIN).map_err(|fault| fault.hint(hint))?;
        music.restyled(|settings| settings.mix.volume = (settings.mix.volume * gain).min(MOST_GAIN))
    }

    /// Places music from -1, left, to 1, right.
    #[example = "play [c e g].pan(-0.5)"]
    fn pan(_, music: Music, p: f64) -> Music {
        let pan = within("a pan", p, -1.0..=1.0)? as f32;
        music.restyled(|settings| settings.mix.pan = pan)
    }

    /// Adds reverb, from 0 to 1.
    #[example = "play [c e g].reverb(0.4)"]
    fn reverb(_, music: Music, amount: f64) -> Music {
        let amount = within("an amount of reverb", amount, 0.0..=1.0)? as f32;
        music.restyled(|settings| settings.mix.reverb = amount)
    }

    /// Adds echoes a length apart. `amount` is the level of the first, and `feedback` that of each
    /// later one against the one before.
    #[example = "play [c:8 r:2..].echo(3/16, feedback: 0.5)"]
    fn echo(_, music: Music, length: Fraction, feedback: f64 = "0.4", amount: f64 = "0.3") -> Music {
        let echo = Echo {
            length: above_zero("an echo", length)?,
            feedback: within("an echo's feedback", feedback, 0.0..=1.0)? as f32,
            amount: within("an amount of echo", amount, 0.0..=1.0)? as f32,
        };
        music.restyled(|settings| settings.mix.echo = Some(echo))
    }
}

/// Refuses a value outside a range. `what` names it, as in "a pan".
pub(super) fn within(what: &str, value: f64, range: RangeInclusive<f64>) -> Outcome<f64> {
    if !range.contains(&value) {
        fail!("{what} is from {} to {}, but this is {value}", range.start(), range.end());
    }
    Ok(value)
}
