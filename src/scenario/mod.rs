//! Scenarios: what is to be solved, as it is written in a file.

mod body;
mod cell;
mod domain;
mod edit;
pub(crate) mod formula;
mod io;
pub(crate) mod limits;
pub(crate) mod materials;
mod numbers;
mod ordinary;
pub(crate) mod presets;
mod regions;
mod resolution;
pub(crate) mod spelling;
mod submodel;
mod template;
mod units;
mod validation;
mod wall;
mod waves;

use std::path::Path;

use serde::Serialize;

use self::formula::{Formula, MaterialConstants};
use self::io::file;
use self::io::read;
use self::io::write;
use crate::error::{Error, Result};
use crate::geometry::{Segment, Vector};
use crate::key::MagnifyTarget;
use crate::scheme::{Acceleration, Scheme, SchemeSettings, Tau4};
use crate::stress::PointValues;
use crate::stress::Stress;
pub(crate) use body::{Contour, WallSegment};
pub(crate) use cell::MeanLoad;
pub(crate) use domain::{Domain, SideCondition};
pub(crate) use io::decode::read_text;
pub(crate) use io::file::OpenedFile;
pub(crate) use io::read::Strictness;
pub(crate) use numbers::ScenarioNumber;
pub(crate) use regions::MaterialRegion;
pub(crate) use resolution::Resolution;
pub(crate) use submodel::{CutEdges, DisplacementField};
pub(crate) use template::Template;
pub(crate) use units::{Dimension, Units};
pub(crate) use validation::Bounds;
pub(crate) use wall::Wall;
pub(crate) use waves::{Speeds, Waves};

/// The version of the file format that is written, and the newest that is read.
const FORMAT: u32 = 1;
/// A planar Poisson's ratio.
const TIED_BELOW: f64 = -0.4;

