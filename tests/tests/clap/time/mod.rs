//! Every note on its sample, once, whatever the transport does.

mod bounces;
mod loops;
mod seeks;
mod tempos;

/// Two ways of rounding a position to ticks, and a jitter of a millisecond.
const DISTORTIONS: [fn(f64) -> f64; 3] = [
    |beats| (beats * 1920.0).round() / 1920.0,
    |beats| (beats * 1920.0).floor() / 1920.0,
    |beats| beats + 0.002 * (beats * 12_345.678).sin(),
];

/// Each frame must be one of the two that lie around its exact time.
#[track_caller]
fn assert_frames(found: &[(u64, u8)], exact: impl IntoIterator<Item = f64>) {
    let exact: Vec<_> = exact.into_iter().collect();
    assert_eq!(found.len(), exact.len(), "{found:?}");
    for (&(frame, key), exact) in found.iter().zip(exact) {
        assert!((frame as f64 - exact).abs() < 1.001, "key {key} at {frame}, not {exact}");
    }
}
