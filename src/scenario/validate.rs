//! The ranges of the values, and the rules between them.

use super::formula::parse_number;
use super::limits::{MAX_ITEMS, MAX_MAGNITUDE, MAX_NODES_PER_SIDE, MIN_RESOLUTION};
use super::{ETilde, Ellipse, Plane, Scenario, Side, Wall};
use crate::error::{Error, Remedy, Result};
use crate::number::{brief, exact};
use crate::scheme::{Scheme, Tuning};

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
    pub const THETA: Self = Self::open(0.0, 1.0);
    pub const TAU: Self = Self::closed(1e-6, 1000.0);
    pub const TOLERANCE: Self = Self::closed(1e-15, 0.1);
    pub const POSITIVE: Self = Self::closed(1.0 / MAX_MAGNITUDE, MAX_MAGNITUDE);
    pub const ANY: Self = Self::closed(-MAX_MAGNITUDE, MAX_MAGNITUDE);
    pub const RESOLUTION: Self = Self::closed(MIN_RESOLUTION as f64, MAX_NODES_PER_SIDE as f64);

    pub const fn closed(low: f64, high: f64) -> Self {
        Self { low, high, open: false }
    }

    const fn open(low: f64, high: f64) -> Self {
        Self { low, high, open: true }
    }

    pub const fn nu(plane: Plane) -> Self {
        Self::open(-1.0, if matches!(plane, Plane::Strain) { 0.5 } else { 1.0 })
    }

    pub fn admit(&self, value: f64) -> Result<f64, String> {
        let (low, high) = (brief(self.low, 6), brief(self.high, 6));
        if (self.low..=self.high).contains(&value) && !(self.open && (value == self.low || value == self.high)) {
            Ok(value)
        } else if self.open {
            Err(format!("must be greater than {low} and less than {high}, not {}", exact(value)))
        } else {
            Err(format!("must be from {low} to {high}, not {}", exact(value)))
        }
    }

    /// A number as people type it.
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
}

impl Scenario {
    pub(crate) fn validate(&self) -> Result<()> {
        Bounds::nu(self.material.plane).check("material.nu", self.material.nu)?;
        Bounds::POSITIVE.check("material.young", self.material.young)?;
        Bounds::POSITIVE.check("domain.width", self.domain.width)?;
        Bounds::POSITIVE.check("domain.height", self.domain.height)?;
        Bounds::RESOLUTION.check("lattice.resolution", self.lattice.resolution as f64)?;
        if let ETilde::Value(e_tilde) = self.lattice.e_tilde {
            Bounds::E_TILDE.check("lattice.e_tilde", e_tilde)?;
        }
        Bounds::THETA.check("lattice.theta", self.lattice.theta)?;
        Bounds::TAU.check("lattice.tau3", self.lattice.tau3)?;
        Bounds::TAU.check("lattice.tau4", self.lattice.tau4)?;
        Bounds::TOLERANCE.check("run.tolerance", self.run.tolerance)?;
        self.rows()?;
        self.validate_forces()?;
        self.validate_walls()
    }

    /// The number of nodes along the height.
    pub(crate) fn rows(&self) -> Result<usize> {
        let resolution = self.lattice.resolution;
        self.rows_at(resolution).ok_or_else(|| {
            let cells = self.domain.height / self.domain.width * resolution as f64;
            let fault = if cells > MAX_NODES_PER_SIDE as f64 + 0.5 {
                "the limit is 4096 a side"
            } else {
                "it must be a whole number"
            };
            let below = (MIN_RESOLUTION..resolution).rev().find(|n| self.rows_at(*n).is_some());
            let fitting: Vec<_> =
                below.into_iter().chain(self.resolution_from(resolution)).map(|n| n.to_string()).collect();
            let remedy = if fitting.is_empty() {
                "No resolution fits: choose a height in a simpler ratio to the width".to_owned()
            } else {
                format!("Use a resolution of {}", fitting.join(" or "))
            };
            let problem = format!("at {resolution} the height is {} cells, and {fault}. {remedy}", brief(cells, 9));
            Error::at_key("lattice.resolution", problem)
                .with_remedy(self.nearest_resolution(resolution).map(Remedy::Resolution))
        })
    }

    pub(crate) fn rows_at(&self, resolution: usize) -> Option<usize> {
        let cells = self.domain.height / self.domain.width * resolution as f64;
        let whole = cells.round();
        ((cells - whole).abs() <= 1e-9 * whole && (1.0..=MAX_NODES_PER_SIDE as f64).contains(&whole))
            .then_some(whole as usize)
    }

    /// The first resolution from `least` upwards at which the height is a whole number of cells.
    pub(crate) fn resolution_from(&self, least: usize) -> Option<usize> {
        (least.max(MIN_RESOLUTION)..=MAX_NODES_PER_SIDE).find(|n| self.rows_at(*n).is_some())
    }

