//! The plots under the pictures: side by side where there is room, and otherwise chosen from a list.

use egui::{Rect, Ui};

use super::cell;
use super::inspector::{self, Inspector};
use super::probe;
use super::reactions;
use super::section;
use crate::app::state::export::ExportSubject;
use crate::app::state::instruments::{Selection, Tool};
use crate::app::state::solver::RunReport;
use crate::app::views::ViewContext;
use crate::app::views::tabs::history;
use crate::app::views::tabs::picture::card;
use crate::app::widgets::within;
use crate::export::plots;
use crate::key::ContourKey;
use crate::solver::{Ability, SolveRoute};

/// The width of the list from which one plot is chosen.
const LIST: f32 = 112.0;
/// A plot has 150 points for its data, and needs this many text sizes for its title, its legend and its axis.
const TRIM: f32 = 8.6;

#[derive(Clone, Copy, PartialEq)]
enum LowerPlot {
    History,
    Inspector,
    Probe,
    /// Of the waves at the probe.
    Spectrum,
    Cut,
    /// The cut of a static body with walls, with its resultants.
    Section,
    HoleEdge(usize),
    /// The stress near a magnified singular corner.
    Corner,
    Reactions,
    /// The stiffness of a unit cell.
    Cell,
}

impl LowerPlot {
    fn least_width(self) -> f32 {
        match self {
            Self::Inspector => inspector::WIDTH,
            Self::Reactions => reactions::WIDTH,
            Self::Cell => cell::WIDTH,
            Self::Section => 310.0 + section::WIDTH,
            _ => 290.0,
        }
    }

    fn tab(self) -> &'static str {
        match self {
            Self::History => "History",
            Self::Inspector => "Node",
            Self::Probe => "At the probe",
            Self::Spectrum => "Spectrum",
            Self::Cut | Self::Section => "Along the cut",
            Self::HoleEdge(_) => "Round the hole",
            Self::Corner => "Near the corner",
            Self::Reactions => "Reactions",
            Self::Cell => "Stiffness",
        }
    }
}

#[derive(Default)]
pub(super) struct LowerPlots {
    /// The tab that the user chose. It stays selected until the default tab changes.
    choice: Option<PlotChoice>,
    inspector: Inspector,
}

#[derive(Clone, Copy)]
struct PlotChoice {
    default_tab: LowerPlot,
    chosen: LowerPlot,
}

