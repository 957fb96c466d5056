//! The register machine. Its frames are its own, so a deep recursion needs no stack.
//!
//! `step` can carry out any instruction. `fast` does the commonest cases, and
//! hands every other case over to it.

mod bind;
mod call;
mod fast;
mod step;

use std::mem::take;
use std::rc::Rc;

use super::code::{Code, Register};
use super::{FunctionId, Run, Value};
use crate::base::{Buffer, Fault, Outcome, Span, budget};

/// An instruction that leaves the fast loop takes about as long as this many that stay in it.
const STEPS_A_SLOW_INSTRUCTION: u64 = 12;

#[derive(Default)]
pub(super) struct Machine {
    code: Rc<Code>,
    /// The globals, and then a frame for each running function. Those above `top` are missing.
    registers: Buffer<Value>,
    /// Where the running frame starts, and ends.
    base: usize,
    top: usize,
    callers: Vec<Caller>,
    /// How many calls from Rust are under way, each of which does use the stack.
    reentries: usize,
    /// Empty vectors for arguments, so that a call need not allocate.
    spare: Vec<Vec<Value>>,
    has_stopped: bool,
    pub(super) span: Span,
}

struct Caller {
    base: usize,
    /// The instruction to go on with and the register for the result, unless Rust is waiting.
    resume: Option<(usize, Register)>,
}

/// What follows an instruction.
enum Flow {
    At(usize),
    Returned(Value),
}

impl Machine {
    pub(super) fn new(code: Code, globals: Buffer<Value>) -> Self {
        Self { code: Rc::new(code), top: globals.len(), registers: globals, ..Self::default() }
    }

    /// Moves the value out if the register is spent. It may be missing.
    #[inline]
    fn fetch_any(&mut self, register: Register) -> Value {
        let value = &mut self.registers[register.index(self.base)];
        if register.is_spent() { take(value) } else { value.clone() }
    }

    #[inline]
    fn fetch(&mut self, register: Register) -> Outcome<Value> {
        match self.fetch_any(register) {
            Value::Missing => Err(self.unset(register)),
            value => Ok(value),
        }
    }

    #[cold]
    fn unset(&self, register: Register) -> Fault {
        let name = self.code.global_names.get(register.index(0)).filter(|_| register.is_global());
        let name = name.map_or("a name".into(), |name| format!("`{name}`"));
        Fault::new(format!("{name} is used here before it has a value"))
            .hint("define it above the first call that needs it")
    }

    #[inline]
    fn store(&mut self, register: Register, value: Value) {
        if !register.is_spent() {
            self.registers[register.index(self.base)] = value;
        }
    }
}

impl Run<'_, '_> {
    pub(in crate::core) fn run_main(&mut self) -> Outcome<()> {
        let entry = self.machine.enter(FunctionId::MAIN, None)?;
        match self.execute(entry) {
            Err(fault) if !self.machine.has_stopped => Err(fault),
            _ => Ok(()),
        }
    }

    /// Ends the run without an error, once the fault has been passed up to the evaluator.
    pub(crate) fn stop(&mut self) -> Fault {
        self.machine.has_stopped = true;
        Fault::new("the program has ended")
    }

    /// Runs until the frame that was entered last returns.
    fn execute(&mut self, mut at: usize) -> Outcome<Value> {
        let code = Rc::clone(&self.machine.code);
        loop {
            // SAFETY: `at` comes from `code`, which is what the globals were made for, and `enter`
            // gave the routine that holds `at`, and each of its callers, a whole frame.
            let (stopped_at, steps) = unsafe { fast::run(&code, &mut self.machine, at) };
            let flow = budget::spend(steps + STEPS_A_SLOW_INSTRUCTION)
                .and_then(|()| self.step(&code, stopped_at));
            match flow.map_err(|fault| fault.at(code.spans[stopped_at]))? {
                Flow::At(next) => at = next,
                Flow::Returned(value) => return Ok(value),
            }
        }
    }
}
