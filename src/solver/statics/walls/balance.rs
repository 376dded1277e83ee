//! The force W that the cut links ought to put on each node near a wall, by virtual work. In lattice units.
//!
//! The interior of the lattice acts like a truss: each link carries a force along itself, so force and moment are
//! conserved exactly. In an *irregular* cell, one with a wall or a void corner, the truss and the body differ. W is the
//! difference of their virtual works, for a virtual displacement v that is a node's shape function times a unit vector:
//!
//! ```text
//! W(v) = ∮ T·v ds                                                              the tractions
//!      + Σ irregular cells [ area (g·v − σ:∇v)                                 the body, at its centroid
//!                            − Σ solid corners g·v/4 + Σ links share σ c·Δv ]  less the truss
//!      + ∮ [ ny ∂yσxx εxx(v)/6 + nx ∂xσyy εyy(v)/6 − ∂nσxy γ(v)/12 ] ds        the cells' error in bending
//! ```
//!
//! The shape functions are bilinear. At a void corner they follow a plane that is fitted to the solid nodes nearby. c is
//! the direction of a link, and its *share* is the part of it that belongs to the cell. The last line is left out at
//! sharp tips.
//!
//! The cut links really put the force P = Σ c (f_in + f\*_out) on the node. After streaming it receives the *correction*
//! W − P. But if its shape function reaches a wall that holds a component, P − W is the *reaction* of that support.
//! Where two supports meet, each gets the part that its own traction explains, and a share of the rest.
//!
//! Every term but the loads vanishes for a rigid v. So reactions and loads balance, in force and in moment.

use std::collections::{BTreeMap, HashMap};
use std::ops::AddAssign;

use super::sites::SiteNumbering;
use super::sites::{SiteWeights, weighted_sum};
use super::tractions::Tractions;
use crate::error::Result;
use crate::geometry::{Rectangle, Region, SolidPart, Vector, vector};
use crate::solver::body::DiscreteBody;
use crate::solver::body::cut_links::CutLink;
use crate::solver::body::raster::WallPiece;
use crate::solver::lattice::grid::{Grid, NodeIndex, SolidNodes, TIE};
use crate::solver::lattice::shape_functions::{self, CORNERS};
use crate::solver::loads::quadrature::{self, GAUSS_2};
use crate::stress::Stress;
use crate::task::Task;

/// The links of a cell, each as its two corners. The edges carry a normal stress, and the diagonals the shear stress
/// with the sign given here. Half of each link belongs to the cell.
const EDGES: [[usize; 2]; 4] = [[0, 1], [2, 3], [0, 2], [1, 3]];
const DIAGONALS: [([usize; 2], f64); 2] = [([0, 3], 1.0), ([1, 2], -1.0)];
/// A tip is sharp where fewer nodes than this lie within this many cells. The bending term can make a run grow there.
const SHARP_TIP: (usize, f64) = (7, 3.0);

#[derive(Debug)]
pub(crate) struct ForceBalance {
    /// For each corner of an irregular cell, the sites that give it its value, with their weights.
    pub(super) corners: Vec<SiteWeights>,
    cells: Vec<IrregularCell>,
    by_index: HashMap<NodeIndex, usize>,
}

#[derive(Debug, Clone, Default)]
struct IrregularCell {
    corners: [usize; 4],
    /// The force on the first corner from the stress at the second.
    couplings: [[StressCoupling; 4]; 4],
    /// The force on each corner from the load per area, and from the tractions.
    load: [Vector; 4],
    traction: [Vector; 4],
}

/// A force that is linear in a stress.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct StressCoupling {
    /// Along x per σxx, and along y per σyy.
    normal: Vector,
    /// Per σxy.
    shear: Vector,
}

impl StressCoupling {
    /// The traction σ n.
    pub fn across(normal: Vector) -> Self {
        Self { normal, shear: vector(normal.y, normal.x) }
    }

    #[inline]
    pub fn force(&self, stress: Stress) -> Vector {
        self.normal * vector(stress.xx, stress.yy) + self.shear * stress.xy
    }