    pub(crate) fn nearest_resolution(&self, wanted: usize) -> Option<usize> {
        (MIN_RESOLUTION..=MAX_NODES_PER_SIDE).filter(|n| self.rows_at(*n).is_some()).min_by_key(|n| n.abs_diff(wanted))
    }

    fn validate_forces(&self) -> Result<()> {
        if self.exact.is_some() && !self.forces.is_empty() {
            return Err(Error::at_key(
                "force",
                "cannot be combined with [exact], from which the load follows: remove one of the two",
            ));
        }
        for (key, count) in [("force", self.forces.len()), ("hole", self.holes.len())] {
            if count > MAX_ITEMS {
                return Err(Error::at_key(
                    key,
                    format!("there are {count}, and the limit is {MAX_ITEMS}: remove some"),
                ));
            }
        }
        for (index, force) in self.forces.iter().enumerate() {
            let key = |name| format!("force[{}].{name}", index + 1);
            for axis in 0..2 {
                Bounds::closed(0.0, self.size()[axis]).check(&key("at"), force.at[axis])?;
                Bounds::ANY.check(&key("force"), force.total[axis])?;
            }
            Bounds::POSITIVE.check(&key("radius"), force.radius)?;
        }
        Ok(())
    }

    /// Every wall with its key.
    pub(crate) fn keyed_walls(&self) -> impl Iterator<Item = (String, &Wall)> {
        let sides = Side::ALL.into_iter().zip(&self.domain.sides);
        let sides = sides.filter_map(|(side, wall)| Some((format!("domain.{}", side.name()), wall.as_ref()?)));
        sides.chain(self.keyed_ellipses().map(|(key, ellipse)| (format!("{key}.wall"), &ellipse.wall)))
    }

    pub(crate) fn keyed_ellipses(&self) -> impl Iterator<Item = (String, &Ellipse)> {
        let holes = self.holes.iter().enumerate().map(|(index, hole)| (format!("hole[{}]", index + 1), hole));
        holes.chain(self.outline.iter().map(|outline| ("outline".to_owned(), outline)))
    }

    fn validate_walls(&self) -> Result<()> {
        let is_wall = |side: Side| self.domain.sides[side as usize].is_some();
        if let Some(side) = Side::ALL.into_iter().find(|side| is_wall(*side) && !is_wall(side.opposite())) {
            let problem = format!(
                "is a wall, but the opposite side is periodic: give {} a wall too, such as \"free\"",
                side.opposite().name()
            );
            return Err(Error::at_key(&format!("domain.{}", side.name()), problem));
        }
        for (key, ellipse) in self.keyed_ellipses() {
            Bounds::ANY.check(&format!("{key}.angle"), ellipse.angle)?;
            for axis in 0..2 {
                Bounds::ANY.check(&format!("{key}.centre"), ellipse.centre[axis])?;
                Bounds::POSITIVE.check(&format!("{key}.radius"), ellipse.radii[axis])?;
            }
            self.validate_placement(&key, ellipse)?;
        }
        if let Some((key, _)) = self.keyed_walls().find(|(_, wall)| wall.needs_exact() && self.exact.is_none()) {
            return Err(Error::at_key(
                &key,
                "takes its values from [exact], which is missing: add it, or choose another wall",
            ));
        }
        if !self.has_walls() {
            return Ok(());
        }
        if self.lattice.scheme == Scheme::FourthOrder {
            let problem = "the fourth-order scheme needs a periodic body, since \
             the wall rules are of second order. Use \"improved\"";
            return Err(Error::at_key("lattice.scheme", problem).with_remedy(Some(Remedy::ImprovedScheme)));
        }
        let standard = Tuning::default();
        for (key, value, needed) in
            [("lattice.theta", self.lattice.theta, standard.theta), ("lattice.tau4", self.lattice.tau4, standard.tau4)]
        {
            if (value - needed).abs() > 1e-12 {
                let problem = "the wall rules hold for θ = 1/3 and τ4 = 1/2 only. Leave this key out";
                return Err(Error::at_key(key, problem).with_remedy(Some(Remedy::StandardRates)));
            }
        }
        Ok(())
    }

    fn validate_placement(&self, key: &str, ellipse: &Ellipse) -> Result<()> {
        for axis in 0..2 {
            let (length, centre, reach) = (self.size()[axis], ellipse.centre[axis], ellipse.reach()[axis]);
            let no_walls = self.domain.sides[2 * axis].is_none();
            let problem = if centre + reach <= 0.0 || centre - reach >= length {
                "lies outside the rectangle: move its centre"
            } else if key == "outline"
                && no_walls
                && (centre - reach < -1e-9 * length || centre + reach > (1.0 + 1e-9) * length)
            {
                "reaches past a periodic side: make it smaller, or give those sides walls"
            } else if key != "outline" && self.periodic()[axis] && reach >= length / 2.0 {
                "is so large that it meets its own periodic image: make it smaller"
            } else {
                continue;
            };
            return Err(Error::at_key(key, problem));
        }
        Ok(())
    }
}
