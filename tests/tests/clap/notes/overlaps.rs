//! The order of events, and a host that has no room for them.

use tactus_tests::Host;

use super::log_from;

fn one_bar(text: &str) -> String {
    let mut host = Host::with_text(text);
    host.run(90_000);
    log_from(&host, 0)
}

#[test]
fn overlapping_notes_of_one_key_end_when_the_last_one_does() {
    let wanted = "0 on 60, 24000 off 60, 24000 on 60, 72000 off 60";
    assert_eq!(one_bar("play [c:2] & [r c:2]"), wanted);
    assert_eq!(one_bar("play [c:2.] & [r c]"), wanted);
}

#[test]
fn notes_of_one_key_that_start_together_are_struck_once() {
    assert_eq!(one_bar("play [c]\nplay [c:2]"), "0 on 60, 48000 off 60");
}

#[test]
fn at_one_instant_offs_come_before_ons() {
    let wanted = "0 on 60, 0 on 64, 24000 off 60, 24000 off 64, 24000 on 60, 24000 on 67";
    assert_eq!(one_bar("play [c c:1]\nplay [e g:1]"), wanted);
}

#[test]
fn a_full_queue_delays_events_but_keeps_their_order() {
    let mut host = Host::with_text("play [<c e g>:4 c:2.]");
    host.queue_room = 2;
    host.run(48_000);
    let late = "24000 off 60, 24000 off 64, 24064 off 67, 24064 on 60";
    assert_eq!(log_from(&host, 0), format!("0 on 60, 0 on 64, 512 on 67, {late}"));
}

#[test]
fn a_full_queue_never_loses_a_note_off() {
    let mut host = Host::with_text("play [<c e g b>:32*32].cc(64, 127)");
    for room in [9, 0, 1, 0, 0, 0, 0, 0, 0, 0, 3, 2, 0].into_iter().cycle().take(300) {
        host.queue_room = room;
        host.block(512);
    }
    assert!(host.ons().len() > 50 && !host.held().is_empty());
    (host.transport.playing, host.queue_room) = (false, 0);
    host.run(2048);
    host.queue_room = 1;
    host.run(4096);
    assert_eq!(host.held(), []);
    assert!(log_from(&host, 0).ends_with("cc 64=0"));
}
