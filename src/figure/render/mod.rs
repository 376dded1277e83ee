//! From a figure to lines, text and images on a surface.

pub(crate) mod colour;
pub(crate) mod drawing;
pub(crate) mod glyphs;
pub(crate) mod layout;
mod placing;
pub(crate) mod text;
pub(crate) mod ticks;
