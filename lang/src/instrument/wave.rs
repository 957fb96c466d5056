//! The three ways to give a wave: its name, its harmonics, or one cycle of it.

use realfft::RealFftPlanner;
use tactus_engine::synth::{Cycle, Wave};

use crate::base::{Fault, Outcome, budget, fail, nearest_name};
use crate::sound::Sound;

const NAMES: [&str; 6] = ["sine", "triangle", "saw", "square", "pulse", "noise"];

/// Over a second. Anything longer is surely a recording.
const LONGEST_CYCLE: usize = 1 << 16;

/// The work of adding one harmonic to the tables. It covers their memory too.
const STEPS_A_HARMONIC: u64 = 40_000;

/// `width` is the pulse's.
pub(crate) fn named_wave(name: &str, width: f32) -> Outcome<Wave> {
    Ok(match name.to_lowercase().as_str() {
        "sine" => Wave::Sine,
        "triangle" => Wave::Triangle,
        "saw" => Wave::Saw,
        "square" => Wave::Pulse(0.5),
        "pulse" => Wave::Pulse(width),
        "noise" => Wave::Noise,
        lower => {
            let shown: String = name.chars().take(40).collect();
            let near = NAMES.into_iter().find(|known| lower.starts_with(known));
            let hint = match near.or_else(|| nearest_name(lower, NAMES)) {
                Some(near) => format!("did you mean \"{near}\"?"),
                None => format!("the waves are \"{}\"", NAMES.join("\", \"")),
            };
            return Err(Fault::new(format!("there is no wave called \"{shown}\"")).hint(hint));
        }
    })
}

/// Sines of these heights, scaled to the power of a single one.
pub(crate) fn cycle_of_harmonics(heights: &[f64]) -> Outcome<Wave> {
    if heights.len() > Cycle::MOST_HARMONICS {
        fail!("a wave can have {} harmonics, and this has {}", Cycle::MOST_HARMONICS, heights.len();
            hint: "if these are the samples of one cycle, write `wave: sound(…)`");
    }
    let size = heights.iter().fold(0.0, |size: f64, height| size.hypot(*height));
    if size == 0.0 {
        fail!("this wave has no harmonics"; hint: "`wave: (1, 0.5)` is a sine and half its octave");
    }
    cycle(heights.iter().map(|height| [(height / size) as f32, 0.0]).collect())
}

/// Keeps the cycle's shape and height, but not its offset from 0.
pub(crate) fn cycle_of_sound(sound: &Sound) -> Outcome<Wave> {
    let frames = sound.frames();
    if frames < 2 {
        fail!("one cycle needs at least 2 samples, and this sound has {frames}");
    }
    if frames > LONGEST_CYCLE {
        fail!("one cycle can have {LONGEST_CYCLE} samples, and this sound has {frames}";
            hint: "`sampler(…)` plays a whole recording at any pitch");
    }
    budget::spend(frames as u64 * 100)?;
    let mut samples: Vec<f64> = (0..frames).filter_map(|frame| sound.sample(frame)).collect();
    let transform = RealFftPlanner::new().plan_fft_forward(frames);
    let mut bins = transform.make_output_vec();
    transform.process(&mut samples, &mut bins).map_err(|fault| Fault::new(fault.to_string()))?;
    let harmonics = bins.iter().enumerate().skip(1).take(Cycle::MOST_HARMONICS);
    cycle(
        harmonics
            .map(|(number, bin)| {
                // The bin at half the rate has no mirror image to add.
                let scale = if 2 * number == frames { 1.0 } else { 2.0 } / frames as f64;
                [(-bin.im * scale) as f32, (bin.re * scale) as f32]
            })
            .collect(),
    )
}

fn cycle(harmonics: Vec<[f32; 2]>) -> Outcome<Wave> {
    budget::spend(harmonics.len() as u64 * STEPS_A_HARMONIC)?;
    Ok(Wave::Cycle(Cycle::new(&harmonics)))
}
