//! What the walls give to each link in a step: a velocity where they hold, and a traction where they do not.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::clock::Clock;
use super::drive::first_peak;
use super::walls::WallLink;
use crate::error::Result;
use crate::geometry::{Segment, Vector, WallPoint};
use crate::scenario::Wall;
use crate::scenario::formula::Formula;
use crate::solver::grid::Grid;
use crate::solver::problem::Problem;
use crate::solver::quadrature;
use crate::solver::walls::{WallValues, pieces_of};

/// A load that jumps or peaks within a cell is taken at this many points of it.
const POINTS_IF_ROUGH: u32 = 64;

/// A wall's velocity may lose this share of its travel before the steps take that travel itself.
const LOST_TRAVEL: f64 = 0.01;

/// Points of the walls whose values go to the links.
#[derive(Debug, Default)]
struct Taps {
    points: Vec<WallPoint>,
    /// For each point its link, and the factors of its two components.
    targets: Vec<(usize, Vector)>,
}

#[derive(Debug)]
pub(super) struct WallData {
    values: WallValues,
    rates: WallValues,
    time_step: f64,
    /// For each link, the part that never changes.
    steady: Vec<Vector>,
    changing_loads: Taps,
    /// Walls that are given their velocity in the middle of the step.
    gliding: Taps,
    /// Walls that jump or kink, which that velocity would miss. They are given their travel in the step.
    jerking: Taps,
}

impl Taps {
    fn push(&mut self, point: WallPoint, link: usize, factors: Vector) {
        self.points.push(point);
        self.targets.push((link, factors));
    }

    fn add(&self, values: &WallValues, time: f64, weight: f64, given: &mut [Vector]) -> Result<()> {
        for ((link, factors), value) in self.targets.iter().zip(values.at_time(time, &self.points)?) {
            given[*link] += weight * *factors * value;
        }
        Ok(())
    }
}

/// 1 along the axes that are chosen, and 0 along the others.
fn mask(chosen: [bool; 2]) -> Vector {
    chosen.map(f64::from).into()
}

impl WallData {
    pub fn new(problem: &Problem, clock: Clock, links: &[WallLink], values: WallValues) -> Result<Self> {
        let scenario = &problem.scenario;
        let walls: Vec<&Wall> = scenario.walls().map(|(_, wall)| wall).collect();
        let formulas_of = |wall: usize| match &scenario.exact {
            Some(exact) if walls[wall].needs_exact() => &exact[..],
            _ => walls[wall].formulas(),
        };
        let changes = |wall: usize| formulas_of(wall).iter().any(Formula::uses_time);
        let mut data = Self {
            values,
            rates: WallValues::rates_of(scenario),
            time_step: clock.time_step,
            steady: vec![Vector::ZERO; links.len()],
            changing_loads: Taps::default(),
            gliding: Taps::default(),
            jerking: Taps::default(),
        };

        let mut jerks: Vec<Option<bool>> = vec![None; walls.len()];
        for (number, link) in links.iter().enumerate().filter(|(_, link)| link.holds.contains(&true)) {
            let wall = link.crossing.wall;
            if !changes(wall) {
                continue;
            }
            // An exact solution has values beside the true wall too.
            let point =
                if walls[wall].needs_exact() { WallPoint { at: link.middle, ..link.crossing } } else { link.crossing };
            let is_piecewise = formulas_of(wall).iter().any(Formula::is_piecewise);
            let jerks =
                *jerks[wall].get_or_insert_with(|| is_piecewise || data.loses_travel(problem, clock, wall, links));
            if jerks { &mut data.jerking } else { &mut data.gliding }.push(point, number, mask(link.holds));
        }

        let mut steady_loads = Taps::default();
        let per_traction = clock.time_step / (scenario.material.density * problem.grid.dx);
        for (point, link, factors) in load_points(problem, links, &data.values, clock) {
            if changes(point.wall) { &mut data.changing_loads } else { &mut steady_loads }.push(
                point,
                link,
                per_traction * factors,
            );
        }
        steady_loads.add(&data.values, 0.0, 1.0, &mut data.steady)?;
        clock.trial_times().try_for_each(|time| data.in_step_from(time).map(drop))?;
        Ok(data)
    }

    /// Whether a wall moves too abruptly for its velocities in the steps to add up to its displacement.
    fn loses_travel(&self, problem: &Problem, clock: Clock, wall: usize, links: &[WallLink]) -> bool {
        let on_wall: Vec<&WallLink> = links.iter().filter(|link| link.crossing.wall == wall).collect();
        let link = on_wall[on_wall.len() * 2 / 5];
        let at = |values: &WallValues, time: f64| {
            values.at_time(time, &[link.crossing]).map_or(Vector::ZERO, |found| mask(link.holds) * found[0])
        };
        if problem.scenario.walls().nth(wall).is_some_and(|(_, wall)| wall.needs_exact()) {
            return false;
        }
        let start = at(&self.values, 0.0);
        let mut summed = Vector::ZERO;
        let mut farthest: f64 = 0.0;
        let mut lost: f64 = 0.0;
        for step in clock.early_steps() {
            summed += clock.time_step * at(&self.rates, clock.time(step) + clock.time_step / 2.0);
            let travelled = at(&self.values, clock.time(step + 1)) - start;
            farthest = farthest.max(travelled.length());
            lost = lost.max(travelled.distance(summed));
        }
        lost > LOST_TRAVEL * farthest
    }

