//! Packs a release: the plugins, both programs, the presets, the manual and the licences.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{BUNDLES, files, notices};

pub(crate) fn pack(target: &Path) -> Result<()> {
    let name = format!("tactus-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let archives = target.join("archive");
    let folder = archives.join(&name);
    files::remove(&archives)?;
    for bundle in BUNDLES {
        files::copy(&target.join("bundled").join(bundle), &folder.join(bundle))?;
    }
    for program in ["tactus", "tactus-standalone"].map(|name| format!("{name}{EXE_SUFFIX}")) {
        files::copy(&target.join("release").join(&program), &folder.join(&program))?;
    }
    for path in ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "docs", "presets"] {
        files::copy(Path::new(path), &folder.join(path))?;
    }
    for rust in ["presets/Cargo.toml", "presets/src"] {
        files::remove(&folder.join(rust))?;
    }
    fs::write(folder.join("THIRD-PARTY-LICENSES.txt"), notices::third_parties()?)?;

    // All three systems have a `tar`, and that of Windows writes zip files too.
    let file = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    let system = std::env::var("SystemRoot").ok().filter(|_| cfg!(windows));
    let tar = system.map_or("tar".into(), |system| format!(r"{system}\System32\tar.exe"));
    let status = Command::new(tar).args(["-caf", &file, &name]).current_dir(&archives).status();
    ensure!(status.context("cannot start `tar`")?.success(), "`tar` failed");
    files::remove(&folder)?;
    println!("Packed {}", archives.join(file).display());
    Ok(())
}
