//! `elastolab run`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::ExitStatus;
use super::notices::NoticeLog;
use super::options::magnify_target;
use super::options::{Overrides, PictureFlags, check_distinct, check_outputs, has_picture, line, point};
use super::progress::with_bar;
use super::report::PrintedReport;
use super::typed_flags::TypedFlags;
use crate::analysis::checked_run::CheckedRun;
use crate::analysis::forecast::total_steps;
use crate::analysis::probes::history::{History, HistorySample, sampling_stride};
use crate::analysis::probes::quantity::{FieldSource, Quantity};
use crate::analysis::probes::record::ProbeRecord;
use crate::analysis::probes::snapshot::Snapshot;
use crate::error::{Error, Result};
use crate::export::FileFormat;
use crate::export::animation::{self, AnimatedRun};
use crate::export::data;
use crate::export::plots;
use crate::export::sheet::Sheet;
use crate::export::table::CsvTable;
use crate::figure::body::field::FieldPanel;
use crate::figure::plots::charts::CutQuantity;
use crate::geometry::{Segment, Vector};
use crate::key::MagnifyTarget;
use crate::number::{brief, rough_time};
use crate::scenario::Scenario;
use crate::scheme::Acceleration;
use crate::solver::{Ability, DiscreteBody, FactorisationCache, KeptFactors, Problem, Simulation, SolveMethod, Status};
use crate::task::Task;

/// The speed of stepping is measured over this time, and then used to estimate how long the run will take.
const TRIAL: Duration = Duration::from_millis(300);
/// The user is told of a run that will take longer than this.
const LONG_RUN: Duration = Duration::from_mins(1);

#[derive(clap::Args)]
pub(super) struct RunArguments {
    /// A scenario file or a preset's name
    scenario: String,
    #[command(flatten)]
    overrides: Overrides,
    /// Take exactly this many steps, and do not stop at the steady state or at the end of waves
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=1_000_000_000_000_000))]
    steps: Option<u64>,
    /// How to reach the answer [default: direct for a static body with walls, unless an option needs the steps]
    #[arg(long, value_enum, ignore_case = true)]
    method: Option<SolveMethod>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Give the displacement and the stress at this point, in the body or on a wall; may be repeated
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point)]
    at: Vec<Vector>,
    /// Solve again round this point, or round the `peak`, on finer and finer lattices; may be repeated
    #[arg(long, value_name = "X,Y|peak", allow_hyphen_values = true, value_parser = magnify_target)]
    magnify: Vec<MagnifyTarget>,
    /// Write the fields to a .csv, .vti, .npz, .png or .svg file, or the run to a .gif; may be repeated
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    /// What pictures, the probe and the cut show [default: six panels, and ux]
    #[arg(long, value_enum, value_delimiter = ',', ignore_case = true)]
    field: Vec<Quantity>,
    /// Which solution pictures show
    #[arg(long, value_enum, default_value = "computed", ignore_case = true)]
    show: FieldSource,
    #[command(flatten)]
    picture: PictureFlags,
    /// Write the error history to a .csv, .png or .svg file
    #[arg(long, value_name = "FILE")]
    history: Vec<PathBuf>,
    /// Follow the values at this point; may be repeated
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point, requires = "probe_out")]
    probe: Vec<Vector>,
    /// Write the probe's record to a .csv, .png or .svg file
    #[arg(long, value_name = "FILE", requires = "probe")]
    probe_out: Vec<PathBuf>,
    /// For waves, give the probes' .csv file a row only after every so many steps [default: 1]
    #[arg(long, value_name = "N", requires = "probe", value_parser = clap::value_parser!(u64).range(1..))]
    probe_every: Option<u64>,
    /// Cut the result along this line, in place of the scenario's cut. With walls, its resultants are printed
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = line)]
    cut: Option<Segment>,
    /// Write the cut to a .csv, .png or .svg file
    #[arg(long, value_name = "FILE")]
    cut_out: Vec<PathBuf>,
    /// Write the stress along the edge of each hole to a .csv, .png or .svg file
    #[arg(long, value_name = "FILE")]
    edge_out: Vec<PathBuf>,
}

