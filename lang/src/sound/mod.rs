//! Sounds as values.
