//! The general fourth-order scheme and the acceleration, for one node or one Fourier mode.

use glam::{DMat2, DVec2};

use super::constants::TruncationConstants;
use super::fourier::wave_number;
use super::optimum::ETildeSearch;
use super::stability::{SearchDepth, VonNeumannAnalysis};
use super::{MaterialPoint, RelaxationTimes, Scheme, SchemeSettings, Tau4};
use crate::testing::{assert_near, between};

fn general() -> SchemeSettings {
    SchemeSettings { scheme: Scheme::GeneralFourthOrder, ..SchemeSettings::default() }
}

/// Newton's method finds the τ3 and τ4 at which nothing is left of C3 and C4.
#[test]
fn the_two_conditions_follow_from_the_error_constants() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..40 {
        let point = MaterialPoint { e_tilde: between(&mut rng, 0.05, 1.0), nu: between(&mut rng, -0.8, 0.9) };
        let rates = general().formal_rates(point);
        let left = |times: DVec2| {
            let trial = RelaxationTimes { tau3: times.x, tau4: times.y, ..rates };
            let [_, _, c3, c4, _] = TruncationConstants::of(&trial).moved_to_the_load(&trial).c;
            DVec2::new(c3, c4)
        };
        let mut times = DVec2::new(0.3 / point.e_tilde, point.e_tilde);
        for _ in 0..30 {
            // Both are linear in each time, so a unit step gives the derivative.
            let slopes = DMat2::from_cols(left(times + DVec2::X) - left(times), left(times + DVec2::Y) - left(times));
            times -= slopes.inverse() * left(times);
        }
        assert_near(times.x, rates.tau3, 1e-7);
        assert_near(times.y, rates.tau4, 1e-7);

        let r = rates.bulk / rates.mu;
        let closed_forms = [
            (2.0 * r + 9.0) / (18.0 * (r + 2.0)),
            -(r - 6.0) * (r - 3.0) / (72.0 * r * (r + 2.0)),
            (r - 3.0) / (24.0 * r),
        ];
        for (found, expected) in general().constants(point).d.into_iter().zip(closed_forms) {
            assert!((found - expected).abs() < 1e-11, "{found} for {expected}");
        }
    }
}

/// The limit was bisected by an independent NumPy implementation.
#[test]
fn the_general_scheme_is_stable_up_to_one_nu_for_every_e_tilde() {
    for e_tilde in [0.003, 0.01, 0.15, 2.0, 30.0] {
        for (nu, is_stable) in [(-0.9, true), (0.3, true), (0.963, true), (0.965, false), (0.99, false)] {
            let search = ETildeSearch { scheme_settings: general(), nu };
            assert_eq!(search.is_stable(e_tilde, SearchDepth::Thorough), is_stable, "Ẽ = {e_tilde}, ν = {nu}");
        }
    }
}

#[test]
fn the_verdicts_on_an_accelerated_scheme_agree_with_a_full_eigenvalue_solve() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut unstable = 0;
    for case in 0..80 {
        let mut draw = |low: f64, high: f64| between(&mut rng, low.ln(), high.ln()).exp();
        let free = SchemeSettings {
            theta: draw(0.15, 0.8),
            tau3: draw(0.05, 2.0),
            tau4: Tau4::Fixed(draw(0.05, 2.0)),
            ..SchemeSettings::default()
        };
        let settings = [free, SchemeSettings::default(), general()][case % 3];
        let settings = SchemeSettings { acceleration: draw(3.0, 5000.0), ..settings };
        let point = MaterialPoint { e_tilde: draw(0.02, 1.0), nu: between(&mut rng, -0.9, 0.99) };
        let analysis = VonNeumannAnalysis::new(&settings.rates(point).unwrap());
        let waves = (0..=40).flat_map(|i| (0..=i).map(move |j| [wave_number(i, 80), wave_number(j, 80)]));
        let full = waves.map(|k| analysis.transient(k).radius).fold(0.0, f64::max);
        assert_near(analysis.on_lattice(80, 80).rate(), full.ln(), 1e-4);
        assert!(analysis.worst(SearchDepth::Thorough).grows() || full < 1.0, "case {case}");
        unstable += usize::from(full > 1.0);
    }
    assert!((8..60).contains(&unstable), "both verdicts must occur: {unstable}");
}

/// The steps for the slowest mode to fall by 10⁻⁸ are from an independent NumPy implementation.
#[test]
fn the_best_acceleration_needs_steps_in_proportion_to_n() {
    let improved = SchemeSettings::default();
    for (settings, e_tilde, nu, steps) in [
        (improved, 0.085, 0.8, [1180.0, 18_800.0]),
        (improved, 0.1455, 0.3, [757.0, 12_100.0]),
        (general(), 0.15, 0.3, [464.0, 7410.0]),
    ] {
        let rates = settings.formal_rates(MaterialPoint { e_tilde, nu });
        for (side, expected) in [64, 1024].into_iter().zip(steps) {
            let best = rates.accelerated(rates.best_acceleration(side, side));
            let found = 8.0 * VonNeumannAnalysis::new(&best).on_lattice(side, side).steps_per_tenfold();
            assert!((0.93..1.03).contains(&(found / expected)), "{found} for {expected}");
        }
    }
}

#[test]
fn the_best_acceleration_is_stable_where_a_large_one_is_not() {
    let settings = SchemeSettings { theta: 0.816, tau3: 0.263, tau4: Tau4::Fixed(1.024), ..SchemeSettings::default() };
    let rates = settings.formal_rates(MaterialPoint { e_tilde: 0.716, nu: -0.007 });
    let slowest = |factor: f64| VonNeumannAnalysis::new(&rates.accelerated(factor)).on_lattice(96, 96);
    assert!(slowest(1000.0).grows());
    assert!(slowest(rates.best_acceleration(96, 96)).radius <= slowest(1.0).radius && !slowest(1.0).grows());
}
