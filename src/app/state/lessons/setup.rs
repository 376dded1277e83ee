//! The changes that a step of a lesson makes to the scenario and the window.

use serde::{Deserialize, Serialize};

use crate::analysis::convergence::norm::Norm;
use crate::analysis::probes::quantity::{FieldSource, Quantity};
use crate::analysis::stability::maps::ErrorConstant;
use crate::analysis::stability::parameters::{MapParameter, MapRange};
use crate::analysis::sweep::values;
use crate::app::state::State;
use crate::app::state::analyses::modes::ModesChoice;
use crate::app::state::analyses::study::{MonitorChoice, StudyPart};
use crate::app::state::analyses::sweep::SweepChoices;
use crate::app::state::analyses::theory::MapTest;
use crate::app::state::instruments::{InstrumentChange, Tool};
use crate::app::state::settings::Tab;
use crate::app::state::solver::{Pace, SolverRequest, ViewRequest};
use crate::error::{Error, Result};
use crate::figure::ViewRange;
use crate::figure::body::field::FieldPanel;
use crate::figure::plots::studies::Abscissa;
use crate::geometry::Shape;
use crate::key::{ContourKey, MagnifyTarget};
use crate::scenario::{Bounds, ETilde, Resolution, Scenario, WallRules};
use crate::scheme::{Acceleration, Scheme, Tau4};
use crate::solver::{Impact, Perturbation, SolveMethod};

/// Settings that the step leaves out stay unchanged.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[expect(clippy::struct_excessive_bools, reason = "each is a key of the file")]
pub(in crate::app) struct LessonSetup {
    pub preset: Option<String>,
    pub scenario: Option<String>,
    /// The preset or scenario above, with the changes below.
    #[serde(skip)]
    pub start: Option<Scenario>,

    pub nu: Option<f64>,
    pub e_tilde: Option<f64>,
    pub best: bool,
    pub acceleration: Option<Acceleration>,
    pub resolution: Option<usize>,
    pub scheme: Option<Scheme>,
    pub tau3: Option<f64>,
    pub tau4: Option<Tau4>,
    pub walls: Option<WallRules>,
    pub size: Option<[f64; 2]>,
    pub hole_radii: Option<[f64; 2]>,
    pub region_young: Option<f64>,
    pub corner_radii: Option<Vec<f64>>,
    pub magnify: bool,
    pub mode: Option<usize>,
    pub run_mode: bool,
    pub courant: Option<f64>,
    pub duration: Option<f64>,
    pub fronts: Option<bool>,
    pub strike: Option<[f64; 2]>,

    pub tab: Option<Tab>,
    pub field: Option<Quantity>,
    /// Those of the tab.
    pub pictures: Vec<FieldPanel>,
    pub zoom: Option<ViewRange>,
    pub tool: Option<Tool>,
    pub plotted: Option<Quantity>,
    pub normal_stress: bool,
    pub log_steps: Option<bool>,
    pub pseudo_time: Option<bool>,
    pub show: Option<FieldSource>,
    pub inspect: Option<[f64; 2]>,
    pub probe: Option<[f64; 2]>,
    pub lobe: Option<bool>,
    pub axes: Option<[MapParameter; 2]>,
    pub map_ranges: Option<ViewRange>,
    pub test_map: bool,
    pub norm: Option<bool>,
    pub spectrum: Option<bool>,
    pub measure: Option<ErrorConstant>,

    pub resolutions: Option<Vec<usize>>,
    pub method: Option<SolveMethod>,
    pub fem: Option<bool>,
    pub follow: Option<MonitorChoice>,
    pub pin: bool,
    pub compare: Option<Vec<Scheme>>,
    pub error: Option<Norm>,
    pub against: Option<Abscissa>,
    pub unfold: Vec<StudyPart>,
    pub fold: Vec<StudyPart>,
    pub sweep: Option<SweepChoices>,

    pub pace: Option<Pace>,
    pub paused: Option<bool>,
    pub restart: bool,
    #[serde(skip_serializing_if = "is_zero")]
    pub steps: u8,
    pub skip: bool,
    pub seed: bool,
}

#[expect(clippy::trivially_copy_pass_by_ref, reason = "serde passes a reference")]
fn is_zero(count: &u8) -> bool {
    *count == 0
}

