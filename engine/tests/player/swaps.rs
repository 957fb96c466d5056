//! Schedules come from another thread, and go back to it to be freed.

use std::sync::Arc;
use std::thread;

use tactus_engine::{EditStart, Schedule};

use crate::rig::{BEAT, Rig};
use crate::score::{Write, ramp, score};

#[test]
fn swaps_from_another_thread_lose_no_note_and_free_everything() {
    let mut rig = Rig::new(score(&[]));
    let publisher = rig.publisher.clone();
    let editor = thread::spawn(move || {
        let publish = |edit: u16| {
            let mut sound = ramp();
            Arc::make_mut(&mut sound).data[0] = f32::from(edit) / 1e5;
            let timeline = score(&[(0.0, 4.0, 30.0), (0.0, 4.0, f32::from(40 + edit % 50))]);
            let schedule = Arc::new(Schedule::new(timeline.clip(0.0, Arc::clone(&sound))));
            let traces = (Arc::downgrade(&schedule), Arc::downgrade(&sound));
            publisher.publish(schedule);
            publisher.set_muted(2, edit.is_multiple_of(3));
            thread::yield_now();
            traces
        };
        (0..2000).map(publish).collect::<Vec<_>>()
    });
    // A schedule or a sound that was freed in one of these blocks would abort the test.
    while !editor.is_finished() {
        rig.block(16);
        thread::yield_now();
    }
    let traces = editor.join().unwrap();
    rig.block(16);
    let passes = (rig.audio.len() as u64).div_ceil(4 * BEAT);
    assert!(
        (1..=passes).contains(&(rig.ons(30).len() as u64)),
        "an unchanged note was struck again"
    );

    rig.edit(score(&[]));
    rig.run(BEAT);
    rig.publisher.collect();
    assert_eq!(rig.held(), 0);
    assert!(
        traces.iter().all(|(schedule, sound)| schedule.strong_count() + sound.strong_count() == 0)
    );
}

#[test]
fn edits_do_not_pile_up_while_the_host_is_away_or_a_bar_is_awaited() {
    for is_away in [true, false] {
        let mut rig = Rig::new(score(&[]));
        rig.settings.edit_start = EditStart::NextBar;
        rig.block(64);
        let mut publish = |_| {
            let schedule = Arc::new(Schedule::new(score(&[(0.0, 1.0, 60.0)])));
            rig.publisher.publish(Arc::clone(&schedule));
            if !is_away {
                rig.block(64);
            }
            Arc::downgrade(&schedule)
        };
        let traces: Vec<_> = (0..100).map(&mut publish).collect();
        assert!(traces.iter().filter(|trace| trace.strong_count() > 0).count() <= 2);
    }
}

#[test]
fn a_player_that_outlives_its_publisher_still_frees_nothing() {
    let mut rig = Rig::new(score(&[(0.0, 1.0, 60.0)]).clip(0.0, ramp()));
    rig.run(1000);
    rig.edit(score(&[]));
    rig.publisher = tactus_engine::Publisher::new();
    rig.run(BEAT);
    assert_eq!(rig.log(), "0 on 60, 1000 off 60");
}
