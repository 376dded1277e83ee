//! The vectorial D2Q4 scheme for elastic waves, of Boolakee, Geier and De Lorenzis. docs/waves.md has its sources.
//!
//! The state of a point is U = (vx, vy, s, d, h): the velocity, and three strains scaled to velocities,
//!
//! ```text
//! s = −cK (∂x ux + ∂y uy),   d = −cS (∂x ux − ∂y uy),   h = −cS (∂y ux + ∂x uy),   cK² = K/ρ,   cS² = μ/ρ.
//! ```
//!
//! It obeys ∂t U + c A₁₀ ∂x U + c A₀₁ ∂y U = force, with c = Δx/Δt and symmetric matrices A. A node holds one such
//! vector f for each of its four links. A step is
//!
//! ```text
//! U = Σ f + B/2,    f* = 2 E U − f,    f(x + link) = f*(x),    with E = (I + 2 A)/4 and B = Δt · force.
//! ```
//!
//! For the link (i, j), and with a = cK/c and b = cS/c,
//!
//! ```text
//! A U = ( i(as + bd) + jbh,   j(as − bd) + ibh,   a(i vx + j vy),   b(i vx − j vy),   b(j vx + i vy) ).
//! ```
//!
//! The displacement is the time integral of the velocity, by the trapezoidal rule.

pub(crate) mod spectrum;

use std::array::from_fn;

use crate::geometry::{Axis, Vector};

/// vx, vy, s, d and h.
pub(crate) type WaveState = [f64; 5];

pub(crate) const MEAN: usize = 2;
pub(crate) const DIFFERENCE: usize = 3;
pub(crate) const SHEAR: usize = 4;

/// Below this Courant number every E is positive definite, so that the conserved norm bounds the run.
pub(crate) const COURANT_LIMIT: f64 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    East,
    North,
    West,
    South,
}

impl Direction {
    pub const ALL: [Self; 4] = [Self::East, Self::North, Self::West, Self::South];

    pub fn axis(self) -> Axis {
        Axis::BOTH[self as usize % 2]
    }

    pub fn sign(self) -> f64 {
        if matches!(self, Self::East | Self::North) { 1.0 } else { -1.0 }
    }

    pub fn vector(self) -> Vector {
        self.sign() * self.axis().unit()
    }

    pub fn opposite(self) -> Self {
        Self::ALL[(self as usize + 2) % 4]
    }
}

/// The two numbers that define the scheme: a = cK/c and b = cS/c.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WaveScheme {
    pub a: f64,
    pub b: f64,
    /// cP/c, which is √(a² + b²).
    pub courant: f64,
}

impl WaveScheme {
    /// `nu` is the two-dimensional Poisson's ratio.
    pub fn new(courant: f64, nu: f64) -> Self {
        Self { a: courant * f64::midpoint(1.0, nu).sqrt(), b: courant * f64::midpoint(1.0, -nu).sqrt(), courant }
    }

    /// The weight of d in the normal stress across an axis. That of s is a.
    fn weight_of_difference(&self, axis: Axis) -> f64 {
        if axis == Axis::X { self.b } else { -self.b }
    }

    /// A U, for the A of a link.
    #[inline]
    pub fn flux(&self, direction: Direction, state: &WaveState) -> WaveState {
        let along = direction.axis() as usize;
        let across = 1 - along;
        let signed_b = self.weight_of_difference(direction.axis());
        let mut flux = [0.0; 5];
        flux[along] = self.a * state[MEAN] + signed_b * state[DIFFERENCE];
        flux[across] = self.b * state[SHEAR];
        flux[MEAN] = self.a * state[along];
        flux[DIFFERENCE] = signed_b * state[along];
        flux[SHEAR] = self.b * state[across];
        flux.map(|part| direction.sign() * part)
    }

    /// E U.
    #[inline]
    pub fn equilibrium(&self, direction: Direction, state: &WaveState) -> WaveState {
        let flux = self.flux(direction, state);
        from_fn(|part| state[part] / 4.0 + flux[part] / 2.0)
    }

