//! Finding round times behind notes that a program has shortened or delayed by a rule.
//!
//! Notation programs leave a gap after each note, and drum machines give each hit one length.
//! The score has the round times, and a call that gives back the exact ones.

use std::collections::BTreeMap;

use crate::base::{Fraction, Outcome};
use crate::formats::midi::{Note, Patch, Strand};

const BEAT: Fraction = Fraction::one_over(4);

/// A rule must make a share of the times round. One that meets the first goes before the others.
const LEAST_SHARES: [f64; 2] = [0.9, 0.7];

/// A grid of 64ths and their triplets.
const ROUND_STEPS: i64 = 192;

fn is_round(time: Fraction) -> bool {
    ROUND_STEPS % time.denominator() == 0
}

/// Quintuplets and their kin count too, but a shortened note can look like one.
pub(super) fn is_writable(time: Fraction) -> bool {
    is_round(time) || time.denominator() <= 64
}

/// Makes the times round as far as rules can, and gives the calls that undo it.
pub(super) fn round_off(strand: &mut Strand) -> Outcome<String> {
    let delay = round_starts(&mut strand.notes)?;
    Ok(round_lengths(strand)? + &delay)
}

fn round_starts(notes: &mut [Note]) -> Outcome<String> {
    let Some(first) = notes.first() else { return Ok(String::new()) };
    let delay = first.start.modulo(Fraction::one_over(ROUND_STEPS))?;
    // One note alone shows no rule.
    let earlier = |start: Fraction| start.minus(delay);
    let is_late =
        notes.len() > 1 && apply(notes, |note| &mut note.start, earlier, LEAST_SHARES[1])?;
    Ok(if is_late { format!(".each(n => n.delay({delay}))") } else { String::new() })
}

fn round_lengths(strand: &mut Strand) -> Outcome<String> {
    let notes = &mut strand.notes[..];
    let Some(&Note { length, .. }) = notes.first() else { return Ok(String::new()) };
    let spaces = spaces(notes)?;
    let is_blip = length < Fraction::one_over(16) || !is_round(length);
    if strand.patch == Patch::Drums && is_blip && notes.iter().all(|note| note.length == length) {
        if spaces.iter().flatten().all(|space| *space == length) {
            return Ok(String::new());
        }
        for (note, space) in notes.iter_mut().zip(spaces) {
            let to_beat = BEAT.minus(note.start.modulo(BEAT)?)?;
            note.length = space.filter(|space| *space <= BEAT).unwrap_or(to_beat);
        }
        return Ok(format!(".each(hit => hit.fit({length}))"));
    }
    let factor = commonest(notes, &spaces, |length, space| length.over(space))?;
    // Where rests follow the notes, only their lengths show the gap.
    let to_round = length.negated()?.modulo(Fraction::one_over(ROUND_STEPS))?;
    let to_next = commonest(notes, &spaces, |length, space| space.minus(length))?;
    for share in LEAST_SHARES {
        if let Some(factor) = factor
            && apply(notes, |note| &mut note.length, |length| length.over(factor), share)?
        {
            return Ok(format!(".gate({factor})"));
        }
        for gap in to_next.into_iter().chain((notes.len() > 1).then_some(to_round)) {
            if apply(notes, |note| &mut note.length, |length| length.plus(gap), share)? {
                return Ok(format!(".each(n => n.fit(n.length() - {gap}))"));
            }
        }
    }
    Ok(String::new())
}

/// From each note's start to the next later one.
fn spaces(notes: &[Note]) -> Outcome<Vec<Option<Fraction>>> {
    let space = |note: &Note| {
        let next = notes.get(notes.partition_point(|other| other.start <= note.start));
        next.map(|next| next.start.minus(note.start)).transpose()
    };
    notes.iter().map(space).collect()
}

/// The commonest `relation` of a length and its space, among notes that end a little early.
fn commonest(
    notes: &[Note],
    spaces: &[Option<Fraction>],
    relation: impl Fn(Fraction, Fraction) -> Outcome<Fraction>,
) -> Outcome<Option<Fraction>> {
    let mut counts = BTreeMap::<_, usize>::new();
    for (Note { length, .. }, space) in notes.iter().zip(spaces) {
        if let Some(space) =
            space.filter(|space| space > length && space.to_f64() < 2.0 * length.to_f64())
        {
            *counts.entry(relation(*length, space)?).or_default() += 1;
        }
    }
    Ok(counts.into_iter().max_by_key(|(_, count)| *count).map(|(value, _)| value))
}

/// Changes one time of each note, but only if enough become round, and most were not.
fn apply(
    notes: &mut [Note],
    time: fn(&mut Note) -> &mut Fraction,
    rule: impl Fn(Fraction) -> Outcome<Fraction>,
    least_share: f64,
) -> Outcome<bool> {
    let old: Vec<_> = notes.iter_mut().map(|note| *time(note)).collect();
    let new = old.iter().copied().map(rule).collect::<Outcome<Vec<_>>>()?;
    let share = |times: &[Fraction], counts: fn(Fraction) -> bool| {
        times.iter().filter(|time| counts(**time)).count() as f64 / times.len() as f64
    };
    // Tuplets that are written out already need no rule.
    let is_gain = share(&new, is_round) >= least_share || share(&old, is_writable) < 0.5;
    let helps = share(&old, is_round) < 0.5 && share(&new, is_writable) >= least_share && is_gain;
    if helps {
        notes.iter_mut().zip(new).for_each(|(note, new)| *time(note) = new);
    }
    Ok(helps)
}
