//! Richardson extrapolation: if v = v∞ + C Δx^p, three lattices determine both the limit v∞ and the order p.

use crate::analysis::uncertainty::richardson::{ROACHES_MARGIN, error_per_change};
use crate::uncertain::Uncertain;

/// An order outside this range comes from scatter, and not from convergence.
const ORDERS: [f64; 2] = [0.3, 5.0];
const ORDER_STEP: f64 = 0.002;
/// Values follow a power law if no step between them misses it by more than this factor.
pub(super) const MOST_MISFIT: f64 = 1.3;
/// The coarsest lattice may not follow the power law yet. If it is left out, the others must fit within this factor.
const CLOSE_FIT: f64 = 1.1;
/// Values within this share of each other differ by round-off.
const SAME: f64 = 1e-8;

/// A value on the lattice with this spacing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LatticeValue {
    pub spacing: f64,
    pub value: f64,
}

/// The limit of a value as the lattice is refined.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ExtrapolatedLimit {
    pub estimate: Uncertain,
    /// `None` if the values follow no power law. The estimate is then the value on the finest lattice.
    pub order: Option<f64>,
}

/// How far a result has moved between two lattices.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LatticeDifference {
    pub spacings: [f64; 2],
    pub size: f64,
}

/// The order p for which C Δx^p fits the changes best, and the factor by which the worst change misses that fit.
pub(crate) fn observed_order(changes: &[LatticeDifference]) -> Option<(f64, f64)> {
    if changes.len() < 2 || changes.iter().any(|change| !change.size.is_normal() || change.size < 0.0) {
        return None;
    }
    // ln C from each change, minus the mean of all.
    let misfits = |order: f64| {
        let constant = move |LatticeDifference { spacings: [a, b], size }: &LatticeDifference| {
            (size / (a.powf(order) - b.powf(order)).abs()).ln()
        };
        let mean = changes.iter().map(constant).sum::<f64>() / changes.len() as f64;
        changes.iter().map(move |change| constant(change) - mean)
    };
    let squares = |order: f64| misfits(order).map(|misfit| misfit * misfit).sum::<f64>();
    let count = ((ORDERS[1] - ORDERS[0]) / ORDER_STEP) as usize;
    let order_at = |index: usize| ORDERS[0] + ORDER_STEP * index as f64;
    let best = (0..=count).min_by(|a, b| squares(order_at(*a)).total_cmp(&squares(order_at(*b))))?;
    let order = order_at(best);
    (best > 0 && best < count).then(|| (order, misfits(order).map(f64::abs).fold(0.0, f64::max).exp()))
}

/// `None` with fewer than two lattices.
pub(crate) fn limit(mut values: Vec<LatticeValue>) -> Option<ExtrapolatedLimit> {
    values.sort_by(|a, b| b.spacing.total_cmp(&a.spacing));
    values.dedup_by_key(|on_lattice| on_lattice.spacing);
    let [before, finest] = *values.last_chunk()?;
    let last_step = finest.value - before.value;
    let change = |pair: &[LatticeValue]| LatticeDifference {
        spacings: [pair[0].spacing, pair[1].spacing],
        // A step against the direction of the last one is negative, and fits no power law.
        size: (pair[1].value - pair[0].value) * last_step.signum(),
    };
    let changes: Vec<LatticeDifference> = values.windows(2).map(change).collect();
    let has_moved = last_step.abs() > SAME * finest.value.abs();
    let fit = |changes: &[LatticeDifference], most: f64| observed_order(changes).filter(|(_, misfit)| *misfit <= most);
    // Any two changes fit some order, so at least three must remain.
    let without_the_coarsest = || if changes.len() > 3 { fit(&changes[1..], CLOSE_FIT) } else { None };
    let order =
        if has_moved { fit(&changes, MOST_MISFIT).or_else(without_the_coarsest).map(|(order, _)| order) } else { None };

    let estimate = if let Some(order) = order {
        let left = last_step * error_per_change(before.spacing / finest.spacing, order);
        Uncertain { value: finest.value + left, uncertainty: ROACHES_MARGIN * left.abs() }
    } else {
        let scatter = values.iter().rev().take(4).map(|other| (other.value - finest.value).abs());
        Uncertain { value: finest.value, uncertainty: ROACHES_MARGIN * scatter.fold(0.0, f64::max) }
    };
    Some(ExtrapolatedLimit { estimate, order })
}

#[test]
fn a_power_law_is_found_and_scatter_is_not_taken_for_one() {
    let on_lattices = |value: &dyn Fn(f64) -> f64| {
        let spacings = [32.0, 48.0, 64.0, 96.0, 128.0].map(f64::recip);
        limit(spacings.map(|spacing| LatticeValue { spacing, value: value(spacing) }).into()).unwrap()
    };
    for order in [0.5, 1.1, 2.0, 4.0] {
        let found = on_lattices(&|spacing| 7.0 - (20.0 * spacing).powf(order));
        assert!((found.order.unwrap() - order).abs() < 2e-3 && (found.estimate.value - 7.0).abs() < 2e-3, "{found:?}");
    }
    assert_eq!(on_lattices(&|spacing| 7.0 + spacing * (1.7 / spacing).sin()).order, None);
    assert_eq!(on_lattices(&|spacing| spacing.powf(-0.4)).order, None);
    assert_eq!(
        on_lattices(&|_| 7.0),
        ExtrapolatedLimit { estimate: Uncertain { value: 7.0, uncertainty: 0.0 }, order: None }
    );
}