    /// With a factor for the force along each axis.
    #[inline]
    pub fn scaled(self, factors: Vector) -> Self {
        Self { normal: factors * self.normal, shear: factors * self.shear }
    }
}

impl AddAssign for StressCoupling {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.normal += other.normal;
        self.shear += other.shear;
    }
}

/// The stress and the force at each corner. They are kept between calls to avoid allocation.
#[derive(Default)]
pub(crate) struct AtCorners {
    stress: Vec<Stress>,
    force: Vec<Vector>,
}

/// What the irregular cells are built from.
pub(crate) struct BalanceInputs<'a> {
    pub body: &'a DiscreteBody,
    pub links: &'a [CutLink],
    pub tractions: &'a Tractions,
    /// g at the nodes, as far as it is a formula's value there.
    pub sampled_load: Option<&'a [Vec<f64>; 2]>,
}

impl ForceBalance {
    pub fn new(inputs: &BalanceInputs, sites: &mut SiteNumbering, task: &Task) -> Result<Self> {
        let nodes = inputs.body.nodes();
        let load_at = |node: usize| inputs.sampled_load.map_or(Vector::ZERO, |[x, y]| vector(x[node], y[node]));
        let mut balance = Self { corners: Vec::new(), cells: Vec::new(), by_index: HashMap::new() };
        let mut corner_numbers = HashMap::new();
        for (index, pieces) in irregular_cells(inputs) {
            task.check()?;
            let mut cell = IrregularCell { traction: inputs.tractions.on_corners(index), ..IrregularCell::default() };
            for (number, offset) in cell.corners.iter_mut().zip(CORNERS) {
                let corner = nodes.grid.wrapped(index + offset);
                *number = *corner_numbers.entry(corner).or_insert(balance.corners.len());
                if *number == balance.corners.len() {
                    let extension = shape_functions::extension(nodes, corner)?.into_iter();
                    balance.corners.push(extension.map(|(node, weight)| (sites.of(node), weight)).collect());
                }
            }
            let loads = cell.corners.map(|corner| {
                balance.corners[corner].iter().map(|(site, weight)| *weight * load_at(sites.nodes[*site])).sum()
            });
            cell.add_body(part_in_cell(&inputs.body.region, nodes.grid, index), loads);
            cell.subtract_truss(CORNERS.map(|offset| nodes.at(index + offset).is_some()), loads);
            for piece in pieces {
                cell.add_bending(piece, nodes);
            }
            balance.by_index.insert(index, balance.cells.len());
            balance.cells.push(cell);
        }
        Ok(balance)
    }

    /// The sites whose shape functions are non-zero in the cell of a piece of wall, with their values at a point.
    pub fn shapes(&self, piece: &WallPiece, at: Vector, grid: Grid) -> impl Iterator<Item = (usize, f64)> {
        let cell = &self.cells[self.by_index[&grid.wrapped(piece.cell)]];
        let corners = cell.corners.into_iter().zip(shape_functions::values(grid.in_cells(at) - piece.cell.as_dvec2()));
        corners
            .flat_map(|(corner, shape)| self.corners[corner].iter().map(move |(site, weight)| (*site, shape * weight)))
    }

    /// For each corner of the cell of a piece of wall, the sites that give it its value.
    pub fn corners_of(&self, piece: &WallPiece, grid: Grid) -> [SiteWeights; 4] {
        self.cells[self.by_index[&grid.wrapped(piece.cell)]].corners.map(|corner| self.corners[corner].clone())
    }

    /// What the irregular cells add to ∫ σ dA: minus their work on a uniform strain, for the `stress` at the sites.
    pub fn stress_integral(&self, stress: &[Stress]) -> Stress {
        let mut integral = Stress::default();
        for cell in &self.cells {
            let at_corners = cell.corners.map(|corner| weighted_sum(&self.corners[corner], |site| stress[site]));
            for (offset, couplings) in CORNERS.into_iter().zip(&cell.couplings) {
                let force: Vector = (0..4).map(|other| couplings[other].force(at_corners[other])).sum();
                let Vector { x, y } = offset.as_dvec2();
                integral =
                    integral - Stress { xx: force.x * x, yy: force.y * y, xy: f64::midpoint(force.x * y, force.y * x) };
            }
        }
        integral
    }

