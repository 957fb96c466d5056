//! The registers, as the inner loop reaches them.

use crate::core::Value;
use crate::core::code::Register;
use crate::core::machine::Machine;

/// Registers without bounds checks. Only `run` has one, under the promise of its caller.
#[derive(Clone, Copy)]
pub(super) struct Registers {
    globals: *mut Value,
    frame: *mut Value,
}

impl Registers {
    /// Holds until the machine's registers are next borrowed, or its frame changes.
    #[inline(always)]
    pub(super) fn of(machine: &mut Machine) -> Self {
        let globals = machine.registers.as_mut_ptr();
        Self { globals, frame: globals.wrapping_add(machine.base) }
    }

    /// The frame that starts at `base`, which must be in bounds as a whole.
    #[inline(always)]
    pub(super) fn with_frame(self, base: usize) -> Self {
        Self { frame: self.globals.wrapping_add(base), ..self }
    }

    #[inline(always)]
    fn pointer(self, register: Register) -> *mut Value {
        let base = if register.is_global() { self.globals } else { self.frame };
        base.wrapping_byte_add(register.offset())
    }

    /// The reference must not outlive the next write.
    #[inline(always)]
    pub(super) fn get<'a>(self, register: Register) -> &'a Value {
        // SAFETY: the register is in bounds, and is not written while the reference is in use.
        unsafe { &*self.pointer(register) }
    }

    /// Gives `None`, and changes nothing, if the old value would have to be dropped.
    #[inline(always)]
    pub(super) fn set(self, register: Register, value: Value) -> Option<()> {
        let value = std::mem::ManuallyDrop::new(value);
        self.get(register).owns_nothing().then(|| {
            // SAFETY: the register is in bounds, and no reference to it is in use any longer.
            unsafe { self.pointer(register).write(std::mem::ManuallyDrop::into_inner(value)) }
        })
    }

    #[inline(always)]
    pub(super) fn edit(
        self,
        register: Register,
        work: impl FnOnce(&mut Value) -> Option<()>,
    ) -> Option<()> {
        // SAFETY: the register is in bounds, and no `work` here reads another register.
        work(unsafe { &mut *self.pointer(register) })
    }

    #[inline(always)]
    pub(super) fn copy(self, to: Register, from: &Value) -> Option<()> {
        match *from {
            Value::Float(float) => self.set(to, Value::Float(float)),
            Value::Int(whole) => self.set(to, Value::Int(whole)),
            Value::Bool(truth) => self.set(to, Value::Bool(truth)),
            Value::Nothing => self.set(to, Value::Nothing),
            _ => None,
        }
    }

    /// Drops what the register held.
    #[inline(always)]
    pub(super) fn replace(self, register: Register, value: Value) {
        // SAFETY: the register is in bounds, and dropping a value reaches no register.
        unsafe { *self.pointer(register) = value }
    }

    #[inline(always)]
    pub(super) fn clear(self, register: Register) {
        if self.set(register, Value::Missing).is_none() {
            self.replace(register, Value::Missing);
        }
    }

    /// Moves a value out of its register if that is spent, and else copies it.
    #[inline(never)]
    pub(super) fn fetch(self, register: Register) -> Value {
        // SAFETY: the register is in bounds, and no other reference to it is in use.
        let value = unsafe { &mut *self.pointer(register) };
        if register.is_spent() { std::mem::take(value) } else { value.clone() }
    }
}
