//! DawDreamer, which hosts plugins with JUCE. It gives audio, but no MIDI.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tactus_tests::built;
use tactus_tests::sound::{CLICK, assert_onsets, hertz, onsets, peak};

struct Rendered {
    left: Vec<f32>,
    state: Vec<u8>,
}

/// `changes` replaces fields of a job of two seconds at 120.
fn render(state: Option<&[u8]>, changes: Value) -> Rendered {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    let bundle = built("TACTUS_VST3");
    let mut job =
        json!({"bundle": bundle, "block": 512, "tempos": [120], "seconds": 2, "keys": []});
    job.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    fs::write(path("job.json"), job.to_string()).unwrap();
    if let Some(state) = state {
        fs::write(path("state"), state).unwrap();
    }
    crate::run(Command::new(built("TACTUS_PYTHON")).arg(crate::script("render.py")).arg(path("")));
    let bytes = fs::read(path("left")).unwrap();
    let left = bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
    Rendered { left, state: fs::read(path("saved")).unwrap() }
}

/// JUCE keeps a plugin's state inside XML, in a Base64 of its own that starts at the lowest bit.
fn juce_state(text: &str) -> Vec<u8> {
    let score = json!({"format": 1, "language": "tactus", "text": text}).to_string();
    let state = json!({"version": "0.1.0", "params": {}, "fields": {"score": score}}).to_string();
    let digits: Vec<char> =
        ['.'..='.', 'A'..='Z', 'a'..='z', '0'..='9', '+'..='+'].into_iter().flatten().collect();
    let bits: Vec<u8> =
        state.bytes().flat_map(|byte| (0..8).map(move |at| byte >> at & 1)).collect();
    let digit = |bits: &[u8]| digits[bits.iter().rfold(0, |sum, bit| 2 * sum + usize::from(*bit))];
    let encoded: String = bits.chunks(6).map(digit).collect();
    let length = state.len();
    let xml =
        format!("<VST3PluginState><IComponent>{length}.{encoded}</IComponent></VST3PluginState>");
    [b"VC2!", &(xml.len() as u32).to_le_bytes()[..], xml.as_bytes(), b"\0"].concat()
}

fn clicks() -> Vec<u8> {
    juce_state(&format!("tempo 200\nplay ([a4:16 r:8.] * 4).on({CLICK})"))
}

#[test]
fn a_new_instance_sounds_at_once() {
    let left = render(None, json!({})).left;
    assert!(onsets(&left)[0] < 100 && (0.03..1.0).contains(&peak(&left)));
}

#[test]
fn a_saved_score_loops_at_the_tempo_of_the_host_and_survives_saving() {
    let first = render(Some(&clicks()), json!({"tempos": [90], "seconds": 3.9}));
    assert_onsets(&first.left, &[0, 32_000, 64_000, 96_000, 128_000, 160_000]);
    assert!((hertz(&first.left[32_000..39_000], 48_000.0) - 440.0).abs() < 0.1);

    let second = render(Some(&first.state), json!({"tempos": [90], "seconds": 3.9, "block": 61}));
    assert_eq!(onsets(&second.left), onsets(&first.left));
}

/// DawDreamer reports a new tempo one block late, so a note may be out by that much.
#[test]
fn a_change_of_tempo_loses_and_doubles_no_note() {
    let job = json!({"tempos": [120, 120, 60, 60, 60], "seconds": 3.5, "block": 100});
    let found = onsets(&render(Some(&clicks()), job).left);
    let wanted = [0, 24_000, 48_000, 96_000, 144_000];
    assert_eq!(found.len(), wanted.len(), "{found:?}");
    assert!(
        found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) <= 103),
        "{found:?}"
    );
}

#[test]
fn a_key_plays_the_first_instrument() {
    let state = juce_state(&format!("play [r:1*8 c].on({CLICK})"));
    let left = render(Some(&state), json!({"keys": [[57, 0.5, 0.25]]})).left;
    assert_onsets(&left, &[24_000]);
    assert!((hertz(&left[24_000..36_000], 48_000.0) - 220.0).abs() < 0.1);
    assert_eq!(peak(&left[40_000..]), 0.0);
}
