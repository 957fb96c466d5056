//! Finding round lengths behind notes that a program has shortened by a rule.
//!
//! Notation programs leave a gap after each note, and drum machines give each hit one length.
//! The score has the round lengths, and a call that shortens them again exactly.

use std::collections::BTreeMap;

use crate::base::{Fraction, Outcome};
use crate::formats::midi::{Note, Patch, Strand};

const BEAT: Fraction = Fraction::one_over(4);

/// A rule must make this share of the lengths round.
const LEAST_SHARE: f64 = 0.9;

/// Whether a time lies on a grid of 64ths or of their triplets.
pub(super) fn is_round(time: Fraction) -> bool {
    192 % time.denominator() == 0
}

/// Makes the lengths round if a rule can, and gives the call that undoes it, or else nothing.
pub(super) fn round_off(strand: &mut Strand) -> Outcome<String> {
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
    if let Some(factor) = commonest(notes, &spaces, |length, space| length.over(space))?
        && lengthen(notes, |length| length.over(factor))?
    {
        return Ok(format!(".gate({factor})"));
    }
    if let Some(gap) = commonest(notes, &spaces, |length, space| space.minus(length))?
        && lengthen(notes, |length| length.plus(gap))?
    {
        return Ok(format!(".each(n => n.fit(n.length() - {gap}))"));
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

/// Changes the lengths only if most become round, and most were not.
fn lengthen(notes: &mut [Note], rule: impl Fn(Fraction) -> Outcome<Fraction>) -> Outcome<bool> {
    let lengths = notes.iter().map(|note| rule(note.length)).collect::<Outcome<Vec<_>>>()?;
    let before = notes.iter().filter(|note| is_round(note.length)).count();
    let after = lengths.iter().filter(|length| is_round(**length)).count();
    let helps = 2 * before < notes.len() && after as f64 >= LEAST_SHARE * notes.len() as f64;
    if helps {
        notes.iter_mut().zip(lengths).for_each(|(note, length)| note.length = length);
    }
    Ok(helps)
}