impl LowerPlots {
    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui, mut rect: Rect) {
        let mut plots = available(view);
        let beside_the_table = rect.with_min_x(rect.left() + view.scale_of_numbers() * reactions::WIDTH);
        card::set_spare_room(ui.ctx(), (plots == [LowerPlot::Reactions]).then_some(beside_the_table));
        let height_of_one = 150.0 + TRIM * view.painter.style(ui).text_size - 8.0;
        if rect.height() >= 2.0 * height_of_one {
            return self.show_in_a_column(view, ui, rect, &plots);
        }
        let needed = |plots: &[LowerPlot]| plots.iter().map(|plot| plot.least_width()).sum::<f32>();
        if plots.len() > 1 && needed(&plots) > rect.width() {
            let list = egui::Layout::top_down_justified(egui::Align::Min);
            let (tabs, beside) = rect.split_left_right_at_x(rect.left() + LIST);
            rect = beside;
            plots = vec![within(ui, "tabs", tabs, |ui| ui.with_layout(list, |ui| self.choose(view, ui, &plots)).inner)];
        }
        let widening = rect.width() / needed(&plots);
        let mut left = rect.left();
        for plot in plots {
            let right = left + widening * plot.least_width();
            self.show_one(view, ui, Rect::from_x_y_ranges(left + 3.0..=right - 5.0, rect.y_range()), plot);
            left = right;
        }
    }

    /// One plot, or two above each other. Of more than two, one is chosen.
    fn show_in_a_column(&mut self, view: &ViewContext, ui: &mut Ui, rect: Rect, plots: &[LowerPlot]) {
        let rect = rect.shrink2(egui::vec2(3.0, 0.0));
        if plots.len() > 2 {
            let (tabs, below) = rect.split_top_bottom_at_y(rect.top() + 26.0);
            let chosen = within(ui, "tabs", tabs, |ui| ui.horizontal(|ui| self.choose(view, ui, plots)).inner);
            return self.show_one(view, ui, below, chosen);
        }
        let halves: [Rect; 2] = rect.split_top_bottom_at_fraction(0.5).into();
        match plots {
            [only] => self.show_one(view, ui, rect, *only),
            _ => plots.iter().zip(halves).for_each(|(plot, half)| self.show_one(view, ui, half, *plot)),
        }
    }

    fn choose(&mut self, view: &ViewContext, ui: &mut Ui, plots: &[LowerPlot]) -> LowerPlot {
        let default_tab = default_plot(view, plots);
        let kept = self.choice.filter(|choice| choice.default_tab == default_tab).map(|choice| choice.chosen);
        let mut chosen = kept.into_iter().chain([default_tab]).find(|plot| plots.contains(plot)).unwrap_or(plots[0]);
        ui.spacing_mut().item_spacing = egui::Vec2::splat(2.0);
        ui.spacing_mut().button_padding.x = 5.0;
        for plot in plots {
            ui.selectable_value(&mut chosen, *plot, egui::RichText::new(plot.tab()).small());
        }
        self.choice = Some(PlotChoice { default_tab, chosen });
        chosen
    }

    fn show_one(&mut self, view: &ViewContext, ui: &mut Ui, rect: Rect, plot: LowerPlot) {
        let instruments = &view.state.instruments;
        let scenario = view.state.scenario();
        let report = view.report();
        let (figure, subject, name) = match plot {
            LowerPlot::History => return history::show(view, ui, rect),
            LowerPlot::Inspector => return self.inspector.show(view, ui, rect),
            LowerPlot::Reactions => return reactions::show(view, ui, rect),
            LowerPlot::Cell => return cell::tables(view, ui, rect),
            LowerPlot::Probe => {
                if let Some((report, at)) = report.filter(|report| report.has_no_steps()).zip(scenario.probe()) {
                    return probe::table(view, ui, rect, report, at);
                }
                let probes = Some(scenario.probes_in_the_frame()).filter(|probes| !probes.is_empty());
                let figure = report.zip(probes).map(|(report, probes)| {
                    plots::probe_figure(&report.snapshot, &report.record.history, &probes, instruments.quantity)
                });
                (figure, ExportSubject::Probe, "Probe plot")
            }
            LowerPlot::Spectrum => {
                (view.state.spectrum_at_the_probe(), ExportSubject::ProbeSpectrum, "Spectrum at the probe")
            }
            LowerPlot::Section => {
                let (plot, table) = if rect.height() > 0.75 * rect.width() {
                    rect.split_top_bottom_at_fraction(0.6)
                } else {
                    rect.split_left_right_at_x(rect.right() - section::WIDTH.min(0.55 * rect.width()))
                };
                self.show_one(view, ui, plot, LowerPlot::Cut);
                return section::show(view, ui, table);
            }
            LowerPlot::Cut => {
                let plotted = instruments.cut_quantity(scenario);
                view.request(|view_request| view_request.cut = scenario.cut.map(|line| (line, plotted)));
                (report.and_then(|report| report.cut.clone()), ExportSubject::Cut, "Line cut plot")
            }
            LowerPlot::Corner => {
                (report.and_then(|report| report.corner.clone()), ExportSubject::Corner, "Corner plot")
            }
            LowerPlot::HoleEdge(index) => {
                view.request(|view_request| view_request.hole = Some(index));
                let mut figure = report.and_then(|report| report.edge.clone());
                if let Some(figure) = &mut figure
                    && report.is_some_and(|report| !is_magnified(report, index))
                    && view.static_estimate().is_some_and(|checked| checked.doubt_of_peak().is_too_large())
                {
                    figure.title += " (lattice too coarse)";
                }
                (figure, ExportSubject::HoleEdge, "Hole edge plot")
            }
        };
        let Some(figure) = figure else { return };
        let shown = view.painter.plot(ui, rect, name, figure, |ui| {
            if matches!(plot, LowerPlot::Probe | LowerPlot::Cut) {
                probe::controls(view, ui, plot == LowerPlot::Probe);
            }
        });
        view.export_menu(&shown.response, subject);
    }
}

