//! The convergence study of the window, which follows the scenario in the background.

use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use super::pictures::{self, CasePicture};
use crate::analysis::convergence::fem;
use crate::analysis::convergence::monitored::MonitoredQuantity;
use crate::analysis::convergence::norm::Norm;
use crate::analysis::convergence::study::{self, LatticeResult, StudyOptions, on_some_lattice};
use crate::analysis::probes::quantity::Quantity;
use crate::analysis::probes::snapshot::Snapshot;
use crate::app::state::Waker;
use crate::app::state::background::freshness::Freshness;
use crate::app::state::background::job::{ByIdentity, Job, ResultSender};
use crate::app::state::instruments::Instruments;
use crate::error::{Error, Result};
use crate::figure::body::field::FieldPanel;
use crate::figure::plots::comparison::{self, ComparedStudy, ink_of_scheme};
use crate::figure::plots::studies::Abscissa;
use crate::figure::render::colour::Ink;
use crate::figure::{Figure, ViewRange};
use crate::key::MagnifyTarget;
use crate::number::typeset;
use crate::scenario::{ETilde, LatticeSettings, Scenario, WallRules};
use crate::scheme::{Acceleration, Scheme, Tau4};
use crate::solver::Ability;
use crate::solver::SolveMethod;

const MAX_PINS: usize = 4;
/// A study that takes longer than this shows its points one by one.
pub(super) const PARTIAL_RESULTS_AFTER: Duration = Duration::from_millis(150);

#[derive(Debug, Clone, PartialEq)]
pub(in crate::app) struct StudyRequest {
    pub scenario: Scenario,
    pub resolutions: Option<Vec<usize>>,
    pub plan: StudyOptions,
    /// The schemes to compare the scenario's own with.
    other_schemes: Vec<Scheme>,
    /// Counts the times that the user has asked for the same study again.
    attempt: u32,
}

#[derive(Debug, Clone, Default)]
pub(in crate::app) struct StudyResult {
    pub study: study::Study,
    /// The same with other schemes.
    pub others: Vec<study::Study>,
    is_complete: bool,
    /// Why there is no study at all.
    pub refusal: Option<Error>,
}

impl StudyResult {
    pub fn name_with(&self, title: &str) -> String {
        let title: String = title.chars().take(30).collect();
        let settings = settings_in_words(&self.study.scenario);
        if title.is_empty() { settings } else { format!("{title}: {settings}") }
    }
}

/// The number that is followed from lattice to lattice.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::app) enum MonitorChoice {
    #[default]
    LargestDisplacement,
    Peak,
    Probe,
    Frequency,
}

/// What the tab can show beside the plot of the errors.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(in crate::app) enum StudyPart {
    Pictures,
    /// The monitored quantity.
    Limit,
    Table,
}

pub(in crate::app) struct StudyControls {
    /// `None` chooses resolutions that fit the body.
    pub resolutions: Option<Vec<usize>>,
    pub method: SolveMethod,
    pub with_fem: bool,
    /// Those that are ticked. The scenario's own is always shown.
    pub schemes: Vec<Scheme>,
    /// The error that is plotted.
    pub norm: Norm,
    /// The parts of the tab that have been unfolded, or folded away.
    pub switched: Vec<StudyPart>,
    pub against: Abscissa,
    pub follow: MonitorChoice,
    /// The number of the mode whose frequency can be followed.
    pub mode: usize,
    /// The field that the pictures of the lattices show, and those of a sweep.
    pub panel: FieldPanel,
    pub attempt: u32,
    pub pinned: Vec<(String, Vec<LatticeResult>)>,
    pub job: Job<StudyRequest, ByIdentity<StudyResult>>,
    pub strip: Job<(ByIdentity<StudyResult>, FieldPanel, Option<ViewRange>), Vec<CasePicture>>,
}

