//! Finds where a variable's value is read for the last time, so that it can be moved.
//!
//! This is what makes `tune = tune + a + b` and `fold` change their value in place.

use std::collections::HashMap;

use crate::base::{Outcome, budget};
use crate::core::code::{Action, Code, Op, Register};

#[derive(Default)]
pub(super) struct Usage {
    pub(super) sets: usize,
    /// Whether a function can read it as a global.
    pub(super) is_reached: bool,
}

/// A bit for each variable that is followed. The others are always copied.
type Live = u128;

struct Followed {
    bits: HashMap<Register, Live>,
    read_by_calls: Live,
    read_after_return: Live,
}

impl Followed {
    fn bit(&self, register: Register) -> Live {
        self.bits.get(&register.spent()).copied().unwrap_or(0)
    }
}

/// Marks the last reads in the routine that starts at `entry`, which is the last of `code`.
pub(super) fn mark(
    code: &mut Code,
    entry: usize,
    variables: &HashMap<Register, Usage>,
    is_main: bool,
) -> Outcome<()> {
    let mut chosen: Vec<_> = variables.iter().collect();
    // The whole order is fixed, since a copy costs steps, and a score must always take the same.
    chosen.sort_by_key(|(register, usage)| {
        (std::cmp::Reverse(usage.sets), register.offset(), register.is_global())
    });
    let mut followed = Followed { bits: HashMap::new(), read_by_calls: 0, read_after_return: 0 };
    for (bit, (register, usage)) in (0..Live::BITS).map(|at| 1 << at).zip(chosen) {
        followed.bits.insert(register.spent(), bit);
        if usage.is_reached && register.is_global() {
            followed.read_by_calls |= bit;
            followed.read_after_return |= if is_main { 0 } else { bit };
        }
    }
    let has_loops = (entry..code.ops.len())
        .any(|at| code.ops[at].target_mut().is_some_and(|target| *target as usize <= at));
    let mut live = vec![0; code.ops.len() - entry + 1];
    while has_loops && sweep(code, entry, &followed, &mut live, false)? {}
    sweep(code, entry, &followed, &mut live, true).map(drop)
}

/// Works out, from the end, what is live before each instruction. Says whether any of it changed.
fn sweep(
    code: &mut Code,
    entry: usize,
    followed: &Followed,
    live: &mut [Live],
    marks: bool,
) -> Outcome<bool> {
    let mut has_changed = false;
    for at in (entry..code.ops.len()).rev() {
        budget::spend(20)?;
        let op = &mut code.ops[at];
        let jumped = op.target_mut().map_or(0, |target| live[*target as usize - entry]);
        let mut now = match op {
            Op::Jump { .. } => jumped,
            Op::Return { .. } => followed.read_after_return,
            _ => jumped | live[at - entry + 1],
        };
        // What is written, what is read and must stay, and what is read and may be moved.
        let (mut written, mut kept, mut listed) = (None, 0, &mut [][..]);
        let reads = match op {
            Op::Move { to, from } | Op::Unary { to, from, .. } => {
                written = Some(*to);
                [Some(from), None]
            }
            Op::Add { to, left, right }
            | Op::Subtract { to, left, right }
            | Op::Multiply { to, left, right }
            | Op::AddSingle { to, left, right }
            | Op::SubtractSingle { to, left, right }
            | Op::MultiplySingle { to, left, right }
            | Op::Binary { to, left, right, .. } => {
                written = Some(*to);
                [Some(left), Some(right)]
            }
            Op::GetItem { to, whole, index, .. } => {
                (written, kept) = (Some(*to), followed.bit(*whole));
                [Some(index), None]
            }
            Op::SetItem { whole, index, value, .. } => {
                kept = followed.bit(*whole);
                [Some(index), Some(value)]
            }
            Op::JumpIfOrder { left, right, .. } => [Some(left), Some(right)],
            Op::JumpIf { condition: from, .. } | Op::Return { from } => [Some(from), None],
            Op::JumpIfGiven { parameter, .. } => {
                kept = followed.bit(*parameter);
                [None, None]
            }
            Op::Site { to, site } => {
                let site = &mut code.sites[*site as usize];
                kept = match site.action {
                    Action::Call(_) => followed.read_by_calls,
                    Action::Change { variable, .. } => followed.bit(variable),
                    _ => 0,
                };
                (written, listed) = (Some(*to), &mut site.operands[..]);
                [None, None]
            }
            // The instruction after a `TryMath` speaks for both, and a loop may not write at all.
            Op::TryMath { .. } | Op::Jump { .. } | Op::NextNumber { .. } | Op::NextItem { .. } => {
                [None, None]
            }
            Op::StartRange { .. } | Op::StartItems { .. } => [None, None],
        };
        now = (now & !written.map_or(0, |to| followed.bit(to))) | kept;
        for register in reads.into_iter().flatten().chain(listed).rev() {
            let bit = followed.bit(*register);
            if marks && bit & !now != 0 {
                *register = register.spent();
            }
            now |= bit;
        }
        has_changed |= std::mem::replace(&mut live[at - entry], now) != now;
    }
    Ok(has_changed)
}
