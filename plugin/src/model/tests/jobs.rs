use std::fs;

use tactus_lang::formats::audio;

use super::Studio;

#[test]
fn exported_midi_comes_back_as_text() {
    let studio = Studio::new();
    studio.type_in("play [c e g]");
    studio.model.export_midi(studio.path("a.mid"));
    assert!(!studio.notice().is_error);

    studio.model.open(&studio.write("other.tactus", "play [a]"));
    studio.model.import_midi(studio.path("a.mid"), None);
    assert_eq!(studio.keys(), [60, 64, 67]);
    assert_eq!(studio.settled().file, None, "Save must not overwrite the other score");
}

#[test]
fn an_exported_wav_holds_the_whole_score() {
    let studio = Studio::new();
    studio.type_in("tempo 60\nplay [r c]");
    studio.model.export_wav(studio.path("a.wav"));
    assert!(!studio.notice().is_error);
    let sound = audio::decode(&fs::read(studio.path("a.wav")).unwrap()).unwrap();
    assert_eq!((sound.rate, sound.channels), (48_000, 2));
    let first_sound = sound.data.iter().position(|sample| sample.abs() > 1e-3).unwrap() / 2;
    assert!((48_000..48_200).contains(&first_sound), "{first_sound}");
    assert!(sound.data.len() >= 2 * 96_000);
}

#[test]
fn a_cancelled_export_leaves_the_old_file_whole() {
    let studio = Studio::new();
    studio.type_in("play [c e g b] * 5000");
    studio.model.export_wav(studio.write("a.wav", "old"));
    studio.wait_until(|now| now.job.unwrap().progress.is_some());
    studio.model.export_midi(studio.path("a.mid"));
    assert!(studio.model.snapshot().notice.unwrap().is_error, "one job at a time");

    studio.model.cancel_job();
    assert_eq!(studio.notice().text, "Cancelled.");
    assert_eq!(studio.read("a.wav"), "old");
    assert_eq!(fs::read_dir(studio.path("")).unwrap().count(), 1);
}

#[test]
fn saves_are_carried_out_only_when_asked_and_only_inside_the_folder() {
    let studio = Studio::new();
    studio.model.open(&studio.write("a.tactus", "save([c], \"a.mid\")\nsave([d], \"../b.mid\")"));
    studio.settled();
    assert!(!studio.path("a.mid").exists());

    studio.model.run_saves(studio.path("out"));
    assert!(studio.notice().text.contains("outside the folder"));
    assert!(studio.path("out/a.mid").exists() && !studio.path("b.mid").exists());
}

#[test]
fn a_file_that_is_not_midi_leaves_the_text() {
    let studio = Studio::new();
    studio.type_in("play [c]");
    studio.model.import_midi(studio.write("a.mid", "play [d]"), None);
    assert!(studio.notice().is_error);
    assert_eq!(studio.keys(), [60]);
}
