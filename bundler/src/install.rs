//! Puts the bundles where hosts look for a user's own plugins.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::{BUNDLES, files};

pub(crate) fn install(bundled: &Path) -> Result<()> {
    let (variable, folders) = match env::consts::OS {
        "windows" => ("LOCALAPPDATA", [r"Programs\Common\CLAP", r"Programs\Common\VST3"]),
        "macos" => ("HOME", ["Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"]),
        _ => ("HOME", [".clap", ".vst3"]),
    };
    let home = env::var_os(variable).with_context(|| format!("{variable} is not set"))?;
    for (bundle, folder) in BUNDLES.into_iter().zip(folders) {
        let installed = PathBuf::from(&home).join(folder).join(bundle);
        replace(&bundled.join(bundle), &installed)?;
        println!("Installed {}", installed.display());
    }
    Ok(())
}

/// Writing over a library crashes a host that has it loaded, so the new one is renamed into place.
fn replace(bundle: &Path, installed: &Path) -> Result<()> {
    let fresh = installed.with_extension("new");
    files::remove(&fresh)?;
    files::copy(bundle, &fresh)?;
    files::remove(installed).context("close any DAW that has Tactus open")?;
    Ok(std::fs::rename(fresh, installed)?)
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn a_new_bundle_leaves_nothing_of_the_old_one() {
        let scratch = tempfile::tempdir().unwrap();
        let [new, installed] = ["new", "plugins/Tactus.vst3"].map(|path| scratch.path().join(path));
        for (bundle, file) in [(&new, "fresh"), (&installed, "stale")] {
            fs::create_dir_all(bundle.join("Contents")).unwrap();
            fs::write(bundle.join("Contents").join(file), file).unwrap();
        }
        super::replace(&new, &installed).unwrap();
        assert_eq!(fs::read_to_string(installed.join("Contents/fresh")).unwrap(), "fresh");
        assert!(!installed.join("Contents/stale").exists());
        assert_eq!(fs::read_dir(installed.parent().unwrap()).unwrap().count(), 1);
    }
}
