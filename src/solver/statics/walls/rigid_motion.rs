//! The rigid motions that no wall prevents.

use glam::DVec3;

use super::link_rule::is_held;
use super::pins::PinDirection;
use super::reactions::Resultant;
use crate::error::{Error, Result};
use crate::geometry::{Axis, Region, Vector};
use crate::notice::Notice;
use crate::number::{brief, brief_point};
use crate::remedy::Remedy;
use crate::scenario::Wall;
use crate::scheme::collision::velocity;
use crate::solver::body::DiscreteBody;
use crate::solver::body::cut_links::CutLink;
use crate::solver::lattice::grid::SolidNodes;
use faer::Mat;
use faer::linalg::solvers::Solve;

/// The motions are orthogonal over the nodes, and of like size.
#[derive(Debug, Clone)]
pub(crate) struct FreeMotions {
    pub(super) motions: Vec<RigidMotion>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum RigidMotion {
    Translation(Vector),
    /// A rotation that moves a point at the distance `arm` from the centre by 1.
    Rotation {
        centre: Vector,
        arm: f64,
    },
}

impl RigidMotion {
    pub fn at(self, point: Vector) -> Vector {
        match self {
            Self::Translation(direction) => direction,
            Self::Rotation { centre, arm } => (point - centre).perp() / arm,
        }
    }

    fn work_of(self, load: &Resultant) -> f64 {
        match self {
            Self::Translation(direction) => load.force.dot(direction),
            Self::Rotation { centre, arm } => load.moment_about(centre) / arm,
        }
    }
}

/// The line along which a support can push or pull.
struct LineOfAction {
    at: Vector,
    direction: Vector,
}

impl LineOfAction {
    /// The unit vector at right angles to it, towards larger x or y.
    fn across(&self) -> Vector {
        let across = self.direction.perp();
        across * across[Axis::nearest_to(across)].signum() + 0.0
    }

    fn nearest_point(&self, point: Vector) -> Vector {
        point + (self.at - point).dot(self.across()) * self.across()
    }

    /// `None` if the two are parallel.
    fn crossing(&self, other: &Self) -> Option<Vector> {
        const PARALLEL: f64 = 1e-9;
        let sine = self.direction.perp_dot(other.direction);
        (sine.abs() > PARALLEL)
            .then(|| self.at + (other.at - self.at).perp_dot(other.direction) / sine * self.direction)
    }
}

impl FreeMotions {
    pub(super) fn new(nodes: SolidNodes, region: &Region, walls: &[&Wall], pins: &[PinDirection]) -> Self {
        let mut reactions: Vec<LineOfAction> =
            pins.iter().map(|pin| LineOfAction { at: pin.centre, direction: pin.direction }).collect();
        for (wall, facet) in region.walls() {
            for axis in Axis::BOTH.into_iter().filter(|axis| walls[wall].holds(facet.normals[0])[*axis]) {
                reactions
                    .extend([facet.line.from, facet.line.to].map(|at| LineOfAction { at, direction: axis.unit() }));
            }
        }
        let centroid =
            || nodes.all().map(|node| nodes.grid.position(node)).sum::<Vector>() / nodes.all().count() as f64;
        let crossing = |first: &LineOfAction| reactions.iter().find_map(|other| first.crossing(other));
        let (directions, centre) = match reactions.first().map(|first| (first, crossing(first))) {
            None => (Vector::AXES.to_vec(), centroid()),
            Some((first, None)) => (vec![first.across()], first.nearest_point(centroid())),
            Some((_, Some(crossing))) => (Vec::new(), crossing),
        };
        let mut motions: Vec<RigidMotion> = directions.into_iter().map(RigidMotion::Translation).collect();
        // The body can turn about a point through which all its reactions pass.
        let passes =
            |line: &LineOfAction| line.nearest_point(centre).distance(centre) <= 10.0 * region.frame.tolerance();
        if region.periodic == [false; 2] && reactions.iter().all(passes) {
            motions.push(RigidMotion::Rotation { centre, arm: region.frame.longer_side() / 2.0 });
        }
        Self { motions }
    }

    pub fn remove(&self, nodes: SolidNodes, u: &mut [Vec<f64>]) {
        for motion in &self.motions {
            let moves = || nodes.all().map(|node| (node, motion.at(nodes.grid.position(node))));
            let overlap: f64 = moves().map(|(node, step)| step.x * u[0][node] + step.y * u[1][node]).sum();
            let size: f64 = moves().map(|(_, step)| step.length_squared()).sum();
            for (node, step) in moves() {
                u[0][node] -= overlap / size * step.x;
                u[1][node] -= overlap / size * step.y;
            }
        }
    }

    /// The same as [`Self::remove`], for nodes of unequal `mass`. What is left has no momentum.
    pub fn remove_with_mass(&self, nodes: SolidNodes, mass: impl Fn(usize) -> f64, u: &mut [Vec<f64>]) {
        let mut momentum = Resultant::default();
        for node in nodes.all() {
            momentum.add(mass(node) * Vector::new(u[0][node], u[1][node]), nodes.grid.position(node));
        }
        let rigid = self.caused_by(&momentum, nodes, mass);
        for node in nodes.all() {
            let step = rigid(nodes.grid.position(node));
            u[0][node] -= step.x;
            u[1][node] -= step.y;
        }
    }

