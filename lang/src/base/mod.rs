//! What every stage shares: sources, messages, exact numbers and the limits of a compile.

pub(crate) mod budget;
mod buffer;
mod decode;
mod files;
mod fraction;
mod message;
mod sources;
mod span;
mod suggest;

pub(crate) use buffer::Buffer;
pub use decode::decode;
pub use files::{Files, NO_SUCH_FILE};
pub(crate) use files::{NoFiles, beside};
pub use fraction::Fraction;
pub(crate) use message::{Fault, Outcome, fail};
pub use message::{Message, Severity};
pub(crate) use sources::Source;
pub use sources::{Location, Sources};
pub use span::Span;
pub(crate) use suggest::nearest_name;
