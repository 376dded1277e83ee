//! Sweeps against closed forms, and against the same cases solved alone.

use std::f64::consts::PI;

use super::values;
use crate::scenario::presets::PRESETS;
use crate::scenario::{Scenario, Template};
use crate::testing::{assert_near, preset, scenario};

fn results(sweep: &crate::Sweep) -> Vec<f64> {
    sweep.points().map(|point| point.result.unwrap()).collect()
}

/// Howland's factors on the net section, for holes of 0.1 to 0.5 of the width.
#[test]
fn a_strip_has_howlands_factors_and_a_hole_that_cuts_it_fails_alone() {
    let strip = Scenario::preset("howland").unwrap();
    let sweep = strip.sweep("hole[1].diameter", &[4.0, 8.0, 44.0, 12.0, 16.0, 20.0], "cut.concentration").unwrap();
    assert_eq!(sweep.points().count(), 5);
    for (point, factor) in sweep.points().zip([2.73, 2.51, 2.35, 2.24, 2.16]) {
        assert_near(point.result.unwrap(), factor, 0.01);
        assert!(point.uncertainty.unwrap() < 0.05 && point.warnings.is_empty(), "{point:?}");
    }
    assert_eq!(sweep.failed().map(|(value, _)| value).collect::<Vec<_>>(), [44.0]);
}

#[test]
fn loads_that_share_their_factors_balance_and_equal_their_own_runs() {
    let beam = Template::Beam.scenario().with_resolution(60).with_probe([100.0, 5.0]);
    let loads = [-50.0, 0.0, 20.0, 3e4];
    let sweep = beam.sweep("domain.right.force[2]", &loads, "point[1].uy").unwrap();
    for (point, load) in sweep.points().zip(loads) {
        let alone = beam.sweep("domain.right.force[2]", &[load], "point[1].uy").unwrap();
        assert_near(point.result.unwrap(), results(&alone)[0], 1e-9);
        // F L³/(3 E I), and a little for shear.
        assert_near(point.result.unwrap(), load * 1e6 / (3.0 * 210e3 * 1e3 / 12.0), 0.015);
    }
    for (moment, load) in results(&sweep.with_result("reaction.domain.left.moment").unwrap()).into_iter().zip(loads) {
        assert_near(moment, -100.0 * load, 1e-7);
    }
}

#[test]
fn a_frequency_falls_as_the_root_of_the_density() {
    let beam = Template::Beam.scenario().with_resolution(80);
    let densities = [1e-9, 4e-9];
    let sweep = beam.sweep("material.density", &densities, "mode[1].frequency").unwrap();
    for (frequency, density) in results(&sweep).into_iter().zip(densities) {
        let of_beam_theory = 1.875_f64.powi(2) / (2.0 * PI * 1e4) * (210e3 * 100.0 / 12.0 / density).sqrt();
        assert_near(frequency, of_beam_theory, 0.015);
    }
}

/// For a small fraction f of holes, E*/E = 1/(1 + 3f).
#[test]
fn a_cell_with_small_holes_has_the_dilute_stiffness() {
    let cell = Template::UnitCell.scenario().with_resolution(48);
    let sweep = cell.sweep("hole[1].radius", &[0.7, 1.0], "young_ratio").unwrap();
    let fractions = [0.7_f64, 1.0].map(|radius| PI * radius * radius / 100.0);
    for (ratio, fraction) in results(&sweep).into_iter().zip(fractions) {
        assert_near(ratio, 1.0 / (1.0 + 3.0 * fraction), 0.005);
    }
    assert_near(results(&sweep.with_result("solid_fraction").unwrap())[1], 1.0 - fractions[1], 1e-4);
}

#[test]
fn a_sweep_of_the_resolution_has_the_errors_of_the_study() {
    let sheet = preset("trig", 8);
    let sweep = sheet.sweep("lattice.resolution", &[20.0, 20.5, 40.0], "errors.u_l2").unwrap();
    let study = sheet.study(&[20, 40]).unwrap();
    assert_eq!(results(&sweep), study.errors().map(|(_, errors)| errors.u_l2).collect::<Vec<_>>());
    assert!(sweep.failed().next().unwrap().1.to_string().contains("whole"));
}

