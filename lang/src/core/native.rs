//! Functions that are written in Rust.

use super::{Kinds, Run, Type, Value};
use crate::base::Outcome;

/// One declaration of the library, which the checker, the evaluator and the manual all read.
#[derive(Debug)]
pub(crate) struct Native {
    pub(crate) name: &'static str,
    /// The lines of its comment, each starting with a space. [`Self::help`] tidies them.
    pub(crate) comment: &'static str,
    /// A whole score.
    pub(crate) example: &'static str,
    pub(crate) parameters: &'static [NativeParameter],
    pub(crate) gives: Gives,
    /// Gives the same result for one float, where that is finite, without the cost of a call.
    pub(crate) on_float: Option<fn(f64) -> f64>,
    /// Is given one value for each parameter, [`Value::Missing`] for those left out.
    pub(crate) body: fn(&mut Run, &mut [Value]) -> Outcome<Value>,
}

#[derive(Debug)]
pub(crate) struct NativeParameter {
    pub(crate) name: &'static str,
    /// All that may stand there, as a pitch may for music.
    pub(crate) accepts: Type,
    /// What the manual and messages call it.
    pub(crate) shown: Kinds,
    /// A literal, or the name of an earlier parameter.
    pub(crate) default: Option<&'static str>,
    pub(crate) is_optional: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gives {
    Type(Type),
    /// The type of the first argument, or music where that is a pitch standing for music.
    Same,
}

impl Native {
    pub(crate) fn help(&self) -> &'static str {
        self.comment.trim()
    }

    /// `transpose(m: Music, semitones: Num) -> Music`.
    pub(crate) fn signature(&self) -> String {
        let parameters = self.parameters.iter().map(|parameter| {
            let NativeParameter { name, shown, .. } = parameter;
            match parameter.default {
                Some(default) => format!("{name}: {shown} = {default}"),
                None if parameter.is_optional => format!("{name}?: {shown}"),
                None => format!("{name}: {shown}"),
            }
        });
        let call = format!("{}({})", self.name, parameters.collect::<Vec<_>>().join(", "));
        match (self.gives, self.parameters.first()) {
            (Gives::Type(gives), _) if gives.kinds != Kinds::of(super::Kind::Nothing) => {
                format!("{call} -> {}", gives.kinds)
            }
            (Gives::Same, Some(first)) => format!("{call} -> {}", first.shown),
            _ => call,
        }
    }
}
