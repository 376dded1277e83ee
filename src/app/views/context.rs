//! What every view receives: the state to read, a painter for figures, and a way to send commands.

use std::cell::{Cell, RefCell};

use egui::{Button, Rect, Response, Role, Sense, Ui};

use crate::analysis::answer::Answer;
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::state::State;
use crate::app::state::export::ExportSubject;
use crate::app::state::freshness::Computation;
use crate::app::state::solver::{RunReport, ViewRequest};
use crate::app::widgets::canvas::FigurePainter;
use crate::app::widgets::{named, sweepable};
use crate::export::FileFormat;
use crate::export::table::CsvTable;
use crate::figure::render::colour::Ink;
use crate::scenario::Scenario;

/// The opacity of a result that is out of date.
const DIMMED: f32 = 0.3;

pub(in crate::app) struct ViewContext<'a> {
    pub state: &'a State,
    pub painter: &'a FigurePainter,
    commands: RefCell<Vec<Command>>,
    view_request: RefCell<ViewRequest>,
    /// The input fields of all views edit this copy of the scenario. `finish` sends the changes as one command.
    draft: RefCell<Scenario>,
    /// The computation whose result is being drawn.
    output: Cell<Computation>,
}

impl<'a> ViewContext<'a> {
    pub fn new(state: &'a State, painter: &'a FigurePainter) -> Self {
        let draft = RefCell::new(state.scenario().clone());
        Self {
            state,
            painter,
            commands: RefCell::default(),
            view_request: RefCell::default(),
            draft,
            output: Cell::new(Computation::Run),
        }
    }

    /// Returns the commands sent in this frame, and the pictures and data that the views request from the solver.
    pub fn finish(self) -> (Vec<Command>, ViewRequest) {
        // The edit of the scenario comes first, or it would overwrite what the other commands do.
        let draft = Some(self.draft.into_inner()).filter(|draft| draft != self.state.scenario());
        let edit = draft.map(|draft| Command::Edit(Box::new(draft)));
        (edit.into_iter().chain(self.commands.into_inner()).collect(), self.view_request.into_inner())
    }

    /// The command takes effect once all views are drawn.
    pub fn send(&self, command: Command) {
        self.commands.borrow_mut().push(command);
    }

    pub fn edit<T>(&self, fields: impl FnOnce(&mut Scenario) -> T) -> T {
        fields(&mut self.draft.borrow_mut())
    }

    /// Draws fields that edit the scenario. Each offers to sweep its number.
    pub fn fields(&self, ui: &mut Ui, fields: impl FnOnce(&mut Ui, &mut Scenario)) {
        sweepable::within(ui, |ui| self.edit(|scenario| fields(ui, scenario)));
    }

    /// Adds to the pictures and data that the solver should prepare for the next frame.
    pub fn request<T>(&self, add: impl FnOnce(&mut ViewRequest) -> T) -> T {
        add(&mut self.view_request.borrow_mut())
    }

    /// The latest report from the solver.
    pub fn report(&self) -> Option<&'a RunReport> {
        self.state.solver.report.as_deref()
    }

    /// The error estimate of the displayed static solution, once it has been computed.
    pub fn static_estimate(&self) -> Option<&'a CheckedAnswer> {
        self.state.checks.static_estimate(self.report()?)
    }

    pub fn answer(&self, report: &'a RunReport) -> Answer<'a> {
        report.answer(self.state.checks.static_estimate(report))
    }

    /// Results are larger in a presentation, unless a lesson needs the room.
    pub fn scale_of_numbers(&self) -> f32 {
        if self.state.presenting && !self.state.lessons.is_open { 1.3 } else { 1.0 }
    }

    pub fn is_out_of_date(&self, output: Computation) -> bool {
        self.state.freshness(output).is_dimmed()
    }

    /// Draws `contents`, dimmed if the result of `output` is out of date.
    pub fn dimmed_if_stale<T>(&self, output: Computation, ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
        let freshness = self.state.freshness(output);
        if let Some(wait) = freshness.time_to_dim() {
            ui.ctx().request_repaint_after(wait);
        }
        let opacity = ui.opacity();
        if freshness.is_dimmed() {
            ui.set_opacity(DIMMED);
        }
        let outer = self.output.replace(output);
        let result = contents(ui);
        self.output.set(outer);
        ui.set_opacity(opacity);
        result
    }

    /// Green, for a good result. Grey if the result is out of date.
    pub fn good_ink(&self, output: Computation) -> Ink {
        if self.is_out_of_date(output) { Ink::Muted } else { Ink::Green }
    }

    pub fn action_button(&self, ui: &mut Ui, action: Action) -> Response {
        let (label, _) = action.words_for(self.state.scenario());
        match action.is_chosen(self.state) {
            Some(mut is_on) if action.is_switch() => {
                self.action_widget(ui, action, egui::Checkbox::new(&mut is_on, label))
            }
            Some(is_chosen) => self.action_widget(ui, action, Button::selectable(is_chosen, label)),
            None => self.action_widget(ui, action, Button::new(label)),
        }
    }

    /// Adds a button for an action. The tooltip gives its meaning and shortcut, or the reason why it is disabled.
    pub fn action_widget(&self, ui: &mut Ui, action: Action, button: impl egui::Widget) -> Response {
        let (_, meaning) = action.words_for(self.state.scenario());
        let why_not = action.why_not(self.state);
        let key = action.shortcut().map(|key| format!("  ({})", ui.ctx().format_shortcut(&key))).unwrap_or_default();
        let response = ui.add_enabled(why_not.is_none(), button).on_hover_text(format!("{meaning}{key}"));
        if response.clicked() {
            self.send(Command::Do(action));
        }
        if let Some(control) = action.control() {
            self.mark(ui, control, response.rect);
        }
        response.on_disabled_hover_text(why_not.unwrap_or_default())
    }

    /// A right click on a plot offers to copy or export it.
    pub fn export_menu(&self, response: &Response, subject: ExportSubject) {
        response.context_menu(|ui| self.export_entries(ui, subject));
    }

    pub fn export_entries(&self, ui: &mut Ui, subject: ExportSubject) {
        if ui.button("Copy picture").clicked() {
            self.send(Command::CopyPicture(subject));
        }
        if subject.formats().contains(&FileFormat::Csv) && ui.button("Copy numbers").clicked() {
            self.send(Command::CopyNumbers(subject));
        }
        if ui.button("Export…").clicked() {
            self.send(Command::BeginExport(subject));
        }
    }

    /// A right click in `rect` offers to copy a table. Call this before drawing there, so that controls lie above it.
    pub fn copy_menu(&self, ui: &Ui, rect: Rect, name: &str, table: impl FnOnce() -> CsvTable) {
        let response = ui.interact(rect, ui.scope_id().with(name), Sense::CLICK);
        named(response, Role::Table, name).context_menu(|ui| {
            if ui.button("Copy table").clicked() {
                self.send(Command::CopyTable(table(), self.output.get()));
            }
        });
    }
}
