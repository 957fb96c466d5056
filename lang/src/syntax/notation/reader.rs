//! Reads the marks of one `[ ]` into items.

use super::mistakes::{self, Context};
use super::suffix::Stage;
use super::{Amount, Head, Item, Notation, Role};
use crate::base::budget::MOST_NESTING;
use crate::base::{Message, Span};
use crate::music::{USUAL_VELOCITY, chord_tones, drum_key};
use crate::syntax::lex::Mark;
use crate::syntax::lex::chars::is_quote;
use crate::syntax::parse::Page;
use crate::syntax::spelling::{FIRST_OCTAVE, Spelling, accidentals};
use crate::syntax::too_deep;

pub(crate) const DYNAMICS: [(&str, u8); 8] = [
    ("ppp", 16),
    ("pp", 33),
    ("p", 49),
    ("mp", 64),
    ("mf", 80),
    ("f", 96),
    ("ff", 112),
    ("fff", 127),
];

pub(crate) struct Reader<'a> {
    pub(super) page: Page<'a>,
    pub(super) notation: Notation,
    messages: Vec<Message>,
    /// Just after the `[`.
    first: usize,
    octave: i32,
    /// The last suffix of the last item.
    pub(super) stage: Stage,
    /// Where the last mark ended.
    pub(super) end: usize,
    needs_space: bool,
    /// A `:`, `*` or `!` that a splice has to follow, with its offset.
    pub(super) awaited: Option<(Role, usize)>,
    /// The splice that is open.
    splice: Option<(Role, usize)>,
    groups: Vec<Span>,
    pub(super) chord: Option<(Span, usize)>,
    /// One message a word is enough.
    quiet_until: usize,
    /// Whether it starts as a list of another language does, which explains all else in it.
    is_list: bool,
    has_comma: bool,
    /// The first note whose octave looks like a length, and whether notes that high are meant.
    doubtful: Option<usize>,
    goes_high: bool,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(page: Page<'a>, first: usize) -> Self {
        Self {
            page,
            notation: Notation::default(),
            messages: Vec::new(),
            first,
            octave: FIRST_OCTAVE,
            stage: Stage::Closed,
            end: first,
            needs_space: false,
            awaited: None,
            splice: None,
            groups: Vec::new(),
            chord: None,
            quiet_until: 0,
            is_list: false,
            has_comma: false,
            doubtful: None,
            goes_high: false,
        }
    }

    pub(crate) fn message_count(&self) -> usize {
        self.messages.len()
    }

    #[inline]
    pub(crate) fn mark(&mut self, mark: Mark, start: usize, end: usize) {
        self.give_up_awaited();
        let word = &self.page.text[start..end];
        match mark {
            Mark::Note => self.note(word, start, end),
            Mark::Degree => self.degree(word, start, end),
            Mark::Word => match drum_key(word) {
                Some(key) => self.head(Head::Drum(key), start, end),
                None => self.strange(start),
            },
            Mark::Symbol => self.symbol(word, start, end),
            Mark::Rest | Mark::Bar | Mark::GroupOpen | Mark::ChordOpen if self.chord.is_some() => {
                self.misplaced_in_chord(mark, start, end);
            }
            Mark::Rest => self.head(Head::Rest, start, end),
            Mark::Bar => {
                self.needs_space = false;
                self.sign(Head::Bar, start, end);
            }
            Mark::Dynamic => self.dynamic(word, start, end),
            Mark::GroupOpen | Mark::ChordOpen => self.open(mark, start, end),
            Mark::GroupClose | Mark::ChordClose => self.close(mark, start, end),
            Mark::Octaves | Mark::Length | Mark::Accent | Mark::Repeat | Mark::Tie => {
                self.suffix(mark, start, end);
                self.needs_space = mark != Mark::Tie;
            }
            Mark::Other if word == "," => self.comma(start),
            Mark::Other => self.strange(start),
            Mark::InnerOpen => {
                self.strange(start);
                self.needs_space = false;
            }
            Mark::InnerClose => {}
        }
        self.end = end;
    }

    #[inline]
    fn head(&mut self, head: Head, start: usize, end: usize) {
        if self.needs_space && start == self.end {
            self.strange(start);
        }
        self.notation.items.push(Item::new(head, self.page.span(start, end)));
        (self.stage, self.needs_space) = (Stage::Head, true);
    }

    /// An item that takes no suffix, and needs no space after it.
    fn sign(&mut self, head: Head, start: usize, end: usize) {
        self.head(head, start, end);
        (self.stage, self.needs_space) = (Stage::Closed, false);
    }

    #[inline]
    fn note(&mut self, word: &str, start: usize, end: usize) {
        let Some(spelling) = Spelling::read(word) else { return self.strange(start) };
        if let Some(octave) = spelling.octave {
            self.octave = octave;
            self.goes_high |= octave == 7;
            if matches!(octave, 8 | 16 | 32 | 64) && !self.page.text[end..].starts_with(':') {
                self.doubtful.get_or_insert(self.notation.items.len());
            }
        }
        self.head(Head::Note(spelling.key(self.octave) as i16), start, end);
    }

    fn degree(&mut self, word: &str, start: usize, end: usize) {
        let digits = word.trim_end_matches(|c: char| !c.is_ascii_digit());
        let semitones = i8::try_from(accidentals(&word[digits.len()..]).0);
        match (digits.parse(), semitones) {
            (Ok(number @ 1..), Ok(semitones)) => {
                self.head(Head::Degree { number, semitones }, start, end);
            }
            (Ok(0), _) => self.complain(start, end, mistakes::NO_DEGREE, mistakes::DEGREES),
            _ => self.complain(start, end, "this degree is far too high", mistakes::DEGREES),
        }
    }

    fn symbol(&mut self, word: &str, start: usize, end: usize) {
        let name = word.trim_matches(is_quote);
        let tones = chord_tones(name, USUAL_VELOCITY, Span::default()).unwrap_or_else(|fault| {
            self.report(start, fault.at(self.page.span(start, end)).into());
            Vec::new()
        });
        self.head(Head::Symbol(self.notation.symbols.len() as u32), start, end);
        self.notation.symbols.push(tones);
    }

    fn dynamic(&mut self, word: &str, start: usize, end: usize) {
        let named = DYNAMICS.iter().find(|(name, _)| *name == &word[1..]).map(|(_, value)| *value);
        match named.or_else(|| word[1..].parse().ok()) {
            Some(velocity @ 1..=127) => self.head(Head::Velocity(velocity), start, end),
            _ => self.complain(start, end, "this is not a dynamic", mistakes::DYNAMICS),
        }
        self.stage = Stage::Closed;
    }

    fn open(&mut self, mark: Mark, start: usize, end: usize) {
        let span = self.page.span(start, end);
        if mark == Mark::ChordOpen {
            self.sign(Head::ChordOpen, start, end);
            self.chord = Some((span, self.notation.items.len()));
            return;
        }
        self.sign(Head::GroupOpen, start, end);
        self.groups.push(span);
        if self.groups.len() == MOST_NESTING {
            self.report(start, too_deep(span));
        }
    }

    fn close(&mut self, mark: Mark, start: usize, end: usize) {
        let (head, opener) = if mark == Mark::ChordClose {
            let Some((opener, first)) = self.chord.take() else { return self.strange(start) };
            let is_dynamic =
                |item: &Item| matches!(item.head, Head::Velocity(_) | Head::SplicedVelocity(_));
            if self.notation.items[first..].iter().all(is_dynamic) {
                self.complain(
                    start,
                    end,
                    "this chord has no notes",
                    "write `<c e g>`, or `r` for a rest",
                );
            }
            (Head::ChordClose, opener)
        } else {
            self.give_up_chord();
            let Some(opener) = self.groups.pop() else { return self.strange(start) };
            (Head::GroupClose, opener)
        };
        self.notation.items.push(Item::new(head, opener.to(self.page.span(start, end))));
        (self.stage, self.needs_space) = (Stage::Head, true);
    }

    fn misplaced_in_chord(&mut self, mark: Mark, start: usize, end: usize) {
        match mark {
            Mark::Rest => self.complain(start, end, "a chord cannot hold a rest", "leave it out"),
            Mark::GroupOpen => {
                let hint = "for lines that sound together, write `[c d] & [e:2]`";
                self.complain(start, end, "a chord cannot hold a group", hint);
                self.groups.push(self.page.span(start, end));
            }
            _ => {
                self.give_up_chord();
                self.needs_space = false;
                self.mark(mark, start, end);
            }
        }
    }

    fn give_up_chord(&mut self) {
        if let Some((span, _)) = self.chord.take() {
            let message = Message::error(span, "this `<` is never closed");
            self.messages
                .push(message.hint("a chord ends with `>`: `<c e g>`").hint(mistakes::OCTAVES));
        }
    }

    #[inline]
    fn give_up_awaited(&mut self) {
        if let Some((_, at)) = self.awaited.take() {
            self.strange(at);
        }
    }

    pub(crate) fn open_splice(&mut self, start: usize) {
        if start != self.end {
            self.give_up_awaited();
        }
        self.splice = self.awaited.take().or(Some((Role::Item, start)));
    }

    pub(crate) fn close_splice(&mut self, end: usize) {
        let Some((role, start)) = self.splice.take() else { return };
        let (index, span) = (self.notation.splices.len() as u32, self.page.span(start, end));
        self.notation.splices.push((role, span));
        match (role, self.notation.items.last_mut()) {
            (Role::Length, Some(item)) => item.length = Some(Amount::Spliced(index)),
            (Role::Repeat, Some(item)) => item.repeat = Some(Amount::Spliced(index)),
            (Role::Velocity, _) => self.sign(Head::SplicedVelocity(index), start, end),
            _ => self.head(Head::Splice(index), start, end),
        }
        if let Some(item) = self.notation.items.last_mut() {
            item.span.end = span.end;
        }
        (self.end, self.needs_space) = (end, true);
    }

    fn comma(&mut self, at: usize) {
        if !std::mem::replace(&mut self.has_comma, true) {
            let before = self.page.text[self.first..at].trim();
            self.is_list = !before.contains(char::is_whitespace);
            if self.is_list {
                self.messages.clear();
            }
            self.messages.push(mistakes::comma(self.page, self.first, at));
        }
        (self.stage, self.needs_space) = (Stage::Closed, false);
    }

    fn report(&mut self, at: usize, message: Message) {
        if at >= self.quiet_until && !self.is_list {
            self.quiet_until = mistakes::word_around(self.page.text, at).end.max(at + 1);
            self.messages.push(message);
        }
    }

    #[cold]
    pub(super) fn complain(&mut self, start: usize, end: usize, text: &str, hint: &str) {
        self.report(start, Message::error(self.page.span(start, end), text).hint(hint));
    }

    /// Reports the word around `at`, which is no notation.
    #[cold]
    pub(super) fn strange(&mut self, at: usize) {
        if at >= self.quiet_until && !self.is_list {
            let context = Context { page: self.page, at };
            self.report(at, context.explain());
        }
    }

    /// Where the `]` is missing, so may other ends be, which is no news.
    pub(crate) fn finish(mut self, is_closed: bool, messages: &mut Vec<Message>) -> Notation {
        if is_closed {
            self.give_up_awaited();
            self.give_up_chord();
            let unclosed =
                self.groups.first().map(|span| Message::error(*span, "this `(` is never closed"));
            self.messages.extend(unclosed.map(|message| message.hint("add a `)`")));
        }
        let doubtful = self.doubtful.filter(|_| !self.goes_high && self.messages.is_empty());
        let note = doubtful.and_then(|index| self.notation.items.get(index));
        messages.extend(note.map(|note| mistakes::octave_for_length(self.page, note.span)));
        messages.append(&mut self.messages);
        self.notation.items.shrink_to_fit();
        self.notation
    }
}
