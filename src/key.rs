//! The key of a value in a scenario. A file writes it as a path, and the window shows it in words.

use std::fmt::{self, Display};

use crate::geometry::Side;
use crate::geometry::Vector;

/// A path such as `material.nu` or `hole[2].walls[1]`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Key(String);

impl Key {
    pub fn new(path: impl Display) -> Self {
        Self(path.to_string())
    }

    /// This path, then the path of the table or list that contains it, and so on outwards.
    pub fn outwards(&self) -> impl Iterator<Item = &str> {
        std::iter::successors(Some(self.0.as_str()), |path| path.rfind(['.', '[']).map(|end| &path[..end]))
    }

    /// As the window names it: `hole[1].radius` is "hole 1 radius".
    pub fn in_words(&self) -> String {
        let parts: Vec<&str> = self.0.split(['.', '[', ']']).filter(|part| !part.is_empty()).collect();
        match parts[..] {
            ["lattice", "e_tilde"] => "Ẽ".to_owned(),
            ["domain", side @ ("left" | "right" | "bottom" | "top")] => format!("the {side} side"),
            ["load", name @ ("temperature" | "mean_strain" | "mean_stress")] => {
                format!("the {}", name.replace('_', " "))
            }
            ["waves", "courant"] => "the Courant number".to_owned(),
            ["material" | "lattice" | "waves" | "domain" | "run", _, ..] => parts[1..].join(" "),
            _ => {
                // A shape with a single wall is named without the word "wall".
                let named = parts.into_iter().filter(|part| *part != "wall");
                named.map(|part| if part == "walls" { "edge" } else { part }).collect::<Vec<_>>().join(" ")
            }
        }
    }
}

impl Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// Replaces the first mention of each of `keys` in `text` by its name in the window, and capitalises the text.
pub(crate) fn in_words(text: &str, keys: &[Key]) -> String {
    let reworded = keys.iter().fold(text.to_owned(), |text, key| text.replacen(&key.0, &key.in_words(), 1));
    capitalised(&reworded)
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The outline, a hole, or a region of another material.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ContourKey {
    Outline,
    Hole(usize),
    Region(usize),
}

/// Identifies a wall of a scenario. It prints as its key in the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum WallKey {
    Side(Side),
    /// The one wall of a whole contour.
    Rim(ContourKey),
    Edge(ContourKey, usize),
    Segment(usize),
}

/// A place that is solved again on finer lattices.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum MagnifyTarget {
    /// Wherever the stress turns out to be highest.
    Peak,
    At(Vector),
}

impl MagnifyTarget {
    pub fn point(self) -> Option<Vector> {
        if let Self::At(point) = self { Some(point) } else { None }
    }
}

impl WallKey {
    pub fn contour(self) -> Option<ContourKey> {
        match self {
            Self::Rim(contour) | Self::Edge(contour, _) => Some(contour),
            Self::Side(_) | Self::Segment(_) => None,
        }
    }
}

impl fmt::Display for ContourKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Outline => write!(formatter, "outline"),
            Self::Hole(index) => write!(formatter, "hole[{}]", index + 1),
            Self::Region(index) => write!(formatter, "region[{}]", index + 1),
        }
    }
}

impl fmt::Display for WallKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Side(side) => write!(formatter, "domain.{}", side.name()),
            Self::Rim(contour) => write!(formatter, "{contour}.wall"),
            Self::Edge(contour, edge) => write!(formatter, "{contour}.walls[{}]", edge + 1),
            Self::Segment(index) => write!(formatter, "segment[{}].wall", index + 1),
        }
    }
}

#[test]
fn keys_become_words() {
    let message = "hole[2].radius: too near domain.left, at x = 0.5. See lattice.e_tilde.";
    let keys = ["hole[2].radius", "domain.left", "lattice.e_tilde"].map(Key::new);
    assert_eq!(in_words(message, &keys), "Hole 2 radius: too near the left side, at x = 0.5. See Ẽ.");
    assert_eq!(Key::new("outline.walls[3]").in_words(), "outline edge 3");
    assert_eq!(in_words("load.toml is no key", &[]), "Load.toml is no key");
}
