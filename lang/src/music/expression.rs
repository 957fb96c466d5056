//! Velocities, marks, and each note through a function.

use super::event::{Event, Link, along, pay};
use super::style::PerStyle;
use super::tone::accent;
use super::{Collage, Mark, Music, Settings, Style};
use crate::base::{Buffer, Fraction, Outcome, Span};

impl Music {
    /// `change` is given each note's start and velocity.
    fn with_velocities(self, change: impl Fn(Fraction, u8) -> Outcome<u8>) -> Outcome<Self> {
        self.edited(|event| {
            let start = event.start;
            if let Some(note) = event.note_mut() {
                note.velocity = change(start, note.velocity)?;
            }
            Ok(())
        })
    }

    /// Every note louder, as `!` makes it.
    pub(crate) fn accented(self) -> Outcome<Self> {
        self.with_velocities(|_, velocity| Ok(accent(velocity)))
    }

    /// A straight line of velocities from the first onset to the last.
    pub(crate) fn with_dynamics(self, from: u8, to: u8) -> Outcome<Self> {
        let mut onsets = self.events().iter().filter(|event| event.note().is_some());
        let first = onsets.next().map_or(Fraction::ZERO, |event| event.start);
        let reach = onsets.next_back().map_or(first, |event| event.start).minus(first)?;
        self.with_velocities(|start, _| {
            if from == to || reach == Fraction::ZERO {
                return Ok(from);
            }
            let share = start.minus(first)?.over(reach)?.to_f64();
            // A half that floats put a hair too low still rounds up.
            Ok((along(from.into(), to.into(), share) + 1e-9).round() as u8)
        })
    }

    /// Lays a mark over the whole passage, in place of any that set the same thing.
    pub(crate) fn marked(self, mark: Mark, span: Span) -> Outcome<Self> {
        let first = self.events().first().map_or(Fraction::ZERO, |event| event.start);
        let start =
            if matches!(mark, Mark::Meter(_)) { Fraction::ZERO } else { first.min(Fraction::ZERO) };
        let length = self.length().minus(start)?;
        let mut styles = if mark.is_control() { self.part_styles()? } else { Vec::new() };
        if styles.is_empty() {
            styles.push(
                self.events().first().map_or_else(Style::plain, |first| Ok(first.style.clone()))?,
            );
        }
        let mut marks = Collage::default();
        for style in &styles {
            marks.mark(start, length, mark, style, span)?;
        }
        let rest =
            self.sifted(|event| Ok(event.mark().is_none_or(|old| old.target() != mark.target())))?;
        marks.finish(Fraction::ZERO)?.with(&rest)
    }

    /// One style for each part that has notes.
    fn part_styles(&self) -> Outcome<Vec<Style>> {
        let (mut styles, mut seen) = (Vec::<Style>::new(), PerStyle::new());
        for Event { style, .. } in self.events().iter().filter(|event| event.note().is_some()) {
            seen.get(style, || {
                pay(styles.len())?;
                let is_like = |known: &Style| {
                    (known.is_drum, known.track) == (style.is_drum, style.track)
                        && known.has_part_of(style)
                };
                if !styles.iter().any(is_like) {
                    styles.push(style.clone());
                }
                Ok(())
            })?;
        }
        Ok(styles)
    }

    /// Puts what `change` makes of each note at that note's start. The length stays.
    pub(crate) fn each(&self, mut change: impl FnMut(Self) -> Outcome<Self>) -> Outcome<Self> {
        let mut collage = Collage::default();
        for event in self.events() {
            if event.note().is_none() {
                collage.add(event.clone())?;
                continue;
            }
            let mut note = Event { start: Fraction::ZERO, ..event.clone() };
            note.close_tie(Link::Slur);
            let mut result = change(Self::of_events(Buffer::collect([note])?, event.length)?)?;
            if result.events().is_empty() {
                collage.add(Event::rest(event.start, event.length, &event.style))?;
            } else if event.has_open_tie() {
                result = result.tied()?;
            }
            collage.music(event.start, &result)?;
        }
        collage.finish(self.length())
    }

    /// Changes the settings of every event.
    pub(crate) fn restyled(self, change: impl Fn(&mut Settings)) -> Outcome<Self> {
        let mut styles = PerStyle::new();
        self.edited(|event| {
            event.style = styles.get(&event.style, || event.style.changed(&change))?;
            Ok(())
        })
    }
}
