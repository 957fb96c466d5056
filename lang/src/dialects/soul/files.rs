//! SouL's `Midi` objects, each of which is the name of a file.

use super::objects::{self, as_sequence, parts};
use super::rules::Type;
use super::sounding;
use crate::base::{NO_SUCH_FILE, Outcome};
use crate::core::{Run, Value};
use crate::dialects::c_like::save_midi;
use crate::library::load_midi;
use crate::music::Music;

pub(super) fn read(run: &mut Run, path: &Value) -> Outcome<Music> {
    load_midi(run, &path.to_text()?)
}

pub(super) fn write(run: &mut Run, values: &[Value], written: Type) -> Outcome<()> {
    let music = sounding::music(&as_sequence(&values[1], written)?, true)?;
    save_midi(run, &music, &values[0].to_text()?)
}

pub(super) fn clear(run: &mut Run, values: &[Value], _: Type) -> Outcome<()> {
    save_midi(run, &Music::default(), &values[0].to_text()?)
}

pub(super) fn transpose(run: &mut Run, values: &[Value], _: Type) -> Outcome<()> {
    let music = sounding::transposed(&read(run, &values[0])?, values[1].to_whole()? as f64)?;
    save_midi(run, &music, &values[0].to_text()?)
}

pub(super) fn append(run: &mut Run, values: &[Value], _: Type) -> Outcome<()> {
    // Any other failure stands, or a file that cannot be read would be written over.
    let file = match read(run, &values[0]) {
        Err(fault) if fault.to_string().contains(NO_SUCH_FILE) => Music::default(),
        file => file?,
    };
    let sequence = sounding::sequence_of(&file)?;
    let (old, new) = (parts(&sequence)?, parts(&values[1])?);
    if old.len() == 1 {
        objects::set_setting(&sequence, new[0].clone())?;
    }
    for (position, track) in new.iter().enumerate().skip(1) {
        let added = parts(track)?;
        match old.get(position) {
            // As music, it keeps the instrument that it was given.
            Some(old) if matches!(added[0], Value::Int(_)) => {
                objects::extend(old, &[Value::Music(sounding::track_music(track)?)])?;
            }
            Some(old) => objects::extend(old, &added[1..])?,
            None => objects::extend(&sequence, std::slice::from_ref(track))?,
        }
    }
    let (music, path) = (sounding::music(&sequence, true)?, values[0].to_text()?);
    let stem = path.rsplit_once('.').filter(|(_, end)| !end.contains(['/', '\\']));
    save_midi(run, &music, &path)?;
    save_midi(run, &music, &format!("{}_appended.mid", stem.map_or(&*path, |(stem, _)| stem)))
}
