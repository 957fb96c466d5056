//! Sound files in and out, checked against SoX.

mod headers;
mod reading;
mod sox;
mod writing;