    /// For each link, in the step that begins at `time`.
    pub fn in_step_from(&self, time: f64) -> Result<Vec<Vector>> {
        let mut given = self.steady.clone();
        let middle = time + self.time_step / 2.0;
        self.changing_loads.add(&self.values, middle, 1.0, &mut given)?;
        self.gliding.add(&self.rates, middle, 1.0, &mut given)?;
        // Each step begins with the very value that the step before has ended with.
        let step = (time / self.time_step).round();
        self.jerking.add(&self.values, (step + 1.0) * self.time_step, self.time_step.recip(), &mut given)?;
        self.jerking.add(&self.values, step * self.time_step, -self.time_step.recip(), &mut given)?;
        Ok(given)
    }

    /// What the links get if nothing changes.
    pub fn steady(&self) -> &[Vector] {
        &self.steady
    }

    pub fn changes(&self) -> bool {
        [&self.changing_loads, &self.gliding, &self.jerking].iter().any(|taps| !taps.points.is_empty())
    }

    pub fn is_idle(&self) -> bool {
        !self.changes() && self.steady.iter().all(|given| *given == Vector::ZERO)
    }

    /// When a wall acts most strongly at a point. `None` if it never does.
    pub fn peak_time(&self, point: WallPoint, holds: [bool; 2], clock: Clock) -> Option<f64> {
        let steps = if self.changes() { clock.early_steps() } else { 0..2 };
        let strength = |step: u64| {
            let at =
                |values: &WallValues| values.at_time(clock.time(step), &[point]).map_or(Vector::ZERO, |found| found[0]);
            Vector::select(holds.into(), at(&self.rates), at(&self.values)).length()
        };
        let strengths: Vec<f64> = steps.map(strength).collect();
        strengths.iter().any(|strength| *strength > 0.0).then(|| clock.time(first_peak(&strengths) as u64))
    }
}

/// Each with its link, and the share of a cell that it stands for along each axis.
///
/// Every piece of a loaded wall gives its force to the nearest link. So the total is right on a staircase too, and
/// where a stretch ends within a cell.
fn load_points(
    problem: &Problem,
    links: &[WallLink],
    values: &WallValues,
    clock: Clock,
) -> Vec<(WallPoint, usize, Vector)> {
    let walls: Vec<&Wall> = problem.scenario.walls().map(|(_, wall)| wall).collect();
    let dx = problem.grid.dx;
    let open = || links.iter().enumerate().filter(|(_, link)| link.holds != [true; 2]);
    let finder =
        RTree::bulk_load(open().map(|(number, link)| GeomWithData::new(link.middle.to_array(), number)).collect());
    // The nodes of this grid are the corners of the cells.
    let corners = Grid { origin: problem.grid.origin - dx / 2.0, ..problem.grid };

    let of_exact = open().filter(|(_, link)| *walls[link.crossing.wall] == Wall::ExactTraction);
    let on_link =
        |link: &WallLink| WallPoint { wall: link.crossing.wall, at: link.middle, normal: -link.direction.vector() };
    let mut points: Vec<_> = of_exact.map(|(number, link)| (on_link(link), number, Vector::ONE)).collect();

    let is_loaded = |wall: usize| {
        matches!(walls[wall], Wall::Traction(_) | Wall::Pressure(_) | Wall::Force(_) | Wall::Mixed { .. })
    };
    let loaded = problem.region.walls().filter(|(wall, _)| is_loaded(*wall));
    for piece in loaded.flat_map(|(wall, facet)| pieces_of(wall, facet.line, corners)) {
        let Some(nearest) = finder.nearest_neighbor(piece.line.middle().to_array()) else { continue };
        let free = mask(walls[piece.wall].holds(piece.normal).map(|holds| !holds))
            * mask(links[nearest.data].holds.map(|holds| !holds));
        let count = if is_rough(piece.line, values, piece.wall, clock) { POINTS_IF_ROUGH } else { 1 };
        let share = piece.line.length() / dx / f64::from(count);
        points.extend((0..count).map(|index| {
            let at = piece.line.point((f64::from(index) + 0.5) / f64::from(count));
            (WallPoint { wall: piece.wall, at, normal: piece.normal }, nearest.data, share * free)
        }));
    }
    points
}

fn is_rough(line: Segment, values: &WallValues, wall: usize, clock: Clock) -> bool {
    let Some(load) = values.formulas(wall) else { return false };
    // A pulse may be over before the first of the trial times.
    let early = (0..8).map(|power| clock.time(1 << power));
    clock
        .trial_times()
        .chain(early)
        .any(|time| !load.at_time(time).is_smooth_over(&line.bounds(), quadrature::SAMPLED_BEND))
}
