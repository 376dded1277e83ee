//! All commands that change the state, and the only place where they are applied.

use std::path::PathBuf;

use super::action::{Action, Action as A};
use super::state::analyses::modes::ModesChoice;
use super::state::analyses::study::{MonitorChoice, StudyChoice};
use super::state::analyses::sweep::SweepChoice;
use super::state::analyses::theory::MapTest;
use super::state::document::{Document, Revision};
use super::state::export::{ExportSubject, PictureOptions};
use super::state::files::dialog::{Dialog, DialogAnswer};
use super::state::files::{DocumentChange, FileOperation};
use super::state::freshness::Computation;
use super::state::instruments::{InstrumentChange, PointerEvent, Tool};
use super::state::lessons::{LectureCommand, LessonCommand};
use super::state::messages::MessageButton;
use super::state::settings::{LayoutChange, PictureSlot, Tab, ZOOM_RANGE};
use super::state::solver::{Pace, SolverRequest};
use super::state::{State, WindowRequest};
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::stability::parameters::{MapParameter, MapRange};
use crate::export::FileFormat;
use crate::export::table::CsvTable;
use crate::geometry::{Segment, Vector};
use crate::key::MagnifyTarget;
use crate::number::round;
use crate::remedy::Remedy;
use crate::scenario::{Bounds, ETilde, OpenedFile, Resolution, Scenario, Wall};
use crate::scheme::Tau4;
use crate::scheme::fourier::WaveVector;
use crate::solver::{Ability, Perturbation, StopReason};
use crate::task::Task;

pub(super) enum Command {
    /// Something with a name, a menu entry and perhaps a key.
    Do(Action),

    // The scenario.
    Edit(Box<Scenario>),
    ApplyRemedy(Remedy),
    AddProbe,
    Modes(ModesChoice),
    /// Lets the body vibrate in the mode that is chosen, by the scheme for waves.
    RunMode,
    /// Turns a hole into a region.
    FillHole(usize),
    /// Turns a region into a hole.
    EmptyRegion(usize),
    SetETilde(f64),
    /// Two parameters that were picked on a map.
    SetMapParameters([(MapParameter, f64); 2]),
    SetResolution(usize),
    Resize(Vector),
    DropExact,
    /// `None` removes it.
    SetProbe(Option<Vector>),
    SetCut(Option<Segment>),
    AddPin(Vector, Wall),
    /// At a point of a wall, with the size of the force that presses on it.
    AddPointLoad(Vector, f64),
    Pointer(PointerEvent),
    CancelDrag,

    // The run.
    SetPace(Pace),
    GoToStep(u64),
    Cancel(Task),

    // What is shown.
    Arrange(LayoutChange),
    Adjust(InstrumentChange),
    SetMapRange(MapRange),
    /// The wave whose eigenvalues are shown. `None` chooses the least stable one.
    SetWave(Option<WaveVector>),
    /// The length, in nodes, of the wave whose dispersion is shown.
    SetWavelength(f64),
    Study(StudyChoice),
    Sweep(SweepChoice),
    /// Sweeps the number that these commands would change. They are not applied.
    SweepWhatChanges(Vec<Command>),
    /// Shows the case of the sweep that has this value.
    OpenCase(f64),
    Lesson(LessonCommand),
    Lecture(LectureCommand),

    // Files and questions.
    Intend(DocumentChange),
    OpenFile(PathBuf),
    Paste(String),
    BeginExport(ExportSubject),
    /// Asks only for the name of the file.
    SaveAs(ExportSubject, FileFormat),
    CopyPicture(ExportSubject),
    CopyNumbers(ExportSubject),
    /// A table, and the computation that its numbers come from.
    CopyTable(CsvTable, Computation),
    Accept(MessageButton),
    /// Reopens the unsaved work that was set aside.
    BringBack,
    DiscardSetAside,
    Answer(DialogAnswer),
    /// The window's close button.
    Close,

    CloseWelcome,
    Tell(String),
    /// Closes the message with this text.
    Dismiss(String),
}

impl Command {
    /// Whether a drag sends it: in a picture, on a map or on a slider.
    fn can_come_from_a_drag(&self) -> bool {
        matches!(self, Self::Pointer(_) | Self::Edit(_) | Self::SetETilde(_) | Self::SetMapParameters(_))
    }
}

