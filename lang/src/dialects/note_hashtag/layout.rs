//! Signs whose meaning depends on their neighbours: line breaks, `b`, `@`, `{` and `-`.

use super::sign::Sign;
use super::tree::Node;
use crate::base::Span;
use crate::dialects::common::{Draft, Placed};

/// The signs as the grammar reads them, with a `;` for each line break that ends something.
pub(super) fn arrange(signs: &[Placed<Sign>], draft: &Draft<Node>) -> Vec<Placed<Sign>> {
    let mut layout = Layout { done: Vec::new(), brackets: Vec::new(), is_in_heading: false };
    let mut rest = signs;
    while let [(left, sign, right), after @ ..] = rest {
        let text = draft.text_of(Span::new(*left, *right));
        rest = layout.take((*left, *sign, *right), text, after);
    }
    layout.done
}

struct Layout {
    done: Vec<Placed<Sign>>,
    brackets: Vec<Sign>,
    /// Between `fun` and its `=`.
    is_in_heading: bool,
}

impl Layout {
    /// Gives what is left of `after`.
    fn take<'a>(
        &mut self,
        (left, sign, right): Placed<Sign>,
        text: &str,
        after: &'a [Placed<Sign>],
    ) -> &'a [Placed<Sign>] {
        match (sign, after) {
            (Sign::Backslash, [(_, Sign::LineBreak, _), rest @ ..]) => return rest,
            (Sign::Backslash, []) => {}
            (Sign::LineBreak, _) => return self.line_break(left, after),
            (Sign::Name, _) if self.is_flat(left, text) => {
                (left..right).for_each(|at| self.push(at, Sign::Accidental(-1), at + 1));
            }
            (Sign::At, _) if self.lifts(left, right, after) => self.push(left, Sign::Lift, right),
            (Sign::BraceOpen, _) if self.opens_record() => self.push(left, Sign::RecordOpen, right),
            (Sign::BraceOpen, [(_, Sign::BraceClose, end), rest @ ..])
                if matches!(self.back(1), Some(Sign::Name | Sign::ArrayOf)) =>
            {
                self.push(left, Sign::ArrayOf, *end);
                return rest;
            }
            (Sign::Minus, [(start, number @ (Sign::Int | Sign::Float), end), rest @ ..])
                if text == "-" && *start == right && self.starts_item(left) =>
            {
                self.push(left, *number, *end);
                return rest;
            }
            _ => self.push(left, sign, right),
        }
        after
    }

    fn push(&mut self, left: usize, sign: Sign, right: usize) {
        use Sign::*;
        match sign {
            IndexOpen | ParenOpen | BracketOpen | BraceOpen | RecordOpen => {
                self.brackets.push(sign)
            }
            ParenClose | BracketClose | BraceClose => drop(self.brackets.pop()),
            Fun => self.is_in_heading = true,
            Assign | Semicolon => self.is_in_heading = false,
            _ => {}
        }
        self.done.push((left, sign, right));
    }

    fn line_break<'a>(&mut self, at: usize, after: &'a [Placed<Sign>]) -> &'a [Placed<Sign>] {
        use Sign::*;
        let blank = after.iter().take_while(|(_, sign, _)| *sign == LineBreak).count();
        let rest = &after[blank..];
        let next = rest.first().map(|(_, sign, _)| *sign);
        let goes_on = matches!(next, Some(Then | Else | Unless | InWhichCase | In | Do))
            || self.is_in_array()
            || self.brackets.last() == Some(&IndexOpen);
        if !goes_on && (self.follows_operand() || self.back(1) == Some(Function)) {
            self.push(at, Semicolon, at);
        }
        rest
    }

    /// Where no pitch stands before it, `b` can only be a name.
    fn is_flat(&self, left: usize, text: &str) -> bool {
        let is_flats = text == "b" || (text == "bb" && self.touches(left));
        is_flats && self.follows_operand() && !self.is_in_heading
    }

    /// In `Repeat 2 @1[ 1 2 ]`, the space tells that the octave is not the 2's.
    fn lifts(&self, left: usize, right: usize, after: &[Placed<Sign>]) -> bool {
        let array_follows = match after {
            [(start, ..), ..] if *start != right => false,
            [(_, Sign::Int | Sign::Name, _), (_, Sign::BracketOpen, _), ..] => true,
            [(_, Sign::ParenOpen, _), _, _, (_, Sign::ParenClose, _), (_, next, _), ..] => {
                *next == Sign::BracketOpen
            }
            _ => false,
        };
        !self.follows_operand() || (array_follows && !self.touches(left))
    }

    fn opens_record(&self) -> bool {
        matches!(
            [self.back(3), self.back(2), self.back(1)],
            [_, Some(Sign::Init), Some(Sign::Name)]
                | [Some(Sign::Type), Some(Sign::Name), Some(Sign::Assign)]
        )
    }

    fn starts_item(&self, left: usize) -> bool {
        let is_first = matches!(self.back(1), Some(Sign::BracketOpen | Sign::BraceOpen));
        self.is_in_array() && (is_first || !self.touches(left))
    }

    fn is_in_array(&self) -> bool {
        matches!(self.brackets.last(), Some(Sign::BracketOpen | Sign::BraceOpen))
    }

    fn follows_operand(&self) -> bool {
        use Sign::*;
        self.back(1).is_some_and(|sign| {
            matches!(sign, Name | Int | Float | Text | Bool(_) | Rest | Accidental(_) | ArrayOf)
                || matches!(sign, ParenClose | BracketClose | BraceClose)
        })
    }

    fn touches(&self, left: usize) -> bool {
        self.done.last().is_some_and(|(_, _, end)| *end == left)
    }

    fn back(&self, count: usize) -> Option<Sign> {
        Some(self.done[self.done.len().checked_sub(count)?].1)
    }
}
