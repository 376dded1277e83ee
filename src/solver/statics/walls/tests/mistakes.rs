//! What people type by mistake gets a refusal or a notice, and what they spell out gets none.

use super::{at, steady};
use crate::remedy::Remedy;
use crate::scenario::Resolution;
use crate::solver::statics::tests::assert_same_fields;
use crate::testing::{assert_near, scenario};
use crate::{Scenario, Simulation};

const PULLED: &str = "[domain]\nwidth = 2\nleft = 'fixed'\nright = { tx = 1, ty = 0 }\nbottom = 'free'\ntop = 'free'\n";

fn body(text: &str) -> Scenario {
    scenario(&format!("material.nu = 0.3\nlattice = {{ resolution = 32, scheme = 'standard' }}\n{text}"))
}

fn notices(scenario: &Scenario) -> Vec<String> {
    Simulation::new(scenario).unwrap().notices().map(String::from).collect()
}

/// The scenario after each of the remedies that its first notice offers.
fn remedied(scenario: &Scenario) -> Vec<Scenario> {
    let remedies = Simulation::new(scenario).unwrap().problem().notices()[0].remedies.clone();
    let apply = |remedy: Remedy| {
        let mut mended = scenario.clone();
        remedy.apply(&mut mended);
        mended.to_toml().parse().unwrap()
    };
    remedies.into_iter().map(apply).collect()
}

#[test]
fn half_a_displacement_still_clamps_and_says_so() {
    let with_left = |wall: &str| body(&PULLED.replace("'fixed'", wall).replace("bottom = 'free'", "bottom = 'roller'"));
    let typed = with_left("{ ux = 0 }");
    assert!(matches!(&notices(&typed)[..], [only] if only.contains("{ ux = 0, ty = 0 }") && only.contains("roller")));
    assert_eq!(typed.to_toml().parse(), Ok(typed.clone()));
    let [sliding, clamped] = &remedied(&typed)[..] else { panic!() };
    for (mended, meant) in [(&typed, "'fixed'"), (clamped, "'fixed'"), (sliding, "'roller'")] {
        assert_same_fields(&steady(mended).fields(), &steady(&with_left(meant)).fields(), 1e-12);
    }
    assert!(notices(sliding).is_empty() && notices(clamped).is_empty());
    assert_near(at(&steady(sliding), [0.0, 1.0]).u.y, -0.3, 1e-9);
}

#[test]
fn an_unmentioned_side_is_still_periodic_and_says_so() {
    let typed = body(&PULLED.replace("bottom = 'free'\ntop = 'free'", ""));
    assert!(matches!(&notices(&typed)[..], [only] if only.contains("bottom = \"free\" and top = \"free\"")));
    assert_near(at(&steady(&typed), [2.0, 0.5]).u.x, 2.0 * 0.91, 1e-9);
    let [free, periodic] = &remedied(&typed)[..] else { panic!() };
    assert_eq!(free, &body(PULLED));
    assert!(notices(periodic).is_empty());
    assert_eq!(steady(periodic).fields(), steady(&typed).fields());
    assert!(notices(&body("load.bx = 'sin(2*pi*y)'")).is_empty());
}

#[test]
fn what_misses_the_body_gets_a_notice() {
    let hole = "[[hole]]\ncentre = [1, 0.5]\nradius = 0.25\n";
    let cases = [
        (format!("{hole}[[hole]]\ncentre = [1, 0.5]\nradius = 0.1"), "hole[2] cuts nothing"),
        (format!("{hole}[[force]]\nat = [1.2, 0.5]\nforce = [1, 0]\nradius = 0.1"), "Part of force[1] falls outside"),
        ("[[segment]]\nfrom = [1.5, 1]\nto = [2.5, 1]\nwall = { pressure = 1 }".into(), "Only 50 % of segment[1]"),
        ("[outline]\npoints = [[-1, -1], [1.5, -1], [1.5, 2], [-1, 2]]".into(), "load of domain.right is not applied"),
        ("[[hole]]\npoints = [[0.9, 1.1], [1, 0.15], [1.1, 1.1]]".into(), "notch at (1, 0.15)"),
    ];
    for (text, expected) in cases {
        let mut scenario = body(&format!("{PULLED}{text}"));
        scenario.lattice.resolution = Resolution::Given(if expected.contains("notch") { 48 } else { 32 });
        let found = notices(&scenario);
        assert!(matches!(&found[..], [only] if only.contains(expected)), "{found:?}");
    }
}

#[test]
fn what_cannot_be_meant_is_refused() {
    let cases = [
        ("[[segment]]\nfrom = [0.5, 0.9]\nto = [1, 0.9]\nwall = 'fixed'", "segment[1]: lies on no straight wall"),
        ("[[hole]]\npoints = [[0.8, -1], [1.2, -1], [1.2, 2], [0.8, 2]]", "cut off"),
        ("[[hole]]\ncentre = [1, 0.5]\nradius = 3", "nothing of the body is left"),
        ("[[hole]]\ncentre = [1, 0.5]\nradius = 0.3\n[[force]]\nat = [1, 0.5]\nforce = [1, 0]\nradius = 0.05", "void"),
    ];
    for (text, expected) in cases {
        let message = Simulation::new(&body(&format!("{PULLED}{text}"))).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let on_rollers = PULLED.replace("'fixed'", "'roller'").replace("ty = 0", "ty = 1");
    let message = Simulation::new(&body(&on_rollers)).unwrap_err().to_string();
    assert!(message.contains("sliding along y") && message.contains("net force is (0, 1)"), "{message}");
}

#[test]
fn slits_ribs_and_short_supports_name_a_resolution_that_does() {
    let cases = [
        ("[[hole]]\npoints = [[0.96, 0.5], [1.04, 0.5], [1.04, 2], [0.96, 2]]", 75),
        ("[[hole]]\npoints = [[0.5, 0.1], [1.5, 0.1], [1.5, 0.7], [0.5, 0.7]]", 60),
        ("[outline]\npoints = [[-1, 0], [3, 0], [3, 1], [1.06, 1], [1.06, 0.4], [0.94, 0.4], [0.94, 1], [-1, 1]]", 50),
        (
            "[outline]\npoints = [[-1, 0], [3, 0], [3, 0.5], [1.06, 0.5], [1.05, 1], [0.95, 1], [0.94, 0.5], [-1, 0.5]]",
            51,
        ),
        ("[[segment]]\nfrom = [1, 0]\nto = [1.05, 0]\nwall = 'roller'", 40),
    ];
    for (text, enough) in cases {
        let thin = body(&format!("{PULLED}{text}"));
        assert_eq!(Simulation::new(&thin).unwrap_err().remedy, Some(Remedy::Resolution(enough)), "{text}");
        steady(&thin.with_resolution(enough));
    }
}

#[test]
fn nothing_passes_across_a_slit() {
    // A fork with its lower prong pressed on a roller from within the slit. The upper prong carries nothing.
    let fork = "[outline]\npoints = [[0, 0], [2, 0], [2, 0.4], [0.3, 0.4], [0.3, 0.6], [2, 0.6], [2, 1], [0, 1]]\n\
                walls = ['roller', 'free', { pressure = 1 }, 'free', 'free', 'free', 'free', 'roller']";
    let simulation = steady(&body(fork));
    assert_near(at(&simulation, [1.6, 0.4]).stress.yy, -1.0, 1e-3);
    assert!(at(&simulation, [1.6, 0.6]).stress.von_mises(0.0) < 1e-3);
}
