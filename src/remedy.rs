//! Changes to a scenario that would fix an error or remove a warning. The window offers them as buttons.

use crate::geometry::Axis;
use crate::key::MagnifyTarget;
use crate::key::WallKey;
use crate::number::typeset;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Remedy {
    ETilde(f64),
    Resolution(usize),
    ImprovedScheme,
    StandardRates,
    NoAcceleration,
    BalancedWalls,
    Waves,
    Courant(f64),
    Density(f64),
    Expansion(f64),
    DensityOfRegion(usize, f64),
    ExpansionOfRegion(usize, f64),
    Statics,
    NoMeanLoad,
    /// For the two sides at the ends of an axis.
    FreeSides(Axis),
    PeriodicSides(Axis),
    /// For a wall that prescribes only one component of the displacement.
    LetSlide(WallKey),
    Clamp(WallKey),
    Free(WallKey),
    SlidingPin(WallKey),
    /// For short supports that were meant as pins.
    Pins,
    Magnify(MagnifyTarget),
}

impl Remedy {
    pub fn label(self) -> String {
        match self {
            Self::ETilde(value) => format!("Use Ẽ = {value}"),
            Self::Resolution(resolution) => format!("Use N = {resolution}"),
            Self::ImprovedScheme => "Use improved".to_owned(),
            Self::StandardRates => "Use standard rates".to_owned(),
            Self::NoAcceleration => "Do not accelerate".to_owned(),
            Self::BalancedWalls => "Use balanced walls".to_owned(),
            Self::Courant(value) => format!("Use C = {value}"),
            Self::Density(value) | Self::DensityOfRegion(_, value) => format!("Use ρ = {}", typeset(value, 4)),
            Self::Expansion(value) | Self::ExpansionOfRegion(_, value) => format!("Use α = {}", typeset(value, 4)),
            Self::Statics => "Switch to statics".to_owned(),
            Self::NoMeanLoad => "Remove the mean load".to_owned(),
            Self::Waves => "Switch to waves".to_owned(),
            Self::FreeSides(_) => "Make them free".to_owned(),
            Self::PeriodicSides(_) => "Keep periodic".to_owned(),
            Self::LetSlide(_) => "Let it slide".to_owned(),
            Self::Free(_) => "Make it free".to_owned(),
            Self::SlidingPin(_) => "Make it a sliding pin".to_owned(),
            Self::Magnify(MagnifyTarget::Peak) => "Magnify the peak".to_owned(),
            Self::Magnify(_) => "Magnify there".to_owned(),
            Self::Pins => "Use pins".to_owned(),
            Self::Clamp(_) => "Keep clamped".to_owned(),
        }
    }
}