impl State {
    pub(super) fn apply(&mut self, command: Command) {
        let was_in_range = self.document.revision().scenario.is_in_range();
        if !command.can_come_from_a_drag() {
            self.ending_any_drag(|state| state.dispatch(command));
        } else if !self.is_drag_interrupted() {
            self.dispatch(command);
        }
        if !self.scenario().has_only_finite_numbers() {
            self.document.scenario = self.document.revision().scenario.clone();
            self.messages
                .tell("That would make a number infinite or undefined, so nothing was changed. Try a milder value.");
        } else if was_in_range && !self.scenario().is_in_range() {
            // No file could hold the result, and neither could the settings that bring it back at the next start.
            self.document.scenario = self.document.revision().scenario.clone();
            self.messages.tell("That would take a value out of its range, so nothing was changed. Try a milder value.");
        }
    }

    fn dispatch(&mut self, command: Command) {
        self.theory.has_picked_a_point = matches!(command, Command::SetMapParameters(_));
        match command {
            Command::Do(action) => self.perform(action),
            Command::Edit(scenario) => self.document.scenario = *scenario,
            Command::ApplyRemedy(Remedy::Magnify(target)) => self.magnify(target),
            Command::ApplyRemedy(remedy) => remedy.apply(&mut self.document.scenario),
            Command::SetETilde(e_tilde) => self.set_e_tilde(Some(e_tilde)),
            Command::SetMapParameters(parameters) => self.set_map_parameters(parameters),
            Command::SetResolution(resolution) => {
                self.document.scenario.lattice.resolution = Resolution::Given(resolution);
            }
            Command::Resize(size) => self.resize(size),
            Command::AddProbe => self.add_probe(),
            Command::Modes(choice) => self.modes.choose(choice),
            Command::RunMode => self.run_the_mode(),
            Command::FillHole(index) => self.fill_hole(index),
            Command::EmptyRegion(index) => self.empty_region(index),
            Command::DropExact => self.document.scenario.drop_exact(),
            Command::SetProbe(at) => {
                self.document.scenario.set_probe(at);
                self.leave_tool_unless(at.is_some());
            }
            Command::SetCut(line) => {
                self.document.scenario.cut = line;
                self.leave_tool_unless(line.is_some());
            }
            Command::AddPin(at, kind) => self.add_pin(at, kind),
            Command::AddPointLoad(at, size) => {
                self.add_point_load(at, Some(size));
                self.instruments.adjust(InstrumentChange::CloseCard);
            }
            Command::Pointer(pointer) => self.follow_pointer(pointer),
            Command::CancelDrag => self.cancel_drag(),
            Command::SetPace(pace) => self.set_pace(pace),
            Command::GoToStep(step) => match self.scenario().why_not(Ability::GoDirectlyToStep) {
                Some(reason) => self.messages.tell(format!("{reason}.")),
                None => self.solver.send(SolverRequest::GoTo(step)),
            },
            Command::Cancel(task) => task.cancel(),
            Command::Arrange(arrangement) => self.arrange(arrangement),
            Command::Adjust(adjustment) => self.instruments.adjust(adjustment),
            Command::SetMapRange(range) => self.theory.region = range,
            Command::SetWavelength(nodes) => self.wave_theory.wavelength = nodes,
            Command::SetWave(wave) => self.theory.wave = wave,
            Command::Study(choice) => {
                if matches!(choice, StudyChoice::Follow(MonitorChoice::Probe)) {
                    self.place_instrument(Tool::Probe);
                }
                self.study.choose(choice);
            }
            Command::Sweep(choice) => self.choose_for_the_sweep(choice),
            Command::SweepWhatChanges(trial) => self.sweep_what_would_change(trial),
            Command::OpenCase(value) => self.open_case(value),
            Command::Lecture(command) => self.follow_lecture_command(command),
            Command::Lesson(step) => self.move_in_lesson(step),
            Command::Intend(intent) => self.request_change(intent),
            Command::OpenFile(path) => self.run_operation(FileOperation::Open, &path),
            Command::Paste(text) => self.paste(text),
            Command::CopyPicture(subject) => self.copy_subject(subject, false),
            Command::CopyNumbers(subject) => self.copy_subject(subject, true),
            Command::CopyTable(table, output) => match self.freshness(output.with_its_boxes()).why_not() {
                Some(reason) => self.messages.tell(reason),
                None => self.copy(WindowRequest::Copy(table.for_the_clipboard())),
            },
            Command::Accept(MessageButton::TypeThePath) => self.type_the_path_instead(),

            Command::BringBack => {
                if let Some(revision) = self.store.set_aside() {
                    self.request_change(DocumentChange::Open(Box::new(revision.clone())));
                }
            }
            Command::DiscardSetAside => self.store.forget_set_aside(),
            Command::BeginExport(subject) => self.dialog = Some(Dialog::Export(subject)),
            Command::SaveAs(subject, format) => {
                self.export(subject, format, PictureOptions::sized(self.layout.picture_size));
            }
            Command::Answer(answer) => self.answer(answer),
            Command::Close => self.close(),
            Command::CloseWelcome => self.welcomed = None,
            Command::Tell(text) => self.messages.tell(text),
            Command::Dismiss(text) => self.messages.shown.retain(|message| message.text != text),
        }
    }