/// A problem and the lattice to solve it on. Take a [preset](Self::preset), [open](Self::open) a file, or
/// parse TOML text with [`str::parse`], or [build one](crate::Condition).
///
/// The `with_…` methods accept any value; it is checked when a [`Simulation`](crate::Simulation) is made.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Scenario {
    pub(crate) title: String,
    pub(crate) description: String,
    pub(crate) material: Material,
    pub(crate) domain: Domain,
    pub(crate) lattice: LatticeSettings,
    /// A manufactured solution. It excludes `load` and `forces`, since the load follows from it.
    pub(crate) exact: Option<[Formula; 2]>,
    pub(crate) load: [Formula; 2],
    /// The change of temperature from the state without stress.
    pub(crate) temperature: Formula,
    /// `Some` for a unit cell.
    pub(crate) mean_load: Option<MeanLoad>,
    pub(crate) forces: Vec<Force>,
    pub(crate) initial: [Formula; 2],
    pub(crate) initial_velocity: [Formula; 2],
    /// `Some` for a dynamic problem (elastic waves), and `None` for a static one.
    pub(crate) waves: Option<Waves>,
    pub(crate) holes: Vec<Contour>,
    /// Where they overlap, the later one applies.
    pub(crate) regions: Vec<MaterialRegion>,
    pub(crate) outline: Option<Contour>,
    pub(crate) segments: Vec<WallSegment>,
    /// The points at which values are read. Like the cut, they change no result.
    pub(crate) probes: Vec<Vector>,
    pub(crate) cut: Option<Segment>,
    pub(crate) magnify: Vec<MagnifyTarget>,
    /// Only a [submodel](Self::submodel) has them.
    pub(crate) cut_edges: Option<CutEdges>,
    pub(crate) run: RunSettings,
    /// The keys of `[view]` as TOML text. Only the window reads them.
    pub(crate) view: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Material {
    pub nu: f64,
    pub young: f64,
    pub plane: Plane,
    /// Total forces are divided by it, and reactions multiplied.
    #[serde(skip_serializing_if = "write::is_one")]
    pub thickness: f64,
    /// The coefficient of thermal expansion α, per degree.
    #[serde(skip_serializing_if = "write::is_default")]
    pub expansion: f64,
    /// Waves, modes and formulas use it, through [`Self::density`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<f64>,
    /// Those of the whole scenario. A file gives them at its top.
    #[serde(skip)]
    pub units: Units,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Plane {
    Stress,
    Strain,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct LatticeSettings {
    pub resolution: Resolution,
    pub e_tilde: ETilde,
    #[serde(skip_serializing_if = "write::is_default")]
    pub acceleration: Acceleration,
    pub scheme: Scheme,
    pub theta: f64,
    pub tau3: f64,
    /// `None` unless it was given: see [`Scenario::tau4`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tau4: Option<Tau4>,
    #[serde(skip_serializing_if = "write::is_default")]
    pub walls: WallRules,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum WallRules {
    /// The published rules, with a correction for the force that they fail to conserve.
    #[default]
    Balanced,
    /// The published rules alone.
    Plain,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ETilde {
    /// The most accurate value that is stable.
    Auto,
    #[serde(untagged)]
    Value(f64),
}

/// A total force, spread over a patch in proportion to exp(−distance²/radius²).
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Force {
    pub at: Vector,
    #[serde(rename = "force")]
    pub total: Vector,
    pub radius: f64,
    /// A formula of time that multiplies the force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signal: Option<Formula>,
}

impl Force {
    pub fn new(at: Vector, total: Vector, radius: f64) -> Self {
        Self { at, total, radius, signal: None }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct RunSettings {
    pub tolerance: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_steps: Option<u64>,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            nu: 0.3,
            young: 1.0,
            plane: Plane::Stress,
            thickness: 1.0,
            expansion: 0.0,
            density: None,
            units: Units::Unnamed,
        }
    }
}

impl Default for LatticeSettings {
    fn default() -> Self {
        let SchemeSettings { scheme, theta, tau3, .. } = SchemeSettings::default();
        Self {
            resolution: Resolution::AUTO,
            e_tilde: ETilde::Auto,
            acceleration: Acceleration::NONE,
            scheme,
            theta,
            tau3,
            tau4: None,
            walls: WallRules::default(),
        }
    }
}

impl Default for RunSettings {
    fn default() -> Self {
        Self { tolerance: 1e-8, max_steps: None }
    }
}

impl LatticeSettings {
    pub fn with_standard_rates(self) -> Self {
        let Self { theta, tau3, tau4, .. } = Self::default();
        Self { theta, tau3, tau4, ..self }
    }
}

impl Material {
    /// The density, which is 1 unless it was given.
    pub fn density(&self) -> f64 {
        self.density.unwrap_or(1.0)
    }

    /// The ν of the two-dimensional relations, in which the scheme and its maps are written.
    pub fn planar_nu(&self) -> f64 {
        if self.plane == Plane::Strain { self.nu / (1.0 - self.nu) } else { self.nu }
    }

    pub fn planar_young(&self) -> f64 {
        if self.plane == Plane::Strain { self.young / (1.0 - self.nu * self.nu) } else { self.young }
    }

    /// In plane strain the material cannot expand across the plane, and so expands more within it.
    pub fn planar_expansion(&self) -> f64 {
        if self.plane == Plane::Strain { (1.0 + self.nu) * self.expansion } else { self.expansion }
    }

    /// The stress that one degree causes in the plane, where the material cannot expand there: 2 K α.
    pub fn thermal_modulus(&self) -> f64 {
        self.planar_young() * self.planar_expansion() / (1.0 - self.planar_nu())
    }

    /// Hooke's law in the plane.
    pub fn stress_under(&self, strain: Stress) -> Stress {
        let nu = self.planar_nu();
        let in_the_plane =
            Stress { xx: strain.xx + nu * strain.yy, yy: strain.yy + nu * strain.xx, xy: (1.0 - nu) * strain.xy };
        self.planar_young() / (1.0 - nu * nu) * in_the_plane
    }

    /// σzz in this material, after a change of `temperature`.
    pub fn stress_across(&self, stress: Stress, temperature: f64) -> f64 {
        match self.plane {
            Plane::Strain => self.nu * (stress.xx + stress.yy) - self.young * self.expansion * temperature,
            Plane::Stress => 0.0,
        }
    }

    /// σzz, the out-of-plane normal stress, at a point of a body whose own material this is.
    pub fn out_of_plane_stress(&self, values: PointValues) -> f64 {
        self.stress_across(values.stress, 0.0) + values.extra_zz
    }

    pub fn von_mises(&self, values: PointValues) -> f64 {
        values.stress.von_mises(self.out_of_plane_stress(values))
    }

    /// The material constants that formulas can use.
    pub fn named(&self) -> MaterialConstants {
        MaterialConstants { nu: self.nu, young: self.young, density: self.density() }
    }

    /// The inverse of [`Self::planar_nu`].
    pub fn nu_from_planar(&self, planar: f64) -> f64 {
        if self.plane == Plane::Strain { planar / (1.0 + planar) } else { planar }
    }
}

impl Scenario {
    /// Reads a scenario file, or the scenario that an exported picture or data file carries.
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid scenario. The message names the line, the cause and the remedy.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path.as_ref(), Strictness::AnyFault, |scenario| scenario)
    }

    /// Reads a file, and applies `overrides` before the values are checked.
    pub(crate) fn open_with(path: &Path, refuse: Strictness, overrides: impl FnOnce(Self) -> Self) -> Result<Self> {
        let (source, _) = file::source_in(path)?;
        read::scenario(&source, refuse, overrides).map_err(|error| error.within(path.display()))
    }

    /// Parses a scenario that is being edited. It may be invalid, as long as its values are in range.
    pub(crate) fn parse_draft(text: &str) -> Result<Self> {
        read::scenario(text, Strictness::ValuesOutOfRange, |scenario| scenario)
    }

    /// The scenario as the text of a file.
    #[must_use]
    pub fn to_toml(&self) -> String {
        write::to_toml(self)
    }

    /// The title, which may be empty.
    #[must_use]
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The same scenario with another Poisson's ratio.
    #[must_use]
    pub fn with_nu(mut self, nu: f64) -> Self {
        self.material.nu = nu;
        self
    }

    /// The same scenario with another dimensionless Young's modulus Ẽ.
    #[must_use]
    pub fn with_e_tilde(mut self, e_tilde: f64) -> Self {
        self.lattice.e_tilde = ETilde::Value(e_tilde);
        self
    }

    /// The same scenario with another number of nodes along the width.
    #[must_use]
    pub fn with_resolution(mut self, resolution: usize) -> Self {
        self.lattice.resolution = Resolution::Given(resolution);
        self
    }

    /// The same scenario on a lattice that is chosen to suit its features, as it is unless a resolution is given.
    #[must_use]
    pub fn with_auto_resolution(mut self) -> Self {
        self.lattice.resolution = Resolution::AUTO;
        self
    }

    /// The same scenario with another variant of the scheme.
    #[must_use]
    pub fn with_scheme(mut self, scheme: Scheme) -> Self {
        self.lattice.scheme = scheme;
        self
    }

    /// The same scenario, with the same steady state, but another way there. The factor 1 is the paper's. It needs a
    /// periodic body.
    #[must_use]
    pub fn with_acceleration(mut self, factor: f64) -> Self {
        self.lattice.acceleration = Acceleration::Factor(factor);
        self
    }

    /// The same scenario with the acceleration that settles soonest on its lattice, in about 20 N steps.
    ///
    /// ```
    /// use elastolab::{Scenario, Simulation, Status};
    ///
    /// let scenario = Scenario::preset("gaussian")?.with_resolution(64).with_auto_acceleration();
    /// let mut simulation = Simulation::new(&scenario)?;
    /// assert_eq!(simulation.run(), Status::Steady);
    /// assert!(simulation.steps() < 30 * 64 && simulation.acceleration() > 30.0);
    /// # Ok::<(), elastolab::Error>(())
    /// ```
    #[must_use]
    pub fn with_auto_acceleration(mut self) -> Self {
        self.lattice.acceleration = Acceleration::Auto;
        self
    }

    /// Whether the two differ at most in their [annotations](Self::with_annotations_of).
    pub(crate) fn is_same_problem(&self, other: &Self) -> bool {
        self.is_same_body(other) && self.lattice.resolution == other.lattice.resolution
    }

    /// Whether the two differ at most in their annotations and their resolution.
    pub(crate) fn is_same_body(&self, other: &Self) -> bool {
        let Self {
            title: _,
            description: _,
            probes: _,
            cut: _,
            view: _,
            magnify,
            cut_edges,
            material,
            domain,
            lattice,
            exact,
            load,
            temperature,
            mean_load,
            forces,
            initial,
            initial_velocity,
            waves,
            holes,
            regions,
            outline,
            segments,
            run,
        } = self;
        LatticeSettings { resolution: other.lattice.resolution, ..*lattice } == other.lattice
            && (material, domain, waves, run) == (&other.material, &other.domain, &other.waves, &other.run)
            && (exact, load, forces) == (&other.exact, &other.load, &other.forces)
            && (initial, initial_velocity) == (&other.initial, &other.initial_velocity)
            && (holes, outline, segments) == (&other.holes, &other.outline, &other.segments)
            && (temperature, mean_load, regions) == (&other.temperature, &other.mean_load, &other.regions)
            && *cut_edges == other.cut_edges
            && (magnify.is_empty() == other.magnify.is_empty()
                || !holes.iter().any(|hole| self.is_tiny(hole) && other.is_tiny(hole)))
    }

    /// The annotations are what no solution depends on: the title, the description, the probes, the cut and the view.
    /// So are the places to magnify, except that they allow [tiny holes](Self::is_left_out).
    pub(crate) fn with_annotations_of(self, other: &Self) -> Self {
        let Self { title, description, probes, cut, magnify, view, .. } = other.clone();
        Self { title, description, probes, cut, magnify, view, ..self }
    }

    /// The probe that the window follows.
    pub(crate) fn probe(&self) -> Option<Vector> {
        self.probes.first().copied()
    }

    /// An edit can leave a probe outside.
    pub(crate) fn probes_in_the_frame(&self) -> Vec<Vector> {
        let frame = self.rectangle().grown(self.input_tolerance());
        self.probes.iter().copied().filter(|at| frame.contains(*at)).collect()
    }

    /// Moves, adds or removes that probe.
    pub(crate) fn set_probe(&mut self, at: Option<Vector>) {
        self.probes.splice(..self.probes.len().min(1), at);
    }

    pub(crate) fn without_annotations(&self) -> Self {
        self.clone().with_annotations_of(&Self::default())
    }

    pub(crate) fn is_heated(&self) -> bool {
        !self.is_dynamic() && !self.temperature.is_zero()
    }

    /// Unless it is given, τ4 is ½. But below [`TIED_BELOW`] that leaves only very inaccurate values of Ẽ stable, so an
    /// automatic Ẽ ties it.
    pub(crate) fn tau4(&self) -> Tau4 {
        let is_tied = self.lattice.e_tilde == ETilde::Auto
            && self.material.planar_nu() < TIED_BELOW
            && !self.lattice.scheme.sets_relaxation_times()
            && !self.has_walls();
        self.lattice.tau4.unwrap_or(if is_tied { Tau4::TIED } else { Tau4::STANDARD })
    }

    /// With this Ẽ in the place of "auto", and still with any tie that "auto" has made.
    pub(crate) fn with_fixed_rates(mut self, e_tilde: f64) -> Self {
        self.lattice.tau4 = self.lattice.tau4.or(Some(self.tau4()).filter(|tau4| tau4.is_tied()));
        self.with_e_tilde(e_tilde)
    }

    pub(crate) fn scheme_settings(&self) -> SchemeSettings {
        let LatticeSettings { scheme, theta, tau3, .. } = self.lattice;
        let tau4 = self.tau4();
        let acceleration = self.lattice.acceleration.fixed_factor();
        let walls = self.has_walls();
        // The wall rules are derived for the uncorrected load.
        SchemeSettings { scheme: if walls { Scheme::Standard } else { scheme }, theta, tau3, tau4, acceleration, walls }
    }
}

impl std::str::FromStr for Scenario {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        read::scenario(text, Strictness::AnyFault, |scenario| scenario)
    }
}

#[cfg(test)]
mod tests;
