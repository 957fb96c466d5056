//! Careful reading and saving of the files that a Tactus score names.
//!
//! Every error is the cause alone, such as "it is a folder": the caller names the file.

mod cause;
mod folder;
mod read;
mod replace;

pub use cause::cause;
pub use folder::Folder;
pub use read::read;
pub use replace::{replace, replace_with};
