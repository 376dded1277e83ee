//! The numbers beside the pictures: the main results and their uncertainty.

use egui::{Label, Rect, RichText, Ui, vec2};

use super::cell;
use super::probe;
use super::tile::{AnswerTile, error_tiles, place, singular_peak, unchecked, with_unit};
use super::wave_answer;
use crate::analysis::magnify::Magnification;
use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::ErrorEstimate;
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::freshness::Computation;
use crate::app::state::lessons::Control;
use crate::app::state::solver::RunReport;
use crate::app::views::ViewContext;
use crate::app::widgets::named;
use crate::app::widgets::style::{ink, rich};
use crate::app::widgets::within;
use crate::export::table::CsvTable;
use crate::figure::render::colour::Ink;
use crate::figure::render::text;
use crate::geometry::Vector;
use crate::number::{per_cent, typeset, typeset_point, uncertain_share};
use crate::scenario::Dimension;
use crate::solver::Ability;
use crate::solver::{Reactions, StopReason};
use egui::{Align, Layout, Role};

const HEIGHT: f32 = 57.0;
const GAP: f32 = 5.0;
const VALUE_SIZE: f32 = 16.0;
const SMALL_SIZE: f32 = 11.5;
/// A line that is too long shrinks, down to this size.
const SMALLEST_SIZE: f32 = 8.5;
/// Of the button that magnifies the peak.
const BUTTON_WIDTH: f32 = 54.0;
const PADDING: f32 = 9.0;
/// The width of a tile does not depend on its text, so that the tiles keep their places as the numbers change.
const LEAST_WIDTH: f32 = 172.0;
const COLUMN_WIDTH: f32 = 206.0;
/// Every body has this many tiles, and some have more.
const USUAL_COUNT: usize = 4;
/// The reactions count as balanced if the relative imbalance is below this.
const BALANCED: f64 = 1e-5;
const BALANCED_IN_A_DRAFT: f64 = 1e-3;

/// With the gap under it.
pub(super) fn row_height(view: &ViewContext) -> f32 {
    view.scale_of_numbers() * HEIGHT + GAP
}

pub(super) fn column_width(view: &ViewContext) -> f32 {
    view.scale_of_numbers() * COLUMN_WIDTH
}

/// The possible layouts of `area`. Each is the rectangle for the tiles and the rectangle for the pictures.
pub(super) fn arrangements(view: &ViewContext, area: Rect) -> Vec<[Rect; 2]> {
    let (row, below) = area.split_top_bottom_at_y(area.top() + row_height(view));
    let (beside, column) = area.split_left_right_at_x(area.right() - column_width(view));
    let has_room_for_a_column =
        area.height() >= USUAL_COUNT as f32 * row_height(view) && area.width() > 3.0 * column_width(view);
    [[row, below]].into_iter().chain(has_room_for_a_column.then_some([column, beside])).collect()
}

pub(super) fn show(view: &ViewContext, ui: &mut Ui, area: Rect) {
    let Some(report) = view.report() else { return };
    let mut tiles = tiles(view, report);
    view.copy_menu(ui, area, "Table of answers", || {
        let rows = tiles.iter().map(|tile| match tile.reading {
            Some((value, uncertainty)) => (tile.name.clone(), Some(value), uncertainty, tile.note.clone()),
            None => (tile.name.clone(), None, None, format!("{}, {}", tile.value, tile.note)),
        });
        CsvTable::of_readings(rows)
    });
    let is_out_of_date = view.is_out_of_date(Computation::Run);
    if is_out_of_date {
        tiles.retain(|tile| tile.reading.is_some());
        tiles.insert(0, out_of_date(view));
    }
    let scale = view.scale_of_numbers();
    let rows = (((area.height() + GAP) / row_height(view)) as usize).max(1);
    let columns = ((area.width() / (scale * LEAST_WIDTH)) as usize).clamp(1, tiles.len().max(USUAL_COUNT));
    let width = (area.width() + GAP) / columns as f32 - GAP;
    for (index, tile) in tiles.iter().take(rows * columns).enumerate() {
        let place = vec2((index % columns) as f32 * (width + GAP), (index / columns) as f32 * row_height(view));
        let rect = Rect::from_min_size(area.min + place, vec2(width, scale * HEIGHT));
        ui.painter().rect_filled(rect, 6.0, ui.visuals().faint_bg_color);
        within(ui, ("tile", index), rect.shrink2(vec2(PADDING, 4.0)), |ui| {
            if is_out_of_date && index == 0 {
                draw(ui, tile, scale);
            } else {
                view.dimmed_if_stale(Computation::Run, ui, |ui| draw(ui, tile, scale));
            }
        });
        if tile.offers_to_magnify && !is_out_of_date {
            within(ui, "magnify", rect.shrink(4.0), |ui| {
                ui.with_layout(Layout::bottom_up(Align::Max), |ui| magnify_button(view, ui))
            });
        }
    }
}

