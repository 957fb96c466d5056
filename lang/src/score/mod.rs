//! All that a score played, in parts and on channels.