#[derive(Debug, Clone)]
pub(in crate::app) enum StudyChoice {
    Resolutions(Option<Vec<usize>>),
    Method(SolveMethod),
    FiniteElements(bool),
    Schemes(Vec<Scheme>),
    Norm(Norm),
    Switch(StudyPart),
    Against(Abscissa),
    Follow(MonitorChoice),
    Panel(FieldPanel),
    StartAgain,
}

impl StudyControls {
    pub fn new(waker: &Waker) -> Self {
        Self {
            resolutions: None,
            method: SolveMethod::default(),
            with_fem: false,
            schemes: Vec::new(),
            norm: Norm::DisplacementL2,
            switched: Vec::new(),
            against: Abscissa::default(),
            follow: MonitorChoice::default(),
            mode: 1,
            panel: FieldPanel::new(Quantity::VonMises),
            attempt: 0,
            pinned: Vec::new(),
            job: Job::new(waker),
            strip: Job::new(waker),
        }
    }

    pub fn choose(&mut self, choice: StudyChoice) {
        match choice {
            StudyChoice::Resolutions(resolutions) => self.resolutions = resolutions,
            StudyChoice::Method(method) => {
                self.method = method;
                // Users choose stepping to watch it, so each time replays the study.
                self.attempt += u32::from(method == SolveMethod::Steps);
            }
            StudyChoice::FiniteElements(is_on) => self.with_fem = is_on,
            StudyChoice::Schemes(schemes) => self.schemes = schemes,
            StudyChoice::Norm(norm) => self.norm = norm,
            StudyChoice::Switch(part) if self.switched.contains(&part) => self.switched.retain(|other| *other != part),
            StudyChoice::Switch(part) => self.switched.push(part),
            StudyChoice::Against(abscissa) => self.against = abscissa,
            StudyChoice::Follow(follow) => self.follow = follow,
            StudyChoice::Panel(panel) => self.panel = panel,
            StudyChoice::StartAgain => self.attempt += 1,
        }
    }

    /// Back to the usual choices, with nothing pinned.
    pub fn reset(&mut self) {
        self.method = SolveMethod::default();
        self.with_fem = false;
        self.against = Abscissa::default();
        self.follow = MonitorChoice::default();
        self.pinned.clear();
        self.schemes.clear();
        self.norm = Norm::DisplacementL2;
        self.switched.clear();
    }

    /// For a body with walls the limit of one number matters most, so that is shown unless it is folded away.
    pub fn shows(&self, part: StudyPart, scenario: &Scenario) -> bool {
        let is_usual = part == StudyPart::Limit && scenario.has_walls();
        is_usual != self.switched.contains(&part)
    }

    pub fn set_shown(&mut self, part: StudyPart, is_shown: bool, scenario: &Scenario) {
        if self.shows(part, scenario) != is_shown {
            self.choose(StudyChoice::Switch(part));
        }
    }

