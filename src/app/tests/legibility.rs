//! What is drawn can be read: no text is cut off or lies on other text, and no plot is too low.

use egui::epaint::{ClippedShape, Shape};
use egui::{Rect, Role};
use egui_kittest::kittest::{NodeT, Queryable};

use super::Window;
use crate::app::state::analyses::sweep::SweepChoices;
use crate::app::state::settings::Tab;
use crate::scenario::Scenario;
use crate::testing::preset;

/// A screen of 1366 × 768: under a title bar, and whole.
pub(super) const SMALL_WINDOW: [f32; 2] = [1366.0, 745.0];
const SMALL_SCREEN: [f32; 2] = [1366.0, 768.0];
const LOWEST_PLOT: f32 = 150.0;
/// The boxes of letters are a little larger than the letters.
const SLACK: f32 = 1.5;
/// A clip that is higher than this may be that of a list which scrolls.
const LOWEST_LIST: f32 = 100.0;

struct DrawnText {
    text: String,
    visible: Rect,
}

fn add_faults_of(shape: &Shape, clip: Rect, texts: &mut Vec<DrawnText>, faults: &mut Vec<String>) {
    match shape {
        Shape::Vec(shapes) => shapes.iter().for_each(|shape| add_faults_of(shape, clip, texts, faults)),
        // An opaque box hides what was drawn under it.
        Shape::Rect(cover) if cover.fill.is_opaque() => {
            texts.retain(|text| !cover.rect.intersect(clip).contains_rect(text.visible));
        }
        Shape::Text(drawn) if !drawn.galley.text().trim().is_empty() => {
            let text = drawn.galley.text().to_owned();
            let whole = drawn.visual_bounding_rect().shrink(SLACK);
            if !clip.intersects(whole) {
                return;
            }
            let is_cut_across = whole.left() < clip.left() || whole.right() > clip.right();
            let is_cut_along = !clip.contains_rect(whole) && clip.height() < LOWEST_LIST;
            if drawn.galley.elided || is_cut_across || is_cut_along {
                faults.push(format!("{text:?} is cut off"));
            }
            // A paragraph may begin in the middle of a line, so each of its rows counts by itself.
            let rows = drawn
                .galley
                .rows
                .iter()
                .map(|row| row.visuals.mesh_bounds.translate(row.pos.to_vec2() + drawn.pos.to_vec2()));
            let rows: Vec<Rect> =
                if drawn.angle == 0.0 { rows.map(|row| row.shrink(SLACK)).collect() } else { vec![whole] };
            texts.extend(rows.into_iter().map(|row| DrawnText { text: text.clone(), visible: row.intersect(clip) }));
        }
        _ => {}
    }
}

impl Window {
    fn faults_on_show(&self) -> Vec<String> {
        let mut faults = Vec::new();
        let mut texts = Vec::new();
        for ClippedShape { clip_rect, shape, .. } in &self.0.output().shapes {
            add_faults_of(shape, clip_rect.intersect(self.0.ctx.content_rect()), &mut texts, &mut faults);
        }
        for (index, first) in texts.iter().enumerate() {
            let covered = texts[..index].iter().filter(|second| first.visible.intersect(second.visible).is_positive());
            faults.extend(covered.map(|second| format!("{:?} lies on {:?}", first.text, second.text)));
        }
        for figure in self.0.query_all_by_role(Role::Image) {
            let name = figure.accesskit_node().label().unwrap_or_default();
            // The height of a picture of the body follows from its shape.
            let is_plot = !["Picture", "Lattice", "Mode", "Shape", "Small"].iter().any(|kind| name.starts_with(kind));
            if is_plot && figure.rect().height() < LOWEST_PLOT {
                faults.push(format!("{name:?} is {} high", figure.rect().height()));
            }
        }
        faults
    }

    /// Looks at the present state in both themes, as a window and as a presentation.
    pub(super) fn faults_of_legibility(&mut self) -> Vec<String> {
        let mut faults = Vec::new();
        for (is_presenting, size) in [(true, SMALL_SCREEN), (false, SMALL_WINDOW)] {
            self.state_mut().presenting = is_presenting;
            self.0.set_size(size.into());
            for is_dark in [false, true] {
                self.state_mut().layout.dark = is_dark;
                self.0.run_steps(4);
                self.until("the pictures", |app| app.solver.has_answered());
                let mode = if is_presenting { "F5" } else { "window" };
                faults.extend(self.faults_on_show().into_iter().map(|fault| format!("{mode}: {fault}")));
            }
        }
        faults.sort();
        faults.dedup();
        faults
    }
}

#[test]
fn every_tab_can_be_read_on_a_small_screen() {
    let mut faults = Vec::new();
    let waves = preset("trig", 32).with_waves(0.4);
    for scenario in [Scenario::preset("trig").unwrap(), preset("kirsch", 40), preset("simply-supported", 100), waves] {
        let mut window = Window::showing(scenario);
        let tabs = [Tab::Fields, Tab::Stability, Tab::Accuracy, Tab::Convergence, Tab::Modes].map(|tab| (tab, false));
        window.state_mut().sweep.choices =
            SweepChoices { vary: "material.nu".to_owned(), values: vec![0.2, 0.3], ..SweepChoices::default() };
        for (tab, spectrum) in tabs.into_iter().chain([(Tab::Stability, true), (Tab::Sweep, false)]) {
            window.state_mut().layout.tab = tab;
            window.state_mut().layout.spectrum = spectrum;
            window.0.run_steps(3);
            window.until("the tab", |app| !app.is_computing());
            let place = format!("{}, {tab:?}", window.scenario().title);
            faults.extend(window.faults_of_legibility().into_iter().map(|fault| format!("{place}, {fault}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_opening_pictures_are_large_and_stay_in_their_places() {
    let mut window = Window::open(None, None);
    window.0.set_size(SMALL_WINDOW.into());
    window.0.run_steps(4);
    let places =
        |window: &Window| ["Picture 1", "Picture 2", "Picture 3"].map(|name| window.0.get_by_label(name).rect());
    let before = places(&window);
    assert!(before.iter().all(|place| place.width() >= 280.0), "{before:?}");
    for tool in ["Probe", "Line cut", "Inspect"] {
        window.click(tool);
        assert_eq!(places(&window), before, "{tool}");
    }
}

#[test]
fn a_presentation_gives_the_data_three_quarters_of_the_screen() {
    let mut window = Window::showing(preset("trig", 16));
    window.0.set_size(SMALL_SCREEN.into());
    window.state_mut().presenting = true;
    for has_lesson in [false, true] {
        window.state_mut().lessons.is_open = has_lesson;
        for tab in [Tab::Fields, Tab::Stability, Tab::Accuracy, Tab::Convergence] {
            window.state_mut().layout.tab = tab;
            window.0.run_steps(4);
            let share = window.0.get_by_label("The tab").rect().area() / (SMALL_SCREEN[0] * SMALL_SCREEN[1]);
            assert!(share >= 0.75, "{tab:?}: {share}");
        }
    }
}
