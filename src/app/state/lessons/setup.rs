//! The changes that a step of a lesson makes to the scenario and the window.

use serde::Deserialize;

use crate::analysis::convergence::norm::Norm;
use crate::analysis::probes::quantity::{FieldSource, Quantity};
use crate::analysis::stability::maps::ErrorConstant;
use crate::analysis::stability::parameters::{MapParameter, MapRange};
use crate::app::state::State;
use crate::app::state::analyses::modes::ModesChoice;
use crate::app::state::analyses::study::{MonitorChoice, StudyPart};
use crate::app::state::analyses::theory::MapTest;
use crate::app::state::instruments::{InstrumentChange, Tool};
use crate::app::state::settings::Tab;
use crate::app::state::solver::{Pace, SolverRequest, ViewRequest};
use crate::error::{Error, Result};
use crate::figure::body::field::FieldPanel;
use crate::geometry::Shape;
use crate::key::{ContourKey, MagnifyTarget};
use crate::scenario::{Bounds, ETilde, Resolution, Scenario, WallRules};
use crate::scheme::{Acceleration, Scheme, Tau4};
use crate::solver::{Impact, Perturbation, SolveMethod};

/// Settings that the step leaves out stay unchanged.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[expect(clippy::struct_excessive_bools, reason = "each is a key of the file")]
pub(in crate::app) struct LessonSetup {
    preset: Option<String>,
    scenario: Option<String>,
    /// The preset or scenario above, with the changes below.
    #[serde(skip)]
    pub start: Option<Scenario>,

    nu: Option<f64>,
    e_tilde: Option<f64>,
    best: bool,
    acceleration: Option<Acceleration>,
    resolution: Option<usize>,
    scheme: Option<Scheme>,
    tau3: Option<f64>,
    tau4: Option<Tau4>,
    walls: Option<WallRules>,
    size: Option<[f64; 2]>,
    hole_radii: Option<[f64; 2]>,
    region_young: Option<f64>,
    corner_radii: Option<Vec<f64>>,
    magnify: bool,
    mode: Option<usize>,
    run_mode: bool,
    courant: Option<f64>,
    duration: Option<f64>,
    fronts: Option<bool>,
    strike: Option<[f64; 2]>,

    tab: Option<Tab>,
    field: Option<Quantity>,
    show: Option<FieldSource>,
    inspect: Option<[f64; 2]>,
    probe: Option<[f64; 2]>,
    lobe: Option<bool>,
    axes: Option<[MapParameter; 2]>,
    test_map: bool,
    norm: Option<bool>,
    spectrum: Option<bool>,
    measure: Option<ErrorConstant>,

    resolutions: Option<Vec<usize>>,
    method: Option<SolveMethod>,
    fem: Option<bool>,
    follow: Option<MonitorChoice>,
    pin: bool,
    compare: Option<Vec<Scheme>>,
    stress_error: bool,
    unfold: Vec<StudyPart>,

    pace: Option<Pace>,
    paused: Option<bool>,
    restart: bool,
    pub steps: u8,
    skip: bool,
}

impl LessonSetup {
    pub fn change(&self, scenario: &mut Scenario) {
        let lattice = &mut scenario.lattice;
        lattice.e_tilde = if self.best { ETilde::Auto } else { self.e_tilde.map_or(lattice.e_tilde, ETilde::Value) };
        lattice.resolution = self.resolution.map_or(lattice.resolution, Resolution::Given);
        lattice.acceleration = self.acceleration.unwrap_or(lattice.acceleration);
        lattice.scheme = self.scheme.unwrap_or(lattice.scheme);
        lattice.tau3 = self.tau3.unwrap_or(lattice.tau3);
        lattice.tau4 = self.tau4.or(lattice.tau4);
        lattice.walls = self.walls.unwrap_or(lattice.walls);
        scenario.material.nu =
            self.nu.filter(|nu| Bounds::nu(scenario.material.plane).admit(*nu).is_ok()).unwrap_or(scenario.material.nu);
        if let Some(courant) = self.courant {
            scenario.waves.get_or_insert_default().courant = courant;
        }
        if let Some(size) = self.size {
            scenario.resize(size.into());
        }
        if let Some(at) = self.probe {
            scenario.set_probe(Some(at.into()));
        }
        if let Some(duration) = self.duration {
            scenario.waves.get_or_insert_default().duration = Some(duration);
        }
        for (corner, radius) in self.corner_radii.iter().flatten().enumerate() {
            scenario.round_corner(ContourKey::Outline, corner, *radius);
        }
        if self.magnify {
            scenario.set_magnified(MagnifyTarget::Peak);
        }
        if let Some(region) = scenario.regions.first_mut() {
            region.young = self.region_young.or(region.young);
        }
        let first_hole = scenario.holes.first_mut().map(|hole| &mut hole.shape);
        if let (Some(radii), Some(Shape::Ellipse(ellipse))) = (self.hole_radii, first_hole) {
            ellipse.radii = radii.into();
        }
    }

