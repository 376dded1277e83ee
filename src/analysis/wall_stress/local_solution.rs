//! The exact solution in one piece of a patch: a solution for its loads, plus unknown amounts of solutions without any.
//!
//! Lengths and displacements are in cells, from the middle of the patch. Stresses are divided by the piece's own 2μ.

use std::ops::Range;

use super::exact_solutions::{Complex, Deformation, Family, complex};
use super::loads::ParticularSolution;
use super::pieces::{ALONG_A_WALL, SteadyBody};
use super::side::{PatchFrame, Side};
use super::sources::Collocation;
use crate::geometry::Vector;
use crate::scenario::Material;
use crate::stress::Stress;

/// Of the polynomial potentials.
const DEGREE: u32 = 6;
/// φ and ψ have a complex factor for each power, but a constant ψ would repeat the constant φ.
pub(super) const UNKNOWNS_OF_POTENTIALS: usize = 2 * (2 * DEGREE as usize + 1);

#[derive(Debug)]
pub(super) struct LocalSolution {
    pub side: Side,
    pub collocation: Collocation,
    pub material: Material,
    /// 2μ.
    pub modulus: f64,
    kappa: f64,
    particular: ParticularSolution,
    /// The places of its unknowns among all: those of the potentials, and those of the sources.
    unknowns: [Range<usize>; 2],
    /// One for each family, once the fit is made.
    amplitudes: Vec<Complex>,
}

/// The displacement and the stress at a point.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub u: Vector,
    pub stress: Stress,
}

/// The state at one point, as a linear function of the unknowns.
pub(super) struct StateOfUnknowns {
    pub of_loads: State,
    /// Each unknown's number, and what one unit of it adds.
    pub of_each: Vec<(usize, State)>,
}

impl LocalSolution {
    /// `first_unknowns` are the numbers of the first unknown of its potentials, and of its sources. `None` if its walls
    /// have too much detail.
    pub fn new(body: &SteadyBody, side: Side, frame: PatchFrame, first_unknowns: [usize; 2]) -> Option<Self> {
        let collocation = Collocation::of(body, &side, frame)?;
        let material = body.phases[side.phase].material;
        let nu = material.planar_nu();
        let modulus = material.planar_young() / (1.0 + nu);
        let [potentials, sources] = first_unknowns;
        Some(Self {
            particular: ParticularSolution::of(body, &side, frame, modulus),
            unknowns: [
                potentials..potentials + UNKNOWNS_OF_POTENTIALS,
                sources..sources + 2 * collocation.sources.len(),
            ],
            kappa: (3.0 - nu) / (1.0 + nu),
            amplitudes: Vec::new(),
            side,
            collocation,
            material,
            modulus,
        })
    }

    /// The number after its last unknown.
    pub fn end_of_unknowns(&self) -> usize {
        self.unknowns[1].end
    }

    /// Takes its own from the amounts of all unknowns.
    pub fn set_amounts(&mut self, amounts: &[f64]) {
        let pairs = self.unknowns.iter().flat_map(|range| amounts[range.clone()].chunks(2));
        self.amplitudes = pairs.map(|parts| Complex::new(parts[0], parts[1])).collect();
    }

    fn families(&self, at: Vector) -> impl Iterator<Item = Family> {
        let of_sources = self.collocation.sources.iter().map(move |source| Family::point_force(complex(at - *source)));
        Family::potentials(complex(at), DEGREE).chain(of_sources)
    }

    pub fn state_of_unknowns(&self, at: Vector, temperature: f64) -> StateOfUnknowns {
        let mut of_each = Vec::with_capacity(self.unknowns.iter().map(Range::len).sum());
        let mut numbers = self.unknowns.iter().cloned().flatten();
        self.families(at).for_each(|family| {
            for unit in [Complex::ONE, Complex::I] {
                of_each.push((numbers.next().unwrap_or_default(), self.state(family.with(unit, self.kappa))));
            }
        });
        StateOfUnknowns { of_loads: self.with_loads(Deformation::default(), at, temperature), of_each }
    }

    /// Once the fit is made.
    pub fn state_at(&self, at: Vector, temperature: f64) -> State {
        let fitted =
            self.families(at).zip(&self.amplitudes).map(|(family, amplitude)| family.with(*amplitude, self.kappa));
        self.with_loads(fitted.sum(), at, temperature)
    }

    #[inline]
    fn state(&self, deformation: Deformation) -> State {
        State { u: deformation.displacement(), stress: deformation.stress(self.kappa) }
    }

    fn with_loads(&self, deformation: Deformation, at: Vector, temperature: f64) -> State {
        let State { u, stress } = self.state(deformation + self.particular.at(at, self.kappa));
        State { u, stress: stress - Stress::isotropic(self.material.thermal_modulus() * temperature / self.modulus) }
    }

    /// The temperature may jump right on a wall, so there it is taken a little inside.
    pub fn place_of_temperature(&self, body: &SteadyBody, on_a_wall: Vector, normal: Vector) -> Vector {
        let crosses_the_wall =
            self.side.nearest_jump(on_a_wall).is_some_and(|(distance, _)| distance < 4.0 * ALONG_A_WALL);
        if body.problem.scenario.temperature.can_jump() && !crosses_the_wall {
            on_a_wall - ALONG_A_WALL * normal
        } else {
            on_a_wall
        }
    }

    /// The nearest point at which the stress can be trusted.
    pub fn readable_near(&self, at: Vector) -> Vector {
        self.clear_of_jumps(self.clear_of_breaks(at))
    }

    /// The fit blurs a break, so the stress is read a little further out, in the same direction.
    fn clear_of_breaks(&self, at: Vector) -> Vector {
        let Some(blur) = self.collocation.blurs.iter().find(|blur| blur.at.distance(at) < blur.radius) else {
            return at;
        };
        let inwards = || {
            let beside = self.side.facets.iter().filter(|facet| facet.line.distance(blur.at) < 0.01 * blur.radius);
            -beside.map(|facet| facet.normal_at(blur.at)).sum::<Vector>().normalize_or_zero()
        };
        let way = if blur.at.distance(at) > 1e-3 * blur.radius { (at - blur.at).normalize() } else { inwards() };
        blur.at + blur.radius * way
    }

    /// The chords of a curved jump stand for it best beside their middles, and at their joints not at all.
    fn clear_of_jumps(&self, at: Vector) -> Vector {
        let Some((distance, jump)) = self.side.nearest_jump(at) else { return at };
        let offset = jump.line.offset(at);
        // This is further than the true jump lies from its chord.
        let least_offset = jump.line.length() * if jump.is_curved { 5e-3 } else { 1e-5 };
        let across = offset.abs().max(least_offset).copysign(offset) * jump.line.normal();
        if jump.is_curved && distance < jump.line.length() / 2.0 {
            jump.line.middle() + across
        } else if distance < least_offset {
            jump.line.nearest_point(at) + across
        } else {
            at
        }
    }
}