    /// The part of W that comes from the loads, at each of `count` sites.
    pub fn loads(&self, count: usize) -> Vec<Vector> {
        self.on_sites(count, |cell| [0, 1, 2, 3].map(|corner| cell.traction[corner] + cell.load[corner]))
    }

    /// The part of W that comes from the load per area alone.
    pub fn loads_in_the_body(&self, count: usize) -> Vec<Vector> {
        self.on_sites(count, |cell| cell.load)
    }

    fn on_sites(&self, count: usize, on_corners: impl Fn(&IrregularCell) -> [Vector; 4]) -> Vec<Vector> {
        let mut forces = vec![Vector::ZERO; count];
        for (corner, load) in self.cells.iter().flat_map(|cell| cell.corners.into_iter().zip(on_corners(cell))) {
            self.share_out(corner, load, &mut forces);
        }
        forces
    }

    /// Adds the part of W that comes from the `stress` at the sites to their `forces`.
    pub fn add_work(&self, stress: &[Stress], forces: &mut [Vector], at_corners: &mut AtCorners) {
        let extended = |terms: &SiteWeights| weighted_sum(terms, |site| stress[site]);
        at_corners.stress.clear();
        at_corners.stress.extend(self.corners.iter().map(extended));
        at_corners.force.clear();
        at_corners.force.resize(self.corners.len(), Vector::ZERO);
        for cell in &self.cells {
            let stress = cell.corners.map(|corner| at_corners.stress[corner]);
            for (corner, couplings) in cell.corners.iter().zip(&cell.couplings) {
                at_corners.force[*corner] += (0..4).map(|other| couplings[other].force(stress[other])).sum::<Vector>();
            }
        }
        for (corner, force) in at_corners.force.iter().enumerate() {
            self.share_out(corner, *force, forces);
        }
    }

    /// The terms of [`Self::add_work`] one by one: the corner that receives a force, the site whose stress causes it, and
    /// the force as a function of that stress.
    pub(super) fn forces_on_corners(&self) -> impl Iterator<Item = (usize, usize, StressCoupling)> {
        let rows =
            self.cells.iter().flat_map(|cell| cell.corners.iter().zip(&cell.couplings).map(move |row| (cell, row)));
        rows.flat_map(move |(cell, (corner, couplings))| {
            cell.corners.iter().zip(couplings).flat_map(move |(other, coupling)| {
                self.corners[*other]
                    .iter()
                    .map(|(site, weight)| (*corner, *site, coupling.scaled(Vector::splat(*weight))))
            })
        })
    }

    #[inline]
    fn share_out(&self, corner: usize, force: Vector, forces: &mut [Vector]) {
        for (site, weight) in &self.corners[corner] {
            forces[*site] += *weight * force;
        }
    }
}

impl IrregularCell {
    /// area (g·v − σ:∇v), at the centroid of the `part` that is solid. `loads` is g at the corners.
    fn add_body(&mut self, part: SolidPart, loads: [Vector; 4]) {
        let shapes = shape_functions::values(part.centroid);
        let load: Vector = (0..4).map(|corner| shapes[corner] * loads[corner]).sum();
        for (corner, slope) in shape_functions::slopes(part.centroid).into_iter().enumerate() {
            self.load[corner] += part.area * shapes[corner] * load;
            for (coupling, shape) in self.couplings[corner].iter_mut().zip(shapes) {
                coupling.normal -= part.area * shape * slope;
                coupling.shear -= part.area * shape * vector(slope.y, slope.x);
            }
        }
    }

