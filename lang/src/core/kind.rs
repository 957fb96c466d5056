//! The types of values, as the checker and the library speak of them.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Music,
    Sound,
    Num,
    Pitch,
    Text,
    List,
    Bool,
    Instrument,
    Function,
    Record,
    Nothing,
}

impl Kind {
    pub(crate) const ALL: [Self; 11] = [
        Self::Music,
        Self::Sound,
        Self::Num,
        Self::Pitch,
        Self::Text,
        Self::List,
        Self::Bool,
        Self::Instrument,
        Self::Function,
        Self::Record,
        Self::Nothing,
    ];

    /// As an annotation spells it.
    pub(crate) fn name(self) -> &'static str {
        self.words().0
    }

    /// As a message says it.
    pub(crate) fn noun(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Music => ("Music", "music"),
            Self::Sound => ("Sound", "a sound"),
            Self::Num => ("Num", "a number"),
            Self::Pitch => ("Pitch", "a pitch"),
            Self::Text => ("Text", "a text"),
            Self::List => ("List", "a list"),
            Self::Bool => ("Bool", "true or false"),
            Self::Instrument => ("Instrument", "an instrument"),
            Self::Function => ("Fn", "a function"),
            Self::Record => ("Record", "a record"),
            Self::Nothing => ("Nothing", "nothing"),
        }
    }
}

/// A set of kinds: those that a value may have, or those that a place accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Kinds(u16);

impl Kinds {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const ANY: Self = Self((1 << Kind::ALL.len()) - 1);
    /// What may stand where music is needed.
    pub(crate) const PLAYABLE: Self = Self::of(Kind::Music).with(Kind::Pitch).with(Kind::Sound);
    /// What may stand where an instrument is needed.
    pub(crate) const INSTRUMENTS: Self =
        Self::of(Kind::Instrument).with(Kind::Text).with(Kind::Num);
    /// What an index and `for` take.
    pub(crate) const INDEXED: Self =
        Self::of(Kind::List).with(Kind::Text).with(Kind::Music).with(Kind::Sound);

    pub(crate) const fn of(kind: Kind) -> Self {
        Self(1 << kind as u16)
    }

    pub(crate) const fn with(self, kind: Kind) -> Self {
        self.union(Self::of(kind))
    }

    pub(crate) const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) const fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub(crate) const fn contains(self, kind: Kind) -> bool {
        self.overlaps(Self::of(kind))
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Kind> {
        Kind::ALL.into_iter().filter(move |kind| self.contains(*kind))
    }

    /// "music or a list".
    pub(crate) fn noun(self) -> String {
        match self {
            Self::ANY => "a value".into(),
            _ => self.iter().map(Kind::noun).collect::<Vec<_>>().join(" or "),
        }
    }
}

impl fmt::Display for Kinds {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::ANY => formatter.write_str("Any"),
            _ => formatter.write_str(&self.iter().map(Kind::name).collect::<Vec<_>>().join(" | ")),
        }
    }
}

/// The kinds of a value and, should it be a list, of its items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type {
    pub(crate) kinds: Kinds,
    pub(crate) items: Kinds,
}

impl Type {
    pub(crate) const ANY: Self = Self::any_of(Kinds::ANY);

    pub(crate) const fn of(kind: Kind) -> Self {
        Self::any_of(Kinds::of(kind))
    }

    pub(crate) const fn any_of(kinds: Kinds) -> Self {
        Self { kinds, items: if kinds.contains(Kind::List) { Kinds::ANY } else { Kinds::NONE } }
    }

    pub(crate) const fn list_of(items: Kinds) -> Self {
        Self { kinds: Kinds::of(Kind::List), items }
    }

    pub(crate) const fn union(self, other: Self) -> Self {
        Self { kinds: self.kinds.union(other.kinds), items: self.items.union(other.items) }
    }
}
