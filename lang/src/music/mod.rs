//! Music as a value.
