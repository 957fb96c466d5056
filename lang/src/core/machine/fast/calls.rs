//! Plain calls of the score's own functions, and their returns.

use super::registers::Registers;
use crate::base::budget::MOST_CALL_DEPTH;
use crate::core::Value;
use crate::core::code::{Action, Code, Register, Routine, Site};
use crate::core::machine::{Caller, Machine};
use crate::core::value::Callable;

/// Enters a function that is given all of its arguments, in order, if there is room for its frame.
#[inline(always)]
pub(super) fn enter<'a>(
    machine: &mut Machine,
    code: &'a Code,
    registers: &mut Registers,
    site: &Site,
    resume: (usize, Register),
) -> Option<&'a Routine> {
    let (Action::Call(names), [callee, arguments @ ..]) = (&site.action, &site.operands[..]) else {
        return None;
    };
    let outer = *registers;
    let Value::Function(function) = outer.get(*callee) else { return None };
    let Callable::Defined(id) = function.callable() else { return None };
    let routine = &code.routines[id.0 as usize];
    let is_plain = names.is_empty()
        && arguments.len() == routine.parameters.len()
        && machine.top + routine.frame_size <= machine.registers.len()
        && machine.callers.len() <= MOST_CALL_DEPTH
        && !arguments.iter().any(|argument| outer.get(*argument).is_missing());
    if !is_plain {
        return None;
    }
    let inner = outer.with_frame(machine.top);
    for (position, held) in (arguments.len()..).zip(function.held()) {
        let to = Register::local(position);
        inner.copy(to, held).unwrap_or_else(|| inner.replace(to, held.clone()));
    }
    for (position, from) in arguments.iter().enumerate() {
        let to = Register::local(position);
        inner.copy(to, outer.get(*from)).unwrap_or_else(|| inner.replace(to, outer.fetch(*from)));
    }
    if callee.is_spent() {
        outer.clear(*callee);
    }
    machine.callers.push(Caller { base: machine.base, resume: Some(resume) });
    (machine.base, machine.top) = (machine.top, machine.top + routine.frame_size);
    *registers = inner;
    Some(routine)
}

/// Returns to the instruction that called, unless Rust is waiting. Gives the one after it.
#[inline(always)]
pub(super) fn leave(
    machine: &mut Machine,
    registers: &mut Registers,
    from: Register,
) -> Option<usize> {
    let &Caller { base, resume: Some((next, to)) } = machine.callers.last()? else { return None };
    let (inner, outer) = (*registers, registers.with_frame(base));
    if inner.get(from).is_missing() {
        return None;
    }
    if !to.is_spent() && outer.copy(to, inner.get(from)).is_none() {
        outer.replace(to, inner.fetch(from));
    }
    (0..machine.top - machine.base).for_each(|position| inner.clear(Register::local(position)));
    machine.callers.pop();
    (machine.base, machine.top) = (base, machine.base);
    *registers = outer;
    Some(next)
}
