//! Finds the errors that a score would meet in any branch, without running it.
//!
//! A variable may hold values of several kinds in turn. So the tree is gone through until no
//! assignment teaches anything new, and only the last pass has its say.

mod call;
mod expr;
mod known;
mod statement;

use self::known::{Identity, Known, common};
use super::load::Files;
use super::need::{Need, hint_for_any, hint_for_music};
use super::resolve::{Meaning, Names, Origin};
use super::toll::Toll;
use super::tree::{ExprId, FunctionId, Tree};
use crate::base::{Fault, Message, Outcome};
use crate::core::{Kind, Kinds, Session};

/// After these, a variable that changes may hold anything.
const MOST_PASSES: usize = 4;

/// How far calls are followed to learn their results.
const MOST_CALLS_FOLLOWED: usize = 32;

/// A function or a record with more than these is left to the run, so that checking stays linear.
const MOST_PARAMETERS: usize = 256;

const MOST_MESSAGES: usize = 100;

#[derive(Clone, Copy)]
enum Progress {
    Unseen,
    Underway,
    Gives(Known),
}

/// The function that is being checked.
#[derive(Clone, Copy)]
struct Frame {
    function: Option<FunctionId>,
    returned: Known,
    may_have_returned: bool,
    /// Whether every call gets this far.
    is_certain: bool,
}

impl Frame {
    fn new(function: Option<FunctionId>) -> Self {
        Self { function, returned: Known::NEVER, may_have_returned: false, is_certain: true }
    }
}

struct Checker<'a> {
    tree: &'a Tree,
    names: &'a Names,
    files: &'a Files,
    messages: Vec<Message>,
    /// For each binding, once its declaration is passed.
    values: Vec<Option<Known>>,
    /// For each binding, all that is ever assigned to it.
    assigned: Vec<Known>,
    has_learnt: bool,
    /// For each parameter, the kinds that its function can work with.
    demands: Vec<Kinds>,
    progress: Vec<Progress>,
    frame: Frame,
    calls_followed: usize,
    /// For each function, whether it has a `play` of its own.
    plays: Vec<bool>,
    toll: Toll,
}

pub(super) fn check(
    tree: &Tree,
    names: &Names,
    files: &Files,
    session: &mut Session,
) -> Outcome<()> {
    let Some(&score) = files.blocks.last() else { return Ok(()) };
    let mut assigned = vec![Known::NEVER; names.bindings.len()];
    for pass in 1..=MOST_PASSES {
        if pass == MOST_PASSES {
            let changing =
                assigned.iter_mut().zip(&names.bindings).filter(|(_, binding)| binding.is_assigned);
            changing.for_each(|(known, _)| *known = Known::ANY);
        }
        let mut checker = Checker {
            tree,
            names,
            files,
            messages: Vec::new(),
            values: vec![None; names.bindings.len()],
            assigned,
            has_learnt: false,
            demands: vec![Kinds::ANY; names.bindings.len()],
            progress: vec![Progress::Unseen; tree.functions.len()],
            frame: Frame::new(None),
            calls_followed: 0,
            plays: vec![false; tree.functions.len()],
            toll: Toll::default(),
        };
        checker.discard(score);
        checker.toll.finish()?;
        if !checker.has_learnt || pass == MOST_PASSES {
            checker.messages.sort_by_key(|message| message.span.start);
            checker.messages.into_iter().for_each(|message| session.report(message));
            break;
        }
        assigned = checker.assigned;
    }
    Ok(())
}

impl Checker<'_> {
    /// Gives the value to go on with, about which nothing more will be said.
    fn report(&mut self, message: impl Into<Message>) -> Known {
        if self.messages.len() < MOST_MESSAGES {
            self.messages.push(message.into());
        }
        Known::ANY
    }

    /// Notes that `value`, if it is a parameter, is of no use unless it is one of `kinds`.
    fn demand(&mut self, value: ExprId, kinds: Kinds) {
        if let Some(id) = self.names.binding_id(value).filter(|_| self.frame.is_certain) {
            let binding = self.names.binding(id);
            let is_own =
                binding.origin == Origin::Parameter && binding.owner == self.frame.function;
            let both = common(self.demands[id.0 as usize], kinds);
            if is_own && !binding.is_assigned && both != Kinds::NONE {
                self.demands[id.0 as usize] = both;
            }
        }
    }

    fn expect(&mut self, value: ExprId, need: Need) -> Known {
        let known = self.expr(value);
        self.demand(value, need.accepts());
        match known.misfit(need.accepts()) {
            Some(found) => self.report(need.fault(found).at(self.tree[value].span)),
            None => known,
        }
    }

    /// Does `work` for a part that may not run.
    fn perhaps<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let was_certain = std::mem::take(&mut self.frame.is_certain);
        let result = work(self);
        self.frame.is_certain = was_certain && !self.frame.may_have_returned;
        result
    }

    /// What an annotation promises.
    fn annotated(&self, annotation: Option<ExprId>) -> Option<Known> {
        match self.names.meaning(annotation?) {
            Meaning::Kind(kind) => Some(Known::of(kind)),
            _ => Some(Known::exactly(Identity::Record(self.names.definition(annotation?)?))),
        }
    }

    /// Checks a value, whose text is `place`, against an annotation. Gives what it is afterwards.
    fn conform(&mut self, known: Known, place: ExprId, annotation: Option<ExprId>) -> Known {
        let Some((promised, name)) = self.annotated(annotation).zip(annotation) else {
            return known;
        };
        let found = match (known.misfit(promised.kinds.with_stand_ins()), known.identity) {
            (Some(kind), _) => Some((kind, kind.noun().to_owned())),
            (None, Some(Identity::Record(other)))
                if promised.identity.is_some_and(|own| own != Identity::Record(other)) =>
            {
                Some((Kind::Record, format!("a `{}`", self.function_name(other))))
            }
            _ => None,
        };
        if let Some((kind, noun)) = found {
            let fault = Fault::new(format!(
                "this is declared as `{}`, but is {noun}",
                self.tree.name(name)
            ));
            self.report(advised(fault, promised.kinds, kind).at(self.tree[place].span));
        }
        promised
    }

    fn function_name(&self, function: FunctionId) -> &str {
        self.tree[function].name.map_or("this function", |name| self.tree.name(name))
    }
}

/// Adds the usual way from what was `found` to what is `wanted`.
fn advised(fault: Fault, wanted: Kinds, found: Kind) -> Fault {
    let hint = match found {
        Kind::Music if wanted.contains(Kind::List) => {
            Some("a list is written `(1, 2, 3)`; `[ ]` is music")
        }
        Kind::Music if wanted.contains(Kind::Pitch) => {
            Some("a pitch is written with its octave, and no brackets: `c4`")
        }
        Kind::Num if wanted == Kinds::of(Kind::Pitch) => Some("`pitch(60)` is `c4`"),
        Kind::Pitch if wanted == Kinds::of(Kind::Num) => {
            Some("`number(c4)` is 60, and `g4 - c4` is 7")
        }
        Kind::Text if wanted.contains(Kind::Pitch) && !wanted.contains(Kind::Music) => {
            Some("a pitch has no quotes, `c4`, and several notes go in square brackets, `[c d e]`")
        }
        _ if wanted == Kinds::of(Kind::Function) => Some("a function is written `i => [c d]`"),
        _ if wanted.contains(Kind::Music) => hint_for_music(found),
        _ => hint_for_any(found),
    };
    hint.into_iter().fold(fault, Fault::hint)
}
