//! Measures of recorded audio.

/// An instrument that starts on its first sample and stops almost at once.
pub const CLICK: &str = r#"synth(wave: "sine", attack: 0, decay: 0, sustain: 1, release: 0.005)"#;

const QUIET: f32 = 1e-4;

pub fn peak(audio: &[f32]) -> f32 {
    audio.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// The frames at which sound follows 200 frames of silence, or the start.
pub fn onsets(audio: &[f32]) -> Vec<u64> {
    let mut last_loud = None;
    let loud = (0..).zip(audio).filter(|(_, sample)| sample.abs() > QUIET).map(|(frame, _)| frame);
    loud.filter(|frame| last_loud.replace(*frame).is_none_or(|last| frame - last > 200)).collect()
}

/// A sine starts at zero, so it is heard a few frames after its note.
#[track_caller]
pub fn assert_onsets(audio: &[f32], wanted: &[u64]) {
    let found = onsets(audio);
    let is_close = found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(*wanted) <= 3);
    assert!(is_close && found.len() == wanted.len(), "onsets at {found:?}, not {wanted:?}");
}

/// The frequency of a steady, simple wave, from its rising crossings of zero.
pub fn hertz(audio: &[f32], rate: f64) -> f64 {
    let rising = (0..).zip(audio.windows(2)).filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let exact =
        |(frame, pair): (u32, &[f32])| f64::from(frame) + f64::from(pair[0] / (pair[0] - pair[1]));
    match &rising.map(exact).collect::<Vec<_>>()[..] {
        all @ [first, .., last] => (all.len() - 1) as f64 * rate / (last - first),
        _ => 0.0,
    }
}
