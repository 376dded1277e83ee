//! The things that a picture of the body can show.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::hot_spots::HotSpots;
use super::snapshot::Snapshot;
use crate::geometry::{Rectangle, Vector};
use crate::scenario::Plane;
use crate::scenario::{Dimension, Material, Scenario};
use crate::solver::Fields;
use crate::stress::PointMotion;
use crate::stress::PointValues;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Quantity {
    Ux,
    Uy,
    Magnitude,
    Deformed,
    Sxx,
    Syy,
    Sxy,
    Szz,
    VonMises,
    MeanStress,
    Principal,
    Bx,
    By,
    Load,
    Temperature,
    Vx,
    Vy,
    Speed,
    Divergence,
    Curl,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum FieldSource {
    #[default]
    Computed,
    Exact,
    Error,
}

impl Quantity {
    pub const OVERVIEW: [Self; 6] = [Self::Ux, Self::Uy, Self::Deformed, Self::Sxx, Self::Syy, Self::Sxy];
    pub const OVERVIEW_OF_A_BODY: [Self; 6] = [Self::VonMises, Self::Ux, Self::Uy, Self::Sxx, Self::Syy, Self::Sxy];
    pub const OVERVIEW_OF_HEAT: [Self; 6] =
        [Self::VonMises, Self::Temperature, Self::Deformed, Self::Sxx, Self::Syy, Self::Sxy];
    pub const OVERVIEW_OF_WAVES: [Self; 6] =
        [Self::Speed, Self::Divergence, Self::Curl, Self::Ux, Self::Uy, Self::VonMises];
    /// The quantities that only waves have.
    pub const OF_MOTION: [Self; 5] = [Self::Vx, Self::Vy, Self::Speed, Self::Divergence, Self::Curl];
    /// In the order of the planes of [`Fields`].
    pub const COMPONENTS: [Self; 5] = [Self::Ux, Self::Uy, Self::Sxx, Self::Syy, Self::Sxy];

    /// The quantities that can be plotted at a point, without those of waves.
    pub const PLOTTED: [Self; 9] = [
        Self::Ux,
        Self::Uy,
        Self::Magnitude,
        Self::Sxx,
        Self::Syy,
        Self::Sxy,
        Self::Szz,
        Self::VonMises,
        Self::MeanStress,
    ];

    pub fn overview(scenario: &Scenario) -> [Self; 6] {
        if scenario.is_dynamic() {
            Self::OVERVIEW_OF_WAVES
        } else if scenario.is_heated() {
            Self::OVERVIEW_OF_HEAT
        } else {
            Self::OVERVIEW
        }
    }

    /// The quantities that can be plotted at a point of this scenario.
    pub fn all_plotted(scenario: &Scenario) -> Vec<Self> {
        let all = Self::PLOTTED.into_iter().chain(Self::OF_MOTION);
        all.filter(|quantity| quantity.exists_in(scenario)).collect()
    }

    /// The quantities that are reported at a point, each with its key.
    pub fn at_a_point(scenario: &Scenario) -> impl Iterator<Item = (&'static str, Self)> + use<> {
        let across = (scenario.material.plane == Plane::Strain).then_some(Self::Szz);
        let of_waves = scenario.waves.map(|_| [Self::Vx, Self::Vy]).into_iter().flatten();
        let all = Self::COMPONENTS.into_iter().chain(across).chain([Self::VonMises]).chain(of_waves);
        all.map(|quantity| (quantity.key(), quantity))
    }

    /// Its name in JSON and in tables. Empty unless it is [reported at a point](Self::at_a_point).
    pub fn key(self) -> &'static str {
        let of_values = PointValues::NAMES.into_iter().zip(Self::COMPONENTS);
        let of_motion = PointMotion::NAMES.into_iter().zip([Self::Vx, Self::Vy]);
        let mut all = of_values.chain(of_motion).chain([("szz", Self::Szz), ("von_mises", Self::VonMises)]);
        all.find(|(_, quantity)| *quantity == self).map_or("", |(key, _)| key)
    }

    pub fn exists_in(self, scenario: &Scenario) -> bool {
        if self == Self::Temperature {
            scenario.is_heated()
        } else if scenario.is_dynamic() {
            !self.is_load()
        } else {
            !Self::OF_MOTION.contains(&self)
        }
    }

    /// The short name, and what it means.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Ux => ("u_{x}", "displacement to the right"),
            Self::Uy => ("u_{y}", "displacement upwards"),
            Self::Magnitude => ("|u|", "length of the displacement"),
            Self::Deformed => ("deformed", "the lattice moved by its displacement, exaggerated, and coloured by |u|"),
            Self::Sxx => ("σ_{xx}", "normal stress along x: tension is positive"),
            Self::Syy => ("σ_{yy}", "normal stress along y: tension is positive"),
            Self::Sxy => ("σ_{xy}", "shear stress"),
            Self::Szz => ("σ_{zz}", "normal stress across the plane: zero in plane stress"),
            Self::VonMises => ("von Mises", "the equivalent stress at which metals yield"),
            Self::MeanStress => ("mean stress", "the average of the two normal stresses in the plane"),
            Self::Principal => {
                ("principal", "directions of principal stress over von Mises: white is tension, orange compression")
            }
            Self::Bx => ("b_{x}", "load per area to the right, as the lattice receives it"),
            Self::By => ("b_{y}", "load per area upwards, as the lattice receives it"),
            Self::Temperature => ("ΔT", "change of temperature, as the lattice receives it"),
            Self::Vx => ("v_{x}", "velocity to the right"),
            Self::Vy => ("v_{y}", "velocity upwards"),
            Self::Speed => ("|v|", "length of the velocity"),
            Self::Divergence => ("divergence", "change of area, which only P waves have"),
            Self::Curl => ("curl", "twice the turn of the solid, which only S waves have"),
            Self::Load => ("|b|", "size of the load per area, as the lattice receives it"),
        }
    }

    pub fn symbol(self) -> &'static str {
        self.words().0
    }

    pub fn dimension(self) -> Dimension {
        match self {
            Self::Ux | Self::Uy | Self::Magnitude | Self::Deformed => Dimension::Length,
            Self::Sxx | Self::Syy | Self::Sxy | Self::Szz | Self::VonMises | Self::MeanStress | Self::Principal => {
                Dimension::Stress
            }
            Self::Bx | Self::By | Self::Load => Dimension::ForcePerVolume,
            Self::Temperature => Dimension::Temperature,
            Self::Vx | Self::Vy | Self::Speed => Dimension::Velocity,
            Self::Divergence | Self::Curl => Dimension::Pure,
        }
    }

    /// The symbol with its unit, for an axis.
    pub fn label(self, material: &Material) -> String {
        material.units.label(self.symbol(), self.dimension())
    }

    pub fn is_signed(self) -> bool {
        !matches!(self, Self::Magnitude | Self::Deformed | Self::VonMises | Self::Principal | Self::Load | Self::Speed)
    }

    /// Whether it is a derivative of the displacement, as a stress is.
    pub fn is_of_strain(self) -> bool {
        !self.is_displacement() && !matches!(self, Self::Vx | Self::Vy | Self::Speed)
    }

    pub fn is_displacement(self) -> bool {
        matches!(self, Self::Ux | Self::Uy | Self::Magnitude | Self::Deformed)
    }

    /// The quantity that a line plot shows in place of this one.
    pub fn plotted(self) -> Self {
        match self {
            Self::Principal | Self::Temperature => Self::VonMises,
            Self::Deformed | Self::Bx | Self::By | Self::Load => Self::Magnitude,
            other => other,
        }
    }

    pub fn is_load(self) -> bool {
        matches!(self, Self::Bx | Self::By | Self::Load | Self::Temperature)
    }

    /// For a load quantity, `values.u` must hold the load in place of the displacement.
    #[inline]
    pub fn of(self, values: PointValues, material: &Material) -> f64 {
        let PointValues { u, stress, motion, .. } = values;
        match self {
            Self::Ux | Self::Bx | Self::Temperature => u.x,
            Self::Uy | Self::By => u.y,
            Self::Magnitude | Self::Deformed | Self::Load => u.length(),
            Self::Vx => motion.velocity.x,
            Self::Vy => motion.velocity.y,
            Self::Speed => motion.velocity.length(),
            Self::Divergence => motion.divergence,
            Self::Curl => motion.curl,
            Self::Sxx => stress.xx,
            Self::Syy => stress.yy,
            Self::Sxy => stress.xy,
            Self::Szz => material.out_of_plane_stress(values),
            Self::MeanStress => stress.mean(),
            Self::VonMises | Self::Principal => material.von_mises(values),
        }
    }

    /// The largest change of this stress or of any stress component. One alone can agree by chance.
    pub fn change_of_stress(self, [a, b]: [PointValues; 2], material: &Material) -> f64 {
        let change = |of: Self| (of.of(a, material) - of.of(b, material)).abs();
        [Self::Sxx, Self::Syy, Self::Sxy, self].map(change).into_iter().fold(0.0, f64::max)
    }
}

