//! The five parameters that decide stability, and map ranges over any two of them.

use serde::Deserialize;

use crate::number::typeset;
use crate::scheme::optimum::ETildeSearch;
use crate::scheme::{MaterialPoint, RelaxationTimes, SchemeSettings, Tau4};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum MapParameter {
    ETilde,
    Nu,
    Theta,
    Tau3,
    Tau4,
}

impl MapParameter {
    pub const ALL: [Self; 5] = [Self::ETilde, Self::Nu, Self::Theta, Self::Tau3, Self::Tau4];

    pub fn symbol(self) -> &'static str {
        ["Ẽ", "ν", "θ", "τ₃", "τ₄"][self as usize]
    }

    pub fn key(self) -> &'static str {
        ["e_tilde", "nu", "theta", "tau3", "tau4"][self as usize]
    }

    pub fn is_logarithmic(self) -> bool {
        !matches!(self, Self::Nu | Self::Theta)
    }

    /// Its range on a map that is fully zoomed out.
    pub const fn range(self) -> [f64; 2] {
        match self {
            Self::ETilde => [0.003, 2.0],
            Self::Nu => [-1.0, 1.0],
            Self::Theta => [0.0, 1.0],
            Self::Tau3 | Self::Tau4 => [0.01, 10.0],
        }
    }

    /// Why it cannot be chosen with these settings, if it cannot.
    pub fn why_not(self, SchemeSettings { scheme, walls, .. }: SchemeSettings) -> Option<&'static str> {
        match self {
            Self::Theta | Self::Tau4 if walls => Some("The wall rules hold for θ = 1/3 and τ₄ = 1/2 only"),
            Self::Theta | Self::Tau3 | Self::Tau4 if scheme.sets_theta() => {
                Some("This scheme sets θ, τ₃ and τ₄ itself")
            }
            Self::Tau3 | Self::Tau4 if scheme.sets_relaxation_times() => Some("This scheme sets τ₃ and τ₄ itself"),
            _ => None,
        }
    }

    /// The value at this share of the way through a range, as an axis shows it.
    fn between(self, [low, high]: [f64; 2], share: f64) -> f64 {
        if self.is_logarithmic() { low * (high / low).powf(share) } else { low + share * (high - low) }
    }

    fn share_of(self, [low, high]: [f64; 2], value: f64) -> f64 {
        if self.is_logarithmic() { (value / low).ln() / (high / low).ln() } else { (value - low) / (high - low) }
    }
}

/// A value for each parameter, and the scheme.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ParameterSet {
    pub scheme_settings: SchemeSettings,
    pub point: MaterialPoint,
}

impl ParameterSet {
    /// Ẽ and ν are placeholders, which a map of the (Ẽ, ν) plane replaces at each point.
    pub fn of(scheme_settings: SchemeSettings) -> Self {
        Self { scheme_settings, point: MaterialPoint { e_tilde: 1.0, nu: 0.0 } }
    }

    pub fn get(self, parameter: MapParameter) -> f64 {
        match parameter {
            MapParameter::ETilde => self.point.e_tilde,
            MapParameter::Nu => self.point.nu,
            MapParameter::Theta => self.scheme_settings.theta,
            MapParameter::Tau3 => self.scheme_settings.tau3,
            MapParameter::Tau4 => self.scheme_settings.tau4.value(self.scheme_settings.formal_rates(self.point).tau_s),
        }
    }

    pub fn with(mut self, parameter: MapParameter, value: f64) -> Self {
        match parameter {
            MapParameter::ETilde => self.point.e_tilde = value,
            MapParameter::Nu => self.point.nu = value,
            MapParameter::Theta => self.scheme_settings.theta = value,
            MapParameter::Tau3 => self.scheme_settings.tau3 = value,
            MapParameter::Tau4 => self.scheme_settings.tau4 = Tau4::Fixed(value),
        }
        self
    }

    pub fn rates(self) -> Option<RelaxationTimes> {
        self.scheme_settings.rates(self.point)
    }

    pub fn e_tilde_search(self) -> ETildeSearch {
        ETildeSearch { scheme_settings: self.scheme_settings, nu: self.point.nu }
    }

    /// Such as "Ẽ = 0.1, ν = 0.3".
    pub fn in_words(self, parameters: impl IntoIterator<Item = MapParameter>, digits: usize) -> String {
        let written = |parameter: MapParameter| match parameter {
            MapParameter::Tau4 => self.scheme_settings.tau4.in_words(digits),
            _ => format!("{} = {}", parameter.symbol(), typeset(self.get(parameter), digits)),
        };
        parameters.into_iter().map(written).collect::<Vec<_>>().join(", ")
    }
}

/// The values of a map's two parameters: the horizontal one, then the vertical one.
pub(crate) type MapPoint = [f64; 2];

/// The two parameters of a map, and the range of each.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct MapRange {
    pub parameters: [MapParameter; 2],
    pub ranges: [[f64; 2]; 2],
}

impl MapRange {
    pub const WHOLE: Self = Self::over([MapParameter::ETilde, MapParameter::Nu]);
    pub const LOBE: Self = Self { ranges: [[0.003, 0.6], [0.994, 1.0]], ..Self::WHOLE };

    pub const fn over(parameters: [MapParameter; 2]) -> Self {
        Self { parameters, ranges: [parameters[0].range(), parameters[1].range()] }
    }

    pub fn zoomed_out(self) -> Self {
        Self::over(self.parameters)
    }

    /// Whether its axes are those of the paper, Ẽ and ν.
    pub fn is_usual(self) -> bool {
        self.parameters == Self::WHOLE.parameters
    }

    pub fn covers(self, other: Self) -> bool {
        let holds = |(has, needs): (&[f64; 2], [f64; 2])| has[0] <= needs[0] && has[1] >= needs[1];
        self.parameters == other.parameters && self.ranges.iter().zip(other.ranges).all(holds)
    }

    /// The point at these fractions of the width and the height.
    pub fn at_shares(self, shares: [f64; 2]) -> MapPoint {
        [0, 1].map(|axis| self.parameters[axis].between(self.ranges[axis], shares[axis]))
    }

    pub fn shares_of(self, spot: MapPoint) -> [f64; 2] {
        [0, 1].map(|axis| self.parameters[axis].share_of(self.ranges[axis], spot[axis]))
    }

    /// The point at a position counted in cells, where 0 is the middle of the first of `cells`.
    pub fn spot(self, place: [f64; 2], cells: usize) -> MapPoint {
        self.at_shares(place.map(|index| (index + 0.5) / cells as f64))
    }

    /// The middle of a cell, numbered along the rows.
    pub fn centre(self, cell: usize, cells: usize) -> MapPoint {
        self.spot([(cell % cells) as f64, (cell / cells) as f64], cells)
    }

    /// `rest` gives the parameters that are not on an axis.
    pub fn setting(self, rest: ParameterSet, [x, y]: MapPoint) -> ParameterSet {
        rest.with(self.parameters[0], x).with(self.parameters[1], y)
    }

    pub fn point_of(self, setting: ParameterSet) -> MapPoint {
        self.parameters.map(|parameter| setting.get(parameter))
    }

    /// `setting` with fixed values for the two axis parameters, so that all settings on one map give the same result.
    pub fn rest_of(self, setting: ParameterSet) -> ParameterSet {
        self.setting(setting, self.zoomed_out().at_shares([0.5; 2]))
    }
}
