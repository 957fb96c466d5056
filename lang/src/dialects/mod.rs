//! Front ends for five older music languages.

mod c_like;
mod common;
pub(crate) mod melody;
pub(crate) mod midilc;
pub(crate) mod note_hashtag;
pub(crate) mod scandal;
pub(crate) mod soul;