fn magnify_button(view: &ViewContext, ui: &mut Ui) {
    ui.spacing_mut().interact_size.y = 16.0;
    ui.spacing_mut().button_padding = vec2(5.0, 1.0);
    let (name, meaning) = Action::MagnifyPeak.words();
    let button = named(ui.button(RichText::new("Magnify").size(SMALL_SIZE)), Role::Button, name);
    view.mark(ui, Control::Magnify, button.rect);
    if button.on_hover_text(meaning).clicked() {
        view.send(Command::Do(Action::MagnifyPeak));
    }
}

fn out_of_date(view: &ViewContext) -> AnswerTile {
    let note = match view.state.freshness(Computation::Run) {
        Freshness::Pending(_) => "the new answer is on its way".to_owned(),
        _ if view.state.solver.refusal.is_some() => "see the red card".to_owned(),
        _ => format!("press {}", Action::Skip.words_for(view.state.scenario()).0),
    };
    let meaning = "The dimmed numbers and pictures are of the scenario as it was before your last edit.";
    AnswerTile::new("These results are", "out of date", note, meaning).inked(Ink::Orange)
}

fn draw(ui: &mut Ui, tile: &AnswerTile, scale: f32) {
    ui.spacing_mut().item_spacing.y = 1.0;
    let width = ui.available_width();
    let fitting =
        |line: &str, size: f32, width: f32| (width / text::width(line, 1.0) - 0.2).clamp(SMALLEST_SIZE, scale * size);
    let beside_the_button = width - if tile.offers_to_magnify { BUTTON_WIDTH } else { 0.0 };
    let weak = ui.visuals().weak_text_color();
    let lines = [
        (&tile.name, fitting(&tile.name, SMALL_SIZE, width), weak),
        (&tile.value, fitting(&tile.value, VALUE_SIZE, width), ink(ui, tile.ink)),
        (&tile.note, fitting(&tile.note, SMALL_SIZE, beside_the_button), weak),
    ];
    for (line, size, colour) in lines {
        ui.visuals_mut().override_text_color = Some(colour);
        ui.add(Label::new(rich(line, size)).truncate().show_tooltip_when_elided(false)).on_hover_ui(|ui| {
            ui.label(rich(&format!("{}: {}, {}", tile.name, tile.value, tile.note), 13.0));
            ui.label(RichText::new(&tile.meaning).weak());
        });
    }
}

/// The most important tiles come first, since a narrow window drops the last ones.
fn tiles(view: &ViewContext, report: &RunReport) -> Vec<AnswerTile> {
    let mut tiles = if report.is_of_waves() { wave_answer::tiles(view, report) } else { static_tiles(view, report) };
    if let Some(at) = view.state.scenario().probe().filter(|at| report.snapshot.touches(*at)) {
        let quantity = view.state.instruments.quantity;
        let value = probe::reading(view, report, at, quantity);
        let found = view.answer(report).at(at, quantity);
        let note = format!("at {}", with_unit(report, typeset_point(at, 4), Dimension::Length));
        let meaning = "It follows the picture that you click, change or enlarge.";
        let tile = AnswerTile::new(format!("Probe, {}", quantity.symbol()), value, note, meaning);
        tiles.insert(
            tiles.len().min(3),
            AnswerTile { reading: found.value().map(|number| (number, found.uncertainty())), ..tile },
        );
    }
    tiles
}

fn static_tiles(view: &ViewContext, report: &RunReport) -> Vec<AnswerTile> {
    let problem = &report.snapshot.problem;
    let mut tiles = Vec::new();
    let shows_errors = problem.converges_to_reference() && !problem.is_idle();
    let errors = if shows_errors { report.errors.zip(problem.origin()) } else { None };
    let solution = report.solution.as_ref();
    tiles.extend(problem.cell().into_iter().flat_map(|response| cell::tiles(view, report, response)));
    if let Some(solution) = solution {
        let places = report.magnified.iter().flat_map(|magnified| &magnified.places);
        let (of_peak, of_points): (Vec<_>, Vec<_>) = places.partition(|place| place.target.point().is_none());
        let peak = of_peak.first().map_or_else(|| peak(view, report, solution), |place| magnified_peak(report, place));
        let offers_to_magnify = report.is_settled() && problem.scenario.can(Ability::Magnify);
        // The largest displacement of a cell says only where its corner is.
        tiles.extend((!problem.scenario.is_cell()).then(|| displacement(view, report, solution)));
        tiles.push(AnswerTile { offers_to_magnify, ..peak });
        tiles.extend(of_points.first().map(|place| magnified_peak(report, place)));
    }
    if let Some(reactions) = solution.and_then(|solution| solution.reactions.as_ref()) {
        tiles.push(uncertainty(view, report));
        tiles.extend((!problem.scenario.is_cell()).then(|| balance(report, reactions)));
    }
    let first_error = if problem.scenario.has_walls() || problem.scenario.is_cell() { tiles.len() } else { 0 };
    tiles
        .splice(first_error..first_error, errors.into_iter().flat_map(|(errors, origin)| error_tiles(&errors, origin)));
    tiles
}

