//! Telling what kind of file this is, and what is wrong with it.

use tactus_engine::Samples;

use super::chunks::Order;
use super::{aiff, compressed, wav};
use crate::base::{Buffer, Fault, Outcome};

/// Far above any recorder's, so a higher one is damage.
const HIGHEST_RATE: f64 = 10_000_000.0;

/// Why a file gives no sound.
pub(super) enum Problem {
    /// Completes "cannot load the file: ".
    File(String),
    Limit(Fault),
}

pub(super) type Reading<T> = Result<T, Problem>;

impl Problem {
    pub(super) fn cut_off(place: &str) -> Self {
        Self::File(format!("it is cut off {place}"))
    }

    pub(super) fn damaged(sign: impl std::fmt::Display) -> Self {
        Self::File(format!("it is damaged: {sign}"))
    }

    pub(super) fn compressed(method: &str) -> Self {
        Self::File(format!("it is compressed as {method}; convert it to plain WAV or to FLAC"))
    }
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        Self::Limit(fault)
    }
}

/// What a header says, once it is known to make sense.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) channels: u16,
    pub(super) rate: u32,
}

impl Layout {
    pub(super) fn new(channels: u16, rate: f64) -> Reading<Self> {
        if channels == 0 {
            return Err(Problem::damaged("its header says that it has no channels"));
        }
        if !(1.0..=HIGHEST_RATE).contains(&rate) {
            return Err(Problem::damaged(format!(
                "its header gives a rate of {:.0} Hz",
                rate as f32
            )));
        }
        Ok(Self { channels, rate: rate.round() as u32 })
    }
}

/// A file's sound.
pub(crate) struct Loaded {
    pub(crate) samples: Samples,
    /// How many samples were infinite or not numbers, and are now silent.
    pub(crate) mended: usize,
}

impl Loaded {
    pub(super) fn new(data: Buffer<f32>, Layout { channels, rate }: Layout, mended: usize) -> Self {
        Self { samples: Samples { data: data.into_vec(), channels, rate }, mended }
    }
}

/// The sound in a WAV, AIFF or FLAC file. An error is the cause alone, such as "it is empty".
pub fn decode(bytes: &[u8]) -> Result<Samples, String> {
    read(bytes).map(|loaded| loaded.samples).map_err(|problem| match problem {
        Problem::File(cause) => cause,
        Problem::Limit(fault) => fault.to_string(),
    })
}

/// As [`decode`], for a score: an error names the file.
pub(crate) fn load(path: &str, bytes: &[u8]) -> Outcome<Loaded> {
    read(bytes).map_err(|problem| match problem {
        Problem::File(cause) => Fault::new(format!("cannot load `{path}`: {cause}")),
        Problem::Limit(fault) => fault,
    })
}

fn read(file: &[u8]) -> Reading<Loaded> {
    let bytes = after_id3_tag(file);
    let (mark, form) = (bytes.first_chunk::<4>(), bytes.get(8..12));
    match (mark, form) {
        (Some(b"fLaC"), _) => compressed::flac(&bytes[4..]),
        (Some(b"RIFF" | b"RF64" | b"BW64"), Some(b"WAVE")) => {
            wav::read(&bytes[12..], Order::Little)
        }
        (Some(b"RIFX"), Some(b"WAVE")) => wav::read(&bytes[12..], Order::Big),
        (Some(b"FORM"), Some(b"AIFF" | b"AIFC")) => aiff::read(&bytes[12..]),
        (Some(b"RIFF" | b"RF64" | b"BW64" | b"RIFX" | b"FORM"), None) => {
            Err(Problem::cut_off("inside its header"))
        }
        _ if file.is_empty() => Err(Problem::File("it is empty".into())),
        _ => Err(Problem::File(other_kind(file))),
    }
}

/// Music players put such tags in front of any kind of file.
fn after_id3_tag(bytes: &[u8]) -> &[u8] {
    let [b'I', b'D', b'3', _, _, flags, a, b, c, d, rest @ ..] = bytes else { return bytes };
    let size = [a, b, c, d].iter().fold(0, |size, digit| size << 7 | usize::from(**digit & 0x7F));
    let footer = if flags & 0x10 == 0 { 0 } else { 10 };
    rest.get(size + footer..).unwrap_or_default()
}

fn other_kind(bytes: &[u8]) -> String {
    let has = |offset: usize, mark: &[u8]| bytes.get(offset..offset + mark.len()) == Some(mark);
    if has(0, b"MThd") || has(8, b"RMID") {
        return "it is a MIDI file, not a sound; `midi` reads those".into();
    }
    let kind = match bytes {
        [b'I', b'D', b'3', ..] | [0xFF, 0xE2 | 0xE3 | 0xF2 | 0xF3 | 0xFA | 0xFB, ..] => "an MP3",
        _ if has(0, b"OggS") => "an Ogg",
        _ if has(4, b"ftyp") => "an MPEG-4",
        _ if has(0, b"caff") => "a CAF",
        _ if has(0, b"riff") => "a Wave64",
        _ => return "it is not a WAV, AIFF or FLAC file".into(),
    };
    format!("it is {kind} file; convert it to WAV, AIFF or FLAC")
}