    /// Takes out what the lattice itself does in this cell. A link's stress is the mean of its two ends.
    fn subtract_truss(&mut self, is_solid: [bool; 4], loads: [Vector; 4]) {
        for corner in (0..4).filter(|corner| is_solid[*corner]) {
            self.load[corner] -= loads[corner] / 4.0;
        }
        let span = |[tail, head]: [usize; 2]| (CORNERS[head] - CORNERS[tail]).as_dvec2();
        let edges = EDGES.map(|ends| (ends, StressCoupling { normal: span(ends), shear: Vector::ZERO }));
        let diagonals =
            DIAGONALS.map(|(ends, sign)| (ends, StressCoupling { normal: Vector::ZERO, shear: sign * span(ends) }));
        for ([tail, head], pull) in edges.into_iter().chain(diagonals) {
            if !is_solid[tail] || !is_solid[head] {
                continue;
            }
            for (corner, sign) in [(head, 1.0), (tail, -1.0)] {
                for end in [tail, head] {
                    self.couplings[corner][end].normal += sign * pull.normal / 4.0;
                    self.couplings[corner][end].shear += sign * pull.shear / 4.0;
                }
            }
        }
    }

    /// Without this term a beam of n rows is too stiff by 2/n².
    fn add_bending(&mut self, piece: &WallPiece, nodes: SolidNodes) {
        for (at, length) in quadrature::along(piece.line, GAUSS_2) {
            let place = nodes.grid.in_cells(at);
            if is_sharp_tip(nodes, place) {
                continue;
            }
            let normal = piece.normal * length / nodes.grid.dx;
            let slopes = shape_functions::slopes(place - piece.cell.as_dvec2());
            for (couplings, of_v) in self.couplings.iter_mut().zip(slopes) {
                for (coupling, of_stress) in couplings.iter_mut().zip(slopes) {
                    coupling.normal += of_v * vector(normal.y * of_stress.y, normal.x * of_stress.x) / 6.0;
                    coupling.shear -= vector(of_v.y, of_v.x) * normal.dot(of_stress) / 12.0;
                }
            }
        }
    }
}

fn is_sharp_tip(nodes: SolidNodes, place: Vector) -> bool {
    let (least, reach) = SHARP_TIP;
    let cell = place.floor().as_isizevec2();
    let square = (-2..=3).flat_map(|j| (-2..=3).map(move |i| cell + NodeIndex::new(i, j)));
    let near = square.filter(|index| index.as_dvec2().distance_squared(place) < reach * reach - TIE);
    near.filter_map(|index| nodes.at(index)).nth(least - 1).is_none()
}

/// The cells with a piece of wall, and those with a solid and a void corner, row by row.
fn irregular_cells<'a>(inputs: &BalanceInputs<'a>) -> impl Iterator<Item = (NodeIndex, Vec<&'a WallPiece>)> + use<'a> {
    let nodes = inputs.body.nodes();
    let by_rows = |cell: NodeIndex| {
        let cell = nodes.grid.wrapped(cell);
        [cell.y, cell.x]
    };
    let mut cells: BTreeMap<[isize; 2], Vec<&WallPiece>> = BTreeMap::new();
    for piece in &inputs.body.pieces {
        cells.entry(by_rows(piece.cell)).or_default().push(piece);
    }
    for link in inputs.links {
        let around = CORNERS.map(|offset| nodes.grid.index(link.node) - offset);
        for cell in around.into_iter().filter(|cell| CORNERS.iter().any(|offset| nodes.at(*cell + *offset).is_none())) {
            cells.entry(by_rows(cell)).or_default();
        }
    }
    cells.into_iter().map(|([j, i], pieces)| (NodeIndex::new(i, j), pieces))
}

/// The solid part of a cell, with the cell as the unit square. A cell on a periodic side has a part at either end.
fn part_in_cell(region: &Region, grid: Grid, cell: NodeIndex) -> SolidPart {
    let square = Rectangle { origin: grid.point(cell.as_dvec2()), size: Vector::splat(grid.dx) };
    let mut area = 0.0;
    let mut moment = Vector::ZERO;
    for image in region.frame.images(region.periodic).map(|offset| square.moved(offset)) {
        if image.overlap(&region.frame).is_some() {
            let part = region.part_within(image);
            area += part.area;
            moment += part.area * (part.centroid - image.origin);
        }
    }
    let centroid = if area > 0.0 { moment / area / grid.dx } else { Vector::splat(0.5) };
    SolidPart { area: area / square.area(), centroid }
}
