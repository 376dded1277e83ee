//! The settings of a dynamic scenario, and the rules for formulas of time.

use serde::Serialize;

use super::Wall;
use super::formula::Formula;
use super::{Bounds, Material, Scenario};
use crate::error::{Error, Result};
use crate::geometry::{Side, Vector};
use crate::notice::Notice;
use crate::remedy::Remedy;
use crate::scheme::MaterialPoint;
use std::f64::consts::TAU;

/// The default duration of a run, in multiples of the time that a P wave needs to cross the body.
const USUAL_CROSSINGS: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Waves {
    /// The Courant number: the fraction of a cell that a P wave crosses in one step.
    pub courant: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duration: Option<f64>,
    /// The damping force per unit mass is −drag · velocity.
    #[serde(skip_serializing_if = "super::io::write::is_default")]
    pub drag: f64,
    /// The thickness of the sponge behind each absorbing side.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sponge: Option<f64>,
    /// The body vibrates freely in this mode, counted from 1. Its loads are not applied.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<usize>,
    /// The user asked for a number of steps, so the time step need not divide the default duration.
    #[serde(skip)]
    pub is_counted_in_steps: bool,
}

impl Default for Waves {
    fn default() -> Self {
        Self { courant: 0.4, duration: None, drag: 0.0, sponge: None, mode: None, is_counted_in_steps: false }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Speeds {
    /// The speed of the pressure (P) wave, which is longitudinal.
    pub p: f64,
    /// The speed of the shear (S) wave, which is transverse.
    pub s: f64,
    /// The speed of the Rayleigh wave, which travels along a free surface.
    pub rayleigh: f64,
}

impl Material {
    pub fn speeds(&self) -> Speeds {
        let (mu, bulk) = MaterialPoint::moduli(self.planar_young(), self.planar_nu());
        let p = ((bulk + mu) / self.density()).sqrt();
        let s = (mu / self.density()).sqrt();
        Speeds { p, s, rayleigh: s * rayleigh_ratio(s / p) }
    }
}

/// The root ξ = cR/cS of Rayleigh's equation (2 − ξ²)² = 4 √(1 − ξ²) √(1 − ξ² cS²/cP²), by bisection.
fn rayleigh_ratio(s_over_p: f64) -> f64 {
    let excess = |ratio: f64| {
        let square = ratio * ratio;
        (2.0 - square).powi(2) - 4.0 * ((1.0 - square) * (1.0 - square * s_over_p * s_over_p)).sqrt()
    };
    let [mut low, mut high] = [0.0, 1.0];
    for _ in 0..53 {
        let middle = f64::midpoint(low, high);
        *(if excess(middle) > 0.0 { &mut high } else { &mut low }) = middle;
    }
    high
}

impl Scenario {
    pub(crate) fn is_dynamic(&self) -> bool {
        self.waves.is_some()
    }

    /// The time in which a P wave crosses the longer side.
    pub(crate) fn crossing_time(&self) -> f64 {
        self.rectangle().longer_side() / self.material.speeds().p
    }

    pub(crate) fn duration(&self) -> f64 {
        self.waves.and_then(|waves| waves.duration).unwrap_or(USUAL_CROSSINGS * self.crossing_time())
    }

    pub(crate) fn absorbing_sides(&self) -> impl Iterator<Item = Side> {
        Side::ALL.into_iter().filter(|side| self.domain[*side].wall() == Some(&Wall::Absorbing))
    }

    pub(crate) fn is_open(&self) -> bool {
        self.absorbing_sides().next().is_some()
    }

    /// The same body and supports, with nothing that moves it.
    pub(crate) fn without_loads(&self) -> Self {
        let mut unloaded = Self {
            exact: None,
            load: Default::default(),
            temperature: Formula::default(),
            mean_load: None,
            forces: Vec::new(),
            initial: Default::default(),
            initial_velocity: Default::default(),
            ..self.clone()
        };
        for (key, wall) in self.walls() {
            if let Some(place) = unloaded.wall_mut(key) {
                *place = wall.at_rest();
            }
        }
        unloaded
    }

    pub(crate) fn vibrates_freely(&self) -> bool {
        self.waves.is_some_and(|waves| waves.mode.is_some())
    }

    /// Roughly, the period of a slender body's first bending mode, by Euler and Bernoulli.
    pub(crate) fn bending_period(&self) -> f64 {
        let size = self.rectangle().size;
        let supports: Vec<&Wall> = self.walls().map(|(_, wall)| wall).filter(|wall| wall.is_support()).collect();
        let clamps = supports.iter().filter(|wall| wall.holds(Vector::X) == [true; 2]).count();
        // The square of the wave number, times that of the length.
        let coefficient = match (supports.len(), clamps) {
            (1, _) => 3.516,
            (0, _) | (_, 2..) => 22.37,
            _ => 9.870,
        };
        let speed = (self.material.planar_young() / self.material.density()).sqrt();
        TAU * size.max_element().powi(2) * 12f64.sqrt() / (coefficient * speed * size.min_element())
    }

    /// A sponge damps the displacement too, so a load that stays has no meaning in it.
    pub(super) fn lasting_load_on_open_ground(&self) -> Option<Notice> {
        let is_lasting = |formula: &Formula| !formula.is_zero() && !formula.uses_time();
        let has_lasting_load = self.driving_formulas().any(|(_, formula)| is_lasting(formula))
            || self.forces.iter().any(|force| force.signal.as_ref().is_none_or(is_lasting))
            || self.walls().any(|(_, wall)| matches!(wall, Wall::Force(total) if *total != Vector::ZERO));
        let text = "A load that stays has no meaning beside an absorbing side: the body drifts, and never comes to its \
                    static answer. Use a pulse, such as ricker(frequency, delay).";
        (self.is_open() && has_lasting_load).then(|| Notice::new(text))
    }

    /// The formulas that may depend on the time, each with its key.
    fn driving_formulas(&self) -> impl Iterator<Item = (String, &Formula)> {
        let of_exact = self.exact.iter().flat_map(|exact| ["exact.ux", "exact.uy"].into_iter().zip(exact));
        let of_body = of_exact.chain(["load.bx", "load.by"].into_iter().zip(&self.load));
        let of_walls =
            self.walls().flat_map(|(key, wall)| wall.formulas().iter().map(move |formula| (key.to_string(), formula)));
        of_body.map(|(key, formula)| (key.to_owned(), formula)).chain(of_walls)
    }

    fn starting_formulas(&self) -> impl Iterator<Item = (&'static str, &Formula)> {
        let keys = ["initial.ux", "initial.uy", "initial.vx", "initial.vy"];
        keys.into_iter().zip(self.initial.iter().chain(&self.initial_velocity))
    }

    pub(super) fn validate_wave_settings(&self) -> Result<()> {
        Bounds::POSITIVE.check("material.density", self.material.density())?;
        let Some(waves) = self.waves else { return Ok(()) };
        Bounds::COURANT.check("waves.courant", waves.courant)?;
        Bounds::NOT_NEGATIVE.check("waves.drag", waves.drag)?;
        waves.sponge.map_or(Ok(()), |thickness| Bounds::NOT_NEGATIVE.check("waves.sponge", thickness))?;
        waves.mode.map_or(Ok(()), |mode| Bounds::MODE.check("waves.mode", mode as f64))?;
        waves.duration.map_or(Ok(()), |duration| Bounds::POSITIVE.check("waves.duration", duration))
    }

    pub(super) fn validate_times(&self) -> Result<()> {
        if let Some((key, _)) = self.starting_formulas().find(|(_, formula)| formula.uses_time()) {
            return Err(Error::at_key(
                key,
                "the start is one moment, so it cannot use t. Give its velocity as vx and vy",
            ));
        }
        if let Some(index) = self.forces.iter().position(|force| force.signal.as_ref().is_some_and(Formula::uses_place))
        {
            let problem = "is a formula of t alone. For a load that varies with x and y, use bx and by";
            return Err(Error::at_key(&format!("force[{}].signal", index + 1), problem));
        }
        match self.driving_formulas().find(|(_, formula)| formula.uses_time()) {
            Some((key, _)) if !self.is_dynamic() => {
                let problem = "uses the time t, and a static problem has none. Take t out, or add a [waves] table";
                Err(Error::at_key(&key, problem).with_remedy(Some(Remedy::Waves)))
            }
            _ => Ok(()),
        }
    }

    /// Warns if waves have no density. With E = 1 the units are arbitrary, but with real units the default density of 1
    /// makes every time and speed wrong.
    pub(super) fn missing_density(&self) -> Option<Notice> {
        let material = self.material;
        if !self.is_dynamic() || material.density.is_some() || material.young == 1.0 {
            return None;
        }
        let text = "No density is given, so it is taken as 1. All times and speeds depend on it: give it in the units of \
                    E and of the lengths. Steel has 7850 with m, Pa and s, and 7.85e-9 with mm, MPa and s.";
        let likely = material.known().map(|known| known.density);
        Some(Notice::new(text).offering(likely.into_iter().chain([1.0]).map(Remedy::Density)))
    }

    /// Warns of keys that are given, but that this kind of problem does not use.
    pub(super) fn unused_keys(&self) -> Option<Notice> {
        if self.is_dynamic() {
            let has_start = self.starting_formulas().any(|(_, formula)| !formula.is_zero());
            let text = "Waves start from the exact solution, so the initial displacement and velocity are not used.";
            return (self.exact.is_some() && has_start).then(|| Notice::new(text));
        }
        let has_signal = self.forces.iter().any(|force| force.signal.is_some());
        let text = "This problem is static, so signals and the initial velocity are not used. They need [waves].";
        (has_signal || !self.initial_velocity.iter().all(Formula::is_zero))
            .then(|| Notice::new(text).offering([Remedy::Waves]))
    }
}
