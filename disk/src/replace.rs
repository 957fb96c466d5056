//! Writing a file in one step, so that a failure leaves the old one whole.

use std::fs::{self, File, Permissions};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::cause::{cause, require_plain_file};
use crate::read::folder_of;

/// Makes `bytes` the file at `path`.
pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), String> {
    replace_with(path, |file| file.write_all(bytes).map_err(cause))
}

/// Lets `write` fill a new file, which then takes the place of the one at `path`.
///
/// A symbolic link stays, and the file that it leads to is replaced.
pub fn replace_with(
    path: &Path,
    write: impl FnOnce(&mut File) -> Result<(), String>,
) -> Result<(), String> {
    let path = follow_link(path)?;
    let old_permissions = permissions_to_keep(&path)?;
    let mut draft = draft_in(folder_of(&path))?;
    write(draft.as_file_mut())?;
    if let Some(permissions) = old_permissions {
        // Disks without permissions refuse this, and nothing is lost there.
        draft.as_file().set_permissions(permissions).ok();
        // Otherwise a power cut could leave neither the old file nor the new one.
        draft.as_file().sync_all().map_err(cause)?;
    }
    draft.persist(&path).map(drop).map_err(|failure| cause(failure.error))
}

pub(crate) fn follow_link(path: &Path) -> Result<PathBuf, String> {
    if !path.is_symlink() {
        return Ok(path.into());
    }
    path.canonicalize().map_err(|_| "a symbolic link in its path leads nowhere".into())
}

fn permissions_to_keep(path: &Path) -> Result<Option<Permissions>, String> {
    let metadata = match fs::metadata(path) {
        Ok(metadata) => metadata,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(cause(error)),
    };
    require_plain_file(&metadata)?;
    // Renaming asks only the folder, and would go straight past the file's own protection.
    if metadata.permissions().readonly() {
        return Err("it is read-only".into());
    }
    Ok(Some(metadata.permissions()))
}

/// Opened as any new file is, since temporary files are otherwise private to their owner.
fn draft_in(folder: &Path) -> Result<NamedTempFile, String> {
    let create = |path: &Path| File::create_new(path);
    let draft = tempfile::Builder::new().prefix(".tactus-").make_in(folder, create);
    draft.map_err(|error| match error.kind() {
        ErrorKind::NotFound => format!("there is no folder `{}`", folder.display()),
        _ => cause(error),
    })
}
