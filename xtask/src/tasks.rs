//! Building, testing, packing and measuring.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::packages::{self, FUZZING, PEERS, SOUND, TESTING, WINDOW};
use crate::shell::{cargo, output, release_program, run, target};

/// What `cargo fuzz` would pass, but for the sanitizers, which need a nightly compiler.
const FUZZING_FLAGS: &str = "--cfg fuzzing -Cdebug-assertions -Coverflow-checks \
    -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table";

pub(crate) fn build_command() -> Result<PathBuf> {
    run(&mut cargo("build --release --package tactus"))?;
    Ok(release_program("tactus"))
}

pub(crate) fn build_standalone() -> Result<()> {
    run(&mut cargo(
        "build --release -p tactus-plugin --features standalone --bin tactus-standalone",
    ))
}

fn bundler(task: &str) -> Result<()> {
    run(cargo("run --quiet --package tactus-bundler --").arg(task).arg(target("")))
}

pub(crate) fn bundle() -> Result<()> {
    run(&mut cargo("build --release --package tactus-plugin --lib"))?;
    bundler("bundle")
}

pub(crate) fn install() -> Result<()> {
    bundle()?;
    bundler("install")
}

pub(crate) fn archive() -> Result<()> {
    packages::ensure(&[SOUND])?;
    bundle()?;
    build_standalone()?;
    build_command()?;
    bundler("archive")
}

pub(crate) fn setup() -> Result<()> {
    packages::ensure(&[SOUND, WINDOW, TESTING, FUZZING])?;
    packages::python().map(drop)
}

/// The hosts load the release bundles, so what is tested is what is shipped.
pub(crate) fn test(filters: &[&str]) -> Result<()> {
    let mut tests = cargo("test --workspace --no-fail-fast --features tactus-plugin/standalone --");
    packages::ensure(&[SOUND, WINDOW, TESTING])?;
    if cfg!(target_os = "linux") {
        tests.env("TACTUS_PYTHON", packages::python()?);
    }
    bundle()?;
    build_standalone()?;
    tests.env("TACTUS_CLAP", target("bundled/Tactus.clap"));
    tests.env("TACTUS_VST3", target("bundled/Tactus.vst3"));
    tests.env("TACTUS_STANDALONE", release_program("tactus-standalone"));
    run(tests.args(filters))
}

pub(crate) fn bench(names: &[&str]) -> Result<()> {
    packages::ensure(&[PEERS])?;
    let command = build_command()?;
    run(cargo("run --release --package tactus-bench --").arg(command).args(names))
}

pub(crate) fn fuzz(words: &[&str]) -> Result<()> {
    packages::ensure(&[FUZZING])?;
    let host = output(Command::new("rustc").args(["--print", "host-tuple"])).context("no rustc")?;
    // Naming the target keeps the flags away from build scripts.
    let mut fuzz = cargo("run --release --package tactus-fuzz --features libfuzzer --target");
    run(fuzz.args([&host, "--"]).arg(target("fuzz")).args(words).env("RUSTFLAGS", FUZZING_FLAGS))
}
