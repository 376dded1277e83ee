//! The switch for a body's own weight. It adds a term to the formula of the load, or takes it out again.

use crate::scenario::Scenario;
use crate::scenario::formula::Formula;

/// The acceleration of gravity in m/s² and in mm/s², times the density.
const WEIGHTS: [&str; 2] = ["9.81*density", "9810*density"];

impl Scenario {
    pub(crate) fn has_own_weight(&self) -> bool {
        self.load_without_weight().is_some()
    }

    /// The rest of the formula for by, if that ends with the weight.
    fn load_without_weight(&self) -> Option<&str> {
        let rest = WEIGHTS.iter().find_map(|weight| self.load[1].text().strip_suffix(weight))?;
        Some(rest.trim_end().strip_suffix('-')?.trim_end())
    }

    /// A formula that would become too long stays as it is.
    pub(crate) fn switch_own_weight(&mut self) {
        let weight = WEIGHTS[usize::from(!self.material.is_in_pascals())];
        let text = match self.load_without_weight() {
            Some("") => "0".to_owned(),
            Some(rest) => rest.to_owned(),
            None if self.load[1].is_zero() => format!("-{weight}"),
            None if self.load[1].can_jump() => format!("({}) - {weight}", self.load[1].text()),
            None => format!("{} - {weight}", self.load[1].text()),
        };
        if let Ok(formula) = Formula::parse(&text) {
            self.load[1] = formula;
        }
    }
}
