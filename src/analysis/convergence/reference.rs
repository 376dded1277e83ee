//! Errors for a body that has no reference solution: against its finest lattice, or a Richardson extrapolation.

use super::richardson::{LatticeDifference, observed_order};
use crate::analysis::probes::interpolation::at_nodes_of;
use crate::analysis::probes::snapshot::Snapshot;
use crate::analysis::uncertainty::richardson::error_per_change;
use crate::solver::{Errors, FieldSizes, Fields, ReferenceKind};

/// A stress below this fraction of the stress scale of the displacement is the round-off of a rigid motion.
const RIGID_STRESS: f64 = 1e-8;
/// Lattices that differ by less than this share agree, and show no order.
pub(super) const AGREEMENT: f64 = 1e-8;
/// A norm may miss its power law by this factor. Curved walls scatter it more than a single number.
const MOST_MISFIT: f64 = 1.4;

pub(super) struct RichardsonReference<'a> {
    finest: &'a Snapshot,
    scale: FieldSizes,
    extrapolation: Option<Extrapolation<'a>>,
}

/// The limit is finest + share · (finest − partner).
struct Extrapolation<'a> {
    partner: &'a Snapshot,
    shares: FieldSizes,
}

impl<'a> RichardsonReference<'a> {
    /// From steady states. `None` if there are none.
    pub fn new(lattices: &[&'a Snapshot]) -> Option<Self> {
        let spacing = |snapshot: &Snapshot| snapshot.fields.grid.dx;
        let finest = *lattices.iter().min_by(|a, b| spacing(a).total_cmp(&spacing(b)))?;
        let size = finest.fields.rms();
        let u = size.u.max(f64::MIN_POSITIVE);
        let possible = finest.problem.stress_for(u).max(f64::MIN_POSITIVE);
        let scale =
            FieldSizes { u, stress: if size.stress > RIGID_STRESS * possible { size.stress } else { possible } };
        let mut reference = Self { finest, scale, extrapolation: None };

        let coarser: Vec<&Snapshot> =
            lattices.iter().copied().filter(|other| spacing(other) > spacing(finest)).collect();
        let distances: Vec<Errors> = coarser.iter().map(|other| reference.errors(&other.fields)).collect();
        let order = |norm: fn(&Errors) -> f64| {
            let change = |(other, distance): (&&Snapshot, &Errors)| LatticeDifference {
                spacings: [spacing(other), spacing(finest)],
                size: if norm(distance) > AGREEMENT { norm(distance) } else { 0.0 },
            };
            let (order, misfit) = observed_order(&coarser.iter().zip(&distances).map(change).collect::<Vec<_>>())?;
            (misfit <= MOST_MISFIT).then_some(order)
        };
        // The partner is about twice as coarse. A finer one would magnify the scatter, and a coarser one may not follow
        // the power law yet.
        let from_double = |other: &Snapshot| (spacing(other) / (2.0 * spacing(finest))).ln().abs();
        let partner = coarser.iter().copied().min_by(|a, b| from_double(a).total_cmp(&from_double(b)));
        if let (Some(partner), Some(u), Some(stress)) = (partner, order(|e| e.u_l2), order(|e| e.stress_l2)) {
            let share = |order: f64| error_per_change(spacing(partner) / spacing(finest), order);
            reference.extrapolation =
                Some(Extrapolation { partner, shares: FieldSizes { u: share(u), stress: share(stress) } });
        }
        // Extrapolation magnifies scatter. It has done harm if a finer lattice now seems worse than a coarser one.
        if reference.extrapolation.is_some() && !reference.improves_along(lattices) {
            reference.extrapolation = None;
        }
        Some(reference)
    }

    fn improves_along(&self, lattices: &[&Snapshot]) -> bool {
        let mut lattices = lattices.to_vec();
        lattices.sort_by_key(|snapshot| snapshot.fields.grid.nx);
        let errors: Vec<Errors> = lattices.iter().map(|snapshot| self.errors(&snapshot.fields)).collect();
        errors.is_sorted_by(|coarse, fine| fine.u_l2 <= coarse.u_l2 && fine.stress_l2 <= coarse.stress_l2)
    }

    /// The spacing of the lattice that serves as the reference. Zero if the reference is extrapolated.
    pub fn spacing(&self) -> f64 {
        if self.extrapolation.is_some() { 0.0 } else { self.finest.fields.grid.dx }
    }

    pub fn origin(&self) -> ReferenceKind {
        if self.extrapolation.is_some() { ReferenceKind::Extrapolated } else { ReferenceKind::Finest }
    }

    pub fn errors(&self, fields: &Fields) -> Errors {
        let mut reference = at_nodes_of(fields, &self.finest.fields);
        if let Some(Extrapolation { partner, shares }) = &self.extrapolation {
            let coarse = at_nodes_of(fields, &partner.fields);
            let by_plane = [shares.u, shares.u, shares.stress, shares.stress, shares.stress];
            for ((plane, coarse), share) in reference.planes.iter_mut().zip(coarse.planes).zip(by_plane) {
                for (value, coarse) in plane.iter_mut().zip(coarse) {
                    *value += share * (*value - coarse);
                }
            }
        }
        fields.errors(&reference, self.scale)
    }
}