fn so_far(name: &str, report: &RunReport) -> String {
    if report.is_settled() { name.to_owned() } else { format!("{name} so far") }
}

fn displacement(view: &ViewContext, report: &RunReport, solution: &Solution) -> AnswerTile {
    let largest = solution.largest;
    let value = view
        .static_estimate()
        .map_or(unchecked(report, largest.value), |estimate| estimate.largest_displacement().typeset());
    let value = with_unit(report, value, Dimension::Length);
    let note = place(report, largest.at);
    let meaning = "The length of the displacement where it is largest, in the units of the body's size.";
    let uncertainty = view.static_estimate().map(|estimate| estimate.largest_displacement().uncertainty);
    AnswerTile::new(so_far("Largest displacement", report), value, note, meaning).reading(largest.value, uncertainty)
}

fn peak(view: &ViewContext, report: &RunReport, solution: &Solution) -> AnswerTile {
    let peak = solution.peak;
    let stress = |number| with_unit(report, number, Dimension::Stress);
    if let Some(corner) = solution.corner_at_peak().filter(|_| report.is_settled()) {
        return singular_peak("Peak von Mises".to_owned(), report, peak.von_mises, corner);
    }
    let meaning = "The largest von Mises stress, in the units of E. Near a wall it comes from an exact solution that is \
                   fitted to the nodes.";
    let (name, meaning) = beside_singular_places(&so_far("Peak von Mises", report), meaning, solution);
    let place = place(report, peak.at);
    let Some((estimate, checked)) = view.static_estimate().and_then(|estimate| Some((estimate, estimate.peak?))) else {
        return AnswerTile::new(name, stress(unchecked(report, peak.von_mises)), place, &meaning)
            .reading(peak.von_mises, None);
    };
    let tile = match estimate.unresolved_peak() {
        Some(most) => {
            let value = format!("{}, unresolved", stress(unchecked(report, checked.value)));
            AnswerTile::new(name, value, format!("up to {}", stress(typeset(most, 2))), &meaning)
        }
        None => AnswerTile::new(name, stress(checked.typeset()), place, &meaning),
    };
    let ink = if view.state.is_magnifying() {
        Ink::Muted
    } else if estimate.doubt_of_peak().is_too_large() {
        Ink::Orange
    } else {
        Ink::Text
    };
    tile.inked(ink).reading(checked.value, Some(checked.uncertainty))
}

/// The name and the meaning of a peak. They tell if the stress is infinite elsewhere.
fn beside_singular_places(name: &str, meaning: &str, solution: &Solution) -> (String, String) {
    let Some(place) = solution.singular_place_aside() else { return (name.to_owned(), meaning.to_owned()) };
    let named = format!("{} {}", place.kind.in_words(), typeset_point(place.at, 3));
    let meaning = format!("{meaning} At {named} the true stress is infinite, though this lattice shows less there.");
    ("Peak, singular places aside".to_owned(), meaning)
}

fn magnified_peak(report: &RunReport, place: &Magnification) -> AnswerTile {
    let stress = |number| with_unit(report, number, Dimension::Stress);
    let meaning = format!(
        "This place was solved again in {} boxes, each held at the displacement of the one before. The finest has cells \
         of {}. The uncertainty comes from repeating all of it more coarsely.",
        place.snapshot().boxes.len(),
        with_unit(report, typeset(place.spacing(), 2), Dimension::Length)
    );
    let (name, meaning) = match place.target.point() {
        Some(_) => ("Peak near your place".to_owned(), meaning),
        None => beside_singular_places("Peak von Mises, magnified", &meaning, &place.solution),
    };
    match place.checked_peak() {
        Some(peak) => {
            let ink = if place.is_too_uncertain() { Ink::Orange } else { Ink::Text };
            let note = format!("at {}", typeset_point(place.solution.peak.at, 4));
            AnswerTile::new(name, stress(peak.typeset()), note, &meaning)
                .inked(ink)
                .reading(peak.value, Some(peak.uncertainty))
        }
        None if place.is_checked() => AnswerTile::new(name, "infinite in theory", "a singular place", &meaning),
        None => {
            let value = stress(format!("≈ {}", typeset(place.solution.peak.von_mises, 3)));
            AnswerTile::new(name, value, "magnifying…", &meaning).inked(Ink::Muted)
        }
    }
}

