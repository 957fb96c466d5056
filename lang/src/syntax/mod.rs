//! The front end of the Tactus language.