    /// `of_the_lesson` is the scenario that `preset = "own"` names.
    pub(super) fn check(&mut self, of_the_lesson: Option<&Scenario>) -> Result<()> {
        let start = match (self.preset.as_deref(), &self.scenario) {
            (Some(_), Some(_)) => return Err(Error::input("give a preset or a scenario, not both")),
            (Some("own"), None) => Some(
                of_the_lesson
                    .cloned()
                    .ok_or_else(|| Error::input("\"own\" needs a scenario at the top of the lesson"))?,
            ),
            (Some(name), None) => Some(Scenario::preset(name)?),
            (None, text) => text.as_ref().map(|text| text.parse()).transpose()?,
        };
        let all_within = |key, bounds: Bounds, pair: Option<[f64; 2]>| {
            pair.into_iter().flatten().try_for_each(|value| bounds.check(key, value))
        };
        all_within("inspect", Bounds::ANY, self.inspect)?;
        all_within("strike", Bounds::ANY, self.strike)?;
        all_within("probe", Bounds::ANY, self.probe)?;
        self.mode.map_or(Ok(()), |mode| Bounds::MODE.check("mode", mode as f64))?;
        all_within("size", Bounds::POSITIVE, self.size)?;
        self.region_young.map_or(Ok(()), |young| Bounds::POSITIVE.check("region_young", young))?;
        all_within("hole_radii", Bounds::POSITIVE, self.hole_radii)?;
        for resolution in self.resolutions.iter().flatten() {
            Bounds::RESOLUTION.check("resolutions", *resolution as f64)?;
        }
        if self.axes.is_some_and(|[across, upwards]| across == upwards) {
            return Err(Error::at_key("axes", "must be two different parameters"));
        }
        let mut changed = start.clone().unwrap_or_default();
        self.nu.map_or(Ok(()), |nu| Bounds::nu(changed.material.plane).check("nu", nu))?;
        self.change(&mut changed);
        // Without its own scenario, a step that sets a size cannot be validated: the body is not known yet.
        if start.is_some() || self.size.is_none() {
            changed.validate()?;
        }
        self.start = start.map(|_| changed);
        Ok(())
    }
}

impl State {
    /// A `fresh` run starts from its beginning.
    pub(super) fn set_up(&mut self, setup: &LessonSetup, fresh: bool) {
        if setup.pin {
            self.study.pin(&self.document.scenario.title);
        }
        setup.change(&mut self.document.scenario);
        self.set_up_pictures(setup);
        self.set_up_analyses(setup);
        self.set_up_run(setup, fresh);
        self.waker.wake();
    }

    fn set_up_pictures(&mut self, setup: &LessonSetup) {
        let layout = &mut self.layout;
        layout.fit_to(&self.document.scenario);
        layout.fronts = setup.fronts.unwrap_or(layout.fronts);
        layout.norm = setup.norm.unwrap_or(layout.norm);
        layout.spectrum = setup.spectrum.unwrap_or(layout.spectrum);
        layout.tab = setup.tab.unwrap_or(layout.tab);
        if let Some(field) = setup.field {
            layout.panels[0] = FieldPanel::new(field);
            layout.enlarged = Some(0);
            self.instruments.adjust(InstrumentChange::Quantity(field));
        }
        if let Some(source) = setup.show {
            layout.show_source(source);
        }
        if let Some(mode) = setup.mode {
            self.modes.choose(ModesChoice::Count(self.modes.count.max(mode)));
            self.modes.choose(ModesChoice::Mode(mode - 1));
        }
        if setup.run_mode {
            self.run_the_mode();
        }
        // This must come first, since it removes instruments when the body changes.
        self.instruments.fit_to(&self.document.scenario);
        if setup.probe.is_some() {
            self.instruments.tool = Tool::Probe;
        }
        if let Some(at) = setup.inspect {
            self.instruments.inspect = Some(at.into());
            self.instruments.tool = Tool::Inspect;
        }
    }

    fn set_up_analyses(&mut self, setup: &LessonSetup) {
        self.layout.measure = setup.measure.unwrap_or(self.layout.measure);
        let of_lobe = setup.lobe.map(|lobe| if lobe { MapRange::LOBE } else { MapRange::WHOLE });
        self.theory.region = setup.axes.map(MapRange::over).or(of_lobe).unwrap_or(self.theory.region);
        if setup.test_map {
            self.theory.test = Some(MapTest::Asked);
        }
        self.study.with_fem = setup.fem.unwrap_or(self.study.with_fem);
        self.study.method = setup.method.unwrap_or(self.study.method);
        self.study.follow = setup.follow.unwrap_or(self.study.follow);
        if let Some(schemes) = &setup.compare {
            self.study.schemes.clone_from(schemes);
        }
        if setup.stress_error {
            self.study.norm = Norm::StressL2;
        }
        for part in setup.unfold.iter().copied().chain(setup.follow.map(|_| StudyPart::Limit)) {
            self.study.unfold(part, &self.document.scenario);
        }
        self.study.resolutions = setup.resolutions.clone().or(self.study.resolutions.take());
    }

    fn set_up_run(&mut self, setup: &LessonSetup, fresh: bool) {
        // The order matters: first pause the run, then load the scenario, then step.
        let watch = setup.pace.map(|_| SolverRequest::StepWalls(true));
        let before =
            [setup.paused.map(|paused| SolverRequest::Run(!paused)), setup.pace.map(SolverRequest::Pace), watch];
        for order in before.into_iter().flatten() {
            self.solver.send(order);
        }
        let fresh = self.document.take_fresh() || fresh || setup.restart;
        self.solver.load(&self.document.scenario, fresh, false);
        // The probe must be there before any step, or it would miss the waves.
        self.solver.show(&ViewRequest { probes: self.scenario().probes_in_the_frame(), ..self.view_request.clone() });
        let strike =
            setup.strike.map(|at| SolverRequest::Perturb(Perturbation::Impact(Impact::Strike { at: at.into() })));
        let after = strike
            .into_iter()
            .chain(setup.skip.then_some(SolverRequest::SkipToSteady))
            .chain((0..setup.steps).map(|_| SolverRequest::Step));
        for order in after {
            self.solver.send(order);
        }
    }
}
