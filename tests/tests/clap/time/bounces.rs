//! What is played depends on nothing but the score and the transport.

use std::thread;
use std::time::Duration;

use tactus_tests::Host;
use tactus_tests::sound::peak;

const FRAMES: u64 = 120_000;
const SCORE: &str = r#"
play [<c e g>:4. (d e f):4 a:8 g:4].on("strings").reverb(0.4).cc(11, 40, 127)
play [c3:8*8].on("bass").echo(3/16).bend(0, 1)
play [kick:8 hat snare hat] * 2
"#;

/// At 44.1 kHz, where every other sixteenth lies halfway between two frames.
fn fresh() -> Host {
    let mut host = Host::with_text(SCORE);
    host.activate(44_100.0);
    host
}

#[test]
fn two_bounces_are_identical_however_fast_they_run() {
    let mut host = fresh();
    host.run(FRAMES);
    let (first, events) = (host.left.clone(), host.events.clone());
    assert!(peak(&first) > 0.05);

    (host.transport.playing, host.transport.beats) = (false, 0.0);
    host.run(512);
    host.reset();
    (host.transport.playing, host.frame, host.left, host.events) = (true, 0, vec![], vec![]);
    host.run(512 * 100);
    thread::sleep(Duration::from_millis(100));
    host.run(FRAMES - 512 * 100);
    assert_eq!(host.events, events);
    assert!(host.left == first, "the sound differs");
}

#[test]
fn other_sizes_of_block_give_the_same_events_and_the_same_sound() {
    let mut usual = fresh();
    usual.run(FRAMES);
    for block in [3, 64, 1000, 8192] {
        let mut host = fresh();
        host.run_in_blocks(FRAMES, block);
        assert_eq!(host.events, usual.events, "blocks of {block}");
        let apart: Vec<_> = host.left.iter().zip(&usual.left).map(|(a, b)| a - b).collect();
        assert!(peak(&apart) < 1e-5, "blocks of {block} are {} apart", peak(&apart));
    }
}
