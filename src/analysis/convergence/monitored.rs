//! The convergence of one quantity, such as the peak stress, as the lattice is refined.

use super::richardson::{self, ExtrapolatedLimit, LatticeValue};
use super::study::LatticeResult;
use crate::analysis::probes::quantity::Quantity;
use crate::geometry::Vector;
use crate::number::{brief_point, fitted_slope, per_cent};
use crate::scenario::Dimension;
use crate::scenario::Material;
use crate::uncertain::Uncertain;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) enum MonitoredQuantity {
    #[default]
    LargestDisplacement,
    Peak,
    /// At one of the points of the study.
    At(Vector, Quantity),
    /// Of the mode with this number.
    Frequency(usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ConvergenceTrend {
    /// Fewer than two lattices have a value.
    Unknown,
    Settles(ExtrapolatedLimit),
    /// The quantity is the peak stress of waves, and lies on a staircase wall.
    OnStaircase,
    /// The quantity is a stress at a singular corner. It grows as Δx to this negative power.
    Unbounded {
        order: Option<f64>,
    },
}

impl MonitoredQuantity {
    pub fn label(self) -> String {
        match self {
            Self::LargestDisplacement => "largest displacement".to_owned(),
            Self::Peak => "peak von Mises stress".to_owned(),
            Self::Frequency(number) => format!("frequency of mode {number}, by the static scheme"),
            Self::At(point, quantity) => format!("{} at {}", quantity.symbol(), brief_point(point, 6)),
        }
    }

    pub fn dimension(self) -> Dimension {
        match self {
            Self::LargestDisplacement => Dimension::Length,
            Self::Peak => Dimension::Stress,
            Self::Frequency(_) => Dimension::Frequency,
            Self::At(_, quantity) => quantity.dimension(),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::LargestDisplacement => "largest |u|",
            Self::Peak => "peak von Mises",
            Self::Frequency(_) => "frequency",
            Self::At(_, quantity) => quantity.symbol(),
        }
    }

    /// `None` for a point that was not probed on this lattice, or a peak on a staircase wall.
    pub fn value(self, row: &LatticeResult, material: &Material) -> Option<f64> {
        match self {
            Self::LargestDisplacement => Some(row.largest_displacement.value),
            Self::Peak => row.peak.map(|peak| peak.von_mises),
            Self::Frequency(number) => row.frequency.filter(|(of, _)| *of == number).map(|(_, frequency)| frequency),
            Self::At(point, quantity) => {
                row.points.iter().find(|probed| probed.at == point).map(|probed| quantity.of(probed.values, material))
            }
        }
    }

    fn is_unbounded(self, row: &LatticeResult) -> bool {
        match self {
            Self::LargestDisplacement | Self::Frequency(_) => false,
            Self::Peak => row.peak_is_singular,
            Self::At(point, quantity) => {
                !quantity.is_displacement() && row.points.iter().any(|probed| probed.at == point && probed.is_singular)
            }
        }
    }

    fn hidden(self, row: &LatticeResult) -> f64 {
        match self {
            Self::LargestDisplacement => row.hidden.u,
            Self::Peak => row.hidden.stress,
            Self::Frequency(_) => 0.0,
            Self::At(point, quantity) => {
                row.points.iter().find(|probed| probed.at == point).map_or(0.0, |probed| {
                    if quantity.is_displacement() { probed.hidden.u } else { probed.hidden.stress }
                })
            }
        }
    }

    fn error_of_fit(self, row: &LatticeResult) -> f64 {
        match self {
            Self::Peak => row.error_of_fit,
            Self::At(point, quantity) if !quantity.is_displacement() => {
                row.points.iter().find(|probed| probed.at == point).map_or(0.0, |probed| probed.error_of_fit)
            }
            _ => 0.0,
        }
    }

    /// On the lattices that have reached their steady state.
    pub fn values(self, rows: &[LatticeResult], material: &Material) -> Vec<LatticeValue> {
        let on_lattice =
            |row: &LatticeResult| Some(LatticeValue { spacing: row.spacing, value: self.value(row, material)? });
        rows.iter().filter(|row| row.is_settled).filter_map(on_lattice).collect()
    }

    pub fn trend(self, rows: &[LatticeResult], material: &Material) -> ConvergenceTrend {
        let values = self.values(rows, material);
        let finest = rows.iter().filter(|row| row.is_settled).max_by_key(|row| row.resolution);
        if self == Self::Peak && finest.is_some_and(|row| row.peak.is_none()) {
            return ConvergenceTrend::OnStaircase;
        }
        if finest.is_some_and(|row| self.is_unbounded(row)) {
            let logarithms = values.iter().map(|on_lattice| [on_lattice.spacing.ln(), on_lattice.value.abs().ln()]);
            return ConvergenceTrend::Unbounded { order: fitted_slope(&logarithms.collect::<Vec<_>>()) };
        }
        let Some((mut limit, finest)) = richardson::limit(values).zip(finest) else { return ConvergenceTrend::Unknown };
        limit.estimate.uncertainty = limit.estimate.uncertainty.max(self.error_of_fit(finest));
        // Lattices that all miss a small feature can converge towards a wrong value.
        match self.value(finest, material) {
            Some(value) if self.hidden(finest) > limit.estimate.uncertainty => {
                ConvergenceTrend::Settles(ExtrapolatedLimit {
                    estimate: Uncertain { value, uncertainty: self.hidden(finest) },
                    order: None,
                })
            }
            _ => ConvergenceTrend::Settles(limit),
        }
    }
}

impl ConvergenceTrend {
    /// `write` formats the limit with its uncertainty.
    pub fn in_words(self, write: fn(Uncertain) -> String) -> String {
        match self {
            Self::Unknown => "two lattices must run to their end for a limit".to_owned(),
            Self::OnStaircase => "no peak, since it lies on a staircase, where the stress does not converge".to_owned(),
            Self::Settles(ExtrapolatedLimit { estimate, order: Some(order) }) => {
                format!("limit {} by extrapolation, order {order:.2}", write(estimate))
            }
            Self::Settles(ExtrapolatedLimit { estimate, order: None }) => {
                format!(
                    "{} on the finest lattice; extrapolation needs three lattices that resolve it, in an even trend",
                    write(estimate)
                )
            }
            Self::Unbounded { order } => {
                let doubling = order.filter(|order| *order < 0.0).map(|order| (-order).exp2() - 1.0);
                let growth = doubling.map(|share| format!("; it grows by {} each time N doubles", per_cent(share, 2)));
                format!("no limit, since the true stress at that corner is infinite{}", growth.unwrap_or_default())
            }
        }
    }
}
