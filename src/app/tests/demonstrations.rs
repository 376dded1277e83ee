//! The three demonstrations, in as few actions as a lecturer has time for.

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::Window;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::freshness::Computation;
use crate::testing::{assert_near, preset};

#[test]
fn crossing_the_boundary_shows_the_predicted_growth_at_once() {
    let mut window = Window::open(None, None);
    window.click("Stability");
    for (nu, e_tilde) in [("-0.12", "0.0425"), ("-0.3", "0.1"), ("0.1", "0.02")] {
        window.enter("Lattice stiffness", e_tilde);
        window.enter("Poisson's ratio", nu);
        window.until("both rates", |app| {
            app.current_report().is_some() && app.predicted_rate().is_some() && app.measured_rate().is_some()
        });
        let [predicted, measured] = [window.app().predicted_rate(), window.app().measured_rate()].map(Option::unwrap);
        assert!(predicted > 0.0 && window.says("Seeded with a little noise"));
        assert_near(measured, predicted, 0.15);
    }
}

#[test]
fn all_schemes_come_onto_one_plot_and_into_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut window = Window::open(None, None);
    window.click("Convergence");
    window.click("All");
    window.until("the study", |app| app.freshness(Computation::Study) == Freshness::Current);
    let figure = window.app().convergence_figure();
    let legend: Vec<_> = figure.series.iter().filter(|series| !series.name.is_empty()).collect();
    let expected = [("standard", 2.0), ("improved", 2.0), ("special 4th order", 2.0), ("general 4th order", 4.0)];
    assert_eq!(legend.len(), expected.len());
    for (series, (scheme, order)) in legend.iter().zip(expected) {
        assert_near(series.name.strip_prefix(&format!("{scheme}: order ")).unwrap()[..4].parse().unwrap(), order, 0.03);
        assert_eq!(series.name.ends_with("outside its case"), scheme == "special 4th order");
        assert_eq!(legend.iter().filter(|other| other.ink == series.ink).count(), 1);
    }

    window.click("Save picture…");
    let path = folder.path().join("orders.png");
    window.enter("Path", path.to_str().unwrap());
    window.until("the file", |app| path.exists() && !app.files.is_writing());
    super::contents::assert_has_contents(&path);
}

#[test]
fn a_double_click_fills_the_tab_and_escape_goes_back() {
    let mut window = Window::showing(preset("trig", 16));
    for name in ["Error history", "Picture 2"] {
        let usual = window.0.get_by_label(name).rect();
        window.double_click(usual.center());
        assert!(window.0.get_by_label(name).rect().height() > 2.0 * usual.height(), "{name}");
        window.key(Modifiers::NONE, Key::Escape);
        assert_eq!(window.0.get_by_label(name).rect().height(), usual.height());
    }
}

#[test]
fn the_gallery_is_searched_by_typing() {
    let mut window = Window::showing(preset("trig", 8));
    window.click("Gallery");
    window.type_in("Search", "STIFF disc");
    window.0.run_steps(2);
    assert!(window.says("Open Stiff inclusion") && !window.says("Open Gaussian hill"));
}
