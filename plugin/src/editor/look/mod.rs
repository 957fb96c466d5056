//! Colours, fonts, icons and the small controls that all panels share.

pub(super) mod color;
mod icons;
pub(super) mod style;
mod widgets;

pub(super) use icons::Icon;
pub(super) use widgets::{
    IconButton, caption, code, describe, dropdown, field, primary, prose, sentence, tab,
};
