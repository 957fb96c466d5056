/* MIDILC: `+` adds to a sequence, at its `current` time.
   One function breaks every chord, as in Bach's first prelude. */
main() {
    Sequence song;
    song = broken(new_chord(C, E, G, C5, E5)) + broken(new_chord(C, D, A, D5, F5));
    song = song + broken(new_chord(B3, D, G, D5, F5)) + broken(new_chord(C, E, G, C5, E5));
    song = song + broken(new_chord(C, E, A, E5, A5)) + broken(new_chord(C, D, F#, A, D5));
    song = song + broken(new_chord(B3, D, G, D5, G5));
    song = song + new_chord(G3w, B3, D, G);

    set_tempo(76);
    set_instrument("Piano");
    play(song);
}

/* The two lowest notes are held, while the upper three come twice. */
Sequence broken(Chord chord) {
    Sequence half;
    Number i;
    for (i = 0; i < 8; i = i + 1) {
        Note note;
        if (i < 5) note = chord[i];
        else note = chord[i - 3];

        if (i < 2) note.duration = 8 - i;
        else note.duration = 1;
        half.current = i;
        half = half + note;
    }
    return half + half;
}
