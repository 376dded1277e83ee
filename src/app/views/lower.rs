//! The plots under the pictures: side by side where there is room, and otherwise behind tabs.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Id, PopupCloseBehavior, Rect, Role, Ui};

use super::{history, inspector, statics};
use crate::analysis::quantity::Quantity;
use crate::app::App;
use crate::app::export::Subject;
use crate::app::instruments::{Selection, Tool};
use crate::app::style::rich;
use crate::app::widgets::number::pair;
use crate::app::widgets::{named, sign_button, within};
use crate::export::plots;
use crate::solver::Route;

/// The height of the row of tabs.
pub(super) const TABS: f32 = 24.0;

#[derive(Clone, Copy, PartialEq)]
enum Plot {
    History,
    Inspector,
    Probe,
    Cut,
    HoleEdge(usize),
    Statics,
}

impl Plot {
    fn least_width(self) -> f32 {
        match self {
            Self::Inspector => inspector::WIDTH,
            Self::Statics => statics::WIDTH,
            _ => 290.0,
        }
    }

    fn tab(self) -> &'static str {
        match self {
            Self::History => "History",
            Self::Inspector => "Node",
            Self::Probe => "At the probe",
            Self::Cut => "Along the cut",
            Self::HoleEdge(_) => "Round the hole",
            Self::Statics => "Reactions",
        }
    }
}

pub(super) fn show(app: &mut App, ui: &mut Ui, mut rect: Rect) {
    let instruments = &app.instruments;
    let hole = if let Some(Selection::Hole(index)) = instruments.selected { index } else { 0 };
    let edge = (hole < app.document.scenario.holes.len()).then_some(Plot::HoleEdge(hole));
    let reactions = app.document.scenario.has_walls().then_some(Plot::Statics);
    let placed = [
        instruments.inspect.map(|_| Plot::Inspector),
        instruments.probe.map(|_| Plot::Probe),
        instruments.cut.map(|_| Plot::Cut),
    ];
    let mut plots: Vec<Plot> =
        [Some(Plot::History)].into_iter().chain(placed).chain([edge, reactions]).flatten().collect();
    let needed = |plots: &[Plot]| plots.iter().map(|plot| plot.least_width()).sum::<f32>();
    if plots.len() > 1 && needed(&plots) > rect.width() {
        // A body that was solved directly has no history to speak of.
        let is_solved = app.lab.report.as_ref().is_some_and(|report| report.route == Route::DirectToSteady);
        let natural = match instruments.tool {
            Tool::Inspect => Plot::Inspector,
            Tool::Probe => Plot::Probe,
            Tool::Cut => Plot::Cut,
            Tool::Pull | Tool::Hole => edge.or(reactions).filter(|_| is_solved).unwrap_or(Plot::History),
        };
        let tabs;
        (tabs, rect) = rect.split_top_bottom_at_y(rect.top() + TABS);
        plots = vec![within(ui, "tabs", tabs, |ui| choose(ui, &plots, natural))];
    }
    let (stretch, mut left) = (rect.width() / needed(&plots), rect.left());
    for plot in plots {
        let right = left + stretch * plot.least_width();
        lower_plot(app, ui, Rect::from_x_y_ranges(left + 3.0..=right - 5.0, rect.y_range()), plot);
        left = right;
    }
}

/// The user's choice holds for as long as the `natural` plot stays the same.
fn choose(ui: &mut Ui, plots: &[Plot], natural: Plot) -> Plot {
    let id = Id::unique("chosen plot");
    let kept =
        ui.data(|data| data.get_temp::<[Plot; 2]>(id)).filter(|[then, _]| *then == natural).map(|[_, chosen]| chosen);
    let mut chosen = kept.into_iter().chain([natural]).find(|plot| plots.contains(plot)).unwrap_or(Plot::History);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        for plot in plots {
            ui.selectable_value(&mut chosen, *plot, egui::RichText::new(plot.tab()).small());
        }
    });
    ui.data_mut(|data| data.insert_temp(id, [natural, chosen]));
    chosen
}

fn lower_plot(app: &mut App, ui: &mut Ui, rect: Rect, plot: Plot) {
    let (report, instruments) = (app.lab.report.clone(), &app.instruments);
    let (figure, subject, name) = match plot {
        Plot::History => return history::show(app, ui, rect),
        Plot::Inspector => return inspector::show(app, ui, rect),
        Plot::Statics => {
            app.view.statics = true;
            return report.map_or((), |report| statics::show(ui, rect, &report));
        }
        Plot::Probe => {
            let probed = report.zip(instruments.probe);
            (
                probed.map(|(report, at)| {
                    plots::probe_figure(&report.snapshot, &report.record.history, at, instruments.quantity)
                }),
                Subject::Probe,
                "Probe plot",
            )
        }
        Plot::Cut => {
            app.view.cut = instruments.cut.map(|ends| (ends, instruments.quantity));
            (report.and_then(|report| report.cut.clone()), Subject::Cut, "Line cut plot")
        }
        Plot::HoleEdge(index) => {
            app.view.hole = Some(index);
            (report.and_then(|report| report.edge.clone()), Subject::HoleEdge, "Hole edge plot")
        }
    };
    let Some(figure) = figure else { return };
    let shown = app.plot(ui, rect, name, figure, |app, ui| {
        if matches!(plot, Plot::Probe | Plot::Cut) {
            instrument_controls(app, ui, plot == Plot::Probe);
        }
    });
    app.export_menu(&shown.response, subject);
}

fn instrument_controls(app: &mut App, ui: &mut Ui, is_probe: bool) {
    let (inside, instruments) = (super::problem::within_rectangle(&app.document.scenario), &mut app.instruments);
    if sign_button(ui, "✕", if is_probe { "Remove the probe" } else { "Remove the line cut" }, false).clicked() {
        if is_probe {
            instruments.probe = None;
        } else {
            instruments.cut = None;
        }
        instruments.tool = Tool::Pull;
    }
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let (menu, _) =
        MenuButton::new(rich(&format!("{} ▾", instruments.quantity.symbol()), 13.0)).config(config).ui(ui, |ui| {
            for quantity in Quantity::COMPONENTS.into_iter().chain([
                Quantity::Szz,
                Quantity::Magnitude,
                Quantity::VonMises,
                Quantity::MeanStress,
            ]) {
                if ui
                    .selectable_value(&mut instruments.quantity, quantity, rich(quantity.symbol(), 13.0))
                    .on_hover_text(quantity.words().1)
                    .clicked()
                {
                    ui.close();
                }
            }
            ui.separator();
            if let Some(at) = instruments.probe.as_mut().filter(|_| is_probe) {
                pair(ui, "Probe", at, inside);
            }
            if let Some(line) = instruments.cut.as_mut().filter(|_| !is_probe) {
                pair(ui, "Cut from", &mut line.from, inside);
                pair(ui, "Cut to", &mut line.to, inside);
            }
        });
    named(menu, Role::Button, if is_probe { "Probe settings" } else { "Line cut settings" })
        .on_hover_text("Choose what is plotted, or type the place");
}
