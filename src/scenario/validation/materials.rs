//! The rules for heat and for regions of another material.

use super::Bounds;
use crate::error::{Error, Result};
use crate::geometry::Axis;
use crate::key::ContourKey;
use crate::notice::Notice;
use crate::number::brief;
use crate::remedy::Remedy;
use crate::scenario::MeanLoad;
use crate::scenario::limits::{MAX_CONTRAST, MAX_PERIODS_OF_A_REGION, MAX_REGIONS};
use crate::scenario::{Scenario, WallRules};

impl Scenario {
    pub(super) fn validate_values_of_regions(&self) -> Result<()> {
        if self.regions.len() > MAX_REGIONS {
            let problem = format!("there are {}, and the limit is {MAX_REGIONS}: remove some", self.regions.len());
            return Err(Error::at_key("region", problem));
        }
        for (index, region) in self.regions.iter().enumerate() {
            let values = [
                ("young", region.young, Bounds::POSITIVE),
                ("nu", region.nu, Bounds::nu(self.material.plane)),
                ("expansion", region.expansion, Bounds::ANY),
                ("density", region.density, Bounds::POSITIVE),
            ];
            for (name, value, bounds) in values {
                let key = format!("{}.{name}", ContourKey::Region(index));
                value.map_or(Ok(()), |value| bounds.check(&key, value))?;
            }
        }
        Ok(())
    }

    pub(super) fn validate_regions(&self) -> Result<()> {
        let frame = self.rectangle();
        for (index, region) in self.regions.iter().enumerate() {
            let size = region.contour.shape.bounds().size;
            let is_too_long =
                |axis: Axis| self.periodic()[axis] && size[axis] > MAX_PERIODS_OF_A_REGION * frame.size[axis];
            if Axis::BOTH.into_iter().any(is_too_long) {
                let problem = format!(
                    "is over {MAX_PERIODS_OF_A_REGION} periods long. A layer needs to reach only from side to side: shorten it"
                );
                return Err(Error::at_key(&ContourKey::Region(index).to_string(), problem));
            }
        }
        if self.is_composite() && self.lattice.walls == WallRules::Plain {
            let problem = "the plain walls leak force, so they cannot bond two materials. Leave this key out";
            return Err(Error::at_key("lattice.walls", problem).with_remedy(Some(Remedy::BalancedWalls)));
        }
        self.validate_contrast()
    }

    fn validate_contrast(&self) -> Result<()> {
        let [mut least, mut most] = [self.material.young; 2];
        for (index, young) in self.regions.iter().enumerate().filter_map(|(index, region)| Some((index, region.young?)))
        {
            least = least.min(young);
            most = most.max(young);
            if most > MAX_CONTRAST * least {
                let problem = format!(
                    "one material is {} times as stiff as another, and round-off sets the limit at {}. Check the \
                     units, or bring the two closer. For no material at all, use a hole",
                    brief(most / least, 2),
                    brief(MAX_CONTRAST, 1)
                );
                return Err(Error::at_key(&format!("{}.young", ContourKey::Region(index)), problem));
            }
        }
        Ok(())
    }

    /// Heat, a mean load and regions belong to the static scheme, and the first two exclude an exact solution.
    pub(super) fn validate_static_features(&self) -> Result<()> {
        let of_temperature = (!self.temperature.is_zero()).then_some("load.temperature");
        let load = of_temperature.or(self.mean_load.map(MeanLoad::key));
        let refusal = |key: &str, problem: &str| Error::at_key(key, problem).with_remedy(Some(Remedy::Statics));
        match load {
            _ if self.is_dynamic() && !self.regions.is_empty() => Err(refusal(
                "region[1]",
                "the scheme for waves takes only one material, since each would need its own time step. Remove the \
                 regions, or solve for statics or modes",
            )),
            Some(key) if self.is_dynamic() && !self.vibrates_freely() => {
                Err(refusal(key, "is a static load, which waves do not take. Remove it, or solve for statics"))
            }
            Some(key) if self.exact.is_some() => Err(Error::at_key(
                key,
                "cannot be combined with [exact], from which the load follows: remove one of the two",
            )),
            _ if self.temperature.uses_time() => {
                Err(Error::at_key("load.temperature", "uses the time t, and a static problem has none. Take t out"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn heat_without_effect(&self) -> Option<Notice> {
        if !self.is_heated() || self.materials().iter().any(|material| material.expansion != 0.0) {
            return None;
        }
        let text =
            "The temperature has no effect, since the coefficient of expansion α is 0. Steel has 12e-6 per degree.";
        let likely = self.material.known().map(|known| Remedy::Expansion(known.expansion));
        Some(Notice::new(text).offering(likely))
    }

    /// `has_bond` says for each region whether its rim parts two materials anywhere.
    pub(crate) fn idle_regions(&self, has_bond: impl Fn(usize) -> bool) -> Vec<Notice> {
        if self.is_submodel() {
            return Vec::new();
        }
        let notice = |index: usize| {
            let key = ContourKey::Region(index);
            if self.regions[index].material(&self.material) == self.material {
                let text = format!("{key} has the same material as the body, so it changes nothing.");
                return Notice::about(key, text).into_note();
            }
            let text = format!(
                "{key} has no bond with another material. It covers the whole body or none of it, or lies within \
                 a hole or another region. Move or remove it."
            );
            Notice::about(key, text)
        };
        (0..self.regions.len()).filter(|index| !has_bond(*index)).map(notice).collect()
    }
}
