//! The syntax tree of Note-Hashtag.

use crate::dialects::common::{Id, Name};

/// What a file is made of.
pub(super) enum Item {
    Include(Name),
    Function(Function),
    Extern(Extern),
    Type(Name, Vec<Member>),
    Expression(Id),
}

pub(super) struct Function {
    pub(super) name: Name,
    pub(super) parameters: Vec<Name>,
    pub(super) body: Id,
}

pub(super) struct Extern {
    pub(super) header: Name,
    pub(super) foreign_name: Name,
    pub(super) name: Name,
    pub(super) parameters: Vec<TypeName>,
    pub(super) result: TypeName,
}

pub(super) struct TypeName {
    pub(super) name: Name,
    /// How many `{}` follow the name.
    pub(super) depth: usize,
}

pub(super) struct Member {
    pub(super) name: Name,
    pub(super) value: Id,
}

pub(super) enum Node {
    Int(i64),
    Float(f64),
    Bool(bool),
    Text(Box<str>),
    Rest,
    Variable(Name),
    /// With nothing in it, the unit value.
    Block(Vec<Id>),
    Array(Vec<Id>),
    EmptyArray(TypeName),
    MusicArray(Vec<Id>),
    /// `@octaves[ … ]`
    Lift { octaves: Id, chords: Id },
    Init(Name, Vec<Member>),
    Call(Name, Vec<Id>),
    Negate(Id),
    Not(Id),
    Binary(Id, Operator, Id),
    Accidental(Id, i8),
    Member(Id, Name),
    Index(Id, Id),
    Assign(Id, Id),
    Const(Name, Id),
    If { condition: Id, yes: Id, no: Id },
    For { name: Name, items: Id, body: Id },
    Throw(Id),
}

impl Node {
    /// The operand that this node builds on, if it is a link in a chain.
    pub(super) fn left(&self) -> Option<Id> {
        match self {
            Self::Binary(left, ..)
            | Self::Accidental(left, _)
            | Self::Member(left, _)
            | Self::Index(left, _) => Some(*left),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Join,
    Zip,
    Chord,
    Octave,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}
