//! Where the characters of an older text are now.

use std::ops::Range;

/// The outline of one replacement, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shift {
    pub(crate) start: usize,
    pub(crate) removed: usize,
    pub(crate) inserted: usize,
}

impl Shift {
    /// The smallest single replacement that makes `new` of `old`, unless they are the same.
    pub(crate) fn between(old: &str, new: &str) -> Option<Self> {
        if old == new {
            return None;
        }
        let same = |(a, b): &(u8, u8)| a == b;
        let start = old.floor_char_boundary(old.bytes().zip(new.bytes()).take_while(same).count());
        let (old, new) = (&old[start..], &new[start..]);
        let tail = old.bytes().rev().zip(new.bytes().rev()).take_while(same).count();
        let tail = old.len() - old.ceil_char_boundary(old.len() - tail);
        Some(Self { start, removed: old.len() - tail, inserted: new.len() - tail })
    }

    fn reversed(self) -> Self {
        Self { start: self.start, removed: self.inserted, inserted: self.removed }
    }

    /// Text inserted at `offset` comes before it.
    pub(crate) fn offset(self, offset: usize) -> usize {
        if offset < self.start {
            offset
        } else {
            offset.max(self.start + self.removed) - self.removed + self.inserted
        }
    }

    /// What is left of a range. It takes in new text only in its middle.
    pub(crate) fn range(self, range: Range<usize>) -> Option<Range<usize>> {
        let start = self.offset(range.start);
        let end = if range.end <= self.start + self.removed {
            range.end.min(self.start)
        } else {
            self.offset(range.end)
        };
        if range.is_empty() { Some(start..start) } else { (start < end).then_some(start..end) }
    }
}

/// The edits that lead from an older text, such as the one that plays, to the one on screen.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trail(Vec<Shift>);

impl Trail {
    pub(crate) fn between(old: &str, new: &str) -> Self {
        Self(Shift::between(old, new).into_iter().collect())
    }

    pub(crate) fn shifts(&self) -> &[Shift] {
        &self.0
    }

    pub(crate) fn extend(&mut self, shifts: &[Shift]) {
        for shift in shifts {
            match self.0.last_mut() {
                // A run of typing stays one shift, however long the score stays broken.
                Some(last) if shift.removed == 0 && shift.start == last.start + last.inserted => {
                    last.inserted += shift.inserted;
                }
                _ => self.0.push(*shift),
            }
        }
    }

    /// Where a range of the old text is now, unless all of it is gone.
    pub(crate) fn forward(&self, range: Range<usize>) -> Option<Range<usize>> {
        self.0.iter().try_fold(range, |range, shift| shift.range(range))
    }

    /// Where a range of the present text was, unless all of it is new.
    pub(crate) fn backward(&self, range: Range<usize>) -> Option<Range<usize>> {
        self.0.iter().rev().try_fold(range, |range, shift| shift.reversed().range(range))
    }
}

#[cfg(test)]
mod tests {
    use super::Trail;

    fn follow<'a>(old: &str, word: &str, new: &'a str) -> Option<&'a str> {
        let start = old.find(word).unwrap();
        Trail::between(old, new).forward(start..start + word.len()).map(|range| &new[range])
    }

    #[test]
    fn a_range_keeps_its_own_characters() {
        assert_eq!(follow("[c d:8 e]", "d:8", "[c f♯ d:8 e]"), Some("d:8"));
        assert_eq!(follow("[c d:8 e]", "d:8", "[c d:8! e]"), Some("d:8"));
        assert_eq!(follow("[c d:8 e]", "d:8", "[c d♭:8 e]"), Some("d♭:8"));
        assert_eq!(follow("[c d:8 e]", "d:8", "[c d]"), Some("d"));
        assert_eq!(follow("[c d:8 e]", "d:8", "[c g e]"), None);
    }

    #[test]
    fn characters_that_share_bytes_are_not_split() {
        assert_eq!(follow("a♯ b", "b", "a♭ b"), Some("b"));
        assert_eq!(follow("ä b", "ä", "Ĥ b"), None);
    }
}
