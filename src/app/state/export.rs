//! What the window can export, and how each thing is made ready for a thread to write.

use std::path::Path;
use std::sync::Arc;

use super::analyses::pictures::CasePicture;
use super::analyses::wave_theory::WaveFigure;
use super::freshness::Computation;
use super::settings::Tab;
use super::solver::RunReport;
use super::{State, WindowRequest};
use crate::analysis::modes::BodyModes;
use crate::analysis::probes::history::History;
use crate::analysis::probes::record::ProbeRecord;
use crate::app::state::background::freshness::Freshness;
use crate::error::Result;
use crate::export::FileFormat;
use crate::export::animation::{self, AnimatedRun};
use crate::export::data;
use crate::export::modes;
use crate::export::plots;
use crate::export::sheet::{PictureSize, Sheet, caption_without_the_scheme};
use crate::export::sweep;
use crate::export::table::CsvTable;
use crate::figure::Figure;
use crate::figure::body::field::FieldPanel;
use crate::figure::plots::studies;
use crate::figure::plots::wave_charts;
use crate::scenario::Scenario;
use crate::solver::{Ability, Perturbation, Simulation};
use crate::task::Task;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::app) enum ExportSubject {
    Overview,
    Panel(FieldPanel),
    FieldData,
    Animation,
    History,
    Probe,
    Cut,
    HoleEdge,
    Cell,
    Corner,
    ProbeSpectrum,
    Modes,
    ModeAnimation,
    StabilityMap,
    /// One of the four figures of the spectrum.
    Spectrum(usize),
    AccuracyMap,
    AlongETilde,
    Study,
    Monitored,
    Strip,
    Sweep,
    SweepPictures,
    OfWaves(WaveFigure),
}

/// What the user can choose for an exported picture.
#[derive(Debug, Clone)]
pub(in crate::app) struct PictureOptions {
    pub size: PictureSize,
    /// The file then opens as the scenario.
    pub with_scenario: bool,
    /// Written above the figures, unless it is empty.
    pub title: String,
}

impl PictureOptions {
    pub fn sized(size: PictureSize) -> Self {
        Self { size, with_scenario: false, title: String::new() }
    }
}

type ExportWriter = Box<dyn FnOnce(&Path, &Task) -> Result<()> + Send>;

/// An export that holds the data from when it was requested, however long the user takes to choose a file.
pub(in crate::app) struct PreparedExport {
    pub subject: ExportSubject,
    pub format: FileFormat,
    pub write: ExportWriter,
}