fn uncertainty(view: &ViewContext, report: &RunReport) -> AnswerTile {
    const MEANING: &str = "The same body is solved on two other lattices. The differences bound the error of every \
                           displacement, relative to the largest, or of every modulus of a cell, in about forty-nine cases of fifty.";
    let of_cell = cell::checked(view, report);
    let name = if report.snapshot.problem.cell().is_some() {
        "Uncertainty of stiffness"
    } else {
        "Uncertainty of displacement"
    };
    let share_of = |estimate: &CheckedAnswer| of_cell.map_or(estimate.u, |cell| cell.relative_uncertainty());
    if report.is_draft && report.snapshot.fields.grid.nx != view.state.scenario().resolution() {
        let note = format!("N = {}, not {}", report.snapshot.fields.grid.nx, view.state.scenario().resolution());
        let meaning = "A coarser lattice stands in until the full one is solved. Skip to steady asks for that again.";
        return AnswerTile::new(name, "coarse draft", note, meaning).inked(Ink::Blue);
    }
    if !report.is_settled() {
        let value = match (report.halt, report.remaining) {
            (Some(StopReason::Diverged), _) => "blown up".to_owned(),
            (_, Some(remaining)) => remaining.in_words(),
            _ => "on its way".to_owned(),
        };
        let meaning = "These numbers are not the answer yet. Skip to steady, below, gives it at once.";
        return AnswerTile::new("Not steady yet", value, "press Skip to steady", meaning).inked(Ink::Blue);
    }
    match view.state.checks.estimate(report) {
        None | Some(Ok(ErrorEstimate::Waves(_))) => {
            AnswerTile::new(name, "checking…", "on two other lattices", MEANING).inked(Ink::Muted)
        }
        Some(Err(error)) => {
            AnswerTile::new(name, "not known", "no other lattice solves", &error.in_words()).inked(Ink::Orange)
        }
        Some(Ok(ErrorEstimate::Static(estimate)))
            if of_cell.map_or(estimate.doubt_of_displacement(), |cell| cell.doubt()).is_too_large() =>
        {
            let note = uncertain_share(share_of(estimate))
                .map_or("not known".to_owned(), |share| format!("uncertain by {share}"));
            AnswerTile::new(name, "lattice too coarse", note, MEANING).inked(Ink::Orange)
        }
        Some(Ok(ErrorEstimate::Static(estimate))) => {
            let share =
                if share_of(estimate) < 1e-6 { "round-off".to_owned() } else { per_cent(share_of(estimate), 1) };
            AnswerTile::new(name, share, format!("checked on {}", estimate.check.source()), MEANING).inked(Ink::Green)
        }
    }
}

fn balance(report: &RunReport, reactions: &Reactions) -> AnswerTile {
    let frame = &report.snapshot.problem.region.frame;
    let written = |resultant| {
        with_unit(report, typeset_point(reactions.without_noise(resultant, frame).force, 4), Dimension::Force)
    };
    let meaning = "The total force of all loads and of all supports, along x and y. In the steady state they cancel, \
                   and so do their moments. A miss is relative to all the forces and moments together. The table below has each support.";
    if reactions.supports.is_empty() {
        return AnswerTile::new("Net load", written(reactions.applied), "nothing holds the body", meaning);
    }
    let is_balanced = reactions.imbalance < if report.is_draft { BALANCED_IN_A_DRAFT } else { BALANCED };
    let verdict =
        if is_balanced { "balance".to_owned() } else { format!("miss by {}", per_cent(reactions.imbalance, 2)) };
    // Where only a wall is moved, all forces sum to nothing, and the answer is the force that moves it.
    let largest = reactions
        .supports
        .iter()
        .map(|support| support.resultant)
        .max_by(|a, b| a.force.length().total_cmp(&b.force.length()));
    let is_unloaded = reactions.without_noise(reactions.applied, frame).force == Vector::ZERO;
    if let Some(largest) = largest.filter(|_| is_unloaded && is_balanced) {
        return AnswerTile::new("Largest reaction", written(largest), "the reactions balance", meaning);
    }
    let note = format!("load {}", written(reactions.applied));
    let tile = AnswerTile::new(format!("Reactions {verdict}"), written(reactions.of_supports()), note, meaning);
    if is_balanced { tile } else { tile.inked(Ink::Orange) }
}
