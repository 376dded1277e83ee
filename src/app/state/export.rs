//! What the window can export, and how each thing is made ready for a thread to write.

use std::path::Path;

use super::State;
use super::settings::Tab;
use crate::error::Result;
use crate::export::sheet::{Sheet, Size};
use crate::export::table::Table;
use crate::export::{Format, animation, data, plots};
use crate::figure::field::Panel;
use crate::figure::{Figure, studies};
use crate::task::Task;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::app) enum Subject {
    Overview,
    Panel(Panel),
    FieldData,
    Animation,
    History,
    Probe,
    Cut,
    HoleEdge,
    StabilityMap,
    /// One of the three figures of the spectrum.
    Spectrum(usize),
    AccuracyMap,
    AlongETilde,
    Study,
    Followed,
    Strip,
}

type Writer = Box<dyn FnOnce(&Path, &Task) -> Result<()> + Send>;

/// An export of the moment at which it was asked for, however long the choice of a file takes.
pub(in crate::app) struct Prepared {
    pub name: &'static str,
    pub format: Format,
    pub write: Writer,
}

impl Subject {
    pub fn usual_for(tab: Tab) -> Self {
        [Self::Overview, Self::StabilityMap, Self::AccuracyMap, Self::Study][tab as usize]
    }

    /// The end of a file's name, and the label.
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Overview => ("fields", "All pictures of the fields"),
            Self::Panel(_) => ("field", "One picture"),
            Self::FieldData => ("data", "Displacement and stress at every node"),
            Self::Animation => ("run", "Animation of the run"),
            Self::History => ("history", "Error history"),
            Self::Probe => ("probe", "Probe"),
            Self::Cut => ("cut", "Line cut"),
            Self::HoleEdge => ("edge", "Stress along the hole's edge"),
            Self::StabilityMap => ("stability", "Stability map"),
            Self::Spectrum(0) => ("waves", "Spectral radius of each wave"),
            Self::Spectrum(1) => ("eigenvalues", "Eigenvalues"),
            Self::Spectrum(_) => ("moduli", "Moduli along the ray"),
            Self::AccuracyMap => ("accuracy", "Accuracy map"),
            Self::AlongETilde => ("estimate", "Estimate and error along Ẽ"),
            Self::Study => ("convergence", "Convergence study"),
            Self::Followed => ("limit", "The followed number on each lattice"),
            Self::Strip => ("lattices", "A picture of each lattice"),
        }
    }

    pub fn label(self) -> String {
        if let Self::Panel(panel) = self {
            format!("{}: {}", self.words().1, panel.quantity.symbol())
        } else {
            self.words().1.to_owned()
        }
    }

    pub fn formats(self) -> &'static [Format] {
        match self {
            Self::FieldData => &data::FORMATS,
            Self::Animation => &[Format::Gif],
            Self::Overview | Self::Panel(_) | Self::Spectrum(0) | Self::Strip => &Format::PLOT[..2],
            _ => &Format::PLOT,
        }
    }
}

impl State {
    /// The things on show, and the run's data.
    pub(in crate::app) fn subjects(&self) -> Vec<Subject> {
        let instruments = &self.instruments;
        let panels = self.on_show.panels.iter().map(|panel| Subject::Panel(*panel));
        let mut subjects: Vec<Subject> = match self.layout.tab {
            Tab::Fields => {
                let optional = [
                    instruments.probe.map(|_| Subject::Probe),
                    instruments.cut.map(|_| Subject::Cut),
                    self.on_show.hole.map(|_| Subject::HoleEdge),
                ];
                [Subject::Overview].into_iter().chain(panels).chain(optional.into_iter().flatten()).collect()
            }
            Tab::Stability => {
                [Subject::StabilityMap].into_iter().chain((0..3).map(Subject::Spectrum)).chain(panels).collect()
            }
            Tab::Accuracy => vec![Subject::AccuracyMap, Subject::AlongETilde],
            Tab::Convergence => vec![Subject::Study, Subject::Followed, Subject::Strip],
        };
        subjects.extend([Subject::History, Subject::FieldData, Subject::Animation]);
        subjects
    }

