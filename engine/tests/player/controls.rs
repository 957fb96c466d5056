//! Controllers, bends, programs, and pitches between the keys.

use tactus_engine::{Beats, Echo, MidiEvent};

use crate::rig::{BEAT, Rig, peak};
use crate::score::{Write, score};

#[test]
fn panic_ends_each_note_lifts_the_pedal_and_centres_the_bend() {
    let mut timeline = score(&[(0.0, 4.0, 60.0), (2.0, 3.0, 64.0)]).cc(0.0, 64, 127).bend(0.0, 1.0);
    timeline.strips[0].mix.echo = Some(Echo { length: Beats(0.1), feedback: 0.9, amount: 1.0 });
    let mut rig = Rig::new(timeline);
    rig.key(10, 72, 100);
    rig.run(BEAT);
    rig.publisher.panic();
    rig.run(BEAT + 1);
    let ended = "24000 off 72, 24000 off 60, 24000 cc 64=0, 24000 cc 123=0, 24000 bend 8192";
    assert_eq!(rig.log_from(BEAT), format!("{ended}, 48000 on 64"));
    assert!(peak(&rig.audio[23_000..24_000]) > 0.01);
    assert_eq!(peak(&rig.audio[28_000..48_000]), 0.0);
}

#[test]
fn a_seek_lifts_the_pedal_before_it_restores_it() {
    let mut rig = Rig::new(score(&[(0.0, 0.25, 60.0)]).cc(0.0, 64, 127).cc(3.5, 64, 0));
    rig.run(BEAT);
    rig.seek(2.5);
    rig.run(BEAT / 2);
    assert_eq!(rig.log_from(BEAT), "24000 cc 64=0, 24000 cc 64=127");
    assert!(peak(&rig.audio[23_000..24_000]) > 0.01);
    assert_eq!(peak(&rig.audio[25_000..]), 0.0);
}

#[test]
fn a_seek_to_before_a_controller_puts_it_to_rest() {
    let mut rig = Rig::new(score(&[]).cc(1.0, 11, 30).cc(1.0, 20, 5).bend(1.0, -2.0));
    rig.seek(2.5);
    rig.run(100);
    rig.seek(0.0);
    rig.run(100);
    assert_eq!(rig.log(), "0 cc 11=30, 0 cc 20=5, 0 bend 0, 100 cc 11=127, 100 bend 8192");
}

#[test]
fn each_pass_starts_with_the_controllers_of_the_first() {
    let mut rig =
        Rig::new(score(&[]).cc(0.0, 7, 40).cc(2.0, 7, 90).cc(2.0, 1, 64).cc(3.0, 64, 127));
    rig.run(4 * BEAT + 1);
    assert_eq!(rig.log_from(4 * BEAT), "96000 cc 64=0, 96000 cc 1=0, 96000 cc 7=40");
}

#[test]
fn a_pitch_between_the_keys_bends_its_channel_first() {
    let mut rig = Rig::new(score(&[(0.0, 1.0, 60.25), (1.0, 2.0, 62.0)]));
    rig.run(BEAT + 1);
    assert_eq!(rig.log(), "0 bend 9216, 0 on 60, 24000 off 60, 24000 bend 8192, 24000 on 62");
}

#[test]
fn a_pitch_between_the_keys_is_tuned_where_the_host_can() {
    let mut rig = Rig::new(score(&[(0.0, 1.0, 60.75), (0.0, 1.0, 64.0)]));
    rig.port.tunes_notes = true;
    rig.run(1);
    assert_eq!(rig.log(), "0 on 61, 0 tune 61 by -0.25, 0 on 64");
}

#[test]
fn a_wide_bend_sets_the_range_first() {
    let mut rig = Rig::new(score(&[]).bend(1.0, 6.0).bend(2.0, -12.0));
    rig.run(2 * BEAT + 1);
    let range = ["101=0", "100=0", "6=12", "38=0", "101=127", "100=127"];
    let range = range.map(|controller| format!("24000 cc {controller}, ")).concat();
    assert_eq!(rig.log(), range + "24000 bend 12288, 48000 bend 0");
}

#[test]
fn programs_go_out_only_when_asked_for_and_once_for_each_start() {
    let mut rig = Rig::new(score(&[(0.0, 1.0, 60.0), (1.0, 2.0, 60.0), (2.0, 3.0, 60.0)]));
    rig.run(BEAT);
    rig.settings.send_programs = true;
    rig.run(BEAT + 1);
    rig.time.playing = false;
    rig.run(999);
    rig.time.playing = true;
    rig.run(1);
    let is_program = |event| matches!(event, MidiEvent::Program { channel: 0, program: 81 });
    let programs = rig.events.iter().filter(|(_, event)| is_program(*event));
    assert_eq!(programs.map(|(frame, _)| *frame).collect::<Vec<_>>(), [24_000, 49_000]);
}

#[test]
fn a_flood_of_controllers_into_a_full_queue_still_ends_with_the_pedal_up() {
    let flood = (0..5000)
        .fold(score(&[]).cc(0.0, 64, 127), |score, step| score.cc(1.0, 20, (step % 100) as u8));
    let mut rig = Rig::new(flood);
    rig.run(100);
    rig.port.room = 0;
    rig.run(BEAT);
    rig.time.playing = false;
    rig.port.room = 100;
    rig.run(BEAT);
    let last: Vec<_> = rig.events.iter().rev().take(2).map(|(_, event)| *event).collect();
    let controller = |number, value| MidiEvent::Controller { channel: 0, number, value };
    assert_eq!(last, [controller(64, 0), controller(20, 99)]);
}
