//! One syntax tree for the three languages. Each grammar builds only a part of it.

use crate::core::Operator;
use crate::dialects::common::{Id, Name};

pub(crate) enum Syntax {
    /// Wide, so that the lowest 32-bit number can be written after its `-`.
    Whole(i64),
    Decimal(f64),
    Text(Box<str>),
    Literal(Literal),
    Name(Name),
    /// In `( )`. One item alone is only parenthesized.
    Group(Vec<Id>),
    /// In `[ ]` or `{ }`.
    Items(Vec<Id>),
    Negate(Id),
    Affirm(Id),
    Not(Id),
    /// `++` or `--`, and whether it stands before its variable.
    Step {
        target: Id,
        operator: Operator,
        is_before: bool,
    },
    Binary(Id, Infix, Id),
    Assign(Id, Option<Infix>, Id),
    Cast(Id, Name),
    Call(Name, Vec<Id>),
    Method(Id, Name, Vec<Id>),
    Member(Id, Name),
    Index(Id, Id),

    Declare(Declaration),
    Block(Vec<Id>),
    If(Id, Id, Option<Id>),
    /// A `while` is one with a condition alone.
    For {
        start: Option<Id>,
        condition: Option<Id>,
        step: Option<Id>,
        body: Id,
    },
    ForIn(Name, Id, Id),
    Break,
    Continue,
    Return(Option<Id>),
    Function {
        result: Option<Name>,
        name: Name,
        parameters: Vec<(Option<Name>, Name)>,
        body: Id,
    },
}

pub(crate) struct Declaration {
    pub(crate) type_name: Name,
    /// What stands in `( )` after the type.
    pub(crate) settings: Vec<Id>,
    pub(crate) names: Vec<(Name, Option<Id>)>,
}

/// A value that the lexer has worked out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Literal {
    /// Starts as a note does, but is none.
    Misspelt,
    Bool(bool),
    Null,
    /// A rest has no key.
    Note {
        key: Option<i32>,
        sixteenths: i32,
    },
    /// A fraction, not reduced.
    Length(i32, i32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Infix {
    Core(Operator),
    And,
    Or,
    /// Moves a pitch: 1 for up, and -1 for down.
    Shift(i32),
    Append,
}

impl Infix {
    pub(crate) fn sign(self) -> &'static str {
        match self {
            Self::Core(operator) => operator.sign(),
            Self::And => "and",
            Self::Or => "or",
            Self::Shift(1) => ".+",
            Self::Shift(_) => ".-",
            Self::Append => "<-",
        }
    }
}

impl Syntax {
    /// `1e3` is an int, and `1.0e3` a decimal.
    pub(super) fn scientific(number: f64, written: &str) -> Self {
        let is_whole = !written.contains(['.', '-']) && number <= f64::from(i32::MAX);
        if is_whole { Self::Whole(number as i64) } else { Self::Decimal(number) }
    }

    /// What a link of a chain builds on.
    pub(super) fn left(&self) -> Option<Id> {
        match *self {
            Self::Binary(left, ..) | Self::Cast(left, _) | Self::Method(left, ..) => Some(left),
            Self::Member(left, _) | Self::Index(left, _) => Some(left),
            _ => None,
        }
    }
}