    /// The newest study in each of its schemes, and then the pinned ones.
    pub fn compared(&self) -> Vec<ComparedStudy<'_>> {
        const INKS_OF_PINS: [Ink; 6] = [Ink::Text, Ink::Muted, Ink::Orange, Ink::Purple, Ink::Green, Ink::Blue];
        let mut present: Vec<&study::Study> =
            self.job.latest().into_iter().flat_map(|outcome| outcome.others.iter().chain([&outcome.study])).collect();
        present.sort_by_key(|study| study.scenario.lattice.scheme as usize);
        let mut all: Vec<ComparedStudy> = present
            .into_iter()
            .map(|study::Study { scenario, rows, .. }| ComparedStudy {
                // Beside a pin, the name must say what differs.
                name: if self.pinned.is_empty() {
                    scheme_in_words(scenario).to_owned()
                } else {
                    settings_in_words(scenario)
                },
                ink: ink_of_scheme(scenario.lattice.scheme),
                rows,
                needs_the_special_case: scenario.lattice.scheme == Scheme::FourthOrder,
            })
            .collect();
        for (name, rows) in &self.pinned {
            let free = INKS_OF_PINS.into_iter().find(|ink| all.iter().all(|study| study.ink != *ink));
            let (name, ink) = (format!("pinned {name}"), free.unwrap_or(Ink::Amber));
            all.push(ComparedStudy { name, ink, rows, needs_the_special_case: false });
        }
        all
    }

    pub fn figure(&self) -> Figure {
        comparison::figure(&self.compared(), self.rows(), self.norm, self.against)
    }

    /// The rows of the newest result, even if it is outdated.
    pub fn rows(&self) -> &[LatticeResult] {
        self.job.latest().map_or(&[], |outcome| &outcome.study.rows)
    }

    pub fn monitored(&self, scenario: &Scenario, instruments: &Instruments) -> MonitoredQuantity {
        match (self.follow, scenario.probe()) {
            (MonitorChoice::Peak, _) => MonitoredQuantity::Peak,
            (MonitorChoice::Frequency, _) if scenario.can(Ability::Modes) => MonitoredQuantity::Frequency(self.mode),
            (MonitorChoice::Probe, Some(at)) => MonitoredQuantity::At(at, instruments.quantity),
            _ => MonitoredQuantity::LargestDisplacement,
        }
    }

    pub fn fit_to(&mut self, scenario: &Scenario) {
        if !self.panel.quantity.exists_in(scenario) {
            self.panel.quantity = Quantity::VonMises;
        }
    }

    pub fn follow(&mut self, scenario: &Scenario, instruments: &Instruments) {
        self.job.request(self.request(scenario), |request, results| {
            if let Err(error) = run_study(request, results)
                && !results.task.is_cancelled()
            {
                results.send(ByIdentity(Arc::new(StudyResult { refusal: Some(error), ..StudyResult::default() })));
            }
        });
        if let Some(outcome) = self.job.latest() {
            self.strip.request((outcome.clone(), self.panel, instruments.zoom), |(outcome, panel, zoom), results| {
                let case = |snapshot: &Snapshot| {
                    let resolution = snapshot.fields.grid.nx;
                    (resolution as f64, format!("N = {resolution}"), snapshot.clone())
                };
                let cases = outcome.study.snapshots.iter().flatten().map(case).collect();
                results.send(pictures::of_cases(cases, *panel, *zoom));
            });
        }
    }

    /// A cancelled study has ended, but still counts as incomplete.
    pub fn freshness(&self) -> Freshness {
        let is_complete = self.job.latest().is_none_or(|outcome| outcome.is_complete || outcome.refusal.is_some());
        self.job.freshness().max(if is_complete { Freshness::Current } else { Freshness::Incomplete })
    }

    fn request(&self, scenario: &Scenario) -> StudyRequest {
        let with_fem = self.with_fem && fem::why_not(scenario).is_none();
        // The scenario's own resolution plays no part. Any place to magnify lets a lattice leave tiny holes out.
        let mut studied = scenario.without_annotations().with_resolution(0);
        studied.magnify.extend(scenario.magnify.first().map(|_| MagnifyTarget::Peak));
        let is_other = |scheme: &Scheme| {
            self.schemes.contains(scheme) && *scheme != scenario.lattice.scheme && scenario.can(Ability::CorrectLoad)
        };
        StudyRequest {
            scenario: studied,
            resolutions: self.resolutions.clone(),
            plan: StudyOptions {
                method: self.method.for_scenario(scenario),
                with_fem,
                points: scenario.probe().into_iter().collect(),
                mode: (self.follow == MonitorChoice::Frequency && scenario.can(Ability::Modes)).then_some(self.mode),
            },
            other_schemes: Scheme::ALL.into_iter().filter(is_other).collect(),
            attempt: self.attempt,
        }
    }

    /// Pins the latest study. It replaces a pinned study with the same errors, or the oldest if there are too many.
    pub fn pin(&mut self, title: &str) {
        let Some(outcome) = self.job.latest().filter(|outcome| !outcome.study.rows.is_empty()) else { return };
        let rows = &outcome.study.rows;
        self.pinned.retain(|(_, pinned)| !pinned.iter().map(|row| row.errors).eq(rows.iter().map(|row| row.errors)));
        self.pinned.drain(..self.pinned.len().saturating_sub(MAX_PINS - 1));
        let plain = outcome.name_with(title);
        let numbered = (2..=MAX_PINS).map(|number| format!("{plain} ({number})"));
        let is_free = |name: &String| self.pinned.iter().all(|(taken, _)| taken != name);
        let name = [plain.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        self.pinned.push((name, rows.clone()));
    }
}

