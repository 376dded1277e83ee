//! The Fields tab: pictures of the body above, and plots of the run below.

mod answer;
mod cell;
mod inspector;
mod plots;
pub(super) mod probe;
mod reactions;
mod section;
mod tile;
mod wave_answer;
mod welcome;

use egui::{Align, CursorIcon, Layout, Rect, RichText, Sense, Ui};

use self::plots::LowerPlots;
use super::picture;
use crate::analysis::probes::quantity::FieldSource;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::freshness::Computation;
use crate::app::state::instruments::Tool;
use crate::app::state::lessons::Control;
use crate::app::state::settings::LayoutChange;
use crate::app::views::ViewContext;
use crate::app::widgets::canvas::{area_of, rect_of};
use crate::figure::body::field::whole;
use crate::figure::render::layout::field_trim;
use crate::figure::render::text;
use crate::solver::Ability;

/// With less room than this for each picture, fewer are shown.
const LEAST_SIDE: f32 = 95.0;
/// The share of the width that the picture of a unit cell gets.
const PICTURE_OF_A_CELL: f32 = 0.6;

#[derive(Default)]
pub(in crate::app) struct FieldsTab {
    plots: LowerPlots,
    /// It stays as it is during a drag. Otherwise the body would move under the pointer.
    height_of_plots: f32,
}

impl FieldsTab {
    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui) {
        welcome::show(view, ui);
        toolbar(view, ui);
        if view.report().is_none() && view.state.solver.refusal.is_some() {
            ui.centered_and_justified(|ui| ui.weak("This scenario cannot be solved yet. The red card says why."));
            return;
        }
        let rect = ui.available_rect_before_wrap();
        let layout = &view.state.layout;
        let scenario = view.state.scenario();
        let whole = layout.enlarged.map_or(whole(scenario), |slot| layout.panels[slot].whole(scenario));
        let [x, y] = view.state.instruments.held_view().or(view.state.instruments.zoom).unwrap_or(whole);
        let aspect = ((x[1] - x[0]) / (y[1] - y[0])) as f32;
        let trim = field_trim(view.painter.style(ui));
        if !view.state.is_dragging() {
            self.height_of_plots = plots::height(view, rect);
        }
        let (upper, plots) = rect.split_top_bottom_at_y(rect.bottom() - self.height_of_plots);
        let picture_width = |area: Rect| {
            let count = if view.state.layout.enlarged.is_some() { 1 } else { view.state.layout.panels.len() };
            let cell = area_of(area).cells(count, aspect, trim)[0];
            (cell.width() - trim[0]).min((cell.height() - trim[1]) * aspect)
        };
        let arrangements = answer::arrangements(upper).into_iter();
        // The polar plot of a unit cell stands beside its one large picture.
        let has_polar_plot = scenario.is_cell() && layout.enlarged.is_some();
        let without_the_plot =
            |area: Rect| if has_polar_plot { area.split_left_right_at_fraction(PICTURE_OF_A_CELL).0 } else { area };
        let width_in = |area: &Rect| picture_width(without_the_plot(*area));
        let best = arrangements.max_by(|[_, a], [_, b]| width_in(a).total_cmp(&width_in(b)));
        let [numbers, all] = best.unwrap_or([upper; 2]);
        let pictures = without_the_plot(all);
        if has_polar_plot {
            cell::polar_plot(view, ui, all.with_min_x(pictures.right()));
        }
        answer::show(view, ui, numbers);
        view.mark(ui, Control::Numbers, numbers.shrink(2.0));
        let cells_for = |slots: &[usize]| area_of(pictures).cells(slots.len(), aspect, trim);
        let is_legible = |slots: &&[usize]| {
            let cell = cells_for(slots)[0];
            (cell.width() - trim[0]).min((cell.height() - trim[1]) * aspect) * aspect.recip().max(1.0) >= LEAST_SIDE
        };
        let fewer: [&[usize]; 2] =
            if view.state.layout.shows_waves { [&[0, 1, 2], &[1, 2]] } else { [&[0, 2, 3], &[0, 3]] };
        let fitting = [&[0, 1, 2, 3, 4, 5][..]].into_iter().chain(fewer).find(is_legible).unwrap_or(&[0]);
        let slots = view.state.layout.enlarged.map_or(fitting.to_vec(), |slot| vec![slot]);
        let cells = cells_for(&slots);
        for (slot, cell) in slots.into_iter().zip(cells) {
            picture::show(view, ui, rect_of(cell), view.state.layout.panels[slot], Some(slot));
        }
        let divider = Rect::from_x_y_ranges(rect.x_range(), plots.top() - 3.0..=plots.top() + 3.0);
        let handle = ui
            .interact(divider, ui.scope_id().with("divider"), Sense::DRAG)
            .on_hover_cursor(CursorIcon::ResizeVertical);
        ui.painter().hline(rect.x_range(), plots.top(), ui.visuals().widgets.noninteractive.bg_stroke);
        if handle.dragged()
            && let Some(pointer) = handle.interact_pointer_pos()
        {
            let share = (rect.bottom() - pointer.y) / rect.height().max(1.0);
            view.send(Command::Arrange(LayoutChange::PlotShare(share)));
        }
        view.dimmed_if_stale(Computation::Run, ui, |ui| self.plots.show(view, ui, plots.with_min_y(plots.top() + 4.0)));
        view.mark(ui, Control::Plots, plots.with_min_y(plots.top() + 4.0));
    }
}

fn toolbar(view: &ViewContext, ui: &mut Ui) {
    let scenario = view.state.scenario();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        if scenario.can(Ability::Compare) {
            for source in FieldSource::ALL {
                view.action_button(ui, Action::Show(source));
            }
            ui.add(egui::Separator::default().spacing(14.0));
        }
        if !view.state.presenting {
            // Until a body has a region, that tool is in the menu only.
            let is_shown = |tool: &Tool| {
                *tool != Tool::Region || !scenario.regions.is_empty() || view.state.instruments.tool == *tool
            };
            for action in
                Tool::ALL.into_iter().filter(is_shown).map(Action::Tool).filter(|action| action.is_offered(scenario))
            {
                view.action_button(ui, action);
            }
        }
        if Action::Fronts.is_offered(scenario) {
            ui.add(egui::Separator::default().spacing(14.0));
            view.action_button(ui, Action::Fronts);
        }
        if let Some(slot) = view.state.layout.enlarged {
            ui.add_space(12.0);
            if ui.button("Six pictures").on_hover_text("Show the other displacements and stresses too").clicked() {
                view.send(Command::Arrange(LayoutChange::Enlarge(slot)));
            }
        }
        if view.state.instruments.zoom.is_some() {
            view.action_button(ui, Action::ResetZoom);
        }
        if !scenario.magnify.is_empty() && view.state.instruments.tool == Tool::Magnify {
            view.action_button(ui, Action::RemoveBoxes);
        }
        let hint = Action::Tool(view.state.instruments.tool).words_for(scenario).1;
        if text::width(hint, 11.5) + 8.0 < ui.available_size_before_wrap().x && !view.state.presenting {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(RichText::new(hint).small().weak()));
        }
    });
}
