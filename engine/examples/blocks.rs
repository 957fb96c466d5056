//! Times a block and a seek in a score of 100 notes, and in one of 1,000,000.
//!
//! Both have the same notes to a beat, so the ratios show what the length alone costs.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use tactus_engine::{
    Beats, Control, ControlChange, HostTime, KeyEvent, MidiEvent, MidiPort, Mix, Note, Output,
    Part, Place, Player, Publisher, Schedule, Semitones, Settings, Strip, Timeline,
};

const RATE: f64 = 48_000.0;
const FRAMES: usize = 512;
/// Blocks are timed in batches, each long enough to hold a note.
const BATCH: u32 = 12;
const BATCHES: u32 = 1000;
const STEP: f64 = 0.25;

struct Sink;

impl MidiPort for Sink {
    fn receive(&mut self) -> Option<KeyEvent> {
        None
    }

    fn send(&mut self, frame: u32, event: MidiEvent) -> bool {
        black_box((frame, event));
        true
    }

    fn tunes_notes(&self) -> bool {
        true
    }
}

/// Overlapping sixteenths with a controller each, over one note that lasts from start to end.
fn schedule(notes: u32) -> Arc<Schedule> {
    let length = f64::from(notes) * STEP;
    let note = |index: u32| Note {
        start: Beats(f64::from(index) * STEP),
        end: Beats(if index == 0 { length } else { length.min(f64::from(index + 4) * STEP) }),
        pitch: Semitones(if index == 0 { 36.0 } else { (48 + index * 7 % 36) as f32 }),
        velocity: 100,
        strip: 0,
        place: Place::default(),
    };
    let control = |index: u32| ControlChange {
        at: Beats(f64::from(index) * STEP),
        part: 0,
        control: Control::Controller { number: 11, value: (100 + index % 20) as u8 },
    };
    let (name, instrument) = (String::new(), Arc::default());
    Arc::new(Schedule::new(Timeline {
        notes: (0..notes).map(note).collect(),
        controls: (0..notes).map(control).collect(),
        parts: vec![Part { name, channel: 0, program: None, is_drums: false, instrument }],
        strips: vec![Strip { part: 0, mix: Mix::default() }],
        length: Beats(length),
        ..Timeline::default()
    }))
}

/// The time of a block in the median batch, which other work on the machine does not disturb.
/// `beat` gives the position, from the count of blocks and the score's length.
fn microseconds(schedule: &Arc<Schedule>, output: Output, beat: fn(f64, f64) -> f64) -> f64 {
    let publisher = Publisher::new();
    publisher.publish(Arc::clone(schedule));
    let mut player = Player::new(&publisher, RATE);
    let settings = Settings { output, ..Settings::default() };
    let mut host = HostTime { playing: true, beats_per_minute: Some(120.0), ..HostTime::default() };
    let [mut left, mut right] = [[0.0; FRAMES]; 2];
    let time = |batch: u32| {
        let start = Instant::now();
        for block in batch * BATCH..(batch + 1) * BATCH {
            host.beats = Some(beat(block.into(), schedule.length().0));
            player.process(&host, &settings, &mut left, &mut right, &mut Sink);
            black_box((&left, &right));
        }
        start.elapsed()
    };
    let mut times: Vec<_> = (0..BATCHES).map(time).collect();
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e6 / f64::from(BATCH)
}

fn main() {
    let schedules = [schedule(100), schedule(1_000_000)];
    let onward: fn(f64, f64) -> f64 =
        |block, length| length / 2.0 + block * FRAMES as f64 * 2.0 / RATE;
    // The golden ratio scatters seeks over the whole score, so that no cache holds the next one.
    let scattered: fn(f64, f64) -> f64 =
        |block, length| (block * 0.618_033_988_75).fract() * length;
    println!("{:<24}{:>12}{:>18}{:>8}", "512 frames", "100 notes", "1,000,000 notes", "ratio");
    for (name, output, beat) in [
        ("block, synth and MIDI", Output::SynthAndMidi, onward),
        ("block, MIDI", Output::Midi, onward),
        ("seek, synth and MIDI", Output::SynthAndMidi, scattered),
        ("seek, MIDI", Output::Midi, scattered),
    ] {
        let [short, long] = schedules.each_ref().map(|it| microseconds(it, output, beat));
        println!("{name:<24}{short:>9.2} µs{long:>15.2} µs{:>8.2}", long / short);
    }
}