const FIELD_FORMATS: [FileFormat; 6] =
    [FileFormat::Csv, FileFormat::Vti, FileFormat::Npz, FileFormat::Png, FileFormat::Svg, FileFormat::Gif];

pub(super) fn execute(arguments: &RunArguments, given: &TypedFlags) -> Result<ExitStatus> {
    let mut scenario = arguments.overrides.load(&arguments.scenario)?;
    if let Some(waves) = &mut scenario.waves {
        waves.is_counted_in_steps = arguments.steps.is_some();
    }
    scenario.cut = arguments.cut.or(scenario.cut);
    if !arguments.magnify.is_empty() {
        scenario.magnify.clone_from(&arguments.magnify);
    }
    arguments.check(&scenario)?;

    let mut notices = NoticeLog::default();
    arguments.warn_of_unused_flags(given, &mut notices);
    given.warn_unless(scenario.is_dynamic(), &["probe_every"], "in statics", &mut notices);
    Overrides::warn_of_unused_flags(&scenario, given, &mut notices);
    super::pool(arguments.threads.map_or(0, usize::from))?.install(|| {
        let method = arguments.method(&scenario);
        let scenario = scenario.with_its_lattice();
        notices.on_the_lattice(&scenario);
        if method == SolveMethod::Direct {
            notices.on_the_cost(&scenario, 1.0)?;
        }
        let mut cache = FactorisationCache::default();
        let mut simulation =
            with_bar("setting up", |task| Simulation::set_up_with(&scenario, method, &mut cache, task))?;
        arguments.check_points(simulation.problem())?;
        notices.before_run(&simulation, method);
        let mut history = History::default();
        match method {
            SolveMethod::Direct => {
                with_bar("solving", |task| simulation.solve_directly_with(arguments.steps, &mut cache, task))?;
            }
            SolveMethod::Steps => {
                with_bar("stepping", |task| arguments.step(&mut simulation, &mut history, &mut notices, task))?;
            }
        }
        drop(cache);
        let run = with_bar("checking", |task| CheckedRun::of(simulation, &KeptFactors::default(), task))?;
        if let Some(error) = run.magnified.failures.first().filter(|_| !arguments.magnify.is_empty()) {
            return Err(Error::failed(format!("--magnify: {error}")));
        }
        let points = notices.after_run(&run, &arguments.at, &arguments.probe);
        let report = PrintedReport { run: &run, points: &points };
        if arguments.json {
            super::print_json(&report.as_json(method, &notices))?;
        } else {
            report.print()?;
        }
        arguments.write_files(&run.simulation, &run.snapshot, &history)?;
        Ok(if run.simulation.status() == Status::Diverged { ExitStatus::Diverged } else { ExitStatus::Done })
    })
}

/// Bending can take days of steps. Periodic bodies are stepped, as in the paper.
pub(super) fn usual_method(scenario: &Scenario) -> SolveMethod {
    if scenario.can(Ability::Reactions) { SolveMethod::Direct } else { SolveMethod::Steps }
}

impl RunArguments {
    fn method(&self, scenario: &Scenario) -> SolveMethod {
        let needs_steps = self.steps.is_some() || self.is_recording();
        self.method.unwrap_or(if needs_steps { SolveMethod::Steps } else { usual_method(scenario) })
    }

