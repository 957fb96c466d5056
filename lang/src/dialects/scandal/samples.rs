//! Arrays of samples as the program runs: making, reading, writing, drawing and playing them.
//!
//! An array is a shared sound of one channel, in which the program interleaves its own.

use std::cell::RefCell;
use std::rc::Rc;

use super::link::nearest;
use crate::base::{Buffer, Outcome, fail};
use crate::core::{Run, Shared, Value};
use crate::library::{load_sound, recorded_sound};
use crate::music::Music;
use crate::output::{Content, Plot};
use crate::sound::{Shape, Sound};

const RATE: u32 = 44_100;
const MOST_CHANNELS: i64 = 64;

/// What has been played so far, one clip after another.
#[derive(Clone, Default)]
pub(super) struct Playlist(Rc<RefCell<Option<Music>>>);

impl Playlist {
    /// `play(samples, channels)`
    pub(super) fn add(&self, run: &mut Run, values: &mut [Value]) -> Outcome<Value> {
        let clip = run.performance.clip(&interleaved(&values[0], &values[1])?, run.span())?;
        self.0.replace(Some(self.0.take().unwrap_or_default().then(&clip)?));
        Ok(Value::Nothing)
    }

    pub(super) fn perform(&self, run: &mut Run) -> Outcome<Value> {
        if let Some(music) = self.0.take() {
            run.performance.play(music, run.span())?;
        }
        Ok(Value::Nothing)
    }
}

/// `[a, b, c]`
pub(super) fn of_items(items: &[Value]) -> Outcome<Value> {
    let samples = Buffer::try_collect(items.iter().map(|item| Ok(item.to_number()?.to_f64())))?;
    Ok(array(Sound::from_list(samples)))
}

/// `new(size)`
pub(super) fn zeros(_: &mut Run, values: &mut [Value]) -> Outcome<Value> {
    let size = values[0].to_whole()?;
    let Ok(size) = usize::try_from(size) else { fail!("an array cannot have {size} items") };
    Sound::silence(Shape::mono(size)).map(array)
}

/// `read(path, channels)`
pub(super) fn read(run: &mut Run, values: &mut [Value]) -> Outcome<Value> {
    let path = nearest(&values[0].to_text()?, |path| run.read(path).is_ok());
    flattened(load_sound(run, &path)?, channel_count(&values[1])?)
}

/// `record(milliseconds)`
pub(super) fn record(run: &mut Run, values: &mut [Value]) -> Outcome<Value> {
    flattened(recorded_sound(run, values[0].to_whole()? as f64 / 1000.0)?, 1)
}

/// `write(samples, path, channels)`
pub(super) fn write(run: &mut Run, values: &mut [Value]) -> Outcome<Value> {
    let content = Content::Samples(interleaved(&values[0], &values[2])?.to_samples()?);
    run.output.save(run.resolve(&values[1].to_text()?), run.span(), content)?;
    Ok(Value::Nothing)
}

/// `plot(title, samples, points)`. Every plot is thinned to fit, without losing its peaks.
pub(super) fn plot(run: &mut Run, values: &mut [Value]) -> Outcome<Value> {
    run.output.plot(Plot::of_numbers(&values[0].to_text()?, &samples_of(&values[1])?)?)?;
    Ok(Value::Nothing)
}

fn array(samples: Sound) -> Value {
    Value::Shared(Shared::new(Value::Sound(samples)))
}

fn samples_of(array: &Value) -> Outcome<Sound> {
    if let Value::Shared(shared) = array
        && let Value::Sound(samples) = &*shared.get()
    {
        return Ok(samples.clone());
    }
    Err(array.unexpected("an array"))
}

fn channel_count(value: &Value) -> Outcome<u16> {
    match value.to_whole()? {
        channels @ 1..=MOST_CHANNELS => Ok(channels as u16),
        channels => fail!("a sound has from 1 to {MOST_CHANNELS} channels, not {channels}"),
    }
}

fn interleaved(array: &Value, channels: &Value) -> Outcome<Sound> {
    samples_of(array)?.reinterpreted(channel_count(channels)?, RATE)
}

/// A sound with more channels than are asked for is mixed down first.
fn flattened(sound: Sound, channels: u16) -> Outcome<Value> {
    let sound = if sound.channels() > channels { sound.mono()? } else { sound }.at_rate(RATE)?;
    let shape = Shape { channels, ..sound.shape() };
    let samples = sound.in_shape(shape)?.reinterpreted(1, RATE)?;
    samples.map(|sample| f64::from(sample as f32)).map(array)
}
