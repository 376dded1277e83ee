//! The equations of elasticity, applied to formulas.
//!
//! σ = K (∇·u) I + μ (∇u + ∇uᵀ − (∇·u) I), and in equilibrium b = −∇·σ. In motion, b = ρ (ü + drag · u̇) − ∇·σ.

use crate::geometry::Axis::{X, Y};
use crate::scenario::Material;
use crate::scenario::Scenario;
use crate::scenario::formula::{Expr, Formula, Graph, MaterialConstants, Program};
use crate::scheme::MaterialPoint;

/// A scenario's exact solution, if it has one, and its load, as expressions.
pub(crate) struct Elasticity {
    graph: Graph,
    exact: Option<[Expr; 5]>,
    load: [Expr; 2],
}

/// The shear and bulk moduli μ and K, in the scenario's units.
pub(crate) fn moduli(scenario: &Scenario) -> (f64, f64) {
    MaterialPoint::moduli(scenario.material.planar_young(), scenario.material.planar_nu())
}

pub(crate) fn compile(formulas: &[Formula; 2], scenario: &Scenario) -> Program<2> {
    let mut graph = Graph::default();
    let outputs = formulas.each_ref().map(|formula| graph.insert(formula, scenario.material.named()));
    Program::new(&graph, outputs)
}

/// The time derivatives of two formulas.
pub(crate) fn compile_rates(formulas: &[Formula; 2], scenario: &Scenario) -> Program<2> {
    let mut graph = Graph::default();
    let values = formulas.each_ref().map(|formula| graph.insert(formula, scenario.material.named()));
    let rates = values.map(|value| graph.rate(value));
    Program::new(&graph, rates)
}

impl Elasticity {
    pub fn new(scenario: &Scenario) -> Self {
        Self::in_material(scenario, &scenario.material)
    }

    /// Within a region of another material. In a formula `young` and `nu` still mean those of the scenario.
    pub fn in_material(scenario: &Scenario, material: &Material) -> Self {
        let mut graph = Graph::default();
        let Some(exact) = &scenario.exact else {
            let named = MaterialConstants { density: material.density(), ..scenario.material.named() };
            let load = scenario.load.each_ref().map(|formula| graph.insert(formula, named));
            return Self { graph, exact: None, load };
        };
        let [ux, uy] = exact.each_ref().map(|formula| graph.insert(formula, scenario.material.named()));
        let (mu, bulk) = MaterialPoint::moduli(material.planar_young(), material.planar_nu());
        let [xx, xy, yx, yy] = [(ux, X), (ux, Y), (uy, X), (uy, Y)].map(|(u, axis)| graph.derivative(u, &[axis]));
        let sxx = graph.combine(&[(bulk + mu, xx), (bulk - mu, yy)]);
        let syy = graph.combine(&[(bulk - mu, xx), (bulk + mu, yy)]);
        let sxy = graph.combine(&[(mu, xy), (mu, yx)]);
        let load = [(ux, [sxx, sxy]), (uy, [sxy, syy])].map(|(u, [along_x, along_y])| {
            let mut terms = vec![(-1.0, graph.derivative(along_x, &[X])), (-1.0, graph.derivative(along_y, &[Y]))];
            if let Some(waves) = scenario.waves {
                let density = scenario.material.density();
                let velocity = graph.rate(u);
                terms.extend([(density, graph.rate(velocity)), (density * waves.drag, velocity)]);
            }
            graph.combine(&terms)
        });
        Self { graph, exact: Some([ux, uy, sxx, syy, sxy]), load }
    }

    /// ux, uy, σxx, σyy and σxy.
    pub fn exact(&self) -> Option<Program<5>> {
        self.exact.map(|exact| Program::new(&self.graph, exact))
    }

    /// The time derivatives of [`Self::exact`].
    pub fn exact_rates(&mut self) -> Option<Program<5>> {
        let rates = self.exact?.map(|value| self.graph.rate(value));
        Some(Program::new(&self.graph, rates))
    }

    /// vx, vy, and the divergence and the curl of the displacement.
    pub fn exact_motion(&mut self) -> Option<Program<4>> {
        let [ux, uy, ..] = self.exact?;
        let graph = &mut self.graph;
        let [xx, xy, yx, yy] = [(ux, X), (ux, Y), (uy, X), (uy, Y)].map(|(u, axis)| graph.derivative(u, &[axis]));
        let motion = [
            graph.rate(ux),
            graph.rate(uy),
            graph.combine(&[(1.0, xx), (1.0, yy)]),
            graph.combine(&[(1.0, yx), (-1.0, xy)]),
        ];
        Some(Program::new(graph, motion))
    }

    pub fn load(&self) -> Program<2> {
        Program::new(&self.graph, self.load)
    }

    /// With the load −2Kα ∇T, which does to the displacement what the heat does. A jump of T adds nothing here.
    pub fn load_with_heat(&mut self, scenario: &Scenario, material: &Material) -> Program<2> {
        let temperature = self.graph.insert(&scenario.temperature, scenario.material.named());
        let load = [X, Y].map(|axis| {
            let slope = self.graph.derivative(temperature, &[axis]);
            self.graph.combine(&[(1.0, self.load[axis]), (-material.thermal_modulus(), slope)])
        });
        Program::new(&self.graph, load)
    }

    /// The load less its share of the leading-order error. `d` is Δx² (D1, D2, D3).
    pub fn corrected_load(&mut self, d: [f64; 3]) -> Program<2> {
        let [bx, by] = self.load;
        let corrected = [(bx, by, X, Y), (by, bx, Y, X)].map(|(own, other, along, across)| {
            let terms = [
                (1.0, own),
                (-d[0], self.graph.derivative(own, &[along, along])),
                (-d[1], self.graph.derivative(other, &[X, Y])),
                (-d[2], self.graph.derivative(own, &[across, across])),
            ];
            self.graph.combine(&terms)
        });
        Program::new(&self.graph, corrected)
    }
}