    fn check(&self, scenario: &Scenario) -> Result<()> {
        check_outputs(&self.out, &FIELD_FORMATS)?;
        check_outputs(
            [&self.history, &self.probe_out, &self.cut_out, &self.edge_out].into_iter().flatten(),
            &FileFormat::PLOT,
        )?;
        check_distinct([
            ("--out", &self.out),
            ("--history", &self.history),
            ("--probe-out", &self.probe_out),
            ("--cut-out", &self.cut_out),
            ("--edge-out", &self.edge_out),
        ])?;
        let refused = |flag: &str, is_given: bool, ability: Ability| {
            if is_given && let Some(reason) = scenario.why_not(ability) {
                return Err(Error::input(format!("{flag}: {reason}")));
            }
            Ok(())
        };
        refused("--method direct", self.method == Some(SolveMethod::Direct), Ability::SolveDirectly)?;
        refused("--magnify", !self.magnify.is_empty(), Ability::Magnify)?;
        refused("--edge-out", !self.edge_out.is_empty(), Ability::HoopStress)?;
        let faults = [
            (
                self.field.iter().any(|field| !field.exists_in(scenario)),
                "--field: velocity, divergence and curl are for waves only, the load for statics only, and the temperature for a heated body",
            ),
            (
                self.method == Some(SolveMethod::Direct) && self.is_recording(),
                "--history and --probe follow the steps: leave out --method direct",
            ),
            (!self.cut_out.is_empty() && scenario.cut.is_none(), "--cut-out needs --cut, or a scenario with a [cut]"),
            (
                self.cut.is_some() && self.cut_out.is_empty() && !scenario.can(Ability::Reactions),
                "--cut needs --cut-out, to write it to",
            ),
            (!self.edge_out.is_empty() && scenario.holes.is_empty(), "--edge-out needs a scenario with a [[hole]]"),
            (
                self.show != FieldSource::Computed && !scenario.can(Ability::Compare),
                "--show needs [exact] for a body with walls or waves: leave it out",
            ),
            (
                self.field.first().is_some_and(|field| field.is_load())
                    && (!self.probe.is_empty() || !self.cut_out.is_empty()),
                "a probe or a cut shows displacement or stress: choose another --field",
            ),
        ];
        faults.into_iter().find(|fault| fault.0).map_or(Ok(()), |fault| Err(Error::input(fault.1)))
    }

    fn warn_of_unused_flags(&self, given: &TypedFlags, notices: &mut NoticeLog) {
        let of_probe_or_cut = has_picture(self.probe_out.iter().chain(&self.cut_out));
        let of_fields = has_picture(&self.out);
        given.warn_unless(of_fields, &["show"], "without a picture of the fields in --out", notices);
        given.warn_unless(
            of_fields || of_probe_or_cut,
            &["field"],
            "without a picture of the fields, a probe or a cut",
            notices,
        );
        let outputs = [&self.out, &self.probe_out, &self.cut_out, &self.history, &self.edge_out];
        PictureFlags::warn_unless_used(outputs.into_iter().flatten(), given, notices);
        if self.field.len() > 1 && of_probe_or_cut && !of_fields {
            notices.warn("a probe or a cut shows only the first --field");
        }
    }

    fn check_points(&self, problem: &Problem) -> Result<()> {
        let DiscreteBody { scenario, region, .. } = &**problem;
        self.probe.iter().try_for_each(|at| scenario.check_point(region, "--probe", *at))?;
        self.magnify
            .iter()
            .filter_map(|target| target.point())
            .try_for_each(|at| scenario.check_point(region, "--magnify", at))?;

        self.at.iter().try_for_each(|at| scenario.check_point(region, "--at", *at))
    }

    fn is_recording(&self) -> bool {
        !self.history.is_empty() || !self.probe.is_empty()
    }

    fn step(
        &self,
        simulation: &mut Simulation,
        history: &mut History,
        notices: &mut NoticeLog,
        task: &Task,
    ) -> Result<()> {
        let start = Instant::now();
        let mut expected_steps = None;
        loop {
            if expected_steps.is_none() && start.elapsed() > TRIAL && simulation.halt().is_none() {
                expected_steps = Some(self.estimate_steps(simulation, start.elapsed(), notices));
            }
            let mut stride = simulation.problem().steps_per_batch();
            if self.is_recording() {
                history.push(HistorySample::take(simulation, &Snapshot::of(simulation), &self.probe));
                stride = sampling_stride(simulation);
            }
            task.report(expected_steps.map_or(0.0, |steps| (simulation.steps() as f64 / steps).min(0.99)))?;
            match self.steps {
                Some(steps) if simulation.steps() < steps && simulation.status() != Status::Diverged => {
                    _ = simulation.advance(stride.min(steps - simulation.steps()));
                }
                None if simulation.halt().is_none() => simulation.run_for(stride),
                _ => return Ok(()),
            }
        }
    }

