//! The local maximum of a field, by a compass search: it steps along the axes, and halves its step when no way leads up.

use super::extremes::Maximum;
use crate::geometry::Vector;

/// The search ends when its steps have shrunk to this share of the first.
const LAST_STEP: f64 = 0.04;
const MOST_STEPS: usize = 200;
/// A step must gain this share, so that the search does not wander over a plateau.
const LEAST_GAIN: f64 = 1e-5;

/// `read` gives the field at a point, or at the nearest point that it has. It returns `None` where the search must not go.
pub(super) fn climb(mut top: Maximum, first_step: f64, read: impl Fn(Vector) -> Option<Maximum>) -> Maximum {
    let mut step = first_step;
    for _ in 0..MOST_STEPS {
        let tried = [Vector::X, Vector::Y, Vector::NEG_X, Vector::NEG_Y]
            .into_iter()
            .filter_map(|way| read(top.at + step * way));
        match tried.filter(|next| next.value > (1.0 + LEAST_GAIN) * top.value).reduce(Maximum::or_larger) {
            Some(next) => top = next,
            None if step > LAST_STEP * first_step => step /= 2.0,
            None => break,
        }
    }
    top
}
