//! Carries out [`Action`]s: the one place where menus, buttons and keys take effect.

use super::App;
use super::actions::{Action, Action as A};
use super::dialog::Dialog;
use super::export::Subject;
use super::files::{Errand, Intent};
use super::lab::{Command, Pace};
use super::settings::{Tab, ZOOM_RANGE};
use crate::analysis::plane::MapRange;
use crate::analysis::quantity::Source;
use crate::scenario::ETilde;
use crate::solver::Halt;

impl App {
    /// Why an action cannot be taken now, if it cannot.
    pub(super) fn obstacle(&self, action: Action) -> Option<&'static str> {
        let (scenario, assessment) = (&self.document.scenario, self.theory.assessment.latest());
        let (blocked, reason) = match action {
            A::Undo => (!self.document.can_undo(), "There is nothing to undo"),
            A::Redo => (!self.document.can_redo(), "There is nothing to redo"),
            A::Delete => (self.instruments.selected.is_none(), "Click a force or a hole first"),
            A::BestETilde | A::AutoETilde if scenario.has_walls() && self.is_chosen(action) != Some(true) => {
                (true, "The error estimate holds for periodic bodies only. With walls, Ẽ near 0.15 works well")
            }
            A::BestETilde => {
                (assessment.is_none_or(|found| found.best.is_none()), "No Ẽ is stable with this ν and these rates")
            }
            A::NearestStable => {
                (assessment.is_none_or(|found| found.nearest_stable.is_none()), "This Ẽ is stable already, or none is")
            }
            A::Show(Source::Exact | Source::Error) => (
                scenario.has_walls() && scenario.exact.is_none(),
                "This body has walls and no exact solution to compare with",
            ),
            A::Pin => (self.layout.tab != Tab::Convergence, "Open the Convergence tab first"),
            A::Unpin => (self.study.pinned.is_empty(), "No study is pinned"),
            _ => return None,
        };
        blocked.then_some(reason)
    }

    /// For switches and choices, whether this one is on.
    pub(super) fn is_chosen(&self, action: Action) -> Option<bool> {
        Some(match action {
            A::AutoETilde => self.document.scenario.lattice.e_tilde == ETilde::Auto,
            A::Tab(tab) => self.layout.tab == tab,
            A::Show(source) => self.layout.panels.iter().all(|panel| panel.source == source),
            A::Tool(tool) => self.instruments.tool == tool,
            A::LogSteps => self.layout.log_steps,
            A::Lobe => self.theory.region == MapRange::LOBE,
            A::Theme => self.layout.dark,
            A::Present => self.presenting,
            A::Lessons => self.course.is_open,
            _ => return None,
        })
    }

    pub(super) fn perform(&mut self, action: Action) {
        if let Some(reason) = self.obstacle(action) {
            return self.messages.tell(reason);
        }
        let assessment = self.theory.assessment.latest().copied();
        match action {
            A::New => self.intend(Intent::Open(Box::default(), None)),
            A::Gallery => self.dialog = Some(Dialog::Gallery),
            A::Open => self.ask(Errand::Open),
            A::Save => self.save(None),
            A::SaveAs => self.ask(Errand::Save(None)),
            A::Export => self.begin_export(Subject::usual_for(self.layout.tab)),
            A::Quit => self.intend(Intent::Quit),
            A::Undo => self.document.undo(),
            A::Redo => self.document.redo(),
            A::Copy => {
                self.context.copy_text(self.document.scenario.to_toml());
                self.messages.tell("The scenario was copied as text.");
            }
            A::Paste => self.context.send_viewport_cmd(egui::ViewportCommand::RequestPaste),
            A::AddForce => self.add_force(None),
            A::AddHole => self.add_hole(None),
            A::AddStretch => self.add_stretch(),
            A::Delete => self.delete_selection(),
            A::BestETilde => self.set_e_tilde(assessment.and_then(|found| found.best).map(|best| best.e_tilde)),
            A::NearestStable => self.set_e_tilde(assessment.and_then(|found| found.nearest_stable)),
            A::AutoETilde if self.is_chosen(action) == Some(true) => {
                self.set_e_tilde(self.theory.point(&self.document.scenario).map(|p| p.e_tilde).or(Some(0.15)));
            }
            A::AutoETilde => self.document.scenario.lattice.e_tilde = ETilde::Auto,
            A::RunOrPause => self.run_or_pause(),
            A::Step => self.lab.send(Command::Step),
            A::Restart => self.restart(),
            A::Skip => self.lab.send(Command::SkipToSteady),
            A::Slower => self.lab.send(Command::Pace(Pace::ALL[(self.lab.pace() as usize).saturating_sub(1)])),
            A::Faster => {
                self.lab.send(Command::Pace(Pace::ALL[(self.lab.pace() as usize + 1).min(Pace::ALL.len() - 1)]));
            }
            A::Perturb(kind) => {
                self.leave_instant_pace();
                for command in [Command::Perturb(kind), Command::Run(true)] {
                    self.lab.send(command);
                }
            }
            A::Pin => self.study.pin(),
            A::Unpin => self.study.pinned.clear(),
            A::Tab(tab) => self.layout.tab = tab,
            A::Show(source) => {
                for panel in &mut self.layout.panels {
                    (panel.source, panel.lock) = (source, None);
                }
            }
            A::Tool(tool) => self.take_up(tool),
            A::LogSteps => self.layout.log_steps ^= true,
            A::Lobe => {
                self.theory.region =
                    if self.theory.region == MapRange::LOBE { MapRange::WHOLE } else { MapRange::LOBE };
                self.layout.tab = if self.layout.tab == Tab::Accuracy { Tab::Accuracy } else { Tab::Stability };
            }
            A::ResetZoom => (self.instruments.zoom, self.theory.region) = (None, MapRange::WHOLE),
            A::Theme => self.layout.dark ^= true,
            A::Present => {
                self.presenting ^= true;
                self.context.send_viewport_cmd(egui::ViewportCommand::Fullscreen(self.presenting));
            }
            A::Larger => self.layout.zoom = ((self.layout.zoom * 10.0 + 1.0).round() / 10.0).min(ZOOM_RANGE[1]),
            A::Smaller => self.layout.zoom = ((self.layout.zoom * 10.0 - 1.0).round() / 10.0).max(ZOOM_RANGE[0]),
            A::NormalSize => self.layout.zoom = 1.0,
            A::Lessons => self.course.is_open ^= true,
            A::OpenLesson => self.ask(Errand::OpenLesson),
            A::Keys => self.dialog = Some(Dialog::Keys),
            A::About => self.dialog = Some(Dialog::About),
        }
    }

    fn set_e_tilde(&mut self, e_tilde: Option<f64>) {
        let lattice = &mut self.document.scenario.lattice;
        lattice.e_tilde = e_tilde.map_or(lattice.e_tilde, ETilde::Value);
    }

    fn leave_instant_pace(&mut self) {
        if self.lab.pace() == Pace::Instant {
            self.lab.send(Command::Pace(Pace::Normal));
        }
    }

    fn restart(&mut self) {
        self.leave_instant_pace();
        self.lab.send(Command::Restart);
    }

    /// A run that has come to its end is played again.
    fn run_or_pause(&mut self) {
        let halt = self.lab.report.as_ref().and_then(|report| report.halt);
        let runs = !self.lab.is_stepping();
        if runs {
            self.leave_instant_pace();
        }
        if halt.is_some_and(|halt| halt != Halt::StepLimit) {
            self.restart();
        }
        self.lab.send(Command::Run(runs));
    }
}
