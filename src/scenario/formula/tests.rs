use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use super::Axis::{X, Y};
use super::*;
use crate::testing::{assert_near, between};

fn derivative(text: &str, axes: &[Axis], at: [f64; 2]) -> f64 {
    let mut graph = Graph::default();
    let expr = graph.insert(&Formula::parse(text).unwrap(), 0.25);
    let expr = graph.derivative(expr, axes);
    Program::new(&graph, [expr]).at_points(&[at])[0][0]
}

#[test]
fn formulas_follow_written_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("nu*y + ν", 1.25),
        ("x-y-1", -2.0),
        ("24/x/y", 2.0),
        ("x**2 × 2 · y − π", 72.0 - PI),
        ("SQRT(X² + Y²)", 5.0),
        ("0,5*y + 1,5e1", 17.0),
        ("atan2(1,1)", PI / 4.0),
        ("(-x)^3", -27.0),
    ];
    for (text, expected) in cases {
        assert_near(derivative(text, &[], [3.0, 4.0]), expected, 1e-15);
    }
}

#[test]
fn derivatives_agree_with_closed_forms() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..20 {
        let (x, y) = (between(&mut rng, 0.2, 1.2), between(&mut rng, 0.2, 1.2));
        let cases: [(&str, &[Axis], f64); 14] = [
            ("sin(2*x)*cos(3*y)", &[X, X, Y, Y], 36.0 * (2.0 * x).sin() * (3.0 * y).cos()),
            ("tan(x)", &[X, X], 2.0 * x.tan() / x.cos().powi(2)),
            ("sinh(x)*cosh(y)", &[X, Y], x.cosh() * y.sinh()),
            ("tanh(x*y)", &[X], y / (x * y).cosh().powi(2)),
            ("exp(-x^2)", &[X, X, X, X], (16.0 * x.powi(4) - 48.0 * x * x + 12.0) * (-x * x).exp()),
            ("ln(x)", &[X, X, X], 2.0 / x.powi(3)),
            ("sqrt(x)", &[X, X], -0.25 * x.powf(-1.5)),
            ("abs(-x)^3", &[X, X], 6.0 * x),
            ("erf(y)", &[Y, Y], -2.0 * y * FRAC_2_SQRT_PI * (-y * y).exp()),
            ("atan(x)", &[X], 1.0 / (1.0 + x * x)),
            ("atan2(y, x)", &[X], -y / (x * x + y * y)),
            ("x^y", &[X, Y], x.powf(y - 1.0) * (1.0 + y * x.ln())),
            ("x/y", &[Y, Y], 2.0 * x / y.powi(3)),
            ("(x-2)^5", &[X, X], 20.0 * (x - 2.0).powi(3)),
        ];
        for (text, axes, expected) in cases {
            assert_near(derivative(text, axes, [x, y]), expected, 1e-11);
        }
    }
    assert_eq!(derivative("x^3", &[X, X, X, X], [0.0; 2]), 0.0);
}

#[test]
fn mistakes_are_placed_and_explained() {
    let cases = [
        ("2x", 1..2, "2*x"),
        ("1+sim(x)", 2..5, "sin"),
        ("π*(x", 2..3, "never closed"),
        ("x)", 1..2, "closes nothing"),
        ("xy", 0..2, "x*y"),
        ("log(x)", 0..3, "ln"),
        ("x+", 1..2, "ends too soon"),
        ("1,000*x", 0..5, "1.000 or 1000"),
        ("1e999", 0..5, "finite"),
    ];
    for (text, span, hint) in cases {
        let mistake = Formula::parse(text).unwrap_err();
        assert!(mistake.span == span && mistake.message.contains(hint), "{text}: {mistake:?}");
    }
}

#[test]
fn limits_hold_exactly() {
    let nested = |depth| format!("{}x{}", "sin(".repeat(depth), ")".repeat(depth));
    assert!(derivative(&nested(100), &[X, X, X, X], [0.3, 0.0]).is_finite());
    assert!(Formula::parse(&nested(101)).unwrap_err().message.contains("100 deep"));
    assert!(Formula::parse(&format!("{}2", "2^".repeat(4000))).unwrap_err().message.contains("100 deep"));
    assert_eq!(derivative(&format!("{}x ", "x+".repeat(4999)), &[X], [0.0; 2]), 5000.0);
    assert!(Formula::parse(&format!("{}x", "x+".repeat(5000))).unwrap_err().message.contains("10,000"));
}

#[test]
fn arbitrary_text_parses_or_is_refused_in_place() {
    let pieces = [
        "x", "y", "2", "0", "0,5", "e", "-", "+", "*", "/", "^", "(", ")", "sin(", "atan2(", ",", " ", "π", "²", ".",
        "é",
    ];
    let mut rng = fastrand::Rng::with_seed(4);
    let mut parsed = 0;
    for _ in 0..20_000 {
        let text: String = (0..rng.usize(0..9)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        match Formula::parse(&text) {
            Ok(_) => parsed += usize::from(derivative(&text, &[X, Y], [0.3, 0.7]).is_finite()),
            Err(mistake) => assert!(mistake.span.end <= text.chars().count(), "{text}"),
        }
    }
    assert!(parsed > 500);
}
