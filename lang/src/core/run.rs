//! One run of a program: all that a library function or an intrinsic can reach.

use std::sync::Arc;

use tactus_engine::Samples;

use super::assemble::assemble;
use super::machine::Machine;
use super::{Program, Session};
use crate::base::{Message, Outcome, Span, beside, budget, fail};
use crate::music::Music;
use crate::output::Output;
use crate::score::{Performance, Score};

/// More than a console can show, and little enough to keep beside every compile.
const MOST_PRINTED_BYTES: usize = 64 << 20;

/// Opening a file takes about as long as this many instructions.
const STEPS_A_FILE: u64 = 20_000;

pub(crate) struct Run<'s, 'f> {
    pub(crate) performance: Performance,
    pub(crate) output: Output,
    pub(crate) printed: String,
    session: &'s mut Session<'f>,
    take: Option<Arc<Samples>>,
    pub(super) machine: Machine,
}

impl<'s, 'f> Run<'s, 'f> {
    pub(crate) fn new(session: &'s mut Session<'f>, take: Option<Arc<Samples>>) -> Self {
        Self {
            performance: Performance::default(),
            output: Output::default(),
            printed: String::new(),
            session,
            take,
            machine: Machine::default(),
        }
    }

    /// Runs a program to its end, and frees its values.
    pub(crate) fn evaluate(&mut self, program: Program) -> Outcome<()> {
        let (code, globals) = assemble(program)?;
        self.machine = Machine::new(code, globals);
        let outcome = self.run_main();
        self.machine = Machine::default();
        outcome
    }

    /// The text of the call, or of the intrinsic, that is running.
    pub(crate) fn span(&self) -> Span {
        self.machine.span
    }

    pub(crate) fn warn(&mut self, message: Message) {
        self.session.report(message);
    }

    /// The score that this music alone makes, at the present tempo and meter.
    pub(crate) fn score_of(&mut self, music: &Music) -> Outcome<Score> {
        let mut warnings = Vec::new();
        let score = self.performance.alone(music, &mut warnings);
        warnings.into_iter().for_each(|warning| self.warn(warning));
        score
    }

    /// Adds no line end.
    pub(crate) fn print(&mut self, text: &str) -> Outcome<()> {
        budget::spend(text.len() as u64 / 8)?;
        if self.printed.len() + text.len() > MOST_PRINTED_BYTES {
            fail!("the score prints more than 64 MiB"; hint: "look for a loop that never ends");
        }
        self.printed.push_str(text);
        Ok(())
    }

    /// Where `path` leads from the file that holds the running call.
    pub(crate) fn resolve(&self, path: &str) -> String {
        let source = self.session.sources.containing(self.span().start);
        beside(source.map_or("", |source| &source.folder), path)
    }

    /// What this run saved at `path`, or else the file there.
    pub(crate) fn read(&self, path: &str) -> Outcome<Vec<u8>> {
        let path = self.resolve(path);
        let bytes = match self.output.saved(&path)? {
            Some(bytes) => bytes,
            None => self.session.read(&path)?,
        };
        budget::spend(STEPS_A_FILE + bytes.len() as u64 / 8)?;
        Ok(bytes)
    }

    /// The latest recording, if there is one.
    pub(crate) fn take(&self) -> Option<Arc<Samples>> {
        self.take.clone()
    }
}
