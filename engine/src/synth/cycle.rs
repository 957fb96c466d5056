//! One cycle of a wave, in versions with ever fewer harmonics, so that no pitch aliases.

use std::sync::Arc;

use crate::timeline::Samples;

#[derive(Clone, Debug, PartialEq)]
pub struct Cycle(pub(super) Arc<Samples>);
