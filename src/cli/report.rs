//! What `elastolab run` prints, as text or as JSON.

use serde_json::{Value, json};

use super::notices::NoticeLog;
use super::print;
use crate::analysis::cell::CheckedCell;
use crate::analysis::checked_run::CheckedRun;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::magnify::Magnification;
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::section::SectionValue;
use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::checked_answer::CheckedAnswer;
use crate::analysis::uncertainty::waves::WaveErrorEstimate;
use crate::error::Result;
use crate::export::plots;
use crate::figure::render::text;
use crate::geometry::Vector;
use crate::number::{brief, brief_point, uncertain_share};
use crate::scenario::{Dimension, Scenario};
use crate::solver::CellResponse;
use crate::solver::{Errors, Problem, Reaction, Reactions, Resultant, SolveMethod, SolveRoute, Status};
use crate::stress::PointValues;
use crate::uncertain::{Reading, Uncertain};
use glam::DVec3;

/// Significant digits for a number without an error estimate.
const DIGITS: usize = 5;

pub(super) struct PrintedReport<'a> {
    pub run: &'a CheckedRun,
    pub points: &'a [Vector],
}

pub(super) fn point_as_json(at: Vector, values: PointValues, scenario: &Scenario) -> Value {
    let named =
        Quantity::at_a_point(scenario).map(|(key, quantity)| (key, json!(quantity.of(values, &scenario.material))));
    [("at", json!(at))].into_iter().chain(named).collect()
}

fn good_to(share: f64, measure: &str) -> String {
    uncertain_share(share).map_or("not known at all".to_owned(), |share| format!("good to {share} {measure}"))
}

/// What follows a peak that lies away from the body's singular places.
fn singular_places_aside(solution: &Solution) -> String {
    let aside = solution.singular_place_aside();
    aside.map(|place| format!(", apart from the infinite stress at {}", brief_point(place.at, 4))).unwrap_or_default()
}

