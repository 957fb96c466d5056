//! Tactus as a CLAP and VST3 plugin, and as a standalone program.

mod editor;
mod host;
mod model;
mod params;
mod processor;
#[cfg(feature = "standalone")]
mod standalone;

#[cfg(feature = "standalone")]
pub use standalone::run_standalone;

nice_plug::nice_export_clap!(host::Tactus);
nice_plug::nice_export_vst3!(host::Tactus);
