//! What `elastolab run` prints, as text or as JSON.

use serde_json::{Value, json};

use super::notices::NoticeLog;
use super::{print, print_json};
use crate::analysis::cell::CheckedCell;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::magnify::{Magnification, Magnified};
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::section::SectionValue;
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::probes::solution::Solution;
use crate::analysis::uncertainty::ErrorEstimate;
use crate::analysis::uncertainty::statics::StaticErrorEstimate;
use crate::analysis::uncertainty::waves::WaveErrorEstimate;
use crate::error::Result;
use crate::export::plots;
use crate::figure::render::text;
use crate::geometry::Vector;
use crate::number::{brief, brief_point, uncertain_share};
use crate::scenario::{Dimension, Plane, Scenario};
use crate::solver::CellResponse;
use crate::solver::{Errors, Problem, Reaction, Reactions, Resultant, Simulation, SolveMethod, SolveRoute, Status};
use crate::stress::{PointMotion, PointValues};
use crate::uncertain::Uncertain;
use glam::DVec3;

/// Significant digits for a number without an error estimate.
const DIGITS: usize = 5;

pub(super) struct PrintedReport<'a> {
    pub simulation: &'a Simulation,
    pub solution: &'a Solution,
    /// That of the solution, with the magnified boxes.
    pub snapshot: &'a Snapshot,
    pub magnified: &'a Magnified,
    pub estimate: Option<&'a ErrorEstimate>,
    pub points: &'a [Vector],
}

/// The quantities that are reported at a point, each with its JSON key.
pub(super) fn point_quantities(scenario: &Scenario) -> impl Iterator<Item = (&'static str, Quantity)> + use<> {
    let across = (scenario.material.plane == Plane::Strain).then_some(("szz", Quantity::Szz));
    let of_waves = scenario.waves.map(|_| PointMotion::NAMES.into_iter().zip([Quantity::Vx, Quantity::Vy]));
    let of_all = PointValues::NAMES
        .into_iter()
        .zip(Quantity::COMPONENTS)
        .chain(across)
        .chain([("von_mises", Quantity::VonMises)]);
    of_all.chain(of_waves.into_iter().flatten())
}

pub(super) fn point_as_json(at: Vector, values: PointValues, scenario: &Scenario) -> Value {
    let named = point_quantities(scenario).map(|(key, quantity)| (key, json!(quantity.of(values, &scenario.material))));
    [("at", json!(at))].into_iter().chain(named).collect()
}

fn good_to(share: f64, measure: &str) -> String {
    uncertain_share(share).map_or("not known at all".to_owned(), |share| format!("good to {share} {measure}"))
}

