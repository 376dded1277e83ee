//! Finds the highest stress among all the places that could hold it, by branch and bound.

use std::sync::Arc;

use super::level::{Level, WholeBody};
use super::refinement::Refinement;
use crate::analysis::probes::corners::is_beside;
use crate::analysis::probes::extremes::PeakStress;
use crate::analysis::probes::peak_search::PeakSearch;
use crate::error::Result;
use crate::task::Task;

/// A local maximum could be the peak if the whole body shows this share of the highest there.
const NEAR_THE_TOP: f64 = 0.96;
/// Places within this many cells of each other count as one.
const SAME_PLACE: f64 = 4.0;
/// At most this many places are looked at, and about this many boxes are solved.
const MOST_PLACES: usize = 64;
const MOST_BOXES: usize = 14;
/// A place is not worth a box if it could exceed the best by only this share.
const NEGLIGIBLE: f64 = 0.005;

pub(super) struct FoundPeak {
    pub refinement: Refinement,
    /// The most that the stress could be at the places that were not refined.
    pub most_elsewhere: f64,
}

/// The highest peak away from singular corners. If a corner has a higher stress on the lattice of the whole body, as
/// `corner_stress` says, the peak is at that corner. `show` is called with each new leader.
pub(super) fn find(body: &Arc<WholeBody>, task: &Task, show: &dyn Fn(&Refinement)) -> Result<FoundPeak> {
    let whole = &body.level;
    let corner_stress = whole.solution.corner_at_peak().map_or(0.0, |_| whole.solution.peak.von_mises);
    let mut open = candidates(body, corner_stress);
    let mut best: Option<Refinement> = None;
    let mut solved = 0;
    loop {
        let to_beat = best.as_ref().map_or(corner_stress, |best| (1.0 + NEGLIGIBLE) * best.peak.von_mises);
        open.sort_by(|a, b| a.upper_bound.total_cmp(&b.upper_bound));
        let Some(mut next) = open.pop_if(|next| next.upper_bound > to_beat && solved < MOST_BOXES) else { break };
        // A place is given up as soon as it cannot win, or turns out to be a singular corner.
        while !next.is_complete() && next.upper_bound > to_beat && !next.is_at_a_corner() {
            next.refine(task)?;
            solved += 1;
            if best.is_none() {
                show(&next);
            }
        }
        let least = best.as_ref().map_or(corner_stress, |best| best.peak.von_mises);
        if next.is_complete() && !next.is_at_a_corner() && next.peak.von_mises > least {
            best = Some(next);
        }
    }
    let refinement = match best {
        Some(best) => best,
        None => complete(Refinement::of_peak_near(body, whole.solution.peak, 0.0), task, show)?,
    };
    let most_elsewhere = open.iter().map(|other| other.upper_bound).fold(0.0, f64::max);
    Ok(FoundPeak { refinement, most_elsewhere })
}

pub(super) fn complete(mut refinement: Refinement, task: &Task, show: &dyn Fn(&Refinement)) -> Result<Refinement> {
    while !refinement.is_complete() {
        refinement.refine(task)?;
        show(&refinement);
    }
    Ok(refinement)
}

/// The unresolved places, and the local maxima that come near the highest.
fn candidates(body: &Arc<WholeBody>, corner_stress: f64) -> Vec<Refinement> {
    let Level { solution, unresolved, .. } = &body.level;
    let search = PeakSearch::new(&solution.snapshot, &|_| true);
    let maxima = search
        .into_iter()
        .flat_map(|search| search.highest(&solution.singularities, NEAR_THE_TOP * corner_stress, NEAR_THE_TOP));
    let is_clear =
        |top: &PeakStress| !solution.singularities.iter().any(|place| is_beside(place, top.at, body.level.spacing()));
    let mut places: Vec<(PeakStress, f64)> =
        maxima.filter(is_clear).map(|top| (top, top.von_mises / NEAR_THE_TOP)).collect();
    places.extend(unresolved.iter().map(|place| (*place, place.von_mises)));
    places.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut distinct: Vec<Refinement> = Vec::new();
    for (place, bound) in places {
        let is_apart = |other: &Refinement| other.peak.at.distance(place.at) > SAME_PLACE * body.level.spacing();
        if distinct.len() < MOST_PLACES && distinct.iter().all(is_apart) {
            distinct.push(Refinement::of_peak_near(body, place, bound));
        }
    }
    distinct
}
