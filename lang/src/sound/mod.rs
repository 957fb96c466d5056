//! Sounds as values: samples, with channels and a rate.

mod arithmetic;
mod edit;
mod filter;
mod functions;
mod measure;
mod render;
mod resample;
mod shape;
mod shared;
mod value;

pub(crate) use filter::Pass;
pub(crate) use shape::Shape;
pub(crate) use value::Sound;
