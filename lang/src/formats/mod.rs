//! MIDI, sound and Scala files, as bytes.
