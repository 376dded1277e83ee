//! Divides the reaction at each held site among the supports that hold it. In lattice units.
//!
//! Each support takes what its own traction σ n accounts for, and a share of the remainder.

use std::collections::BTreeMap;

use super::StaticWalls;
use super::balance::StressCoupling;
use super::sites::{SiteWeights, weighted_sum};
use crate::geometry::Vector;
use crate::solver::lattice::grid::{Grid, NodeIndex};
use crate::solver::lattice::shape_functions;
use crate::solver::loads::quadrature::{self, GAUSS_2};
use crate::stress::Stress;

#[derive(Debug)]
pub(super) struct Supports {
    pub cells: Vec<SupportCell>,
    pub shares: Vec<SupportShare>,
}

/// The part of one support in one cell.
#[derive(Debug)]
pub(super) struct SupportCell {
    pub wall: usize,
    pub index: NodeIndex,
    pub corners: [SiteWeights; 4],
    holds: [bool; 2],
    /// ∫ N N′ n ds, for the shape functions of each pair of corners.
    normals: [[Vector; 4]; 4],
}

/// One support's share in the remainder at a site, along each axis.
#[derive(Debug)]
pub(super) struct SupportShare {
    pub wall: usize,
    pub site: usize,
    pub share: Vector,
    /// A cell in which the support holds the site.
    pub cell: NodeIndex,
}

/// What the supports put on the body.
pub(super) struct SupportForces {
    /// ∫ σ n N ds, on each corner of each of the [`Supports::cells`].
    pub tractions: Vec<[Vector; 4]>,
    /// For each of the [`Supports::shares`].
    pub remainders: Vec<Vector>,
}

impl Supports {
    pub fn of(walls: &StaticWalls, grid: Grid) -> Self {
        let mut cells = Vec::new();
        // ∫ |N| ds along each axis that is held, by site and wall.
        let mut reaches: BTreeMap<(usize, usize), (Vector, NodeIndex)> = BTreeMap::new();
        for run in walls.supports.chunk_by(|a, b| (a.0.wall, a.0.cell, a.1) == (b.0.wall, b.0.cell, b.1)) {
            let (first, holds) = run[0];
            let mut normals = [[Vector::ZERO; 4]; 4];
            let mut lengths = [0.0; 4];
            for (piece, _) in run {
                for (at, length) in quadrature::along(piece.line, GAUSS_2) {
                    let shapes = shape_functions::values(grid.in_cells(at) - piece.cell.as_dvec2());
                    for (corner, shape) in shapes.into_iter().enumerate() {
                        let weight = shape * length / grid.dx;
                        lengths[corner] += weight.abs();
                        (0..4).for_each(|other| normals[corner][other] += weight * shapes[other] * piece.normal);
                    }
                }
            }
            let corners = walls.wall_step.balance.corners_of(&first, grid);
            // A node can be held although its shape function is zero on the wall.
            let least = 1e-9 * lengths.iter().sum::<f64>();
            for (sites, length) in corners.iter().zip(lengths) {
                for (site, weight) in sites {
                    let reach = Vector::splat(weight.abs() * length + least);
                    reaches.entry((*site, first.wall)).or_insert((Vector::ZERO, first.cell)).0 +=
                        Vector::select(holds.into(), reach, Vector::ZERO);
                }
            }
            cells.push(SupportCell { wall: first.wall, index: first.cell, corners, holds, normals });
        }
        let mut totals = vec![Vector::splat(f64::MIN_POSITIVE); walls.wall_step.sites.len()];
        for ((site, _), (reach, _)) in &reaches {
            totals[*site] += *reach;
        }
        let share = |((site, wall), (reach, cell)): ((usize, usize), (Vector, _))| SupportShare {
            wall,
            site,
            share: reach / totals[site],
            cell,
        };
        Self { cells, shares: reaches.into_iter().map(share).collect() }
    }

    /// From the true `stress` and the `missing` force W − P at each site.
    pub fn forces(&self, stress: &[Stress], missing: &[Vector]) -> SupportForces {
        let tractions: Vec<[Vector; 4]> = self.cells.iter().map(|cell| cell.tractions(stress)).collect();
        let mut remainders: Vec<Vector> = missing.iter().map(|missing| -*missing).collect();
        for (cell, forces) in self.cells.iter().zip(&tractions) {
            for (sites, force) in cell.corners.iter().zip(forces) {
                for (site, weight) in sites {
                    remainders[*site] -= *weight * *force;
                }
            }
        }
        SupportForces { tractions, remainders: self.shares.iter().map(|of| of.share * remainders[of.site]).collect() }
    }
}

impl SupportCell {
    /// The terms of the traction on one corner: each site whose stress takes part, and the force that it gives.
    pub fn forces_on(&self, corner: usize) -> impl Iterator<Item = (usize, StressCoupling)> {
        let held = Vector::from(self.holds.map(f64::from));
        self.corners.iter().zip(self.normals[corner]).flat_map(move |(sites, normal)| {
            sites.iter().map(move |(site, weight)| (*site, StressCoupling::across(normal).scaled(*weight * held)))
        })
    }

    fn tractions(&self, stress: &[Stress]) -> [Vector; 4] {
        let at_corners = self.corners.each_ref().map(|sites| weighted_sum(sites, |site| stress[site]));
        self.normals.map(|normals| {
            let force = (0..4).map(|other| at_corners[other].traction(normals[other])).sum();
            Vector::select(self.holds.into(), force, Vector::ZERO)
        })
    }
}