impl FieldSource {
    pub const ALL: [Self; 3] = [Self::Computed, Self::Exact, Self::Error];
}

/// One quantity of one snapshot. The error of a magnitude is the magnitude of the error.
#[derive(Clone, Copy)]
pub(crate) struct ScalarField<'a> {
    pub snapshot: &'a Snapshot,
    pub quantity: Quantity,
    /// [`FieldSource::Computed`] wherever there is nothing to compare with.
    pub source: FieldSource,
    shown: &'a Fields,
    subtracted: Option<&'a Fields>,
}

impl<'a> ScalarField<'a> {
    pub fn new(snapshot: &'a Snapshot, quantity: Quantity, source: FieldSource) -> Self {
        let reference = if quantity.is_load() { None } else { snapshot.reference() };
        let (source, shown, subtracted) = match (source, reference) {
            (FieldSource::Exact, Some(exact)) => (source, exact, None),
            (FieldSource::Error, Some(exact)) => (source, &*snapshot.fields, Some(exact)),
            _ => (FieldSource::Computed, &*snapshot.fields, None),
        };
        Self { snapshot, quantity, source, shown, subtracted }
    }

    #[inline]
    fn values(&self, node: usize) -> PointValues {
        let problem = &self.snapshot.problem;
        if self.quantity.is_load() {
            let load = problem.as_static().map_or(Vector::ZERO, |problem| match self.quantity {
                Quantity::Temperature => Vector::X * problem.temperature_at(node),
                _ => problem.load_at(node),
            });
            return PointValues { u: load, ..PointValues::default() };
        }
        let values = self.shown.values(node);
        self.subtracted.map_or(values, |exact| values - exact.values(node))
    }

