//! Building a scenario in code.

use crate::error::{Error, Result};
use crate::geometry::{Ellipse, Polygon, Rectangle, Segment, Shape, Side, Vector};
use crate::scenario::formula::Formula;
use crate::scenario::{Contour, Force, Plane, Scenario, SideCondition, Wall, WallSegment};
use crate::scheme::Tau4;

/// What a wall prescribes: a support or a load.
///
/// A scenario in code starts from [`Scenario::default`], an unloaded periodic unit square with ν = 0.3 and E = 1.
/// This is a steel cantilever with a force on its tip:
///
/// ```
/// use elastolab::{Condition, Scenario, Side, Simulation};
///
/// let beam = Scenario::default()
///     .with_young(210e3)
///     .with_size(200.0, 20.0)
///     .with_side(Side::Left, Condition::fixed())
///     .with_side(Side::Right, Condition::force([0.0, -100.0]))
///     .with_side(Side::Bottom, Condition::free())
///     .with_side(Side::Top, Condition::free())
///     .with_resolution(160);
/// let mut simulation = Simulation::new(&beam)?;
/// simulation.skip_to_steady()?;
///
/// // Beam theory gives F L³/(3 E I) = 1.905, and shear adds a little.
/// let deflection = -simulation.fields().uy().iter().copied().fold(0.0, f64::min);
/// assert!((deflection - 1.905).abs() < 0.03);
/// # Ok::<(), elastolab::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Condition(Wall);

pub(super) fn formula(key: &str, text: &str) -> Result<Formula> {
    Formula::parse(text).map_err(|mistake| Error::at_key(key, mistake.message))
}

impl Condition {
    /// No displacement.
    #[must_use]
    pub fn fixed() -> Self {
        Self(Wall::Fixed)
    }

    /// No traction.
    #[must_use]
    pub fn free() -> Self {
        Self(Wall::Free)
    }

    /// Zero normal displacement and zero tangential traction, as on a line of symmetry. The wall must be parallel to x
    /// or y.
    #[must_use]
    pub fn roller() -> Self {
        Self(Wall::Roller)
    }

    /// Holds the wall's mean displacement by an even traction, and so lets it turn.
    #[must_use]
    pub fn pin() -> Self {
        Self(Wall::Pin)
    }

    /// A pin that holds only the mean displacement across its wall, which must be straight.
    #[must_use]
    pub fn sliding_pin() -> Self {
        Self(Wall::SlidingPin)
    }

    /// A side through which waves leave. It is for waves only.
    #[must_use]
    pub fn absorbing() -> Self {
        Self(Wall::Absorbing)
    }

    /// A total force, spread evenly over the wall.
    #[must_use]
    pub fn force(total: [f64; 2]) -> Self {
        Self(Wall::Force(total.into()))
    }

    /// A force per area that pushes into the body, as a formula of x and y.
    ///
    /// # Errors
    /// If the formula cannot be read.
    pub fn pressure(pressure: &str) -> Result<Self> {
        Ok(Self(Wall::Pressure(formula("pressure", pressure)?)))
    }

    /// A force per area, as formulas of x and y.
    ///
    /// # Errors
    /// If a formula cannot be read.
    pub fn traction(tx: &str, ty: &str) -> Result<Self> {
        Ok(Self(Wall::Traction([formula("tx", tx)?, formula("ty", ty)?])))
    }

    /// A displacement, as formulas of x and y.
    ///
    /// # Errors
    /// If a formula cannot be read.
    pub fn displacement(ux: &str, uy: &str) -> Result<Self> {
        Ok(Self(Wall::Displacement([formula("ux", ux)?, formula("uy", uy)?])))
    }
}

impl Scenario {
    /// The same scenario with another Young's modulus E.
    #[must_use]
    pub fn with_young(mut self, young: f64) -> Self {
        self.material.young = young;
        self
    }

    /// The same scenario in plane strain.
    #[must_use]
    pub fn with_plane_strain(mut self) -> Self {
        self.material.plane = Plane::Strain;
        self
    }

