//! Options that several commands share.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::Args;

use super::notices::NoticeLog;
use super::typed_flags::TypedFlags;
use crate::analysis::stability::parameters::MapRange;
use crate::error::{Error, Result};
use crate::export::FileFormat;
use crate::export::atomic;
use crate::export::sheet::{PictureSize, Sheet};
use crate::figure::plots::maps;
use crate::geometry::{Segment, Vector, vector};
use crate::key::MagnifyTarget;
use crate::scenario::formula::parse_number;
use crate::scenario::spelling::{choices, same_name};
use crate::scenario::{Bounds, ETilde, LatticeSettings, Plane, Resolution, Scenario, Strictness};
use crate::scheme::{Acceleration, MaterialPoint, Scheme, SchemeSettings, Tau4};
use crate::solver::CollisionParameters;

pub(super) fn bounded(bounds: Bounds) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| bounds.read(text)
}

fn planar_nu(text: &str) -> Result<f64, String> {
    Bounds::nu(Plane::Stress).read(text)
}

pub(super) fn resolution(text: &str) -> Result<usize, String> {
    Bounds::RESOLUTION.read_whole(text)
}

pub(super) fn number_of_mode(text: &str) -> Result<usize, String> {
    Bounds::MODE.read_whole(text)
}

fn e_tilde(text: &str) -> Result<ETilde, String> {
    if same_name(text, "auto") { Ok(ETilde::Auto) } else { Bounds::E_TILDE.read(text).map(ETilde::Value) }
}

fn scheme(text: &str) -> Result<Scheme, String> {
    Scheme::ALL
        .into_iter()
        .find(|scheme| same_name(text, scheme.name()))
        .ok_or_else(|| choices(text, &Scheme::ALL.map(Scheme::name)))
}

/// `N` numbers separated by commas.
fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let values = text.split(',').map(parse_number).collect::<Result<Vec<_>, _>>()?;
    values.try_into().map_err(|_| format!("expected {N} numbers parted by commas"))
}

pub(super) fn point(text: &str) -> Result<Vector, String> {
    numbers(text).map(Vector::from)
}

pub(super) fn magnify_target(text: &str) -> Result<MagnifyTarget, String> {
    if text.trim().eq_ignore_ascii_case("peak") {
        return Ok(MagnifyTarget::Peak);
    }
    point(text).map(MagnifyTarget::At).map_err(|mistake| format!("{mistake}; or write peak"))
}

pub(super) fn line(text: &str) -> Result<Segment, String> {
    numbers(text).map(|[x0, y0, x1, y1]| Segment::new(vector(x0, y0), vector(x1, y1)))
}

#[derive(Args, Default, PartialEq)]
pub(super) struct Overrides {
    /// Poisson's ratio, in place of the scenario's
    #[arg(long, allow_hyphen_values = true, value_parser = parse_number)]
    nu: Option<f64>,
    /// The dimensionless Young's modulus Ẽ, or "auto"
    #[arg(long, allow_hyphen_values = true, value_parser = e_tilde)]
    e_tilde: Option<ETilde>,
    /// Nodes along the width, or "auto"
    #[arg(long, allow_hyphen_values = true, value_parser = Resolution::read)]
    pub resolution: Option<Resolution>,
    /// A factor that shortens the way of a periodic body to the same steady state, or "auto"
    #[arg(long, allow_hyphen_values = true, value_parser = Acceleration::read)]
    acceleration: Option<Acceleration>,
    /// standard, improved, fourth-order or general-fourth-order
    #[arg(long, value_parser = scheme)]
    scheme: Option<Scheme>,
    /// The relaxation time of m22, or "tied" to make it τs, which is stable for every ν and Ẽ
    #[arg(long, allow_hyphen_values = true, value_parser = Tau4::read)]
    tau4: Option<Tau4>,
    /// The Courant number of waves; it makes a static scenario dynamic
    #[arg(long, allow_hyphen_values = true, value_parser = bounded(Bounds::COURANT))]
    courant: Option<f64>,
    /// How long waves run; it makes a static scenario dynamic
    #[arg(long, allow_hyphen_values = true, value_parser = bounded(Bounds::POSITIVE))]
    duration: Option<f64>,
}

