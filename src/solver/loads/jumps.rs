//! Finds where a formula jumps: the points on a line, and the lines in the plane.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::{Axis, Rectangle, Segment, Vector};
use crate::scenario::formula::Program;

/// With this `bend`, only a jump, a kink or a pole makes a formula rough.
const ANY_BEND: f64 = 1e9;
/// A jump is located to this share of the line's length.
const PRECISION: f64 = 1e-9;
/// The search along one line gives up after this many tests.
const MOST_TESTS: usize = 4000;
/// A smaller step than this share of the values is the steep end of a root, and no jump.
const LEAST_STEP: f64 = 1e-3;

/// A jump line is followed until it is this close to each chord, as a share of the chord's length.
const SAG: f64 = 1.5e-3;
/// Two jump lines are told apart down to this distance, in cells.
const LEAST_GAP: f64 = 1.0 / 64.0;
/// The chords shrink towards a corner down to this length, in cells.
const LEAST_CHORD: f64 = 1e-4;
/// A jump line that turns by more than this between two chords has a corner, in radians.
const CORNER: f64 = 0.1;
/// A formula that needs more squares than this has no lines that could be followed.
const MOST_SQUARES: usize = 40_000;

/// A place on a line where a formula jumps, with its values on both sides.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Jump {
    pub at: Vector,
    pub before: Vector,
    pub after: Vector,
}

/// A short piece of a line across which the first value of a formula jumps. The higher value lies on its left.
#[derive(Debug, Clone, Copy)]
pub(crate) struct JumpChord {
    pub line: Segment,
    pub step: f64,
    pub is_curved: bool,
}

/// In their order along the line. Those at its very ends are left out.
pub(crate) fn along(line: Segment, formula: &Program<2>) -> Vec<Jump> {
    let mut shares: Vec<f64> = Vec::new();
    let mut open = vec![[0.0, 1.0]];
    for _ in 0..MOST_TESTS {
        let Some([from, to]) = open.pop() else { break };
        // The halves overlap, so that a jump between them does not slip through.
        let overlap = 0.01 * (to - from);
        if formula.is_smooth_over(&Rectangle::spanning(line.point(from - overlap), line.point(to + overlap)), ANY_BEND)
        {
            continue;
        }
        let middle = f64::midpoint(from, to);
        if to - from > PRECISION {
            open.extend([[middle, to], [from, middle]]);
        } else if middle > shares.last().unwrap_or(&0.0) + 20.0 * PRECISION && middle < 1.0 - 20.0 * PRECISION {
            shares.push(middle);
        }
    }
    let jump_at = |share: f64| {
        let around = [-1e-3, -20.0 * PRECISION, 20.0 * PRECISION, 1e-3].map(|offset| line.point(share + offset));
        let values: Vec<Vector> = formula.at_points(&around).into_iter().map(Vector::from).collect();
        let step = values[1].distance(values[2]);
        // Across a true jump the values differ about as much, however close to it they are taken.
        let is_jump = step > 0.1 * values[0].distance(values[3]) && step > LEAST_STEP * values[1].length();
        is_jump.then_some(Jump { at: line.point(share), before: values[1], after: values[2] })
    };
    shares.into_iter().filter_map(jump_at).collect()
}

/// The jump lines within an area, by marching squares of about the size `spacing`.
pub(crate) fn lines_in(area: Rectangle, spacing: f64, formula: &Program<2>) -> Vec<JumpChord> {
    let mut chords = Vec::new();
    let mut open = vec![area];
    for _ in 0..MOST_SQUARES {
        let Some(square) = open.pop() else { return chords };
        if formula.is_smooth_over(&square, ANY_BEND) {
            continue;
        }
        if square.longer_side() <= spacing {
            let corners = square.corners();
            let sides = (0..4).map(|side| Segment::new(corners[side], corners[(side + 1) % 4]));
            match sides.flat_map(|side| along(side, formula)).collect::<Vec<_>>()[..] {
                [] => continue,
                [first, second] => {
                    follow(Segment::new(first.at, second.at), LEAST_CHORD * spacing, formula, &mut chords);
                    continue;
                }
                _ if square.longer_side() < LEAST_GAP * spacing => continue,
                _ => {}
            }
        }
        // Unequal parts keep the sides of the squares off the round numbers at which people put their jumps.
        let across = Axis::nearest_to(square.size);
        let mut first = square;
        first.size[across] *= 0.487_3;
        open.extend([first, Rectangle::spanning(first.origin + first.size * across.unit(), square.upper_right())]);
    }
    Vec::new()
}

