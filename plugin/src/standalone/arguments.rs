//! The command line: our file and flags, and the framework's flags.

use std::ffi::OsString;
use std::path::PathBuf;

/// The framework's help, which lists its own flags, follows this.
pub(super) const HELP: &str = "\
Write music as text, and hear it on the sound card and MIDI ports.

  tactus-standalone [FILE] [--play] [OPTIONS]

  FILE       A score to open. A change that another editor saves is played at once.
  --play     Start playing
  --version  Print the version

Examples:
  tactus-standalone song.tactus --play
  tactus-standalone --backend jack --connect-jack-midi-output synth:midi_in
";

#[derive(Debug, Default, PartialEq)]
pub(super) struct Arguments {
    pub(super) file: Option<PathBuf>,
    pub(super) plays: bool,
    pub(super) wants_help: bool,
    pub(super) wants_version: bool,
    /// The framework's flags, each with its value, if it has been given one.
    flags: Vec<(String, Option<String>)>,
}

impl Arguments {
    /// The framework keeps its parser to itself, but every flag of its takes one value.
    pub(super) fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Self, String> {
        let mut arguments = Self::default();
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            match &*word.to_string_lossy() {
                "--play" => arguments.plays = true,
                "--help" | "-h" => arguments.wants_help = true,
                "--version" | "-V" => arguments.wants_version = true,
                "--" => words.by_ref().try_for_each(|word| arguments.set_file(word))?,
                flag if flag.starts_with('-') => {
                    let (name, value) = split(flag);
                    let next = || words.next().map(|word| word.to_string_lossy().into());
                    arguments.flags.push((name.into(), value.map(String::from).or_else(next)));
                }
                _ => arguments.set_file(word.clone())?,
            }
        }
        Ok(arguments)
    }

    /// The value of the flag with one of these names.
    pub(super) fn value(&self, names: &[&str]) -> Option<&str> {
        self.flags.iter().find(|(name, _)| names.contains(&&**name))?.1.as_deref()
    }

    pub(super) fn set(&mut self, names: &[&str], value: String) {
        self.flags.retain(|(name, _)| !names.contains(&&**name));
        self.flags.insert(0, (names[0].into(), Some(value)));
    }

    pub(super) fn for_framework(&self) -> Vec<String> {
        let flags = self.flags.iter().flat_map(|(name, value)| [Some(name.clone()), value.clone()]);
        let help = self.wants_help.then(|| "--help".into());
        ["tactus-standalone".into()].into_iter().chain(help).chain(flags.flatten()).collect()
    }

    fn set_file(&mut self, word: OsString) -> Result<(), String> {
        match self.file.replace(word.into()) {
            None => Ok(()),
            Some(_) => Err("only one file can be opened".into()),
        }
    }
}

/// `--backend=jack`, `-b=jack` and `-bjack` carry their value.
fn split(flag: &str) -> (&str, Option<&str>) {
    match (flag.split_once('='), flag.split_at_checked(2)) {
        (Some((name, value)), _) => (name, Some(value)),
        (None, Some((name, value))) if name != "--" && !value.is_empty() => (name, Some(value)),
        _ => (flag, None),
    }
}

#[cfg(test)]
mod tests {
    use super::Arguments;

    fn parse(line: &str) -> Result<Arguments, String> {
        Arguments::parse(line.split(' ').map(Into::into))
    }

    #[test]
    fn the_file_is_told_from_the_values_of_flags() {
        for line in
            ["-b jack a.tactus --play", "--play -bjack a.tactus", "--play -b=jack -- a.tactus"]
        {
            let arguments = parse(line).unwrap();
            assert_eq!(arguments.file, Some("a.tactus".into()));
            assert!(arguments.plays);
            assert_eq!(arguments.for_framework(), ["tactus-standalone", "-b", "jack"]);
        }
    }

    #[test]
    fn two_files_are_refused() {
        assert!(parse("a.tactus b.tactus").is_err());
    }
}
