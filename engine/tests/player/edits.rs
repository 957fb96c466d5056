//! What an edit keeps. The model tests the times at which edits start.

use std::sync::Arc;

use tactus_engine::synth::Instrument;
use tactus_engine::{Beats, EditStart, MeterChange};

use crate::rig::{BEAT, Rig, difference};
use crate::score::{BASS, Write, score};

#[test]
fn a_note_sounds_on_untouched_when_its_part_gets_another_number() {
    let [mut edited, mut plain] = [(); 2].map(|()| Rig::new(score(&[(0.0, 3.0, 60.0)])));
    edited.run(BEAT);
    let mut swapped = score(&[]).note(BASS, 0.0, 3.0, 60.0);
    swapped.parts.swap(0, 1);
    edited.edit(swapped);
    edited.run(3 * BEAT);
    plain.run(4 * BEAT);
    assert_eq!(edited.log(), "0 on 60, 72000 off 60");
    assert!(difference(&edited.audio, &plain.audio) < 1e-5);
}

#[test]
fn a_note_takes_its_new_end() {
    for (end, frame) in [(3.0, 72_000), (1.5, 36_000), (0.5, 24_000)] {
        let mut rig = Rig::new(score(&[(0.0, 2.0, 60.0)]));
        rig.run(BEAT);
        rig.edit(score(&[(0.0, end, 60.0)]));
        rig.run(3 * BEAT);
        assert_eq!(rig.log(), format!("0 on 60, {frame} off 60"));
    }
}

#[test]
fn a_note_is_picked_up_on_its_new_instrument() {
    let mut rig = Rig::new(score(&[(0.0, 2.0, 60.0)]));
    rig.run(BEAT);
    let mut changed = score(&[(0.0, 2.0, 60.0)]);
    changed.parts[0].instrument = Arc::new(Instrument::default());
    rig.edit(changed);
    rig.run(2 * BEAT);
    assert_eq!(rig.log(), "0 on 60, 24000 off 60, 24000 on 60, 48000 off 60");
}

#[test]
fn the_pedal_stays_down_until_an_edit_removes_it() {
    let mut rig = Rig::new(score(&[]).cc(0.0, 64, 127).bend(0.0, 1.0));
    rig.run(1000);
    rig.edit(score(&[]).cc(0.0, 64, 127).bend(0.0, 1.0));
    rig.run(1000);
    rig.edit(score(&[]));
    rig.run(1000);
    assert_eq!(rig.log(), "0 cc 64=127, 0 bend 12288, 2000 cc 64=0, 2000 bend 8192");
}

#[test]
fn an_edit_waits_for_a_beat_or_a_bar_of_the_scores_meter() {
    for (start, frame) in [(EditStart::NextBeat, 12_000), (EditStart::NextBar, 72_000)] {
        let mut first = score(&[]);
        first.meters.push(MeterChange { at: Beats(0.0), upper: 6, lower: 8 });
        let mut rig = Rig::new(first);
        rig.settings.edit_start = start;
        rig.run(1000);
        rig.edit(score(&[(0.0, 4.0, 60.0)]));
        rig.run(1000);
        assert!(rig.publisher.status().edit_is_waiting);
        rig.run(3 * BEAT);
        assert_eq!(rig.ons(60), [frame]);
        assert!(!rig.publisher.status().edit_is_waiting);
    }
}

#[test]
fn turning_the_loop_off_in_a_later_pass_ends_the_score() {
    let mut rig = Rig::new(score(&[(0.0, 2.0, 60.0)]));
    rig.run(5 * BEAT);
    rig.settings.looping = false;
    rig.run(4 * BEAT);
    assert_eq!(rig.log_from(4 * BEAT), "96000 on 60, 120000 off 60");
}
