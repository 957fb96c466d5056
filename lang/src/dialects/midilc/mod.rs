//! The front end of MIDILC, whose types are found as it runs.

mod calls;
mod lexeme;
mod object;
mod operators;
mod parts;
mod rules;

use lexeme::Lexeme;

super::c_like::front_end!(rules::Midilc, Lexeme, MidilcParser);
