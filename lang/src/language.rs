//! The languages that Tactus reads.

/// Tactus, or one of the five older languages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    #[default]
    Tactus,
    Soul,
    Midilc,
    NoteHashtag,
    Melody,
    Scandal,
}

impl Language {
    pub const ALL: &[Self] =
        &[Self::Tactus, Self::Soul, Self::Midilc, Self::NoteHashtag, Self::Melody, Self::Scandal];

    /// As `--language` and a saved project spell it.
    pub fn id(self) -> &'static str {
        self.names().0
    }

    /// As its authors spell it.
    pub fn title(self) -> &'static str {
        self.names().1
    }

    /// Without the dot.
    pub fn extension(self) -> &'static str {
        self.names().2
    }

    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|language| language.id().eq_ignore_ascii_case(id))
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        let has_it = |language: &Self| language.extension().eq_ignore_ascii_case(extension);
        Self::ALL.iter().copied().find(has_it)
    }

    fn names(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Tactus => ("tactus", "Tactus", "tactus"),
            Self::Soul => ("soul", "SouL", "soul"),
            Self::Midilc => ("midilc", "MIDILC", "m"),
            Self::NoteHashtag => ("note-hashtag", "Note-Hashtag", "nh"),
            Self::Melody => ("melody", "Melody", "melody"),
            Self::Scandal => ("scandal", "Scandal", "scandal"),
        }
    }
}