#[test]
fn a_singular_peak_has_no_value_and_an_unstable_case_has_a_warning() {
    let bracket = preset("l-bracket", 40).sweep("material.nu", &[0.3], "peak").unwrap();
    assert_eq!(bracket.points().next().unwrap().result, None);
    let sheet = preset("trig", 20).with_nu(0.0).sweep("lattice.e_tilde", &[0.01, 0.2], "errors.u_l2").unwrap();
    assert_eq!(sheet.points().map(|point| point.warnings.len()).collect::<Vec<_>>(), [1, 0]);
}

/// The keys and the values of the numbers in a file.
fn numbers_in(value: &toml::Value, key: &str) -> Vec<(String, f64)> {
    let within = |name: &str| if key.is_empty() { name.to_owned() } else { format!("{key}.{name}") };
    match value {
        toml::Value::Table(table) => table.iter().flat_map(|(name, inner)| numbers_in(inner, &within(name))).collect(),
        toml::Value::Array(items) => items
            .iter()
            .enumerate()
            .flat_map(|(index, item)| numbers_in(item, &format!("{key}[{}]", index + 1)))
            .collect(),
        toml::Value::Integer(whole) => vec![(key.to_owned(), *whole as f64)],
        toml::Value::Float(number) => vec![(key.to_owned(), *number)],
        toml::Value::String(text) => text.parse().map(|number| (key.to_owned(), number)).into_iter().collect(),
        _ => Vec::new(),
    }
}

#[test]
fn every_number_of_every_preset_is_set_by_its_key_and_changes_nothing_else() {
    let numbers_of = |scenario: &Scenario| numbers_in(&toml::from_str(&scenario.to_toml()).unwrap(), "");
    for given in PRESETS.iter().map(crate::scenario::presets::Preset::scenario) {
        let before = numbers_of(&given);
        for (key, value) in &before {
            // Waves have no relaxation times, and the rest are no quantities of the problem.
            let is_unused = given.is_dynamic() && (key.starts_with("lattice.t") || key == "run.tolerance");
            if is_unused || ["format", "waves.mode", "run.max_steps"].contains(&key.as_str()) {
                continue;
            }
            let changed = given.clone().with_number(key, value + 3.0).unwrap();
            let differences: Vec<_> =
                numbers_of(&changed).into_iter().filter(|number| !before.contains(number)).collect();
            assert_eq!(differences, [(key.clone(), value + 3.0)], "{}", given.title);
        }
    }
}

#[test]
fn a_bad_key_gets_the_nearest_one() {
    let strip = Scenario::preset("howland").unwrap();
    for (typed, meant) in [
        ("hole[1].raduis", "hole[1].radius?"),
        ("hole[2].radius", "hole[1].radius?"),
        ("poisson", "material.nu?"),
        ("E", "material.young?"),
        ("domain.right.force", "domain.right.force[1]?"),
        ("N", "lattice.resolution?"),
    ] {
        let message = strip.number(typed).unwrap_err().to_string();
        assert!(message.contains(meant), "{message}");
    }
    assert!(strip.sweep("material.nu", &[0.3], "peek").unwrap_err().to_string().contains("did you mean peak?"));
    assert!(strip.sweep("material.nu", &[0.3; 201], "peak").unwrap_err().to_string().contains("at most 200"));
}

#[test]
fn values_are_read_as_people_type_them() {
    let sheet = scenario("material.nu = 0.3");
    let read = |text, key| values::read(text, &sheet.number(key).unwrap());
    assert_eq!(read("-0.3:0.3:7", "material.nu").unwrap(), [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]);
    assert_eq!(read("0,1; 0,25", "material.nu").unwrap(), [0.1, 0.25]);
    assert_eq!(read("1 2, 1/4,", "material.nu").unwrap(), [1.0, 2.0, 0.25]);
    assert_eq!(read("10:20:4", "lattice.resolution").unwrap(), [10.0, 13.0, 17.0, 20.0]);
    for bad in ["", "1:2", "1:2:0.5", "1:2:201", "1:2:99999999999", "1,nan", "5 mm"] {
        assert!(read(bad, "material.nu").is_err(), "{bad}");
    }
}