    fn close(&mut self) {
        let has_unsaved_work = self.document.revision().has_unsaved_work() || self.unsaved_lecture().is_some();
        if !self.files.may_close && (has_unsaved_work || self.files.is_writing()) {
            self.requests.push(WindowRequest::StayOpen);
            self.request_change(DocumentChange::Quit);
        }
    }

    fn sweep_what_would_change(&mut self, trial: Vec<Command>) {
        let (mut edited, mut size) = (None, None);
        for command in trial {
            match command {
                Command::Edit(scenario) => edited = Some(*scenario),
                Command::Resize(new) => size = Some(new),
                _ => {}
            }
        }
        self.sweep_what_changes(edited, size);
    }

    fn leave_tool_unless(&mut self, is_placed: bool) {
        if !is_placed {
            self.instruments.tool = Tool::default();
        }
    }

    fn paste(&mut self, text: String) {
        match Scenario::parse_draft(&text) {
            Ok(scenario) => {
                let revision = Revision::of_file(OpenedFile { scenario, source: text, path: None });
                self.request_change(DocumentChange::Open(Box::new(Revision { is_nowhere_else: true, ..revision })));
            }
            Err(error) => self.messages.warn(format!("The pasted text is not a scenario: {error}")),
        }
    }

    pub(in crate::app) fn move_in_lesson(&mut self, step: LessonCommand) {
        let Some(progress) = &mut self.lessons.progress else { return };
        let number = progress.lesson;
        let lesson = self.lessons.all[number].clone();
        match step {
            LessonCommand::ToStep(step) => self.request_change(DocumentChange::Lesson { lesson: number, step }),
            LessonCommand::Choose(choice) => progress.choice = Some(choice),
            LessonCommand::DoItForMe => self.do_the_task(),
            LessonCommand::StartAgain => self.start_step_again(),
            LessonCommand::SaveCopy => {
                self.ask(FileOperation::SaveText { name: "my-lesson".to_owned(), text: lesson.source.clone() });
            }
            LessonCommand::Leave => self.lessons.leave(),
        }
    }

    fn copy_scenario(&mut self) {
        let scenario = self.scenario();
        let source = self.document.revision().source.as_ref();
        let text = source.map_or_else(|| scenario.to_toml(), |source| scenario.written_into(source));
        self.requests.push(WindowRequest::Copy(text));
        self.messages.tell("The scenario was copied as text.");
    }

    fn set_map_parameters(&mut self, parameters: [(MapParameter, f64); 2]) {
        // Fix Ẽ first. An automatic Ẽ would change with the parameters, and move the map under the pointer.
        self.set_e_tilde(self.theory.point(self.scenario()).map(|point| point.e_tilde));
        let Scenario { material, lattice, .. } = &mut self.document.scenario;
        for (parameter, value) in parameters {
            match parameter {
                MapParameter::ETilde => lattice.e_tilde = ETilde::Value(value),
                MapParameter::Nu => {
                    let nu = round(material.nu_from_planar(value), 8);
                    // In plane strain, the planar ν is always above −½.
                    let nearest = if value < 0.0 { -0.99 } else { material.nu };
                    material.nu = Bounds::nu(material.plane).admit(nu).unwrap_or(nearest);
                }
                MapParameter::Theta => lattice.theta = value,
                MapParameter::Tau3 => lattice.tau3 = value,
                MapParameter::Tau4 => lattice.tau4 = Some(Tau4::Fixed(value)),
            }
        }
    }

