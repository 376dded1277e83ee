//! The effective properties of a unit cell, with their uncertainty and their bounds.

use glam::{DMat3, DVec3};

use super::probes::snapshot::Snapshot;
use super::probes::solution::Solution;
use super::uncertainty::advice::Doubt;
use super::uncertainty::checked_answer::CheckedAnswer;
use super::uncertainty::features::Features;
use super::uncertainty::lattice_check::{Compared, LatticeCheck};
use crate::error::{Error, Result};
use crate::geometry::Vector;
use crate::notice::Notice;
use crate::scenario::{Dimension, Material, Scenario};
use crate::solver::{CellResponse, CellStiffness, Problem, Simulation, SolveMethod};
use crate::stress::Stress;
use crate::task::Task;
use crate::uncertain::Uncertain;

/// The direct solver leaves about this relative error.
const ROUND_OFF: f64 = 1e-10;
/// In a list of numbers, one below this share of the largest is written as zero.
const LEAST_SHOWN: f64 = 1e-6;

/// The engineering constants of a cell, in the plane.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellConstant {
    YoungX,
    YoungY,
    Shear,
    NuXY,
    NuYX,
}

impl CellConstant {
    pub const ALL: [Self; 5] = [Self::YoungX, Self::YoungY, Self::Shear, Self::NuXY, Self::NuYX];

    /// The symbol, and what it means.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::YoungX => ("E_{x}", "Young's modulus along x"),
            Self::YoungY => ("E_{y}", "Young's modulus along y"),
            Self::Shear => ("G", "shear modulus"),
            Self::NuXY => ("ν_{xy}", "Poisson's ratio for a pull along x"),
            Self::NuYX => ("ν_{yx}", "Poisson's ratio for a pull along y"),
        }
    }

    pub fn dimension(self) -> Dimension {
        if matches!(self, Self::NuXY | Self::NuYX) { Dimension::Pure } else { Dimension::Stress }
    }

    pub fn of(self, stiffness: CellStiffness) -> f64 {
        match self {
            Self::YoungX => stiffness.young_along(Vector::X),
            Self::YoungY => stiffness.young_along(Vector::Y),
            Self::Shear => stiffness.shear(),
            Self::NuXY => stiffness.nu_along(Vector::X),
            Self::NuYX => stiffness.nu_along(Vector::Y),
        }
    }
}

/// No arrangement of the same materials is stiffer than Voigt's bound, or softer than Reuss's.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MixtureBounds {
    /// The mean stiffness, as if the strain were uniform.
    voigt: CellStiffness,
    /// The inverse of the mean compliance, as if the stress were uniform. With a hole it is zero, and `None`.
    reuss: Option<CellStiffness>,
    /// The share of the cell that is not holes.
    pub solid_fraction: f64,
}

impl MixtureBounds {
    pub fn of(cell: &Problem) -> Self {
        let parts = || {
            cell.homogeneous_parts()
                .map(|part| (part.region.area() / cell.region.frame.area(), stiffness_of(&part.material)))
        };
        let voigt: DMat3 = parts().map(|(fraction, stiffness)| fraction * stiffness).sum();
        let compliance: DMat3 = parts().map(|(fraction, stiffness)| fraction * stiffness.inverse()).sum();
        Self {
            voigt: CellStiffness(voigt),
            reuss: cell.region.rings.is_empty().then(|| CellStiffness(compliance.inverse())),
            solid_fraction: cell.region.area() / cell.region.frame.area(),
        }
    }

    /// Reuss's and Voigt's. Poisson's ratio has no such bounds.
    pub fn on(&self, constant: CellConstant) -> Option<[f64; 2]> {
        let bounds = [self.reuss.map_or(0.0, |reuss| constant.of(reuss)), constant.of(self.voigt)];
        (constant.dimension() == Dimension::Stress).then_some(bounds)
    }
}

fn stiffness_of(material: &Material) -> DMat3 {
    let [x, y, z] = DVec3::AXES.map(|unit| material.stress_under(Stress::of_engineering_strain(unit)).components());
    DMat3::from_cols(x, y, z)
}

/// A cell's response, and how far it can be trusted.
#[derive(Clone, Copy)]
pub(crate) struct CheckedCell<'a> {
    pub problem: &'a Problem,
    pub response: &'a CellResponse,
    /// `None` for a cell without holes or regions, which is exact.
    check: Option<&'a LatticeCheck<Solution>>,
}

