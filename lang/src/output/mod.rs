//! What a score asks to have saved and drawn. Its caller decides whether that happens.

mod plot;
mod save;

pub use plot::{Figure, Plot, PlottedNote};
pub(crate) use save::Content;
pub use save::Save;

use crate::Language;
use crate::base::{Outcome, Span, budget, fail};

/// More than these come from a loop gone wrong, and would fill a folder.
const MOST_SAVES: usize = 10_000;
const MOST_PLOTS: usize = 1_000;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Output {
    /// The last save to each path, in the order in which the paths came up.
    pub saves: Vec<Save>,
    pub plots: Vec<Plot>,
}

impl Output {
    pub(crate) fn is_empty(&self) -> bool {
        self.saves.is_empty() && self.plots.is_empty()
    }

    /// `path` is resolved, so that one file has one spelling.
    pub(crate) fn save(&mut self, path: String, span: Span, content: Content) -> Outcome<()> {
        if path.rsplit_once('.').and_then(|(_, end)| Language::from_extension(end)).is_some() {
            fail!("cannot save `{path}`: that is the name of a score"; hint: "end it in `.mid` or `.wav`");
        }
        content.require_room(&path)?;
        let place = self.place_of(&path)?;
        budget::claim(content.booked_bytes())?;
        let save = Save { path, span, content };
        match place {
            Some(place) => {
                let old = std::mem::replace(&mut self.saves[place], save);
                budget::release(old.content.booked_bytes());
            }
            None if self.saves.len() == MOST_SAVES => {
                fail!("a score may save {MOST_SAVES} files at most")
            }
            None => self.saves.push(save),
        }
        Ok(())
    }

    /// The bytes of a file that this run has saved.
    pub(crate) fn saved(&self, path: &str) -> Outcome<Option<Vec<u8>>> {
        self.place_of(path)?.map(|place| self.saves[place].read_back()).transpose()
    }

    pub(crate) fn plot(&mut self, plot: Plot) -> Outcome<()> {
        if self.plots.len() == MOST_PLOTS {
            fail!("a score may draw {MOST_PLOTS} plots at most");
        }
        budget::claim(plot.booked_bytes())?;
        self.plots.push(plot);
        Ok(())
    }

    fn place_of(&self, path: &str) -> Outcome<Option<usize>> {
        budget::spend(self.saves.len() as u64)?;
        Ok(self.saves.iter().position(|save| save.path == path))
    }
}
