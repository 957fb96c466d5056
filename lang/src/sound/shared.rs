//! Samples in the engine's own form, which clips and samplers share.

use std::sync::Arc;

use tactus_engine::Samples;

use super::Shape;
use super::shape::BLOCK_SAMPLES;
use crate::base::{Buffer, Outcome, budget};

/// Samples, and what they count against the score's memory.
#[derive(Debug)]
pub(super) struct Shared {
    pub(super) samples: Arc<Samples>,
    booked_bytes: u64,
}

impl Shared {
    /// For samples that someone else answers for, such as a take.
    pub(super) fn borrowed(samples: Arc<Samples>) -> Self {
        Self { samples, booked_bytes: 0 }
    }

    pub(super) fn owned(samples: Samples) -> Outcome<Self> {
        let booked_bytes = (samples.data.capacity() * size_of::<f32>()) as u64;
        budget::claim(booked_bytes)?;
        Ok(Self { samples: Arc::new(samples), booked_bytes })
    }

    pub(super) fn narrowed(wide: &[f64], shape: Shape) -> Outcome<Self> {
        let mut data = Buffer::with_capacity(wide.len())?;
        for block in wide.chunks(BLOCK_SAMPLES) {
            budget::spend(block.len() as u64 / 2)?;
            data.extend(block.iter().map(|sample| narrow(*sample)))?;
        }
        Self::owned(Samples { data: data.into_vec(), channels: shape.channels, rate: shape.rate })
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        // Music that still holds the samples keeps them booked until the compile ends.
        if Arc::strong_count(&self.samples) == 1 {
            budget::release(self.booked_bytes);
        }
    }
}

/// The engine takes only finite samples, whatever a dialect has stored.
fn narrow(sample: f64) -> f32 {
    if sample.is_nan() { 0.0 } else { (sample as f32).clamp(f32::MIN, f32::MAX) }
}
