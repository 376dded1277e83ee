//! What the tests of several modules share.

use crate::Scenario;

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "{found:e} is not within {relative:e} of {expected:e}"
    );
}

pub(crate) fn between(rng: &mut fastrand::Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

pub(crate) fn preset(name: &str, resolution: usize) -> Scenario {
    Scenario::preset(name).unwrap().with_resolution(resolution)
}

#[track_caller]
pub(crate) fn scenario(text: &str) -> Scenario {
    text.parse().unwrap()
}
