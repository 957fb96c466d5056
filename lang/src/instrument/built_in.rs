//! The built-in instruments.

use std::sync::Arc;

use tactus_engine::synth;

pub(super) fn program(_program: u8) -> Arc<synth::Instrument> {
    Arc::default()
}

pub(super) fn drums() -> Arc<synth::Instrument> {
    Arc::default()
}
