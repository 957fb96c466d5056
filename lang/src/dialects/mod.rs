//! Front ends for five older music languages.

mod common;
pub(crate) mod note_hashtag;
pub(crate) mod scandal;
