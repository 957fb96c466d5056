//! Offline rendering.

use std::sync::Arc;

use tactus_engine::{Beats, Bounce, Echo, Schedule, TempoSource, Timeline};

use crate::rig::{Rig, difference, peak};
use crate::score::{Write, ramp, score};

fn bounce(timeline: Timeline, rate: u32) -> Vec<f32> {
    let mut bounce = Bounce::new(Arc::new(Schedule::new(timeline)), rate);
    let (mut audio, mut progress) = (Vec::new(), vec![bounce.progress()]);
    while let Some((left, _)) = bounce.next_block() {
        audio.extend_from_slice(left);
        progress.push(bounce.progress());
    }
    assert!(progress.is_sorted() && progress.last() == Some(&1.0));
    assert!(audio.len() as u64 >= bounce.frames());
    audio
}

#[test]
fn a_bounce_is_what_a_host_hears_at_the_scores_tempo() {
    let timeline = score(&[(0.0, 1.0, 60.0), (2.0, 4.0, 64.0)]).tempo(1.0, 77.0).clip(0.5, ramp());
    let bounced = bounce(timeline.clone(), 48_000);
    let mut rig = Rig::new(timeline);
    (rig.settings.tempo, rig.settings.looping) = (TempoSource::Score, false);
    rig.run_in_blocks(bounced.len() as u64, 333);
    assert!(peak(&bounced) > 0.05);
    assert!(difference(&bounced, &rig.audio) < 1e-5);
}

#[test]
fn a_bounce_keeps_closing_rests_and_adds_nothing_to_silence() {
    assert_eq!(bounce(score(&[(0.0, 1.0, 60.0)]).lasting(3.0), 44_100).len(), 66_150);
    assert_eq!(bounce(Timeline::default(), 44_100), []);
}

#[test]
fn a_bounce_ends_when_its_tail_has_died_even_under_a_pedal() {
    let audio = bounce(score(&[(0.0, 1.0, 60.0)]).cc(0.0, 64, 127), 48_000);
    assert!(peak(&audio[24_000..]) > 0.01);
    assert!(audio.len() < 26_000 && audio.last().is_some_and(|last| last.abs() < 1e-3));
}

#[test]
fn an_endless_echo_is_cut_after_thirty_seconds() {
    let mut timeline = score(&[(0.0, 1.0, 60.0)]);
    timeline.strips[0].mix.echo = Some(Echo { length: Beats(2.0), feedback: 0.99, amount: 1.0 });
    assert_eq!(bounce(timeline, 8000).len() / 8000, 30);
}
