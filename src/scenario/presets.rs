//! The scenarios that are built into the program.

use std::sync::OnceLock;

use super::Scenario;
use super::spelling::{choices, excerpt, same_name};
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PresetGroup {
    Paper,
    Loads,
    Walls,
    Benchmarks,
    Materials,
    Stability,
    Waves,
}

impl PresetGroup {
    pub const ALL: [Self; 7] =
        [Self::Paper, Self::Loads, Self::Walls, Self::Benchmarks, Self::Materials, Self::Stability, Self::Waves];

    pub fn title(self) -> &'static str {
        match self {
            Self::Paper => "From the paper",
            Self::Loads => "Loads and patterns",
            Self::Walls => "Edges and holes",
            Self::Benchmarks => "From engineering",
            Self::Materials => "Heat, two materials and unit cells",
            Self::Waves => "Elastic waves",
            Self::Stability => "Either side of the stability boundary",
        }
    }
}

pub(crate) struct Preset {
    pub name: &'static str,
    pub group: PresetGroup,
    text: &'static str,
    /// Cached, because the gallery asks for every preset in every frame.
    parsed: OnceLock<Scenario>,
}

macro_rules! presets {
    ($($group:ident $name:literal,)*) => {
        [$(Preset {
            name: $name,
            group: PresetGroup::$group,
            text: include_str!(concat!("../../presets/", $name, ".toml")),
            parsed: OnceLock::new(),
        }),*]
    };
}

pub(crate) static PRESETS: [Preset; 43] = presets![
    Paper "trig",
    Paper "separable",
    Paper "gaussian",
    Loads "pinch",
    Loads "whirl",
    Loads "ripples",
    Loads "marble",
    Loads "release",
    Loads "steel-sheet",
    Walls "kirsch",
    Walls "lame",
    Walls "cantilever",
    Walls "perforated",
    Walls "arch",
    Walls "pores",
    Walls "tuning-fork",
    Benchmarks "simply-supported",
    Benchmarks "howland",
    Benchmarks "cook",
    Benchmarks "l-bracket",
    Benchmarks "nafems-le1",
    Benchmarks "footing",
    Benchmarks "fillet",
    Benchmarks "hertz",
    Materials "bimetal",
    Materials "hot-tube",
    Materials "inclusion",
    Materials "fibre-composite",
    Materials "auxetic-pattern",
    Stability "auxetic-unstable",
    Stability "auxetic-stable",
    Stability "cork-unstable",
    Stability "cork-stable",
    Stability "rubber-unstable",
    Stability "rubber-stable",
    Stability "auxetic-tied",
    Waves "point-source",
    Waves "rayleigh",
    Waves "lamb",
    Waves "ringing-bar",
    Waves "scattering",
    Waves "manufactured-wave",
    Waves "past-the-limit",
];

impl Preset {
    pub fn scenario(&self) -> Scenario {
        self.parsed.get_or_init(|| self.text.parse().expect("every preset is parsed and solved by a test")).clone()
    }
}

impl Scenario {
    /// A scenario that is built in, such as `trig`, `gaussian` or `kirsch`.
    ///
    /// # Errors
    /// If no preset has that name. The message lists the names.
    pub fn preset(name: &str) -> Result<Self> {
        PRESETS.iter().find(|preset| same_name(name, preset.name)).map(Preset::scenario).ok_or_else(|| {
            let names = PRESETS.each_ref().map(|preset| preset.name);
            Error::input(format!("there is no preset \"{}\"; {}", excerpt(name), choices(name, &names)))
        })
    }
}
