//! The convergence study of the window, which follows the scenario in the background.

use std::time::Duration;

use super::job::{Job, Outlet};
use crate::analysis::convergence::{Method, Row, usual_resolutions, with_fixed_e_tilde};
use crate::analysis::fem;
use crate::error::Error;
use crate::figure::charts::Abscissa;
use crate::number::typeset;
use crate::scenario::{ETilde, Scenario};

const MAX_PINS: usize = 4;
/// A study that takes longer than this shows its points one by one.
const PATIENCE: Duration = Duration::from_millis(150);

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Request {
    pub scenario: Scenario,
    pub resolutions: Vec<usize>,
    pub method: Method,
    pub with_fem: bool,
    /// Counts the times that the user has asked for the same study again.
    attempt: u32,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Outcome {
    pub name: String,
    pub rows: Vec<Row>,
    /// Why a lattice was left out.
    pub refusal: Option<Error>,
}

pub(super) struct Study {
    /// `None` for those that suit the scenario.
    pub resolutions: Option<Vec<usize>>,
    pub method: Method,
    pub with_fem: bool,
    pub against: Abscissa,
    pub attempt: u32,
    pub pinned: Vec<(String, Vec<Row>)>,
    pub job: Job<Request, Outcome>,
}

impl Study {
    pub fn new(context: &egui::Context) -> Self {
        let (resolutions, method, against, pinned) = Default::default();
        Self { resolutions, method, with_fem: false, against, attempt: 0, pinned, job: Job::new(context) }
    }

    pub fn resolutions_for(&self, scenario: &Scenario) -> Vec<usize> {
        self.resolutions.clone().unwrap_or_else(|| usual_resolutions(scenario))
    }

    pub fn follow(&mut self, scenario: &Scenario) {
        self.job.want(self.request(scenario), carry_out);
    }

    pub fn is_up_to_date(&self, scenario: &Scenario) -> bool {
        self.job.latest_key() == Some(&self.request(scenario))
    }

    fn request(&self, scenario: &Scenario) -> Request {
        let (resolutions, with_fem) =
            (self.resolutions_for(scenario), self.with_fem && fem::obstacle(scenario).is_none());
        // The scenario's own resolution plays no part.
        Request {
            scenario: scenario.clone().with_resolution(0),
            resolutions,
            method: self.method,
            with_fem,
            attempt: self.attempt,
        }
    }

    pub fn pin(&mut self) {
        if let Some(outcome) = self.job.latest().filter(|outcome| !outcome.rows.is_empty()) {
            self.pinned.retain(|(name, _)| *name != outcome.name);
            self.pinned.drain(..self.pinned.len().saturating_sub(MAX_PINS - 1));
            self.pinned.push((outcome.name.clone(), outcome.rows.clone()));
        }
    }
}

fn carry_out(request: &Request, outlet: &Outlet<Outcome>) {
    let scenario = match with_fixed_e_tilde(&request.scenario) {
        Ok(scenario) => scenario,
        Err(error) => return outlet.send(Outcome { refusal: Some(error), ..Outcome::default() }),
    };
    let e_tilde = if let ETilde::Value(value) = scenario.lattice.e_tilde { value } else { f64::NAN };
    let title: String = scenario.title.chars().take(30).collect();
    let name = format!(
        "{}: {}, ν = {}, Ẽ = {}",
        if title.is_empty() { "Untitled" } else { &title },
        scenario.tuning().scheme.name(),
        typeset(scenario.material.nu, 4),
        typeset(e_tilde, 3)
    );
    let mut outcome = Outcome { name, ..Outcome::default() };
    for resolution in &request.resolutions {
        if request.method == Method::Steps || outlet.task.elapsed() > PATIENCE {
            outlet.send(outcome.clone());
        }
        match Row::new(&scenario, *resolution, request.method, request.with_fem, &outlet.task) {
            Ok(row) => outcome.rows.push(row),
            Err(_) if outlet.task.is_cancelled() => return,
            Err(error) => outcome.refusal = outcome.refusal.or(Some(error.within(format!("N = {resolution}")))),
        }
    }
    outlet.send(outcome);
}
