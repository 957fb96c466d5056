//! `tactus run`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use tactus_disk::Folder;
use tactus_lang::Message;
use tactus_lang::output::{Output, Plot};

use crate::arguments::OneScore;
use crate::console::{self, Failure, Outcome, printable};
use crate::source::Source;
use crate::writing::Writing;
use crate::{message, plot};

/// How much of a plot's title goes into the name of its file.
const TITLE_CHARACTERS: usize = 40;

pub(super) fn run(call: &OneScore, out: Option<PathBuf>) -> Outcome {
    let source = Source::read(&call.file)?;
    let compiled = source.compile(&call.settings)?;
    console::print(&compiled.printed)?;
    message::show(&compiled.messages, &compiled.sources);
    if compiled.score.is_none() {
        return Err(Failure::Score);
    }
    let folder = out.map_or(source.folder, Folder::new);
    let writing = Writing::start();
    let failed_saves = save_files(&compiled.output, &folder, &writing);
    message::show(&failed_saves, &compiled.sources);
    let score_name = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
    save_plots(&compiled.output, &score_name, &folder, &writing)?;
    if failed_saves.is_empty() && !writing.is_stopped() { Ok(()) } else { Err(Failure::Score) }
}

/// Gives an error for each save that fails. The others still happen.
fn save_files(output: &Output, folder: &Folder, writing: &Writing) -> Vec<Message> {
    let mut errors = Vec::new();
    for save in output.saves.iter().take_while(|_| !writing.is_stopped()) {
        let saved = folder.save_with(&save.path, |file| {
            writing.watch(&save.path, |progress| save.write(file, progress))
        });
        match saved {
            Ok(path) => announce(&path),
            Err(cause) => {
                errors.push(Message::error(
                    save.span,
                    format!("cannot save `{}`: {cause}", save.path),
                ));
            }
        }
    }
    errors
}

fn save_plots(output: &Output, score_name: &str, folder: &Folder, writing: &Writing) -> Outcome {
    let mut taken = HashSet::new();
    for plot in output.plots.iter().take_while(|_| !writing.is_stopped()) {
        let name = picture_name(score_name, plot, &mut taken);
        let saved = plot::png(plot).and_then(|bytes| folder.save(&name, &bytes));
        announce(&saved.map_err(|cause| Failure::cannot("save", &name, &cause))?);
    }
    Ok(())
}

/// Starts with the score's name, so that a plot called "cover" cannot replace `cover.png`.
fn picture_name(score_name: &str, plot: &Plot, taken: &mut HashSet<String>) -> String {
    let title: String = plot.title.to_lowercase().chars().take(TITLE_CHARACTERS).collect();
    let words = title.split(|character: char| !character.is_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let stem =
        format!("{score_name}-{}", if words.is_empty() { "plot".into() } else { words.join("-") });
    let (mut name, mut number) = (format!("{stem}.png"), 1);
    while !taken.insert(name.clone()) {
        number += 1;
        name = format!("{stem}-{number}.png");
    }
    name
}

fn announce(path: &Path) {
    let path = path.strip_prefix(".").unwrap_or(path);
    console::tell(&format!("saved {}\n", printable(&path.to_string_lossy())));
}
