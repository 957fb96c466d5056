//! The scores that come with Tactus, built into the plugin and the command.

/// A score that teaches one thing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preset {
    /// The file's name without its extension.
    pub name: &'static str,
    pub title: &'static str,
    /// What it teaches, in one line.
    pub about: &'static str,
    /// Tells the language.
    pub extension: &'static str,
    pub text: &'static str,
}

macro_rules! preset {
    ($name:literal . $extension:ident, $title:literal, $about:literal) => {
        Preset {
            name: $name,
            title: $title,
            about: $about,
            extension: stringify!($extension),
            text: include_str!(concat!("../", $name, ".", stringify!($extension))),
        }
    };
}

/// What a new instance holds.
pub const FIRST: Preset = preset!("first".tactus, "Welcome", "A tune, chords, bass and drums");

/// In the order in which to learn them.
pub const ALL: &[Preset] = &[FIRST];