impl ExportSubject {
    /// The end of a file's name, and the label.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Overview => ("fields", "All pictures of the fields"),
            Self::Panel(_) => ("field", "One picture"),
            Self::FieldData => ("data", "Displacement and stress at every node"),
            Self::Animation => ("run", "Animation of the run"),
            Self::History => ("history", "History of the run"),
            Self::Probe => ("probe", "Probe"),
            Self::Cut => ("cut", "Line cut"),
            Self::HoleEdge => ("edge", "Stress along the hole's edge"),
            Self::Cell => ("cell", "Young's modulus by direction"),
            Self::Corner => ("corner", "Stress near the corner"),
            Self::ProbeSpectrum => ("spectrum", "Spectrum at the probe"),
            Self::Modes => ("modes", "Frequencies and shapes"),
            Self::ModeAnimation => ("mode", "Animation of this mode"),
            Self::StabilityMap => ("stability", "Stability map"),
            Self::Spectrum(0) => ("waves", "Spectral radius of each wave"),
            Self::Spectrum(1) => ("eigenvalues", "Eigenvalues"),
            Self::Spectrum(2) => ("moduli", "Moduli along the ray"),
            Self::Spectrum(_) => ("close-up", "Eigenvalues at the unit circle"),
            Self::AccuracyMap => ("accuracy", "Accuracy map"),
            Self::AlongETilde => ("estimate", "Estimate and error along Ẽ"),
            Self::Study => ("convergence", "Convergence study"),
            Self::Monitored => ("limit", "The chosen value on each lattice"),
            Self::Strip => ("lattices", "A picture of each lattice"),
            Self::Sweep => ("sweep", "Sweep"),
            Self::SweepPictures => ("cases", "Pictures of the cases"),
            Self::OfWaves(figure) => figure.words(),
        }
    }

    pub fn file_name(self) -> &'static str {
        self.words().0
    }

    /// The computation that produces this subject.
    pub fn output(self) -> Computation {
        match self {
            Self::Overview
            | Self::Panel(_)
            | Self::FieldData
            | Self::Probe
            | Self::Cut
            | Self::HoleEdge
            | Self::Corner => Computation::Boxes,
            Self::Animation | Self::History | Self::Cell | Self::ProbeSpectrum | Self::OfWaves(WaveFigure::Energy) => {
                Computation::Run
            }
            Self::StabilityMap => Computation::StabilityMap,
            Self::Spectrum(_) => Computation::Spectrum,
            Self::AccuracyMap | Self::AlongETilde => Computation::Accuracy,
            Self::Study | Self::Monitored => Computation::Study,
            Self::Strip => Computation::Strip,
            Self::Sweep => Computation::Sweep,
            Self::SweepPictures => Computation::SweepPictures,
            Self::Modes | Self::ModeAnimation => Computation::Modes,
            Self::OfWaves(_) => Computation::WaveTheory,
        }
    }

    pub fn label(self) -> String {
        if let Self::Panel(panel) = self {
            format!("{}: {}", self.words().1, panel.quantity.symbol())
        } else {
            self.words().1.to_owned()
        }
    }

    pub fn formats(self) -> &'static [FileFormat] {
        match self {
            Self::FieldData => &data::FORMATS,
            Self::Animation | Self::ModeAnimation => &[FileFormat::Gif],
            Self::Overview | Self::Panel(_) | Self::Spectrum(0) | Self::Strip | Self::SweepPictures => {
                &FileFormat::PLOT[..2]
            }
            _ => &FileFormat::PLOT,
        }
    }
}

impl State {
    /// What can be exported: the figures on screen, and the run's data.
    pub(in crate::app) fn subjects(&self) -> Vec<ExportSubject> {
        let panels = self.view_request.panels.iter().map(|panel| ExportSubject::Panel(*panel));
        let is_dynamic = self.scenario().is_dynamic();
        let mut subjects: Vec<ExportSubject> = match self.layout.tab {
            Tab::Stability if is_dynamic => {
                let figures = [WaveFigure::Map, WaveFigure::Branches, WaveFigure::Eigenvalues, WaveFigure::Energy];
                figures.map(ExportSubject::OfWaves).into_iter().chain(panels).collect()
            }
            Tab::Accuracy if is_dynamic => {
                [WaveFigure::ByDirection, WaveFigure::ByLength].map(ExportSubject::OfWaves).into()
            }
            Tab::Fields => {
                let optional = [
                    self.scenario().probe().map(|_| ExportSubject::Probe),
                    self.shows_a_spectrum().then_some(ExportSubject::ProbeSpectrum),
                    self.scenario().cut.map(|_| ExportSubject::Cut),
                    self.hole_to_export().map(|_| ExportSubject::HoleEdge),
                    self.scenario().is_cell().then_some(ExportSubject::Cell),
                    self.solver
                        .report
                        .as_ref()
                        .is_some_and(|report| report.corner.is_some())
                        .then_some(ExportSubject::Corner),
                ];
                [ExportSubject::Overview].into_iter().chain(panels).chain(optional.into_iter().flatten()).collect()
            }
            Tab::Stability if self.layout.spectrum => [1, 3, 0, 2].map(ExportSubject::Spectrum).into(),
            Tab::Stability => [ExportSubject::StabilityMap].into_iter().chain(panels).collect(),
            Tab::Accuracy => vec![ExportSubject::AccuracyMap, ExportSubject::AlongETilde],
            Tab::Sweep => vec![ExportSubject::Sweep, ExportSubject::SweepPictures],
            Tab::Modes => vec![ExportSubject::Modes, ExportSubject::ModeAnimation],
            Tab::Convergence => vec![ExportSubject::Study, ExportSubject::Monitored, ExportSubject::Strip],
        };
        subjects.extend([ExportSubject::History, ExportSubject::FieldData, ExportSubject::Animation]);
        subjects
    }

