//! No position of a wall makes a link rule singular.

use rayon::prelude::*;

use super::steady;
use crate::analysis::probes::solution::Solution;
use crate::solver::Fields;
use crate::testing::{assert_near, scenario};

fn ring(resolution: usize, bore: f64) -> String {
    format!(
        "material.nu = 0.3\nlattice.resolution = {resolution}\nhole = [{{ centre = [0, 0], radius = {bore} }}]
         outline = {{ centre = [0, 0], radius = 1, wall = {{ pressure = -1 }} }}
         domain = {{ origin = [-1, -1], width = 2, height = 2 }}"
    )
}

/// The largest change of a node's stress from one position of a wall to the next, over the least peak.
fn largest_jump(steps: u32, body_at: impl Fn(f64) -> String + Sync) -> f64 {
    let solved = |step: u32| steady(&scenario(&body_at(f64::from(step) / f64::from(steps)))).fields();
    let all: Vec<Fields> = (0..=steps).into_par_iter().map(solved).collect();
    let peak = |fields: &Fields| {
        fields.nodes().all().map(|node| fields.values(node).stress.von_mises(0.0)).fold(0.0, f64::max)
    };
    let jump = |pair: &[Fields]| {
        let in_both = pair[0].nodes().all().filter(|node| pair[1].nodes().is_solid(*node)).collect::<Vec<_>>();
        let changes = in_both.into_iter().map(|node| pair[0].values(node).stress - pair[1].values(node).stress);
        changes.map(|change| change.von_mises(0.0)).fold(0.0, f64::max)
    };
    all.windows(2).map(jump).fold(0.0, f64::max) / all.iter().map(peak).fold(f64::INFINITY, f64::min)
}

#[test]
fn a_node_that_all_but_lies_on_a_bore_has_the_stress_of_lame() {
    for bore in [0.466_11, 0.466_123, 0.466_13] {
        let peak = Solution::of(&steady(&scenario(&ring(64, bore)))).peak.von_mises;
        assert_near(peak, 2.0 / (1.0 - bore * bore), 0.02);
    }
}

#[test]
fn no_stress_jumps_while_a_bore_grows_across_a_node() {
    // The node (5.5, 3.5) lies 6.5192 cells from the centre.
    let jump = largest_jump(300, |share| ring(24, (6.5 + 0.03 * share) / 12.0));
    assert!(jump < 0.2, "{jump}");
}

#[test]
fn no_stress_jumps_while_a_hole_slides_to_graze_a_column_of_nodes() {
    let jump = largest_jump(200, |share| {
        format!(
            "material.nu = 0.3\nlattice.resolution = 36\nhole = [{{ centre = [{}, 0.513], radius = 0.11 }}]
             domain = {{ left = 'roller', bottom = 'roller', right = 'free', top = {{ force = [0, 1] }} }}",
            0.486 + 0.004 * share
        )
    });
    assert!(jump < 0.2, "{jump}");
}
