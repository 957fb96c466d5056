//! Tempos, meters, rates and sizes of block.

use tactus_tests::Host;

use super::assert_frames;

#[test]
fn notes_follow_a_change_of_tempo() {
    let mut host = Host::with_text("play [c:2 d]");
    host.run(24_000);
    host.transport.tempo = 60.0;
    host.run(150_000);
    assert_eq!(host.ons(), [(0, 60), (72_000, 62), (168_000, 60)]);
    assert_eq!(host.offs(), [(72_000, 60), (168_000, 62)]);
}

#[test]
fn notes_follow_a_ramp_of_tempo() {
    let mut host = Host::with_text("play [c:8*8]");
    let mut exact = Vec::new();
    for block in 0..1000 {
        host.transport.tempo = 70.0 + 0.1337 * f64::from(block);
        let (first, beats) = (host.frame as f64, host.transport.beats);
        host.block(512);
        let next = exact.len() as f64 / 2.0;
        if next < host.transport.beats {
            exact.push(first + (next - beats) * 60.0 / host.transport.tempo * 48_000.0);
        }
    }
    assert_frames(&host.ons(), exact);
}

#[test]
fn a_change_of_the_hosts_meter_moves_no_note() {
    let mut host = Host::with_text("play [c d e f]");
    host.set("Start bar", "2");
    host.run(192_000);
    (host.transport.meter, host.transport.meter_start) = ((7, 8), (8.0, 2));
    host.run(192_000);
    assert_frames(&host.ons(), (4..16).map(|beat| f64::from(beat) * 24_000.0));
    assert_eq!(host.keys(), [60, 62, 64, 65].repeat(3));
}

#[test]
fn the_start_bar_is_counted_through_a_change_of_meter() {
    let mut host = Host::with_text("play [c:1]");
    host.set("Start bar", "4");
    host.run(96_000);
    (host.transport.meter, host.transport.meter_start) = ((3, 4), (4.0, 1));
    host.run(192_000);
    assert_eq!(host.ons(), [(240_000, 60)]);
}

#[test]
fn blocks_of_any_size_at_any_rate_keep_each_note_on_its_sample() {
    for rate in [22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        let mut host = Host::with_text("play [(c d e f g a b):4*4]");
        host.activate(rate);
        host.transport.tempo = 133.7;
        let step = 60.0 / 133.7 / 7.0 * rate;
        let end = (55.5 * step) as u64;
        for frames in [0, 1, 8192, 7, 0, 0, 512, 4097, 2, 63].into_iter().cycle() {
            host.block(frames.min(end - host.frame) as u32);
            if host.frame == end {
                break;
            }
        }
        assert_frames(&host.ons(), (0..56).map(|count| f64::from(count) * step));
        assert_frames(&host.offs(), (1..56).map(|count| f64::from(count) * step));
    }
}

#[test]
fn after_an_hour_every_note_is_still_on_its_sample() {
    let mut host = Host::with_text("play [(c d e):2 (f g a):2]");
    host.activate(22_050.0);
    host.set("Output", "MIDI");
    (host.transport.tempo, host.keeps_audio) = (120.1, false);
    host.run_in_blocks(3600 * 22_050, 8192);
    let step = 60.0 / 120.1 * 22_050.0 * 2.0 / 3.0;
    assert_frames(&host.ons(), (0..10_809).map(|count| f64::from(count) * step));
}
