//! Tactus as a CLAP and VST3 plugin, and as a standalone program.

mod editor;
mod host;
mod model;
mod params;
mod processor;
#[cfg(feature = "standalone")]
mod standalone;

#[cfg(feature = "bench")]
pub use editor::measure_frames;
#[cfg(feature = "standalone")]
pub use standalone::run_standalone;

/// Loads `json` as a project's score, and gives what would be saved.
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub fn reopen(json: &str) -> String {
    model::Model::reopen(json)
}

nice_plug::nice_export_clap!(host::Tactus);
nice_plug::nice_export_vst3!(host::Tactus);
