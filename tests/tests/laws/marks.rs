//! Where controllers, bends, tempos and meters end up in a score.

use proptest::prelude::*;
use tactus_engine::{Control, Semitones};
use tactus_lang::Fraction;
use tactus_lang::score::Score;

use crate::{music, run};

fn score(text: &str) -> Score {
    run(text).score.expect("`run` checks it")
}

fn tempos(text: &str) -> Vec<String> {
    score(text)
        .tempos()
        .iter()
        .map(|change| format!("{}@{}", change.beats_per_minute, change.at))
        .collect()
}

fn controls(text: &str) -> Vec<(String, u32, Control)> {
    score(text)
        .controls()
        .iter()
        .map(|change| (change.at.to_string(), change.part, change.control))
        .collect()
}

#[test]
fn the_tempo_returns_after_a_passage() {
    assert_eq!(tempos("tempo 100\nplay [c] + [d].bpm(60) + [e]"), ["100@0", "60@1/4", "100@1/2"]);
}

#[test]
fn the_passage_that_began_last_rules_while_it_lasts() {
    let text = "play [c:1].bpm(60)\nplay [d].bpm(90).delay(1/4)";
    assert_eq!(tempos(text), ["60@0", "90@1/4", "60@1/2"]);
}

#[test]
fn a_closing_ritardando_reaches_its_tempo_and_stays() {
    assert_eq!(tempos("play [c:16].bpm(120, 60)"), ["120@0", "100@1/64", "80@1/32", "60@3/64"]);
}

#[test]
fn the_bar_for_a_pickup_has_the_first_tempo_and_meter() {
    let text = "play [g c:2.].pickup(1/4).in_meter(3, 4).bpm(80) + [d:1]";
    assert_eq!(tempos(text), ["80@0", "120@3/2"]);
    let meters: Vec<_> =
        score(text).meters().iter().map(|meter| (meter.at.to_string(), meter.upper)).collect();
    assert_eq!(meters, [("0".into(), 3), ("3/2".into(), 4)]);
}

#[test]
fn a_controller_ramp_passes_through_each_value_once() {
    let values: Vec<_> =
        controls("play [c:1].cc(11, 10, 20)").into_iter().map(|change| change.2).collect();
    let expected: Vec<_> =
        (10..=20).map(|value| Control::Controller { number: 11, value }).collect();
    assert_eq!(values, expected);
}

#[test]
fn a_bend_ends_with_its_passage_before_the_next_begins() {
    let bend = |at: &str, by| (at.to_owned(), 0, Control::Bend(Semitones(by)));
    let expected = [bend("0", 1.0), bend("1/4", 0.0), bend("1/4", -2.0), bend("1/2", 0.0)];
    assert_eq!(controls("play [c].bend(1) + [d].bend(-2) + [e]"), expected);
}

#[test]
fn a_controller_reaches_every_part_of_its_passage() {
    let parts = |text| controls(text).iter().map(|change| change.1).collect::<Vec<_>>();
    assert_eq!(parts("play ([c] & [kick]).cc(7, 90).on(\"organ\")"), [0, 1]);
    assert_eq!(parts("play [c]\nplay [e].on(\"organ\") & rest(1).cc(64, 127)"), [1]);
}

#[test]
fn a_slice_starts_with_the_controller_that_was_set_before_it() {
    let pedal = ("0".to_owned(), 0, Control::Controller { number: 64, value: 127 });
    assert_eq!(controls("play ([c].cc(64, 127) + [d e]).slice(1/2, 1)"), [pedal]);
}

proptest! {
    #![proptest_config(music::config())]

    #[test]
    fn any_score_is_in_order_from_time_zero(a in music::any(), b in music::any()) {
        let score = score(&format!("play {a}\nplay {b}"));
        let rows: [Vec<Fraction>; 4] = [
            score.notes().iter().map(|note| note.start).collect(),
            score.controls().iter().map(|change| change.at).collect(),
            score.tempos().iter().map(|change| change.at).collect(),
            score.meters().iter().map(|change| change.at).collect(),
        ];
        for times in rows {
            prop_assert!(times.is_sorted() && times.iter().all(|time| *time >= Fraction::ZERO));
        }
        prop_assert_eq!(score.schedule().notes().len(), score.notes().len());
    }
}
