//! What a score makes besides music: saves and plots.