    /// Returns the expected number of steps, and prints a note if they will take long.
    fn estimate_steps(&self, simulation: &Simulation, so_far: Duration, notices: &mut NoticeLog) -> f64 {
        let problem = simulation.problem();
        let to_the_end = || {
            let limit = problem.scenario.run.max_steps.map_or(f64::INFINITY, |steps| steps as f64);
            total_steps(problem, &Task::default()).min(limit)
        };
        let steps = self.steps.map_or_else(to_the_end, |steps| steps as f64);
        let seconds = so_far.as_secs_f64() * steps / simulation.steps().max(1) as f64;
        if seconds > LONG_RUN.as_secs_f64() {
            let can_skip = problem.scenario.can(if self.steps.is_none() {
                Ability::SolveDirectly
            } else {
                Ability::GoDirectlyToStep
            });
            let remedy = if can_skip { " --method direct gives the same answer without stepping." } else { "" };
            let can_accelerate = self.steps.is_none()
                && problem.scenario.can(Ability::Accelerate)
                && problem.scenario.lattice.acceleration != Acceleration::Auto;
            let quicker = if can_accelerate { " --acceleration auto steps there far sooner." } else { "" };
            notices.note(format!(
                "This run will take about {} steps, or {}.{quicker}{remedy}",
                brief(steps, 2),
                rough_time(seconds)
            ));
        }
        steps
    }

    fn write_files(&self, simulation: &Simulation, snapshot: &Snapshot, history: &History) -> Result<()> {
        let overview = Quantity::overview(&snapshot.problem.scenario);
        let quantities = if self.field.is_empty() { &overview[..] } else { &self.field };
        let plotted = self.field.first().copied().unwrap_or(Quantity::Ux);
        let panels: Vec<_> =
            quantities.iter().map(|quantity| FieldPanel { source: self.show, ..FieldPanel::new(*quantity) }).collect();
        let size = self.picture.size();
        let with_scenario = self.picture.with_scenario;
        for path in &self.out {
            match FileFormat::of(path, &FIELD_FORMATS)? {
                FileFormat::Png | FileFormat::Svg => {
                    Sheet::fields(snapshot, &panels, None, size, &simulation.route().moment(simulation.steps()))
                        .save_with(path, size, with_scenario)?;
                }
                FileFormat::Gif => {
                    let steps =
                        (self.steps.is_some() || simulation.status() == Status::Diverged).then(|| simulation.steps());
                    with_bar("animating", |task| {
                        animation::save(
                            path,
                            AnimatedRun { end: snapshot, steps, impact: None, with_scenario },
                            &panels,
                            self.picture.size_of_animation(),
                            task,
                        )
                    })?;
                }
                _ => data::save(path, &snapshot.flattened())?,
            }
        }
        let save = |paths: &[PathBuf], sheet: &dyn Fn() -> Sheet| {
            paths.iter().try_for_each(|path| sheet().save_with(path, size, with_scenario))
        };
        save(&self.history, &|| plots::history(snapshot, history))?;
        save(&self.edge_out, &|| plots::hole_edges(snapshot, 0..snapshot.problem.scenario.holes.len()))?;
        for path in &self.probe_out {
            let mut sheet = plots::probe(snapshot, history, &self.probe, plotted);
            if snapshot.problem.scenario.is_dynamic() && FileFormat::of(path, &FileFormat::PLOT)? == FileFormat::Csv {
                let start = Simulation::start(snapshot.problem.clone());
                let wanted = self.probe_every.unwrap_or(1);
                let stride = wanted.max(ProbeRecord::least_stride(simulation.steps(), self.probe.len()));
                if let Some(remark) = ProbeRecord::thinning(stride, wanted) {
                    NoticeLog::default().warn(remark);
                }
                let record = with_bar("recording", |task| {
                    ProbeRecord::of_run(start, &self.probe, simulation.steps(), stride, task)
                })?;
                sheet.table = Some(CsvTable::probe_record(&record));
            }
            sheet.save_with(path, size, with_scenario)?;
        }
        let Some(line) = snapshot.scenario().cut else { return Ok(()) };
        save(&self.cut_out, &|| plots::cut(snapshot, line, CutQuantity::Other(plotted)))
    }
}