/// Divides a chord whose ends lie on a jump line, until its parts follow that line.
fn follow(chord: Segment, least_length: f64, formula: &Program<2>, chords: &mut Vec<JumpChord>) {
    let across = 0.7 * chord.length() * chord.normal();
    let jumps = along(Segment::new(chord.middle() - across, chord.middle() + across), formula);
    let sag = |jump: &Jump| jump.at.distance(chord.middle()) / chord.length();
    let Some(nearest) = jumps.into_iter().min_by(|a, b| sag(a).total_cmp(&sag(b))) else { return };
    if sag(&nearest) > SAG && chord.length() > least_length {
        follow(Segment::new(chord.from, nearest.at), least_length, formula, chords);
        follow(Segment::new(nearest.at, chord.to), least_length, formula, chords);
        return;
    }
    let step = nearest.before.x - nearest.after.x;
    let line = if step > 0.0 { chord } else { chord.reversed() };
    chords.push(JumpChord { line, step: step.abs(), is_curved: sag(&nearest) > 1e3 * PRECISION });
}

/// For each corner of the jump lines, the chord that ends there.
pub(crate) fn corners(chords: &[JumpChord], spacing: f64) -> Vec<JumpChord> {
    let starts = chords.iter().map(|chord| GeomWithData::new(chord.line.from.to_array(), chord.line));
    let starts = RTree::bulk_load(starts.collect());
    let mut found: Vec<JumpChord> = Vec::new();
    for chord in chords {
        let is_near = |point: Vector| point.distance(chord.line.to) <= 2.0 * LEAST_GAP * spacing;
        let mut others = starts.nearest_neighbor_iter(chord.line.to.to_array()).map(|start| start.data);
        let next = others.find(|line| *line != chord.line).filter(|line| is_near(line.from));
        let turns = next.is_some_and(|next| chord.line.span().angle_to(next.span()).abs() > CORNER);
        if turns && !found.iter().any(|known| is_near(known.line.to)) {
            found.push(*chord);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::vector;
    use crate::scenario::Scenario;
    use crate::scenario::formula::Formula;
    use crate::solver::loads::elasticity::compile;
    use crate::testing::assert_near;

    fn program(text: &str) -> Program<2> {
        compile(&[Formula::parse(text).unwrap(), Formula::default()], &Scenario::default())
    }

    #[test]
    fn a_jump_is_found_and_a_kink_or_a_root_is_not() {
        let found = |text: &str| along(Segment::new(Vector::ZERO, Vector::X), &program(text));
        let [first, second] = found("3*(0.25 < x < 0.7) + x")[..] else { panic!() };
        assert_near(first.at.x, 0.25, 1e-7);
        assert_near(second.before.x - second.after.x, 3.0, 1e-6);
        assert!(found("abs(x - 0.3) + sqrt(max(0, x - 0.6)) + tanh(300*(x - 0.5))").is_empty());
    }

    #[test]
    fn a_disc_has_its_perimeter_and_a_triangle_its_corners() {
        let traced = |text: &str| lines_in(Rectangle::UNIT, 0.04, &program(text));
        let disc = traced("hypot(x - 0.5, y - 0.5) < 0.25");
        assert_near(disc.iter().map(|chord| chord.line.length()).sum(), std::f64::consts::FRAC_PI_2, 1e-4);
        assert!(corners(&disc, 0.04).is_empty());

        let found = corners(&traced("(x > 0.25)*(y > 0.2)*(x + y < 1)"), 0.04);
        assert_eq!(found.len(), 3);
        for expected in [vector(0.25, 0.2), vector(0.8, 0.2), vector(0.25, 0.75)] {
            assert!(found.iter().any(|corner| corner.line.to.distance(expected) < 1e-3), "{expected}");
        }
    }
}
