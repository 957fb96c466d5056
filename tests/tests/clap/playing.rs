//! A saved score's notes and audio, by the sample.

use tactus_tests::sound::{CLICK, assert_onsets, hertz, peak};
use tactus_tests::{Event, Host, Message};

#[test]
fn a_new_instance_plays_on_the_first_beat() {
    let mut host = Host::active();
    host.run(48_000);
    assert_eq!(host.ons()[0].0, 0);
    assert!((0.03..1.0).contains(&peak(&host.left)) && peak(&host.right) > 0.03);
}

#[test]
fn notes_go_out_on_their_samples_at_the_tempo_of_the_host() {
    let mut host = Host::with_text("tempo 200\nplay [!90 c r:8 !30 g:8].channel(3)");
    host.transport.tempo = 90.0;
    host.run(100_000);
    let event = |frame, message| Event { frame, message };
    assert_eq!(
        host.events,
        [
            event(0, Message::On { channel: 2, key: 60, velocity: 90 }),
            event(32_000, Message::Off { channel: 2, key: 60 }),
            event(48_000, Message::On { channel: 2, key: 67, velocity: 30 }),
            event(64_000, Message::Off { channel: 2, key: 67 }),
        ]
    );
}

#[test]
fn sound_starts_on_the_sample_and_in_tune_at_any_rate() {
    for rate in [22_050_u32, 48_000, 192_000] {
        let mut host = Host::inactive();
        host.load_text(&format!("play ([a4:8 r] * 4).on({CLICK})"));
        host.activate(f64::from(rate));
        let beat = u64::from(rate / 2);
        host.run(3 * beat);
        assert_onsets(&host.left, &[0, beat, 2 * beat]);
        let pitch = hertz(&host.left[..beat as usize / 2], rate.into());
        assert!((pitch - 440.0).abs() < 0.1, "{pitch} Hz at {rate}");
    }
}

#[test]
fn controllers_and_bends_keep_their_exact_values() {
    let mut host = Host::with_text("play [c:1].cc(74, 0, 127).bend(2)");
    host.run(96_000);
    let messages = || host.events.iter().map(|event| event.message);
    let brightness = messages().filter_map(|message| match message {
        Message::Controller { number: 74, value, .. } => Some(value),
        _ => None,
    });
    let brightness: Vec<u8> = brightness.collect();
    assert!(brightness.is_sorted() && brightness[0] == 0 && brightness.last() >= Some(&125));
    assert!(messages().any(|message| message == Message::Bend { channel: 0, value: 16_383 }));
}

#[test]
fn a_pitch_between_the_keys_goes_out_as_a_tuning() {
    let mut host = Host::with_text("play pitch(60.25)");
    host.run(512);
    assert_eq!(host.ons(), [(0, 60)]);
    assert_eq!(host.events[1].message, Message::Tuning { channel: 0, key: 60, semitones: 0.25 });
}

#[test]
fn a_stopped_host_hears_nothing() {
    let mut host = Host::active();
    host.transport.playing = false;
    host.run(4096);
    assert_eq!((host.events.len(), peak(&host.left), peak(&host.right)), (0, 0.0, 0.0));
}
