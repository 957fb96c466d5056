//! The command beside Csound, abc2midi and Lua, on the same work.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::process::{Cost, cost, require_bytes};
use crate::scores::written_bars;

/// Runs the two in turn, five times, and says whether ours is `goal` times as fast.
fn race(name: &str, ours: (&Path, &str), peer: (&str, &str), goal: f64) -> Result<bool> {
    let (mut our_best, mut peer_best) = (Cost::WORST, Cost::WORST);
    for _ in 0..5 {
        peer_best = peer_best.best(cost(peer.0, peer.1)?);
        our_best = our_best.best(cost(ours.0, ours.1)?);
    }
    let (our_time, peer_time) = (our_best.seconds, peer_best.seconds);
    let ratio = peer_time / our_time;
    println!(
        "{name}: tactus {our_time:.3} s, {} {peer_time:.3} s: {ratio:.2} times as fast (goal {goal})",
        peer.0
    );
    Ok(ratio >= goal)
}

/// 30 s of 256 band-limited saws, each with its own filter and envelope, in stereo.
pub(crate) fn voices(tactus: &Path) -> Result<bool> {
    fs::write("work.tactus", include_str!("../programs/voices.tactus"))?;
    let note = |index: u32| {
        format!("i1 {} 0.9 {}\n", index / 256, 36.0 + f64::from(index % 256) * 3.0 / 16.0)
    };
    fs::write("work.sco", (0..30 * 256).map(note).collect::<String>())?;
    fs::write("work.orc", include_str!("../programs/voices.orc"))?;
    let peer = ("csound", "-d -m0 -W -3 -o peer.wav work.orc work.sco");
    let is_met = race("voices", (tactus, "render work.tactus -o ours.wav"), peer, 8.0)?;
    require_bytes("ours.wav", 30 * 48_000 * 6).map(|()| is_met)
}

/// 40,000 written notes, from text to a MIDI file.
pub(crate) fn compile(tactus: &Path) -> Result<bool> {
    let bars = written_bars(40_000);
    fs::write("work.tactus", format!("play [r:8*8 |\n{bars}]\n"))?;
    fs::write("work.abc", format!("X:1\nT:w\nM:4/4\nL:1/8\nK:C\nz8 |\n{}", bars.to_uppercase()))?;
    let peer = ("abc2midi", "work.abc -o peer.mid");
    let is_met = race("compile", (tactus, "render work.tactus -o ours.mid"), peer, 1.0)?;
    require_bytes("ours.mid", 40_000 * 6).map(|()| is_met)
}

/// An oscillator and a filter, one sample at a time, 4,800,000 times.
pub(crate) fn sample_loop(tactus: &Path) -> Result<bool> {
    fs::write("work.tactus", include_str!("../programs/loop.tactus"))?;
    race_lua("loop", (tactus, "run work.tactus"))
}

pub(crate) fn scandal_loop(tactus: &Path) -> Result<bool> {
    fs::write("work.scandal", include_str!("../programs/loop.scandal"))?;
    race_lua("scandal", (tactus, "run work.scandal"))
}

fn race_lua(name: &str, ours: (&Path, &str)) -> Result<bool> {
    fs::write("work.lua", include_str!("../programs/loop.lua"))?;
    let is_met = race(name, ours, ("lua5.4", "work.lua"), 1.0)?;
    require_bytes("printed", 4).map(|()| is_met)
}
