//! Notes and warnings. Each goes to standard error at once, and into the JSON at the end.

use serde::Serialize;

use super::tell;
use crate::analysis::checked_run::CheckedRun;
use crate::error::Result;
use crate::geometry::Vector;
use crate::number::{brief, brief_point, rough_time};
use crate::scenario::{ETilde, Scenario};
use crate::scheme::waves::COURANT_LIMIT;
use crate::solver::{CollisionParameters, DirectCost, MAX_BYTES, Problem, Simulation, SolveMethod, StaticProblem};

/// Checking an answer on other lattices makes it cost about this many times as much.
const WITH_THE_CHECK: f64 = 1.6;
/// Where there is room, a solve takes this many times the least memory.
const WITH_ROOM: f64 = 1.3;
/// In seconds.
const WORTH_FORETELLING: f64 = 5.0;

#[derive(Default, Serialize)]
#[serde(transparent)]
pub(super) struct NoticeLog {
    texts: Vec<String>,
    #[serde(skip)]
    is_quiet: bool,
}

impl NoticeLog {
    /// One that prints nothing.
    pub fn quiet() -> Self {
        Self { is_quiet: true, ..Self::default() }
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.add("note", text.into());
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.add("warning", text.into());
    }

    fn add(&mut self, kind: &str, text: String) {
        if self.texts.contains(&text) {
            return;
        }
        if !self.is_quiet {
            tell(kind, &text);
        }
        self.texts.push(text);
    }

    /// Says what "auto" has chosen. The scenario has its lattice.
    pub fn on_the_lattice(&mut self, scenario: &Scenario) {
        if scenario.has_walls() && scenario.lattice.resolution.given().is_none() {
            let resolution = scenario.resolution();
            self.note(format!("The resolution {resolution} was chosen to suit the body. --resolution sets another."));
        }
    }

    /// Foretells a direct solve that will take a while, if it is as much work as this many `solves`.
    ///
    /// # Errors
    /// If it is too large.
    pub fn on_the_cost(&mut self, scenario: &Scenario, solves: f64) -> Result<()> {
        scenario.check_direct_route()?;
        if !scenario.has_walls() {
            return Ok(());
        }
        let cost = DirectCost::of(scenario, &scenario.sketch());
        let seconds = WITH_THE_CHECK * solves * cost.seconds(scenario.resolution());
        if seconds > WORTH_FORETELLING {
            let gigabytes = brief((WITH_ROOM * cost.bytes(scenario.resolution())).min(MAX_BYTES) / 1e9, 1);
            self.note(format!(
                "This will take about {} on a laptop, and {gigabytes} GB of memory.",
                rough_time(seconds)
            ));
        }
        Ok(())
    }

    pub fn before_run(&mut self, simulation: &Simulation, method: SolveMethod) {
        let problem = simulation.problem();

        for notice in simulation.notices() {
            self.note(notice);
        }
        if problem.is_idle() {
            self.note("Nothing loads this solid, so it stays at rest.");
        }
        match &**problem {
            Problem::Static(static_problem) => self.on_e_tilde(static_problem, method),
            Problem::Waves(_) => self.on_courant_number(problem),
        }
    }

    fn on_e_tilde(&mut self, problem: &StaticProblem, method: SolveMethod) {
        let CollisionParameters { point, set_by_stability, .. } = problem.parameters;
        let scenario = &problem.scenario;
        if scenario.lattice.e_tilde == ETilde::Auto && set_by_stability {
            let e_tilde = brief(point.e_tilde, 4);
            self.note(format!("stability, not accuracy, set Ẽ = {e_tilde}: more accurate values are unstable."));
        }
        if scenario.lattice.tau4.is_none() && scenario.tau4().is_tied() {
            self.note("τ4 is tied to τs, since at this ν the value ½ leaves only inaccurate values of Ẽ stable.");
        }
        if !problem.slowest.grows() {
            // With walls the uncertainty tells how large the error is.
            if let Some(warning) = point.inaccuracy().filter(|_| !scenario.has_walls()) {
                self.warn(warning);
            }
            return;
        }
        let nearest = || scenario.e_tilde_search().nearest_stable(point.e_tilde);
        let remedy = match problem.remedy_beyond_e_tilde.is_none().then(nearest).flatten() {
            Some(e_tilde) => format!("The nearest stable Ẽ is {e_tilde}."),
            None => problem.advice_on_instability().to_owned(),
        };
        let consequence = match method {
            SolveMethod::Direct => "No run would reach the steady state",
            SolveMethod::Steps => "The run will never be steady",
        };
        let steps = brief(problem.slowest.steps_per_tenfold(), 2);
        self.warn(format!(
            "unstable on this lattice: a wave grows tenfold every {steps} steps. {consequence}. {remedy}"
        ));
    }

    fn on_courant_number(&mut self, problem: &Problem) {
        if problem.is_unstable() {
            let steps = brief(problem.slowest_mode().steps_per_tenfold(), 2);
            self.warn(format!(
                "unstable: a wave grows tenfold every {steps} steps. Keep the Courant number below {COURANT_LIMIT}."
            ));
        } else if problem.scenario.waves.is_some_and(|waves| waves.courant > COURANT_LIMIT) {
            self.warn(
                "the Courant number is past the limit, and only this lattice happens to hold no wave that grows.",
            );
        }
    }

    fn on_points<'a>(&mut self, problem: &Problem, points: impl Iterator<Item = &'a Vector>) {
        for at in points {
            let place = brief_point(*at, 6);
            if problem.is_on_staircase(*at) {
                self.warn(format!(
                    "{place} lies on a staircase, where the stress of waves does not converge. So none is given."
                ));
            }
            // In statics the uncertainty tells how well a narrow load is read.
            let mut loads = problem.narrow_loads().iter().filter(|_| problem.scenario.is_dynamic());
            if let Some(load) = loads.find(|load| load.affects(*at, problem)) {
                self.warn(format!("{place} lies too close to the narrow load of {} for this lattice.", load.key));
            }
        }
    }

    /// Returns the points to report: those that were `asked` for, and then the scenario's own probes that lie in the body.
    /// The `followed` points are only warned about.
    pub fn after_run(&mut self, run: &CheckedRun, asked: &[Vector], followed: &[Vector]) -> Vec<Vector> {
        for notice in &run.notices {
            if notice.is_note { self.note(&notice.text) } else { self.warn(&notice.text) }
        }
        let problem = run.simulation.problem();
        let mut points = asked.to_vec();
        for at in &problem.scenario.probes {
            match problem.scenario.check_point(&problem.region, "the probe", *at) {
                Ok(()) => points.push(*at),
                Err(error) => self.warn(error.to_string()),
            }
        }
        self.on_points(problem, points.iter().chain(followed));
        points
    }
}
