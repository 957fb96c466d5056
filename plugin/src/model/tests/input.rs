use assert_no_alloc::{AllocDisabler, assert_no_alloc};
use tactus_engine::{Beats, HostTime, KeyEvent, Settings};
use tactus_lang::import::Grid;

use super::Studio;

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

impl Studio {
    fn record(&mut self, input: &[f32]) -> Vec<f32> {
        self.model.start_take();
        let output = self.process(&HostTime::default(), input);
        self.model.finish_take();
        output
    }

    fn hold(&mut self, key: u8, beats: f64) {
        self.port.keys.push_back(KeyEvent { frame: 0, channel: 0, key, velocity: 100 });
        self.wait_beats(beats);
        self.port.keys.push_back(KeyEvent { frame: 0, channel: 0, key, velocity: 0 });
    }

    /// The start, the end and the key of each note of the captured phrase.
    fn captured(&self) -> Vec<(f64, f64, f32)> {
        let phrase = self.model.finish_capture(Grid::SIXTEENTH).unwrap();
        let playing = self.type_in(&format!("play {phrase}")).playing.unwrap();
        playing.schedule.notes().iter().map(|it| (it.start.0, it.end.0, it.pitch.0)).collect()
    }
}

#[test]
fn a_take_reaches_the_score_and_the_project_but_not_the_output() {
    let mut studio = Studio::new();
    let source = "let take = record(0.01)\nprint(take[0])\nprint(take[479])";
    assert_eq!(studio.type_in(source).report.messages.len(), 1, "there is no take yet");

    studio.process(&HostTime::default(), &[0.75; 100]);
    let output = studio.record(&[[0.5; 240], [-0.25; 240]].concat());
    assert_eq!(output, [0.0; 480]);
    for snapshot in [studio.settled(), studio.reloaded().settled()] {
        assert_eq!(
            (&*snapshot.report.printed, snapshot.take_seconds),
            ("0.5\n-0.25\n", Some(0.01))
        );
    }
    studio.model.discard_take();
    assert_eq!(studio.reloaded().settled().take_seconds, None);
}

#[test]
fn recording_and_capturing_do_not_allocate_even_when_their_queues_are_full() {
    let Studio { model, mut processor, mut port, .. } = Studio::new();
    let key = KeyEvent { frame: 0, channel: 0, key: 60, velocity: 100 };
    port.keys.extend([key; 2000]);
    port.played.reserve(2000);
    model.start_take();
    model.start_capture();
    let (mut left, mut right) = (vec![0.0; 8192], vec![0.0; 8192]);
    let keeper_held_off = model.core.state();
    assert_no_alloc(|| {
        for _ in 0..40 {
            left.fill(0.5);
            let (time, settings) = (HostTime::default(), Settings::default());
            processor.process(&time, &settings, &mut left, &mut right, &mut port);
        }
    });
    drop(keeper_held_off);
    model.finish_take();
    assert_eq!(model.snapshot().take_seconds, Some(32.0 * 8192.0 / 48_000.0));
}

#[test]
fn a_silent_take_does_not_replace_a_good_one() {
    let mut studio = Studio::new();
    studio.record(&[0.5; 480]);
    studio.record(&[[0.0; 480], [f32::NAN; 480]].concat());
    assert!(studio.notice().is_error);
    assert_eq!(studio.settled().take_seconds, Some(0.01));
}

#[test]
fn a_take_needs_an_input_and_ends_with_it() {
    let mut studio = Studio::new();
    studio.model.start_take();
    studio.process(&HostTime::default(), &[0.5; 480]);
    studio.processor.activate(48_000.0, 0);
    studio.wait_until(|now| now.recording.is_none());
    assert_eq!(studio.settled().take_seconds, Some(0.01));

    studio.model.start_take();
    assert!(studio.notice().text.contains("no audio input"));
}

#[test]
fn a_captured_phrase_starts_a_bar() {
    let mut studio = Studio::new();
    studio.model.start_capture();
    studio.wait_beats(1.3);
    studio.hold(60, 1.05);
    studio.hold(64, 0.45);
    studio.hold(67, 0.5);
    assert_eq!(studio.captured(), [(0.0, 1.0, 60.0), (1.0, 1.5, 64.0), (1.5, 2.0, 67.0)]);
}

#[test]
fn a_phrase_played_along_keeps_its_place_in_the_bar_across_the_loop() {
    let mut studio = Studio::new();
    studio.type_in("play [c:1]");
    studio.model.publisher().play(Beats(0.0));
    studio.model.start_capture();
    studio.wait_beats(7.0);
    studio.hold(62, 1.0);
    studio.hold(65, 1.0);
    assert_eq!(studio.captured(), [(3.0, 4.0, 62.0), (4.0, 5.0, 65.0)]);
}

#[test]
fn a_capture_without_a_key_gives_nothing() {
    let mut studio = Studio::new();
    studio.hold(60, 0.25);
    studio.model.start_capture();
    studio.wait_beats(0.25);
    assert_eq!(studio.model.finish_capture(Grid::SIXTEENTH), None);
}
