//! The Fields tab: pictures of the body, with numbers and plots below or beside them.

mod answer;
mod cell;
mod inspector;
mod plots;
pub(super) mod probe;
mod reactions;
mod section;
mod tile;
mod wave_answer;

use egui::{Align, CursorIcon, Layout, Rect, RichText, Sense, Ui};

use self::plots::LowerPlots;
use super::picture::{self, card};
use crate::analysis::probes::quantity::FieldSource;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::state::freshness::Computation;
use crate::app::state::instruments::Tool;
use crate::app::state::lessons::Control;
use crate::app::state::settings::{LayoutChange, PictureSlot};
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

/// The width of the numbers and the plots, where they stand beside the picture.
const COLUMN_BESIDE: f32 = 530.0;

#[derive(Default)]
pub(in crate::app) struct FieldsTab {
    plots: LowerPlots,
}

impl FieldsTab {
    pub fn show(&mut self, view: &ViewContext, ui: &mut Ui) {
        toolbar(view, ui);
        if view.report().is_none() && view.state.solver.refusal.is_some() {
            ui.centered_and_justified(|ui| ui.weak("This scenario cannot be solved yet. The red card says why."));
            return;
        }
        let rect = ui.available_rect_before_wrap();
        let height = plots::height(view, rect, view.painter.style(ui).text_size);
        if let Some((picture, column)) = side_by_side(view, ui, rect, height) {
            return self.show_side_by_side(view, ui, picture, column);
        }
        let (upper, mut plots) = rect.split_top_bottom_at_y(rect.bottom() - height);
        let numbers = if view.state.layout.shows_three(view.state.scenario()) {
            three_pictures(view, ui, upper);
            let (beside, column) = plots.split_left_right_at_x(plots.right() - answer::column_width(view));
            plots = beside;
            column.with_min_y(column.top() + 6.0)
        } else {
            pictures(view, ui, upper)
        };
        answer::show(view, ui, numbers);
        view.mark(ui, Control::Numbers, numbers.shrink(2.0));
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
        self.show_plots(view, ui, plots.with_min_y(plots.top() + 4.0));
    }

    fn show_side_by_side(&mut self, view: &ViewContext, ui: &mut Ui, picture: Rect, column: Rect) {
        card::set_stage(ui.ctx(), picture);
        picture::show(view, ui, picture, PictureSlot::OfSix(view.state.layout.enlarged.unwrap_or_default()));
        let (numbers, plots) = column.split_top_bottom_at_y(column.top() + 2.0 * answer::row_height(view));
        answer::show(view, ui, numbers);
        view.mark(ui, Control::Numbers, numbers.shrink(2.0));
        self.show_plots(view, ui, plots);
    }

    fn show_plots(&mut self, view: &ViewContext, ui: &mut Ui, rect: Rect) {
        view.dimmed_if_stale(Computation::Run, ui, |ui| self.plots.show(view, ui, rect));
        view.mark(ui, Control::Plots, rect);
    }
}

/// The room for one large picture, and a column for all else. `None` if the picture is larger above the plots, which
/// then have this `height`.
fn side_by_side(view: &ViewContext, ui: &Ui, tab: Rect, height: f32) -> Option<(Rect, Rect)> {
    let (picture, column) = tab.split_left_right_at_x(tab.right() - COLUMN_BESIDE * view.scale_of_numbers());
    let [across, down] = field_trim(view.painter.style(ui));
    // A zoom must not rearrange the tab.
    let size = view.state.scenario().rectangle().size;
    let width_in = |room: egui::Vec2| (room.x - across).min((room.y - down) * (size.x / size.y) as f32);
    let is_larger =
        width_in(picture.size()) > 1.1 * width_in(tab.size() - egui::vec2(answer::column_width(view), height));
    let has_one_picture = view.state.layout.enlarged.is_some() && !view.state.scenario().is_cell();
    (has_one_picture && is_larger).then_some((picture, column))
}

/// The width of what the pictures show, over its height.
fn aspect(view: &ViewContext) -> f32 {
    let State { layout, instruments, .. } = view.state;
    let scenario = view.state.scenario();
    let whole = layout.enlarged.map_or(whole(scenario), |slot| layout.panels[slot].whole(scenario));
    let [x, y] = instruments.held_view().or(instruments.zoom).unwrap_or(whole);
    ((x[1] - x[0]) / (y[1] - y[0])) as f32
}

fn three_pictures(view: &ViewContext, ui: &mut Ui, area: Rect) {
    card::set_stage(ui.ctx(), area);
    let cells = area_of(area).cells(3, aspect(view), field_trim(view.painter.style(ui)));
    for (index, cell) in cells.into_iter().enumerate() {
        picture::show(view, ui, rect_of(cell), PictureSlot::OfThree(index));
    }
}

