//! The strips above and below the text.

mod banners;
mod controls;
mod menus;
mod meter;
mod parameters;
mod status;
mod top;

pub(super) use banners::Banners;
pub(super) use parameters::ParameterBar;
pub(super) use status::show_status;
pub(super) use top::TopBar;