impl Overrides {
    fn apply(&self, mut scenario: Scenario) -> Scenario {
        let lattice = &mut scenario.lattice;
        lattice.e_tilde = self.e_tilde.unwrap_or(lattice.e_tilde);
        lattice.resolution = self.resolution.unwrap_or(lattice.resolution);
        lattice.acceleration = self.acceleration.unwrap_or(lattice.acceleration);
        lattice.scheme = self.scheme.unwrap_or(lattice.scheme);
        lattice.tau4 = self.tau4.or(lattice.tau4);
        scenario.material.nu = self.nu.unwrap_or(scenario.material.nu);
        if let Some(courant) = self.courant {
            scenario = scenario.with_waves(courant);
        }
        if let Some(duration) = self.duration {
            scenario = scenario.with_duration(duration);
        }
        scenario
    }

    pub fn warn_of_unused_flags(scenario: &Scenario, given: &TypedFlags, notices: &mut NoticeLog) {
        given.warn_unless(!scenario.is_dynamic(), &["e_tilde", "acceleration", "scheme", "tau4"], "on waves", notices);
        let sets_its_own_rates = scenario.lattice.scheme.sets_relaxation_times() && !scenario.is_dynamic();
        given.warn_unless(!sets_its_own_rates, &["tau4"], WITH_FOURTH_ORDER, notices);
    }

    /// Loads the file with this name or, if there is none, the preset.
    pub fn load(&self, name: &str) -> Result<Scenario> {
        self.load_refusing(Strictness::AnyFault, name)
    }

    pub fn load_refusing(&self, refuse: Strictness, name: &str) -> Result<Scenario> {
        let path = Path::new(name);
        match Scenario::preset(name) {
            Ok(preset) if !path.is_file() => {
                let scenario = self.apply(preset);
                scenario.validate().map(|()| scenario)
            }
            Err(error) if !path.exists() && !name.contains(['.', '/', '\\']) => {
                Err(error.within(format!("{name} is not a file")))
            }
            _ => Scenario::open_with(path, refuse, |scenario| self.apply(scenario)),
        }
    }
}

#[derive(Args)]
pub(super) struct PictureFlags {
    /// Let pictures carry the scenario, with any exact solution, so that they open as one
    #[arg(long)]
    pub with_scenario: bool,
    /// The size of pictures, in pixels [default: 1920x1080, and 960x540 for a .gif]
    #[arg(long)]
    size: Option<PictureSize>,
}

impl PictureFlags {
    pub fn size(&self) -> PictureSize {
        self.size.unwrap_or(PictureSize::SLIDE)
    }

    pub fn size_of_animation(&self) -> PictureSize {
        self.size.unwrap_or(PictureSize::ANIMATION)
    }

    pub fn save(&self, sheet: &Sheet, path: &Path) -> Result<()> {
        sheet.save_with(path, self.size(), self.with_scenario)
    }

    pub fn warn_unless_used<'a>(
        outputs: impl IntoIterator<Item = &'a PathBuf>,
        given: &TypedFlags,
        notices: &mut NoticeLog,
    ) {
        given.warn_unless(has_picture(outputs), &["size", "with_scenario"], WITHOUT_A_PICTURE, notices);
    }
}

#[derive(Args)]
pub(super) struct SchemeOptions {
    /// The weight θ of the third moments' equilibrium
    #[arg(long, default_value = "1/3", allow_hyphen_values = true, value_parser = bounded(Bounds::THETA))]
    theta: f64,
    /// The relaxation time of m12 and m21
    #[arg(long, default_value = "0.5", allow_hyphen_values = true, value_parser = bounded(Bounds::TAU))]
    tau3: f64,
    /// The relaxation time of m22, or "tied" to make it τs, or a part of the way such as "50% tied"
    #[arg(long, default_value = "0.5", allow_hyphen_values = true, value_parser = Tau4::read)]
    tau4: Tau4,
    /// The factor on the even relaxation times, by which τ3 is divided
    #[arg(long, default_value = "1", allow_hyphen_values = true, value_parser = bounded(Bounds::ACCELERATION))]
    acceleration: f64,
    /// standard, improved, fourth-order or general-fourth-order; the last two set their own τ3 and τ4
    #[arg(long, default_value = "improved", value_parser = scheme)]
    scheme: Scheme,
}

impl SchemeOptions {
    pub fn scheme_settings(&self) -> SchemeSettings {
        self.scenario().scheme_settings()
    }

    /// The collision parameters for this ν and Ẽ, or the reason why there are none.
    pub fn parameters(&self, nu: f64, e_tilde: f64) -> Result<CollisionParameters> {
        CollisionParameters::of(&self.scenario().with_nu(nu).with_e_tilde(e_tilde))
    }