impl<'a> CheckedCell<'a> {
    /// `None` if the problem is no cell, or needs an `estimate` and has none.
    pub fn new(problem: &'a Problem, estimate: Option<&'a CheckedAnswer>) -> Option<Self> {
        Self::with_check(problem, estimate.map(|estimate| &estimate.check))
    }

    fn with_check(problem: &'a Problem, check: Option<&'a LatticeCheck<Solution>>) -> Option<Self> {
        let is_checked = check.is_some() || !problem.scenario.has_walls();
        is_checked.then_some(Self { problem, response: problem.cell()?, check })
    }

    /// The error of something of the size `scale`. `change` gives how much it differs on another lattice.
    fn error(&self, scale: f64, change: impl Fn(&CellResponse) -> f64) -> f64 {
        let Some(check) = self.check else { return 0.0 };
        let of_lattice = check.error(Compared::One, |other| other.snapshot.problem.cell().map_or(0.0, &change));
        of_lattice + check.features.softening * scale.abs()
    }

    fn value(&self, of: impl Fn(&CellResponse) -> f64) -> Uncertain {
        let value = of(self.response);
        Uncertain {
            value,
            uncertainty: self.error(value, |other| (of(other) - value).abs()).max(ROUND_OFF * value.abs()),
        }
    }

    /// Of the mean strain or the mean stress. All three get the uncertainty of the least certain.
    pub fn components(&self, of: fn(&CellResponse) -> DVec3) -> [Uncertain; 3] {
        let own = of(self.response);
        let uncertainty = self
            .error(own.abs().max_element(), |other| (of(other) - own).abs().max_element())
            .max(LEAST_SHOWN * own.abs().max_element());
        own.to_array().map(|value| Uncertain { value, uncertainty })
    }

    /// One constant alone can agree on two lattices by chance. So each gets the uncertainty of the whole stiffness.
    pub fn constant(&self, constant: CellConstant) -> Uncertain {
        let own = self.value(|response| constant.of(response.stiffness));
        let least = match constant.dimension() {
            Dimension::Stress => self.relative_uncertainty() * own.value,
            _ => self.relative_uncertainty() / 2.0,
        };
        Uncertain { uncertainty: own.uncertainty.max(least), ..own }
    }

    /// The largest relative error of the stiffness against any mean strain.
    pub fn relative_uncertainty(&self) -> f64 {
        let compliance = self.response.stiffness.0.inverse();
        // The root of the sum of the squared eigenvalues, which is a little above the largest.
        let size = |change: DMat3| (change * change).diagonal().element_sum().abs().sqrt();
        self.error(1.0, |other| size(compliance * other.stiffness.0 - DMat3::IDENTITY)).max(ROUND_OFF)
    }

    pub fn entry(&self, row: usize, column: usize) -> Uncertain {
        self.response.stiffness.entry(row, column, self.relative_uncertainty().max(LEAST_SHOWN))
    }

    pub fn doubt(&self) -> Doubt {
        Doubt::about("the stiffness of the cell", self.relative_uncertainty())
    }

    /// A warning, if the lattice is too coarse for the stiffness.
    pub fn notice(&self) -> Option<Notice> {
        self.check?.too_coarse(self.doubt())
    }
}

/// The pattern of a scenario as a unit cell, solved and checked on other lattices.
pub(crate) struct SolvedCell {
    pub solution: Solution,
    pub check: Option<LatticeCheck<Solution>>,
}

impl SolvedCell {
    pub fn of(scenario: &Scenario, task: &Task) -> Result<Self> {
        let solve = |cell: &Scenario, task: &Task| {
            let simulation = Simulation::solved(cell, SolveMethod::Direct, task)?;
            Ok(Solution::of_nodes(Snapshot::of(&simulation), simulation.route(), &|_| true))
        };
        let solution = solve(&scenario.as_cell()?, &task.share(0, 2))?;
        let problem = solution.snapshot.problem.clone();
        let on_other_lattices = || LatticeCheck::new(problem, Features::of(&solution), 1.0, &task.share(1, 2), solve);
        let check = scenario.has_walls().then(on_other_lattices).transpose()?;
        Ok(Self { solution, check })
    }

    pub fn checked(&self) -> Result<CheckedCell<'_>> {
        let checked = CheckedCell::with_check(&self.solution.snapshot.problem, self.check.as_ref());
        checked.ok_or_else(|| Error::failed("the stiffness of this cell was not found"))
    }
}
