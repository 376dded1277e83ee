//! Every path knows every singular place, and claims nothing finite at one.

use super::{Run, assert_claim};
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::section::SectionValue;
use crate::geometry::{Vector, vector};
use crate::testing::{preset, scenario};
use crate::uncertain::Reading;

fn is_singular_at(run: &Run, at: Vector) -> bool {
    run.answer().at(at, Quantity::VonMises) == Reading::Infinite
}

#[test]
fn a_box_knows_the_corners_beside_the_one_that_it_follows() {
    let run = Run::with_magnified_peak(scenario(
        "material.nu = 0.3\nlattice.resolution = 60
         domain = { left = 'roller', right = { force = [1, 0] }, bottom = 'roller', top = 'free' }
         hole = [{ points = [[0.46, 0.46], [0.54, 0.46], [0.54, 0.54], [0.46, 0.54]] }]",
    ));
    assert_eq!(run.magnified_peak(), None);
    for corner in [[0.46, 0.46], [0.54, 0.46], [0.54, 0.54], [0.46, 0.54]] {
        assert!(is_singular_at(&run, corner.into()), "{corner:?}");
    }
}

#[test]
fn a_chip_tells_of_the_corner_that_its_lattice_hides() {
    let run = Run::of(&scenario(
        "material = { young = 22e3, nu = 0.28, expansion = 17e-6, plane = 'strain' }
         lattice.resolution = 153\nload.temperature = -125
         outline.points = [[0, 0], [10, 0], [10, 1], [5, 1], [5, 1.7], [0, 1.7]]
         outline.walls = ['free', 'free', 'free', 'free', 'free', 'symmetry']
         region = [
             { points = [[0, 1], [5, 1], [5, 1.1], [0, 1.1]], young = 8e3, nu = 0.35, expansion = 30e-6 },
             { points = [[0, 1.1], [5, 1.1], [5, 1.7], [0, 1.7]], young = 130e3, nu = 0.28, expansion = 2.6e-6 },
         ]",
    ));
    assert!(is_singular_at(&run, vector(5.0, 1.1)));
    assert!(run.checked.notices().iter().any(|notice| notice.text.contains("infinite in theory")));
}

#[test]
fn a_cut_through_a_corner_has_no_concentration_factor() {
    let run = Run::of(&preset("l-bracket", 40));
    for readings in [run.cut([0.0, 0.5], [1.0, 0.5]), run.cut([0.5, 0.0], [0.5, 0.5]), run.cut([0.1, 0.1], [0.5, 0.5])]
    {
        assert_eq!(readings[SectionValue::Peak as usize], Reading::Infinite);
        assert_eq!(readings[SectionValue::Concentration as usize].value(), None);
    }
    assert!(run.cut([0.8, 0.0], [0.8, 0.5])[SectionValue::Concentration as usize].value().is_some());
}

const HEATED: &str = "material = { young = 100e3, nu = 0.3, expansion = 1e-5 }\n";

/// In a free plate, a small hot disc of the radius a has σθ = −σr = E α ΔT a²/2r² outside it. The plate's edges add
/// E α ΔT/2 times the disc's share of the area to both, which gives 41.7 here.
#[test]
fn a_hot_disc_that_is_a_formula_has_a_finite_peak_beside_its_jump() {
    let run = Run::of(&scenario(&format!(
        "{HEATED}lattice.resolution = 94\nload.temperature = 'if(hypot(x, y) < 1, 100, 0)'
         domain = {{ width = 10, height = 10, left = 'symmetry', bottom = 'symmetry', right = 'free', top = 'free' }}"
    )));
    assert_eq!(run.checked.solution.singularities, []);
    assert_claim(run.checked.peak, 86.6, 0.02);
    assert_claim(run.checked.at(vector(1.1, 0.0), Quantity::Syy), 41.8, 0.03);
}

#[test]
fn the_corners_of_a_hot_square_that_is_a_formula_are_singular() {
    let run = Run::with_magnified_peak(scenario(&format!(
        "{HEATED}lattice.resolution = 50\nload.temperature = '100*(30 < x < 70)*(30 < y < 70)'
         domain = {{ width = 100, height = 100, left = 'free', bottom = 'free', right = 'free', top = 'free' }}"
    )));
    assert_eq!((run.checked.peak, run.magnified_peak()), (None, None));
    assert_eq!(run.checked.solution.singularities.len(), 4);
    assert!(is_singular_at(&run, vector(70.0, 30.0)) && !is_singular_at(&run, vector(50.0, 30.0)));
}

#[test]
fn a_jump_in_a_shear_load_is_singular_and_one_in_a_pressure_is_not() {
    let layer = |load: &str| {
        scenario(&format!(
            "material.nu = 0.3\nlattice.resolution = 40
             domain = {{ left = 'periodic', right = 'periodic', bottom = 'fixed', top = {{ {load} }} }}"
        ))
    };
    let sheared = Run::with_magnified_peak(layer("tx = '1e-3*(0.3 < x < 0.7)', ty = 0"));
    assert_eq!((sheared.checked.peak, sheared.magnified_peak()), (None, None));
    assert!(is_singular_at(&sheared, vector(0.3, 1.0)) && is_singular_at(&sheared, vector(0.7, 1.0)));
    assert_eq!(Run::of(&layer("pressure = '1e-3*(0.3 < x < 0.7)'")).checked.solution.singularities, []);
}