    /// The acceleration that a load gives to the free motions, as a function of the place.
    pub fn caused_by<M: Fn(usize) -> f64>(
        &self,
        load: &Resultant,
        nodes: SolidNodes,
        mass: M,
    ) -> impl Fn(Vector) -> Vector + use<M> {
        let motions = self.motions.clone();
        let count = motions.len();
        let inertia = Mat::from_fn(count, count, |row, column| {
            let overlap = |at: Vector| motions[row].at(at).dot(motions[column].at(at));
            nodes.all().map(|node| mass(node) * overlap(nodes.grid.position(node))).sum::<f64>()
        });
        let sizes = inertia.partial_piv_lu().solve(Mat::from_fn(count, 1, |row, _| motions[row].work_of(load)));
        move |at| motions.iter().enumerate().map(|(row, motion)| sizes[(row, 0)] * motion.at(at)).sum()
    }

    /// Whether a load does more work than this on any of the motions.
    pub(super) fn is_driven_by(&self, load: &Resultant, least: f64) -> bool {
        self.motions.iter().any(|motion| motion.work_of(load).abs() > least)
    }

    /// Refuses a `load` that would drive a free motion by more than `slack`.
    pub(super) fn check_balance(&self, load: &Resultant, slack: f64, is_supported: bool) -> Result<()> {
        let driven: Vec<RigidMotion> =
            self.motions.iter().copied().filter(|motion| motion.work_of(load).abs() > slack).collect();
        if driven.is_empty() {
            return Ok(());
        }
        let mut force = Vector::ZERO;
        let mut moment = None;
        for motion in driven {
            match motion {
                RigidMotion::Translation(direction) => force += load.force.dot(direction) * direction,
                RigidMotion::Rotation { centre, .. } => {
                    let size = brief(load.moment_about(centre), 3);
                    moment = Some(format!("the net moment is {size} about {}", brief_point(centre, 3)));
                }
            }
        }
        let force = (force != Vector::ZERO).then(|| format!("the net force is {}", brief_point(force, 3)));
        let left_over: Vec<String> = force.into_iter().chain(moment).collect();
        let problem = format!(
            "{}, and its loads do not balance: {}. Add a support, or balance the loads",
            self.description(is_supported),
            left_over.join(", and ")
        );
        Err(Error::at_key("domain", problem))
    }

    pub(super) fn notice(&self, is_supported: bool) -> Option<Notice> {
        let description = self.description(is_supported);
        let sentence = format!("N{}, so its rigid motion is removed from the results.", description.strip_prefix('n')?);
        (!self.motions.is_empty()).then(|| Notice::note(sentence))
    }

    fn description(&self, is_supported: bool) -> String {
        let words = self.motions.iter().map(|motion| match motion {
            RigidMotion::Translation(Vector::X) => "sliding along x".to_owned(),
            RigidMotion::Translation(Vector::Y) => "sliding along y".to_owned(),
            RigidMotion::Translation(direction) => format!("sliding along {}", brief_point(*direction, 3)),
            RigidMotion::Rotation { .. } => "turning".to_owned(),
        });
        if is_supported {
            format!("nothing keeps this body from {}", words.collect::<Vec<_>>().join(" or "))
        } else {
            "nothing holds this body".to_owned()
        }
    }

    /// Refuses supports so short that their few links prevent fewer motions than they do themselves.
    pub(super) fn check_links(&self, body: &DiscreteBody, links: &[CutLink], pins: &[PinDirection]) -> Result<()> {
        let scenario = &body.scenario;
        let can_turn = body.grid.periodic == [false; 2];
        let needed = 2 + usize::from(can_turn) - self.motions.len();
        let held = links.iter().flat_map(|link| {
            let crossings = link.crossings.iter().filter(|crossing| is_held(link.q, crossing));
            crossings.map(|crossing| (velocity(link.q), crossing.point.at))
        });
        // Each link prevents one combination of the two translations and the rotation. Count the independent ones.
        let mut independent: Vec<DVec3> = Vec::new();
        let mut pivot = None;
        for (c, at) in held.chain(pins.iter().map(|pin| (pin.direction, pin.centre))) {
            let arm = (at - *pivot.get_or_insert(at)) / scenario.spacing();
            let combination = c.extend(if can_turn { arm.perp_dot(c) } else { 0.0 }).normalize();
            let new = independent.iter().fold(combination, |rest, known| rest.reject_from_normalized(*known));
            independent.extend((new.length() > 1e-6).then(|| new.normalize()));
        }
        if independent.len() >= needed {
            return Ok(());
        }
        let finer = scenario.resolution_from(2 * scenario.resolution());
        let remedy =
            finer.map_or("Make them longer".to_owned(), |n| format!("Make them longer, or use a resolution of {n}"));
        let problem = format!("the supports are too short to hold the body on this lattice. {remedy}");
        Err(Error::at_key("lattice.resolution", problem).with_remedy(finer.map(Remedy::Resolution)))
    }
}