fn scheme_in_words(scenario: &Scenario) -> &'static str {
    match scenario.lattice.walls {
        _ if scenario.is_dynamic() => "waves",
        _ if !scenario.has_walls() => scenario.lattice.scheme.variant().label,
        WallRules::Balanced => "balanced walls",
        WallRules::Plain => "plain walls",
    }
}

fn settings_in_words(scenario: &Scenario) -> String {
    let lattice = scenario.lattice;
    let mut name = scheme_in_words(scenario).to_owned();
    if let Some(waves) = scenario.waves {
        return format!("{name}, ν = {}, C = {}", typeset(scenario.material.nu, 4), typeset(waves.courant, 4));
    }
    let standard = LatticeSettings::default();
    let settings = [
        ("ν", Some(scenario.material.nu)),
        ("Ẽ", if let ETilde::Value(value) = lattice.e_tilde { Some(value) } else { None }),
        ("θ", Some(lattice.theta).filter(|theta| *theta != standard.theta)),
        ("τ₃", Some(lattice.tau3).filter(|tau| *tau != standard.tau3)),
    ];
    for (symbol, value) in settings.into_iter().filter_map(|(symbol, value)| Some((symbol, value?))) {
        _ = write!(name, ", {symbol} = {}", typeset(value, 4));
    }
    if lattice.acceleration != Acceleration::NONE {
        _ = write!(name, ", {}", lattice.acceleration.in_words());
    }
    if scenario.tau4() != Tau4::STANDARD {
        _ = write!(name, ", {}", scenario.tau4().in_words(4));
    }
    name
}

fn run_study(request: &StudyRequest, results: &ResultSender<ByIdentity<StudyResult>>) -> Result<()> {
    let scenario = on_some_lattice(&request.scenario)?;
    let region = scenario.region();
    let mut plan = request.plan.clone();
    plan.points.retain(|point| region.is_within(scenario.input_tolerance(), *point));
    let study = study::Study::new(&scenario, request.resolutions.clone(), plan.clone())?;
    let others = request.other_schemes.iter().map(|scheme| with_scheme(&scenario, *scheme, &study, plan.method));
    let mut studies: Vec<study::Study> = others.collect();
    studies.push(study);
    let mut show = |studies: &[study::Study]| {
        let Some((own, others)) = studies.split_last() else { return };
        let is_complete = own.next_resolution().is_none();
        if is_complete || request.plan.method == SolveMethod::Steps || results.task.elapsed() > PARTIAL_RESULTS_AFTER {
            let mut outcome = StudyResult { study: own.clone(), others: others.to_vec(), is_complete, refusal: None };
            outcome.study.compare();
            results.send(ByIdentity(Arc::new(outcome)));
        }
    };
    show(&studies);
    study::Study::solve_together(&mut studies, &results.task, &mut show)
}

/// A study on the same lattices. A scheme that cannot have the scenario's Ẽ or τ4 chooses its own. If it still has no
/// relaxation times, its study has no lattices.
fn with_scheme(scenario: &Scenario, scheme: Scheme, own: &study::Study, method: SolveMethod) -> study::Study {
    let mut alike = scenario.clone().with_scheme(scheme);
    if scheme.sets_relaxation_times() {
        alike.lattice.tau4 = None;
    }
    let mut automatic = alike.clone();
    automatic.lattice.e_tilde = ETilde::Auto;
    let options = StudyOptions { method, ..StudyOptions::default() };
    let study = |scenario: &Scenario| study::Study::new(scenario, Some(own.resolutions.clone()), options.clone());
    study(&alike).or_else(|_| study(&automatic)).unwrap_or_else(|_| study::Study::without_lattices(alike))
}