/// The height that the plots get of the whole tab. It does not depend on which they are, so the pictures stand still.
pub(super) fn height(view: &ViewContext, tab: Rect, text_size: f32) -> f32 {
    let wanted = view.state.layout.plot_share * tab.height();
    let scenario = view.state.scenario();
    let height = match available(view)[..] {
        [LowerPlot::Cell] => cell::HEIGHT.min(wanted),
        _ if scenario.is_dynamic() && scenario.probes.len() > 2 => wanted.max(0.45 * tab.height()),
        _ => wanted.max((150.0 + TRIM * text_size).min(0.45 * tab.height())),
    };
    height.min(0.8 * tab.height())
}

fn cut_plot(view: &ViewContext) -> LowerPlot {
    if view.state.scenario().can(Ability::Reactions) { LowerPlot::Section } else { LowerPlot::Cut }
}

fn available(view: &ViewContext) -> Vec<LowerPlot> {
    let state = view.state;
    let instruments = &state.instruments;
    let hole =
        if let Some(ContourKey::Hole(index)) = instruments.selected.and_then(Selection::contour) { index } else { 0 };
    let has_history = !(state.scenario().can(Ability::Reactions) && view.report().is_none_or(RunReport::has_no_steps));
    // The one large picture of a cell needs the height.
    let is_about_the_cell = state.scenario().is_cell() && state.layout.enlarged.is_some();
    let plots = [
        state.scenario().is_cell().then_some(LowerPlot::Cell),
        has_history.then_some(LowerPlot::History),
        instruments.inspect.map(|_| LowerPlot::Inspector),
        state.scenario().probe().map(|_| LowerPlot::Probe),
        state.shows_a_spectrum().then_some(LowerPlot::Spectrum),
        state.scenario().cut.map(|_| cut_plot(view)),
        (hole < state.scenario().holes.len() && state.scenario().can(Ability::HoopStress) && !is_about_the_cell)
            .then_some(LowerPlot::HoleEdge(hole)),
        view.report().is_some_and(|report| report.corner.is_some()).then_some(LowerPlot::Corner),
        (state.scenario().can(Ability::Reactions) && !state.scenario().is_cell()).then_some(LowerPlot::Reactions),
    ];
    plots.into_iter().flatten().collect()
}

/// The plot that belongs to the selected tool.
fn default_plot(view: &ViewContext, plots: &[LowerPlot]) -> LowerPlot {
    // A body that was solved directly has no history of steps.
    let is_solved = view.report().is_some_and(|report| report.route == SolveRoute::DirectToSteady);
    let result_plot = plots.iter().copied().find(|plot| {
        matches!(
            plot,
            LowerPlot::Cell | LowerPlot::Section | LowerPlot::HoleEdge(_) | LowerPlot::Corner | LowerPlot::Reactions
        )
    });
    match view.state.instruments.tool {
        _ if view.state.scenario().is_dynamic() && view.state.scenario().probes.len() > 1 => LowerPlot::Probe,
        Tool::Inspect => LowerPlot::Inspector,
        Tool::Probe => LowerPlot::Probe,
        Tool::Cut => cut_plot(view),
        Tool::Magnify if plots.contains(&LowerPlot::Corner) => LowerPlot::Corner,
        Tool::Draw | Tool::Pin | Tool::Hole | Tool::Region | Tool::Magnify if is_solved => {
            result_plot.unwrap_or(LowerPlot::History)
        }
        Tool::Draw | Tool::Pin | Tool::Hole | Tool::Region | Tool::Magnify => LowerPlot::History,
    }
}

/// Whether a box has the whole of this hole.
fn is_magnified(report: &RunReport, hole: usize) -> bool {
    let Some((magnified, hole)) = report.magnified.as_ref().zip(report.snapshot.problem.scenario.holes.get(hole))
    else {
        return false;
    };
    hole.shape.rim(24).iter().all(|point| magnified.round(point.at).is_some())
}
