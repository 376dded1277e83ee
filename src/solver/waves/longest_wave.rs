//! The longest wave that the sources of a scenario send out. A sponge must be about as thick.

use std::f64::consts::TAU;

use crate::geometry::{Axis, Segment, Vector, vector};
use crate::scenario::Scenario;
use crate::scenario::formula::{Formula, Graph, Program};

/// A source is read at this many moments of the run, and at this many places along each side of its area.
const MOMENTS: u32 = 512;
const PLACES: u32 = 8;
/// A pulse with a net impulse has waves of every length. They count up to this many times its typical one.
const LONGEST_OVER_TYPICAL: f64 = 2.0;
/// An initial state is read at this many places along each side.
const PLACES_AT_THE_START: u32 = 64;

/// The length of a P wave with the longest period of any source. Zero if nothing sends waves.
pub(super) fn longest_wave(scenario: &Scenario) -> f64 {
    let frame = scenario.rectangle();
    let in_the_body: Vec<Vector> = shares(PLACES).map(|share| frame.point(share)).collect();
    let signals = scenario.forces.iter().filter_map(|force| Some((force.signal.as_ref()?, vec![force.at])));
    let of_walls = scenario.walls().flat_map(|(key, wall)| {
        let along = |line: Segment| {
            (0..=PLACES.pow(2)).map(move |place| line.point(f64::from(place) / f64::from(PLACES.pow(2))))
        };
        let places = scenario.line_of(key).map_or(in_the_body.clone(), |line| along(line).collect());
        wall.formulas().iter().map(move |formula| (formula, places.clone()))
    });
    let sources = signals.chain(of_walls).chain(scenario.load.iter().map(|formula| (formula, in_the_body.clone())));
    let periods =
        sources.filter(|(formula, _)| formula.uses_time()).map(|(formula, at)| period(formula, &at, scenario));
    let of_the_start =
        scenario.initial.iter().chain(&scenario.initial_velocity).map(|of| period_of_a_start(of, scenario));
    scenario.material.speeds().p * periods.chain(of_the_start).filter(|period| period.is_finite()).fold(0.0, f64::max)
}

/// The middles of `count` × `count` cells of the unit square.
fn shares(count: u32) -> impl Iterator<Item = Vector> {
    let cells = (0..count).flat_map(move |j| (0..count).map(move |i| vector(f64::from(i), f64::from(j))));
    cells.map(move |cell| (cell + 0.5) / f64::from(count))
}

/// The period of a sine is 2π times its size over that of its rate, and also 2π times its integral over its size. The
/// second gives more weight to long waves. It is not finite for a source that is always zero.
fn period(formula: &Formula, places: &[Vector], scenario: &Scenario) -> f64 {
    let mut graph = Graph::default();
    let value = graph.insert(formula, scenario.material.named());
    let program = Program::new(&graph, [value]);
    let interval = scenario.duration() / f64::from(MOMENTS);
    let at_moment = |moment: u32| program.at_time(f64::from(moment) * interval).at_points(places).concat();
    let mut before = vec![0.0; places.len()];
    let mut integrals = vec![0.0; places.len()];
    // The sums of the squares.
    let [mut of_rate, mut of_value, mut of_integral] = [0.0; 3];
    for now in (0..=MOMENTS).map(at_moment) {
        for ((now, before), integral) in now.iter().zip(&before).zip(&mut integrals) {
            *integral += now * interval;
            of_rate += ((now - before) / interval).powi(2);
            of_value += now * now;
            of_integral += *integral * *integral;
        }
        before = now;
    }
    TAU * (of_integral / of_value).sqrt().min(LONGEST_OVER_TYPICAL * (of_value / of_rate).sqrt())
}

/// The period of an S wave, the slower kind, with the same ratio of its slope to its size.
fn period_of_a_start(formula: &Formula, scenario: &Scenario) -> f64 {
    let mut graph = Graph::default();
    let value = graph.insert(formula, scenario.material.named());
    let [along_x, along_y] = Axis::BOTH.map(|axis| graph.derivative(value, &[axis]));
    let places: Vec<Vector> = shares(PLACES_AT_THE_START).map(|share| scenario.rectangle().point(share)).collect();
    let samples = Program::new(&graph, [value, along_x, along_y]).at_points(&places);
    let size: f64 = samples.iter().map(|[value, ..]| value * value).sum();
    let slope: f64 = samples.iter().map(|[_, x, y]| x * x + y * y).sum();
    TAU * (size / slope).sqrt() / scenario.material.speeds().s
}
