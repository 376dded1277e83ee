//! The units that a scenario names, and the detection of numbers that were typed with a unit.
//!
//! A scenario takes plain numbers only. Its units label the results, and convert nothing.

use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize)]
pub(crate) enum Units {
    #[default]
    #[serde(rename = "none")]
    Unnamed,
    #[serde(rename = "mm")]
    Millimetres,
    #[serde(rename = "m")]
    Metres,
}

/// The kind of a physical quantity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dimension {
    Pure,
    Length,
    Stress,
    Force,
    Moment,
    ForcePerVolume,
    Density,
    Time,
    Rate,
    Frequency,
    Velocity,
    Energy,
    Temperature,
    PerDegree,
}

impl Units {
    pub const NAMED: [(&str, Self); 3] = [("mm", Self::Millimetres), ("m", Self::Metres), ("none", Self::Unnamed)];

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Unnamed => "not named",
            Self::Millimetres => "mm, N, MPa",
            Self::Metres => "m, N, Pa",
        }
    }

    /// Empty if the units are not named.
    pub fn of(self, dimension: Dimension) -> &'static str {
        let [with_millimetres, with_metres] = match dimension {
            Dimension::Pure => ["", ""],
            Dimension::Length => ["mm", "m"],
            Dimension::Stress => ["MPa", "Pa"],
            Dimension::Force => ["N", "N"],
            Dimension::Moment => ["N·mm", "N·m"],
            Dimension::ForcePerVolume => ["N/mm³", "N/m³"],
            Dimension::Density => ["t/mm³", "kg/m³"],
            Dimension::Time => ["s", "s"],
            Dimension::Rate => ["1/s", "1/s"],
            Dimension::Frequency => ["Hz", "Hz"],
            Dimension::Velocity => ["mm/s", "m/s"],
            Dimension::Temperature => ["K", "K"],
            Dimension::PerDegree => ["1/K", "1/K"],
            Dimension::Energy => ["mJ", "J"],
        };
        match self {
            Self::Unnamed => "",
            Self::Millimetres => with_millimetres,
            Self::Metres => with_metres,
        }
    }

    /// A number with its unit: `0.24 mm`.
    pub fn after(self, number: impl std::fmt::Display, dimension: Dimension) -> String {
        format!("{number} {}", self.of(dimension)).trim_end().to_owned()
    }

    /// The name of an axis or a column: `x (mm)`.
    pub fn label(self, name: &str, dimension: Dimension) -> String {
        match self.of(dimension) {
            "" => name.to_owned(),
            unit => format!("{name} ({unit})"),
        }
    }
}

pub(super) const ADVICE: &str = "use plain numbers in consistent units, without the unit. Steel's 210 GPa is 210e3 \
     with mm, N and MPa, or 210e9 with m, N and Pa";

const UNITS: [&str; 31] = [
    "pa", "kpa", "mpa", "gpa", "bar", "atm", "psi", "ksi", "n", "kn", "mn", "lb", "lbf", "lbs", "kip", "kips", "kg",
    "m", "cm", "mm", "um", "µm", "μm", "nm", "km", "in", "inch", "ft", "deg", "degrees", "rad",
];

/// Whether the first word of `text` is a unit.
pub(super) fn begin(text: &str) -> bool {
    let text = text.trim_start();
    let word: String = text.chars().take_while(|c| c.is_alphabetic()).collect();
    text.starts_with('°') || UNITS.contains(&word.to_lowercase().as_str())
}

/// Whether a unit stands after a digit anywhere in `text`.
pub(super) fn follow_a_number(text: &str) -> bool {
    text.match_indices(|c: char| c.is_ascii_digit()).any(|(at, _)| begin(&text[at + 1..]))
}
