//! What `elastolab run` prints, as text or as JSON.

use serde_json::{Value, json};

use super::notices::Notices;
use super::{print, print_json};
use crate::analysis::convergence::Method;
use crate::analysis::extremes::{Largest, Peak, largest_displacement, peak_stress};
use crate::analysis::norm::Norm;
use crate::analysis::snapshot::Snapshot;
use crate::error::Result;
use crate::geometry::Vector;
use crate::number::{brief, brief_point};
use crate::scenario::Plane;
use crate::solver::{Errors, Resultant, Route, Simulation, Statics, Status};
use crate::stress::Values;

pub(super) struct Report<'a> {
    simulation: &'a Simulation,
    errors: Option<Errors>,
    peak: Peak,
    largest: Largest,
    pub statics: Option<Statics>,
    points: Vec<(Vector, Values)>,
}

impl<'a> Report<'a> {
    pub fn new(simulation: &'a Simulation, snapshot: &Snapshot, points: &[Vector]) -> Self {
        Self {
            simulation,
            errors: snapshot.problem.errors(&snapshot.fields),
            peak: peak_stress(snapshot),
            largest: largest_displacement(snapshot),
            statics: simulation.statics(),
            points: points.iter().map(|at| (*at, snapshot.values_at(*at))).collect(),
        }
    }

    /// All that is told of a point, each by its JSON key.
    fn named(&self, values: Values) -> Vec<(&'static str, f64)> {
        let material = self.simulation.problem().scenario.material;
        let mut named: Vec<_> = Values::NAMES.into_iter().zip(values.components()).collect();
        named.extend((material.plane == Plane::Strain).then(|| ("szz", material.stress_across(values.stress))));
        named.push(("von_mises", material.von_mises(values.stress)));
        named
    }

    pub fn print_json(&self, method: Method, notices: &Notices) -> Result<()> {
        let simulation = self.simulation;
        let problem = simulation.problem();
        let point = |(at, values): &(Vector, Values)| {
            let named = self.named(*values).into_iter().map(|(name, value)| (name, json!(value)));
            [("at", json!(at))].into_iter().chain(named).collect::<Value>()
        };
        let mut report = json!({
            "status": simulation.status(),
            "steps": simulation.steps(),
            "stable": simulation.is_stable(),
            "errors": self.errors,
            "reference": problem.origin(),
            "method": method,
            "e_tilde": problem.parameters.point.e_tilde,
            "nodes": problem.grid.shape(),
            "peak": self.peak,
            "largest_displacement": self.largest,
            "points": self.points.iter().map(point).collect::<Value>(),
        });
        if let Some(statics) = &self.statics {
            let reactions = statics.reactions.iter().map(|reaction| {
                let Resultant { force, moment } = reaction.resultant;
                json!({ "wall": reaction.wall.to_string(), "force": force, "moment": moment })
            });
            report["applied"] = json!(statics.applied);
            report["reactions"] = reactions.collect();
        }
        report["notices"] = json!(notices);
        print_json(&report)
    }

    pub fn print(&self) -> Result<()> {
        let problem = self.simulation.problem();
        let e_tilde = brief(problem.parameters.point.e_tilde, 6);
        print(format!("{} × {} nodes, Ẽ = {e_tilde}: {}", problem.grid.nx, problem.grid.ny, self.state()))?;
        if let (Some(errors), Some(origin)) = (self.errors, problem.origin()) {
            print(format!("relative errors against the {}", origin.label()))?;
            for (label, error) in Norm::OF_LATTICE.map(Norm::label).iter().zip(errors.values()) {
                print(format!("  {label:7}{error:.6e}"))?;
            }
        }
        print(format!("peak von Mises stress {} at {}", brief(self.peak.von_mises, 5), brief_point(self.peak.at, 4)))?;
        print(format!("largest displacement {} at {}", brief(self.largest.value, 5), brief_point(self.largest.at, 4)))?;
        if let Some(statics) = &self.statics {
            self.print_statics(statics)?;
        }
        for (at, values) in &self.points {
            let named = self.named(*values).into_iter().map(|(name, value)| format!("{name} = {}", brief(value, 5)));
            print(format!("at {}: {}", brief_point(*at, 8), named.collect::<Vec<_>>().join(", ")))?;
        }
        Ok(())
    }

    fn state(&self) -> String {
        match (self.simulation.status(), self.simulation.route()) {
            (Status::Steady, Route::DirectToSteady) => "steady, solved directly".to_owned(),
            (_, Route::DirectToSteady) => "the steady state, solved directly; no run would reach it".to_owned(),
            (status, route) => {
                format!("{} at {}", format!("{status:?}").to_lowercase(), route.moment(self.simulation.steps()))
            }
        }
    }

    fn print_statics(&self, statics: &Statics) -> Result<()> {
        let reactions = statics.reactions.iter().map(|reaction| (reaction.wall.to_string(), reaction.resultant));
        let rows: Vec<_> = [("applied".to_owned(), statics.applied)].into_iter().chain(reactions).collect();
        let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or_default();
        print("loads and reactions, with their moments about (0, 0)")?;
        for (name, resultant) in rows {
            let Resultant { force, moment } = statics.without_noise(resultant, &self.simulation.problem().region.frame);
            print(format!("  {name:width$}  force {}, moment {}", brief_point(force, 6), brief(moment, 6)))?;
        }
        Ok(())
    }
}