    fn perturb(&mut self, kind: Perturbation) {
        self.solver.leave_instant_pace();
        for command in [SolverRequest::Perturb(kind), SolverRequest::Run(true)] {
            self.solver.send(command);
        }
    }

    fn perform(&mut self, action: Action) {
        if let Some(reason) = action.why_not(self) {
            return self.messages.tell(reason);
        }
        let assessment = self.theory.assessment.latest().copied();
        match action {
            A::New(template) => self.request_change(DocumentChange::New(template)),
            A::Gallery => self.dialog = Some(Dialog::Gallery),
            A::Open => self.ask(FileOperation::Open),
            A::Save => self.save(None),
            A::SaveAs => self.save_as(),
            A::SaveWithView => self.save_with_the_view(),
            A::AddToLecture => self.add_view_to_the_lecture(),
            A::NextStep | A::PreviousStep => self.turn_the_page(action == A::NextStep),
            A::Export => self.dialog = Some(Dialog::Export(self.subject_on_show())),
            A::Quit => self.request_change(DocumentChange::Quit),
            A::Undo => self.undo_or_redo(Document::undo),
            A::Redo => self.undo_or_redo(Document::redo),
            A::Copy => self.copy_scenario(),
            A::CopyPicture => self.copy_subject(self.subject_on_show(), false),
            A::Paste => self.requests.push(WindowRequest::Paste),
            A::AddForce => self.add_force(None),
            A::AddHole => self.add_hole(None),
            A::AddRegion => self.add_region(None),
            A::AddLayer => self.add_layer(),
            A::OwnWeight => self.switch_own_weight(),
            A::Heat => self.add_heat(),
            A::MakeCell => self.make_cell(),
            A::AddSegment => self.add_segment(),
            A::AddCorner => self.add_corner(),
            A::Delete => self.delete_selection(),
            A::BestETilde => self.set_e_tilde(assessment.and_then(|found| found.best).map(|best| best.e_tilde)),
            A::NearestStable => self.set_e_tilde(assessment.and_then(|found| found.nearest_stable)),
            A::AutoETilde if action.is_chosen(self) == Some(true) => {
                self.set_e_tilde(self.theory.point(&self.document.scenario).map(|p| p.e_tilde).or(Some(0.15)));
            }
            A::AutoETilde => self.document.scenario.lattice.e_tilde = ETilde::Auto,
            A::TieTau4 => self.document.scenario.lattice.tau4 = Some(Tau4::TIED),
            A::Waves => self.toggle_waves(),
            A::Fronts => self.layout.fronts ^= true,
            A::RunOrPause => self.run_or_pause(),
            A::Step => self.solver.send(SolverRequest::Step),
            A::Restart => self.restart(),
            A::Skip => {
                self.solver.send(SolverRequest::StepWalls(false));
                self.solver.send(SolverRequest::SkipToSteady);
            }
            A::Slower => self.set_pace(Pace::ALL[(self.solver.pace() as usize).saturating_sub(1)]),
            A::Faster => {
                let paces = Pace::all_for(self.scenario());
                self.set_pace(paces[(self.solver.pace() as usize + 1).min(paces.len() - 1)]);
            }
            A::Perturb(kind) => self.perturb(kind),
            A::TestMap => {
                self.theory.test = if self.theory.test.is_some() { None } else { Some(MapTest::Asked) };
                self.layout.tab = Tab::Stability;
            }
            A::Pin => self.study.pin(&self.document.scenario.title),
            A::Unpin => self.study.pinned.clear(),
            A::MagnifyPeak => self.magnify(MagnifyTarget::Peak),
            A::RemoveBoxes => {
                self.document.scenario.magnify.clear();
                self.instruments.adjust(InstrumentChange::Zoom(None));
            }
            A::Tab(tab) => self.layout.tab = tab,
            A::Show(source) => self.layout.show_source(source),
            A::Tool(tool) => self.choose_tool(tool),
            A::LogSteps => self.layout.log_steps ^= true,
            A::PseudoTime => self.layout.pseudo_time ^= true,
            A::Norm => {
                self.layout.norm ^= true;
                self.layout.tab = Tab::Stability;
            }
            A::Spectrum => {
                self.layout.spectrum = !self.layout.spectrum || self.layout.tab != Tab::Stability;
                self.layout.tab = Tab::Stability;
            }
            A::Lobe => {
                self.theory.region =
                    if self.theory.region == MapRange::LOBE { MapRange::WHOLE } else { MapRange::LOBE };
                self.layout.tab = if self.layout.tab == Tab::Accuracy { Tab::Accuracy } else { Tab::Stability };
            }
            A::ResetZoom => {
                self.instruments.adjust(InstrumentChange::Zoom(None));
                self.theory.region = self.theory.region.zoomed_out();
            }
            A::Theme => self.layout.dark ^= true,
            A::Present => {
                self.presenting ^= true;
                self.requests.push(WindowRequest::FullScreen(self.presenting));
            }
            A::Larger => self.layout.zoom = ((self.layout.zoom * 10.0 + 1.0).round() / 10.0).min(ZOOM_RANGE[1]),
            A::Smaller => self.layout.zoom = ((self.layout.zoom * 10.0 - 1.0).round() / 10.0).max(ZOOM_RANGE[0]),
            A::NormalSize => self.layout.zoom = 1.0,
            A::Lessons => self.lessons.is_open ^= true,
            A::OpenLesson => self.ask(FileOperation::OpenLesson),
            A::Keys => self.dialog = Some(Dialog::Keys),
            A::About => self.dialog = Some(Dialog::About),
        }
    }

