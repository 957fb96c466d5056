//! What to say about the word under the pointer.

use super::outline::Outline;
use super::reference::NOTATION;
use super::{CompletionKind, Help};
use crate::Language;
use crate::instrument::Instrument;
use crate::library;
use crate::music::{SCALES, USUAL_VELOCITY, chord_tones, drum_key};
use crate::syntax::lex::chars::is_quote;
use crate::syntax::lex::{Kind, Mark, Sign};
use crate::syntax::spelling::pitch_of_name;
use crate::syntax::{DYNAMICS, KEYWORDS};

/// Help for the word at the byte `offset`. Only Tactus has any.
pub fn help(text: &str, offset: usize, language: Language) -> Option<Help> {
    text.get(offset..).filter(|_| language == Language::Tactus)?;
    let outline = Outline::at(text, offset);
    let lexeme = outline.here?;
    let word = &text[lexeme.range()];
    let (title, sentence, example) = match lexeme.kind {
        Kind::Sign(Sign::Name) => of_name(text, word, &outline)?,
        Kind::Sign(Sign::Pitch) => of_pitch(word)?,
        Kind::Sign(Sign::TextPart) => of_instrument(word)?,
        Kind::Sign(_) => {
            let keyword = KEYWORDS.iter().find(|keyword| keyword.word == word)?;
            (keyword.form.into(), keyword.help.into(), keyword.example)
        }
        Kind::Mark(mark) => of_mark(mark, word)?,
        _ => return None,
    };
    let example = Some(example.to_owned()).filter(|example| !example.is_empty());
    Some(Help { range: lexeme.range(), title, text: sentence, example })
}

/// A title, a sentence, and an example or nothing.
type Said = (String, String, &'static str);

pub(super) fn scale(semitones: &[u8]) -> String {
    format!("({})", semitones.iter().map(u8::to_string).collect::<Vec<_>>().join(", "))
}

fn of_name(text: &str, word: &str, outline: &Outline) -> Option<Said> {
    let (last, after) = (outline.sign_before(0), &text[outline.here?.end..]);
    let is_method = last == Some(Sign::Dot);
    if last == Some(Sign::Key) || (is_method && !after.starts_with('(')) {
        return None;
    }
    let callee = outline.openings.last().and_then(|opening| library::find(opening.callee?.0));
    if after.starts_with(':') && !outline.is_declaring() {
        return callee.map(|native| (native.signature(), native.help().into(), native.example));
    }
    let mut own = outline
        .names
        .iter()
        .filter(|declared| !is_method || declared.kind == CompletionKind::Function);
    if let Some(declared) = own.find(|declared| declared.name == word) {
        let (line, comment) = declared.description(text);
        return Some((line, comment, ""));
    }
    if outline.is_declaring() {
        return None;
    }
    if let Some(native) = library::find(word) {
        return Some((native.signature(), native.help().into(), native.example));
    }
    match SCALES.iter().find(|(name, _)| *name == word) {
        Some((_, semitones)) => Some((
            format!("{word} = {}", scale(semitones)),
            "A scale, in semitones above its tonic.".into(),
            "",
        )),
        None => of_pitch(word),
    }
}

fn of_pitch(word: &str) -> Option<Said> {
    Some((word.into(), format!("The pitch of MIDI key {}.", pitch_of_name(word)?), ""))
}

fn of_instrument(word: &str) -> Option<Said> {
    let instrument = Instrument::named(word).ok()?;
    let sentence = match instrument.is_kit() {
        true => "A drum kit.".into(),
        false => format!("General MIDI instrument {}.", instrument.program()? + 1),
    };
    Some((format!("\"{word}\""), sentence, ""))
}

fn of_mark(mark: Mark, word: &str) -> Option<Said> {
    let (topic, detail) = match mark {
        Mark::Word => ("drum", Some(format!("The drum on key {}.", drum_key(word)?))),
        Mark::Symbol => {
            let tones =
                chord_tones(word.trim_matches(is_quote), USUAL_VELOCITY, Default::default())
                    .ok()?;
            let pitches: Vec<_> = tones.iter().map(|tone| tone.pitch.to_string()).collect();
            ("chord symbol", Some(format!("The chord <{}>.", pitches.join(" "))))
        }
        Mark::Dynamic => {
            let named = DYNAMICS.iter().find(|(name, _)| *name == &word[1..]);
            (
                "dynamic",
                named.map(|(_, velocity)| format!("The notes after it have velocity {velocity}.")),
            )
        }
        Mark::Rest => ("rest", None),
        Mark::Octaves => ("octave mark", None),
        Mark::Length => ("length", None),
        Mark::Repeat => ("repeat", None),
        Mark::Accent => ("accent", None),
        Mark::Tie => ("tie", None),
        Mark::Bar => ("bar check", None),
        // The editor knows more of a note than its text can tell.
        _ => return None,
    };
    let [_, form, general, example] = NOTATION.into_iter().find(|[name, ..]| *name == topic)?;
    Some((form.into(), detail.unwrap_or_else(|| general.into()), example))
}
