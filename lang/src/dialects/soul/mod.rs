//! The front end of SouL, whose notes, tracks and sequences are objects that are shared.

mod calls;
mod files;
mod lexeme;
mod objects;
mod rules;
mod sounding;

use lexeme::Lexeme;

super::c_like::front_end!(rules::Soul, Lexeme, SoulParser);
