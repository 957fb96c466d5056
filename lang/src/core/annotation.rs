//! A declared type, as the run holds values to it.

use std::rc::Rc;

use super::{Kind, Kinds, Run, Value};
use crate::base::{Outcome, fail};

#[derive(Debug, PartialEq)]
pub(crate) struct Annotation {
    pub(crate) kind: Kind,
    /// As it is written.
    pub(crate) name: Rc<str>,
    /// Whether it names one `type` of the score.
    pub(crate) is_own: bool,
}

impl Annotation {
    /// `value`, as the type that is declared. So a pitch becomes music, and a name an instrument.
    pub(crate) fn conform(&self, value: Value, run: &Run) -> Outcome<Value> {
        let Self { kind, name, is_own } = self;
        match value {
            _ if !Kinds::of(*kind).with_stand_ins().contains(value.kind()) => {
                fail!("this is declared as `{name}`, but is {}", value.kind().noun())
            }
            Value::Record(record) if *is_own && record.layout().name != *name => {
                fail!("this is declared as `{name}`, but is a `{}`", record.layout().name)
            }
            _ if *kind == Kind::Music => value.into_music(run).map(Value::Music),
            _ if *kind == Kind::Instrument => value.into_instrument().map(Value::Instrument),
            _ => Ok(value),
        }
    }
}

impl Kinds {
    /// All that may stand where one of these is declared.
    pub(crate) fn with_stand_ins(self) -> Self {
        match self {
            _ if self.contains(Kind::Music) => self.union(Self::PLAYABLE),
            _ if self.contains(Kind::Instrument) => self.union(Self::INSTRUMENTS),
            _ => self,
        }
    }
}
