//! What a front end works with: the texts, the messages, and the files that a score uses.

use std::collections::HashMap;

use crate::base::budget::{MOST_NESTING, MOST_TEXT_BYTES};
use crate::base::{Fault, Files, Message, Outcome, Severity, Source, Sources};
use crate::base::{beside, decode, fail};

/// Past this many, more messages help nobody.
const MOST_MESSAGES: usize = 200;

pub(crate) struct Session<'a> {
    pub(crate) sources: Sources,
    pub(crate) messages: Vec<Message>,
    pub(super) files: &'a dyn Files,
    has_errors: bool,
    /// What stands before the score's own file name in messages.
    shown_folder: String,
    loaded: HashMap<String, Source>,
    /// The paths of the files that are being read, the score's own first.
    open: Vec<String>,
}

impl<'a> Session<'a> {
    /// `name` is what messages call the score.
    pub(crate) fn new(name: &str, files: &'a dyn Files) -> Self {
        let (folder, file) = name.split_at(name.rfind(['/', '\\']).map_or(0, |at| at + 1));
        Self {
            sources: Sources::default(),
            messages: Vec::new(),
            files,
            has_errors: false,
            shown_folder: folder.into(),
            loaded: HashMap::new(),
            open: vec![file.into()],
        }
    }

    /// A message that stands already, as one from a loop does, is not said twice.
    pub(crate) fn report(&mut self, message: impl Into<Message>) {
        let message = message.into();
        let is_error = message.severity == Severity::Error;
        let has_room = self.messages.len() < MOST_MESSAGES || (is_error && !self.has_errors);
        let is_same = |known: &Message| known.span == message.span && known.text == message.text;
        self.has_errors |= is_error;
        if has_room && !self.messages.iter().any(is_same) {
            self.messages.push(message);
        }
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.has_errors
    }

    /// Reads the file that `from` names, and says whether this is the first time. If so, the
    /// caller must [`close`](Self::close) it once it has been through its text.
    pub(crate) fn open(&mut self, from: &Source, path: &str) -> Outcome<(Source, bool)> {
        let path = beside(&from.folder, path);
        if let Some(first) = self.open.iter().position(|open| *open == path) {
            fail!(
                "these files use each other in a cycle: {} → {path}", self.open[first..].join(" → ");
                hint: "move what they share into a file of its own"
            );
        }
        if let Some(source) = self.loaded.get(&path) {
            return Ok((source.clone(), false));
        }
        if self.open.len() > MOST_NESTING {
            fail!("files use other files more than {MOST_NESTING} deep here");
        }
        let bytes = self.read(&path)?;
        // No encoding takes more than four bytes for one of UTF-8.
        if bytes.len() > 4 * MOST_TEXT_BYTES {
            fail!("`{path}` has more than 16 MiB of text, which is the most that a score can have");
        }
        let is_absolute = beside("folder", &path) == path;
        let name = format!("{}{path}", if is_absolute { "" } else { &self.shown_folder });
        let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
        let source = self.sources.add(&name, folder, &decode(&bytes))?;
        self.loaded.insert(path.clone(), source.clone());
        self.open.push(path);
        Ok((source, true))
    }

    /// Whether [`open`](Self::open) would find a cycle.
    pub(crate) fn is_open(&self, from: &Source, path: &str) -> bool {
        self.open.contains(&beside(&from.folder, path))
    }

    pub(crate) fn close(&mut self) {
        self.open.pop();
    }

    /// The bytes at a path that [`beside`] gave.
    pub(crate) fn read(&self, path: &str) -> Outcome<Vec<u8>> {
        self.files.read(path).map_err(|cause| Fault::new(format!("cannot read `{path}`: {cause}")))
    }
}
