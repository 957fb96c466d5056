//! The user's keyboard.

use clack_host::events::Match;
use clack_host::events::event_types::{NoteChokeEvent, NoteOffEvent, NoteOnEvent};
use clack_host::prelude::Pckn;
use tactus_tests::Host;
use tactus_tests::sound::{CLICK, assert_onsets, hertz, peak};

fn stopped() -> Host {
    let mut host = Host::with_text(&format!("play [c].on({CLICK})"));
    host.transport.playing = false;
    host
}

fn is_sounding(host: &mut Host) -> bool {
    host.run(4096);
    peak(&host.left[host.left.len() - 512..]) > 1e-3
}

#[test]
fn a_key_plays_the_first_instrument_from_its_sample() {
    let mut host = stopped();
    host.key(300, 69, 100);
    assert!(is_sounding(&mut host));
    assert_onsets(&host.left, &[300]);
    assert!((hertz(&host.left[400..], 48_000.0) - 440.0).abs() < 0.5);
    host.key(0, 69, 0);
    assert!(!is_sounding(&mut host));
}

#[test]
fn keys_can_transpose_the_score() {
    let mut host = Host::with_text("play [c e]");
    host.set("Keys", "Transpose");
    host.run(512);
    host.key(0, 67, 100);
    host.run(24_000);
    assert_eq!(host.ons().last(), Some(&(24_000, 71)));
}

#[test]
fn keys_can_be_off() {
    let mut host = stopped();
    host.set("Keys", "Off");
    host.key(0, 69, 100);
    assert!(!is_sounding(&mut host));
}

#[test]
fn a_wildcard_releases_every_key() {
    let mut host = stopped();
    for key in [60, 64, 67] {
        host.key(0, key, 100);
    }
    assert!(is_sounding(&mut host));
    host.send(&NoteChokeEvent::new(0, Pckn::match_all()));
    assert!(!is_sounding(&mut host));
}

#[test]
fn an_id_alone_releases_its_own_key() {
    let mut host = stopped();
    host.send(&NoteOnEvent::new(0, Pckn::new(0_u16, 0_u16, 60_u16, 7_u32), 0.8));
    host.send(&NoteOnEvent::new(0, Pckn::new(0_u16, 0_u16, 69_u16, 8_u32), 0.8));
    host.send(&NoteOffEvent::new(9, Pckn::new(0_u16, Match::All, Match::All, 7_u32), 0.0));
    assert!(is_sounding(&mut host));
    assert!((hertz(&host.left[1000..], 48_000.0) - 440.0).abs() < 0.5);
}
