//! What each remedy changes in a scenario.

use crate::geometry::{Axis, Side};
use crate::key::WallKey;
use crate::remedy::Remedy;
use crate::scenario::{ETilde, Resolution, Scenario, SideCondition, Wall, WallRules};
use crate::scheme::{Acceleration, Scheme};

impl Remedy {
    pub fn apply(self, scenario: &mut Scenario) {
        match self {
            Self::ETilde(value) => scenario.lattice.e_tilde = ETilde::Value(value),
            Self::Resolution(resolution) => scenario.lattice.resolution = Resolution::Given(resolution),
            Self::ImprovedScheme => scenario.lattice.scheme = Scheme::Improved,
            Self::StandardRates => scenario.lattice = scenario.lattice.with_standard_rates(),
            Self::NoAcceleration => scenario.lattice.acceleration = Acceleration::NONE,
            Self::BalancedWalls => scenario.lattice.walls = WallRules::Balanced,
            Self::Courant(value) => scenario.waves.get_or_insert_default().courant = value,
            Self::Density(value) => scenario.material.density = Some(value),
            Self::Expansion(value) => scenario.material.expansion = value,
            Self::DensityOfRegion(index, value) => {
                scenario.regions.get_mut(index).into_iter().for_each(|region| region.density = Some(value));
            }
            Self::ExpansionOfRegion(index, value) => {
                scenario.regions.get_mut(index).into_iter().for_each(|region| region.expansion = Some(value));
            }
            Self::Statics => scenario.waves = None,
            Self::NoMeanLoad => scenario.mean_load = None,
            Self::Waves => _ = scenario.waves.get_or_insert_default(),
            Self::FreeSides(axis) => set_sides(scenario, axis, &SideCondition::Wall(Wall::Free)),
            Self::PeriodicSides(axis) => set_sides(scenario, axis, &SideCondition::Periodic),
            Self::LetSlide(key) => convert_wall(scenario, key, Wall::sliding),
            Self::Free(key) => scenario.set_wall(key, Some(Wall::Free)),
            Self::SlidingPin(key) => scenario.set_wall(key, Some(Wall::SlidingPin)),
            Self::Magnify(target) => scenario.set_magnified(target),
            Self::Pins => scenario.turn_short_supports_into_pins(),
            Self::Clamp(key) => convert_wall(scenario, key, Wall::clamped),
        }
    }
}

fn set_sides(scenario: &mut Scenario, axis: Axis, condition: &SideCondition) {
    for side in Side::ends_of(axis) {
        scenario.domain[side] = condition.clone();
    }
}

fn convert_wall(scenario: &mut Scenario, key: WallKey, convert: impl Fn(&Wall) -> Wall) {
    if let Some(wall) = scenario.wall_mut(key) {
        *wall = convert(wall);
    }
}
