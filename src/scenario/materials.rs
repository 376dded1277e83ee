//! Typical values for common materials.

use super::Dimension;
use super::{Bounds, Material, Plane, Units};
use crate::number::round;
use crate::number::typeset;

/// Unless the units are named, a Young's modulus of at least this is taken to be in Pa. No solid reaches it in MPa, and
/// almost all do in Pa.
const LEAST_IN_PASCALS: f64 = 1.5e6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct NamedMaterial {
    pub name: &'static str,
    pub young: f64,
    pub nu: f64,
    pub density: f64,
    /// Per kelvin.
    pub expansion: f64,
}

/// In mm, N, MPa and s, so with densities in t/mm³.
const MATERIALS: [NamedMaterial; 8] = [
    NamedMaterial { name: "steel", young: 210e3, nu: 0.3, density: 7.85e-9, expansion: 12e-6 },
    NamedMaterial { name: "aluminium", young: 70e3, nu: 0.33, density: 2.7e-9, expansion: 23e-6 },
    NamedMaterial { name: "brass", young: 100e3, nu: 0.34, density: 8.5e-9, expansion: 19e-6 },
    NamedMaterial { name: "concrete", young: 30e3, nu: 0.2, density: 2.4e-9, expansion: 10e-6 },
    NamedMaterial { name: "glass", young: 70e3, nu: 0.22, density: 2.5e-9, expansion: 9e-6 },
    NamedMaterial { name: "epoxy", young: 3500.0, nu: 0.35, density: 1.2e-9, expansion: 60e-6 },
    NamedMaterial { name: "acrylic", young: 3200.0, nu: 0.37, density: 1.18e-9, expansion: 70e-6 },
    NamedMaterial { name: "rubber", young: 2.0, nu: 0.49, density: 1.1e-9, expansion: 200e-6 },
];

impl Material {
    pub fn modulus_unit(&self) -> &'static str {
        if self.is_in_pascals() { "Pa" } else { "MPa" }
    }

    pub(super) fn is_in_pascals(&self) -> bool {
        match self.units {
            Units::Unnamed => self.young >= LEAST_IN_PASCALS,
            named => named == Units::Metres,
        }
    }

    /// The listed materials in the units that this one seems to use, so that choosing one keeps the units.
    pub fn alternatives(&self) -> [NamedMaterial; 8] {
        let in_si = |known: NamedMaterial| NamedMaterial {
            young: 1e6 * known.young,
            density: round(1e12 * known.density, 4),
            ..known
        };
        if self.is_in_pascals() { MATERIALS.map(in_si) } else { MATERIALS }
    }

    pub fn known(&self) -> Option<NamedMaterial> {
        self.listed_like(self)
    }

    /// The name of a region's material, if that is listed.
    pub fn name_of(&self, other: &Self) -> Option<&'static str> {
        Some(self.listed_like(other)?.name)
    }

    /// That name, or else the region's modulus.
    pub fn describe(&self, other: &Self) -> String {
        let modulus = || format!("E = {}", self.units.after(typeset(other.young, 4), Dimension::Stress));
        self.name_of(other).map_or_else(modulus, str::to_owned)
    }

    pub(super) fn listed_like(&self, other: &Self) -> Option<NamedMaterial> {
        self.alternatives().into_iter().find(|known| known.young == other.young && known.nu == other.nu)
    }

    /// Takes on all the values of a material from the list.
    pub fn choose(&mut self, known: NamedMaterial) {
        *self = Self {
            young: known.young,
            nu: known.nu,
            density: Some(known.density),
            expansion: known.expansion,
            ..*self
        };
    }

    /// Returns whether ν had to change, since plane strain needs ν < ½. The change keeps [`Self::planar_nu`], and so
    /// the material's point on the maps.
    pub fn set_plane(&mut self, plane: Plane) -> bool {
        let planar_nu = self.planar_nu();
        self.plane = plane;
        let is_out_of_range = Bounds::nu(plane).admit(self.nu).is_err();
        if is_out_of_range {
            self.nu = round(self.nu_from_planar(planar_nu), 8);
        }
        is_out_of_range
    }
}

#[test]
fn another_material_comes_in_the_same_units() {
    for (steel, metre) in [(210e9, 1.0), (210e3, 1e3)] {
        let material = Material { young: steel, nu: 0.3, ..Material::default() };
        assert_eq!(material.known().unwrap().name, "steel");
        let aluminium = material.alternatives()[1];
        crate::testing::assert_near((aluminium.young / aluminium.density).sqrt(), 5092.0 * metre, 1e-4);
    }
}
