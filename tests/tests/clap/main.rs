//! The built CLAP, in a scripted host.
