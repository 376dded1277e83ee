//! What can be done with a problem, and why not. Everything outside the solver asks here.

use crate::scenario::Scenario;
use crate::scheme::Tau4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ability {
    /// Find the steady state without stepping.
    SolveDirectly,
    /// Go to a step in mid-run without stepping.
    GoDirectlyToStep,
    /// Predict how fast a run converges or grows.
    PredictRate,
    /// Estimate the error from Ẽ, and so recommend one.
    EstimateError,
    /// Correct the load, as the improved scheme does.
    CorrectLoad,
    FourthOrder,
    /// Reach the steady state in a number of steps that grows as N.
    Accelerate,
    /// Let τ₄ follow τs.
    TieTau4,
    /// Measure errors against a solution of the continuous equations.
    Compare,
    /// Report the reactions, and the peak stress on a wall.
    Reactions,
    /// Show the stress along the edge of a hole.
    HoopStress,
    /// Show the populations of a node.
    Inspect,
    /// Strike or pluck the body.
    Strike,
    /// Choose between the plain and the balanced wall rules.
    ChooseWallRules,
    /// Solve a part of the body again on finer lattices.
    Magnify,
    /// Find the natural frequencies.
    Modes,
}

impl Scenario {
    pub(crate) fn can(&self, ability: Ability) -> bool {
        self.why_not(ability).is_none()
    }

    /// Why something cannot be done, if it cannot.
    pub(crate) fn why_not(&self, ability: Ability) -> Option<&'static str> {
        if ability == Ability::Modes {
            return self.why_no_modes();
        }
        if self.is_dynamic() {
            return self.why_not_for_waves(ability);
        }
        if ability == Ability::Strike {
            return Some("A static body has no inertia. Switch to waves to strike it");
        }
        if !self.has_walls() {
            return self.why_not_without_walls(ability);
        }
        Some(match ability {
            Ability::GoDirectlyToStep => {
                "Going straight to a step needs a periodic body. Skip to steady works with walls too"
            }
            Ability::PredictRate => "The theory leaves the walls out",
            Ability::EstimateError => {
                "The error estimate holds for periodic bodies only. With walls, Ẽ near 0.15 works well"
            }
            Ability::CorrectLoad => "With walls the load is not corrected, so this is the same as the standard scheme",
            Ability::FourthOrder => "Fourth order needs a periodic body: the wall rules are of second order",
            Ability::Accelerate => "Acceleration needs a periodic body: it makes the wall rules unstable",
            Ability::TieTau4 => "The wall rules hold for θ = 1/3 and τ₄ = 1/2 only",
            Ability::Inspect if self.is_composite() => {
                "Each material has a lattice of its own, and the inspector shows only one"
            }
            Ability::ChooseWallRules if self.is_composite() => {
                "The plain walls leak force, so they cannot bond two materials"
            }
            Ability::Compare if self.exact.is_none() => "This body has walls and no exact solution to compare with",
            _ => return None,
        })
    }

    fn why_no_modes(&self) -> Option<&'static str> {
        if self.is_open() {
            return Some(
                "Waves leave through an absorbing side, so this body has no natural frequencies. Make that side fixed or free",
            );
        }
        self.material.density.is_none().then_some(
            "Natural frequencies need the density. Give it in the units of E and of the lengths: steel has 7850 with m \
             and Pa, and 7.85e-9 with mm and MPa",
        )
    }

    fn why_not_without_walls(&self, ability: Ability) -> Option<&'static str> {
        Some(match ability {
            Ability::Reactions => "A body without walls has no supports",
            Ability::Magnify => {
                "Magnifying needs a body with walls or holes. Without them, a fine lattice is quick: raise the resolution"
            }
            Ability::TieTau4 if self.lattice.scheme.sets_relaxation_times() => "A fourth-order scheme sets τ₄ itself",
            Ability::FourthOrder if self.lattice.tau4.is_some_and(Tau4::is_tied) => {
                "A fourth-order scheme sets τ₄ itself, so τ₄ cannot stay tied. Press Standard rates, under Advanced"
            }
            _ => return None,
        })
    }

    fn why_not_for_waves(&self, ability: Ability) -> Option<&'static str> {
        Some(match ability {
            Ability::SolveDirectly | Ability::GoDirectlyToStep => {
                "Waves have no steady state and no direct route: take the steps"
            }
            Ability::EstimateError
            | Ability::CorrectLoad
            | Ability::FourthOrder
            | Ability::Accelerate
            | Ability::TieTau4
            | Ability::ChooseWallRules => "This belongs to the static scheme. Waves have only the Courant number",
            Ability::Reactions => "The reactions of a body that moves do not balance its loads",
            Ability::HoopStress => "For waves a hole is a staircase, on which the stress does not converge",
            Ability::Magnify => {
                "Waves cannot be magnified: the edges of a box would reflect the short waves that only its finer lattice carries"
            }
            Ability::Inspect => "The inspector shows the eight populations of the static scheme",
            Ability::Compare if self.exact.is_none() => "These waves have no exact solution to compare with",
            Ability::Compare | Ability::PredictRate | Ability::Strike | Ability::Modes => return None,
        })
    }
}
