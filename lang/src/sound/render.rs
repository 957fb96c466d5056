//! Sounds that the built-in synth makes.

use std::sync::Arc;

use tactus_engine::{Bounce, Samples, Schedule};

use super::{Shape, Sound};
use crate::base::{Buffer, Outcome, budget};

/// For the mixer, the effects and the limiter.
const STEPS_A_FRAME: f64 = 8.0;
const STEPS_A_VOICE_FRAME: f64 = 1.0;
/// Setting up voices and delay lines.
const STEPS_A_RENDER: u64 = 400_000;
/// The synth plays no more at once, however many notes overlap.
const MOST_VOICES: f64 = 512.0;

impl Sound {
    /// Once through at the schedule's tempo, in stereo, with the tail.
    pub(crate) fn rendered(schedule: Arc<Schedule>) -> Outcome<Self> {
        budget::spend(STEPS_A_RENDER)?;
        let shape = Shape { channels: 2, ..Shape::mono(0) }.lasting(schedule.seconds())?;
        let mut data = Buffer::with_capacity(shape.sample_count())?;
        let steps_a_frame = STEPS_A_FRAME + STEPS_A_VOICE_FRAME * mean_voices(&schedule);
        let mut bounce = Bounce::new(schedule, shape.rate);
        while let Some((left, right)) = bounce.next_block() {
            budget::spend((left.len() as f64 * steps_a_frame) as u64)?;
            data.extend(left.iter().zip(right).flat_map(|(left, right)| [*left, *right]))?;
        }
        let mut data = data.into_vec();
        data.shrink_to_fit();
        Self::adopt(Samples { data, channels: shape.channels, rate: shape.rate })
    }
}

fn mean_voices(schedule: &Schedule) -> f64 {
    let tempo = schedule.tempo();
    let notes = schedule.notes().iter();
    let notes = notes.map(|note| tempo.seconds_at(note.end) - tempo.seconds_at(note.start));
    let sounding: f64 = notes.chain(schedule.clips().iter().map(|clip| clip.seconds)).sum();
    (sounding / schedule.seconds().max(f64::MIN_POSITIVE)).min(MOST_VOICES)
}