    /// Undoes or redoes. This can switch to another document, which ends any lesson.
    fn undo_or_redo(&mut self, go: fn(&mut Document)) {
        self.document.settle(None);
        let previous = self.document.revision().clone();
        go(&mut self.document);
        if self.document.revision().identity != previous.identity {
            // Quitting asks only about the present document, so unsaved work in the previous one is set aside.
            if previous.has_unsaved_work() {
                self.store.put_aside(previous);
            }
            self.messages.tell(format!("You are now in another document: {}", self.document.revision().name()));
            self.layout.open(&self.document.scenario);
            self.lessons.leave();
            self.solver.send(SolverRequest::StepWalls(false));
        }
    }

    fn set_e_tilde(&mut self, e_tilde: Option<f64>) {
        if let Some(e_tilde) = e_tilde {
            self.document.scenario = self.scenario().clone().with_fixed_rates(e_tilde);
        }
    }

    /// The probe and the cut switch to the quantity of a picture that is changed or enlarged.
    fn arrange(&mut self, arrangement: LayoutChange) {
        let changed = match arrangement {
            LayoutChange::Panel(slot, panel) if slot != PictureSlot::BesideTheMap => {
                Some(panel.quantity).filter(|quantity| *quantity != self.layout.panel(slot).quantity)
            }
            LayoutChange::Enlarge(index) if self.layout.enlarged.is_none() => Some(self.layout.panels[index].quantity),
            _ => None,
        };
        self.layout.arrange(arrangement);
        if let Some(quantity) = changed {
            self.instruments.adjust(InstrumentChange::Quantity(quantity));
            if quantity == Quantity::VonMises {
                self.instruments.adjust(InstrumentChange::NormalStress);
            }
        }
    }

    /// For a body with walls, any pace except Instant switches from direct solving to stepping.
    fn set_pace(&mut self, pace: Pace) {
        if !self.scenario().can(Ability::Reactions) {
            return self.solver.send(SolverRequest::Pace(pace));
        }
        if pace == Pace::Instant {
            return self.perform(A::Skip);
        }
        let was_instant = self.solver.pace() == Pace::Instant;
        self.solver.send(SolverRequest::Pace(pace));
        if was_instant {
            self.restart();
            self.solver.send(SolverRequest::Run(true));
        }
    }

    fn restart(&mut self) {
        self.solver.leave_instant_pace();
        self.solver.restart();
    }

    /// A run that has come to its end is played again.
    fn run_or_pause(&mut self) {
        let halt = self.solver.report.as_ref().and_then(|report| report.halt);
        let runs = !self.solver.is_stepping();
        if runs {
            self.solver.leave_instant_pace();
        }
        if halt.is_some_and(|halt| halt != StopReason::StepLimit) {
            self.restart();
        }
        self.solver.send(SolverRequest::Run(runs));
    }
}
