//// literals: octave 4 and a quarter unless they say otherwise
main() { play(new_sequence() + A + Bb3e + Rs + F#5h + Cw); }
//= notes a4@0:1/4 bb3@1/4:1/8 f#5@7/16:1/2 c4@15/16:1

//// plus lengthens a note, and dot-plus moves it
main() {
  Note n = (C .+ 2 * 2) + 2 - 1;
  play(n + De);
  play(R .+ 12 as Number);
  play(new_chord(C3, 55) .- 1);
}
//= notes e4@0:7/16 b2@0:1/4 f#3@0:1/4

//// a chord takes pitches, and chords follow one another
main() {
  Chord c = new_chord();
  c = c + Ce + E;
  play(c + c + (G as Sequence));
}
//= notes c4@0:1/8 e4@0:1/8 c4@1/8:1/8 e4@1/8:1/8 g4@1/4:1/4

//// members and subscripts on both sides, and everything is a copy
main() {
  Sequence s = new_sequence() + C + new_chord(E, G);
  Sequence kept = s;
  Chord last = s[1];
  s[1][0].pitch = s[0][0].pitch + last.start + last.length + s.length;
  s[0].duration = 2;
  s.current = s.current + 4;
  play(s + kept[1][0]);
}
//= notes c4@0:1/8 g#4@1/4:1/4 g4@1/4:1/4 e4@3/4:1/4

//// a chord keeps its start, and a new one takes that of its place
main() {
  Sequence s = new_sequence() + C + D + E;
  Chord first = s[0];
  first.start = 12;
  s[0] = first;
  s[1] = F;
  play(s);
}
//= notes f4@1/4:1/4 e4@1/2:1/4 c4@3/4:1/4

//// functions recurse, see globals, and cast their arguments up
Sequence song;
main() { climb(60, 3); play(song + top(summit())); }
Void climb(Note n, steps) {
  if (steps == 0) return;
  song = song + n;
  climb(n .+ 2, steps - 1);
}
Number summit(Void) { return 72; }
Note top(Chord c) { return c[c.length - 1]; }
//= notes c4@0:1/4 d4@1/4:1/4 e4@1/2:1/4 c5@3/4:1/4

//// loops, jumps, blocks and lazy logic
main() {
  Number i; Sequence s;
  for (i = 0; 1; i = i + 1) {
    if (i % 2 == 1) continue;
    else if (i > 4 || i / 1 < 0 && 1 / 0) break;
    { Number i = 60; s = s + (i as Note); }
  }
  while (!(i <= 5)) i = i - 1;
  play(s + (65 + i));
}
//= notes c4@0:1/4 c4@1/4:1/4 c4@1/2:1/4 a#4@3/4:1/4

//// comparisons give 1 or 0, and cast upwards
main() {
  Sequence s = new_sequence() + C + new_chord(C, E);
  play(60 + (C == 60) + (C != Ce) + (C < D) + (s[1] == new_chord(C, E)) + (s == s + C));
}
//= notes e4@0:1/4

//// the instrument is the whole song's, and chance is seeded
main() { play(60 + rand(12)); set_instrument("Cello"); set_tempo(90); play(C3 + 0 * rand(1)); }
//= notes a#4@0:1/4,ch1 c3@0:1/4,ch1

//// appending takes linear time
main() {
  Sequence s; Number i;
  for (i = 0; i < 30000; i = i + 1) s = s + Cs;
  play(s[29999]);
}
//= notes c4@29999/16:1/16

//// mistakes that come before anything runs
Void quiet() { return 1; }
quiet() { }
main() {
  Number n; Number n;
  missing = 1;
  n.length = 2;
  n = n.pitc;
  break;
  play(A9);
  n = C as Number;
  set_instrument("violn");
  rand();
  plya(C);
}
//= error 1:16 has no result
//= error 2:1 `quiet` is declared already
//= error 4:20 `n` is declared already
//= error 5:3 no variable called `missing`
//= error 6:5 `length` can be read, but not changed
//= error 7:9 did you mean `pitch`?
//= error 8:3 inside a loop
//= error 9:8 above G9
//= error 10:7 cannot become a Number
//= error 11:18 violin
//= error 12:3 takes 1 argument, not 0
//= error 13:3 did you mean `play`?

//// a program needs main
start() { }
//= error 1:1 no function `main`

//// a name cannot look like a note
main() { Number Ab; }
//= error 1:17 `Ab` is out of place

//// a subscript past the end
main() { Chord c = new_chord(C); play(c[1]); }
//= error 1:39 there is no element 1 among 1

//// a note that is pushed off the keys points at its text
main() { play(G9 .+ 1); }
//= error 1:15

//// a function that returns nothing has no value
nothing() { }
main() { play(nothing()); }
//= error 2:15 this has no value

//// a chord from a sequence plays at its start, but is added at `current`
main() {
    Sequence s = new_sequence() + C + D + E;
    play(s[2]);
    play(new_sequence() + s[1]);
}
//= notes d4@0:1/4 e4@1/2:1/4