impl PrintedReport<'_> {
    fn static_estimate(&self) -> Option<&StaticErrorEstimate> {
        self.estimate?.as_static()
    }

    fn wave_estimate(&self) -> Option<WaveErrorEstimate> {
        self.estimate?.as_waves()
    }

    fn scenario(&self) -> &Scenario {
        &self.simulation.problem().scenario
    }

    fn with_unit(&self, number: impl std::fmt::Display, dimension: Dimension) -> String {
        self.scenario().material.units.after(number, dimension)
    }

    /// Each value of the cut, and its uncertainty if that is known. Those that do not exist are left out.
    fn section(&self) -> Vec<(SectionValue, f64, Option<f64>)> {
        let Some(line) = self.scenario().cut else { return Vec::new() };
        let Some(section) = plots::section(self.snapshot, line) else { return Vec::new() };
        let Some(estimate) = self.static_estimate() else {
            let existing = SectionValue::ALL.into_iter().filter(|which| section.has(*which));
            return existing.map(|which| (which, section.value(which), None)).collect();
        };
        let mut checked = estimate.of_section(line);
        self.magnified.sharpen(&section, &mut checked);
        let checked = SectionValue::ALL.into_iter().zip(checked);
        checked.filter_map(|(which, found)| Some((which, found?.value, Some(found?.uncertainty)))).collect()
    }

    /// `None` if there is no estimate, and `Some(None)` for a stress that has no limit.
    #[expect(clippy::option_option, reason = "these are the three cases that are printed")]
    fn checked_at(&self, at: Vector, quantity: Quantity) -> Option<Option<Uncertain>> {
        match self.magnified.round(at) {
            Some(place) => Some(place.value_at(at, quantity)),
            None => Some(self.static_estimate()?.at(at, quantity)),
        }
    }

    fn exists_at(&self, at: Vector, quantity: Quantity) -> bool {
        !(quantity.is_of_strain() && self.simulation.problem().is_on_staircase(at))
    }

    fn checked_point_as_json(&self, at: Vector) -> Value {
        let mut entry = point_as_json(at, self.snapshot.values_at(at), self.scenario());
        for (key, _) in point_quantities(self.scenario()).filter(|(_, quantity)| !self.exists_at(at, *quantity)) {
            entry[key] = Value::Null;
        }
        if let [Some(u), Some(stress)] = [Quantity::Magnitude, Quantity::VonMises].map(|of| self.checked_at(at, of)) {
            let [u, stress] = [u, stress].map(|found| found.map(|found| found.uncertainty));
            entry["uncertainty"] = json!({ "u": u, "stress": stress });
        }
        entry
    }

    fn magnified_as_json(&self, place: &Magnification) -> Value {
        let uncertainty = place.relative_uncertainty();
        json!({
            "at": place.at,
            "spacing": place.spacing(),
            "levels": place.snapshot.boxes.len(),
            "point": self.snapshot.is_near_the_body(place.at).then(|| self.checked_point_as_json(place.at)),
            "peak": { "von_mises": place.peak.von_mises, "at": place.peak.at, "uncertainty": uncertainty },
        })
    }

    fn print_magnified(&self, place: &Magnification) -> Result<()> {
        let stress = match place.checked_peak() {
            Some(peak) => self.with_unit(peak.brief(), Dimension::Stress),
            None => "infinite in theory,".to_owned(),
        };
        print(format!(
            "magnified to a spacing of {}: peak von Mises stress {stress} at {}",
            self.with_unit(brief(place.spacing(), 2), Dimension::Length),
            brief_point(place.corner.map_or(place.peak.at, |corner| corner.at), 6)
        ))?;
        place.target.point().filter(|at| self.snapshot.is_near_the_body(*at)).map_or(Ok(()), |at| self.print_point(at))
    }

    fn errors(&self) -> Option<Errors> {
        self.solution.snapshot.errors()
    }

    pub fn print_json(&self, method: SolveMethod, notices: &NoticeLog) -> Result<()> {
        let simulation = self.simulation;
        let problem = simulation.problem();

        let mut report = json!({
            "status": simulation.status(),
            "steps": simulation.steps(),
            "stable": simulation.is_stable(),
            "errors": self.errors(),
            "reference": problem.origin(),
            "method": method,
            "e_tilde": problem.e_tilde(),
            "nodes": problem.grid.shape(),
            "peak": self.solution.reported_peak(),
            "largest_displacement": self.solution.largest,
            "points": self.points.iter().map(|at| self.checked_point_as_json(*at)).collect::<Value>(),
        });
        if let Some(reactions) = &self.solution.reactions {
            let supports = reactions.supports.iter().map(|reaction| {
                let Resultant { force, moment } = reaction.resultant;
                json!({ "wall": reaction.wall.to_string(), "force": force, "moment": moment })
            });
            report["applied"] = json!(reactions.applied);
            report["reactions"] = supports.collect();
            report["uncertainty"] = json!(self.estimate.map(ErrorEstimate::as_json));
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
            report["energy"] = json!(self.solution.snapshot.fields.energy());
            report["uncertainty"] = json!(self.estimate.map(ErrorEstimate::as_json));
        }
        for (which, value, uncertainty) in self.section() {
            let [key, ..] = which.words();
            report["cut"][key] = json!(value);
            report["cut"]["uncertainty"][key] = json!(uncertainty);
        }
        if !self.magnified.places.is_empty() {
            report["magnified"] = self.magnified.places.iter().map(|place| self.magnified_as_json(place)).collect();
        }
        report["notices"] = json!(notices);
        print_json(&report)
    }

    pub fn print(&self) -> Result<()> {
        let problem = self.simulation.problem();
        let setting = match &**problem {
            Problem::Waves(waves) => format!("Courant number {}", brief(waves.timing.courant, 6)),
            Problem::Static(static_problem) => format!("Ẽ = {}", brief(static_problem.parameters.point.e_tilde, 6)),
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
        if let Some(reactions) = self.solution.reactions.as_ref().filter(|_| !self.scenario().is_cell()) {
            self.print_reactions(reactions)?;
        }
        for (which, value, uncertainty) in self.section() {
            let written =
                uncertainty.map_or(brief(value, DIGITS), |uncertainty| Uncertain { value, uncertainty }.brief());
            print(format!(
                "on the cut: {} {}",
                text::plain(which.words()[1]),
                self.with_unit(written, which.dimension())
            ))?;
        }
        self.magnified.places.iter().try_for_each(|place| self.print_magnified(place))?;
        self.points.iter().try_for_each(|at| self.print_point(*at))
    }

    /// Significant digits for a number without its own error bar. For waves they follow from the displacement error.
    fn digits(&self) -> usize {
        self.wave_estimate().map_or(DIGITS, |estimate| ((1.5 - estimate.u.log10()) as usize).clamp(2, DIGITS))
    }

    fn print_waves(&self) -> Result<()> {
        let Some(energy) = self.solution.snapshot.fields.energy() else { return Ok(()) };
        let norm = energy.conserved.map(|norm| format!(", conserved norm {}", brief(norm, DIGITS))).unwrap_or_default();
        print(format!("at t = {}: energy {}{norm}", brief(self.simulation.time(), 6), brief(energy.physical, DIGITS)))?;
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
        let Some(cell) = CheckedCell::new(self.simulation.problem(), self.static_estimate()) else { return Ok(()) };
        let written =
            |of: fn(&CellResponse) -> DVec3| cell.components(of).map(|value| brief(value.rounded(), 6)).join(", ");
        let stress = self.with_unit(format!("({})", written(|response| response.mean_stress)), Dimension::Stress);
        print(format!("mean strain ({}), mean stress {stress}", written(|response| response.mean_strain)))
    }

    fn print_extremes(&self) -> Result<()> {
        let Solution { peak, largest, .. } = self.solution;
        let stress = match self.static_estimate().map(StaticErrorEstimate::peak) {
            _ if let Some(most) = self.static_estimate().and_then(StaticErrorEstimate::unresolved_peak) => {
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
        match self.solution.reported_peak() {
            Some(_) => print(format!("peak von Mises stress {stress} at {}", brief_point(peak.at, 4)))?,
            None => print("no peak stress: it lies on a staircase")?,
        }
        let displacement = self
            .static_estimate()
            .map_or(brief(largest.value, self.digits()), |estimate| estimate.largest_displacement().brief());
        let displacement = self.with_unit(displacement, Dimension::Length);
        print(format!("largest displacement {displacement} at {}", brief_point(largest.at, 4)))?;
        let Some(estimate) = self.static_estimate() else { return Ok(()) };
        print(format!("displacements are {}, from {}", good_to(estimate.u, "of the largest"), estimate.source()))
    }

    fn print_point(&self, at: Vector) -> Result<()> {
        let material = &self.simulation.problem().scenario.material;
        let values = self.snapshot.values_at(at);
        let written = |(key, quantity): (&str, Quantity)| match self.checked_at(at, quantity) {
            Some(Some(value)) => format!("{key} = {}", self.with_unit(value.brief(), quantity.dimension())),
            Some(None) => format!("{key} has no limit"),
            None => format!(
                "{key} = {}",
                self.with_unit(brief(quantity.of(values, material), self.digits()), quantity.dimension())
            ),
        };
        print(format!(
            "at {}: {}",
            brief_point(at, 8),
            point_quantities(self.scenario())
                .filter(|(_, quantity)| self.exists_at(at, *quantity))
                .map(written)
                .collect::<Vec<_>>()
                .join(", ")
        ))
    }

    fn state(&self) -> String {
        match (self.simulation.status(), self.simulation.route()) {
            (Status::Steady, SolveRoute::DirectToSteady) => "steady, solved directly".to_owned(),
            (_, SolveRoute::DirectToSteady) => "the steady state, solved directly; no run would reach it".to_owned(),
            (status, route) => {
                format!("{} at {}", format!("{status:?}").to_lowercase(), route.moment(self.simulation.steps()))
            }
        }
    }

    fn print_reactions(&self, reactions: &Reactions) -> Result<()> {
        let shown = |reaction: &Reaction| {
            self.static_estimate().map_or(reaction.resultant, |estimate| estimate.rounded_reaction(reaction))
        };
        let supports = reactions.supports.iter().map(|reaction| (reaction.wall.to_string(), shown(reaction)));
        let rows: Vec<_> = [("applied".to_owned(), reactions.applied)].into_iter().chain(supports).collect();
        let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or_default();
        print("loads and reactions, with their moments about (0, 0)")?;
        for (name, resultant) in rows {
            let Resultant { force, moment } =
                reactions.without_noise(resultant, &self.simulation.problem().region.frame);
            let force = self.with_unit(brief_point(force, 6), Dimension::Force);
            print(format!(
                "  {name:width$}  force {force}, moment {}",
                self.with_unit(brief(moment, 6), Dimension::Moment)
            ))?;
        }
        Ok(())
    }
}