    fn scenario(&self) -> Scenario {
        let Self { theta, tau3, tau4, acceleration, scheme } = *self;
        let acceleration = Acceleration::Factor(acceleration);
        Scenario {
            lattice: LatticeSettings {
                acceleration,
                scheme,
                theta,
                tau3,
                tau4: Some(tau4),
                ..LatticeSettings::default()
            },
            ..Scenario::default()
        }
    }
}

/// A point of the (Ẽ, ν) plane or a map of all of it: the flags of `stability` and `accuracy`.
#[derive(Args)]
pub(super) struct TheoryOptions {
    /// The two-dimensional Poisson's ratio, between −1 and 1
    #[arg(long, required_unless_present = "map", allow_hyphen_values = true, value_parser = planar_nu)]
    pub nu: Option<f64>,
    /// The dimensionless Young's modulus Ẽ
    #[arg(long, allow_hyphen_values = true, value_parser = bounded(Bounds::E_TILDE))]
    pub e_tilde: Option<f64>,
    #[command(flatten)]
    pub scheme_settings: SchemeOptions,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub map: MapOptions,
}

#[derive(Args)]
pub(super) struct MapOptions {
    /// Map the whole (Ẽ, ν) plane
    #[arg(long, requires = "out", conflicts_with_all = ["nu", "e_tilde", "json"])]
    pub map: bool,
    /// Cells along each side of the map
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u16).range(2..=4096))]
    pub cells: u16,
    /// Map only the lobe near ν = 1
    #[arg(long)]
    lobe: bool,
    /// Write the map to a .png, .svg or .csv file, with the point marked if there is one; may be repeated
    #[arg(long, value_name = "FILE")]
    pub out: Vec<PathBuf>,
    /// The size of pictures, in pixels
    #[arg(long, default_value = "1920x1080")]
    pub size: PictureSize,
}

impl TheoryOptions {
    pub fn check(&self, given: &TypedFlags) -> Result<()> {
        self.scheme_settings.scenario().validate()?;
        let notices = &mut NoticeLog::default();
        let outputs = &self.map.out;
        given.warn_unless(!outputs.is_empty(), &["cells", "lobe"], "without a map to write: add --out", notices);
        given.warn_unless(has_picture(outputs), &["size"], WITHOUT_A_PICTURE, notices);
        let scheme = self.scheme_settings.scheme;
        given.warn_unless(!scheme.sets_relaxation_times(), &["tau3", "tau4"], WITH_FOURTH_ORDER, notices);
        given.warn_unless(!scheme.sets_theta(), &["theta"], WITH_FOURTH_ORDER, notices);
        check_outputs(outputs, &FileFormat::PLOT)
    }
}

const WITH_FOURTH_ORDER: &str = "with this fourth-order scheme, which sets its own rates";
pub(super) const WITHOUT_A_PICTURE: &str = "without a picture to write";

pub(super) fn has_picture<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> bool {
    paths.into_iter().any(|path| FileFormat::of(path, &[FileFormat::Png, FileFormat::Svg, FileFormat::Gif]).is_ok())
}

impl MapOptions {
    pub fn save(&self, mut sheet: Sheet, point: Option<MaterialPoint>) -> Result<()> {
        for (figure, point) in sheet.figures.iter_mut().zip(point.into_iter().cycle()) {
            figure.series.extend(maps::marker([point.e_tilde, point.nu]));
        }
        self.out.iter().try_for_each(|path| sheet.save(path, self.size))
    }

    pub fn region(&self) -> MapRange {
        if self.lobe { MapRange::LOBE } else { MapRange::WHOLE }
    }
}

/// Refuses a file that could not be written, before any time is spent on its contents.
pub(super) fn check_outputs<'a>(paths: impl IntoIterator<Item = &'a PathBuf>, formats: &[FileFormat]) -> Result<()> {
    paths.into_iter().try_for_each(|path| FileFormat::of(path, formats).and_then(|_| atomic::check_writable(path)))
}

/// Refuses a file that two flags name, since the second would write over the first.
pub(super) fn check_distinct<const N: usize>(outputs: [(&str, &Vec<PathBuf>); N]) -> Result<()> {
    let mut flags: HashMap<PathBuf, &str> = HashMap::new();
    for (flag, path) in outputs.into_iter().flat_map(|(flag, paths)| paths.iter().map(move |path| (flag, path))) {
        let in_its_folder =
            || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
        let file = path.canonicalize().ok().or_else(in_its_folder).unwrap_or_else(|| path.clone());
        if let Some(other) = flags.insert(file, flag).filter(|other| *other != flag) {
            return Err(Error::input(format!(
                "{other} and {flag} both name {}: give each its own file",
                path.display()
            )));
        }
    }
    Ok(())
}
