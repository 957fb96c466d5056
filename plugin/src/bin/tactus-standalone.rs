//! Tactus without a DAW.

fn main() -> std::process::ExitCode {
    tactus_plugin::run_standalone()
}
