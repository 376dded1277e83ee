//! Small features reach every result, and no claim cries wolf. The expected values are from finite elements.

use super::{Run, assert_claim};
use crate::analysis::cell::{CellConstant, SolvedCell};
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::vector;
use crate::key::MagnifyTarget;
use crate::task::Task;
use crate::testing::scenario;
use crate::uncertain::{Reading, Uncertain};

#[test]
fn pins_narrower_than_a_cell_count_in_the_frequencies() {
    let beam = scenario(
        "material = { young = 200e9, nu = 0.3, density = 7850 }\nlattice.resolution = 160
         domain = { width = 1, height = 0.05, left = 'free', right = 'free', top = 'free', bottom = 'free' }
         segment = [{ from = [0, 0], to = [0.002, 0], wall = 'pin' }, { from = [0.998, 0], to = [1, 0], wall = 'sliding-pin' }]",
    );
    for (mode, expected) in beam.modes(4).unwrap().into_iter().zip([113.61, 436.71, 828.1, 1117.8]) {
        assert_claim(
            Uncertain { value: mode.frequency, uncertainty: mode.uncertainty * mode.frequency },
            expected,
            0.15,
        );
    }
}

/// Dilute holes with the share φ of the area make a sheet softer by 3φ, which is 11.4 % here.
#[test]
fn holes_that_are_left_out_count_in_the_displacement_and_in_the_moduli() {
    let centres = (0..100).map(|index| [index % 10, index / 10].map(|step| 0.05 + 0.1 * f64::from(step)));
    let holes: Vec<String> = centres.map(|centre| format!("{{ centre = {centre:?}, radius = 0.011 }}")).collect();
    let pattern = format!(
        "material.nu = 0.3\nlattice.resolution = 32\nmagnify = [{{ at = 'peak' }}]\nhole = [{}]\n",
        holes.join(", ")
    );
    let sides = "domain = { left = 'roller', right = { force = [1, 0] }, bottom = 'roller', top = 'free' }";

    let task = Task::default();
    let solution = super::Solution::steady(&scenario(&(pattern.clone() + sides)), &task).unwrap();
    let checked = super::CheckedAnswer::of(&solution, &task).unwrap();
    assert_claim(checked.at(vector(1.0, 0.5), Quantity::Ux), 1.114, 0.2);
    assert!(checked.is_too_coarse() && checked.unresolved_peak().unwrap() > 3.2);

    let cell = SolvedCell::of(&scenario(&pattern), &task).unwrap();
    assert_claim(cell.checked().unwrap().constant(CellConstant::YoungX), 1.0 / 1.114, 0.2);
}

#[test]
fn the_magnified_peak_stays_on_the_crown_of_a_hole() {
    let run = Run::with_magnified_peak(scenario(
        "material = { nu = 0.3, young = 210e3 }\nlattice.resolution = 160\nhole = [{ centre = [50, 30], radius = 9 }]
         domain = { width = 100, height = 60, left = 'fixed', bottom = 'free', top = 'free', right = { force = [3000, 0] } }",
    ));
    assert_claim(run.checked.peak, 170.93, 0.01);
    assert_claim(run.magnified_peak(), 170.93, 0.01);
    assert!(run.magnified.places[0].solution.singular_place_aside().is_some(), "the clamp has singular corners");
}

/// Between rollers, a skin of the depth d that is chilled by T sinks by (1 + ν) α T d.
#[test]
fn a_box_does_not_trust_the_displacement_under_a_chilled_skin() {
    for skin in ["-100*(y > 0.996)", "-100*exp((y - 1)/0.004)"] {
        let mut block = scenario(&format!(
            "material = {{ nu = 0.3, young = 1000, expansion = 1e-3 }}\nlattice.resolution = 40\nload.temperature = '{skin}'
             domain = {{ left = 'roller', right = 'roller', bottom = 'roller', top = 'free' }}"
        ));
        block.magnify = vec![MagnifyTarget::At(vector(0.5, 1.0))];
        let Reading::Checked(found) = Run::of(&block).answer().at(vector(0.5, 1.0), Quantity::Uy) else { panic!() };
        assert_claim(found, -1.3 * 0.1 * 0.004, 1.0);
    }
}

/// The contact is 14 cells wide, and the peak lies five cells below it.
#[test]
fn the_peak_below_a_hertz_pressure_is_covered() {
    let run = Run::of(&scenario(
        "material = { nu = 0.3, young = 210e3, plane = 'strain' }\nlattice.resolution = 140
         [domain]\nwidth = 20\nheight = 10\norigin = [-10, -10]\nleft = 'roller'\nright = 'roller'\nbottom = 'roller'
         top = { pressure = '1000*sqrt(max(0, 1 - x^2))' }",
    ));
    assert_claim(run.checked.peak, 590.7, 0.01);
}

#[test]
fn a_point_of_a_rubber_block_has_its_own_uncertainty() {
    let run = Run::of(&scenario(
        "material = { nu = 0.49, young = 2, plane = 'strain' }\nlattice.resolution = 80
         domain = { width = 40, height = 20, left = 'free', right = 'free', bottom = 'fixed', top = { ux = 0, uy = -1 } }",
    ));
    assert_claim(run.checked.at(vector(20.0, 5.0), Quantity::Uy), -0.170_296, 0.05);
    assert!(
        run.checked.at(vector(20.0, 5.0), Quantity::Uy).unwrap().uncertainty
            < run.checked.largest_displacement().uncertainty / 3.0
    );
}

#[test]
fn the_resolution_that_is_advised_for_a_notch_hinge_does() {
    let hinge = scenario(
        "material = { young = 71e3, nu = 0.33 }\nhole = [{ centre = [6, 8.25], radius = 3 }, { centre = [6, 1.75], radius = 3 }]
         domain = { width = 12, height = 10, left = 'fixed', right = { force = [0, -0.1] }, top = 'free', bottom = 'free' }",
    );
    let coarse = Run::of(&hinge.clone().with_resolution(80)).checked;
    let advised = Run::of(&hinge.with_resolution(coarse.advice().unwrap().resolution)).checked;
    assert!(!advised.is_too_coarse(), "{:?}", advised.notices());
    assert_claim(advised.at(vector(12.0, 5.0), Quantity::Uy), -7.4514e-3, 0.03);
}
