//! Where one copy of an oscillator stands among the others.

#[derive(Clone, Copy)]
pub(super) struct Unison {
    pub(super) copy: usize,
    pub(super) copies: usize,
}

impl Unison {
    /// From -1 to 1.
    pub(super) fn place(self) -> f32 {
        (2.0 * self.copy as f32 - (self.copies - 1) as f32) / (self.copies - 1).max(1) as f32
    }

    /// Every other pair changes sides, so that neither side is flat.
    pub(super) fn pan(self) -> f32 {
        let pair = self.copy.min(self.copies - 1 - self.copy);
        if pair.is_multiple_of(2) { self.place() } else { -self.place() }
    }

    /// Schroeder's phases, with which copies neither pile up nor cancel at the start.
    pub(super) fn turns(self) -> f64 {
        (self.copy * (self.copy + self.copies % 2)) as f64 / (2 * self.copies) as f64
    }
}
