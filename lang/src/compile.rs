//! From text to a score: the whole way, under the limits of one compile.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use tactus_engine::Samples;

use crate::base::budget::{self, Interrupt};
use crate::base::{Files, Message, NoFiles, Outcome, Sources, Span};
use crate::core::{Run, Session};
use crate::output::Output;
use crate::score::Score;
use crate::{Language, front_end};

/// Make one with [`Options::new`], and then set its fields.
#[non_exhaustive]
pub struct Options<'a> {
    pub language: Language,
    /// What messages call the score.
    pub name: &'a str,
    pub files: &'a dyn Files,
    /// The latest recording, for `record`.
    pub take: Option<Arc<Samples>>,
    /// How much work the score may do. It is counted, not timed, so machines agree.
    pub steps: u64,
    /// Ends the compile, from any thread, when it is set.
    pub cancel: Option<Arc<AtomicBool>>,
    pub deadline: Option<Instant>,
}

impl Options<'_> {
    /// About five seconds' work.
    pub const DEFAULT_STEPS: u64 = budget::DEFAULT_STEPS;

    pub fn new(language: Language) -> Self {
        Self {
            language,
            name: "score",
            files: &NoFiles,
            take: None,
            steps: Self::DEFAULT_STEPS,
            cancel: None,
            deadline: None,
        }
    }
}

#[derive(Default)]
#[non_exhaustive]
pub struct Compiled {
    /// `None` after an error.
    pub score: Option<Score>,
    /// In the order of the text.
    pub messages: Vec<Message>,
    pub sources: Sources,
    /// What it printed, up to any error.
    pub printed: String,
    /// Its saves and plots, which are the caller's to carry out.
    pub output: Output,
}

/// Compiles and runs a score. Gives `None` if that was cancelled or passed its deadline.
///
/// It needs little stack, and does not panic: a fault of our own becomes a message.
pub fn compile(text: &str, options: &Options) -> Option<Compiled> {
    let interrupt = Interrupt { cancel: options.cancel.clone(), deadline: options.deadline };
    budget::within(options.steps, interrupt, || {
        let mut session = Session::new(options.name, options.files);
        let mut compiled = Compiled::default();
        let work = || budget::with_stack(|| build(text, options, &mut session, &mut compiled));
        match catch_unwind(AssertUnwindSafe(work)) {
            Ok(Ok(())) => {}
            Ok(Err(fault)) => session.report(fault),
            Err(panic) => session.report(own_fault(&*panic)),
        }
        compiled.score = compiled.score.filter(|_| !session.has_errors());
        session.messages.sort_by_key(|message| message.span.start);
        Compiled { messages: session.messages, sources: session.sources, ..compiled }
    })
}

fn build(
    text: &str,
    options: &Options,
    session: &mut Session,
    compiled: &mut Compiled,
) -> Outcome<()> {
    let source = session.sources.add(options.name, "", text)?;
    let program = (front_end::of(options.language).lower)(session, &source);
    let Some(program) = program.filter(|_| !session.has_errors()) else {
        return Ok(());
    };
    let mut run = Run::new(session, options.take.clone());
    let outcome = run.evaluate(program);
    let performance = std::mem::take(&mut run.performance);
    (compiled.printed, compiled.output) = (run.printed, run.output);
    outcome?;
    if performance.is_silent() && compiled.printed.is_empty() && compiled.output.is_empty() {
        session.report(silence(options.language));
    }
    let mut warnings = Vec::new();
    let score = performance.finish(&mut warnings);
    warnings.into_iter().for_each(|warning| session.report(warning));
    compiled.score = Some(score?);
    Ok(())
}

fn silence(language: Language) -> Message {
    let text = "this score plays nothing, prints nothing and saves nothing";
    let message = Message::warning(Span::default(), text);
    match language {
        Language::Tactus => message.hint("music sounds once it is played, as in `play [c d e]`"),
        _ => message,
    }
}

fn own_fault(panic: &(dyn std::any::Any + Send)) -> Message {
    let cause = panic.downcast_ref::<String>().map(String::as_str);
    let cause =
        cause.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
    Message::error(Span::default(), format!("Tactus itself has failed on this score: {cause}"))
        .hint("the fault is ours, not yours: please report it, with the score")
}

#[cfg(test)]
mod tests {
    use super::{Files, Language, Options, compile};

    #[test]
    fn a_panic_becomes_a_message() {
        struct Broken;
        impl Files for Broken {
            fn read(&self, _: &str) -> Result<Vec<u8>, String> {
                panic!("a broken disk")
            }
        }
        let options = Options { files: &Broken, ..Options::new(Language::Tactus) };
        let compiled = compile("use \"kit.tactus\"", &options).unwrap();
        assert!(compiled.score.is_none());
        assert!(
            compiled.messages[0].text.contains("itself has failed on this score: a broken disk")
        );
    }
}
