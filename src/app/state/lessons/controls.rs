//! The parts of the window that a lesson can point at, or hide.

use serde::Deserialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::app) enum Control {
    // The side panel.
    Size,
    Material,
    Nu,
    ETilde,
    BestETilde,
    Acceleration,
    Courant,
    /// The density, the duration and the drag.
    WaveSettings,
    Resolution,
    Scheme,
    Verdict,
    NearestStable,
    Hole,
    Region,
    WallRules,
    Rates,
    Theta,
    Tau3,
    Tau4,
    /// The warnings at the bottom of the side panel.
    Notes,

    // The bars.
    Run,
    Step,
    Restart,
    Skip,
    ConvergenceTab,

    /// All that the tab shows.
    View,
    Numbers,
    /// The moduli of a unit cell.
    Moduli,
    Magnify,
    Modes,
    RunMode,
    Plots,
    MapAxes,
    TestMap,
    /// The slider that ties τ₄, and the buttons that do.
    Tie,
    StableRange,
    Norm,
    WorstMode,
    Lattices,
    ByStepping,
    FiniteElements,
    Pin,
    Follow,
    Fronts,
}
