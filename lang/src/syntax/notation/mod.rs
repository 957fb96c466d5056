//! What stands between `[` and `]`.

mod bars;
mod mistakes;
mod perform;
mod reader;
mod suffix;

pub(crate) use reader::DYNAMICS;
pub(super) use reader::Reader;

use crate::base::{Fraction, Span};
use crate::music::Tone;

/// Notation as it is written, in one flat list, so that its depth costs no stack.
#[derive(Default)]
pub(crate) struct Notation {
    items: Vec<Item>,
    /// The lengths that are more than one n-th.
    fractions: Vec<Fraction>,
    /// The notes of each chord symbol.
    symbols: Vec<Vec<Tone>>,
    /// What each `{ }` is there for, and its place.
    pub(super) splices: Vec<(Role, Span)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Item,
    Length,
    Repeat,
    Velocity,
}

#[derive(Clone, Copy)]
struct Item {
    head: Head,
    span: Span,
    length: Option<Amount>,
    repeat: Option<Amount>,
    octaves: i8,
    is_accented: bool,
    is_tied: bool,
}

/// The suffixes of a chord or a group are on the item that closes it.
#[derive(Clone, Copy, PartialEq)]
enum Head {
    /// A MIDI number.
    Note(i16),
    Degree {
        number: u16,
        semitones: i8,
    },
    Drum(u8),
    Rest,
    Symbol(u32),
    Splice(u32),
    ChordOpen,
    ChordClose,
    GroupOpen,
    GroupClose,
    Velocity(u8),
    SplicedVelocity(u32),
    Bar,
    /// Where `] + [` stood.
    Seam,
}

#[derive(Clone, Copy, PartialEq)]
enum Amount {
    /// As a length, one n-th.
    Whole(u32),
    Fraction(u32),
    Spliced(u32),
}

impl Notation {
    /// Makes this `self + next`, where `next` has no splices and stands at `span`.
    pub(super) fn append(&mut self, next: &Self, span: Span) {
        let (fractions, symbols) = (self.fractions.len() as u32, self.symbols.len() as u32);
        self.items.push(Item::new(Head::Seam, span));
        self.items.extend(next.items.iter().copied().map(|mut item| {
            if let Some(Amount::Fraction(index)) = &mut item.length {
                *index += fractions;
            }
            if let Head::Symbol(index) = &mut item.head {
                *index += symbols;
            }
            item
        }));
        self.fractions.extend(&next.fractions);
        self.symbols.extend_from_slice(&next.symbols);
    }
}

impl Item {
    fn new(head: Head, span: Span) -> Self {
        Self {
            head,
            span,
            length: None,
            repeat: None,
            octaves: 0,
            is_accented: false,
            is_tied: false,
        }
    }
}
