//! The convergence study of the window, which follows the scenario in the background.

use std::time::Duration;

use super::job::{Job, Outlet};
use crate::analysis::convergence::{Method, Row, usual_resolutions, with_fixed_e_tilde};
use crate::analysis::fem;
use crate::app::state::Waker;
use crate::error::Error;
use crate::figure::charts::Abscissa;
use crate::number::typeset;
use crate::scenario::{ETilde, Scenario};

const MAX_PINS: usize = 4;
/// A study that takes longer than this shows its points one by one.
const PATIENCE: Duration = Duration::from_millis(150);

#[derive(Debug, Clone, PartialEq)]
pub(in crate::app) struct Request {
    pub scenario: Scenario,
    pub resolutions: Vec<usize>,
    pub method: Method,
    pub with_fem: bool,
    /// Counts the times that the user has asked for the same study again.
    attempt: u32,
}

#[derive(Debug, Clone, Default)]
pub(in crate::app) struct Outcome {
    pub name: String,
    pub rows: Vec<Row>,
    /// Why a lattice was left out.
    pub refusal: Option<Error>,
}

pub(in crate::app) struct Study {
    /// `None` for those that suit the scenario.
    pub resolutions: Option<Vec<usize>>,
    pub method: Method,
    pub with_fem: bool,
    pub against: Abscissa,
    pub attempt: u32,
    pub pinned: Vec<(String, Vec<Row>)>,
    pub job: Job<Request, Outcome>,
}

#[derive(Debug, Clone)]
pub(in crate::app) enum Choice {
    Resolutions(Option<Vec<usize>>),
    Method(Method),
    FiniteElements(bool),
    Against(Abscissa),
    StartAgain,
}

impl Study {
    pub fn choose(&mut self, choice: Choice) {
        match choice {
            Choice::Resolutions(resolutions) => self.resolutions = resolutions,
            Choice::Method(method) => {
                self.method = method;
                // Stepping is there to be watched, so asking for it again plays it again.
                self.attempt += u32::from(method == Method::Steps);
            }
            Choice::FiniteElements(is_on) => self.with_fem = is_on,
            Choice::Against(abscissa) => self.against = abscissa,
            Choice::StartAgain => self.attempt += 1,
        }
    }

    pub fn new(waker: &Waker) -> Self {
        Self {
            resolutions: None,
            method: Method::default(),
            with_fem: false,
            against: Abscissa::default(),
            attempt: 0,
            pinned: Vec::new(),
            job: Job::new(waker),
        }
    }

    /// Back to the usual choices, with nothing pinned.
    pub fn reset(&mut self) {
        self.method = Method::default();
        self.with_fem = false;
        self.against = Abscissa::default();
        self.pinned.clear();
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
        let resolutions = self.resolutions_for(scenario);
        let with_fem = self.with_fem && fem::obstacle(scenario).is_none();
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
