use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use super::*;
use crate::geometry::Axis::{X, Y};
use crate::geometry::{Axis, Rectangle, Vector, vector};
use crate::testing::{assert_near, between};

fn program(text: &str, axes: &[Axis]) -> Program<1> {
    let mut graph = Graph::default();
    let expr = graph.insert(&Formula::parse(text).unwrap(), MaterialConstants { nu: 0.25, young: 200.0, density: 3.0 });
    let expr = graph.derivative(expr, axes);
    Program::new(&graph, [expr])
}

fn derivative(text: &str, axes: &[Axis], at: [f64; 2]) -> f64 {
    program(text, axes).at_points(&[at.into()])[0][0]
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
        ("young*nu", 50.0),
        ("min(x, y) + 10*max(x,y)", 43.0),
        ("max(0,5*x)", 15.0),
        ("sign(x - y) + 10*step(y - x) + 100*step(x - y) + step(x - 3)", 9.5),
        ("pow(2, x) + hypot(x, y)", 13.0),
        ("log(exp(x)) + log10(1000)", 6.0),
        ("asin(0.5) + acos(0)", 2.0 * PI / 3.0),
        ("(x < 3) + 2*(x <= 3) + 4*(y > x) + 8*(y >= 5) + 16*(x ≥ 3)", 22.0),
        ("1 + 1 < x", 1.0),
        ("(1 < x < 2) + 2*(2 < x < y <= 4) + 4*(5 < x < y)", 2.0),
        ("if(x > y, sqrt(-1), 7)", 7.0),
        ("if(2<x<4,1,2)", 1.0),
    ];
    for (text, expected) in cases {
        assert_near(derivative(text, &[], [3.0, 4.0]), expected, 1e-15);
    }
}

#[test]
fn derivatives_agree_with_closed_forms() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..20 {
        let x = between(&mut rng, 0.2, 1.2);
        let y = between(&mut rng, 0.2, 1.2);
        let cases: [(&str, &[Axis], f64); 20] = [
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
            ("asin(x/2) + 2*acos(x/2)", &[X], -1.0 / (4.0 - x * x).sqrt()),
            ("log10(x)", &[X], 1.0 / (x * 10f64.ln())),
            ("hypot(x, y)", &[X, Y], -x * y / x.hypot(y).powi(3)),
            ("min(x^2, y)", &[X], if x * x < y { 2.0 * x } else { 0.0 }),
            ("max(x^2, y)", &[Y], f64::from(x * x < y)),
            ("if(x < y, x^3, -x) + step(x - 0.7)", &[X], if x < y { 3.0 * x * x } else { -1.0 }),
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
        ("log2(x)", 0..4, "ln"),
        ("2*E", 2..3, "\"E\" is not known: write young"),
        ("arctan(x)", 0..6, "did you mean atan?"),
        ("min(x)", 3..5, "min(a, b)"),
        ("max(1, 2, 3)", 3..8, "max(a, b)"),
        ("if(x == 1, 1, 0)", 5..6, "equality"),
        ("5 MPa", 2..3, "plain numbers in consistent units"),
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
        "é", "<", ">=", "if(", "min(",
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

#[test]
fn a_name_gets_no_far_fetched_suggestion() {
    for name in ["rho", "g", "len", "width", "floor", "mod", "sec", "cot", "asinh", "erfc", "z", "p0", "load"] {
        let message = Formula::parse(name).unwrap_err().message;
        assert!(!message.contains("did you mean"), "{name}: {message}");
    }
}

#[test]
fn a_fault_shows_through_tests_and_extremes() {
    for text in ["min(sqrt(-x), 1)", "max(1, sqrt(-x))", "sqrt(-x) < 1", "if(sqrt(-x), 1, 2)", "step(sqrt(-x))"] {
        assert!(derivative(text, &[], [3.0, 4.0]).is_nan(), "{text}");
    }
}

#[test]
fn no_jump_or_spike_hides_in_a_patch() {
    let round = |centre: Vector| Rectangle::centred(centre, Vector::splat(0.01));
    let sharp_at_one_place = [
        "step(x - 0.303)",
        "if(abs(x - 0.303) < 1e-9, 1, 0)",
        "exp(-((x - 0.303)^2 + (y - 0.702)^2)/1e-16)",
        "1 + 1/(1 + ((x - 0.303)*1e9)^2)",
        "max(0, 1 - 1e9*abs(y - 0.702))",
        "tanh(1e6*(x + y - 1.005))",
        "hypot(x - 0.303, y - 0.702) < 1e-8",
        "sqrt(abs(x - 0.303))",
    ];
    for text in sharp_at_one_place {
        let program = program(text, &[]);
        assert!(!program.is_smooth_over(&round(vector(0.3, 0.7)), 1.0), "{text}");
        assert!(program.is_smooth_over(&round(vector(0.6, 0.1)), 1.0), "{text}");
    }
    assert!(program("x^3*y - 7*x*(1 - x)", &[]).is_smooth_over(&Rectangle::UNIT, 0.1));
}

#[test]
fn the_terms_of_a_separated_load_add_up_to_it() {
    let cases = [
        ("3*(abs(x) < 0.5)*sin(t)/(1 + y^2)", true),
        ("x - y*cos(t) + -(t*x)", true),
        ("if(t < 0.5, x*sqrt(0.5 - t), y) + if(x > 0.3, t, 0)", true),
        ("exp(-(x/0.7)^2 - ((t - 1)/2)^2)", true),
        ("(x + t)*exp(-t)/(y + 2)", true),
        ("t*exp(-(x - t)^2)", false),
        ("if(x < t, y, t)", false),
    ];
    let mut rng = fastrand::Rng::with_seed(5);
    for (text, separates) in cases {
        let terms = separate(
            &[Formula::default(), Formula::parse(text).unwrap()],
            MaterialConstants { nu: 0.25, young: 200.0, density: 3.0 },
        );
        assert_eq!(terms.iter().all(|term| !term.shape.uses_time()), separates, "{text}");
        for _ in 0..20 {
            let [x, y, t] = [(); 3].map(|()| rng.f64());
            let at = [vector(x, y)];
            let value =
                |term: &SeparableTerm| term.signal.at_times(&[t])[0][0] * term.shape.at_time(t).at_points(&at)[0][1];
            let expected = program(text, &[]).at_time(t).at_points(&at)[0][0];
            assert!((terms.iter().map(value).sum::<f64>() - expected).abs() < 1e-14, "{text}");
        }
    }
}
