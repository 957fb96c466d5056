//! The user's keyboard.

use tactus_engine::{Keys, MidiEvent, Output, Timeline};

use crate::rig::{BEAT, Rig, peak};
use crate::score::{BASS, DRUMS, Write, score};

#[test]
fn keys_play_the_first_part_that_has_notes() {
    let mut rig = Rig::new(score(&[]).note(DRUMS, 0.0, 1.0, 36.0).note(BASS, 1.0, 2.0, 40.0));
    rig.time.playing = false;
    rig.key(300, 72, 90);
    rig.run(1000);
    assert_eq!(rig.events, [(300, MidiEvent::NoteOn { channel: 1, key: 72, velocity: 90 })]);
    assert_eq!(peak(&rig.audio[..300]), 0.0);
    assert!(peak(&rig.audio[300..]) > 0.01);
}

#[test]
fn a_key_outlasts_a_seek_a_stop_and_an_edit() {
    let mut rig = Rig::new(Timeline::default());
    rig.key(0, 72, 100);
    rig.run(1000);
    rig.seek(9.5);
    rig.run(1000);
    rig.edit(score(&[]).note(BASS, 0.0, 1.0, 40.0));
    rig.time.playing = false;
    rig.run(1000);
    rig.key(5, 72, 0);
    rig.run(1000);
    assert_eq!(rig.log(), "0 on 72, 3005 off 72");
}

#[test]
fn a_key_ends_when_its_mode_or_its_output_does() {
    let changes: [fn(&mut Rig); 2] =
        [|rig| rig.settings.keys = Keys::Off, |rig| rig.settings.output = Output::Synth];
    for change in changes {
        let mut rig = Rig::new(score(&[]));
        rig.key(0, 72, 100);
        rig.run(1000);
        change(&mut rig);
        rig.key(10, 74, 100);
        rig.run(1000);
        assert_eq!(rig.log(), "0 on 72, 1000 off 72");
    }
}

#[test]
fn a_key_transposes_all_but_the_drums_until_the_next_key() {
    let mut rig =
        Rig::new(score(&[(0.0, 1.0, 60.0), (1.0, 2.0, 64.0)]).note(DRUMS, 1.0, 2.0, 36.0));
    (rig.settings.keys, rig.settings.transpose) = (Keys::Transpose, 12);
    rig.key(100, 62, 100);
    rig.key(200, 62, 0);
    rig.run(BEAT + 1);
    assert_eq!(rig.log(), "0 on 72, 100 off 72, 100 on 74, 24000 off 74, 24000 on 78, 24000 on 36");
}

#[test]
fn a_key_in_an_empty_block_or_past_the_end_of_one_is_not_lost() {
    let mut rig = Rig::new(score(&[]));
    rig.key(0, 72, 100);
    rig.block(0);
    rig.key(9999, 72, 0);
    rig.block(100);
    assert_eq!(rig.log(), "0 on 72, 99 off 72");
}
