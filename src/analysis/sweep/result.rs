//! The results that a sweep can follow, and their names.

use crate::analysis::cell::CellConstant;
use crate::analysis::convergence::monitored::MonitoredQuantity;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::section::SectionValue;
use crate::key::{Key, WallKey};
use crate::scenario::{Dimension, Scenario};
use crate::solver::{Ability, SolveMethod};

/// What is done with each case. These are the commands `run`, `modes` and `cell`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Analysis {
    Run(SolveMethod),
    /// This many of the lowest.
    Modes(usize),
    Cell,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum SweptResult {
    LargestDisplacement,
    Peak,
    /// At the point with this index.
    AtPoint(usize, Quantity),
    OnTheCut(SectionValue),
    /// The part 0 is along x, 1 is along y, and 2 is the moment.
    Reaction(WallKey, usize),
    Error(Norm),
    /// Of the mode with this number, counted from 1.
    Frequency(usize),
    Cell(CellConstant),
    /// E*/E: the cell's Young's modulus along x, over that of the body's own material.
    StiffnessRatio,
    SolidFraction,
}

impl Analysis {
    pub const USUAL_MODES: usize = 6;

    /// Those that a scenario allows.
    pub fn all_for(scenario: &Scenario) -> Vec<Self> {
        let of_cell = scenario.is_cell().then_some(Self::Cell);
        let of_modes = scenario.can(Ability::Modes).then_some(Self::Modes(Self::USUAL_MODES));
        of_cell.into_iter().chain([Self::Run(SolveMethod::Direct)]).chain(of_modes).collect()
    }

    /// All its results for a scenario that is read at this many `points`. The likeliest to be wanted is the first.
    pub fn results(self, scenario: &Scenario, points: usize) -> Vec<SweptResult> {
        match self {
            Self::Run(_) => results_of_a_run(scenario, points),
            Self::Modes(count) => (1..=count).map(SweptResult::Frequency).collect(),
            Self::Cell => {
                let constants = CellConstant::ALL.map(SweptResult::Cell);
                [SweptResult::StiffnessRatio, SweptResult::SolidFraction].into_iter().chain(constants).collect()
            }
        }
    }
}

fn results_of_a_run(scenario: &Scenario, points: usize) -> Vec<SweptResult> {
    let mut results = Vec::new();
    let has_supports = scenario.can(Ability::Reactions);
    if has_supports && scenario.cut.is_some() {
        results.extend(SectionValue::ALL.into_iter().rev().map(SweptResult::OnTheCut));
    }
    if scenario.can(Ability::Compare) {
        results.extend(Norm::OF_LATTICE.map(SweptResult::Error));
    }
    results.extend([SweptResult::LargestDisplacement, SweptResult::Peak]);
    for point in 0..points {
        let quantities = Quantity::at_a_point(scenario);
        results.extend(quantities.map(|(_, quantity)| SweptResult::AtPoint(point, quantity)));
    }
    for (wall, _) in scenario.walls().filter(|(_, wall)| has_supports && wall.is_support()) {
        results.extend([0, 1, 2].map(|part| SweptResult::Reaction(wall, part)));
    }
    results
}

impl SweptResult {
    /// Its name in a table, on the command line and in a lesson.
    pub fn key(self) -> String {
        match self {
            Self::LargestDisplacement => "largest_displacement".to_owned(),
            Self::Peak => "peak".to_owned(),
            Self::AtPoint(index, quantity) => format!("point[{}].{}", index + 1, quantity.key()),
            Self::OnTheCut(which) => format!("cut.{}", which.words()[0]),
            Self::Reaction(wall, part) => format!("reaction.{wall}.{}", ["x", "y", "moment"][part]),
            Self::Error(norm) => format!("errors.{}", norm.key()),
            Self::Frequency(mode) => format!("mode[{mode}].frequency"),
            Self::Cell(constant) => ["young_x", "young_y", "shear", "nu", "nu_yx"][constant as usize].to_owned(),
            Self::StiffnessRatio => "young_ratio".to_owned(),
            Self::SolidFraction => "solid_fraction".to_owned(),
        }
    }

    pub fn label(self) -> String {
        match self {
            Self::LargestDisplacement => MonitoredQuantity::LargestDisplacement.label(),
            Self::Peak => MonitoredQuantity::Peak.label(),
            Self::AtPoint(index, quantity) => format!("{} at probe {}", quantity.symbol(), index + 1),
            Self::OnTheCut(SectionValue::Concentration) => "stress concentration K_{t}".to_owned(),
            Self::OnTheCut(SectionValue::Peak) => "peak stress on the cut".to_owned(),
            Self::OnTheCut(which) => format!("{} on the cut", which.words()[1].to_lowercase()),
            Self::Reaction(wall, _) => format!("reaction {} of {}", self.symbol(), Key::new(wall).in_words()),
            Self::Error(norm) => format!("error of {}", norm.label()),
            Self::Frequency(mode) => format!("frequency of mode {mode}"),
            Self::Cell(constant) => format!("effective {}", constant.words().1),
            Self::StiffnessRatio => "relative stiffness E*/E".to_owned(),
            Self::SolidFraction => "solid fraction".to_owned(),
        }
    }

    /// A shorter name, for an axis or a column.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::LargestDisplacement => MonitoredQuantity::LargestDisplacement.symbol(),
            Self::Peak => MonitoredQuantity::Peak.symbol(),
            Self::AtPoint(_, quantity) => quantity.symbol(),
            Self::OnTheCut(which) => which.words()[1],
            Self::Reaction(_, part) => ["F_{x}", "F_{y}", "M_{origin}"][part],
            Self::Error(_) => "relative error",
            Self::Frequency(_) => "frequency",
            Self::Cell(constant) => constant.words().0,
            Self::StiffnessRatio => "E*/E",
            Self::SolidFraction => "solid fraction",
        }
    }

    pub fn dimension(self) -> Dimension {
        match self {
            Self::LargestDisplacement => Dimension::Length,
            Self::Peak => Dimension::Stress,
            Self::AtPoint(_, quantity) => quantity.dimension(),
            Self::OnTheCut(which) => which.dimension(),
            Self::Reaction(_, 2) => Dimension::Moment,
            Self::Reaction(..) => Dimension::Force,
            Self::Frequency(_) => Dimension::Frequency,
            Self::Cell(constant) => constant.dimension(),
            Self::Error(_) | Self::StiffnessRatio | Self::SolidFraction => Dimension::Pure,
        }
    }

    /// The analysis that gives it.
    pub fn analysis(self) -> Analysis {
        match self {
            Self::Frequency(mode) => Analysis::Modes(mode.max(Analysis::USUAL_MODES)),
            Self::Cell(_) | Self::StiffnessRatio | Self::SolidFraction => Analysis::Cell,
            _ => Analysis::Run(SolveMethod::Direct),
        }
    }
}
