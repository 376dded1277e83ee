//! Results as files: data, pictures and animations. Every file is written whole or not at all.

pub(crate) mod animation;
pub(crate) mod atomic;
pub(crate) mod data;
pub(crate) mod modes;
pub(crate) mod plots;
mod raster;
pub(crate) mod sheet;
mod svg;
pub(crate) mod sweep;
pub(crate) mod table;

use std::path::Path;

use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FileFormat {
    Csv,
    Vti,
    Npz,
    Png,
    Svg,
    Gif,
    Toml,
}

impl FileFormat {
    /// What a plot can be saved as: its picture, or its numbers.
    pub const PLOT: [Self; 3] = [Self::Png, Self::Svg, Self::Csv];

    pub fn extension(self) -> &'static str {
        ["csv", "vti", "npz", "png", "svg", "gif", "toml"][self as usize]
    }

    pub fn is_picture(self) -> bool {
        matches!(self, Self::Png | Self::Svg | Self::Gif)
    }

    /// The format that a file's extension asks for.
    pub fn of(path: &Path, allowed: &[Self]) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        allowed.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.extension())).ok_or_else(|| {
            let endings: Vec<_> = allowed.iter().map(|format| format!(".{}", format.extension())).collect();
            Error::input(format!("{}: the name must end in one of {}", path.display(), endings.join(", ")))
        })
    }
}

/// Escapes text for XML. Characters that XML cannot hold at all become spaces.
fn escape_xml(text: &str) -> String {
    let text = text.replace(|c: char| (c < ' ' && c != '\n' && c != '\t') || c == '\u{fffe}' || c == '\u{ffff}', " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[cfg(test)]
mod tests;