    #[inline]
    pub fn at_node(&self, node: usize) -> f64 {
        self.value_of(self.values(node))
    }

    #[inline]
    pub fn value_of(&self, values: PointValues) -> f64 {
        self.quantity.of(values, &self.snapshot.problem.scenario.material)
    }

    pub fn values_at(&self, point: Vector) -> PointValues {
        let stencil = self.snapshot.stencil(point);
        if self.quantity.is_load() {
            return stencil.terms.into_iter().map(|(node, weight)| weight * self.values(node)).sum();
        }
        let values = stencil.values(self.shown);
        self.subtracted.map_or(values, |exact| values - stencil.values(exact))
    }

    /// Where a picture of the computed stress is finer than the nodes: parts of cells, each with its value.
    pub fn hot_squares(&self) -> impl Iterator<Item = (Rectangle, f64)> {
        let squares = self.hot_spots().into_iter().flat_map(|spots| spots.squares(self.snapshot));
        squares.map(|(square, values)| (*square, self.value_of(*values)))
    }

    /// The place of the peak, and the size of this stress there.
    pub fn at_the_peak(&self) -> Option<(Vector, f64)> {
        let HotSpots { peak, at_the_peak, .. } = self.hot_spots()?;
        let is_von_mises = self.quantity.plotted() == Quantity::VonMises;
        Some((peak.at, if is_von_mises { peak.von_mises } else { self.value_of((*at_the_peak)?).abs() }))
    }

    fn hot_spots(&self) -> Option<&'a HotSpots> {
        let is_stress = self.quantity.dimension() == Dimension::Stress && self.source == FieldSource::Computed;
        self.snapshot.hot_spots.as_deref().filter(|_| is_stress)
    }

    /// The values of consecutive nodes. Stored components are borrowed, and others are computed into `buffer`.
    pub fn run<'b>(&'b self, nodes: Range<usize>, buffer: &'b mut Vec<f64>) -> &'b [f64] {
        match Quantity::COMPONENTS.iter().position(|component| *component == self.quantity) {
            Some(plane) if self.subtracted.is_none() => &self.shown.planes[plane][nodes],
            _ => {
                buffer.clear();
                buffer.extend(nodes.map(|node| self.at_node(node)));
                buffer
            }
        }
    }

    pub fn title(&self) -> String {
        let spectral = self.snapshot.problem.scenario.exact.is_none();
        match self.source {
            FieldSource::Computed => self.quantity.symbol().to_owned(),
            FieldSource::Exact => {
                format!("{}, {}", self.quantity.symbol(), if spectral { "spectral" } else { "exact" })
            }
            FieldSource::Error => format!("{}, error", self.quantity.symbol()),
        }
    }
}
