//! The instructions of the register machine.

use std::rc::Rc;

use super::tree::Intrinsic;
use super::{FunctionId, Operator, Precision, Unary, Value};
use crate::base::Span;

/// A register: its offset in bytes, with two flags in the bits that alignment leaves free.
///
/// Global registers hold the program's own variables, and then its constants. The others are
/// counted from the start of the running function's frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Register(u32);

impl Register {
    const GLOBAL: u32 = 1;
    const SPENT: u32 = 2;
    const SIZE: u32 = size_of::<Value>() as u32;
    pub(super) const MOST: usize = (u32::MAX / Self::SIZE) as usize;

    pub(super) fn local(index: usize) -> Self {
        Self(index as u32 * Self::SIZE)
    }

    pub(super) fn global(index: usize) -> Self {
        Self(Self::local(index).0 | Self::GLOBAL)
    }

    pub(super) fn next(self) -> Self {
        Self(self.0 + Self::SIZE)
    }

    /// Marks a value that is not needed afterwards. One that is read is moved and not copied,
    /// which lets it be changed in place; one that is written is dropped.
    pub(super) fn spent(self) -> Self {
        Self(self.0 | Self::SPENT)
    }

    #[inline(always)]
    pub(super) fn is_spent(self) -> bool {
        self.0 & Self::SPENT != 0
    }

    #[inline(always)]
    pub(super) fn is_global(self) -> bool {
        self.0 & Self::GLOBAL != 0
    }

    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        (self.0 & !(Self::GLOBAL | Self::SPENT)) as usize
    }

    /// Its place among all registers, when the running frame starts at `base`.
    #[inline]
    pub(super) fn index(self, base: usize) -> usize {
        self.offset() / Self::SIZE as usize + if self.is_global() { 0 } else { base }
    }
}

/// Every instruction reads all of its operands, from left to right, before it writes `to`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Move {
        to: Register,
        from: Register,
    },
    /// The commonest cases of `Binary`, which save a second dispatch.
    Add {
        to: Register,
        left: Register,
        right: Register,
    },
    Subtract {
        to: Register,
        left: Register,
        right: Register,
    },
    Multiply {
        to: Register,
        left: Register,
        right: Register,
    },
    /// As the three above, at [`Precision::Single`].
    AddSingle {
        to: Register,
        left: Register,
        right: Register,
    },
    SubtractSingle {
        to: Register,
        left: Register,
        right: Register,
    },
    MultiplySingle {
        to: Register,
        left: Register,
        right: Register,
    },
    Binary {
        precision: Precision,
        operator: Operator,
        to: Register,
        left: Register,
        right: Register,
    },
    Unary {
        unary: Unary,
        to: Register,
        from: Register,
    },
    /// Skips the next instruction, which does the same for all cases, if it can do a float.
    TryMath {
        function: u32,
        to: Register,
        from: Register,
    },
    GetItem {
        from_end: bool,
        to: Register,
        whole: Register,
        index: Register,
    },
    SetItem {
        from_end: bool,
        operator: Option<Operator>,
        whole: Register,
        index: Register,
        value: Register,
    },
    Jump {
        target: u32,
    },
    JumpIf {
        when: bool,
        condition: Register,
        target: u32,
    },
    /// `orders` are those of [`Operator::orders`] in which it jumps.
    JumpIfOrder {
        operator: Operator,
        orders: u8,
        left: Register,
        right: Register,
        target: u32,
    },
    JumpIfGiven {
        parameter: Register,
        target: u32,
    },
    /// Turns the two ends in `counter` and the register after it into whole numbers.
    StartRange {
        inclusive: bool,
        counter: Register,
    },
    /// Jumps with the next number, if there is one.
    NextNumber {
        to: Register,
        counter: Register,
        target: u32,
    },
    /// Starts a count in the register after `items`.
    StartItems {
        items: Register,
    },
    /// Jumps with the next item, if there is one.
    NextItem {
        to: Register,
        items: Register,
        target: u32,
    },
    /// Carries out one of [`Code::sites`].
    Site {
        to: Register,
        site: u32,
    },
    Return {
        from: Register,
    },
}

impl Op {
    pub(super) fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Jump { target }
            | Self::JumpIf { target, .. }
            | Self::JumpIfOrder { target, .. }
            | Self::JumpIfGiven { target, .. }
            | Self::NextNumber { target, .. }
            | Self::NextItem { target, .. } => Some(target),
            _ => None,
        }
    }
}

/// Work with more operands than an instruction has room for.
pub(super) struct Site {
    pub(super) action: Action,
    pub(super) operands: Box<[Register]>,
}

/// The name of each argument, or none at all if none has one.
pub(super) type Names = Rc<[Option<Rc<str>>]>;

pub(super) enum Action {
    /// Of the first operand, with the others.
    Call(Names),
    Partial(Names),
    Intrinsic(Intrinsic),
    /// Makes a function that holds the operands.
    Capture(FunctionId),
    Field(Rc<str>),
    /// The operands are the indexes of the path, and then the value.
    Change {
        variable: Register,
        path: Box<[PathStep]>,
        operator: Option<Operator>,
    },
}

pub(super) enum PathStep {
    Index { from_end: bool },
    Field(Rc<str>),
}

/// A function. Its frame holds its parameters, what it captured, its variables and temporaries.
pub(super) struct Routine {
    pub(super) name: Rc<str>,
    /// Each with whether it has a default.
    pub(super) parameters: Vec<(Rc<str>, bool)>,
    pub(super) entry: usize,
    pub(super) frame_size: usize,
}

/// Every register that an instruction names lies among the globals or within its routine's
/// frame, every jump stays within its routine, and every routine ends with a `Return`.
#[derive(Default)]
pub(super) struct Code {
    pub(super) ops: Vec<Op>,
    /// One for each of `ops`.
    pub(super) spans: Vec<Span>,
    pub(super) sites: Vec<Site>,
    pub(super) maths: Vec<fn(f64) -> f64>,
    pub(super) routines: Vec<Routine>,
    pub(super) global_names: Vec<Rc<str>>,
}
