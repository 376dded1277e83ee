//! What follows from statics alone is exact, and round-off is zero.

use super::Run;
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::vector;
use crate::testing::{preset, scenario};
use crate::uncertain::{Reading, Uncertain};

/// As they are printed.
fn written(readings: &[Reading]) -> Vec<String> {
    let brief =
        |reading: &Reading| if let Reading::Checked(found) = reading { found.brief() } else { format!("{reading:?}") };
    readings.iter().map(brief).collect()
}

#[test]
fn a_cut_that_ends_in_a_singular_corner_has_the_resultants_of_statics() {
    let run = Run::of(&preset("l-bracket", 37));
    assert_eq!(written(&run.cut([0.5, 0.0], [0.5, 0.5])[..3]), ["0", "1", "-0.5"]);
    assert_eq!(written(&run.cut([0.0, 1.0], [0.5, 1.0])[..3]), ["1", "0", "0.75"]);
}

/// The part beyond x carries its weight 0.2 · 10 · 3 (100 − x), less that of the hole, and the end of a strip load.
#[test]
fn weight_and_strip_loads_count_exactly_wherever_the_cut_lies() {
    let run = Run::of(&scenario(
        "material = { nu = 0.3, thickness = 3 }\nlattice.resolution = 83\nload.by = -0.2
         domain = { width = 100, height = 10, left = 'fixed', right = 'free', bottom = 'free', top = { pressure = '5*(x > 60)' } }",
    ));
    for x in [0.0, 33.3, 50.0, 60.2] {
        let [weight, strip] = [6.0 * (100.0 - x), 15.0 * (100.0 - f64::max(x, 60.0))];
        let moment = -weight * (100.0 - x) / 2.0 - strip * (f64::midpoint(100.0, f64::max(x, 60.0)) - x);
        let found = run.cut([x, -1.0], [x, 11.0]).map(|reading| reading.value().unwrap_or_default());
        assert!(
            found[0].abs() < 1e-9 && (found[1] - weight - strip).abs() < 1e-6 && (found[2] / moment - 1.0).abs() < 1e-5,
            "{x}: {found:?}"
        );
    }
}

#[test]
fn a_cut_through_one_side_of_a_ring_is_integrated() {
    // Each side of the ring carries the pressure times the bore's radius.
    let [found, ..] = Run::of(&preset("lame", 64)).cut([0.5, 0.5], [1.0, 0.5]);
    let Reading::Checked(found) = found else { panic!() };
    super::assert_claim(found, 1e-3 * 0.24, 0.01);
}

#[test]
fn a_pin_and_a_simple_support_share_an_even_load_equally() {
    let run = Run::of(&scenario(
        "material = { young = 3.5e9, nu = 0.35, plane = 'strain', expansion = 6e-5 }
         lattice.resolution = 16\nload.temperature = 25.5
         region = [{ centre = [0.05, 0.05], radius = 0.025, young = 1e11, nu = 0.34, expansion = 1.9e-5 }]
         [domain]\nwidth = 0.1\nheight = 0.1
         left = 'pin'\nright = { tx = 0, uy = 0 }\nbottom = 'free'\ntop = { pressure = 1e5 }",
    ));
    let supports = &run.checked.solution.reactions.as_ref().unwrap().supports;
    assert_eq!(written(&run.answer().of_reaction(&supports[0])), ["0", "5000", "0"]);
    assert_eq!(written(&run.answer().of_reaction(&supports[1])), ["0", "5000", "500"]);
    assert_eq!(written(&run.cut([0.05, 0.0], [0.05, 0.1])[..3]), ["0", "0", "125"]);
}

#[test]
fn free_expansion_has_no_stress_and_no_singular_corner() {
    let run = Run::of(&scenario(
        "material = { nu = 0.3, young = 210e3, expansion = 12e-6 }\nlattice.resolution = 30\nload.temperature = 100
         outline.points = [[0, 0], [1, 0], [1, 0.5], [0.5, 0.5], [0.5, 1], [0, 1]]",
    ));
    let zero = Some(Uncertain { value: 0.0, uncertainty: 0.0 });
    assert_eq!((run.checked.peak, run.checked.at(vector(0.5, 0.5), Quantity::Sxx)), (zero, zero));
    assert_eq!(run.checked.notices(), []);
}
