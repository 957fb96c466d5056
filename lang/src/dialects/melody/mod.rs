//! The front end of Melody, which builds notes into bars, bars into tracks and tracks into melodies.

mod bars;
mod held;
mod lexeme;
mod literals;
mod methods;
mod operators;
mod rules;
mod sounding;
mod tracks;

use lexeme::Lexeme;

super::c_like::front_end!(rules::Melody, Lexeme, MelodyParser, lexeme::tell_braces_apart);