    /// The population that represents the state U and its gradient, to second order. `impulse` is B, and `gradients`
    /// are Δx ∂x U and Δx ∂y U.
    pub fn population(
        &self,
        direction: Direction,
        state: &WaveState,
        impulse: Vector,
        gradients: &[WaveState; 2],
    ) -> WaveState {
        let along_x = self.flux(Direction::East, &gradients[0]);
        let along_y = self.flux(Direction::North, &gradients[1]);
        let impulse = [impulse.x, impulse.y, 0.0, 0.0, 0.0];
        let in_a_step = |part: usize| impulse[part] - along_x[part] - along_y[part];
        let along_link = |part: usize| direction.sign() * gradients[direction.axis()][part];
        self.equilibrium(direction, &from_fn(|part| state[part] - f64::midpoint(in_a_step(part), along_link(part))))
    }

    /// fᵀ E⁻¹ f. Summed over a body without loads, it never changes.
    ///
    /// E couples the velocity along the link to the normal stress, and that across it to the shear. The rest of the
    /// strain is coupled to nothing.
    #[inline]
    pub fn norm(&self, direction: Direction, f: &WaveState) -> f64 {
        let along = direction.axis() as usize;
        let signed_b = self.weight_of_difference(direction.axis());
        let normal = (self.a * f[MEAN] + signed_b * f[DIFFERENCE]) / self.courant;
        let rest = (signed_b * f[MEAN] - self.a * f[DIFFERENCE]) / self.courant;
        let coupled = |velocity: f64, stress: f64, speed: f64| {
            let mixed = 4.0 * direction.sign() * speed * velocity * stress;
            (velocity * velocity + stress * stress - mixed) / (1.0 - 4.0 * speed * speed)
        };
        4.0 * (coupled(f[along], normal, self.courant) + coupled(f[1 - along], f[SHEAR], self.b) + rest * rest)
    }

    /// Lysmer's dashpot: the population that enters along `direction` from a side that absorbs waves.
    ///
    /// It is split along the eigenvectors of A. A part that travels into the body is zero, and one that travels out of it
    /// at the speed λ is multiplied by (1 − 2λ)/(1 + 2λ). This never raises the norm.
    #[inline]
    pub fn absorbed(&self, direction: Direction, left: &WaveState) -> WaveState {
        let along = direction.axis() as usize;
        let across = 1 - along;
        let sign = direction.sign();
        let signed_b = self.weight_of_difference(direction.axis());
        let outgoing = |velocity: f64, stress: f64, speed: f64| {
            let amplitude = (velocity - sign * stress) / 2.0 * (1.0 - 2.0 * speed) / (1.0 + 2.0 * speed);
            [amplitude, -sign * amplitude]
        };
        let normal = (self.a * left[MEAN] + signed_b * left[DIFFERENCE]) / self.courant;
        let mut entering = *left;
        let new_normal;
        [entering[along], new_normal] = outgoing(left[along], normal, self.courant);
        [entering[across], entering[SHEAR]] = outgoing(left[across], left[SHEAR], self.b);
        entering[MEAN] += (new_normal - normal) * self.a / self.courant;
        entering[DIFFERENCE] += (new_normal - normal) * signed_b / self.courant;
        entering
    }

    /// Halfway bounce-back: the population that enters along `direction` from a wall, given the one that `left` towards
    /// that wall. Along an axis where the wall `holds` the body (Dirichlet), `given` is its velocity. Along any other
    /// (Neumann), `given` is its traction divided by ρ c.
    ///
    /// The parts along and across the link are independent, so a roller uses one condition for each.
    #[inline]
    pub fn reflected(&self, direction: Direction, left: &WaveState, holds: [bool; 2], given: Vector) -> WaveState {
        let along = direction.axis() as usize;
        let across = 1 - along;
        let sign = direction.sign();
        let signed_b = self.weight_of_difference(direction.axis());
        let mut entering = *left;

        for axis in [along, across] {
            entering[axis] = if holds[axis] { given[axis] / 2.0 - left[axis] } else { given[axis] + left[axis] };
        }

        let normal = self.a * left[MEAN] + signed_b * left[DIFFERENCE];
        let compression = if holds[along] {
            sign * given[along]
        } else {
            (sign * given[along] / 2.0 - 2.0 * normal) / (self.courant * self.courant)
        };
        entering[MEAN] += self.a * compression;
        entering[DIFFERENCE] += signed_b * compression;

        entering[SHEAR] = if holds[across] {
            left[SHEAR] + self.b * sign * given[across]
        } else {
            sign * given[across] / (2.0 * self.b) - left[SHEAR]
        };
        entering
    }
}

#[cfg(test)]
mod tests;
