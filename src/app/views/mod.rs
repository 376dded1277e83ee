//! What is on the screen: the bars and panels around the edge, and the four tabs.

mod accuracy;
mod banner;
mod convergence;
mod fields;
pub(super) mod gallery;
pub(super) mod help;
mod history;
mod inspector;
mod lesson;
mod lower;
mod menu;
mod picture;
mod plane;
mod problem;
mod side;
mod stability;
mod statics;
mod transport;
mod trouble;
mod verdict;
mod walls;

use egui::{CentralPanel, Frame, Margin, Panel, Ui};

use super::App;
use super::settings::Tab;

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    let (bar, is_wide) = (Frame::new().fill(ui.visuals().panel_fill), ui.available_width() >= 1200.0);
    Panel::top("menu").frame(bar.inner_margin(Margin::symmetric(8, 6))).show(ui, |ui| menu::show(app, ui));
    let side_width = match (app.presenting, is_wide) {
        (false, true) => 292.0,
        (false, false) if !app.course.is_open => 264.0,
        _ => 232.0,
    };
    Panel::left("controls").resizable(false).exact_size(side_width).frame(bar).show(ui, |ui| side::show(app, ui));
    if app.course.is_open {
        Panel::right("lessons")
            .resizable(false)
            .exact_size(if is_wide { 310.0 } else { 250.0 })
            .frame(bar)
            .show(ui, |ui| lesson::show(app, ui));
    }
    Panel::bottom("transport")
        .frame(bar.inner_margin(Margin::symmetric(10, 7)))
        .show(ui, |ui| transport::show(app, ui));
    CentralPanel::default().frame(Frame::new().fill(ui.visuals().extreme_bg_color).inner_margin(8.0)).show(ui, |ui| {
        let rect = ui.max_rect();
        match app.layout.tab {
            Tab::Fields => fields::show(app, ui),
            Tab::Stability => stability::show(app, ui),
            Tab::Accuracy => accuracy::show(app, ui),
            Tab::Convergence => convergence::show(app, ui),
        }
        banner::show(app, ui.ctx(), rect);
    });
}
