//! One fit: an exact solution for each piece of the body within a few cells of a point.

use super::LocalValues;
use super::conditions::{Conditions, StrayForce, UNKNOWNS_OF_SLIP};
use super::least_squares::Equations;
use super::local_solution::{LocalSolution, UNKNOWNS_OF_POTENTIALS};
use super::pieces::{ALONG_A_WALL, SteadyBody};
use super::side::{NearestWall, PatchFrame, RADIUS, Side};
use crate::geometry::Vector;
use crate::stress::PointValues;

#[derive(Debug)]
pub(super) struct Patch {
    frame: PatchFrame,
    solutions: Vec<(LocalSolution, Misfit)>,
}

/// What a local solution misses, as a stress.
#[derive(Debug)]
struct Misfit {
    /// The stress that would strain one cell by as much as the fit misses the nodes.
    of_nodes: f64,
    of_walls: Vec<StrayForce>,
}

impl Misfit {
    fn at(&self, at: Vector) -> f64 {
        self.of_nodes + self.of_walls.iter().map(|force| force.stress_at(at)).sum::<f64>()
    }
}

impl Patch {
    /// `None` if the walls have too much detail, or a load has a spike or is not finite.
    pub fn fit(body: &SteadyBody, frame: PatchFrame) -> Option<Self> {
        if body.spikes.iter().any(|spike| spike.distance(frame.centre, &body.problem) < RADIUS * frame.spacing) {
            return None;
        }
        let sides = Side::all(body, frame);
        let first_of_potentials = |index: usize| UNKNOWNS_OF_SLIP + index * UNKNOWNS_OF_POTENTIALS;
        let first_of_sources = first_of_potentials(sides.len());
        let mut unknowns = first_of_sources;
        let mut solutions = Vec::new();
        for (index, side) in sides.into_iter().enumerate() {
            solutions.push(LocalSolution::new(body, side, frame, [first_of_potentials(index), unknowns])?);
            unknowns = solutions[index].end_of_unknowns();
        }

        let mut conditions = Conditions { body, frame, solutions: &solutions, equations: Equations::new(unknowns) };
        let of_nodes: Vec<_> = solutions.iter().map(|solution| conditions.of_nodes(solution)).collect();
        let of_walls = solutions.iter().map(|solution| conditions.of_walls(solution)).collect::<Option<Vec<_>>>()?;
        let fit = conditions.equations.solve(first_of_sources)?;

        let solutions =
            solutions.into_iter().zip(of_nodes).zip(of_walls).map(|((mut solution, of_nodes), of_walls)| {
                solution.set_amounts(&fit.amounts);
                let misfit = Misfit {
                    of_nodes: solution.modulus * of_nodes.misfit(&fit.residuals),
                    of_walls: of_walls.iter().map(|equation| equation.stray_force(&fit.residuals)).collect(),
                };
                (solution, misfit)
            });
        Some(Self { frame, solutions: solutions.collect() })
    }

    /// The values in one phase. A point that lies outside it is moved onto its nearest wall.
    pub fn values(&self, body: &SteadyBody, phase: usize, point: Vector) -> Option<LocalValues> {
        let asked = self.frame.in_cells(point);
        let in_the_phase = self.solutions.iter().filter(|(solution, _)| solution.side.phase == phase);
        let with_walls = in_the_phase.map(|found| (found, found.0.side.nearest_wall(asked)));
        let depth = |wall: Option<NearestWall>| wall.map_or(f64::INFINITY, |wall| wall.depth);
        let ((solution, misfit), wall) = with_walls.max_by(|a, b| depth(a.1).total_cmp(&depth(b.1)))?;
        let at = wall.filter(|wall| wall.depth < 0.0).map_or(asked, |wall| wall.at);

        let readable = solution.readable_near(at);
        let on_a_wall = wall.filter(|wall| wall.depth < ALONG_A_WALL);
        let inside = on_a_wall.map_or(readable, |wall| solution.place_of_temperature(body, readable, wall.normal));
        let temperature = body.temperature_at(self.frame.point(inside));
        let state = solution.state_at(readable, temperature);
        // The displacement has no break. It must only keep off the ends of the jumps' chords, where a logarithm is taken.
        let u = if readable == at { state.u } else { solution.state_at(at + 1e-9, temperature).u };

        let stress = solution.modulus * state.stress;
        let extra_zz =
            solution.material.stress_across(stress, temperature) - body.problem.material.stress_across(stress, 0.0);
        let values = PointValues { u: self.frame.spacing * u, stress, extra_zz, ..PointValues::default() };
        let is_finite = stress.components().is_finite() && u.is_finite();
        is_finite.then_some(LocalValues {
            at: self.frame.point(at),
            values,
            misfit: misfit.at(readable),
            is_fitted: true,
        })
    }
}
