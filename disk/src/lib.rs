//! The disk, for the command and the plugin alike.
