//! Material values that an analysis needs, and that no default can stand in for.
//!
//! They are asked for when the scenario is solved, so a file without them still opens.

use crate::error::{Error, Result};
use crate::key::ContourKey;
use crate::notice::Notice;
use crate::number::brief;
use crate::remedy::Remedy;
use crate::scenario::formula::Formula;
use crate::scenario::{MaterialRegion, Scenario, Units};

/// In kg/m³, the densities of all solids lie well within these bounds. In t/mm³ they are 10¹² times smaller.
const DENSITIES: [f64; 2] = [1e-2, 1e6];
const PER_TONNE_AND_MILLIMETRE: f64 = 1e-12;
/// In MPa, no solid is as stiff as this.
const STIFFEST: f64 = 5e6;

impl Scenario {
    /// Whether a load or a wall has `density` in its formula.
    pub(crate) fn has_weight(&self) -> bool {
        self.load.iter().chain(self.walls().flat_map(|(_, wall)| wall.formulas())).any(Formula::uses_density)
    }

    /// Refuses a weight without the densities, and heat without the expansions.
    pub(crate) fn check_needs_of_the_loads(&self) -> Result<()> {
        let mut others = self.exact.iter().flatten().chain([&self.temperature]).chain(&self.initial);
        let is_used_elsewhere = others.any(Formula::uses_density);
        if is_used_elsewhere && self.is_composite() {
            let problem = "with several materials, `density` can stand only in bx, by and the walls. Put in a number";
            return Err(Error::at_key("region", problem));
        }
        if (self.has_weight() || is_used_elsewhere) && self.material.density.is_none() && !self.is_dynamic() {
            let problem =
                "is missing, and a formula uses it. Steel has 7850 with m and Pa, and 7.85e-9 with mm and MPa";
            let likely = self.material.known().map_or(1.0, |known| known.density);
            return Err(Error::at_key("material.density", problem).with_remedy(Some(Remedy::Density(likely))));
        }
        if self.has_weight() {
            self.check_densities_of_regions("its weight needs it")?;
        }
        let expands = self.is_heated() && self.materials().iter().any(|material| material.expansion != 0.0);
        let Some(index) = self.region_without(|region| region.expansion).filter(|_| expands) else { return Ok(()) };
        let likely = self.likely_for(index).map_or(self.material.expansion, |known| known.expansion);
        let remedy = Remedy::ExpansionOfRegion(index, likely);
        Err(missing(index, "expansion", "heat needs it", self.material.expansion).with_remedy(Some(remedy)))
    }

    /// `reason` says what needs them.
    pub(crate) fn check_densities_of_regions(&self, reason: &str) -> Result<()> {
        let Some(index) = self.region_without(|region| region.density) else { return Ok(()) };
        let likely = self.likely_for(index).map_or(self.material.density(), |known| known.density);
        let remedy = Remedy::DensityOfRegion(index, likely);
        Err(missing(index, "density", reason, self.material.density()).with_remedy(Some(remedy)))
    }

    /// A region with a modulus of its own is another material, so it cannot be taken to share this value.
    fn region_without(&self, value: fn(&MaterialRegion) -> Option<f64>) -> Option<usize> {
        let is_another_material = |region: &MaterialRegion| region.young.is_some_and(|own| own != self.material.young);
        self.regions.iter().position(|region| is_another_material(region) && value(region).is_none())
    }

    fn likely_for(&self, region: usize) -> Option<crate::scenario::materials::NamedMaterial> {
        self.material.listed_like(&self.regions[region].material(&self.material))
    }

    /// Warns of a density or a modulus that no solid has in the named units.
    pub(super) fn mixed_units(&self) -> Option<Notice> {
        let units = self.material.units;
        let materials = self.materials();
        let is_in_kilograms = |density: &f64| (DENSITIES[0]..DENSITIES[1]).contains(density);
        let mut densities = materials.iter().filter_map(|material| material.density);
        let (key, given, likely, right) = match units {
            Units::Unnamed => return None,
            Units::Metres => {
                let given = densities.find(|density| is_in_kilograms(&(density / PER_TONNE_AND_MILLIMETRE)))?;
                ("density", given, "t/mm³", given / PER_TONNE_AND_MILLIMETRE)
            }
            Units::Millimetres => {
                if let Some(given) = densities.find(is_in_kilograms) {
                    ("density", given, "kg/m³", given * PER_TONNE_AND_MILLIMETRE)
                } else {
                    let given = materials.iter().map(|material| material.young).find(|young| *young > STIFFEST)?;
                    ("modulus", given, "Pa", given / 1e6)
                }
            }
        };
        let text = format!(
            "The {key} {} seems to be in {likely}, but the units are {}. In those it is {}.",
            brief(given, 4),
            units.in_words(),
            brief(right, 4)
        );
        let of_the_body =
            (self.material.density == Some(given)).then(|| Remedy::Density(crate::number::round(right, 10)));
        Some(Notice::new(text).offering(of_the_body))
    }
}

fn missing(region: usize, name: &str, reason: &str, of_the_body: f64) -> Error {
    let problem = format!(
        "has a modulus of its own but no {name}, and {reason}. Give it one: the body has {name} = {}",
        brief(of_the_body, 6)
    );
    Error::at_key(&ContourKey::Region(region).to_string(), problem)
}
