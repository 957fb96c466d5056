//! Making, measuring and changing sounds.

use std::sync::Arc;

use super::declare;
use crate::base::{Buffer, Message, Outcome, fail};
use crate::core::{Run, Text};
use crate::formats::audio;
use crate::music::{Chance, Music};
use crate::sound::{Pass, Shape, Sound};

declare! {
    /// A sound whose every sample is its own time in seconds, to make waves and envelopes from.
    #[example = "play sin(2 * pi * 440 * time(1)) * 0.3"]
    fn time(_, seconds: f64) -> Sound {
        let shape = Shape::mono(0).lasting(seconds)?;
        Sound::generate(shape, |first, block| {
            // Counting in 32 bits lets the loop run as vector instructions.
            let (first, rate) = (first as f64, f64::from(shape.rate));
            (0_i32..).zip(block).for_each(|(frame, time)| *time = (first + f64::from(frame)) / rate);
            Ok(())
        })
    }

    /// A sound whose every sample is 0.
    #[example = "var click = silence(0.5)\nclick[0] = 0.8\nplay click"]
    fn silence(_, seconds: f64) -> Sound { Sound::silence(Shape::mono(0).lasting(seconds)?) }

    /// White noise between -1 and 1. It follows `seed`, and takes one draw of chance.
    #[example = "play noise(0.3) * exp(-20 * time(0.3)) * 0.5"]
    fn noise(run, seconds: f64) -> Sound {
        let mut chance = Chance::seeded(run.performance.chance.next_bits().cast_signed());
        Sound::generate(Shape::mono(0).lasting(seconds)?, |_, block| {
            block.fill_with(|| 2.0 * chance.uniform() - 1.0);
            Ok(())
        })
    }

    /// A sound whose samples are the numbers in a list.
    #[example = "play [c e g].on(synth(wave: sound((0, 1, 0.5, -1))))"]
    fn sound(_, list: Buffer<f64>) -> Sound { Ok(Sound::from_list(list)) }

    /// The sound in a WAV, AIFF or FLAC file, with the file's own rate and channels.
    #[example = "save(noise(0.1) * 0.3, \"hiss.wav\")\nplay load(\"hiss.wav\")"]
    fn load(run, path: Text) -> Sound { load_sound(run, &path) }

    /// The start of the latest take, with silence after its end.
    #[example = "fn backwards() { record(2).reverse() }\nprint(backwards)"]
    fn record(run, seconds: f64) -> Sound { recorded_sound(run, seconds) }

    /// Music as the built-in synth plays it at the tempo set so far, in stereo, with its tail.
    #[example = "play render([c e g]).reverse()"]
    fn render(run, music: Music) -> Sound {
        Sound::rendered(Arc::new(run.score_of(&music)?.schedule()))
    }

    /// How long a sound lasts.
    #[example = "print(seconds(silence(1.5)))"]
    fn seconds(_, s: Sound) -> f64 { Ok(s.seconds()) }

    /// How many samples a second each channel of a sound has.
    #[example = "print(rate(silence(1)))"]
    fn rate(_, s: Sound) -> i64 { Ok(s.rate().into()) }

    /// How many channels a sound has.
    #[example = "print(channels(render([c])))"]
    fn channels(_, s: Sound) -> i64 { Ok(s.channels().into()) }

    /// The largest sample in any channel, without its sign.
    #[example = "print(peak(sound((0.25, -0.5))))"]
    fn peak(_, s: Sound) -> f64 { s.peak() }

    /// The root of the mean square of all samples: a measure of loudness.
    #[example = "print(rms(noise(1)))"]
    fn rms(_, s: Sound) -> f64 { s.rms() }

    /// Makes a sound louder or softer, so that it has this peak. Silence stays silent.
    #[example = "play noise(0.5).normalize(db(-12))"]
    fn normalize(_, s: Sound, peak: f64 = "1") -> Sound { s.normalized(not_negative("peak", peak)?) }

    /// Fades a sound in and out, each over some seconds.
    #[example = "play noise(2).fade(1.5, 0.1) * 0.3"]
    fn fade(_, s: Sound, fade_in: f64 = "0.01", fade_out: f64 = "fade_in") -> Sound {
        s.faded(not_negative("fade_in", fade_in)?, not_negative("fade_out", fade_out)?)
    }

    /// Plays a sound faster and higher, as a tape would: 2 is an octave up.
    #[example = "play render([c e g]).speed(0.5)"]
    fn speed(_, s: Sound, factor: f64) -> Sound {
        if factor <= 0.0 {
            fail!("a speed must be above 0, but this is {factor}"; hint: "`reverse` plays a sound backwards");
        }
        s.at_speed(factor)
    }

    /// Takes away what lies above a cutoff in Hz, by 12 dB an octave. Resonance is from 0 to 1.
    #[example = "play noise(1).lowpass(400)"]
    fn lowpass(_, s: Sound, cutoff: f64, resonance: f64 = "0") -> Sound {
        filter(s, Pass::Low, cutoff, resonance)
    }

    /// Takes away what lies below a cutoff in Hz, by 12 dB an octave. Resonance is from 0 to 1.
    #[example = "play noise(0.1).highpass(6000) * 0.3"]
    fn highpass(_, s: Sound, cutoff: f64, resonance: f64 = "0") -> Sound {
        filter(s, Pass::High, cutoff, resonance)
    }

    /// A sound with two channels, as long as the longer of them.
    #[example = "play stereo(noise(1), noise(1)) * 0.2"]
    fn stereo(_, l: Sound, r: Sound) -> Sound { Sound::stereo(l, r) }

    /// The mean of a sound's channels, or one of them alone: 1 is the left.
    #[example = "play render([c e g]).mono()"]
    fn mono(_, s: Sound, channel: Option<i64>) -> Sound {
        match channel {
            None => s.mono(),
            Some(channel) if (1..=s.channels().into()).contains(&channel) => {
                s.channel(channel as usize - 1)
            }
            Some(channel) => {
                fail!("this sound has no channel {channel}"; hint: "it has {}, counted from 1", s.channels())
            }
        }
    }
}

