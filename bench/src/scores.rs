//! Music to measure with.

/// `count` letters of a tune that does not repeat, eight to a line, with bar checks.
pub(crate) fn written_bars(count: usize) -> String {
    let mut state = 1_u32;
    let mut text = String::new();
    for position in 1..=count {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        text.push(char::from(b"cdefgab"[(state >> 16) as usize % 7]));
        text.push_str(if position % 8 == 0 { " |\n" } else { " " });
    }
    text
}

/// A song of 100 lines, with about 2,000 notes.
pub(crate) fn song() -> String {
    let mut text = String::from(
        "tempo 112\nkey d dorian\nlet keys = synth(wave: \"saw\", cutoff: 1800, release: 0.2)\n\
         fn answer(call, by = 2) { call.step(by).reverse() }\n",
    );
    for section in 0..12 {
        text += &format!(
            "// Section {section}\n\
             let call{section} = [1:8 3 5 8 7 6 5 4 | 6:4 5:8 3 (2 3 2):4 1:4]\n\
             let tune{section} = call{section} + answer(call{section}, by: {section})\n\
             let chords{section} = [\"Dm7\":1 \"G7\" \"Cmaj7\" \"Am\"].voiced()\n\
             let drums{section} = (euclid(5, 16, [kick]) & [hat:8*8]) * 4\n\
             play tune{section}.on(\"flute\").delay({section} * 4)\n\
             play chords{section}.arp(\"updown\").on(keys).delay({section} * 4)\n\
             play drums{section}.humanize().delay({section} * 4)\n",
        );
    }
    text
}