impl PrintedReport<'_> {
    fn static_estimate(&self) -> Option<&CheckedAnswer> {
        self.run.estimate.as_ref()?.as_static()
    }

    fn wave_estimate(&self) -> Option<WaveErrorEstimate> {
        self.run.estimate.as_ref()?.as_waves()
    }

    fn scenario(&self) -> &Scenario {
        &self.run.simulation.problem().scenario
    }

    fn with_unit(&self, number: impl std::fmt::Display, dimension: Dimension) -> String {
        self.scenario().material.units.after(number, dimension)
    }

    /// Those that have no meaning are left out.
    fn section(&self) -> Vec<(SectionValue, Reading)> {
        let Some(line) = self.scenario().cut else { return Vec::new() };
        let Some(section) = plots::section(&self.run.snapshot, line) else { return Vec::new() };
        let readings = SectionValue::ALL.into_iter().zip(self.run.answer().of_section(line, &section));
        readings.filter(|(_, reading)| *reading != Reading::Undefined).collect()
    }

    fn written(&self, reading: Reading, dimension: Dimension) -> String {
        match reading {
            Reading::Checked(found) => self.with_unit(found.brief(), dimension),
            Reading::Unchecked(value) => self.with_unit(brief(value, self.digits()), dimension),
            Reading::Infinite | Reading::Undefined => "has no limit".to_owned(),
        }
    }

    fn checked_point_as_json(&self, at: Vector) -> Value {
        let answer = self.run.answer();
        let named =
            Quantity::at_a_point(self.scenario()).map(|(key, quantity)| (key, json!(answer.at(at, quantity).value())));
        let mut entry: Value = [("at", json!(at))].into_iter().chain(named).collect();
        if let Some(u) = answer.at(at, Quantity::Magnitude).uncertainty() {
            entry["uncertainty"] = json!({ "u": u, "stress": answer.at(at, Quantity::VonMises).uncertainty() });
        }
        entry
    }

    fn reaction_as_json(&self, reaction: &Reaction) -> Value {
        let Resultant { force, moment } = reaction.resultant;
        let [x, y, of_moment] = self.run.answer().of_reaction(reaction).map(Reading::uncertainty);
        json!({
            "wall": reaction.wall.to_string(),
            "force": force,
            "moment": moment,
            "uncertainty": x.zip(y).map(|(x, y)| x.max(y)),
            "moment_uncertainty": of_moment,
        })
    }

    fn estimate_as_json(&self) -> Value {
        let Some(checked) = self.static_estimate() else { return json!(self.wave_estimate()) };
        json!({
            "u": checked.u,
            "peak": checked.relative_peak(),
            "resolutions": checked.check.resolutions(),
            "advised_resolution": checked.advice().map(|advice| advice.resolution),
            "singular_corners": self.run.solution.singularities.iter().map(|place| place.at).collect::<Vec<_>>(),
        })
    }

    fn magnified_as_json(&self, place: &Magnification) -> Value {
        let peak = place.solution.peak;
        let uncertainty = place.checked_peak().map(Uncertain::relative);
        json!({
            "at": place.at,
            "spacing": place.spacing(),
            "levels": place.snapshot().boxes.len(),
            "point": self.run.snapshot.is_near_the_body(place.at).then(|| self.checked_point_as_json(place.at)),
            "peak": { "von_mises": peak.von_mises, "at": peak.at, "uncertainty": uncertainty },
        })
    }

    fn print_magnified(&self, place: &Magnification) -> Result<()> {
        let stress = match place.checked_peak() {
            Some(peak) => self.with_unit(peak.brief(), Dimension::Stress),
            None => "infinite in theory,".to_owned(),
        };
        print(format!(
            "magnified to a spacing of {}: peak von Mises stress {stress} at {}{}",
            self.with_unit(brief(place.spacing(), 2), Dimension::Length),
            brief_point(place.corner().map_or(place.solution.peak.at, |corner| corner.at), 6),
            singular_places_aside(&place.solution)
        ))?;
        place
            .target
            .point()
            .filter(|at| self.run.snapshot.is_near_the_body(*at))
            .map_or(Ok(()), |at| self.print_point(at))
    }

    fn errors(&self) -> Option<Errors> {
        self.run.solution.snapshot.errors()
    }

    pub fn as_json(&self, method: SolveMethod, notices: &NoticeLog) -> Value {
        let simulation = &self.run.simulation;
        let problem = simulation.problem();

        let mut report = json!({
            "status": simulation.status(),
            "steps": simulation.steps(),
            "stable": simulation.is_stable(),
            "errors": self.errors(),
            "reference": problem.origin(),
            "method": method,
            "e_tilde": problem.e_tilde(),
            "acceleration": problem.acceleration(),
            "nodes": problem.grid.shape(),
            "peak": self.run.solution.reported_peak(),
            "largest_displacement": self.run.solution.largest,
            "points": self.points.iter().map(|at| self.checked_point_as_json(*at)).collect::<Value>(),
        });
        if let Some(reactions) = &self.run.solution.reactions {
            report["applied"] = json!(reactions.applied);
            report["reactions"] = reactions.supports.iter().map(|reaction| self.reaction_as_json(reaction)).collect();
            report["uncertainty"] = self.estimate_as_json();
        }
        if let Some(cell) = problem.cell() {
            report["mean_strain"] = json!(cell.mean_strain);
            report["mean_stress"] = json!(cell.mean_stress);
        }
        if let Some(waves) = problem.as_waves() {
            report["time"] = json!(simulation.time());
            report["time_step"] = json!(waves.timing.time_step);
            report["courant"] = json!(waves.timing.courant);
            report["speeds"] = json!(waves.speeds);
            report["energy"] = json!(self.run.solution.snapshot.fields.energy());
            report["uncertainty"] = self.estimate_as_json();
        }
        for (which, reading) in self.section().into_iter().filter(|(_, reading)| reading.value().is_some()) {
            let [key, ..] = which.words();
            report["cut"][key] = json!(reading.value());
            report["cut"]["uncertainty"][key] = json!(reading.uncertainty());
        }
        if !self.run.magnified.places.is_empty() {
            report["magnified"] = self.run.magnified.places.iter().map(|place| self.magnified_as_json(place)).collect();
        }
        report["notices"] = json!(notices);
        report
    }

    pub fn print(&self) -> Result<()> {
        let problem = self.run.simulation.problem();
        let setting = match &**problem {
            Problem::Waves(waves) => format!("Courant number {}", brief(waves.timing.courant, 6)),
            Problem::Static(static_problem) => static_problem.parameters.in_words(6),
        };
        print(format!("{} × {} nodes, {setting}: {}", problem.grid.nx, problem.grid.ny, self.state()))?;
        if let (Some(errors), Some(origin)) = (self.errors(), problem.origin()) {
            print(format!("relative errors against the {}", origin.label()))?;
            for (label, error) in Norm::OF_LATTICE.map(Norm::label).iter().zip(errors.values()) {
                print(format!("  {label:7}{error:.6e}"))?;
            }
        }
        self.print_extremes()?;
        self.print_waves()?;
        self.print_means()?;
        if let Some(reactions) = self.run.solution.reactions.as_ref().filter(|_| !self.scenario().is_cell()) {
            self.print_reactions(reactions)?;
        }
        for (which, reading) in self.section() {
            print(format!(
                "on the cut: {} {}",
                text::plain(which.words()[1]),
                self.written(reading, which.dimension())
            ))?;
        }
        self.run.magnified.places.iter().try_for_each(|place| self.print_magnified(place))?;
        self.points.iter().try_for_each(|at| self.print_point(*at))
    }

    /// Significant digits for a number without its own error bar. For waves they follow from the displacement error.
    fn digits(&self) -> usize {
        self.wave_estimate().map_or(DIGITS, |estimate| ((1.5 - estimate.u.log10()) as usize).clamp(2, DIGITS))
    }

    fn print_waves(&self) -> Result<()> {
        let Some(energy) = self.run.solution.snapshot.fields.energy() else { return Ok(()) };
        let norm = energy.conserved.map(|norm| format!(", conserved norm {}", brief(norm, DIGITS))).unwrap_or_default();
        print(format!(
            "at t = {}: energy {}{norm}",
            brief(self.run.simulation.time(), 6),
            brief(energy.physical, DIGITS)
        ))?;
        let Some(WaveErrorEstimate { u, stress_l2, resolution, drift, .. }) = self.wave_estimate() else {
            return Ok(());
        };
        if let Some(drift) = drift {
            let frequency = Uncertain { value: drift.frequency, uncertainty: drift.error * drift.frequency };
            return print(format!(
                "the frequency is {}, by N = {resolution}",
                self.with_unit(frequency.brief(), Dimension::Frequency)
            ));
        }
        let [u, stress] = [good_to(u, "of the largest"), good_to(stress_l2, "in L2")];
        print(format!("displacements are {u}, and stresses {stress}, by N = {resolution}"))
    }

    fn print_means(&self) -> Result<()> {
        let Some(cell) = CheckedCell::new(self.run.simulation.problem(), self.static_estimate()) else { return Ok(()) };
        let written =
            |of: fn(&CellResponse) -> DVec3| cell.components(of).map(|value| brief(value.rounded(), 6)).join(", ");
        let stress = self.with_unit(format!("({})", written(|response| response.mean_stress)), Dimension::Stress);
        print(format!("mean strain ({}), mean stress {stress}", written(|response| response.mean_strain)))
    }

    fn print_extremes(&self) -> Result<()> {
        let Solution { peak, largest, .. } = &self.run.solution;
        let stress = match self.static_estimate().map(|checked| checked.peak) {
            _ if let Some(most) = self.static_estimate().and_then(CheckedAnswer::unresolved_peak) => {
                format!(
                    "not resolved: {} on this lattice, and it may be up to {},",
                    self.with_unit(brief(peak.von_mises, 2), Dimension::Stress),
                    brief(most, 2)
                )
            }
            Some(Some(peak)) => self.with_unit(peak.brief(), Dimension::Stress),
            Some(None) => format!(
                "{} on this lattice, and without a limit,",
                self.with_unit(brief(peak.von_mises, 2), Dimension::Stress)
            ),
            None => self.with_unit(brief(peak.von_mises, self.digits()), Dimension::Stress),
        };
        match self.run.solution.reported_peak() {
            Some(_) => print(format!(
                "peak von Mises stress {stress} at {}{}",
                brief_point(peak.at, 4),
                singular_places_aside(&self.run.solution)
            ))?,
            None => print("no peak stress: it lies on a staircase")?,
        }
        let displacement = self
            .static_estimate()
            .map_or(brief(largest.value, self.digits()), |estimate| estimate.largest_displacement().brief());
        let displacement = self.with_unit(displacement, Dimension::Length);
        print(format!("largest displacement {displacement} at {}", brief_point(largest.at, 4)))?;
        let Some(estimate) = self.static_estimate() else { return Ok(()) };
        let verdict = if estimate.is_exact() { "exact".to_owned() } else { good_to(estimate.u, "of the largest") };
        print(format!("displacements are {verdict}, from {}", estimate.check.source()))
    }

    fn print_point(&self, at: Vector) -> Result<()> {
        let written = |(key, quantity): (&str, Quantity)| match self.run.answer().at(at, quantity) {
            Reading::Undefined => None,
            Reading::Infinite => Some(format!("{key} has no limit")),
            reading => Some(format!("{key} = {}", self.written(reading, quantity.dimension()))),
        };
        let values: Vec<String> = Quantity::at_a_point(self.scenario()).filter_map(written).collect();
        print(format!("at {}: {}", brief_point(at, 8), values.join(", ")))
    }

    fn state(&self) -> String {
        match (self.run.simulation.status(), self.run.simulation.route()) {
            (Status::Steady, SolveRoute::DirectToSteady) => "steady, solved directly".to_owned(),
            (_, SolveRoute::DirectToSteady) => "the steady state, solved directly; no run would reach it".to_owned(),
            (status, route) => {
                format!("{} at {}", format!("{status:?}").to_lowercase(), route.moment(self.run.simulation.steps()))
            }
        }
    }

    fn print_reactions(&self, reactions: &Reactions) -> Result<()> {
        let applied = reactions.without_noise(reactions.applied, &self.run.simulation.problem().region.frame);
        let supports = reactions
            .supports
            .iter()
            .map(|reaction| (reaction.wall.to_string(), self.run.answer().of_reaction(reaction)));
        let rows: Vec<_> =
            [("applied".to_owned(), applied.parts().map(Reading::Unchecked))].into_iter().chain(supports).collect();
        let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or_default();
        print("loads and reactions, with their moments about (0, 0)")?;
        for (name, readings) in rows {
            let [x, y, moment] = readings.map(|reading| match reading {
                Reading::Checked(found) => found.brief(),
                _ => brief(reading.value().unwrap_or_default(), 6),
            });
            let force = self.with_unit(format!("({x}, {y})"), Dimension::Force);
            print(format!("  {name:width$}  force {force}, moment {}", self.with_unit(moment, Dimension::Moment)))?;
        }
        Ok(())
    }
}
