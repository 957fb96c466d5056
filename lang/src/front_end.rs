//! The one table that joins each language to its front end.

use crate::base::Source;
use crate::core::{Program, Session};
use crate::syntax::Token;
use crate::{Language, dialects, syntax};

pub(crate) struct FrontEnd {
    /// Reports what it finds to the session, and gives `None` after an error.
    pub(crate) lower: fn(&mut Session, &Source) -> Option<Program>,
    /// Whether a text has no syntax error.
    pub(crate) parses: fn(&str) -> bool,
    pub(crate) highlight: fn(&str) -> Vec<Token>,
}

pub(crate) fn of(language: Language) -> FrontEnd {
    macro_rules! front_end {
        ($($module:ident)::+) => {{
            use $($module)::+::{highlight, lower, parses};
            FrontEnd { lower, parses, highlight }
        }};
    }
    match language {
        Language::Tactus => front_end!(syntax),
        Language::NoteHashtag => front_end!(dialects::note_hashtag),
        Language::Scandal => front_end!(dialects::scandal),
        Language::Soul => front_end!(dialects::soul),
        Language::Midilc => front_end!(dialects::midilc),
        Language::Melody => front_end!(dialects::melody),
    }
}
