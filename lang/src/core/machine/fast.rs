//! The inner loop, for instructions whose operands are plain numbers, truths and samples.
//!
//! Each case either does exactly what `step` would, or changes nothing and stops.

use std::cmp::Ordering;

use crate::base::budget::STEPS_BETWEEN_POLLS;
use crate::core::arithmetic::wrapped;
use crate::core::code::{Code, Op, Register};
use crate::core::operator::order_bit;
use crate::core::{Operator, Precision, Unary, Value};

/// A call into `libm` takes about as long as this many instructions.
const STEPS_OF_MATH: usize = 10;

/// Registers without bounds checks. Only [`run`] makes one, under the promise of its caller.
#[derive(Clone, Copy)]
struct Registers {
    globals: *mut Value,
    frame: *mut Value,
}

impl Registers {
    #[inline(always)]
    fn pointer(self, register: Register) -> *mut Value {
        let base = if register.is_global() { self.globals } else { self.frame };
        base.wrapping_byte_add(register.offset())
    }

    /// The reference must not outlive the next write.
    #[inline(always)]
    fn get<'a>(self, register: Register) -> &'a Value {
        // SAFETY: the register is in bounds, and is not written while the reference is in use.
        unsafe { &*self.pointer(register) }
    }

    /// Gives `None`, and changes nothing, if the old value would have to be dropped.
    #[inline(always)]
    fn set(self, register: Register, value: Value) -> Option<()> {
        let value = std::mem::ManuallyDrop::new(value);
        self.get(register).owns_nothing().then(|| {
            // SAFETY: the register is in bounds, and no reference to it is in use any longer.
            unsafe { self.pointer(register).write(std::mem::ManuallyDrop::into_inner(value)) }
        })
    }

    #[inline(always)]
    fn edit(self, register: Register, work: impl FnOnce(&mut Value) -> Option<()>) -> Option<()> {
        // SAFETY: the register is in bounds, and no `work` here reads another register.
        work(unsafe { &mut *self.pointer(register) })
    }

    #[inline(always)]
    fn copy(self, to: Register, from: &Value) -> Option<()> {
        match *from {
            Value::Float(float) => self.set(to, Value::Float(float)),
            Value::Int(whole) => self.set(to, Value::Int(whole)),
            Value::Bool(truth) => self.set(to, Value::Bool(truth)),
            Value::Nothing => self.set(to, Value::Nothing),
            _ => None,
        }
    }

    #[inline(always)]
    fn exact(self, operator: Operator, to: Register, [a, b]: [Register; 2]) -> Option<()> {
        let (left, right) = match (self.get(a), self.get(b)) {
            (&Value::Float(left), &Value::Float(right)) => (left, right),
            (&Value::Int(left), &Value::Int(right)) => {
                return self.set(to, Value::Int(on_wholes(operator, left, right)?));
            }
            (&Value::Float(left), right) => (left, float(right)?),
            (left, &Value::Float(right)) => (float(left)?, right),
            _ => return None,
        };
        let result = operator.on_floats(left, right);
        result.is_finite().then(|| self.set(to, Value::Float(result)))?
    }

    #[inline(always)]
    fn narrow(
        self,
        precision: Precision,
        operator: Operator,
        to: Register,
        [a, b]: [Register; 2],
    ) -> Option<()> {
        let (left, right) = match (self.get(a), self.get(b)) {
            (&Value::Float(left), &Value::Float(right)) => (left, right),
            (&Value::Int(left), &Value::Int(right)) => {
                return self.set(to, Value::Int(wrapped(operator, left, right)?));
            }
            (left, right) => (float(left)?, float(right)?),
        };
        self.set(to, Value::Float(precision.on_floats(operator, left, right)))
    }

    #[inline(always)]
    fn order(self, left: Register, right: Register) -> Option<Option<Ordering>> {
        Some(match (self.get(left), self.get(right)) {
            (Value::Float(left), Value::Float(right)) => left.partial_cmp(right),
            (Value::Int(left), Value::Int(right)) => Some(left.cmp(right)),
            (Value::Float(left), right) => left.partial_cmp(&float(right)?),
            (left, Value::Float(right)) => float(left)?.partial_cmp(right),
            _ => return None,
        })
    }

