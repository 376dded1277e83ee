//! Templates for new scenarios. Each body with walls has a support and a load, so that it can be solved at once.

use super::Scenario;

const STEEL: &str = r#"
units = "mm"
material = { young = 210e3, nu = 0.3, density = 7.85e-9, expansion = 12e-6 }
"#;

const BEAM: &str = r#"
title = "Beam"
domain = { width = 100, height = 10, left = "fixed", right = { force = [0, -50] }, bottom = "free", top = "free" }
"#;

const BEAM_ON_PINS: &str = r#"
title = "Beam on pins"
description = "Simply supported. Click the arrow to change the load."
domain = { origin = [-2, 0], width = 104, height = 10, left = "free", right = "free", bottom = "free", top = "free" }
segment = [
    { from = [-1, 0], to = [1, 0], wall = "pin" },
    { from = [99, 0], to = [101, 0], wall = "sliding-pin" },
    { from = [48, 10], to = [52, 10], wall = { force = [0, -200] } },
]
"#;

const PLATE: &str = r#"
title = "Plate"
domain = { width = 100, height = 60, left = "fixed", right = { force = [3000, 0] }, bottom = "free", top = "free" }
"#;

const POLYGON: &str = r#"
title = "Polygon"
outline.points = [[0, 0], [100, 40], [100, 60], [40, 70], [0, 70]]
outline.walls = ["free", { force = [0, -500] }, "free", "free", "fixed"]
"#;

const UNIT_CELL: &str = r#"
title = "Unit cell"
description = "One period of an endless pattern. Drag a shape or its rim, and watch the moduli."
domain = { width = 10, height = 10, left = "periodic", right = "periodic", bottom = "periodic", top = "periodic" }
load.mean_stress = [100, 0, 0]
hole = [{ centre = [5, 5], radius = 3 }]
"#;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Template {
    Beam,
    BeamOnPins,
    Plate,
    Polygon,
    UnitCell,
    PeriodicSheet,
}

impl Template {
    pub fn scenario(self) -> Scenario {
        let body = match self {
            Self::Beam => BEAM,
            Self::BeamOnPins => BEAM_ON_PINS,
            Self::Plate => PLATE,
            Self::Polygon => POLYGON,
            Self::UnitCell => UNIT_CELL,
            Self::PeriodicSheet => return Scenario::default(),
        };
        format!("{STEEL}{body}").parse().expect("every template is solved by a test")
    }
}