    /// `None` while the thing is still being computed.
    pub(in crate::app) fn prepare(&self, subject: Subject, format: Format, size: Size) -> Option<Prepared> {
        let all = self.layout.panels.to_vec();
        let shown = self.layout.enlarged.map_or(all.clone(), |index| vec![all[index]]);
        let report = self.lab.report.clone();
        let zoom = self.instruments.zoom;
        let write: Writer = match subject {
            Subject::FieldData => {
                let report = report?;
                Box::new(move |path, _| data::save(path, &report.snapshot))
            }
            Subject::Animation => {
                let report = report?;
                let steps = (report.snapshot.problem.is_unstable() && report.step > 0).then_some(report.step);
                Box::new(move |path, task| {
                    Format::of(path, &[Format::Gif])
                        .and_then(|_| animation::save(path, &report.snapshot, steps, &shown, size, task))
                })
            }
            Subject::Overview | Subject::Panel(_) => {
                let report = report?;
                let panels = if let Subject::Panel(panel) = subject { vec![panel] } else { all };
                let sheet =
                    move || Sheet::fields(&report.snapshot, &panels, zoom, size, &report.route.moment(report.step));
                Box::new(move |path, _| Format::of(path, subject.formats()).and_then(|_| sheet().save(path, size)))
            }
            _ => {
                let sheet = self.sheet(subject)?;
                Box::new(move |path, _| Format::of(path, subject.formats()).and_then(|_| sheet.save(path, size)))
            }
        };
        Some(Prepared { name: subject.words().0, format, write })
    }

    fn sheet(&self, subject: Subject) -> Option<Sheet> {
        let scenario = &self.document.scenario;
        let instruments = &self.instruments;
        let report = self.lab.report.as_deref();
        let plain = |figure: Figure| Sheet { figures: vec![figure], ..Sheet::default() }.about(scenario);
        Some(match subject {
            Subject::History => Sheet {
                figures: vec![self.history_figure()?],
                ..plots::history(&report?.snapshot, &report?.record.history)
            },
            Subject::Probe => {
                plots::probe(&report?.snapshot, &report?.record.history, instruments.probe?, instruments.quantity)
            }
            Subject::Cut => plots::cut(&report?.snapshot, instruments.cut?, instruments.quantity),
            Subject::HoleEdge => plots::hole_edges(&report?.snapshot, self.on_show.hole?..self.on_show.hole? + 1),
            Subject::StabilityMap => {
                Sheet::of(self.stability_figure()?, Table::stability(&self.theory.map()?.0)).about(scenario)
            }
            Subject::Spectrum(index) => plain(self.theory.spectrum.latest()?[index].clone()),
            Subject::AccuracyMap => Sheet::of(
                self.accuracy_figure()?,
                Table::accuracy(std::slice::from_ref(self.theory.accuracy.latest()?)),
            )
            .about(scenario),
            Subject::AlongETilde => plain(self.along_e_tilde_figure()),
            Subject::Followed => {
                let followed = self.study.followed(instruments);
                plain(studies::followed(self.study.rows(), followed, &scenario.material))
            }
            Subject::Strip => {
                let figures = self.study.strip.latest()?.iter().map(|(_, figure)| figure.clone()).collect();
                Sheet { figures, ..Sheet::default() }.about(scenario)
            }
            _ => {
                let outcome = self.study.job.latest()?;
                let pinned = &self.study.pinned;
                let tables = pinned
                    .iter()
                    .map(|(name, rows)| (name.clone(), Table::study(rows)))
                    .chain([(outcome.name.clone(), Table::study(&outcome.study.rows))]);
                let table =
                    if pinned.is_empty() { Table::study(&outcome.study.rows) } else { Table::stacked("study", tables) };
                Sheet::of(studies::convergence(&outcome.study.rows, pinned, self.study.against), table).about(scenario)
            }
        })
    }
}