    #[inline(always)]
    fn unary(self, unary: Unary, to: Register, from: Register) -> Option<()> {
        match (unary, self.get(from)) {
            (Unary::Not, &Value::Bool(truth)) => self.set(to, Value::Bool(!truth)),
            (Unary::Negate, &Value::Float(float)) => self.set(to, Value::Float(-float)),
            (Unary::Negate, &Value::Int(whole)) => self.set(to, Value::Int(whole.checked_neg()?)),
            (Unary::Truncate, value) => self.set(to, Value::Int((float(value)? as i32).into())),
            (Unary::ToFloat, value) => self.set(to, Value::Float(float(value)?)),
            (Unary::ToSingle, value) => self.set(to, Value::Float((float(value)? as f32).into())),
            (Unary::Count, Value::Shared(shared)) => {
                let count = match &*shared.get() {
                    Value::Sound(sound) => sound.frames(),
                    _ => return None,
                };
                self.set(to, Value::Int(count as i64))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn get_item(self, to: Register, whole: &Value, position: usize) -> Option<()> {
        let sample = match whole {
            Value::Sound(sound) => sound.sample(position),
            Value::List(list) => return self.copy(to, list.get(position)?),
            Value::Shared(shared) => match &*shared.get() {
                Value::Sound(sound) => sound.sample(position),
                _ => None,
            },
            _ => None,
        };
        self.set(to, Value::Float(sample?))
    }

    #[inline(always)]
    fn position(self, index: Register) -> Option<usize> {
        match *self.get(index) {
            Value::Int(index) => usize::try_from(index).ok(),
            _ => None,
        }
    }
}

#[inline(always)]
fn float(value: &Value) -> Option<f64> {
    match *value {
        Value::Float(float) => Some(float),
        Value::Int(whole) => Some(whole as f64),
        Value::Fraction(fraction) => Some(fraction.to_f64()),
        _ => None,
    }
}

#[inline(always)]
fn on_wholes(operator: Operator, left: i64, right: i64) -> Option<i64> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide if left.checked_rem(right)? == 0 => left.checked_div(right),
        Operator::Remainder if right > 0 => Some(left.rem_euclid(right)),
        _ => None,
    }
}

/// `value` is a whole number or a float.
#[inline(always)]
fn set_item(
    whole: &mut Value,
    position: usize,
    operator: Option<Operator>,
    value: Result<f64, i64>,
) -> Option<()> {
    let combined = |old: &dyn Fn() -> Option<f64>| {
        let new = value.unwrap_or_else(|whole| whole as f64);
        match operator {
            None => Some(new),
            Some(operator) if operator.is_arithmetic() => {
                Some(operator.on_floats(old()?, new)).filter(|result| result.is_finite())
            }
            Some(_) => None,
        }
    };
    let set_sample = |whole: &mut Value| match whole {
        Value::Sound(sound) => {
            sound.set_sample(position, combined(&|| sound.sample(position))?).ok()
        }
        _ => None,
    };
    match whole {
        Value::Shared(shared) => set_sample(&mut shared.edit()),
        Value::List(list) => {
            let item = list.unshared()?.get_mut(position).filter(|item| item.owns_nothing())?;
            *item = match (operator, &*item, value) {
                (None, _, Err(new)) => Value::Int(new),
                (Some(operator), &Value::Int(old), Err(new)) => {
                    Value::Int(on_wholes(operator, old, new)?)
                }
                (_, old, Ok(_)) => Value::Float(combined(&|| float(old))?),
                _ => return None,
            };
            Some(())
        }
        _ => set_sample(whole),
    }
}

/// Runs from `at` until an instruction needs `step`, or it is time to look for a cancel. Gives
/// the instruction that comes next, and the steps taken.
///
/// # Safety
///
/// `at` must lie in a routine of `code`, and `registers` must hold the globals of `code` and, from
/// `base`, that routine's whole frame.
pub(super) unsafe fn run(
    code: &Code,
    registers: &mut [Value],
    base: usize,
    mut at: usize,
) -> (usize, u64) {
    let globals = registers.as_mut_ptr();
    let registers = Registers { globals, frame: globals.wrapping_add(base) };
    let ops = code.ops.as_slice();
    // Counted as `at + lead`, so that only a jump has to keep count.
    let mut lead = at.wrapping_neg();
    macro_rules! jump_if {
        ($jumps:expr, $target:expr) => {
            match $jumps {
                Some(true) => {
                    let steps = (at + 1).wrapping_add(lead);
                    at = $target as usize;
                    lead = steps.wrapping_sub(at);
                    if steps as u64 > STEPS_BETWEEN_POLLS {
                        break;
                    }
                    continue;
                }
                other => other.map(drop),
            }
        };
    }
    loop {
        // SAFETY: jumps stay within the routine, and it ends with a `Return`, which stops here.
        let done = match *unsafe { ops.get_unchecked(at) } {
            Op::Move { to, from } => registers.copy(to, registers.get(from)),
            Op::Add { to, left, right } => registers.exact(Operator::Add, to, [left, right]),
            Op::Subtract { to, left, right } => {
                registers.exact(Operator::Subtract, to, [left, right])
            }
            Op::Multiply { to, left, right } => {
                registers.exact(Operator::Multiply, to, [left, right])
            }
            Op::AddSingle { to, left, right } => {
                registers.narrow(Precision::Single, Operator::Add, to, [left, right])
            }
            Op::SubtractSingle { to, left, right } => {
                registers.narrow(Precision::Single, Operator::Subtract, to, [left, right])
            }
            Op::MultiplySingle { to, left, right } => {
                registers.narrow(Precision::Single, Operator::Multiply, to, [left, right])
            }
            Op::Binary { precision, operator, to, left, right } => {
                let operands = [left, right];
                macro_rules! arithmetic {
                    ($operator:expr) => {
                        match precision {
                            Precision::Exact => registers.exact($operator, to, operands),
                            _ => registers.narrow(precision, $operator, to, operands),
                        }
                    };
                }
                match operator {
                    Operator::Add => arithmetic!(Operator::Add),
                    Operator::Subtract => arithmetic!(Operator::Subtract),
                    Operator::Multiply => arithmetic!(Operator::Multiply),
                    Operator::Divide => arithmetic!(Operator::Divide),
                    Operator::Remainder | Operator::Power => {
                        lead = lead.wrapping_add(STEPS_OF_MATH);
                        arithmetic!(operator)
                    }
                    _ => Option::zip(operator.orders(), registers.order(left, right)).and_then(
                        |(orders, order)| {
                            registers.set(to, Value::Bool(orders & order_bit(order) != 0))
                        },
                    ),
                }
            }
            Op::Unary { unary, to, from } => registers.unary(unary, to, from),
            Op::TryMath { function, to, from } => {
                if let Value::Float(argument) = *registers.get(from)
                    && let result = code.maths[function as usize](argument)
                    && result.is_finite()
                    && registers.set(to, Value::Float(result)).is_some()
                {
                    lead = lead.wrapping_add(STEPS_OF_MATH);
                    at += 1;
                }
                Some(())
            }
            // A temporary that kept its sound would make the next change copy all of it.
            Op::GetItem { whole, .. } if whole.is_spent() => None,
            Op::GetItem { to, whole, index, .. } => (registers.position(index))
                .and_then(|position| registers.get_item(to, registers.get(whole), position)),
            Op::SetItem { operator, whole, index, value, .. } => {
                let value = match *registers.get(value) {
                    Value::Float(float) => Some(Ok(float)),
                    Value::Int(whole) => Some(Err(whole)),
                    _ => None,
                };
                Option::zip(registers.position(index), value).and_then(|(position, value)| {
                    registers.edit(whole, |whole| set_item(whole, position, operator, value))
                })
            }
            Op::Jump { target } => jump_if!(Some(true), target),
            Op::JumpIf { when, condition, target } => {
                let jumps = match *registers.get(condition) {
                    Value::Bool(truth) => Some(truth == when),
                    _ => None,
                };
                jump_if!(jumps, target)
            }
            Op::JumpIfOrder { orders, left, right, target, .. } => {
                let order = registers.order(left, right);
                jump_if!(order.map(|order| orders & order_bit(order) != 0), target)
            }
            Op::JumpIfGiven { parameter, target } => {
                jump_if!(Some(!registers.get(parameter).is_missing()), target)
            }
            Op::NextNumber { to, counter, target } => {
                let jumps = match (registers.get(counter), registers.get(counter.next())) {
                    (&Value::Int(number), &Value::Int(end)) if number < end => registers
                        .set(to, Value::Int(number))
                        .and_then(|()| registers.set(counter, Value::Int(number + 1)))
                        .map(|()| true),
                    _ => None,
                };
                jump_if!(jumps, target)
            }
            Op::NextItem { to, items, target } => {
                let jumps = registers.position(items.next()).and_then(|position| {
                    registers.get_item(to, registers.get(items), position)?;
                    registers.set(items.next(), Value::Int(position as i64 + 1)).map(|()| true)
                });
                jump_if!(jumps, target)
            }
            Op::StartRange { .. } | Op::StartItems { .. } | Op::Site { .. } | Op::Return { .. } => {
                None
            }
        };
        if done.is_none() {
            break;
        }
        at += 1;
    }
    (at, at.wrapping_add(lead) as u64)
}
