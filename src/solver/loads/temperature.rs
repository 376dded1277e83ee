//! The temperature at the nodes.
//!
//! Where its formula has a jump or a spike, a node gets the mean over its own square of the lattice. That keeps the
//! total expansion on any lattice.

use rayon::prelude::*;

use super::elasticity::compile;
use super::narrow_loads::NarrowLoad;
use super::quadrature::{self, GAUSS_2, SAMPLED_BEND};
use super::rough_load;
use super::sample::{FormulaLabel, is_admissible, sample};
use crate::error::Result;
use crate::geometry::{Rectangle, Vector};
use crate::key::Key;
use crate::notice::Notice;
use crate::scenario::formula::{Formula, Program};
use crate::solver::body::DiscreteBody;
use crate::solver::lattice::fields;
use crate::task::Task;

const KEY: &str = "load.temperature";
pub(crate) const LABELS: [FormulaLabel; 2] = [(KEY, "the formula"); 2];
/// A spike gets a warning if the nodes miss it by more than this share of the highest temperature.
const NOTICED_SPIKE: f64 = 0.2;

#[derive(Default)]
pub(crate) struct NodalTemperature {
    /// Empty if the body is not heated.
    pub plane: Vec<f64>,
    pub spikes: Vec<NarrowLoad>,
    pub notices: Vec<Notice>,
}

/// A quadrature point.
#[derive(Clone, Copy)]
struct TemperatureSample {
    at: Vector,
    area: f64,
    value: f64,
}

impl NodalTemperature {
    pub fn of(body: &DiscreteBody, task: &Task) -> Result<Self> {
        let scenario = &body.scenario;
        if !scenario.is_heated() {
            return Ok(Self::default());
        }
        let formula = program(body);
        let [plane, _] = sample(&formula, LABELS, body.nodes(), task)?;
        let mut temperature = Self { plane, ..Self::default() };
        if rough_load::is_rough(&formula, &body.region, body.grid.dx, SAMPLED_BEND) {
            temperature.average_where_rough(&formula, body, task)?;
            temperature.notices.extend((scenario.temperature.can_jump() && !scenario.has_walls()).then(note_on_jumps));
        }
        Ok(temperature)
    }

    fn average_where_rough(&mut self, formula: &Program<2>, body: &DiscreteBody, task: &Task) -> Result<()> {
        let square = |node: usize| Rectangle::centred(body.grid.position(node), Vector::splat(body.grid.dx / 2.0));
        let is_rough = |node: &usize| {
            !formula.is_smooth_over(&square(*node), SAMPLED_BEND) && body.region.part_within(square(*node)).area > 0.0
        };
        let rough: Vec<usize> = (0..body.grid.nodes()).into_par_iter().filter(is_rough).collect();
        let budget = quadrature::budget(rough.len(), formula);
        let mut extremes = Vec::new();
        for node in rough {
            task.check()?;
            let samples = samples_in(square(node), formula, budget, body);
            let area: f64 = samples.iter().map(|sample| sample.area).sum();
            if body.nodes().is_solid(node) && area > 0.0 {
                self.plane[node] = samples.iter().map(|sample| sample.area * sample.value).sum::<f64>() / area;
            }
            extremes.extend([1.0, -1.0].into_iter().filter_map(|sign| extreme_of(&samples, sign)));
        }
        let highest = extremes.iter().fold(fields::largest(std::slice::from_ref(&self.plane)), |highest, extreme| {
            extreme.value.abs().max(highest)
        });
        self.spikes = extremes.into_iter().filter_map(|extreme| self.spike(extreme, highest, body)).collect();
        Ok(())
    }

    /// `None` if the nodes near an extreme come close to its value.
    fn spike(&self, extreme: TemperatureSample, highest: f64, body: &DiscreteBody) -> Option<NarrowLoad> {
        let near = body.nodes().around(body.grid.in_cells(extreme.at), 2.5);
        let values = || near.iter().map(|(node, _)| self.plane[*node]);
        let missed = (extreme.value - values().reduce(f64::max)?).max(values().reduce(f64::min)? - extreme.value);
        let material = body.material_of(near.first()?.0);
        let width = extreme.area.sqrt();
        (missed > NOTICED_SPIKE * highest).then(|| NarrowLoad {
            key: Key::new(KEY),
            at: extreme.at,
            width,
            hidden_stress: material.thermal_modulus().abs() * missed,
            hidden_displacement: material.expansion.abs() * missed * width,
            is_spike: true,
        })
    }
}

/// The temperature is its first value.
pub(crate) fn program(body: &DiscreteBody) -> Program<2> {
    compile(&[body.scenario.temperature.clone(), Formula::default()], &body.scenario)
}

/// Those that lie in the body.
fn samples_in(square: Rectangle, formula: &Program<2>, budget: usize, body: &DiscreteBody) -> Vec<TemperatureSample> {
    let is_cut = body.region.walls_near(square).next().is_some();
    let parts = quadrature::refine(square, formula, budget);
    let points = parts.smooth.into_iter().chain(parts.rough).flat_map(|part| quadrature::over(part, GAUSS_2));
    let (places, areas): (Vec<Vector>, Vec<f64>) =
        points.filter(|(at, _)| !is_cut || body.region.contains(*at)).unzip();
    let values = formula.at_points(&places).into_iter().zip(places).zip(areas);
    let samples = values.map(|(([value, _], at), area)| TemperatureSample { at, area, value });
    samples.filter(|sample| is_admissible(sample.value)).collect()
}

/// The highest sample, or with a negative `sign` the lowest. Its area is that of all samples that come halfway to it.
fn extreme_of(samples: &[TemperatureSample], sign: f64) -> Option<TemperatureSample> {
    let by_value = |a: &&TemperatureSample, b: &&TemperatureSample| (sign * a.value).total_cmp(&(sign * b.value));
    let extreme = *samples.iter().max_by(by_value)?;
    let halfway = f64::midpoint(extreme.value, samples.iter().min_by(by_value)?.value);
    let beyond = samples.iter().filter(|sample| sign * sample.value >= sign * halfway);
    Some(TemperatureSample { area: beyond.map(|sample| sample.area).sum(), ..extreme })
}

fn note_on_jumps() -> Notice {
    Notice::note(
        "The lattice spreads a jump of the temperature over a cell, so read the stress a few cells from it. Where \
         the jump turns a corner, the true stress can be infinite.",
    )
}
