//! The ranges of the values, and the rules between them.

mod body;
mod materials;
mod needs;
mod warnings;

use super::formula::parse_number;
use super::limits::{MAX_ITEMS, MAX_MAGNITUDE, MAX_NODES_PER_SIDE, MIN_RESOLUTION};
use super::{Contour, ETilde, Plane, Scenario};
use crate::error::{Error, Result};
use crate::geometry::{Axis, Rectangle, Shape, Vector};
use crate::number::{brief, exact};
use crate::remedy::Remedy;
use crate::scenario::limits::{MAX_MAGNIFIED, MAX_MODES};
use crate::scheme::{Tau4, acceleration};

/// The values that a quantity may take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bounds {
    pub low: f64,
    pub high: f64,
    /// The two ends themselves are not allowed.
    open: bool,
}

impl Bounds {
    pub const E_TILDE: Self = Self::closed(1e-6, 1000.0);
    pub const ACCELERATION: Self = Self::closed(acceleration::RANGE[0], acceleration::RANGE[1]);
    pub const THETA: Self = Self::open(0.0, 1.0);
    pub const TAU: Self = Self::closed(1e-6, 1000.0);
    pub const PER_CENT: Self = Self::closed(0.0, 100.0);
    pub const COURANT: Self = Self::closed(1e-3, 2.0);
    pub const NOT_NEGATIVE: Self = Self::closed(0.0, MAX_MAGNITUDE);
    pub const TOLERANCE: Self = Self::closed(1e-15, 0.1);
    pub const POSITIVE: Self = Self::closed(1.0 / MAX_MAGNITUDE, MAX_MAGNITUDE);
    pub const ANY: Self = Self::closed(-MAX_MAGNITUDE, MAX_MAGNITUDE);
    pub const MODE: Self = Self::closed(1.0, MAX_MODES as f64);
    pub const RESOLUTION: Self = Self::closed(MIN_RESOLUTION as f64, MAX_NODES_PER_SIDE as f64);

    pub const fn closed(low: f64, high: f64) -> Self {
        Self { low, high, open: false }
    }

    const fn open(low: f64, high: f64) -> Self {
        Self { low, high, open: true }
    }

    /// For the x and the y of a point.
    pub fn within(rectangle: &Rectangle) -> [Self; 2] {
        Axis::BOTH.map(|axis| Self::closed(rectangle.origin[axis], rectangle.upper_right()[axis]))
    }

    pub const fn nu(plane: Plane) -> Self {
        Self::open(-1.0, if matches!(plane, Plane::Strain) { 0.5 } else { 1.0 })
    }

    pub fn admit(&self, value: f64) -> Result<f64, String> {
        let low = brief(self.low, 6);
        let high = brief(self.high, 6);
        if (self.low..=self.high).contains(&value) && !(self.open && (value == self.low || value == self.high)) {
            Ok(value)
        } else if self.open {
            Err(format!("must be greater than {low} and less than {high}, not {}", exact(value)))
        } else {
            Err(format!("must be from {low} to {high}, not {}", exact(value)))
        }
    }

    /// Parses a typed number, and checks that it is within the bounds.
    pub fn read(&self, text: &str) -> Result<f64, String> {
        self.admit(parse_number(text)?)
    }

    pub fn read_whole(&self, text: &str) -> Result<usize, String> {
        let value = self.read(text)?;
        if value.fract() == 0.0 { Ok(value as usize) } else { Err(format!("must be a whole number, not {value}")) }
    }

    pub fn check(&self, key: &str, value: f64) -> Result<()> {
        self.admit(value).map(drop).map_err(|problem| Error::at_key(key, problem))
    }

    pub fn check_both(&self, key: &str, value: Vector) -> Result<()> {
        self.check(key, value.x)?;
        self.check(key, value.y)
    }
}

pub(super) fn check_count(key: &str, count: usize) -> Result<()> {
    if count > MAX_ITEMS {
        return Err(Error::at_key(key, format!("there are {count}, and the limit is {MAX_ITEMS}: remove some")));
    }
    Ok(())
}

impl Scenario {
    pub(crate) fn validate(&self) -> Result<()> {
        // A submodel comes from a valid scenario, and its loads may lie outside its box.
        if self.is_submodel() {
            return Ok(());
        }
        self.validate_settings()?;
        self.validate_shapes()?;
        if self.lattice.resolution.given().is_some() {
            self.rows()?;
        }
        self.validate_forces()?;
        self.validate_probes()?;
        self.validate_static_features()?;
        self.validate_times()?;
        self.validate_walls()?;
        self.validate_regions()?;
        self.validate_cell()?;
        self.validate_tie()
    }

