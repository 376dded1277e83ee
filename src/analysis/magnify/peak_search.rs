//! Finds the highest stress among all the places that could hold it, by branch and bound.

use std::sync::Arc;

use super::level::{Level, WholeBody};
use super::refinement::Refinement;
use crate::analysis::probes::extremes::PeakStress;
use crate::error::Result;
use crate::task::Task;

/// A resolved place could hold the peak if its stress at the nodes is this share of the highest.
const NEAR_THE_TOP: f64 = 0.8;
/// Places within this many cells of each other count as one.
const SAME_PLACE: f64 = 4.0;
/// Within this many cells of a singular corner, the stress is that corner's.
const REACH_OF_A_CORNER: f64 = 6.0;
/// At most this many places are looked at, and about this many boxes are solved.
const MOST_PLACES: usize = 64;
const MOST_BOXES: usize = 14;
/// A place is not worth a box if it could exceed the best by only this share.
const NEGLIGIBLE: f64 = 0.005;

pub(super) struct FoundPeak {
    pub refinement: Refinement,
    /// How far above it the stress could be at the places that were not refined.
    pub excess_elsewhere: f64,
}

/// The highest peak away from singular corners. If a corner has a higher stress on the lattice of the whole body, as
/// `corner_stress` says, the peak is at that corner. `show` is called with each new leader.
pub(super) fn find(body: &Arc<WholeBody>, task: &Task, show: &dyn Fn(&Refinement)) -> Result<FoundPeak> {
    let whole = &body.level;
    let corner = whole.corner_beside(whole.solution.peak.at);
    let corner_stress = if corner.is_some() { whole.solution.peak.von_mises } else { 0.0 };
    let mut open: Vec<Refinement> =
        candidates(whole).into_iter().map(|place| Refinement::of_peak_near(body, place)).collect();
    let mut best: Option<Refinement> = None;
    let mut solved = 0;
    loop {
        let to_beat = best.as_ref().map_or(corner_stress, |best| (1.0 + NEGLIGIBLE) * best.peak.von_mises);
        open.sort_by(|a, b| a.upper_bound.total_cmp(&b.upper_bound));
        let Some(mut next) = open.pop_if(|next| next.upper_bound > to_beat && solved < MOST_BOXES) else { break };
        // A place is given up as soon as it cannot win, or turns out to be a singular corner.
        while !next.is_complete() && next.upper_bound > to_beat && next.corner().is_none() {
            next.refine(task)?;
            solved += 1;
            if best.is_none() {
                show(&next);
            }
        }
        let least = best.as_ref().map_or(corner_stress, |best| best.peak.von_mises);
        if next.is_complete() && next.corner().is_none() && next.peak.von_mises > least {
            best = Some(next);
        }
    }
    let refinement = match best {
        Some(best) => best,
        None => complete(Refinement::of_peak_near(body, whole.solution.peak), task, show)?,
    };
    let excess_elsewhere = open.iter().map(|other| other.upper_bound - refinement.peak.von_mises).fold(0.0, f64::max);
    Ok(FoundPeak { refinement, excess_elsewhere })
}

pub(super) fn complete(mut refinement: Refinement, task: &Task, show: &dyn Fn(&Refinement)) -> Result<Refinement> {
    while !refinement.is_complete() {
        refinement.refine(task)?;
        show(&refinement);
    }
    Ok(refinement)
}

/// The unresolved features, and the local maxima that come near the highest. Each has an estimate of its stress.
fn candidates(whole: &Level) -> Vec<PeakStress> {
    let snapshot = whole.snapshot();
    let fields = &snapshot.fields;
    let spacing = whole.spacing();
    let stress = |node: usize| snapshot.problem.scenario.material.von_mises(fields.values(node));
    let is_clear = |node: &usize| {
        whole.corners.iter().all(|corner| corner.at.distance(fields.grid.position(*node)) > REACH_OF_A_CORNER * spacing)
    };
    let highest = fields.nodes().all().filter(is_clear).map(stress).fold(0.0, f64::max);
    let is_local_maximum = |node: &usize| {
        let place = fields.grid.in_cells(fields.grid.position(*node));
        fields.nodes().around(place, 1.5).iter().all(|(other, _)| stress(*other) <= stress(*node))
    };
    let nodes = fields.nodes();
    let maxima =
        nodes.all().filter(|node| stress(*node) >= NEAR_THE_TOP * highest).filter(is_clear).filter(is_local_maximum);
    let maxima = maxima.map(|node| PeakStress { von_mises: stress(node), at: fields.grid.position(node) });
    let mut places: Vec<PeakStress> = whole.unresolved.iter().copied().chain(maxima).collect();
    places.sort_by(|a, b| b.von_mises.total_cmp(&a.von_mises));
    let mut distinct: Vec<PeakStress> = Vec::new();
    for place in places {
        if distinct.len() < MOST_PLACES
            && distinct.iter().all(|other| other.at.distance(place.at) > SAME_PLACE * spacing)
        {
            distinct.push(place);
        }
    }
    distinct
}
