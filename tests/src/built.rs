//! The programs and bundles under test.

use std::env;
use std::path::PathBuf;

/// The path that `cargo xtask test` has put in an environment variable, such as `TACTUS_CLAP`.
pub fn built(variable: &str) -> PathBuf {
    let path = env::var_os(variable);
    path.unwrap_or_else(|| panic!("{variable} is not set: run `cargo xtask test`")).into()
}