    /// The hole whose edge is plotted, or else the first.
    fn hole_to_export(&self) -> Option<usize> {
        let has_one = !self.scenario().holes.is_empty() && self.scenario().can(Ability::HoopStress);
        has_one.then(|| self.view_request.hole.unwrap_or(0))
    }

    /// The main picture of the tab.
    pub(in crate::app) fn subject_on_show(&self) -> ExportSubject {
        match self.layout.enlarged {
            Some(slot) if self.layout.tab == Tab::Fields => ExportSubject::Panel(self.layout.panels[slot]),
            _ => self.subjects()[0],
        }
    }

    pub(super) fn panels_on_show(&self) -> Vec<FieldPanel> {
        self.layout.enlarged.map_or(self.layout.overview(self.scenario()), |index| vec![self.layout.panels[index]])
    }

    /// Why the subject cannot be exported or copied now. `None` if it can.
    pub(in crate::app) fn obstacle_to_exporting(&self, subject: ExportSubject) -> Option<&'static str> {
        self.freshness(subject.output()).why_not()
    }

    /// The current report, with the scenario's present title and description.
    fn report_to_export(&self) -> Option<RunReport> {
        let mut report = self.current_report()?.clone();
        report.snapshot.retitled = Some(Arc::new(self.scenario().clone()));
        Some(report)
    }

    /// `None` unless the subject is a complete result for the present scenario.
    pub(in crate::app) fn prepare(
        &self,
        subject: ExportSubject,
        format: FileFormat,
        PictureOptions { size, with_scenario, title }: PictureOptions,
    ) -> Option<PreparedExport> {
        if self.obstacle_to_exporting(subject).is_some() {
            return None;
        }
        let write: ExportWriter = match subject {
            ExportSubject::FieldData => {
                let report = self.report_to_export()?;
                Box::new(move |path, _| data::save(path, &report.snapshot.flattened()))
            }
            ExportSubject::Animation => {
                let report = self.report_to_export()?;
                let panels = self.panels_on_show();
                let steps = (report.snapshot.problem.is_unstable() && report.step > 0).then_some(report.step);
                let impact = report.record.history.impact.map(|(impact, _)| impact);
                Box::new(move |path, task| {
                    animation::save(
                        path,
                        AnimatedRun { end: &report.snapshot, steps, impact, with_scenario },
                        &panels,
                        size,
                        task,
                    )
                })
            }
            ExportSubject::ModeAnimation => {
                let (modes, scenario) = self.modes_to_export()?;
                let chosen = self.modes.chosen;
                Box::new(move |path, task| modes::animate(path, &modes, chosen, &scenario, size, with_scenario, task))
            }
            ExportSubject::Probe
                if format == FileFormat::Csv
                    && let Some(write) = self.writer_of_every_step() =>
            {
                write
            }
            _ => {
                let sheet = self.sheet_maker(subject, size)?;
                Box::new(move |path, _| Sheet { title, ..sheet() }.save_with(path, size, with_scenario))
            }
        };
        Some(PreparedExport { subject, format, write })
    }

    fn modes_to_export(&self) -> Option<(Arc<BodyModes>, Scenario)> {
        let modes = self.modes.of(self.scenario())?.clone();
        (self.freshness(Computation::Modes) == Freshness::Current).then(|| (modes, self.scenario().clone()))
    }

    /// What the user should know of a file that is about to be written.
    pub(in crate::app) fn remark_on(&self, subject: ExportSubject, format: FileFormat) -> Option<String> {
        let report = self.current_report().filter(|report| report.is_of_waves())?;
        if (subject, format) != (ExportSubject::Probe, FileFormat::Csv) {
            return None;
        }
        if self.writer_of_every_step().is_none() {
            return Some(
                "The run was changed on its way, so the file has only the steps that the plot shows.".to_owned(),
            );
        }
        ProbeRecord::thinning(ProbeRecord::least_stride(report.step, self.scenario().probes_in_the_frame().len()), 1)
    }

    /// The history keeps only some steps, so the waves are run again. `None` if the user has changed them in mid-run.
    fn writer_of_every_step(&self) -> Option<ExportWriter> {
        let report = self.current_report().filter(|report| report.is_of_waves())?;
        let history = &report.record.history;
        let impact = history.impact.filter(|(_, time)| *time == 0.0).map(|(impact, _)| impact);
        let probes = self.scenario().probes_in_the_frame();
        if history.marks.len() > usize::from(impact.is_some()) || probes.is_empty() {
            return None;
        }
        let (problem, steps) = (report.snapshot.problem.clone(), report.step);
        Some(Box::new(move |path, task| {
            let mut simulation = Simulation::start(problem);
            if let Some(impact) = impact {
                simulation.perturb(Perturbation::Impact(impact));
            }
            let stride = ProbeRecord::least_stride(steps, probes.len());
            CsvTable::probe_record(&ProbeRecord::of_run(simulation, &probes, steps, stride, task)?).save(path)
        }))
    }

    /// Pictures of the body take time, so they are made later, on another thread.
    fn sheet_maker(&self, subject: ExportSubject, size: PictureSize) -> Option<Box<dyn FnOnce() -> Sheet + Send>> {
        if self.obstacle_to_exporting(subject).is_some() {
            return None;
        }
        let panels = match subject {
            ExportSubject::Overview => self.layout.overview(self.scenario()),
            ExportSubject::Panel(panel) => vec![panel],
            ExportSubject::Modes => {
                let (modes, scenario) = self.modes_to_export()?;
                return Some(Box::new(move || modes::sheet(&modes, &scenario, size)));
            }
            _ => {
                let sheet = self.sheet(subject)?;
                return Some(Box::new(|| sheet));
            }
        };
        let report = self.report_to_export()?;
        let zoom = self.instruments.zoom;
        let with_fronts = self.layout.fronts;
        Some(Box::new(move || {
            let mut sheet = Sheet::fields(&report.snapshot, &panels, zoom, size, &report.route.moment(report.step));
            if with_fronts {
                let fronts = report.record.fronts(&report.snapshot);
                sheet.figures.iter_mut().for_each(|figure| wave_charts::add_fronts(figure, &fronts));
            }
            sheet
        }))
    }

    /// Puts a picture on the clipboard, or with `as_numbers` its table.
    pub(in crate::app) fn copy_subject(&mut self, subject: ExportSubject, as_numbers: bool) {
        let size = self.layout.picture_size;
        let Some(sheet) = self.sheet_maker(subject, size) else {
            return self.messages.tell(self.obstacle_to_exporting(subject).unwrap_or("There is nothing to copy yet."));
        };
        self.files.copy(move || {
            if as_numbers {
                WindowRequest::Copy(sheet().numbers().for_the_clipboard())
            } else {
                WindowRequest::CopyPicture(size.0.map(|side| side as usize), sheet().pixels(size))
            }
        });
    }

    fn sheet(&self, subject: ExportSubject) -> Option<Sheet> {
        let scenario = &self.document.scenario;
        let instruments = &self.instruments;
        let report = self.report_to_export();
        let report = report.as_ref();
        let plain = |figure: Figure| Sheet { figures: vec![figure], ..Sheet::default() }.about(scenario);
        Some(match subject {
            ExportSubject::OfWaves(figure) => plain(self.wave_figure(figure)?),
            ExportSubject::History if report?.is_of_waves() => {
                plots::history(&report?.snapshot, &report?.record.history)
            }
            ExportSubject::History => {
                let mut figure = self.history_figure()?;
                figure.series.retain(|series| !series.is_optional);
                Sheet { figures: vec![figure], ..plots::history(&report?.snapshot, &report?.record.history) }
            }
            ExportSubject::Probe => {
                let probes = Some(scenario.probes_in_the_frame()).filter(|probes| !probes.is_empty())?;
                // A probe that was just placed has no values yet.
                let has_values =
                    |history: &&History| history.samples.last().is_some_and(|last| last.probes.len() == probes.len());
                let history = Some(&report?.record.history).filter(has_values)?;
                plots::probe(&report?.snapshot, history, &probes, instruments.quantity)
            }
            ExportSubject::ProbeSpectrum => {
                let figure = report.and(self.spectrum_at_the_probe())?;
                let table = CsvTable::lines(&figure);
                Sheet::of(figure, table).about(scenario)
            }
            ExportSubject::Cut => plots::cut(&report?.snapshot, scenario.cut?, instruments.cut_quantity(scenario)),
            ExportSubject::Corner => {
                let figure = report?.corner.clone()?;
                let table = CsvTable::lines(&figure);
                Sheet::of(figure, table).about(scenario)
            }
            ExportSubject::Cell => plots::cell(&report?.snapshot)?,
            ExportSubject::HoleEdge => {
                let hole = self.hole_to_export()?;
                plots::hole_edges(&report?.snapshot, hole..hole + 1)
            }
            ExportSubject::StabilityMap => {
                Sheet::of(self.stability_figure()?, CsvTable::stability(&self.theory.map(self.theory.region)?.0))
                    .about(scenario)
            }
            ExportSubject::Spectrum(index) => plain(self.theory.spectrum.latest()?[index].clone()),
            ExportSubject::AccuracyMap => Sheet::of(
                self.accuracy_figure()?,
                CsvTable::accuracy(std::slice::from_ref(self.theory.accuracy.latest()?)),
            )
            .about(scenario),
            ExportSubject::AlongETilde => plain(self.along_e_tilde_figure()),
            ExportSubject::Monitored => {
                let monitored = self.study.monitored(scenario, instruments);
                plain(studies::monitored(self.study.rows(), monitored, &scenario.material))
            }
            ExportSubject::Strip => of_cases(self.study.strip.latest()?).about(scenario),
            ExportSubject::SweepPictures => {
                let caption = self.sheet(ExportSubject::Sweep)?.caption;
                Sheet { caption, ..of_cases(self.sweep.pictures.latest()?).about(scenario) }
            }
            ExportSubject::Sweep => {
                let (outcome, result) = self.sweep.shown(scenario)?;
                sweep::sheet(outcome, result, self.sweep.formula().as_ref())
            }
            _ => self.sheet_of_studies()?,
        })
    }

    fn sheet_of_studies(&self) -> Option<Sheet> {
        let studies = self.study.compared();
        let table = match &studies[..] {
            [] => return None,
            [only] => CsvTable::study(only.rows),
            all => {
                CsvTable::stacked("study", all.iter().map(|study| (study.name.clone(), CsvTable::study(study.rows))))
            }
        };
        let mut sheet = Sheet::of(self.study.figure(), table).about(self.scenario());
        if studies.len() > 1 {
            sheet.caption = caption_without_the_scheme(self.scenario());
        }
        Some(sheet)
    }
}

fn of_cases(pictures: &[CasePicture]) -> Sheet {
    Sheet { figures: pictures.iter().map(|picture| picture.figure.clone()).collect(), ..Sheet::default() }
}
