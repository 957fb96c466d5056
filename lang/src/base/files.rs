//! How a score reaches files.

/// The files that a score may read. The caller decides: a disk, or the copies inside a project.
pub trait Files {
    /// The bytes at `path`, which has `/` between its parts and, unless it is absolute, starts at
    /// the score's folder. An error is the cause alone, such as "it is a folder".
    fn read(&self, path: &str) -> Result<Vec<u8>, String>;
}

/// What the cause must say for a file that is missing, as against one that cannot be read.
pub const NO_SUCH_FILE: &str = "there is no such file";

/// For a score that stands alone.
pub(crate) struct NoFiles;

impl Files for NoFiles {
    fn read(&self, _path: &str) -> Result<Vec<u8>, String> {
        Err(NO_SUCH_FILE.into())
    }
}

/// Where `path` leads from `folder`, in one spelling, so that a file is loaded and stored once.
pub(crate) fn beside(folder: &str, path: &str) -> String {
    let path = path.replace('\\', "/");
    let is_absolute = path.starts_with('/') || path.as_bytes().get(1) == Some(&b':');
    let joined = if is_absolute || folder.is_empty() { path } else { format!("{folder}/{path}") };
    let below_root = joined.trim_start_matches('/');
    let mut parts = Vec::new();
    for part in below_root.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    format!("{}{}", &joined[..joined.len() - below_root.len()], parts.join("/"))
}

#[cfg(test)]
mod tests {
    use super::beside;

    #[test]
    fn paths_have_one_spelling() {
        assert_eq!(beside("", "./a.wav"), "a.wav");
        assert_eq!(beside("kits", "..\\drums\\a.wav"), "drums/a.wav");
        assert_eq!(beside("kits", "../../a.wav"), "../a.wav");
        assert_eq!(beside("kits", "/sounds//a.wav"), "/sounds/a.wav");
        assert_eq!(beside("kits", "C:\\a.wav"), "C:/a.wav");
    }
}
