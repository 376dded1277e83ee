use super::{box_of, waves};
use crate::solver::{Simulation, Status};

/// The refusal, or else the notices.
fn words(text: &str) -> String {
    let scenario = format!("material.nu = 0.3\nlattice.resolution = 20\n{text}").parse();
    match scenario.and_then(|scenario| Simulation::new(&scenario)) {
        Ok(simulation) => simulation.notices().collect(),
        Err(error) => format!("refused: {error}"),
    }
}

#[test]
fn what_would_go_wrong_in_silence_is_named() {
    let force =
        |signal: &str| format!("force = [{{ at = [0.5, 0.5], force = [1, 0], radius = 0.1, signal = '{signal}' }}]");
    let cases = [
        ("load.bx = 'sin(t)'".to_owned(), "refused: line 3: load.bx: uses the time"),
        (force("sin(t)"), "signals and the initial velocity are not used"),
        (force("x*t") + "\n[waves]", "formula of t alone"),
        (force("1/t") + "\n[waves]", "refused: force[1].signal: at step 0"),
        (force("exp(-((t - 0.01)/0.002)^2)") + "\n[waves]", "too long to follow"),
        ("initial.ux = 'sin(2*pi*(x - t))'\n[waves]".to_owned(), "cannot use t"),
        ("initial.ux = 'x'\n[waves]".to_owned(), "Make it periodic"),
        (box_of("free") + "initial.uy = 'step(x - 0.5)'\n[waves]", "as if the body were torn"),
        (box_of("fixed") + "initial.uy = '1'\n[waves]", "no wall can jump"),
        ("domain = { left = 'fixed', right = { ux = 0.01, uy = 0 } }\n[waves]".to_owned(), "no wall can jump"),
        ("domain = { height = 0.33, bottom = 'free', top = 'free' }\n[waves]".to_owned(), "moves one here by 0.02"),
        ("load.bx = 'sin(t)*exp(-((x - 0.5)/0.001)^2)'\n[waves]".to_owned(), "finer than a cell"),
        (box_of("free") + "exact.ux = 'sin(x - t)'\n[waves]", "does not meet the condition"),
        ("exact.ux = 'x*t'\n[waves]".to_owned(), "not periodic"),
        ("[waves]\nduration = 1e20".to_owned(), "check the units"),
        ("[waves]\ncourant = 0".to_owned(), "waves.courant: must be"),
        ("[waves]\ndrag = -1".to_owned(), "waves.drag: must be"),
    ];
    for (text, expected) in cases {
        assert!(words(&text).contains(expected), "{text}\n{}", words(&text));
    }
    assert_eq!(words(&(box_of("free") + "initial.uy = 'if(x < 0.43, x, 0.86 - x)'\n[waves]")), "");
}

#[test]
fn a_formula_that_fails_in_mid_run_ends_it_with_finite_numbers() {
    let mut simulation = Simulation::new(&waves(8, "load.bx = 'sqrt(abs(t - 9.3) - 0.1)'")).unwrap();
    assert_eq!(simulation.run(), Status::Diverged);
    assert!(simulation.fields().rms().u.is_finite() && simulation.skip_to_steady().is_err());
}