/// Each range must rise, and lie `within` the same of those.
fn check_ranges(key: &str, ranges: ViewRange, within: ViewRange) -> Result<()> {
    for ([low, high], [least, most]) in ranges.into_iter().zip(within) {
        if !(least <= low && high <= most && high - low > 1e-9 * low.abs().max(high.abs())) {
            return Err(Error::at_key(key, format!("each range must rise, between {least:e} and {most:e}")));
        }
    }
    Ok(())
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
        self.check_view()?;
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

    fn check_view(&self) -> Result<()> {
        if self.axes.is_some_and(|[across, upwards]| across == upwards) {
            return Err(Error::at_key("axes", "must be two different parameters"));
        }
        if ![0, 1, 3, 6].contains(&self.pictures.len()) {
            return Err(Error::at_key("pictures", "must be one, three or six"));
        }
        let whole_map = self.axes.map_or(MapRange::WHOLE, MapRange::over).ranges;
        self.map_ranges.map_or(Ok(()), |ranges| check_ranges("map_ranges", ranges, whole_map))?;
        self.zoom.map_or(Ok(()), |zoom| check_ranges("zoom", zoom, [[Bounds::ANY.low, Bounds::ANY.high]; 2]))?;
        let Some(SweepChoices { values, .. }) = &self.sweep else { return Ok(()) };
        values::check_count(values.len().max(1)).map_err(|problem| Error::at_key("sweep.values", problem))?;
        values.iter().try_for_each(|value| Bounds::ANY.check("sweep.values", *value))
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
        self.set_up_instruments(setup);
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
        layout.log_steps = setup.log_steps.unwrap_or(layout.log_steps);
        layout.pseudo_time = setup.pseudo_time.unwrap_or(layout.pseudo_time);
        let exists = |picture: &FieldPanel| picture.quantity.exists_in(&self.document.scenario);
        match (layout.tab, &setup.pictures[..]) {
            (_, pictures) if pictures.is_empty() || !pictures.iter().all(exists) => {}
            (Tab::Stability, [picture]) => layout.stability_panel = *picture,
            (Tab::Convergence | Tab::Sweep, [picture]) => self.study.panel = *picture,
            (_, pictures) => layout.show_pictures(pictures),
        }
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
    }

    fn set_up_instruments(&mut self, setup: &LessonSetup) {
        // This must come first, since it removes instruments when the body changes.
        self.instruments.fit_to(&self.document.scenario);
        if setup.probe.is_some() {
            self.instruments.tool = Tool::Probe;
        }
        if let Some(at) = setup.inspect {
            self.instruments.inspect = Some(at.into());
            self.instruments.tool = Tool::Inspect;
        }
        self.instruments.tool = setup.tool.unwrap_or(self.instruments.tool);
        let changes = [
            setup.zoom.map(|zoom| InstrumentChange::Zoom(Some(zoom))),
            setup.plotted.map(InstrumentChange::Quantity),
            setup.normal_stress.then_some(InstrumentChange::NormalStress),
        ];
        changes.into_iter().flatten().for_each(|change| self.instruments.adjust(change));
    }

    fn set_up_analyses(&mut self, setup: &LessonSetup) {
        self.layout.measure = setup.measure.unwrap_or(self.layout.measure);
        let of_lobe = setup.lobe.map(|lobe| if lobe { MapRange::LOBE } else { MapRange::WHOLE });
        self.theory.region = setup.axes.map(MapRange::over).or(of_lobe).unwrap_or(self.theory.region);
        if let Some(ranges) = setup.map_ranges {
            self.theory.region = MapRange { ranges, ..setup.axes.map_or(MapRange::WHOLE, MapRange::over) };
        }
        if let Some(choices) = &setup.sweep {
            self.sweep.choices = choices.clone();
        }
        if setup.test_map {
            self.theory.test = Some(MapTest::Asked);
        }
        self.study.with_fem = setup.fem.unwrap_or(self.study.with_fem);
        self.study.method = setup.method.unwrap_or(self.study.method);
        self.study.follow = setup.follow.unwrap_or(self.study.follow);
        if let Some(schemes) = &setup.compare {
            self.study.schemes.clone_from(schemes);
        }
        self.study.norm = setup.error.unwrap_or(self.study.norm);
        self.study.against = setup.against.unwrap_or(self.study.against);
        for part in setup.unfold.iter().copied().chain(setup.follow.map(|_| StudyPart::Limit)) {
            self.study.set_shown(part, true, &self.document.scenario);
        }
        setup.fold.iter().for_each(|part| self.study.set_shown(*part, false, &self.document.scenario));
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
            .chain(setup.seed.then_some(SolverRequest::Perturb(Perturbation::WorstMode)))
            .chain(setup.skip.then_some(SolverRequest::SkipToSteady))
            .chain((0..setup.steps).map(|_| SolverRequest::Step));
        for order in after {
            self.solver.send(order);
        }
    }
}
