//! Instruments as values.