    /// The same scenario on a rectangle of another size.
    #[must_use]
    pub fn with_size(mut self, width: f64, height: f64) -> Self {
        self.domain.rectangle = Some(Rectangle { size: Vector::new(width, height), ..self.rectangle() });
        self
    }

    /// The same scenario with a wall on one side of its rectangle. The opposite side needs one too.
    #[must_use]
    pub fn with_side(mut self, side: Side, condition: Condition) -> Self {
        self.domain[side] = SideCondition::Wall(condition.0);
        self
    }

    /// The same scenario with a condition of its own on one more part of a straight wall.
    #[must_use]
    pub fn with_segment(mut self, from: [f64; 2], to: [f64; 2], condition: Condition) -> Self {
        self.segments.push(WallSegment { line: Segment::new(from.into(), to.into()), wall: condition.0 });
        self
    }

    /// The same scenario with one more round hole.
    #[must_use]
    pub fn with_hole(mut self, centre: [f64; 2], radius: f64, condition: Condition) -> Self {
        let circle = Ellipse::circle(centre.into(), radius);
        self.holes.push(Contour::new(Shape::Ellipse(circle), condition.0));
        self
    }

    /// The same scenario with a polygon as its body, and the polygon's bounding box as its rectangle. Each corner comes
    /// with the condition of the edge from that corner to the next.
    #[must_use]
    pub fn with_outline(mut self, corners: impl IntoIterator<Item = ([f64; 2], Condition)>) -> Self {
        let (points, walls) = corners.into_iter().map(|(point, condition)| (Vector::from(point), condition.0)).unzip();
        self.outline = Some(Contour { shape: Shape::Polygon(Polygon::sharp(points)), walls });
        self.domain.rectangle = None;
        self
    }

    /// The same scenario with this load per area, as formulas of x and y. It takes the place of an exact solution.
    ///
    /// # Errors
    /// If a formula cannot be read.
    pub fn with_load(mut self, bx: &str, by: &str) -> Result<Self> {
        self.load = [formula("load.bx", bx)?, formula("load.by", by)?];
        self.exact = None;
        Ok(self)
    }

    /// The same scenario with one more total force, spread in proportion to exp(−distance²/radius²). It takes the
    /// place of an exact solution.
    #[must_use]
    pub fn with_force(mut self, at: [f64; 2], total: [f64; 2], radius: f64) -> Self {
        self.forces.push(Force::new(at.into(), total.into(), radius));
        self.exact = None;
        self
    }

    /// The same scenario with a manufactured solution. The load that follows from it takes the place of all other
    /// loads within the body.
    ///
    /// # Errors
    /// If a formula cannot be read.
    pub fn with_exact(mut self, ux: &str, uy: &str) -> Result<Self> {
        self.exact = Some([formula("exact.ux", ux)?, formula("exact.uy", uy)?]);
        self.load = Default::default();
        self.forces.clear();
        self.temperature = Formula::default();
        self.mean_load = None;
        Ok(self)
    }

    /// The same scenario with another weight θ, and other relaxation times of the third and the fourth moments.
    #[must_use]
    pub fn with_rates(mut self, theta: f64, tau3: f64, tau4: f64) -> Self {
        self.lattice.theta = theta;
        self.lattice.tau3 = tau3;
        self.lattice.tau4 = Some(Tau4::Fixed(tau4));
        self
    }

    /// The same scenario with τ4 tied to τs, the relaxation time of the mean stress. The scheme is then stable for every
    /// ν and Ẽ. It needs a periodic body, and the standard or the improved scheme.
    ///
    /// ```
    /// use elastolab::Scenario;
    ///
    /// let auxetic = Scenario::default().with_nu(-0.95).with_e_tilde(0.01);
    /// assert!(!auxetic.stability()?.stable);
    /// assert!(auxetic.with_tied_tau4().stability()?.stable);
    /// # Ok::<(), elastolab::Error>(())
    /// ```
    #[must_use]
    pub fn with_tied_tau4(mut self) -> Self {
        self.lattice.tau4 = Some(Tau4::TIED);
        self
    }
}
