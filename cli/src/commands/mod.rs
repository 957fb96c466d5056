//! What each call does.

mod check;
mod events;
mod presets;
mod run;

use std::io::Write;
use std::sync::Arc;

use clap::CommandFactory;
use clap_complete::Shell;
use tactus_lang::formats::{audio, midi};
use tactus_lang::import::{self, Grid};

use crate::arguments::{Arguments, Command, OneScore, Target};
use crate::console::{self, Failure, Outcome};
use crate::source::Source;
use crate::writing::Writing;

pub(crate) fn carry_out(command: Command) -> Outcome {
    match command {
        Command::Check { files, format, settings } => check::check(&files, format, &settings),
        Command::Events(score) => events::events(&score),
        Command::Run { score, out } => run::run(&score, out),
        Command::Render { score, output, rate } => render(&score, &output, rate),
        Command::Import { score, quantize } => import(&score, quantize),
        Command::Presets { name: None } => presets::list(),
        Command::Presets { name: Some(name) } => presets::print(&name),
        Command::Completions { shell } => completions(shell),
    }
}

fn render(call: &OneScore, target: &Target, rate: u32) -> Outcome {
    let score = Source::read(&call.file)?.score(&call.settings)?;
    match target {
        Target::Wav(path) => {
            let schedule = Arc::new(score.schedule());
            drop(score);
            Writing::start()
                .replace(path, |file, progress| audio::write_bounce(schedule, rate, file, progress))
        }
        Target::Midi(path) => {
            if score.has_clips() {
                console::warn("a MIDI file holds only notes, so the score's sounds are left out");
            }
            let bytes = midi::encode(&score)
                .map_err(|cause| Failure::cannot("write", path.display(), &cause))?;
            Writing::start().replace(path, |file, _| file.write_all(&bytes))
        }
    }
}

fn import(call: &OneScore, grid: Option<Grid>) -> Outcome {
    let source = Source::read(&call.file)?;
    let text = if source.is_midi() {
        source.import_midi(grid)?
    } else {
        import::score(&source.score(&call.settings)?, grid)
            .map_err(|cause| Failure::cannot("import", &source.name, &cause))?
    };
    console::print(&text)
}

fn completions(shell: Shell) -> Outcome {
    // The generator panics if a write fails, so it is kept away from the pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tactus", &mut script);
    console::print_with(|output| output.write_all(&script))
}