pub(crate) fn load_sound(run: &mut Run, path: &str) -> Outcome<Sound> {
    let loaded = audio::load(path, &run.read(path)?)?;
    if loaded.mended > 0 {
        let text =
            format!("{} samples of `{path}` are not numbers, and stay silent", loaded.mended);
        run.warn(Message::warning(run.span(), text));
    }
    Sound::adopt(loaded.samples)
}

pub(crate) fn recorded_sound(run: &mut Run, seconds: f64) -> Outcome<Sound> {
    let Some(take) = run.take().map(Sound::from_samples) else {
        let warning =
            Message::warning(run.span(), "there is no take to record from, so this is silence")
                .hint("in the plugin, send sound to its input and press Record")
                .hint("on the command line, give a sound file with `--input FILE`");
        run.warn(warning);
        return Sound::silence(Shape::mono(0).lasting(seconds)?);
    };
    let shape = take.shape().lasting(seconds)?;
    take.in_shape(shape)
}

fn filter(sound: Sound, pass: Pass, cutoff_hz: f64, resonance: f64) -> Outcome<Sound> {
    if cutoff_hz <= 0.0 {
        fail!("a cutoff must be above 0 Hz, but this is {cutoff_hz}");
    }
    if !(0.0..=1.0).contains(&resonance) {
        fail!("a resonance is from 0 to 1, but this is {resonance}");
    }
    sound.filtered(pass, cutoff_hz, resonance)
}

fn not_negative(parameter: &str, number: f64) -> Outcome<f64> {
    if number < 0.0 {
        fail!("`{parameter}` must be 0 or more, but is {number}");
    }
    Ok(number)
}
