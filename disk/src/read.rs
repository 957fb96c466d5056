//! Reading a whole file.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

use crate::cause::{cause, require_plain_file};

/// As samples, a sound file of this size fills all the memory that a score may use.
const MOST_BYTES: u64 = 1 << 30;

/// The bytes of a plain file of up to 1 GiB.
pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let metadata = fs::metadata(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => missing(path),
        _ => cause(error),
    })?;
    require_plain_file(&metadata)?;
    require_small(metadata.len())?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(metadata.len() as usize).map_err(|error| cause(error.into()))?;
    // The file may be growing, or may not know its size.
    File::open(path).map_err(cause)?.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(cause)?;
    require_small(bytes.len() as u64)?;
    Ok(bytes)
}

fn require_small(bytes: u64) -> Result<(), String> {
    if bytes > MOST_BYTES { Err("it is larger than 1 GiB".into()) } else { Ok(()) }
}

/// Scores written on Windows or macOS often spell a name in the wrong case.
fn missing(path: &Path) -> String {
    let plain = cause(ErrorKind::NotFound.into());
    let wanted = path.file_name().unwrap_or_default();
    let Ok(entries) = fs::read_dir(folder_of(path)) else { return plain };
    let mut names = entries.flatten().map(|entry| entry.file_name());
    match names.find(|name| name != wanted && name.eq_ignore_ascii_case(wanted)) {
        Some(name) => format!("{plain}, though there is `{}`", name.display()),
        None => plain,
    }
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