    fn validate_tie(&self) -> Result<()> {
        if self.tau4().is_tied() && self.lattice.scheme.sets_relaxation_times() && !self.is_dynamic() {
            let problem = "cannot be tied with a fourth-order scheme, which needs a τ4 of its own. Use the \"improved\" \
                           scheme, or leave this key out";
            return Err(Error::at_key("lattice.tau4", problem).with_remedy(Some(Remedy::ImprovedScheme)));
        }
        Ok(())
    }

    /// Whether each value on its own could have been typed in the window. The rules between values are not checked.
    pub(crate) fn is_in_range(&self) -> bool {
        let is_size = |size: Vector| size.min_element() > 0.0;
        let can_be_drawn = |contour: &Contour| match &contour.shape {
            Shape::Ellipse(ellipse) => is_size(ellipse.radii),
            Shape::Polygon(polygon) => polygon.points.len() >= 3 && polygon.radii.iter().all(|radius| *radius >= 0.0),
        };
        self.validate_settings().is_ok()
            && self.domain.rectangle.is_none_or(|frame| is_size(frame.size))
            && self.shapes().all(|(_, contour)| can_be_drawn(contour))
            && self.forces.iter().all(|force| force.radius > 0.0)
    }

    fn validate_settings(&self) -> Result<()> {
        Bounds::nu(self.material.plane).check("material.nu", self.material.nu)?;
        Bounds::POSITIVE.check("material.young", self.material.young)?;
        Bounds::POSITIVE.check("material.thickness", self.material.thickness)?;
        Bounds::ANY.check("material.expansion", self.material.expansion)?;
        self.validate_values_of_regions()?;
        if let Some(load) = self.mean_load {
            load.components().to_array().into_iter().try_for_each(|value| Bounds::ANY.check(load.key(), value))?;
        }
        Bounds::RESOLUTION.check("lattice.resolution", self.resolution() as f64)?;
        if let ETilde::Value(e_tilde) = self.lattice.e_tilde {
            Bounds::E_TILDE.check("lattice.e_tilde", e_tilde)?;
        }
        Bounds::ACCELERATION.check("lattice.acceleration", self.lattice.acceleration.fixed_factor())?;
        Bounds::THETA.check("lattice.theta", self.lattice.theta)?;
        Bounds::TAU.check("lattice.tau3", self.lattice.tau3)?;
        if let Tau4::Fixed(tau4) = self.tau4() {
            Bounds::TAU.check("lattice.tau4", tau4)?;
        }
        self.validate_wave_settings()?;
        Bounds::TOLERANCE.check("run.tolerance", self.run.tolerance)
    }

    /// A probe may lie outside the body, since an edit can put it there. It then has no value.
    fn validate_probes(&self) -> Result<()> {
        check_count("probe", self.probes.len())?;
        if self.magnify.len() > MAX_MAGNIFIED {
            let problem = format!("there are {}, and the limit is {MAX_MAGNIFIED}: remove some", self.magnify.len());
            return Err(Error::at_key("magnify", problem));
        }
        self.magnify
            .iter()
            .filter_map(|target| target.point())
            .try_for_each(|at| Bounds::ANY.check_both("magnify", at))?;
        for (index, at) in self.probes.iter().enumerate() {
            Bounds::ANY.check_both(&format!("probe[{}].at", index + 1), *at)?;
        }
        self.cut.iter().flat_map(|cut| [cut.from, cut.to]).try_for_each(|end| Bounds::ANY.check_both("cut", end))
    }

    fn validate_forces(&self) -> Result<()> {
        if self.exact.is_some() && !self.forces.is_empty() {
            return Err(Error::at_key(
                "force",
                "cannot be combined with [exact], from which the load follows: remove one of the two",
            ));
        }
        check_count("force", self.forces.len())?;
        let frame = self.rectangle();
        for (index, force) in self.forces.iter().enumerate() {
            let key = |name| format!("force[{}].{name}", index + 1);
            // The right and top sides are computed as origin + size, so allow for round-off.
            if !frame.grown(frame.tolerance()).contains(force.at) {
                for axis in Axis::BOTH {
                    Bounds::within(&frame)[axis].check(&key("at"), force.at[axis])?;
                }
            }
            Bounds::ANY.check_both(&key("force"), force.total)?;
            Bounds::POSITIVE.check(&key("radius"), force.radius)?;
        }
        Ok(())
    }
}
