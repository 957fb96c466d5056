//! FLAC and ADPCM, through Symphonia.
//!
//! It is shown the format and the sound alone, so a broken tag or picture cannot fail a file.

use std::io::{Cursor, ErrorKind, Read};

use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions, ReadOnlySource};
use symphonia::default::formats::{FlacReader, WavReader};

use super::chunks::Order;
use super::read::{Layout, Loaded, Problem, Reading};
use crate::base::{Buffer, budget};

const STREAM_INFO_BYTES: usize = 34;
const LAST_BLOCK_FLAG: u8 = 0x80;
const STEPS_A_SAMPLE: u64 = 4;

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match error {
            Error::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
                Self::cut_off("in the middle of its sound")
            }
            Error::DecodeError(cause) | Error::Unsupported(cause) => Self::damaged(cause),
            other => Self::damaged(other),
        }
    }
}

/// `blocks` is all that follows the mark "fLaC".
pub(super) fn flac(blocks: &[u8]) -> Reading<Loaded> {
    let cut_off = || Problem::cut_off("inside its header");
    let stream_info = blocks.get(4..4 + STREAM_INFO_BYTES).ok_or_else(cut_off)?;
    let mut frames = blocks;
    loop {
        budget::spend(8)?;
        let size = Order::Big.number::<3>(frames, 1).ok_or_else(cut_off)? as usize;
        let is_last = frames[0] & LAST_BLOCK_FLAG != 0;
        frames = frames.get(4 + size..).ok_or_else(cut_off)?;
        if is_last {
            break;
        }
    }
    let block_header = [LAST_BLOCK_FLAG, 0, 0, STREAM_INFO_BYTES as u8];
    let header = [b"fLaC", &block_header[..], stream_info].concat();
    let mut reader =
        FlacReader::try_new(stream(header, before_tags(frames)), FormatOptions::default())?;
    let promised = reader.default_track(TrackType::Audio).and_then(|track| track.num_frames);
    let (data, layout) = decode_all(&mut reader)?;
    // The reader passes over a frame whose checksum is wrong, so this is how damage shows too.
    let found = (data.len() / usize::from(layout.channels)) as u64;
    match promised {
        Some(promised) if found < promised => Err(Problem::cut_off(&format!(
            "or damaged: only {found} of its {promised} samples can be read"
        ))),
        _ => Ok(Loaded::new(data, layout, 0)),
    }
}

/// Taggers put an APE tag or an old ID3 one at the end, where it would spoil the last frame.
fn before_tags(mut frames: &[u8]) -> &[u8] {
    if let Some((sound, [b'T', b'A', b'G', ..])) = frames.split_last_chunk::<128>() {
        frames = sound;
    }
    let footer = frames.last_chunk::<32>().filter(|footer| footer.starts_with(b"APETAGEX"));
    let tag_bytes = footer.and_then(|footer| {
        let header_bytes = if footer[23] & 0x80 == 0 { 0 } else { 32 };
        Some(Order::Little.number::<4>(footer, 12)? as usize + header_bytes)
    });
    &frames[..frames.len().saturating_sub(tag_bytes.unwrap_or(0))]
}

/// `format` is a WAV file's "fmt " chunk. `frames` says how much of the last block is sound.
pub(super) fn adpcm(
    format: &[u8],
    data: &[u8],
    block_bytes: usize,
    frames: Option<u64>,
) -> Reading<Loaded> {
    // Some programs end on a short block, which the decoder takes only at full length.
    let padding =
        data.len().checked_next_multiple_of(block_bytes).unwrap_or(data.len()) - data.len();
    let size = |bytes: usize| u32::try_from(bytes).unwrap_or(u32::MAX).to_le_bytes();
    let (format_size, data_size) = (size(format.len()), size(data.len() + padding));
    let pad = &[0][..format.len() % 2];
    let parts =
        [b"RIFF\xFF\xFF\xFF\xFFWAVEfmt ", &format_size[..], format, pad, b"data", &data_size];
    let padded = data.chain(std::io::repeat(0).take(padding as u64));
    let mut reader = WavReader::try_new(stream(parts.concat(), padded), FormatOptions::default())?;
    let (mut samples, layout) = decode_all(&mut reader)?;
    if let Some(frames @ 1..) = frames {
        samples.truncate((frames as usize).saturating_mul(layout.channels.into()));
    }
    Ok(Loaded::new(samples, layout, 0))
}

fn stream<'a>(header: Vec<u8>, sound: impl Read + Send + Sync + 'a) -> MediaSourceStream<'a> {
    let source = ReadOnlySource::new(Cursor::new(header).chain(sound));
    MediaSourceStream::new(Box::new(source), MediaSourceStreamOptions::default())
}

fn decode_all(reader: &mut dyn FormatReader) -> Reading<(Buffer<f32>, Layout)> {
    let track = reader.default_track(TrackType::Audio);
    let parameters = track.and_then(|track| track.codec_params.as_ref()?.audio());
    let parameters = parameters.ok_or_else(|| Problem::damaged("it has no sound in it"))?;
    let channels = parameters.channels.as_ref().map_or(0, |channels| channels.count());
    let layout = Layout::new(channels as u16, parameters.sample_rate.unwrap_or(0).into())?;
    let codecs = symphonia::default::get_codecs();
    let mut decoder = codecs.make_audio_decoder(parameters, &AudioDecoderOptions::default())?;

    let (mut data, mut block) = (Buffer::new(), Vec::new());
    while let Some(packet) = reader.next_packet()? {
        let decoded = decoder.decode(&packet)?;
        block.resize(decoded.samples_interleaved(), 0.0_f32);
        budget::spend((block.len() as u64 + 64) * STEPS_A_SAMPLE)?;
        decoded.copy_to_slice_interleaved(&mut block);
        data.extend_from_slice(&block)?;
    }
    Ok((data, layout))
}
