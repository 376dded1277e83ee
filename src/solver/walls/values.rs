//! What each wall prescribes: a displacement or a traction, in the scenario's units.

use super::outline::Spot;
use crate::error::Result;
use crate::scenario::formula::{Formula, Program};
use crate::scenario::{Scenario, Wall};
use crate::solver::elasticity::{Equations, compile};
use crate::solver::fields::Sizes;
use crate::solver::sample::finite;

pub(crate) struct WallValues<'a> {
    scenario: &'a Scenario,
    walls: Vec<(String, &'a Wall)>,
    exact: Option<Program<5>>,
}

impl<'a> WallValues<'a> {
    pub fn of(scenario: &'a Scenario) -> Self {
        let needs_exact = scenario.walls().any(Wall::needs_exact);
        let exact = needs_exact.then(|| Equations::new(scenario).exact()).flatten();
        Self { scenario, walls: scenario.keyed_walls().collect(), exact }
    }

    pub fn at(&self, spots: &[Spot]) -> Result<Vec<[f64; 2]>> {
        let mut order: Vec<usize> = (0..spots.len()).collect();
        order.sort_by_key(|index| spots[*index].wall);
        let mut values = vec![[0.0; 2]; spots.len()];
        for group in order.chunk_by(|a, b| spots[*a].wall == spots[*b].wall) {
            let (key, wall) = &self.walls[spots[group[0]].wall];
            let on_wall: Vec<Spot> = group.iter().map(|index| spots[*index]).collect();
            for (index, value) in group.iter().zip(self.on_one_wall(wall, &on_wall)) {
                for (slot, part) in values[*index].iter_mut().zip(value) {
                    *slot = finite(part, (key, "the wall's value"), || spots[*index].at)?;
                }
            }
        }
        Ok(values)
    }

    /// The key of a wall whose `values` at the `spots` are not those of the exact solution, if it has one.
    pub(super) fn unmet(&self, spots: &[Spot], values: &[[f64; 2]], scale: Sizes) -> Option<String> {
        let as_exact = |wall: &Wall| if wall.holds() { &Wall::ExactDisplacement } else { &Wall::ExactTraction };
        let walls = self.walls.iter().map(|(key, wall)| (key.clone(), as_exact(wall))).collect();
        let exact = Self { scenario: self.scenario, walls, exact: Some(Equations::new(self.scenario).exact()?) }
            .at(spots)
            .ok()?;
        let misses = |index: &usize| {
            let size = if self.walls[spots[*index].wall].1.holds() { scale.u } else { scale.stress };
            (0..2).any(|axis| (values[*index][axis] - exact[*index][axis]).abs() > 1e-4 * size)
        };
        (0..spots.len()).find(misses).map(|index| self.walls[spots[index].wall].0.clone())
    }

    fn on_one_wall(&self, wall: &Wall, spots: &[Spot]) -> Vec<[f64; 2]> {
        let points: Vec<_> = spots.iter().map(|spot| spot.at).collect();
        let exact = || self.exact.iter().flat_map(|exact| exact.at_points(&points));
        match wall {
            Wall::Fixed | Wall::Free => vec![[0.0; 2]; spots.len()],
            Wall::Displacement(formulas) | Wall::Traction(formulas) => {
                compile(formulas, self.scenario).at_points(&points)
            }
            Wall::Pressure(pressure) => {
                let pressures = compile(&[pressure.clone(), Formula::default()], self.scenario).at_points(&points);
                pressures.iter().zip(spots).map(|([pressure, _], spot)| spot.normal.map(|n| -pressure * n)).collect()
            }
            Wall::ExactDisplacement => exact().map(|[ux, uy, ..]| [ux, uy]).collect(),
            Wall::ExactTraction => {
                let traction =
                    |[_, _, xx, yy, xy]: [f64; 5], [nx, ny]: [f64; 2]| [xx * nx + xy * ny, xy * nx + yy * ny];
                exact().zip(spots).map(|(values, spot)| traction(values, spot.normal)).collect()
            }
        }
    }
}
