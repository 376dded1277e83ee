//! The choice of Ẽ and of the acceleration, and the relaxation times that follow from them.

use crate::error::{Error, Result};
use crate::number::brief;
use crate::remedy::Remedy;
use crate::scenario::{ETilde, Scenario};
use crate::scenario::{Material, SideCondition, Wall};
use crate::scheme::optimum::{BestETilde, ETildeSearch, USUAL_E_TILDE};
use crate::scheme::stability::SearchDepth;
use crate::scheme::{Acceleration, MaterialPoint, RelaxationTimes};
use crate::solver::ability::Ability;

/// The numbers that define the collision, with "auto" resolved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct CollisionParameters {
    /// Before the acceleration.
    pub point: MaterialPoint,
    pub acceleration: f64,
    pub rates: RelaxationTimes,
    /// Ẽ was chosen automatically, and a more accurate value is unstable.
    pub set_by_stability: bool,
}

impl Scenario {
    pub(crate) fn e_tilde_search(&self) -> ETildeSearch {
        ETildeSearch { scheme_settings: self.scheme_settings(), nu: self.material.planar_nu() }
    }

    /// The most accurate Ẽ that is stable, where the error can be estimated.
    pub(crate) fn best_e_tilde(&self) -> Option<BestETilde> {
        self.can(Ability::EstimateError).then(|| self.e_tilde_search().best(SearchDepth::Thorough))?
    }
}

impl CollisionParameters {
    pub fn of(scenario: &Scenario) -> Result<Self> {
        Self::given(scenario, || scenario.best_e_tilde())
    }

    /// For a subdomain of another material.
    pub(super) fn with_walls(scenario: &Scenario, material: &Material) -> Result<Self> {
        let mut filled = Scenario { material: *material, regions: Vec::new(), ..scenario.clone() };
        filled.domain.sides.fill(SideCondition::Wall(Wall::Free));
        Self::of(&filled)
    }

    /// `best` is asked only if Ẽ is to be chosen, since the search takes time.
    pub fn given(scenario: &Scenario, best: impl FnOnce() -> Option<BestETilde>) -> Result<Self> {
        let search = scenario.e_tilde_search();

        let chosen = match scenario.lattice.e_tilde {
            ETilde::Value(e_tilde) => Some((e_tilde, false)),
            // Such a scheme is stable for every Ẽ or for none, and a run can show which.
            ETilde::Auto if !search.affects_accuracy() => Some((USUAL_E_TILDE, false)),
            ETilde::Auto if !search.scheme_settings.walls => best().map(|best| (best.e_tilde, best.set_by_stability)),
            ETilde::Auto if search.is_stable(USUAL_E_TILDE, SearchDepth::Thorough) => Some((USUAL_E_TILDE, false)),
            ETilde::Auto => search.nearest_stable(USUAL_E_TILDE).map(|e_tilde| (e_tilde, true)),
        };
        let other_scheme = search.scheme_settings.scheme.sets_relaxation_times().then_some(Remedy::ImprovedScheme);
        let Some((e_tilde, set_by_stability)) = chosen else {
            let problem = "no value is stable with this ν, scheme and rates. Give a number, or use the improved scheme \
                           with the standard rates";
            return Err(
                Error::at_key("lattice.e_tilde", problem).with_remedy(other_scheme.or(Some(Remedy::StandardRates)))
            );
        };
        let point = MaterialPoint { e_tilde, nu: search.nu };
        let rates = search.scheme_settings.rates(point).ok_or_else(|| {
            let works = search.nearest_stable(e_tilde);
            let remedy = works
                .map_or("No Ẽ works at this ν: use the improved scheme".to_owned(), |e| format!("Ẽ = {e} works"));
            let e_tilde = brief(e_tilde, 5);
            let nu = brief(scenario.material.nu, 5);
            let problem =
                format!("the fourth-order scheme has no positive τ3 and τ4 at Ẽ = {e_tilde}, ν = {nu}. {remedy}");
            Error::at_key("lattice.e_tilde", problem).with_remedy(works.map(Remedy::ETilde).or(other_scheme))
        })?;
        let (acceleration, rates) = match scenario.lattice.acceleration {
            Acceleration::Auto if scenario.can(Ability::Accelerate) => {
                let nx = scenario.resolution();
                let factor = rates.best_acceleration(nx, scenario.rows().unwrap_or(nx));
                (factor, rates.accelerated(factor))
            }
            given => (given.fixed_factor(), rates),
        };
        Ok(Self { point, acceleration, rates, set_by_stability })
    }

    /// Such as "Ẽ = 0.085, acceleration 64".
    pub fn in_words(&self, digits: usize) -> String {
        let e_tilde = format!("Ẽ = {}", brief(self.point.e_tilde, digits));
        if self.acceleration == 1.0 {
            e_tilde
        } else {
            format!("{e_tilde}, acceleration {}", brief(self.acceleration, digits))
        }
    }

    /// The Young's modulus in lattice units, which the steps use.
    pub fn lattice_young(&self) -> f64 {
        self.acceleration * self.point.e_tilde
    }
}
