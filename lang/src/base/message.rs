//! Errors and warnings.

use std::fmt;

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// A place, a short lower-case sentence in a musician's words, and hints that lead to the fix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    pub severity: Severity,
    pub span: Span,
    pub text: String,
    /// A word or two to stand beside the underline.
    pub label: Option<String>,
    pub hints: Vec<String>,
}

impl Message {
    pub fn error(span: Span, text: impl Into<String>) -> Self {
        Self { severity: Severity::Error, span, text: text.into(), label: None, hints: Vec::new() }
    }

    pub(crate) fn warning(span: Span, text: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, text) }
    }

    #[must_use]
    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    #[must_use]
    pub(crate) fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()), ..self }
    }
}

/// An error from code that may not know its place. The evaluator adds the user's call.
///
/// Boxed, so that an [`Outcome`] is hardly larger than its value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    span: Option<Span>,
    text: String,
    hints: Vec<String>,
}

pub(crate) type Outcome<T> = Result<T, Fault>;

impl Fault {
    #[cold]
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self(Box::new(Details { span: None, text: text.into(), hints: Vec::new() }))
    }

    #[must_use]
    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    /// Gives the fault a place, unless it has a more exact one already.
    #[must_use]
    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0.text)
    }
}

impl From<Fault> for Message {
    fn from(fault: Fault) -> Self {
        let Details { span, text, hints } = *fault.0;
        Self { hints, ..Self::error(span.unwrap_or_default(), text) }
    }
}

/// Returns a [`Fault`]: `fail!("{n} is too many"; hint: "try {most}")`.
macro_rules! fail {
    ($text:literal $(, $argument:expr)* $(; hint: $hint:literal $(, $detail:expr)*)* $(,)?) => {
        return Err($crate::base::Fault::new(format!($text $(, $argument)*))
            $(.hint(format!($hint $(, $detail)*)))*)
    };
}
pub(crate) use fail;