/// One picture, or as many of the six as can be read. Returns the room that is left for the numbers.
fn pictures(view: &ViewContext, ui: &mut Ui, area: Rect) -> Rect {
    let layout = &view.state.layout;
    let aspect = aspect(view);
    let trim = field_trim(view.painter.style(ui));
    let picture_width = |area: Rect, count: usize| {
        let cell = area_of(area).cells(count, aspect, trim)[0];
        (cell.width() - trim[0]).min((cell.height() - trim[1]) * aspect)
    };
    // The polar plot of a unit cell stands beside its one large picture.
    let has_polar_plot = view.state.scenario().is_cell() && layout.enlarged.is_some();
    let without_the_plot =
        |area: Rect| if has_polar_plot { area.split_left_right_at_fraction(PICTURE_OF_A_CELL).0 } else { area };
    let count = if layout.enlarged.is_some() { 1 } else { layout.panels.len() };
    let width_in = |area: &Rect| picture_width(without_the_plot(*area), count);
    let best =
        answer::arrangements(view, area).into_iter().max_by(|[_, a], [_, b]| width_in(a).total_cmp(&width_in(b)));
    let [numbers, all] = best.unwrap_or([area; 2]);
    let pictures = without_the_plot(all);
    card::set_stage(ui.ctx(), all);
    if has_polar_plot {
        cell::polar_plot(view, ui, all.with_min_x(pictures.right()));
    }
    let is_legible = |slots: &&[usize]| picture_width(pictures, slots.len()) * aspect.recip().max(1.0) >= LEAST_SIDE;
    let fewer: [&[usize]; 2] = if layout.shows_waves { [&[0, 1, 2], &[1, 2]] } else { [&[0, 2, 3], &[0, 3]] };
    let fitting = [&[0, 1, 2, 3, 4, 5][..]].into_iter().chain(fewer).find(is_legible).unwrap_or(&[0]);
    let slots = layout.enlarged.map_or(fitting.to_vec(), |slot| vec![slot]);
    for (slot, cell) in slots.iter().zip(area_of(pictures).cells(slots.len(), aspect, trim)) {
        picture::show(view, ui, rect_of(cell), PictureSlot::OfSix(*slot));
    }
    numbers
}

fn toolbar(view: &ViewContext, ui: &mut Ui) {
    let scenario = view.state.scenario();
    let layout = &view.state.layout;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().button_padding.x = 6.0;
        // Until a body has a region, that tool is in the menu only.
        let is_shown =
            |tool: &Tool| *tool != Tool::Region || !scenario.regions.is_empty() || view.state.instruments.tool == *tool;
        for action in Tool::ALL.into_iter().filter(is_shown).map(Action::Tool).filter(|tool| tool.is_offered(scenario))
        {
            view.action_button(ui, action);
        }
        ui.add(egui::Separator::default().spacing(14.0));
        let shows_three = layout.shows_three(scenario);
        let other_pictures = match layout.enlarged {
            Some(slot) => Some(("Six pictures", LayoutChange::Enlarge(slot))),
            None if shows_three => Some(("Six pictures", LayoutChange::Three(false))),
            None => layout.can_show_three(scenario).then_some(("Three pictures", LayoutChange::Three(true))),
        };
        if let Some((label, change)) = other_pictures
            && ui
                .button(label)
                .on_hover_text("Six pictures show the components of the displacement and the stress")
                .clicked()
        {
            view.send(Command::Arrange(change));
        }
        if scenario.can(Ability::Compare) && !shows_three {
            ui.add_space(8.0);
            for source in FieldSource::ALL {
                view.action_button(ui, Action::Show(source));
            }
        }
        if Action::Fronts.is_offered(scenario) {
            ui.add(egui::Separator::default().spacing(14.0));
            view.action_button(ui, Action::Fronts);
        }
        if view.state.instruments.zoom.is_some() {
            view.action_button(ui, Action::ResetZoom);
        }
        if !scenario.magnify.is_empty() && view.state.instruments.tool == Tool::Magnify {
            view.action_button(ui, Action::RemoveBoxes);
        }
        let of_the_tool = Action::Tool(view.state.instruments.tool).words_for(scenario).1;
        let hint =
            if view.state.instruments.zoom.is_some() { "Drag with the right button to pan" } else { of_the_tool };
        if text::width(hint, 11.5) + 8.0 < ui.available_size_before_wrap().x && !view.state.presenting {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(RichText::new(hint).small().weak()));
        }
    });
}
